//! Dijkstra's method, a cell at a time.
//!
//! The queue holds cells, by the shortest path that has newly entered each. A visit spreads those
//! paths over the whole cell in a few vector operations, and offers the arcs that leave it. A later
//! path may bring a cell back, but each visit settles a node, and on streets two visits are usual.
//! Time follows the cells that are reached, and memory is about 10 bytes a node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Mutex, PoisonError};

use minisum_core::space::routed::Block;

use super::graph::{Arcs, LANES, UNREACHED, lanes_in, mask, shorten, vectorised};

/// One thread's memory for searches.
pub(super) struct Search {
    /// By cell. They are exact for each node whose whole shortest path was allowed.
    pub(super) lengths: Vec<Block<f64>>,
    states: Vec<State>,
    /// The cells that have a length.
    pub(super) reached: Vec<u32>,
    /// Each entry is a [`State::key`] above a cell.
    queue: BinaryHeap<Reverse<u64>>,
}

#[derive(Clone, Copy)]
struct State {
    /// Its rank in the queue, or `u32::MAX`.
    key: u32,
    /// The lanes that paths have entered since the last visit.
    entries: u16,
    is_reached: bool,
}

const UNSEEN: State = State { key: u32::MAX, entries: 0, is_reached: false };

impl Search {
    pub(super) fn new(cells: usize) -> Self {
        let (lengths, states) = (vec![UNREACHED; cells], vec![UNSEEN; cells]);
        let (reached, queue) = Default::default();
        Self { lengths, states, reached, queue }
    }

    /// Forgets the last search.
    pub(super) fn clear(&mut self) {
        for cell in self.reached.drain(..) {
            (self.lengths[cell as usize], self.states[cell as usize]) = (UNREACHED, UNSEEN);
        }
    }

    #[inline(always)]
    pub(super) fn length(&self, slot: u32) -> f64 {
        self.lengths.as_flattened()[slot as usize]
    }

    /// Lets a path of this length, which may be negative, start at a node.
    #[inline(always)]
    pub(super) fn offer(&mut self, slot: u32, length: f64) {
        let (cell, lane) = (slot as usize / LANES, slot as usize % LANES);
        if length >= self.lengths[cell][lane] {
            return;
        }
        self.lengths[cell][lane] = length;
        let state = &mut self.states[cell];
        state.entries |= 1 << lane;
        if !std::mem::replace(&mut state.is_reached, true) {
            self.reached.push(cell as u32);
        }
        let key = rank(length);
        if key < state.key {
            state.key = key;
            self.queue.push(Reverse(u64::from(key) << 32 | cell as u64));
        }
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
                while let Some(Reverse(entry)) = self.queue.pop() {
                    let cell = entry as u32 as usize;
                    if self.states[cell].key == (entry >> 32) as u32 {
                        self.visit(arcs, cell, &allowance);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn visit(&mut self, arcs: &Arcs, cell: usize, allowance: &impl Fn(usize) -> f64) {
        let entries = self.states[cell].entries;
        self.states[cell] = State { is_reached: true, ..UNSEEN };
        let (before, inner) = (self.lengths[cell], &arcs.inner[cell * LANES..][..LANES]);
        let mut after = before;
        for lane in lanes_in(entries) {
            shorten(&mut after, before[lane], &inner[lane]);
        }
        self.lengths[cell] = after;
        let changed = entries | mask(|lane| after[lane] < before[lane]);
        for lane in lanes_in(changed & arcs.exits[cell]) {
            for arc in arcs.outer.of(cell * LANES + lane) {
                let length = after[lane] + arc.length;
                if (length < self.length(arc.head)) & (length <= allowance(arc.head as usize)) {
                    self.offer(arc.head, length);
                }
            }
        }
    }

    /// The paths that were not allowed, though they are the shortest to their nodes so far.
    pub(super) fn frontier(&self, arcs: &Arcs) -> Vec<(u32, f64)> {
        let mut frontier = Vec::new();
        for cell in self.reached.iter().map(|&cell| cell as usize) {
            for lane in lanes_in(arcs.exits[cell]) {
                let onward = arcs.outer.of(cell * LANES + lane).iter();
                let onward = onward.map(|arc| (arc.head, self.lengths[cell][lane] + arc.length));
                frontier.extend(onward.filter(|&(head, length)| length < self.length(head)));
            }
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
