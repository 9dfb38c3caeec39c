//! Lends threads to the core.

use minisum_core::Workers;
use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};

/// Spreads the core's units of work over the current `rayon` pool.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Threads;

impl Workers for Threads {
    fn spread<U: Send>(&self, units: impl Iterator<Item = U> + Send, work: impl Fn(U) + Sync) {
        if rayon::current_num_threads() == 1 {
            units.for_each(work);
        } else {
            units.collect::<Vec<_>>().into_par_iter().with_max_len(1).for_each(&work);
        }
    }
}
