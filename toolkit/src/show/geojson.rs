//! A GeoJSON feature collection, written one feature at a time.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::Point;

/// A feature collection being written. `properties` are JSON objects.
pub(crate) struct Features<'a> {
    out: &'a mut dyn Write,
    separator: &'static str,
}

impl<'a> Features<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> io::Result<Self> {
        out.write_all(br#"{"type":"FeatureCollection","features":["#)?;
        Ok(Self { out, separator: "\n" })
    }

    pub(crate) fn point(&mut self, at: Point<f64>, properties: &Value) -> io::Result<()> {
        self.feature(&json!({"type": "Point", "coordinates": [at.x, at.y]}), properties)
    }

    /// Writes a feature with any GeoJSON geometry.
    pub(crate) fn feature(&mut self, geometry: &Value, properties: &Value) -> io::Result<()> {
        let separator = std::mem::replace(&mut self.separator, ",\n");
        write!(
            self.out,
            r#"{separator}{{"type":"Feature","geometry":{geometry},"properties":{properties}}}"#
        )
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.out.write_all(b"\n]}\n")
    }
}
