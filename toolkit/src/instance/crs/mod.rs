//! Coordinate systems: what files call them, their units, and the way from one to another.

mod epsg;
mod names;
mod spread;
mod system;
mod transform;
mod wkt;

pub(crate) use spread::Spread;
pub(crate) use system::{Datum, System};
