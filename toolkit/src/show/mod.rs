//! Answers as text, JSON, CSV, GeoJSON, GeoPackage and pictures.

mod assignment;
mod contours;
mod coverage;
mod csv;
mod curve;
pub(crate) mod file;
mod geojson;
#[cfg(feature = "gis")]
mod geopackage;
mod layers;
pub(crate) mod loading;
mod raster;
mod records;
mod site_table;
pub(crate) mod svg;
pub mod text;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use assignment::{Assignment, Totals, Trip, labels, positions};
pub(crate) use contours::Field;
pub(crate) use coverage::Service;
pub(crate) use csv::{Csv, CsvValue, inert, quoted};
pub(crate) use curve::Curve;
pub use file::{abandon_writes, check_writable, write_atomically};
pub(crate) use layers::{Layer, Layers, system_of};
pub(crate) use loading::{Loading, Portion};
pub(crate) use raster::Raster;

use crate::{Error, Message, Report, Result, Spelling};

/// An answer in each form that it can be given.
pub trait Show {
    /// The result, which is written as JSON.
    fn report(&self) -> &Report;
    /// A summary for people.
    fn text(&self) -> String;
    /// The same, with any option that it names as `spelling` writes it.
    fn text_spelled(&self, _spelling: Spelling) -> String {
        self.text()
    }
    /// What the user should know even when only the result is printed.
    fn warnings(&self) -> &[Message] {
        &[]
    }
    /// Writes a table.
    fn csv(&self, out: &mut dyn Write) -> io::Result<()>;
    /// Writes a feature collection.
    fn geojson(&self, out: &mut dyn Write) -> io::Result<()>;
    /// Writes layers as a GeoPackage, which needs the feature `gis`.
    fn gpkg(&self, _out: &mut dyn Write) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "this answer has no GeoPackage"))
    }
    /// Writes a picture.
    fn svg(&self, out: &mut dyn Write) -> io::Result<()>;
}

/// A kind of output file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The result.
    Json,
    /// A table.
    Csv,
    /// A layer for GIS tools.
    Geojson,
    /// A picture.
    Svg,
    /// Layers for GIS tools, as a GeoPackage.
    Gpkg,
}

impl Kind {
    /// The kind that a file's extension asks for.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json") => Ok(Self::Json),
            Some("csv") => Ok(Self::Csv),
            Some("geojson") => Ok(Self::Geojson),
            Some("gpkg") if cfg!(feature = "gis") => Ok(Self::Gpkg),
            Some("gpkg") => Err(Error::new(layers::WITHOUT_GIS).in_file(path)),
            Some("svg") => Ok(Self::Svg),
            _ => Err(Error::new(format!(
                "cannot write {}: the name must end in .json, .csv, .geojson, .gpkg or .svg",
                path.display()
            ))),
        }
    }
}

/// Writes an answer in the form that the file's extension asks for, as [`write_atomically`] does.
pub fn save(answer: &dyn Show, path: impl AsRef<Path>) -> Result<()> {
    let kind = Kind::of(path.as_ref())?;
    file::check_not_edited(path.as_ref())?;
    write_atomically(path.as_ref(), |out| match kind {
        Kind::Json => answer.report().write(out),
        Kind::Csv => answer.csv(out),
        Kind::Geojson => answer.geojson(out),
        Kind::Gpkg => answer.gpkg(out),
        Kind::Svg => answer.svg(out),
    })
}
