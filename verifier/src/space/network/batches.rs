//! Splits candidates into batches of neighbours, which few customers are near.

use std::ops::{Add, ControlFlow};

use super::Network;
use super::search::in_doubles;
use crate::Stop;

impl Network {
    /// Splits the candidates that have a size into batches. Each ends as soon as its sizes add up
    /// to `most`.
    pub(crate) fn batches(
        &self,
        mut sizes: Vec<usize>,
        most: usize,
        stop: &Stop,
    ) -> Vec<Vec<usize>> {
        let mut batches = Vec::new();
        for seed in 0..sizes.len() {
            while sizes[seed] > 0 && !stop.is_due() {
                let (mut batch, mut size, count) = (Vec::new(), 0, sizes.len());
                let mut add = |candidate: usize| {
                    if sizes[candidate] > 0 {
                        batch.push(candidate);
                        size += std::mem::take(&mut sizes[candidate]);
                    }
                    if size < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                };
                let mut flow = ControlFlow::Continue(());
                let extend = in_doubles(f64::add, f64::INFINITY);
                self.search(self.backward(), &[self.candidates[seed]], extend, |node, _| {
                    flow = self.standing.of(node).iter().try_for_each(|&it| add(it as usize));
                    flow
                });
                // Any others fill it up, so that many islands do not take a search each.
                if flow.is_continue() {
                    _ = (seed..count).try_for_each(add);
                }
                batches.push(batch);
            }
        }
        batches
    }
}
