//! Dijkstra's method, a cell at a time.
//!
//! The queue holds cells, by the shortest path that has newly entered each. A visit spreads those
//! paths over the whole cell in a few vector operations, and offers the arcs that leave it. A later
//! path may bring a cell back, which on streets happens to about every other one.
//! Time follows the cells that are reached, and memory is about 10 bytes a node.

use std::sync::{Mutex, PoisonError};

use minisum_core::space::routed::Block;

use super::graph::{Arc, Arcs, LANES, UNREACHED, lanes_in, mask, shorten, vectorised};
use super::queue::Queue;

/// Up to so many arcs of a cell are all tried, which is faster than picking those that changed.
const FEW_ARCS: usize = 32;

/// One thread's memory for searches.
pub(super) struct Search {
    /// By cell. They are exact for each node whose whole shortest path was allowed.
    pub(super) lengths: Vec<Block<f64>>,
    /// By cell, the lanes that paths have entered since the last visit.
    entries: Vec<u16>,
    is_reached: Vec<bool>,
    /// The first `count` are the cells that have a length.
    reached: Vec<u32>,
    count: usize,
    queue: Queue,
}

impl Search {
    pub(super) fn new(cells: usize) -> Self {
        Self {
            lengths: vec![UNREACHED; cells],
            entries: vec![0; cells],
            is_reached: vec![false; cells],
            reached: vec![0; cells + 1],
            count: 0,
            queue: Queue::new(cells),
        }
    }

    /// Forgets the last search.
    pub(super) fn clear(&mut self) {
        for &cell in &self.reached[..std::mem::take(&mut self.count)] {
            (self.lengths[cell as usize], self.is_reached[cell as usize]) = (UNREACHED, false);
        }
    }

    /// The cells that have a length.
    #[inline(always)]
    pub(super) fn reached(&self) -> &[u32] {
        &self.reached[..self.count]
    }

    /// Makes them rise.
    pub(super) fn sort(&mut self) {
        self.reached[..self.count].sort_unstable();
    }

    #[inline(always)]
    pub(super) fn length(&self, slot: u32) -> f64 {
        self.lengths.as_flattened()[slot as usize]
    }

    /// Lets a path of this length, which may be negative, start at a node.
    #[inline(always)]
    pub(super) fn offer(&mut self, slot: u32, length: f64) {
        let (cell, lane) = (slot as usize / LANES, slot as usize % LANES);
        let known = &mut self.lengths[cell][lane];
        *known = if length < *known { length } else { *known };
        self.entries[cell] |= 1 << lane;
        // Always written, but kept only if the cell is new.
        self.reached[self.count] = cell as u32;
        self.count += usize::from(!std::mem::replace(&mut self.is_reached[cell], true));
        self.queue.push(cell, rank(length));
    }

    /// A new search from one node, whose paths may enter each slot up to an `allowance`.
    #[inline(always)]
    pub(super) fn explore(&mut self, arcs: &Arcs, source: u32, allowance: impl Fn(usize) -> f64) {
        self.clear();
        self.offer(source, 0.0);
        self.run(arcs, allowance);
    }

    /// Follows the paths that were offered.
    pub(super) fn run(&mut self, arcs: &Arcs, allowance: impl Fn(usize) -> f64) {
        vectorised(
            #[inline(always)]
            || {
                while let Some(cell) = self.queue.pop() {
                    let (lengths, changed) = self.spread(arcs, cell);
                    let all = arcs.outer.of_all(cell * LANES..(cell + 1) * LANES);
                    if all.len() <= FEW_ARCS {
                        self.leave(&lengths, all, &allowance);
                        continue;
                    }
                    for lane in lanes_in(changed) {
                        for some in arcs.outer.of(cell * LANES + lane).chunks(FEW_ARCS) {
                            self.leave(&lengths, some, &allowance);
                        }
                    }
                }
            },
        );
    }

    /// Spreads the paths that have entered a cell. Gives its lengths, and the lanes that are new.
    #[inline(always)]
    fn spread(&mut self, arcs: &Arcs, cell: usize) -> (Block<f64>, u16) {
        let entries = std::mem::take(&mut self.entries[cell]);
        let (before, inner) = (self.lengths[cell], &arcs.inner[cell * LANES..][..LANES]);
        let mut after = before;
        for lane in lanes_in(entries) {
            shorten(&mut after, before[lane], &inner[lane]);
        }
        self.lengths[cell] = after;
        (after, entries | mask(|lane| after[lane] < before[lane]))
    }

    /// Offers the paths along a few arcs from a cell of these `lengths`.
    #[inline(always)]
    fn leave(&mut self, lengths: &Block<f64>, arcs: &[Arc], allowance: &impl Fn(usize) -> f64) {
        let length = |arc: &Arc| lengths[arc.lane as usize % LANES] + arc.length;
        // Whether a path is shorter is as good as random, so nothing branches on it.
        let mut passed = 0_u32;
        for arc in arcs.iter().rev() {
            let is_allowed = length(arc) <= allowance(arc.head as usize);
            passed = passed << 1 | u32::from(is_allowed & (length(arc) < self.length(arc.head)));
        }
        while let Some(arc) = arcs.get(passed.trailing_zeros() as usize) {
            self.offer(arc.head, length(arc));
            passed &= passed - 1;
        }
    }

    /// The paths that were not allowed, though they are the shortest to their nodes so far.
    pub(super) fn frontier(&self, arcs: &Arcs) -> Vec<(u32, f64)> {
        let mut frontier = Vec::new();
        for cell in self.reached().iter().map(|&cell| cell as usize) {
            let onward = arcs.outer.of_all(cell * LANES..(cell + 1) * LANES).iter();
            let onward =
                onward.map(|arc| (arc.head, self.lengths[cell][arc.lane as usize] + arc.length));
            frontier.extend(onward.filter(|&(head, length)| length < self.length(head)));
        }
        frontier
    }
}

/// A number that rises with a length. It need only be rough, as a cell that is visited too soon is
/// visited again.
#[inline(always)]
fn rank(length: f64) -> u32 {
    let bits = (length.to_bits() >> 32) as u32;
    if length.is_sign_negative() { !bits } else { bits | 1 << 31 }
}

/// Searches that threads borrow, so that there are only as many as run at once.
pub(super) struct Searches {
    cells: usize,
    idle: Mutex<Vec<Search>>,
}

impl Searches {
    pub(super) fn new(cells: usize) -> Self {
        Self { cells, idle: Mutex::default() }
    }

    /// Lends a search that is clear.
    #[inline(always)]
    pub(super) fn with<R>(&self, work: impl FnOnce(&mut Search) -> R) -> R {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let search = idle().pop();
        let mut search = search.unwrap_or_else(|| Search::new(self.cells));
        let result = work(&mut search);
        search.clear();
        idle().push(search);
        result
    }
}
