//! What is minimised under capacities, and which plans are allowed.

use super::Certificate;
use crate::space::Space;
use crate::{Enclosure, Error, cover, error};

/// What each candidate holds, and what each customer uses of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capacities {
    /// One for each candidate.
    pub capacities: Vec<f64>,
    /// One for each customer.
    pub loads: Vec<f64>,
    /// Whether a customer may be divided among sites.
    pub split: bool,
}

impl Capacities {
    /// Takes a capacity for each candidate, and a load for each customer.
    pub fn new(capacities: Vec<f64>, loads: Vec<f64>, split: bool) -> Self {
        Self { capacities, loads, split }
    }

    pub(crate) fn validate(&self, customers: usize, candidates: usize) -> Result<(), Error> {
        error::count("capacities", self.capacities.len(), candidates)?;
        error::count("loads", self.loads.len(), customers)?;
        error::amounts("capacity", self.capacities.iter().copied())?;
        error::amounts("load", self.loads.iter().copied())
    }
}

/// Whether a customer may go unserved, and at what price.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unserved {
    Never,
    /// At this price for each unit of its weight.
    ByWeight(f64),
    /// At a price of 1.
    ByHead,
    /// For nothing, as long as this share of the weight is served.
    BeyondShare(f64),
}

/// What an error calls a place.
pub(crate) trait Labels: Sync {
    fn customer(&self, index: usize) -> &str;
    fn candidate(&self, index: usize) -> &str;
}

/// A problem with capacities, as [`Instance::pose_capacitated`](crate::Instance::pose_capacitated)
/// or [`pose_capacitated_cover`](crate::Instance::pose_capacitated_cover) gives it.
#[derive(Clone)]
pub struct Problem<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) weights: &'a [f64],
    pub(crate) labels: &'a dyn Labels,
    pub(crate) limits: Capacities,
    /// Whether a trip costs weight × distance, or nothing.
    pub(crate) pays_travel: bool,
    /// No trip is longer. It may be infinite.
    pub(crate) within: f64,
    pub(crate) unserved: Unserved,
    /// 0 for the existing sites.
    pub(crate) open_costs: Vec<f64>,
    pub(crate) site_count: Option<usize>,
    pub(crate) existing: &'a [usize],
}

impl Problem<'_> {
    /// The problem of leaving the fewest customers unserved, with the same number of sites, radius
    /// and capacities. A part of a split customer counts as its fraction.
    ///
    /// A [bound](Self::bound) above 0 proves that no plan serves everyone.
    #[must_use]
    pub fn fewest_unserved(&self) -> Self {
        self.paying_only(Unserved::ByHead)
    }

    /// The same for the least weight, whose bound limits the share that any plan serves.
    #[must_use]
    pub fn least_weight_unserved(&self) -> Self {
        self.paying_only(Unserved::ByWeight(1.0))
    }

    fn paying_only(&self, unserved: Unserved) -> Self {
        let open_costs = vec![0.0; self.open_costs.len()];
        Self { pays_travel: false, unserved, open_costs, ..self.clone() }
    }

    /// A figure that the certificate proves no plan to cost less than.
    ///
    /// It is rounded down, by about 10⁻¹³ of the sum of the multipliers. It is infinite if the
    /// certificate shows that there is no plan.
    pub fn bound(&self, certificate: &Certificate) -> Result<f64, Error> {
        let least = super::cases::least(self, &certificate.tree)?;
        self.space.stop.check()?;
        let (bound, grain) = (least.max(0.0), self.grain());
        if grain == 0.0 || bound == f64::INFINITY {
            return Ok(bound);
        }
        let grains = (Enclosure::from(bound) / grain.into()).low().ceil();
        Ok((Enclosure::from(grains) * grain.into()).low().max(bound))
    }

    /// What the cost of every plan is a multiple of, or else 0.
    fn grain(&self) -> f64 {
        let is_whole = |values: &[f64]| values.iter().all(|value| value.fract() == 0.0);
        let has_whole_weights = || is_whole(self.weights);
        let has_whole_prices = match self.unserved {
            Unserved::Never | Unserved::BeyondShare(_) if !self.pays_travel => {
                return cover::common_divisor(self.open_costs.iter().copied());
            }
            Unserved::ByWeight(price) => is_whole(&[price]) && has_whole_weights(),
            _ => true,
        };
        let is_whole = !self.limits.split
            && has_whole_prices
            && is_whole(&self.open_costs)
            && (!self.pays_travel || has_whole_weights() && self.space.is_whole());
        if is_whole { 1.0 } else { 0.0 }
    }

    /// What a unit of distance costs a customer.
    pub(super) fn travel_weight(&self, customer: usize) -> f64 {
        if self.pays_travel { self.weights[customer] } else { 0.0 }
    }

    /// What a customer pays to go unserved, if that has a price.
    pub(super) fn unserved_price(&self, customer: usize) -> Option<Enclosure> {
        match self.unserved {
            Unserved::ByWeight(price) => {
                Some(Enclosure::from(self.weights[customer]) * price.into())
            }
            Unserved::ByHead => Some(1.0.into()),
            Unserved::Never | Unserved::BeyondShare(_) => None,
        }
    }
}
