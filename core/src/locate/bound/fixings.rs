//! The candidates that a branch has opened, closed or left free.

use crate::support::{Arena, BitSet, Bytes, Shape};

pub(crate) struct Fixings<'m> {
    pub(crate) opened: BitSet<'m>,
    pub(crate) free: BitSet<'m>,
}

impl<'m> Fixings<'m> {
    pub(crate) const fn bytes(candidates: Shape) -> Bytes {
        BitSet::bytes(candidates).times(2)
    }

    pub(crate) fn new(candidates: Shape, arena: &mut Arena<'m>) -> Self {
        Self { opened: BitSet::new(candidates, arena), free: BitSet::new(candidates, arena) }
    }

    pub(crate) fn reset(&mut self, candidates: Shape, existing: &BitSet) {
        self.opened.clear();
        self.free.fill(candidates);
        existing.iter().for_each(|site| self.open(site));
    }

    pub(crate) fn open(&mut self, candidate: usize) {
        self.opened.insert(candidate);
        self.free.remove(candidate);
    }

    pub(crate) fn close(&mut self, candidate: usize) {
        self.opened.remove(candidate);
        self.free.remove(candidate);
    }

    pub(crate) fn release(&mut self, candidate: usize) {
        self.opened.remove(candidate);
        self.free.insert(candidate);
    }
}
