//! Which Weber problem to solve.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use minisum_verifier::result::{Distance, WeberOptions};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::base::{Limit, setters};
use crate::instance::Unit;
use crate::read::region::RegionOptions;
use crate::{Deadline, Error, Report, Result, read};

const MOST_SITES: usize = 100_000;

/// By default: one site, even demand, straight travel along the axes, and an exact check.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    #[serde(flatten)]
    pub(super) stated: WeberOptions,
    #[serde(flatten)]
    pub(super) region: RegionOptions,
    #[serde(skip)]
    pub(super) gap: f64,
    #[serde(skip)]
    pub(super) seed: Option<u64>,
    #[serde(skip)]
    pub(super) skips_check: bool,
    #[serde(skip)]
    pub(super) limit: Limit,
}

impl Options {
    /// The problem that a result is for. Its allowed region may have moved along with `file`.
    pub fn from_report(report: &Report, file: &Path) -> Result<Self> {
        let mut region =
            RegionOptions::deserialize(&report.options).map_err(|e| Error::new(e).at("options"))?;
        region.allowed = region.allowed.map(|path| read::moved(&path, &[file]));
        // Every result of ours for degrees states its projection.
        let is_solved = report.verified || report.lower_bound.is_some();
        region.was_planar =
            is_solved && region.crs.is_none() && !report.extra.contains_key("projection");
        Ok(Self { stated: WeberOptions::take(&mut report.stored())?, region, ..Self::default() })
    }

    setters! {
        /// Sets whether travel minds the boundary.
        distance(distance: Distance) => stated.distance = distance;
        /// Takes longitude and latitude as plain x and y.
        planar(planar: bool) => region.planar = planar;
        /// Sets the unit that longitude and latitude are projected to.
        unit(unit: Unit) => region.unit = Some(unit);
        /// Sets the file of the region in which sites must stand.
        allowed(file: impl Into<PathBuf>) => region.allowed = Some(file.into());
        /// Sets the property that holds each feature's total demand.
        weight(property: impl Into<String>) => region.weight = Some(property.into());
        /// Sets the coordinate system of the files that declare none, such as `EPSG:27700`.
        crs(name: impl Into<String>) => region.crs = Some(name.into());
        /// Sets the layer of a file that has several.
        layer(name: impl Into<String>) => region.layer = Some(name.into());
        /// Travels along so many evenly spaced directions.
        orientations(orientations: usize) => stated.orientations = orientations;
        /// Turns the directions counter-clockwise.
        rotate(degrees: f64) => stated.rotate = degrees;
        /// Sets the number of sites.
        sites(p: usize) => stated.p = p;
        /// Stops a search once its bound is within this fraction of its cost.
        gap(gap: f64) => gap = gap;
        /// Sets the seed of the search for several sites.
        seed(seed: u64) => seed = Some(seed);
        /// Limits the search and the check.
        deadline(deadline: Deadline) => limit = Limit::At(deadline);
        /// Sets whether the answer is checked.
        verify(verify: bool) => skips_check = !verify;
    }

    /// Lets bytes stand for the file of this name, as the demand or the allowed region.
    pub fn in_memory(mut self, name: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) -> Self {
        self.region.files = self.region.files.in_memory(name, bytes);
        self
    }

    /// Takes the files that are in memory from a reader's options.
    pub(crate) fn with_files(mut self, files: read::Options) -> Self {
        self.region.files.in_memory = files.in_memory;
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        let WeberOptions { p, distance, orientations, rotate, .. } = self.stated;
        let (is_geodesic, is_along_axes) =
            (distance == Distance::Geodesic, self.stated.is_along_axes());
        let most = WeberOptions::MOST_ORIENTATIONS;
        Err(Error::advice(&if !(2..=most).contains(&orientations) {
            format!("`orientations` must be from 2 to {most}")
        } else if !rotate.is_finite() {
            "`rotate` must be a number of degrees".into()
        } else if !(1..=MOST_SITES).contains(&p) {
            format!("p must be from 1 to {MOST_SITES}")
        } else if is_geodesic && !is_along_axes {
            "`orientations` and `rotate` are not supported with `distance` geodesic".into()
        } else if p > 1 && (is_geodesic || !is_along_axes) {
            "several sites are not supported with `distance` geodesic, `orientations` or `rotate`"
                .into()
        } else {
            return Ok(());
        }))
    }

    /// Refuses the options that only a region can have.
    pub(super) fn check_for_solid(&self) -> Result<()> {
        let (stated, plain) = (self.stated, WeberOptions::default());
        let own = [
            ("p", stated.p != plain.p),
            ("distance", stated.distance != plain.distance),
            ("orientations", stated.orientations != plain.orientations),
            ("rotate", stated.rotate != plain.rotate),
            ("seed", self.seed.is_some()),
        ];
        let settings = self.settings();
        let own = own.into_iter().filter(|(_, is_set)| *is_set).map(|(option, _)| option);
        match own.chain(settings.keys().map(String::as_str)).next() {
            Some(option) => Err(Error::advice(&format!(
                "`{option}` is for a region; a solid has one site, even demand, and straight \
                 travel along the axes of its file"
            ))),
            None => Ok(()),
        }
    }

    /// The options of a result that say how its region is read.
    pub(super) fn settings(&self) -> Map<String, Value> {
        let RegionOptions { planar, unit, allowed, weight, crs, layer, .. } = &self.region;
        let keys = [
            ("planar", planar.then_some(json!(true))),
            ("unit", unit.map(|unit| json!(unit))),
            ("allowed", allowed.as_ref().map(|path| json!(path.to_string_lossy()))),
            ("weight", weight.as_ref().map(|name| json!(name))),
            ("crs", crs.as_ref().map(|name| json!(name))),
            ("layer", layer.as_ref().map(|name| json!(name))),
        ];
        keys.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
    }
}
