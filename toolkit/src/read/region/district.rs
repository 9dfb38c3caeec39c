//! A region of demand, read and found sound.

use std::path::PathBuf;

use rayon::prelude::*;
use serde::Deserialize;

use super::{features, rings, weld};
use crate::base::text;
use crate::instance::district::District;
use crate::instance::projection::{self, Projection};
use crate::instance::{Feature, Unit};
use crate::{Error, Message, Point, Result, read};

/// No coordinate may be larger, so that no cost overflows.
const LARGEST: f64 = 1e30;

/// How to read a region.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub(crate) struct RegionOptions {
    pub(crate) planar: bool,
    pub(crate) unit: Option<Unit>,
    pub(crate) allowed: Option<PathBuf>,
    pub(crate) weight: Option<String>,
    /// For the files that are in memory.
    #[serde(skip)]
    pub(crate) files: read::Options,
}

/// Parses WKT or GeoJSON. For geodesic travel, neighbours are welded even where they do not cross.
pub(crate) fn parse(text: &str, options: &RegionOptions, is_geodesic: bool) -> Result<District> {
    let (mut features, is_geographic) = features::parse(text, options.weight.as_deref())?;
    let (is_geographic, is_weighted) = (is_geographic && !options.planar, options.weight.is_some());
    prepare(&mut features, is_geographic, is_weighted)?;
    if features.iter().all(|feature| feature.weight == Some(0.0)) {
        return Err(Error::new("there is no demand"));
    } else if options.unit.is_some() && !is_geographic {
        return Err(Error::advice("`unit` is for longitude and latitude"));
    }
    let unit = options.unit.unwrap_or_default();
    let projection = is_geographic.then(|| Projection::around(&features, unit));
    let placed = place(&mut features, projection, is_weighted, is_geodesic)?;
    let mut district =
        District { file: None, features: placed, allowed: None, projection, unprojected: features };
    if let Some(path) = &options.allowed {
        let text = read::text(path, &options.files)?;
        allow(&mut district, &text, is_geodesic).map_err(|error| error.in_file(path))?;
    }
    Ok(district)
}

fn allow(district: &mut District, text: &str, is_geodesic: bool) -> Result<()> {
    let (mut plots, _) = features::parse(text, None)?;
    if plots.iter().all(|plot| plot.vertices().next().is_none()) {
        return Err(Error::new("the allowed region is empty"));
    }
    prepare(&mut plots, district.projection.is_some(), false)?;
    district.allowed = Some(place(&mut plots, district.projection, true, is_geodesic)?);
    district.unprojected = plots;
    Ok(())
}

/// Checks the coordinates, and tidies and winds the rings.
fn prepare(features: &mut [Feature], is_geographic: bool, has_points: bool) -> Result<()> {
    if features.is_empty() {
        return Err(Error::new("there is no demand: the file has no features"));
    }
    features.iter_mut().try_for_each(|feature| {
        prepare_one(feature, is_geographic, has_points).map_err(|error| error.at(&feature.place))
    })
}

fn prepare_one(feature: &mut Feature, is_geographic: bool, has_points: bool) -> Result<()> {
    for at in feature.vertices_mut() {
        if !(at.x.abs() <= LARGEST && at.y.abs() <= LARGEST) {
            return Err(Error::new(format!("a coordinate is not a number within ±{LARGEST:e}")));
        } else if is_geographic && (at.y.abs() > 90.0 || at.x.abs() > 360.0) {
            let at = text::point(*at);
            let cause = Message::plain(format!("({at}) is not a longitude and a latitude; "));
            return Err(cause.advise("for plain x and y, add `planar`").into());
        }
        *at = Point::new(at.x + 0.0, at.y + 0.0);
    }
    if !feature.points.is_empty() && !has_points {
        return Err(Error::advice("a point has no area; it can only carry demand, with `weight`"));
    } else if !feature.points.is_empty() && !feature.polygons.is_empty() {
        return Err(Error::new("one weight cannot be shared by points and polygons"));
    } else if feature.vertices().next().is_none() {
        return Err(Error::new("the geometry is empty, and has zero area"));
    }
    for ring in feature.rings_mut() {
        if is_geographic {
            projection::unwrap(ring)?;
        }
        let start = ring.first().copied().map(text::point).unwrap_or_default();
        rings::tidy(ring);
        if ring.len() < 3 {
            return Err(Error::new(format!("the ring that starts at ({start}) has zero area")));
        }
    }
    feature.polygons.iter_mut().for_each(|polygon| rings::wind(polygon));
    Ok(())
}

/// The features in the plane, welded if they need it. With no projection, it empties `features`.
fn place(
    features: &mut Vec<Feature>,
    projection: Option<Projection>,
    may_overlap: bool,
    is_geodesic: bool,
) -> Result<Vec<Feature>> {
    if let Some(projection) = projection {
        for feature in features.iter_mut() {
            feature.rings_mut().for_each(|ring| projection.gather(ring));
            feature.points.chunks_mut(1).for_each(|point| projection.gather(point));
        }
    }
    let attempt = |features: &mut Vec<Feature>| {
        let projected = projection.map(|projection| {
            let mut copy = features.clone();
            let vertices = copy.iter_mut().flat_map(Feature::vertices_mut);
            vertices.for_each(|at| *at = projection.forward(*at));
            copy
        });
        let placed = projected.as_ref().unwrap_or(features);
        let groups = placed.par_chunks(if may_overlap { 1 } else { placed.len() });
        let faults: Vec<_> = groups.map(|group| rings::check(group, projection)).collect();
        faults.into_iter().collect::<Result<()>>()?;
        Ok(projected.unwrap_or_else(|| std::mem::take(features)))
    };
    let has_borders = is_geodesic && features.iter().flat_map(|it| &it.polygons).count() > 1;
    if !has_borders && let Ok(placed) = attempt(features) {
        return Ok(placed);
    }
    let numbered = features.iter_mut().enumerate();
    let mut all =
        Vec::from_iter(numbered.flat_map(|(n, it)| it.rings_mut().map(move |ring| (n, ring))));
    weld::weld(&mut all, may_overlap && is_geodesic);
    attempt(features)
}
