//! What defines a stream, and what to do around it.

use std::path::PathBuf;

use minisum_core::stream as core;
use minisum_verifier::result::Model;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::base::{Limit, setters};
use crate::instance::{Metric, Rounding};
use crate::{Against, Deadline, Error, Point, Result};

/// The capacities. Memory that is never used costs nothing on a host.
const MAX_SITES: usize = 1_000_000;
const MAX_REMEMBERED: usize = 1 << 20;

/// How the decision to open a site is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Split a square, and open a site in it, once its customers have paid enough
    #[default]
    Quadtree,
    /// Open at a customer at random, the likelier the farther it is
    Meyerson,
    /// Open in a tight cluster of customers that have paid enough
    Fotakis,
    /// Open at a customer when those so far would save enough
    Savings,
}

/// Where in a square the quadtree puts its site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Place {
    /// At its centre, which may be far from every customer
    #[cfg_attr(feature = "clap", value(alias = "center"))]
    Centre,
    /// At the weighted mean of its customers
    Mean,
    /// At its last customer
    #[default]
    Last,
}

/// A stream's rule, its capacities, and how it is kept and checked.
///
/// A resumed stream takes from its snapshot what is not set here, and refuses what is set to
/// something else.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::stream::{Method, Options};
///
/// let options = Options::new(2.5).method(Method::Savings).state("gateway.state");
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    pub(super) open_cost: f64,
    pub(super) has_open_cost: bool,
    pub(super) method: Option<Method>,
    pub(super) model: Option<Model>,
    pub(super) place: Option<Place>,
    pub(super) threshold: Option<f64>,
    pub(super) bounds: Option<[Point<f64>; 2]>,
    pub(super) seed: Option<u64>,
    pub(super) max_sites: usize,
    max_remembered: usize,
    pub(super) state: Option<PathBuf>,
    pub(super) skip_bad: bool,
    pub(super) certify: Option<Against>,
    pub(super) gap: Option<f64>,
    pub(super) verify: bool,
    pub(super) limit: Limit,
}

impl Options {
    /// The quadtree rule, with sites that each cost this much.
    pub fn new(open_cost: f64) -> Self {
        Self {
            open_cost,
            has_open_cost: true,
            method: None,
            model: None,
            place: None,
            threshold: None,
            bounds: None,
            seed: None,
            max_sites: MAX_SITES,
            max_remembered: MAX_REMEMBERED,
            state: None,
            skip_bad: false,
            certify: None,
            gap: None,
            verify: true,
            limit: Limit::None,
        }
    }

    /// Continues the stream of a snapshot that exists, at the opening cost that it was made with.
    pub fn resume(file: impl Into<PathBuf>) -> Self {
        Self { has_open_cost: false, ..Self::new(0.0).state(file) }
    }

    setters! {
        /// Sets the rule.
        method(method: Method) => method = Some(method);
        /// Sets the model. By default it is `Fixed` if there are candidates, and otherwise `Region`
        /// for the quadtree and `Customers` for the other rules.
        model(model: Model) => model = Some(model);
        /// Sets where the quadtree puts its sites.
        place(place: Place) => place = Some(place);
        /// Sets the rule's threshold, as a multiple of the opening cost.
        threshold(threshold: f64) => threshold = Some(threshold);
        /// Fits the quadtree's tiles to a known region, given by its lower and its upper corner.
        bounds(corners: [Point<f64>; 2]) => bounds = Some(corners);
        /// Sets the seed of Meyerson's rule.
        seed(seed: u64) => seed = Some(seed);
        /// Sets how many sites there is room for. The default is a million.
        max_sites(max_sites: usize) => max_sites = max_sites;
        /// Sets how many customers `Fotakis` and `Savings` can remember. The default is 2²⁰.
        max_remembered(max_remembered: usize) => max_remembered = max_remembered;
        /// Resumes from this snapshot if it exists, and saves to it at intervals and at the end.
        /// A second stream with the same file is refused while this one runs.
        state(file: impl Into<PathBuf>) => state = Some(file.into());
        /// Reports and counts a bad line, in place of stopping at it.
        skip_bad(skip_bad: bool) => skip_bad = skip_bad;
        /// Also solves the offline problem, and encloses the ratio to its optimum. In the model
        /// `Region` that optimum's sites stand anywhere, as the stream's may, whatever is asked.
        certify(against: Against) => certify = Some(against);
        /// Bounds the offline optimum only to within this fraction.
        gap(gap: f64) => gap = Some(gap);
        /// Ends the stream at a limit, which also holds for what follows it.
        deadline(deadline: Deadline) => limit = Limit::At(deadline);
        /// Sets whether the costs are checked in exact arithmetic.
        verify(verify: bool) => verify = verify;
    }

    pub(super) fn for_core<'a>(
        &self,
        (metric, rounding): (Metric, Rounding),
        candidates: &'a [Point<f64>],
    ) -> Result<core::Options<'a, f64>> {
        let rule = match self.chosen_method() {
            Method::Quadtree => core::Rule::Quadtree,
            Method::Meyerson => core::Rule::Meyerson,
            Method::Fotakis => core::Rule::Fotakis,
            Method::Savings => core::Rule::Savings,
        };
        let placement = match self.chosen_place() {
            Place::Centre => core::Placement::Centre,
            Place::Mean => core::Placement::Mean,
            Place::Last => core::Placement::Last,
        };
        let model = match self.chosen_model(!candidates.is_empty()) {
            Model::Fixed if candidates.is_empty() => {
                return Err(Error::advice("`model` fixed needs `candidates`"));
            }
            Model::Fixed => core::Model::Fixed,
            _ if !candidates.is_empty() => {
                return Err(Error::advice("`candidates` are for `model` fixed"));
            }
            Model::Customers => core::Model::Customers,
            _ => core::Model::Region,
        };
        let mut options = core::Options::new(self.open_cost)
            .rule(rule)
            .model(model)
            .placement(placement)
            .candidates(candidates)
            .seed(self.chosen_seed())
            .max_sites(self.max_sites)
            .max_remembered(self.max_remembered);
        if let Some(threshold) = self.threshold {
            options = options.threshold(threshold);
        }
        if let Some([low, high]) = self.bounds {
            options = options.bounds(low, high);
        }
        match (metric, rounding) {
            (Metric::Euclidean, Rounding::None) => Ok(options),
            (Metric::Manhattan, Rounding::None) => Ok(options.manhattan()),
            (Metric::GreatCircle(unit), Rounding::None) => {
                Ok(options.great_circle(unit.earth_radius()))
            }
            _ => Err(Error::advice(
                "a stream needs `round` none, and Euclidean, Manhattan or great-circle distance",
            )),
        }
    }

    pub(super) fn chosen_method(&self) -> Method {
        self.method.unwrap_or_default()
    }

    pub(super) fn chosen_seed(&self) -> u64 {
        self.seed.unwrap_or(0)
    }

    fn chosen_place(&self) -> Place {
        self.place.unwrap_or(match self.chosen_method() {
            Method::Quadtree => Place::default(),
            // Other rules ignore it, but a snapshot holds it, so it stays the core's default.
            _ => Place::Centre,
        })
    }

    pub(super) fn chosen_model(&self, has_candidates: bool) -> Model {
        self.model.unwrap_or(match self.chosen_method() {
            _ if has_candidates => Model::Fixed,
            Method::Quadtree => Model::Region,
            _ => Model::Customers,
        })
    }

    /// The options of a result that say by which rule its sites were opened.
    pub(super) fn settings(&self, threshold: f64) -> Map<String, Value> {
        let method = self.chosen_method();
        let entries = [
            ("skip_bad", json!(self.skip_bad.then_some(true))),
            ("method", json!(method)),
            ("place", json!((method == Method::Quadtree).then_some(self.chosen_place()))),
            ("threshold", json!(threshold)),
            ("bounds", json!(self.bounds.map(|[low, high]| [low.x, low.y, high.x, high.y]))),
            ("seed", json!(self.chosen_seed())),
        ];
        entries
            .into_iter()
            .filter(|entry| !entry.1.is_null())
            .map(|(key, value)| (key.into(), value))
            .collect()
    }
}
