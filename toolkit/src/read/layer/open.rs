//! Unpacks a source into text, a workbook or a layer.

use std::io::Cursor;

use super::feature::{Each, Schema};
#[cfg(feature = "gis")]
use super::{archive, geopackage, kml, shapefile};
use super::{choice, geojson};
use crate::Result;
use crate::instance::Provenance;
use crate::read::decode::Text;
use crate::read::source::{self, Kind, Package, Source};
#[cfg(feature = "gis")]
use crate::read::xml;
use crate::read::{Options, json_list};

pub(in crate::read) enum Input {
    Text(String),
    /// With the sheet that its path names.
    Workbook(Vec<u8>, Option<String>),
    Layer(Layer),
}

/// A file of features, with the layer that its path names.
pub(in crate::read) enum Layer {
    Geojson(String, Option<String>),
    /// KML, or else roads.
    #[cfg(feature = "gis")]
    Xml(String, Option<String>),
    /// OpenStreetMap's roads, which are no features.
    #[cfg(feature = "gis")]
    Pbf(#[cfg_attr(not(feature = "roads"), expect(dead_code))] Box<Package>),
    #[cfg(feature = "gis")]
    GeoPackage(Box<Package>),
    #[cfg(feature = "gis")]
    Shapefile(Box<shapefile::Files>),
}

impl Layer {
    /// Hands `each` the features in the file's order. An error names the feature.
    pub(in crate::read) fn each_feature(
        self,
        options: &Options,
        origin: &mut Provenance,
        each: Each,
    ) -> Result<Schema> {
        match self {
            Self::Geojson(text, part) => {
                geojson::read(&text, part.as_deref(), options, origin, each)
            }
            #[cfg(feature = "gis")]
            Self::Xml(text, part) => kml::read(&text, part.as_deref(), options, origin, each),
            #[cfg(feature = "gis")]
            Self::Pbf(_) => Err(source::only_roads("an OpenStreetMap PBF file")),
            #[cfg(feature = "gis")]
            Self::GeoPackage(package) => geopackage::read(*package, options, origin, each),
            #[cfg(feature = "gis")]
            Self::Shapefile(files) => shapefile::read(&files, options, origin, each),
        }
    }
}

pub(in crate::read) fn open(
    source: Source,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Input> {
    match source {
        #[cfg(feature = "gis")]
        Source::Package(package) if package.kind == Kind::Zip && !is_workbook(&package.bytes) => {
            match archive::open(*package, options, origin)? {
                archive::Member::Shapefile(files) => Ok(Input::Layer(Layer::Shapefile(files))),
                archive::Member::File(source) => open_file(source, options, origin),
            }
        }
        source => open_file(source, options, origin),
    }
}

/// Opens anything but an archive.
fn open_file(source: Source, options: &Options, origin: &mut Provenance) -> Result<Input> {
    let package = match source {
        Source::Text(text) => return Ok(Input::Text(decode(*text, options, origin)?)),
        Source::Package(package) => package,
    };
    let layer = match package.kind {
        Kind::Zip if is_workbook(&package.bytes) => {
            return Ok(Input::Workbook(package.bytes, package.part));
        }
        Kind::Text => {
            let Package { bytes, part, .. } = *package;
            let text = Text::new(Box::new(Cursor::new(bytes)), options.encoding.as_deref())?;
            let text = decode(text, options, origin)?;
            if !text.trim_start().starts_with('{') {
                return Err(choice::no_layers(&part.unwrap_or_default()));
            }
            Layer::Geojson(text, part)
        }
        _ => layer(package, options, origin)?,
    };
    Ok(Input::Layer(layer))
}

#[cfg(feature = "gis")]
fn layer(package: Box<Package>, options: &Options, origin: &mut Provenance) -> Result<Layer> {
    Ok(match package.kind {
        Kind::Sqlite => Layer::GeoPackage(package),
        Kind::Pbf => Layer::Pbf(package),
        Kind::Xml => {
            let label = options.encoding.clone().or_else(|| xml::declared_encoding(&package.bytes));
            let text = Text::new(Box::new(Cursor::new(package.bytes)), label.as_deref())?;
            Layer::Xml(decode(text, options, origin)?, package.part)
        }
        Kind::Shapes | Kind::Dbase => {
            Layer::Shapefile(shapefile::Files::beside(*package, options, origin)?.into())
        }
        Kind::Zip | Kind::Text => {
            return Err(source::refusal("an archive within an archive", "unpack it first"));
        }
    })
}

#[cfg(not(feature = "gis"))]
#[expect(clippy::boxed_local)]
fn layer(package: Box<Package>, _: &Options, _: &mut Provenance) -> Result<Layer> {
    let name = match package.kind {
        Kind::Sqlite => "a GeoPackage or another SQLite database",
        Kind::Pbf => "an OpenStreetMap PBF file",
        Kind::Xml => "KML or other XML",
        Kind::Shapes => "a shapefile",
        Kind::Dbase => "a dBASE table",
        Kind::Zip | Kind::Text => "a zip archive",
    };
    Err(source::refusal(name, "minisum was built without the feature gis"))
}

/// Whether a zip archive is an Office document, by the name of a part. A workbook that is damaged
/// further on is thus still reported as one.
fn is_workbook(bytes: &[u8]) -> bool {
    let first = bytes.get(30..).unwrap_or_default();
    let folders = ["[Content_Types].xml", "_rels/", "docProps/", "xl/"];
    let is_office = folders.iter().any(|name| first.starts_with(name.as_bytes()));
    const MAIN_PART: &str = "xl/workbook.xml";
    #[cfg(feature = "gis")]
    let has_main_part = || archive::has_member(bytes, MAIN_PART);
    #[cfg(not(feature = "gis"))]
    let has_main_part = || bytes.windows(MAIN_PART.len()).any(|name| name == MAIN_PART.as_bytes());
    is_office || has_main_part()
}

fn decode(mut text: Text, options: &Options, origin: &mut Provenance) -> Result<String> {
    let whole = source::whole(&mut text)?;
    origin.notes.extend(text.used_windows_1252().then(|| "read as Windows-1252".to_owned()));
    if options.encoding.is_some() {
        origin.obeyed.insert("encoding");
    }
    Ok(whole)
}

/// Refuses text in a format of GIS tools that is not read.
pub(in crate::read) fn refuse_foreign(text: &str) -> Result<()> {
    let text = text.trim_start();
    if ["PROJCS[", "GEOGCS[", "PROJCRS[", "GEOGCRS["].iter().any(|mark| text.starts_with(mark)) {
        return Err(source::refusal("a coordinate system", "give the .shp file that it is for"));
    } else if !text.starts_with('{') {
        return Ok(());
    }
    let is_esri = || {
        let kind = json_list::text_member(text, "geometryType");
        kind.is_some_and(|kind| kind.starts_with("esriGeometry"))
    };
    match json_list::text_member(text, "type").as_deref() {
        Some("Topology") if text.contains("\"arcs\"") => Err(source::foreign_layer("TopoJSON")),
        None if text.contains("\"esriGeometry") && is_esri() => {
            Err(source::foreign_layer("Esri JSON"))
        }
        _ => Ok(()),
    }
}
