//! A list that grows within an array.

use core::ops::{Deref, DerefMut, Index, IndexMut};

use bytemuck::Pod;

use super::memory::{Arena, Array, OutOfMemory};

/// For data whose size is not known beforehand.
pub(crate) struct List<'m, T> {
    items: Array<'m, T>,
    len: usize,
}

/// A list had no room.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Full;

impl Full {
    /// How much more is needed is unknown, so this asks for twice as much.
    pub(crate) fn of(lent: usize) -> OutOfMemory {
        OutOfMemory { needed: lent.saturating_mul(2), lent }
    }
}

impl<'m, T: Pod> List<'m, T> {
    pub(crate) fn new(capacity: usize, arena: &mut Arena<'m>) -> Self {
        Self { items: arena.dirty(capacity), len: 0 }
    }

    /// Gives the new item's index.
    pub(crate) fn push(&mut self, item: T) -> Result<u32, Full> {
        *self.items.get_mut(self.len).ok_or(Full)? = item;
        self.len += 1;
        Ok(self.len as u32 - 1)
    }

    pub(crate) fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        Some(self.items[self.len])
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub(crate) fn into_slice(self) -> &'m mut [T] {
        self.items.into_slice().get_mut(..self.len).unwrap_or_default()
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }
}

impl<T> Deref for List<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.items.get(..self.len).unwrap_or_default()
    }
}

impl<T> DerefMut for List<'_, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        self.items.get_mut(..self.len).unwrap_or_default()
    }
}

impl<T> Index<u32> for List<'_, T> {
    type Output = T;

    fn index(&self, index: u32) -> &T {
        &self.items[index as usize]
    }
}

impl<T> IndexMut<u32> for List<'_, T> {
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.items[index as usize]
    }
}
