//! A candidate's distances as far as someone needed them, and a cache of those that are in demand.
//!
//! A bound prices a few candidates again and again, and all the others now and then. So a row is
//! kept only when it is wanted a second time before the cache could have filled, and a pass over all
//! candidates pushes nothing out.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minisum_core::space::routed::{self, Bundle};

use crate::Result;
use crate::base::memory;

/// A row, which the cache and any scan share.
#[derive(Clone, Debug)]
pub(crate) struct Row(Arc<Found>);

#[derive(Debug)]
struct Found {
    bundles: Vec<Bundle<f64>>,
    /// Where the search was cut off: a slot, and the length of the path that did not enter it.
    frontier: Vec<(u32, f64)>,
}

impl Row {
    pub(super) fn new(bundles: Vec<Bundle<f64>>, frontier: Vec<(u32, f64)>) -> Self {
        Self(Arc::new(Found { bundles, frontier }))
    }

    /// Whether a search with this allowance would find nothing more.
    #[inline(always)]
    fn goes_beyond(&self, allowance: impl Fn(usize) -> f64) -> bool {
        self.0.frontier.iter().all(|&(slot, length)| length > allowance(slot as usize))
    }

    fn bytes(&self) -> u64 {
        (size_of_val(&*self.0.bundles) + size_of_val(&*self.0.frontier) + size_of::<Found>()) as u64
    }
}

impl routed::Row<f64> for Row {
    #[inline(always)]
    fn bundles(&self) -> &[Bundle<f64>] {
        &self.0.bundles
    }
}

pub(super) struct Cache {
    entries: Vec<Mutex<Entry>>,
    shelf: Mutex<Shelf>,
    /// The bytes of all rows that were searched for, which is the cache's clock.
    searched: AtomicU64,
    budget: u64,
}

#[derive(Default)]
struct Entry {
    row: Option<Row>,
    /// When it was last searched for, or 0.
    searched: u64,
    /// Whether it was wanted since its last turn to be dropped.
    is_used: bool,
}

/// The candidates that have a row, in the order of their turns to be dropped.
#[derive(Default)]
struct Shelf {
    queue: VecDeque<u32>,
    bytes: u64,
}

impl Cache {
    /// `budget` is the most bytes that its rows take.
    pub(super) fn new(candidates: usize, budget: usize) -> Result<Self> {
        let entries = memory::collect((0..candidates).map(|_| Mutex::default()))?;
        Ok(Self { entries, shelf: Mutex::default(), searched: 1.into(), budget: budget as u64 })
    }

    /// A row that goes as far as `allowance`. If there is none, `search` is told whether its row
    /// will be kept, and must then give a frontier.
    #[inline(always)]
    pub(super) fn get(
        &self,
        candidate: usize,
        allowance: impl Fn(usize) -> f64,
        search: impl FnOnce(bool) -> Row,
    ) -> Row {
        let mut entry = lock(&self.entries[candidate]);
        entry.is_used = true;
        if let Some(row) = entry.row.as_ref().filter(|row| row.goes_beyond(allowance)) {
            return row.clone();
        }
        let now = self.searched.load(Relaxed);
        let last = std::mem::replace(&mut entry.searched, now);
        let is_kept = entry.row.is_some() || last > 0 && now.saturating_sub(last) < self.budget / 2;
        drop(entry);
        let row = search(is_kept);
        self.searched.fetch_add(row.bytes(), Relaxed);
        if is_kept {
            self.keep(candidate, row.clone());
        }
        row
    }

    fn keep(&self, candidate: usize, row: Row) {
        let mut shelf = lock(&self.shelf);
        shelf.bytes += row.bytes();
        match lock(&self.entries[candidate]).row.replace(row) {
            Some(old) => shelf.bytes -= old.bytes(),
            None => shelf.queue.push_back(candidate as u32),
        }
        while shelf.bytes > self.budget
            && let Some(oldest) = shelf.queue.pop_front()
        {
            let mut entry = lock(&self.entries[oldest as usize]);
            match std::mem::take(&mut entry.is_used) {
                true => shelf.queue.push_back(oldest),
                false => shelf.bytes -= entry.row.take().map_or(0, |row| row.bytes()),
            }
        }
    }
}

/// A thread that panicked has left no row half written.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
