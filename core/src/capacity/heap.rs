//! A priority queue of numbers below a limit, each of which it holds at most once.

use crate::Real;
use crate::space::NONE;
use crate::support::{Arena, Array, Bytes};

pub(super) struct Heap<'m, T> {
    keys: Array<'m, T>,
    items: Array<'m, u32>,
    /// Where each number is among the items.
    places: Array<'m, u32>,
    len: usize,
}

impl<'m, T: Real> Heap<'m, T> {
    pub(super) const fn bytes(limit: usize) -> Bytes {
        Bytes::NONE.array::<u32>(limit).times(2).array::<T>(limit)
    }

    pub(super) fn new(limit: usize, arena: &mut Arena<'m>) -> Self {
        let (keys, items) = (arena.dirty(limit), arena.dirty(limit));
        Self { keys, items, places: arena.filled(limit, NONE), len: 0 }
    }

    pub(super) fn clear(&mut self) {
        for place in 0..core::mem::take(&mut self.len) {
            self.places[self.items[place] as usize] = NONE;
        }
    }

    /// The least key, or infinity.
    pub(super) fn least(&self) -> T {
        if self.len > 0 { self.keys[0] } else { T::INFINITY }
    }

    /// Adds an item, or lowers its key.
    pub(super) fn push(&mut self, item: usize, key: T) {
        let mut place = self.places[item] as usize;
        if place == NONE as usize {
            place = self.len;
            self.len += 1;
        }
        while place > 0 && key < self.keys[(place - 1) / 2] {
            let parent = (place - 1) / 2;
            self.put(place, self.items[parent], self.keys[parent]);
            place = parent;
        }
        self.put(place, item as u32, key);
    }

    pub(super) fn pop(&mut self) -> Option<(usize, T)> {
        self.len = self.len.checked_sub(1)?;
        let top = (self.items[0] as usize, self.keys[0]);
        let (item, key, mut place) = (self.items[self.len], self.keys[self.len], 0);
        while 2 * place + 1 < self.len {
            let left = 2 * place + 1;
            // The slot after the last still holds the item that sinks, which stops it no later.
            let child = left + usize::from(self.keys[left + 1] < self.keys[left]);
            if self.keys[child] >= key {
                break;
            }
            self.put(place, self.items[child], self.keys[child]);
            place = child;
        }
        self.put(place, item, key);
        self.places[top.0] = NONE;
        Some(top)
    }

    #[inline(always)]
    fn put(&mut self, place: usize, item: u32, key: T) {
        (self.items[place], self.keys[place]) = (item, key);
        self.places[item as usize] = place as u32;
    }
}
