//! Rows of numbers in lent memory.

use crate::Real;
use crate::support::Arena;

/// As a slice of `[T; N]`, but cutting it from memory takes no division by its odd size, which a
/// small board would have to link.
#[derive(Debug)]
pub(super) struct Rows<'m, T, const N: usize>(&'m mut [T]);

impl<'m, T: Real, const N: usize> Rows<'m, T, N> {
    pub(super) fn new(len: usize, arena: &mut Arena<'m>) -> Self {
        Self(arena.dirty(N * len).into_slice())
    }

    #[inline]
    pub(super) fn get(&self, row: usize) -> Option<&[T; N]> {
        self.0.get(N * row..)?.first_chunk()
    }

    #[inline]
    pub(super) fn get_mut(&mut self, row: usize) -> Option<&mut [T; N]> {
        self.0.get_mut(N * row..)?.first_chunk_mut()
    }
}
