//! Arrays in lent memory, taken in the ways that cost a device the least code.

use bytemuck::Pod;

use crate::Real;
use crate::support::{Arena, parts_of, recast};

/// An array of whatever the memory held. Items that tile 64-bit words share one copy of the code.
#[inline(never)]
pub(super) fn take<'m, V: Pod>(arena: &mut Arena<'m>, len: usize) -> &'m mut [V] {
    if const { size_of::<V>().is_power_of_two() } {
        recast(words(arena, len * size_of::<V>()), len)
    } else {
        arena.dirty(len).into_slice()
    }
}

#[inline(never)]
fn words<'m>(arena: &mut Arena<'m>, bytes: usize) -> &'m mut [u64] {
    arena.dirty(parts_of(bytes, size_of::<u64>())).into_slice()
}

/// As a slice of `[T; N]`, but cutting it from memory takes no division by its odd size, which a
/// small board would have to link.
#[derive(Debug)]
pub(super) struct Rows<'m, T, const N: usize>(&'m mut [T]);

impl<'m, T: Real, const N: usize> Rows<'m, T, N> {
    pub(super) fn new(len: usize, arena: &mut Arena<'m>) -> Self {
        Self(take(arena, N * len))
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
