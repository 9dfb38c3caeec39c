//! A region of demand, read and found sound.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::features::{self, Drawn};
use super::place::{self, Placed};
use super::rings;
use super::terms::{Role, Terms};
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
    prepare(&mut features, is_geographic, is_weighted, &mut origin)?;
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
    let terms = Terms {
        role: if is_weighted { Role::Weighted } else { Role::Even },
        is_geodesic,
        holds_sites: options.allowed.is_none(),
        projection,
        unit: District::unit_of(projection, &origin),
    };
    let Placed { features, unprojected } = place::place(features, &terms, &mut origin)?;
    let mut district = District { origin, features, allowed: None, projection, unprojected };
    if let Some(path) = &options.allowed {
        if district.origin.obeyed.contains("layer") {
            files.layer = None;
        }
        let mut own = Provenance::default();
        (own.system, own.spread) = (district.origin.system.clone(), district.origin.spread);
        let terms = Terms { role: Role::Allowed, holds_sites: true, ..terms };
        let plots = plots(path, &spread, &files, &terms, &mut own).map_err(|e| e.in_file(path))?;
        (district.allowed, district.unprojected) = (Some(plots.features), plots.unprojected);
        district.origin.absorb(own, path);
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

/// Reads the allowed region into the system of the demand, which `origin` has, and which is spread
/// so.
fn plots(
    path: &Path,
    demand: &Spread,
    options: &read::Options,
    terms: &Terms,
    origin: &mut Provenance,
) -> Result<Placed> {
    let is_unplaced = origin.system == Some(System::default()) && !demand.fits_degrees();
    let input = layer::open(Source::open(path, options)?, options, origin)?;
    let mut drawn = features::read(input, None, options, origin)?;
    let spread = join(&mut drawn, options, origin)?;
    if is_unplaced && drawn.system.is_degrees() && spread.looks_like_degrees() && !options.planar {
        return Err(Error::advice(
            "this is in degrees, but the demand is in an unknown plane; name that with `crs`, or \
             add `planar` if both are in it",
        ));
    }
    let mut plots = drawn.features;
    if plots.iter().all(|plot| plot.vertices().next().is_none()) {
        return Err(Error::new("the allowed region is empty"));
    }
    prepare(&mut plots, terms.projection.is_some(), false, origin)?;
    place::place(plots, terms, origin)
}

/// Checks the coordinates, tidies and winds the rings, and leaves out those that have no area.
fn prepare(
    features: &mut Vec<Feature>,
    is_geographic: bool,
    is_weighted: bool,
    origin: &mut Provenance,
) -> Result<()> {
    if features.is_empty() {
        return Err(Error::new("there is no demand: the file has no features"));
    }
    let mut flat = Vec::new();
    for feature in features.iter_mut() {
        let starts = prepare_one(feature, is_geographic, is_weighted);
        let starts = starts.map_err(|error| error.at(&feature.place))?;
        flat.extend(starts.into_iter().map(|start| (feature.place.clone(), start)));
    }
    features.retain(|feature| feature.vertices().next().is_some());
    let Some((place, start)) = flat.first() else { return Ok(()) };
    if features.is_empty() {
        return Err(has_no_area(*start).at(place));
    }
    origin.warn(Message::plain(format!(
        "left out {} with zero area; the first starts at ({}), in {place}",
        text::count(flat.len(), "ring"),
        text::point(*start),
    )));
    Ok(())
}

fn has_no_area(start: Point<f64>) -> Error {
    Error::new(format!("the ring that starts at ({}) has zero area", text::point(start)))
}

/// Gives the start of each ring that it left out.
fn prepare_one(
    feature: &mut Feature,
    is_geographic: bool,
    is_weighted: bool,
) -> Result<Vec<Point<f64>>> {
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
    if !feature.points.is_empty() && !is_weighted {
        return Err(Error::advice("a point has no area; it can only carry demand, with `weight`"));
    } else if !feature.points.is_empty() && !feature.polygons.is_empty() {
        return Err(Error::new("one weight cannot be shared by points and polygons"));
    } else if feature.vertices().next().is_none() {
        return Err(Error::new("the geometry is empty, and has zero area"));
    }
    let mut flat = Vec::new();
    for polygon in &mut feature.polygons {
        let start = polygon.iter().flatten().next().copied().unwrap_or_default();
        for ring in polygon.iter_mut() {
            if is_geographic {
                projection::unwrap(ring)?;
            }
            let start = ring.first().copied().unwrap_or(start);
            rings::tidy(ring);
            if ring.len() < 3 {
                flat.push(start);
                ring.clear();
            }
        }
        let has_outline = polygon.first().is_some_and(|outline| !outline.is_empty());
        polygon.retain(|ring| !ring.is_empty());
        // A hole must not take the place of its outline.
        if !has_outline && !polygon.is_empty() {
            return Err(has_no_area(start));
        }
        rings::wind(polygon);
    }
    feature.polygons.retain(|polygon| !polygon.is_empty());
    match flat.first() {
        // Its demand would be lost.
        Some(&start) if is_weighted && feature.polygons.is_empty() => Err(has_no_area(start)),
        _ => Ok(flat),
    }
}
