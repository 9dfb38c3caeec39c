//! GIS layers: features with a geometry and attributes, from any format that holds them.
//!
//! [`open`] unpacks a file. [`Layer::each_feature`] then yields its features one at a time, and
//! [`table`] makes them places. `docs/gis.md` states the limits.

#[cfg(feature = "gis")]
mod archive;
mod choice;
#[cfg(feature = "gis")]
mod code_page;
#[cfg(feature = "gis")]
mod dbase;
mod feature;
mod geojson;
#[cfg(feature = "gis")]
mod geopackage;
#[cfg(feature = "gis")]
mod kml;
mod open;
mod places;
#[cfg(feature = "gis")]
mod shapefile;
#[cfg(feature = "gis")]
mod shp;
#[cfg(feature = "gis")]
mod wkb;

#[cfg(feature = "roads")]
pub(super) use choice::no_layers;
pub(super) use feature::{Feature, Schema};
pub(super) use open::{Input, Layer, open, refuse_foreign};
pub(super) use places::table;

pub(super) use self::geojson::is_sequence;
