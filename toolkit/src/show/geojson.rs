//! Layers as one GeoJSON feature collection.
//!
//! RFC 7946 allows WGS 84 alone. Points that cannot be brought there keep their coordinates, under
//! the `crs` of GeoJSON's earlier version, which GDAL reads. Without it they would pass for degrees.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::layers::Layers;
use crate::base::memory;
use crate::instance::crs::{Datum, System};
use crate::{Point, Result};

impl Layers<'_> {
    pub(crate) fn geojson(mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(br#"{"type":"FeatureCollection","#)?;
        if !self.bring_into_wgs84().map_err(io::Error::other)? {
            let crs = json!({"type": "name", "properties": {"name": self.system.identifier()}});
            write!(out, r#""crs":{crs},"#)?;
        }
        out.write_all(br#""features":["#)?;
        let mut separator = "\n";
        for layer in &self.layers {
            for (index, at) in layer.points.iter().enumerate() {
                let point = |at: Point<f64>| json!({"type": "Point", "coordinates": [at.x, at.y]});
                let (geometry, properties) =
                    (at.map_or(Value::Null, point), (layer.properties)(index));
                write!(
                    out,
                    r#"{separator}{{"type":"Feature","geometry":{geometry},"properties":{properties}}}"#
                )?;
                separator = ",\n";
            }
        }
        out.write_all(b"\n]}\n")
    }

    /// Whether all points are in WGS 84 afterwards. If not, none has moved.
    fn bring_into_wgs84(&mut self) -> Result<bool> {
        let mut points = Vec::new();
        for at in self.layers.iter().flat_map(|layer| &layer.points).flatten() {
            memory::push(&mut points, *at)?;
        }
        if self.system.datum() == Datum::Unknown {
            return Ok(points.is_empty());
        }
        let Ok(moved) = self.system.transform(&System::wgs84(), &points, &|_| String::new()) else {
            return Ok(false);
        };
        let all = self.layers.iter_mut().flat_map(|layer| &mut layer.points).flatten();
        all.zip(moved.unwrap_or_default()).for_each(|(at, moved)| *at = moved);
        Ok(true)
    }
}
