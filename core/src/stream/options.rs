//! What defines a stream.

use core::mem::discriminant;

use super::Error;
use super::metric::{Metric, StreamMetric, is_amount};
use crate::support::setters;
use crate::{Point, Real};

// The default thresholds, as multiples of the opening cost. They are part of a snapshot's identity.

/// For quadtree sites off the centres: a value that does well in the quadtree paper's tables.
const OFF_CENTRE_THRESHOLD: f64 = 1.8;
/// The value for Meyerson's rule in that paper's tables.
const MEYERSON_THRESHOLD: f64 = 1.9;
/// The value for Fotakis's rule in that paper's tables.
const FOTAKIS_THRESHOLD: f64 = 0.2;
/// On that paper's distributions, any value from 0.6 to 1 is near the best.
const SAVINGS_THRESHOLD: f64 = 0.75;

/// How the decision to open a site is made. Below, f is the opening cost and a the threshold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Rule {
    /// Splits a square, and opens a site in it, once its customers have paid more than a·f.
    #[default]
    Quadtree,
    /// Opens at a customer with probability weight × distance / (a·f).
    Meyerson,
    /// Opens in a tight cluster of customers whose distances add up to a·f.
    Fotakis,
    /// Opens at a customer when the customers so far would together save a·f.
    Savings,
}

/// Where sites may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Model {
    /// Anywhere.
    Region,
    /// At customers that have arrived.
    Customers,
    /// At given candidates.
    Fixed,
}

/// Where in a square [`Rule::Quadtree`] puts its site, or the point that the site is nearest to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Placement {
    /// The centre of the square.
    #[default]
    Centre,
    /// The weighted mean of its customers.
    Mean,
    /// Its last customer.
    Last,
}

/// The problem, the rule and the capacities of a stream.
///
/// ```
/// use minisum_core::stream::{Options, Rule};
///
/// const OPTIONS: Options<f32> = Options::new(2.5).rule(Rule::Savings).max_sites(32);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Options<'a, T> {
    pub(super) open_cost: T,
    pub(super) rule: Rule,
    model: Option<Model>,
    pub(super) placement: Placement,
    threshold: Option<T>,
    pub(super) metric: StreamMetric<T>,
    pub(super) bounds: Option<[Point<T>; 2]>,
    pub(super) candidates: &'a [Point<T>],
    pub(super) seed: u64,
    pub(super) max_sites: usize,
    max_squares: Option<usize>,
    max_remembered: Option<usize>,
}

impl<'a, T: Real> Options<'a, T> {
    /// The quadtree rule in the Euclidean plane, with room for 64 sites that each cost this much.
    pub const fn new(open_cost: T) -> Self {
        Self {
            open_cost,
            rule: Rule::Quadtree,
            model: None,
            placement: Placement::Centre,
            threshold: None,
            metric: StreamMetric::Euclidean,
            bounds: None,
            candidates: &[],
            seed: 0,
            max_sites: 64,
            max_squares: None,
            max_remembered: None,
        }
    }

    setters! {
        /// Sets the rule.
        rule(rule: Rule) => rule = rule;
        /// Sets the model, in place of the one that [`Self::chosen_model`] describes.
        model(model: Model) => model = Some(model);
        /// Allows sites only at these points.
        candidates(candidates: &'a [Point<T>]) => candidates = candidates;
        /// Sets where the quadtree puts its sites.
        placement(placement: Placement) => placement = placement;
        /// Sets the rule's threshold, as a multiple of the opening cost.
        threshold(threshold: T) => threshold = Some(threshold);
        /// Takes points as longitude and latitude in degrees, on a sphere of this radius.
        great_circle(radius: T) => metric = StreamMetric::Sphere(radius);
        /// Sets the seed of Meyerson's rule.
        seed(seed: u64) => seed = seed;
        /// Sets how many sites there is room for.
        max_sites(max_sites: usize) => max_sites = max_sites;
        /// Sets how many squares the quadtree can split.
        ///
        /// The default is one for each site when sites stand at centres. Otherwise squares may
        /// share a site, and the default is two for each, or eight in the fixed model.
        max_squares(max_squares: usize) => max_squares = Some(max_squares);
        /// Sets how many customers `Fotakis` and `Savings` can remember before they merge some.
        ///
        /// It must be 4 or more. The default is 16 for each site.
        max_remembered(max_remembered: usize) => max_remembered = Some(max_remembered);
    }

    /// Fits the quadtree's tiles to a known region. Customers outside it are still served.
    #[must_use]
    pub const fn bounds(self, low: Point<T>, high: Point<T>) -> Self {
        Self { bounds: Some([low, high]), ..self }
    }

    /// Measures distance as |dx| + |dy|.
    #[must_use]
    pub const fn manhattan(self) -> Self {
        Self { metric: StreamMetric::Manhattan, ..self }
    }

    /// The model. Unless one was set, it is `Fixed` if there are candidates, and otherwise
    /// `Region` for the quadtree and `Customers` for the other rules.
    pub const fn chosen_model(&self) -> Model {
        match (self.model, self.rule) {
            (Some(model), _) => model,
            _ if !self.candidates.is_empty() => Model::Fixed,
            (None, Rule::Quadtree) => Model::Region,
            (None, _) => Model::Customers,
        }
    }

    /// The threshold, or the rule's default if none was set.
    pub fn chosen_threshold(&self) -> T {
        self.threshold.unwrap_or(match self.rule {
            Rule::Quadtree if self.is_centred() => T::ONE,
            Rule::Quadtree => T::of(OFF_CENTRE_THRESHOLD),
            Rule::Meyerson => T::of(MEYERSON_THRESHOLD),
            Rule::Fotakis => T::of(FOTAKIS_THRESHOLD),
            Rule::Savings => T::of(SAVINGS_THRESHOLD),
        })
    }

    /// The threshold as a cost.
    pub(super) fn threshold_cost(&self) -> T {
        self.chosen_threshold() * self.open_cost
    }

    /// Whether the quadtree's sites are the very centres of its squares.
    pub(super) const fn is_centred(&self) -> bool {
        matches!((self.chosen_model(), self.placement), (Model::Region, Placement::Centre))
    }

    pub(super) const fn square_room(&self) -> usize {
        match (self.rule, self.max_squares, self.chosen_model()) {
            (Rule::Quadtree, Some(room), _) => room,
            (Rule::Quadtree, None, _) if self.is_centred() => self.max_sites,
            (Rule::Quadtree, None, Model::Fixed) => self.max_sites.saturating_mul(8),
            (Rule::Quadtree, None, _) => self.max_sites.saturating_mul(2),
            _ => 0,
        }
    }

    pub(super) const fn history_room(&self) -> usize {
        match (self.rule, self.max_remembered) {
            (Rule::Fotakis | Rule::Savings, Some(room)) => room,
            (Rule::Fotakis | Rule::Savings, None) => self.max_sites.saturating_mul(16),
            _ => 0,
        }
    }

    /// Checks them for a stream with this rule and metric.
    pub(super) fn check(&self, rule: Rule, metric: impl Metric<T>) -> Result<(), Error> {
        let require = |holds: bool, error| if holds { Ok(()) } else { Err(error) };
        let is_positive = |value: T| is_amount(value) && value > T::ZERO;
        let is_same_metric = discriminant(&metric.get()) == discriminant(&self.metric);
        require(rule == self.rule && is_same_metric, Error::Mismatch)?;
        require(is_amount(self.open_cost), Error::OpenCost)?;
        require(is_positive(self.chosen_threshold()), Error::Threshold)?;
        if let StreamMetric::Sphere(radius) = metric.get() {
            require(is_positive(radius), Error::Radius)?;
        }
        if let Some([low, high]) = self.bounds {
            let are_valid = self.metric.admits(low) && self.metric.admits(high);
            require(are_valid && low.x <= high.x && low.y <= high.y, Error::Bounds)?;
        }
        let is_fixed = self.chosen_model() == Model::Fixed;
        require(is_fixed != self.candidates.is_empty(), Error::Candidates)?;
        if let Some(index) = self.candidates.iter().position(|at| !self.metric.admits(*at)) {
            return Err(Error::Candidate(index));
        }
        // Positions are kept in numbers of type `T`, which must hold them exactly.
        let most = 1 << T::MANTISSA_DIGITS.min(29);
        let rule_fits = match rule {
            Rule::Quadtree => (1..=most).contains(&self.square_room()),
            Rule::Meyerson => true,
            Rule::Fotakis | Rule::Savings => (4..=most).contains(&self.history_room()),
        };
        let sites_fit = (1..=most).contains(&self.max_sites) && self.candidates.len() <= most;
        require(rule_fits && sites_fit, Error::Capacity)
    }
}
