//! Splits a certificate into its bands, and takes the least of their bounds.

use malachite::Rational;
use rayon::prelude::*;

use super::branching::Branching;
use super::gains::{BandCost, Pairs};
use super::{Band, Certificate, Kind, Numbers, Problem};
use crate::Enclosure;
use crate::space::rational;

/// A band that keeps the rules of the format.
struct ValidBand<'a> {
    band: &'a Band,
    from: f64,
    below: f64,
    tree: Branching<'a>,
}

pub(super) fn bound(problem: &Problem, certificate: &Certificate) -> Result<f64, String> {
    let mut bands = Vec::new();
    let mut from = 0.0;
    for (index, band) in certificate.bands.iter().enumerate() {
        let band = ValidBand::new(problem, band, from).map_err(|e| format!("band {index}: {e}"))?;
        from = band.below;
        bands.push(band);
    }

    // How far each customer's multipliers ever reach, so that distances are measured only once.
    let mut radii = vec![0.0f64; problem.space.customer_count()];
    let mut uses = 0;
    let is_wanted = |_: &&ValidBand| !problem.space.stop.is_due();
    for band in bands.iter().take_while(is_wanted) {
        let terms = band.terms(problem);
        for multipliers in band.band.nodes.iter().filter_map(|node| node.multipliers.as_ref()) {
            for bid in terms.bids(multipliers) {
                radii[bid.customer] = radii[bid.customer].max(bid.radius);
            }
            uses += 1;
        }
    }
    let pairs = Pairs::new(problem.space, &radii, problem.within(), uses);

    let beyond = if from.is_finite() { center_cost(problem, from) } else { f64::INFINITY };
    let bounds = bands.par_iter().filter(is_wanted).map(|band| band.bound(problem, &pairs));
    Ok(bounds.reduce(|| beyond, f64::min))
}

/// The least that a largest distance of `distance` or more costs.
fn center_cost(problem: &Problem, distance: f64) -> f64 {
    (Enclosure::from(problem.center_weight) * distance.into()).low()
}

impl<'a> ValidBand<'a> {
    fn new(problem: &Problem, band: &'a Band, from: f64) -> Result<Self, String> {
        let below = band.below.unwrap_or(f64::INFINITY);
        if from == f64::INFINITY {
            return Err("it follows a band that has no `below`".into());
        }
        if below.is_nan() || below < from {
            return Err(format!("`below` falls from {from} to {below}"));
        }
        if let Some(shares) = &band.shares {
            validate_shares(problem, shares).map_err(|error| format!("shares: {error}"))?;
        }
        Ok(Self { band, from, below, tree: Branching::new(problem.space, &band.nodes)? })
    }

    fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        self.band.shares.iter().flat_map(Numbers::entries)
    }

    fn terms(&self, problem: &Problem) -> BandCost {
        let (mut weights, mut open_costs) = (problem.weights.clone(), problem.costs_to_open());
        for (customer, share) in self.shares() {
            weights[customer] = (Enclosure::from(weights[customer]) + share.into()).low();
        }
        if self.band.kind == Kind::Uncovered {
            weights.fill(0.0);
            open_costs.fill(0.0);
        }
        let below = problem.within().next_up().min(self.below);
        BandCost::new(weights, open_costs, below, problem.limits.unserved_cost)
    }

    fn bound(&self, problem: &Problem, pairs: &Pairs) -> f64 {
        let least = self.tree.least(problem, &self.terms(problem), pairs);
        let floor = center_cost(problem, self.from);
        match self.band.kind {
            Kind::Uncovered if least > 0.0 => f64::INFINITY,
            Kind::Uncovered => floor,
            Kind::Cost => {
                let shared: Enclosure = self.shares().map(|(_, share)| share.into()).sum();
                let rest = (Enclosure::from(problem.center_weight) - shared).max(Enclosure::ZERO);
                (rest * self.from.into() + least.into()).low().max(floor)
            }
        }
    }
}

fn validate_shares(problem: &Problem, shares: &Numbers) -> Result<(), String> {
    shares.validate(problem.space.customer_count())?;
    if let Some((customer, share)) = shares.entries().find(|(_, share)| *share < 0.0) {
        return Err(format!("customer {customer} has the negative share {share}"));
    }
    let total: Rational = shares.entries().map(|(_, share)| rational(share)).sum();
    match total > rational(problem.center_weight) {
        true => Err(format!("their sum is above the center weight, {}", problem.center_weight)),
        false => Ok(()),
    }
}
