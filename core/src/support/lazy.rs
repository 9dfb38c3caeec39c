//! The greatest of many values that only fall, and are dear to compute.
//!
//! An old value is an upper bound, so only the one on top is computed again, until it stays there.

use super::hierarchy::{MaxTree, Shape};
use super::lanes::{LANES, Lanes, mask};
use super::memory::{Arena, Array, Bytes};
use super::real::Real;

pub(crate) struct LazyMax<'m, T> {
    /// Each value as it was last seen.
    seen: Array<'m, Lanes<T>>,
    tree: MaxTree<'m, T>,
}

impl<'m, T: Real> LazyMax<'m, T> {
    pub(crate) const fn bytes(shape: Shape) -> Bytes {
        MaxTree::<T>::bytes(shape).array::<Lanes<T>>(shape.blocks())
    }

    pub(crate) fn new(shape: Shape, arena: &mut Arena<'m>) -> Self {
        let mut seen = arena.filled(shape.blocks(), Lanes::all(T::ZERO));
        (0..shape.places).for_each(|at| seen[at / LANES][at] = T::INFINITY);
        let mut tree = MaxTree::new(shape, arena);
        tree.set_all(|_| T::INFINITY);
        Self { seen, tree }
    }

    /// The first entry with the greatest value, if that is above 0.
    pub(crate) fn best(&mut self, value: &mut dyn FnMut(usize) -> T) -> Option<usize> {
        loop {
            let (peak, block) =
                (Some(self.tree.greatest()).filter(|&peak| peak > T::ZERO)?, self.tree.argmax());
            let seen = &mut self.seen[block];
            let at = block * LANES + mask(|lane| seen[lane] == peak).trailing_zeros() as usize;
            seen[at] = value(at).lesser(peak);
            if seen[at] == peak {
                return Some(at);
            }
            self.tree.set(block, seen.greatest());
        }
    }
}
