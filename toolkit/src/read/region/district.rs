//! A region of demand, read and found sound.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Deserialize;

use super::features::{self, Drawn};
use super::{rings, weld};
use crate::base::{memory, text};
use crate::instance::crs::{Spread, System};
use crate::instance::district::District;
use crate::instance::projection::{self, Projection};
use crate::instance::{Feature, Provenance, Unit};
use crate::read::layer::{self, Input};
use crate::read::source::Source;
use crate::read::systems::{self, Coordinates};
use crate::read::{geometry, json_list};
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
    pub(crate) crs: Option<String>,
    pub(crate) layer: Option<String>,
    /// Whether a stored result is for a plane, though it may not say so.
    #[serde(skip)]
    pub(crate) was_planar: bool,
    /// For the files that are in memory.
    #[serde(skip)]
    pub(crate) files: read::Options,
}

impl RegionOptions {
    /// The options that the readers of files obey.
    fn of_files(&self) -> read::Options {
        let mut options = self.files.clone();
        (options.planar, options.unit) = (self.planar, self.unit);
        (options.crs, options.layer) = (self.crs.clone(), self.layer.clone());
        options
    }
}

/// Where a region's demand is read from.
pub(crate) enum Demand<'a> {
    File(&'a Path),
    Bytes(&'a [u8]),
    Text(&'a str),
}

/// Reads a region. For geodesic travel, neighbours are welded even where they do not cross.
pub(crate) fn read(demand: Demand, options: &RegionOptions, is_geodesic: bool) -> Result<District> {
    let (mut files, mut origin) = (options.of_files(), Provenance::default());
    let input = match demand {
        Demand::File(path) => layer::open(Source::open(path, &files)?, &files, &mut origin)?,
        Demand::Bytes(bytes) => {
            layer::open(Source::from_bytes(bytes, &files)?, &files, &mut origin)?
        }
        Demand::Text(text) => Input::Text(text.to_owned()),
    };
    files.planar |= options.was_planar && was_planar(&input);
    let mut drawn = features::read(input, options.weight.as_deref(), &files, &mut origin)?;
    files.planar = options.planar || files.planar && drawn.system.is_degrees();
    if files.planar && !options.planar {
        origin.notes.push("its degrees are taken as a plane, as the result took them".to_owned());
    }
    let is_geographic = drawn.system.is_degrees() && !files.planar;
    let spread = join(&mut drawn, &files, &mut origin)?;
    let (mut features, is_weighted) = (drawn.features, options.weight.is_some());
    prepare(&mut features, is_geographic, is_weighted)?;
    if features.iter().all(|feature| feature.weight == Some(0.0)) {
        return Err(Error::new("there is no demand"));
    } else if options.unit.is_some() && !is_geographic {
        return Err(Error::advice("`unit` is for longitude and latitude"));
    }
    let mercator = systems::mercator_warning(&drawn.system, &spread)
        .map(|warning| warning.and("; save the layer in degrees, or in a local system"));
    for warning in
        mercator.into_iter().chain(systems::degrees_warning(&drawn.system, &spread, &files))
    {
        origin.warn(warning);
    }
    let unit = options.unit.unwrap_or_default().of_length()?;
    let projection = is_geographic.then(|| Projection::around(&features, unit));
    let placed = place(&mut features, projection, is_weighted, is_geodesic)?;
    let mut district =
        District { origin, features: placed, allowed: None, projection, unprojected: features };
    if let Some(path) = &options.allowed {
        if district.origin.obeyed.contains("layer") {
            files.layer = None;
        }
        let plots = plots(path, &spread, &files, &mut district.origin);
        let allowed = plots.and_then(|plots| allow(&mut district, plots, is_geodesic));
        allowed.map_err(|error| error.in_file(path))?;
    }
    refuse_idle(options, &district.origin)?;
    Ok(district)
}

/// Whether the first release took this file as planar, even if it is in degrees. That knew no SRID,
/// and only these names for degrees.
fn was_planar(input: &Input) -> bool {
    let Input::Text(text) = input else { return false };
    let known = ["CRS84", "CRS83", ":4326", ":4269", ":4258", ":4283", ":4979"];
    let crs = json_list::member::<serde_json::Value>(text, "crs").unwrap_or_default();
    match crs["properties"]["name"].as_str() {
        Some(name) => !known.iter().any(|end| name.ends_with(end)),
        None => geometry::is_wkt(text),
    }
}

fn refuse_idle(options: &RegionOptions, origin: &Provenance) -> Result<()> {
    if options.layer.is_some() && !origin.obeyed.contains("layer") {
        Err(Error::advice("`layer` names a layer that no file has"))
    } else if options.crs.is_some() && !origin.obeyed.contains("crs") {
        Err(Error::advice(
            "`crs` is for files that state no coordinate system, but these state another",
        ))
    } else {
        Ok(())
    }
}

/// Brings features into the demand's system, and says how they were spread before.
fn join(drawn: &mut Drawn, options: &read::Options, origin: &mut Provenance) -> Result<Spread> {
    let features = &drawn.features;
    let mut points = Vec::new();
    features.iter().flat_map(Feature::vertices).try_for_each(|at| memory::push(&mut points, at))?;
    let spread = Spread::from_iter(points.iter().copied());
    let place = |index| {
        let mut owners = features.iter().flat_map(|it| it.vertices().map(|_| &it.place));
        owners.nth(index).cloned().unwrap_or_default()
    };
    Coordinates { points: &mut points, system: &drawn.system, place: &place }
        .join(options, origin)?;
    let vertices = drawn.features.iter_mut().flat_map(Feature::vertices_mut);
    vertices.zip(points).for_each(|(vertex, moved)| *vertex = moved);
    Ok(spread)
}

/// Reads the allowed region, in the system of the demand, which is spread so.
fn plots(
    path: &Path,
    demand: &Spread,
    options: &read::Options,
    origin: &mut Provenance,
) -> Result<Vec<Feature>> {
    let mut own = Provenance::default();
    (own.system, own.spread) = (origin.system.clone(), origin.spread);
    let input = layer::open(Source::open(path, options)?, options, &mut own)?;
    let mut drawn = features::read(input, None, options, &mut own)?;
    let spread = join(&mut drawn, options, &mut own)?;
    let is_unplaced = origin.system == Some(System::default()) && !demand.fits_degrees();
    if is_unplaced && drawn.system.is_degrees() && spread.looks_like_degrees() && !options.planar {
        return Err(Error::advice(
            "this is in degrees, but the demand is in an unknown plane; name that with `crs`, or \
             add `planar` if both are in it",
        ));
    }
    origin.absorb(own, path);
    Ok(drawn.features)
}

fn allow(district: &mut District, mut plots: Vec<Feature>, is_geodesic: bool) -> Result<()> {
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
            return Err(cause.advise("for plain x and y, add `planar` or `crs`").into());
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
