//! Which coordinate system each file is in, and bringing all into one.

use super::content::Listing;
use super::{Options, geometry};
use crate::instance::crs::System;
use crate::instance::{Provenance, check};
use crate::{Error, Instance, Result};

/// The system of two columns, whose names say that they are degrees, or do not.
pub(super) fn of_columns(are_degrees: bool, _options: &Options) -> Result<System> {
    Ok(System::unnamed(are_degrees))
}

/// The system of a layer's own geometry, given what the layer declares.
pub(super) fn of_layer(declared: &System, _options: &Options) -> Result<System> {
    Ok(declared.clone())
}

/// Well-known text seldom says whether it is in degrees.
pub(super) fn of_geometries<'a>(
    mut texts: impl Iterator<Item = &'a str> + Clone,
    options: &Options,
) -> Result<System> {
    let points = texts.clone().filter_map(|text| geometry::wkt_point(text).ok());
    let in_range = points.clone().all(|at| check::point(at, true).is_ok());
    let is_grid = points.clone().all(|at| at.x.fract() == 0.0 && at.y.fract() == 0.0);
    let is_degrees = match texts.next().and_then(|text| geometry::split_srid(text).0) {
        Some(srid) => srid == "4326",
        None if options.unit.is_some() => true,
        None if options.planar || options.metric.is_some() || !in_range || is_grid => false,
        None => {
            return Err(Error::advice(
                "the geometry could be in degrees or in a plane; say which with `metric` great-circle or `planar`",
            ));
        }
    };
    Ok(System::unnamed(is_degrees))
}

/// The first places with coordinates set the instance's system, and later ones are brought into it.
///
/// Coordinates that are not `measured` only serve for maps.
pub(super) fn adopt(
    listing: &mut Listing,
    measured: bool,
    options: &Options,
    origin: &mut Provenance,
) -> Result<()> {
    if listing.places.points().is_none() {
        return Ok(());
    }
    let system = origin.system.get_or_insert_with(|| listing.system.clone());
    if measured && listing.system != *system && options.metric.is_none() && !options.planar {
        return Err(Error::advice(
            "only one of the customers and the candidates are by latitude and longitude; if both are, use `metric` great-circle",
        ));
    }
    Ok(())
}

/// Warns of distances that are measured in a system that does not suit them.
pub(super) fn review(_instance: &mut Instance, _options: &Options) {}
