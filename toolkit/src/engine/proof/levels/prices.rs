//! The search for a price of a site at which no answer of any size beats the best one of size p.
//!
//! There is such a price unless the optimum lies above a line between those of a smaller and a larger
//! p. Any price gives a true bound.

use super::parts::cross;
use super::root::Root;
use super::sets::Sets;
use crate::engine::proof::sum::Sum;
use crate::engine::proof::tuning::*;

pub(super) struct Prices {
    next: f64,
    /// The highest that left too many sites, and the lowest that left too few.
    low: f64,
    high: f64,
    /// The best cover at each price so far.
    covers: Vec<Vec<usize>>,
}

impl Prices {
    pub(super) fn new(sum: &Sum, guess: f64) -> Self {
        // With a whole price, the bound of each part is rounded up.
        let next = if sum.is_whole { guess.round() } else { guess };
        Self { next: next.max(0.0), low: -1.0, high: f64::INFINITY, covers: Vec::new() }
    }

    pub(super) fn next(&self) -> f64 {
        self.next
    }

    pub(super) fn has_moved(&self) -> bool {
        !self.covers.is_empty()
    }

    /// Learns from the best cover at the last price, and its cost there. `None` if no other price is
    /// worth a try.
    pub(super) fn after(
        mut self,
        sum: &mut Sum,
        (root, sets): (&Root, &Sets),
        (sites, cost): (Vec<usize>, f64),
    ) -> Option<Self> {
        let surplus = sites.len() as f64 - sum.run.task.p? as f64;
        self.covers.push(sites);
        self.mix(sum, root, sets);
        // After this change, the cover would cost as much as the best answer. If that answer is poor
        // the change is too great, so it is limited.
        let change = ((sum.cost - cost) / surplus.abs()).min(self.next * PRICE_STEP);
        let change = if sum.is_whole { change.ceil() } else { change };
        if surplus > 0.0 {
            (self.low, self.next) = (self.next, self.next + change);
        } else {
            (self.high, self.next) = (self.next, self.next - change);
        }
        let is_open = surplus != 0.0 && self.low < self.next && self.next < self.high;
        (is_open && self.next >= 0.0 && self.covers.len() < PRICES).then_some(self)
    }

    /// Improves the best answer by parts of the covers, for as long as that gains.
    fn mix(&self, sum: &mut Sum, root: &Root, sets: &Sets) {
        let places = |sites: &[usize]| {
            Vec::from_iter(sites.iter().filter_map(|&site| sets.places[root.positions[1][site]]))
        };
        let covers = Vec::from_iter(self.covers.iter().map(|cover| places(cover)));
        loop {
            let before = sum.cost;
            let mixed = cross(sets, &places(&sum.sites), &covers);
            let sites = Vec::from_iter(mixed.iter().map(|&it| sets.proof.candidates[it as usize]));
            sum.offer_sites(&sites);
            if sum.cost == before {
                return;
            }
        }
    }
}
