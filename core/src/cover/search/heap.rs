//! The open sites, with the one that is missed least on top.

use crate::Real;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes};

const CLOSED: u32 = u32::MAX;

pub(super) struct Sites<'m, T> {
    /// A binary heap.
    heap: List<'m, u32>,
    /// For each candidate, its place in the heap.
    places: Array<'m, u32>,
    keys: Array<'m, T>,
    /// The step at which each candidate last opened or closed. Of equal sites, the older is on top.
    pub(super) ages: Array<'m, u32>,
}

impl<'m, T: Real> Sites<'m, T> {
    pub(super) const fn bytes(candidates: usize) -> Bytes {
        Bytes::NONE.array::<u32>(candidates).times(3).array::<T>(candidates)
    }

    pub(super) fn new(candidates: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            heap: List::new(candidates, arena),
            places: arena.filled(candidates, CLOSED),
            keys: arena.dirty(candidates),
            ages: arena.filled(candidates, 0),
        }
    }

    /// The top comes first.
    pub(super) fn all(&self) -> &[u32] {
        &self.heap
    }

    pub(super) fn top(&self) -> Option<usize> {
        self.heap.first().map(|&site| site as usize)
    }

    pub(super) fn contains(&self, candidate: usize) -> bool {
        self.places[candidate] != CLOSED
    }

    pub(super) fn clear(&mut self) {
        while let Some(site) = self.heap.pop() {
            self.places[site as usize] = CLOSED;
        }
    }

    /// Adds a site, or gives it a new key.
    pub(super) fn set(&mut self, site: usize, key: T) {
        if !self.contains(site) {
            self.places[site] = self.heap.push(site as u32).unwrap_or(0);
        }
        self.keys[site] = key;
        self.settle(site as u32, self.places[site]);
    }

    pub(super) fn remove(&mut self, site: usize) {
        let place = core::mem::replace(&mut self.places[site], CLOSED);
        if let Some(last) = self.heap.pop().filter(|&last| last as usize != site) {
            self.settle(last, place);
        }
    }

    pub(super) fn is_above(&self, a: u32, b: u32) -> bool {
        let (a, b) = (a as usize, b as usize);
        self.keys[a] < self.keys[b] || self.keys[a] == self.keys[b] && self.ages[a] < self.ages[b]
    }

    /// Moves a site from a place to where it belongs.
    fn settle(&mut self, site: u32, mut place: u32) {
        while place > 0 && self.is_above(site, self.heap[(place - 1) / 2]) {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        while let Some(&left) = self.heap.get(2 * place as usize + 1) {
            let right =
                self.heap.get(2 * place as usize + 2).filter(|&&it| self.is_above(it, left));
            let (child, below) =
                (*right.unwrap_or(&left), 2 * place + 1 + u32::from(right.is_some()));
            if !self.is_above(child, site) {
                break;
            }
            self.put(child, place);
            place = below;
        }
        self.put(site, place);
    }

    fn put(&mut self, site: u32, place: u32) {
        (self.heap[place], self.places[site as usize]) = (site, place);
    }
}
