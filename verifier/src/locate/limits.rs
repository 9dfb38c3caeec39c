//! A longest trip, and a price for leaving a customer unserved.

use super::Problem;
use crate::{Enclosure, Error, error};

/// What limits the trips of a median or of facility location.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Limits {
    /// No trip is longer.
    pub(crate) within: Option<f64>,
    /// What a unit of weight pays to go unserved. Without it, everyone must be served.
    pub(crate) unserved_cost: Option<f64>,
}

impl Limits {
    /// The longest trip that is made, since going unserved is cheaper than one beyond its price.
    pub(crate) fn radius(self) -> Option<f64> {
        self.within.into_iter().chain(self.unserved_cost).reduce(f64::min)
    }

    /// What they add to a description of the answers.
    pub(super) fn words(self) -> String {
        let within = self.within.map(|radius| format!(", no trip longer than {radius}"));
        let cost = self.unserved_cost.map(|cost| format!(", and weight × {cost} if unserved"));
        within.into_iter().chain(cost).collect()
    }
}

/// What a choice of sites comes to.
pub(crate) struct Service {
    pub(crate) cost: Enclosure,
    /// In rising order.
    pub(crate) unserved: Vec<usize>,
}

impl Problem<'_> {
    /// The bounds under limits are not made for a center weight, so the two never go together.
    pub(crate) fn with_limits(self, limits: Limits) -> Result<Self, Error> {
        error::amounts("the radius", limits.within)?;
        error::amounts("the unserved cost", limits.unserved_cost)?;
        if limits.radius().is_some() && self.center_weight != 0.0 {
            return Err(Error::Input("the longest trip cannot both cost and be limited".into()));
        }
        Ok(Self { limits, ..self })
    }

    /// What each customer pays for a unit of its weight, and who is unserved.
    pub(super) fn rates(&self, sites: &[usize]) -> Result<(Vec<Enclosure>, Vec<usize>), Error> {
        let Some(radius) = self.limits.radius() else {
            return Ok((self.space.nearest(sites)?, Vec::new()));
        };
        let mut rates = self.space.distances(sites)?;
        let is_close = |trip: &Enclosure| trip.low() <= radius && radius < trip.high();
        let unserved = match rates.iter().any(is_close) {
            true => self.space.unserved(sites, radius)?,
            false => (0..rates.len()).filter(|&i| rates[i].low() > radius).collect(),
        };
        for &customer in &unserved {
            rates[customer] = self.limits.unserved_cost.ok_or(Error::Unreached(customer))?.into();
        }
        Ok((rates, unserved))
    }
}
