//! Tables of distances, from one search for each candidate, or for each customer.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::Paths;
use super::search::Searches;
use super::stops::Stops;
use super::survey::Sums;
use crate::Result;
use crate::base::memory;

/// About how many nodes and edges a thread meets between two looks at the clock.
const BATCH_WORK: usize = 1 << 22;

/// The most searches of a thread in that time, as each row is kept until all are done.
const BATCH: usize = 64;

impl Paths<'_> {
    /// How many searches are made between two looks at the clock.
    fn batch(&self) -> usize {
        let size = self.network.nodes() + self.network.edges().len();
        (BATCH_WORK / size).clamp(1, BATCH) * rayon::current_num_threads()
    }

    /// The distances with a run for each candidate, unless `proceed` ends the work. That is told
    /// how many searches are done, and of how many.
    pub(crate) fn matrix(
        &self,
        mut proceed: impl FnMut(usize, usize) -> bool,
    ) -> Result<Option<Vec<f64>>> {
        let (homes, sites) = (self.network.customers(), self.network.candidates());
        let is_turned = homes.len() < sites.len();
        let (arcs, sources, targets) = match is_turned {
            true => (self.graph.forward(), homes, sites),
            false => (&self.graph.backward, sites, homes),
        };
        let mut entries = memory::filled(0.0, homes.len().saturating_mul(sites.len()))?;
        let (searches, slots) = (Searches::new(self.graph.cells()), &self.graph.slots);
        let (batch, mut turned) = (self.batch(), Vec::new());
        for (first, some) in (0..).step_by(batch).zip(sources.chunks(batch)) {
            if first > 0 && !proceed(first, sources.len()) {
                return Ok(None);
            }
            let size = some.len() * targets.len();
            turned.resize(if is_turned { size } else { 0 }, 0.0);
            let rows =
                if is_turned { &mut turned } else { &mut entries[first * homes.len()..][..size] };
            rows.par_chunks_mut(targets.len()).zip(some).for_each(|(row, &source)| {
                searches.with(|search| {
                    search.explore(arcs, slots[source], |_| self.survey.diameter);
                    row.iter_mut()
                        .zip(targets)
                        .for_each(|(it, &node)| *it = search.length(slots[node]));
                });
            });
            for (row, customer) in turned.chunks(targets.len()).zip(first..) {
                let column = entries[customer..].iter_mut().step_by(homes.len());
                column.zip(row).for_each(|(entry, &length)| *entry = length);
            }
        }
        Ok(Some(entries))
    }

    /// Visits each of these candidates in turn, with the customers that have a route to it within
    /// `radius`, which may be infinite. They rise, and each has its length.
    ///
    /// Where rounding leaves it in doubt whether a customer and a candidate are within the radius,
    /// `referee` decides.
    pub(crate) fn each_row(
        &self,
        candidates: &[usize],
        radius: f64,
        referee: impl Fn(usize, usize) -> bool + Sync,
        mut visit: impl FnMut(usize, &[(u32, f64)]) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let Self { network, graph, survey } = self;
        // A path has fewer edges than there are nodes, and each sum rounds by half an epsilon.
        let doubt =
            if survey.sums == Sums::Exact { 0.0 } else { f64::EPSILON * network.nodes() as f64 };
        let (sure, possible) =
            (radius * (1.0 - doubt), survey.diameter.min(radius * (1.0 + doubt)));
        let (customers, searches) =
            (Stops::new(graph, network.customers())?, Searches::new(graph.cells()));
        let row = |&candidate: &usize| {
            searches.with(|search| {
                let source = graph.slots[network.candidates()[candidate]];
                search.explore(&graph.backward, source, |_| possible);
                let near =
                    customers.within(search, possible).map(|(at, it)| (customers.order[at], it));
                let near =
                    near.filter(|&(it, length)| length <= sure || referee(it as usize, candidate));
                let mut row = Vec::from_iter(near.map(|(it, length)| (it, length.min(radius))));
                row.sort_unstable_by_key(|trip| trip.0);
                row
            })
        };
        for batch in candidates.chunks(self.batch()) {
            for (&candidate, row) in batch.iter().zip(batch.par_iter().map(row).collect::<Vec<_>>())
            {
                if visit(candidate, &row)?.is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
