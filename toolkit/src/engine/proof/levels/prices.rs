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
        // At this price the cover would cost as much as the best answer.
        let even = self.next + (sum.cost - cost) / surplus;
        let round = |price: f64, way: fn(f64) -> f64| if sum.is_whole { way(price) } else { price };
        if surplus > 0.0 {
            (self.low, self.next) = (self.next, round(even, f64::ceil));
        } else {
            (self.high, self.next) = (self.next, round(even, f64::floor).max(0.0));
        }
        // A poor answer makes that overshoot.
        if self.next <= self.low || self.next >= self.high {
            self.next = round(self.low.max(0.0).midpoint(self.high), f64::floor);
        }
        let is_open = surplus != 0.0 && self.low < self.next && self.next < self.high;
        (is_open && self.covers.len() < PRICES).then_some(self)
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
