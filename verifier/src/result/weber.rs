//! A result whose sites serve an area.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::stored::{prepend, present};
use super::{RawCertificate, Stored};
use crate::algebraic::Record;
use crate::weber::Optimum;
use crate::{Enclosure, Error};

/// Whether travel minds the region's boundary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Distance {
    /// Travel may leave the region
    #[default]
    Straight,
    /// Travel keeps within the region, and goes around its holes
    Geodesic,
}

/// What a Weber result adds to the claims of any, whose cost is the mean distance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weber {
    /// The problem.
    pub options: WeberOptions,
    /// An optimum in closed form.
    pub exact: Option<Exact>,
    /// Where the optimum under Euclidean distance lies.
    pub euclidean: Option<Euclidean>,
    /// The certificate for several sites, or why it cannot be read.
    pub certificate: Option<Result<WeberCertificate, Error>>,
}

/// The options that define a Weber problem. By default: one site, and straight L1 travel.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WeberOptions {
    /// The number of sites.
    pub p: usize,
    /// Whether travel minds the boundary.
    pub distance: Distance,
    /// Along how many evenly spaced directions travel runs.
    pub orientations: usize,
    /// The angle of the first, in degrees counter-clockwise from the x axis.
    pub rotate: f64,
}

/// A grid, and a multiplier for each lump of demand on it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WeberCertificate {
    /// The number of squares along the longer side of the demand's box.
    pub cells: u32,
    /// One for each lump.
    pub multipliers: Vec<f64>,
}

/// A best site and its cost, as algebraic numbers.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exact {
    /// Its first coordinate.
    pub x: Record,
    /// Its second.
    pub y: Record,
    /// The mean distance from it.
    pub cost: Record,
}

impl From<&Optimum> for Exact {
    fn from(Optimum { x, y, cost }: &Optimum) -> Self {
        let ((x, y), cost) = rayon::join(|| (x.record(), y.record()), || cost.record());
        Self { x, y, cost }
    }
}

/// A range that holds the least mean Euclidean distance.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Euclidean {
    /// Its lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

impl From<Enclosure> for Euclidean {
    fn from(range: Enclosure) -> Self {
        Self { low: range.low(), high: range.high() }
    }
}

impl Weber {
    /// Its `problem`.
    pub const NAME: &str = "weber";

    /// A result of which nothing is claimed yet.
    pub fn new(options: WeberOptions, certificate: Option<WeberCertificate>) -> Self {
        Self { options, exact: None, euclidean: None, certificate: certificate.map(Ok) }
    }

    /// Takes the job's keys out of a stored result.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        Ok(Self {
            options: WeberOptions::take(stored)?,
            exact: stored.take("exact")?,
            euclidean: stored.take("euclidean")?,
            certificate: stored.take_certificate(),
        })
    }

    pub(super) fn store(&self, stored: &mut Stored) -> Result<(), Error> {
        let Stored { options, extra, .. } = stored;
        prepend(options, self.options.record());
        // Null says that the check found no closed form.
        if stored.verified == Some(true) || self.exact.is_some() {
            extra.insert("exact".into(), json!(self.exact));
        }
        extra.extend(self.euclidean.map(|range| ("euclidean".into(), json!(range))));
        stored.certificate = RawCertificate::of(self.certificate.as_ref())?;
        Ok(())
    }
}

impl Default for WeberOptions {
    fn default() -> Self {
        Self { p: 1, distance: Distance::Straight, orientations: 2, rotate: 0.0 }
    }
}

impl WeberOptions {
    /// More directions than this differ from Euclidean distance by less than a part in 10⁷.
    pub const MOST_ORIENTATIONS: usize = 4096;

    /// Takes the options out of a stored result. If it states no `p`, that is its number of sites.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        Ok(Self {
            p: stored.take_option("p")?.unwrap_or(stored.sites.len().max(1)),
            distance: stored.take_option("distance")?.unwrap_or_default(),
            orientations: stored.take_option("orientations")?.unwrap_or(2),
            rotate: stored.take_option("rotate")?.unwrap_or(0.0),
        })
    }

    /// The options as a result states them.
    pub(crate) fn record(&self) -> Map<String, Value> {
        let Self { p, distance, orientations, rotate } = *self;
        present([
            ("p", json!(p)),
            ("distance", json!(distance)),
            ("orientations", json!((orientations != 2).then_some(orientations))),
            ("rotate", json!((rotate != 0.0).then_some(rotate))),
        ])
    }

    /// Whether travel runs along x and y.
    pub fn is_along_axes(&self) -> bool {
        self.orientations == 2 && self.rotate % 90.0 == 0.0
    }

    /// The angle of the first direction, less the turns that change nothing.
    pub fn degrees(&self) -> f64 {
        if self.is_along_axes() { 0.0 } else { self.rotate % 180.0 }
    }
}
