//! The distances of given pairs, by searches from each site that end at its last customer.

use std::collections::HashMap;
use std::ops::ControlFlow;

use rayon::prelude::*;

use super::Network;
use super::search::in_doubles;
use crate::{Enclosure, Stop};

impl Network {
    /// The distance of each `(customer, candidate)` that is within a finite `radius`.
    pub(crate) fn lengths(
        &self,
        pairs: &[(usize, usize)],
        radius: f64,
        stop: &Stop,
    ) -> Vec<Option<Enclosure>> {
        let mut order = Vec::from_iter(0..pairs.len());
        order.sort_by_key(|&at| pairs[at].1);
        let to_site = |run: &[usize]| {
            let customers = Vec::from_iter(run.iter().map(|&at| pairs[at].0));
            self.lengths_to(pairs[run[0]].1, &customers, radius)
        };
        let runs = order.par_chunk_by(|&a, &b| pairs[a].1 == pairs[b].1);
        let found: Vec<_> = runs.filter(|_| !stop.is_due()).flat_map_iter(to_site).collect();
        let mut lengths = vec![None; pairs.len()];
        order.into_iter().zip(found).for_each(|(at, length)| lengths[at] = length);
        lengths
    }

    fn lengths_to(&self, site: usize, customers: &[usize], radius: f64) -> Vec<Option<Enclosure>> {
        let nodes = || customers.iter().map(|&customer| self.customers[customer]);
        let low = self.settle(site, nodes(), Enclosure::low, radius);
        let is_exact = low.values().all(|&length| self.is_exact_up_to(length));
        let high = (!is_exact)
            .then(|| self.settle(site, low.keys().copied(), Enclosure::high, f64::INFINITY));
        let high = high.as_ref().unwrap_or(&low);
        let enclose = |(&customer, node): (&usize, u32)| {
            let length = Enclosure::between(*low.get(&node)?, *high.get(&node)?);
            (length.high() <= radius || self.is_within(customer, site, radius)).then_some(length)
        };
        customers.iter().zip(nodes()).map(enclose).collect()
    }

    /// The distances of those of the `nodes` that are within `radius`, if each sum is rounded to
    /// this `end`.
    fn settle(
        &self,
        site: usize,
        nodes: impl Iterator<Item = u32>,
        end: fn(Enclosure) -> f64,
        radius: f64,
    ) -> HashMap<u32, f64> {
        let mut wanted = Vec::from_iter(nodes);
        wanted.sort_unstable();
        wanted.dedup();
        let mut found = HashMap::with_capacity(wanted.len());
        let extend = in_doubles(|a, b| end(Enclosure::from(a) + b.into()), radius);
        self.search(self.backward(), &[self.candidates[site]], extend, |node, &bits| {
            if wanted.binary_search(&node).is_ok() {
                found.insert(node, f64::from_bits(bits));
            }
            if found.len() < wanted.len() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        found
    }
}
