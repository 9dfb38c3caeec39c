//! Sites with the load that each takes, as a result states that and as it is shown.

use std::collections::HashMap;

use minisum_verifier::Enclosure;
use minisum_verifier::capacity::{Assignment, Capacities};

use super::Problem;
use super::sum::Sum;
use crate::Result;
use crate::engine::nearest;
use crate::show::{Loading, Portion, Trip};

/// A site is nearer only by more than this share, which rounding cannot explain.
const NEARER: f64 = 1e-9;

/// A solver's answer, not yet checked.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) sites: Vec<usize>,
    /// By customer. What has no part is unserved, and a customer may have two at one site.
    pub(super) parts: Vec<Part>,
    pub(crate) cost: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub(super) customer: usize,
    pub(super) candidate: usize,
    pub(super) load: f64,
    pub(super) distance: f64,
}

impl Plan {
    /// The plan in which each customer makes its trip whole.
    pub(super) fn whole(sites: &[usize], trips: &[Trip], loads: &[f64], cost: f64) -> Self {
        let part = |(customer, trip): (usize, &Trip)| {
            let candidate = *sites.get(trip.site)?;
            Some(Part { customer, candidate, load: loads[customer], distance: trip.distance })
        };
        Self {
            sites: sites.into(),
            parts: trips.iter().enumerate().filter_map(part).collect(),
            cost,
        }
    }

    /// Whether no site takes more than its capacity, exactly.
    pub(super) fn fits(&self, capacities: &[f64]) -> bool {
        let mut excess = HashMap::new();
        for &Part { candidate, load, .. } in &self.parts {
            excess
                .entry(candidate)
                .or_insert_with(|| Sum::from_iter([-capacities[candidate]]))
                .add(load);
        }
        !excess.values().any(Sum::is_positive)
    }

    /// The same with idle sites, the first that are free, so that it has `p` of them.
    pub(super) fn padded(&self, p: usize) -> Self {
        let mut sites = self.sites.clone();
        sites.sort_unstable();
        let free = (0..).filter(|candidate| sites.binary_search(candidate).is_err());
        sites.append(&mut free.take(p.saturating_sub(self.sites.len())).collect());
        sites.sort_unstable();
        Self { sites, ..self.clone() }
    }

    /// The parts of each of so many customers.
    fn by_customer(&self, customers: usize) -> impl Iterator<Item = &[Part]> {
        let mut rest = &self.parts[..];
        (0..customers).map(move |customer| {
            let own = rest.iter().take_while(|part| part.customer == customer).count();
            rest.split_off(..own).unwrap_or_default()
        })
    }

    /// Whether every customer is served in full.
    pub(super) fn serves_everyone(&self, loads: &[f64]) -> bool {
        self.by_customer(loads.len()).zip(loads).all(|(parts, &load)| rest(parts, load).is_none())
    }
}

/// The load that these parts leave unserved, unless they serve the customer in full.
fn rest(parts: &[Part], load: f64) -> Option<f64> {
    match parts {
        [] => Some(load),
        [only] if only.load == load => None,
        _ => {
            let rest = Sum::from_iter(parts.iter().map(|part| -part.load).chain([load]));
            rest.is_positive().then(|| rest.value())
        }
    }
}

/// Who goes where.
pub(crate) struct Allocation {
    /// As a result states it.
    pub(crate) assignments: Vec<Assignment>,
    /// As it is shown.
    pub(crate) loading: Loading,
}

impl Allocation {
    /// The weight that is served.
    pub(crate) fn covered(&self) -> f64 {
        let served = self.loading.portions.iter().filter(|it| it.trip.is_served());
        served.map(|it| Enclosure::from(it.weight)).sum::<Enclosure>().middle()
    }

    /// The customers that are not served in full.
    pub(crate) fn unserved(&self) -> Vec<usize> {
        let rests = self.loading.portions.iter().filter(|it| !it.trip.is_served());
        rests.map(|it| it.customer).collect()
    }
}

impl Problem<'_> {
    pub(crate) fn allocation(&self, plan: &Plan) -> Result<Allocation> {
        let Capacities { capacities, loads, split, .. } = &self.limits;
        let nearest = nearest::all(self.solved, self.space, &plan.sites)?;
        let positions: HashMap<_, _> = plan.sites.iter().copied().zip(0..).collect();
        let (mut assignments, mut portions) = (Vec::new(), Vec::new());
        for (customer, parts) in plan.by_customer(loads.len()).enumerate() {
            assignments.push(match parts {
                [] => Assignment::Unserved,
                [only] if !split => Assignment::Whole(only.candidate),
                _ => Assignment::Parts(parts.iter().map(|it| (it.candidate, it.load)).collect()),
            });
            let portion = |trip: Trip, load: f64| {
                let (whole, weight) = (loads[customer], self.instance.weights()[customer]);
                let share = if load >= whole { 1.0 } else { load / whole };
                // A weight that is the load must not be rounded twice.
                let weight = if weight == whole { load } else { weight * share };
                let passes =
                    trip.is_served() && nearest[customer].distance < trip.distance * (1.0 - NEARER);
                Portion { customer, trip, weight, load, share, passes }
            };
            for part in merged(parts) {
                // Rounding may put a trip that is within the radius just beyond it.
                let distance = part.distance.min(self.within.unwrap_or(f64::INFINITY));
                portions
                    .push(portion(Trip { site: positions[&part.candidate], distance }, part.load));
            }
            portions.extend(rest(parts, loads[customer]).map(|rest| portion(Trip::UNSERVED, rest)));
        }
        let capacities = plan.sites.iter().map(|&site| capacities[site]).collect();
        Ok(Allocation { assignments, loading: Loading { capacities, split: *split, portions } })
    }
}

/// One part for each of a customer's sites, the largest first.
fn merged(parts: &[Part]) -> Vec<Part> {
    let mut parts = parts.to_vec();
    parts.sort_by_key(|part| part.candidate);
    parts.dedup_by(|next, kept| {
        let is_same = next.candidate == kept.candidate;
        kept.load += if is_same { next.load } else { 0.0 };
        is_same
    });
    parts.sort_by(|a, b| b.load.total_cmp(&a.load).then(a.distance.total_cmp(&b.distance)));
    parts
}
