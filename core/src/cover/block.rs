//! Eight values side by side. A row fills more of such a block than it would of sixteen lanes.

use core::ops::{Index, IndexMut};

use bytemuck::{Pod, Zeroable};

use crate::Real;
use crate::support::lanes;

pub(super) const WIDTH: usize = lanes::HALF;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Block<T>(pub(super) [T; WIDTH]);

impl<T: Copy> Block<T> {
    #[inline(always)]
    pub(super) fn all(value: T) -> Self {
        Self([value; WIDTH])
    }
}

impl<T: Real> Block<T> {
    /// A host's vectors need all lanes read before any is written. A device has no stack for the copy.
    #[inline(always)]
    pub(super) fn update(&mut self, value: impl Fn(usize, T) -> T) {
        if cfg!(feature = "std") {
            *self = each(|lane| value(lane, self[lane]));
        } else {
            (0..WIDTH).for_each(|lane| self[lane] = value(lane, self[lane]));
        }
    }
}

#[inline(always)]
pub(super) fn each<T: Real>(value: impl Fn(usize) -> T) -> Block<T> {
    let mut block = Block::all(T::ZERO);
    for (lane, slot) in block.0.iter_mut().enumerate() {
        *slot = value(lane);
    }
    block
}

#[inline(always)]
pub(super) fn total<T: Real>(block: &Block<T>) -> T {
    lanes::total(&block.0)
}

/// As with lanes, the index is taken modulo the width, and so cannot panic.
impl<T> Index<usize> for Block<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: usize) -> &T {
        &self.0[lane % WIDTH]
    }
}

impl<T> IndexMut<usize> for Block<T> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut T {
        &mut self.0[lane % WIDTH]
    }
}
