//! Typed arrays carved from the bytes that a caller lends.

use core::fmt;
use core::ops::{Deref, DerefMut, Index, IndexMut};

use bytemuck::Pod;

/// Every array starts on this boundary, so that sizes do not depend on the order of arrays.
const ALIGN: usize = 8;

/// The caller lent too little memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct OutOfMemory {
    pub(crate) needed: usize,
    pub(crate) lent: usize,
}

impl OutOfMemory {
    /// The bytes that the job needs.
    pub const fn needed(&self) -> usize {
        self.needed
    }

    /// The bytes that it was lent.
    pub const fn lent(&self) -> usize {
        self.lent
    }
}

impl fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the job needs {} bytes of memory, but was lent {}", self.needed, self.lent)
    }
}

impl core::error::Error for OutOfMemory {}

/// Adds up, in a `const fn`, what an [`Arena`] needs for a list of arrays. It saturates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bytes(usize);

impl Bytes {
    pub(crate) const NONE: Self = Self(0);

    pub(crate) const fn array<T>(self, len: usize) -> Self {
        self.items(len, size_of::<T>())
    }

    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    const fn items(self, len: usize, each: usize) -> Self {
        let bytes = product(len, each).saturating_add(ALIGN - 1) & !(ALIGN - 1);
        Self(self.0.saturating_add(bytes))
    }

    pub(crate) const fn and(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    pub(crate) const fn or(self, other: Self) -> Self {
        if self.0 > other.0 { self } else { other }
    }

    pub(crate) const fn times(self, count: usize) -> Self {
        Self(product(self.0, count))
    }

    /// What the arrays take from an arena.
    pub(crate) const fn net(self) -> usize {
        self.0
    }

    /// What the caller must lend, wherever its buffer starts.
    pub(crate) const fn total(self) -> usize {
        self.0.saturating_add(ALIGN - 1)
    }
}

/// On a small CPU, a test for overflow is too long to repeat.
#[cfg_attr(feature = "std", inline)]
#[cfg_attr(not(feature = "std"), inline(never))]
pub(crate) const fn product(a: usize, b: usize) -> usize {
    a.saturating_mul(b)
}

/// Hands out arrays from the front of a buffer.
#[derive(Debug, Default)]
pub(crate) struct Arena<'m> {
    free: &'m mut [u8],
}

impl<'m> Arena<'m> {
    /// Checks the size once, so that the arrays counted in `needed` can be taken without a check.
    pub(crate) fn new(memory: &'m mut [u8], needed: Bytes) -> Result<Self, OutOfMemory> {
        let (needed, lent) = (needed.total(), memory.len());
        let start = memory.as_ptr().addr().wrapping_neg() % ALIGN;
        // The usable length must not depend on the address, or answers would.
        let len = lent.saturating_sub(ALIGN - 1) & !(ALIGN - 1);
        match memory.get_mut(start..start + len) {
            Some(free) if lent >= needed => Ok(Self { free }),
            _ => Err(OutOfMemory { needed, lent }),
        }
    }

    pub(crate) fn bytes_left(&self) -> usize {
        self.free.len()
    }

    pub(crate) fn holds(&self, bytes: Bytes) -> bool {
        bytes.net() <= self.free.len()
    }

    /// How many times `bytes` fit in what is left.
    pub(crate) fn room_for(&self, bytes: Bytes) -> usize {
        self.free.len() / bytes.net().max(ALIGN)
    }

    /// An array of `len` copies of `value`.
    pub(crate) fn filled<T: Pod>(&mut self, len: usize, value: T) -> Array<'m, T> {
        let mut array = self.dirty(len);
        array.fill(value);
        array
    }

    /// An array of up to `max` items.
    pub(crate) fn collect<T: Pod>(&mut self, max: usize, of: impl Iterator<Item = T>) -> &'m [T] {
        let slots = self.dirty(max).into_slice();
        let len = slots.iter_mut().zip(of).map(|(slot, item)| *slot = item).count();
        slots.get(..len).unwrap_or_default()
    }

    /// An array of whatever the buffer held. A host commits no page until it is written.
    pub(crate) fn dirty<T: Pod>(&mut self, len: usize) -> Array<'m, T> {
        const { assert!(align_of::<T>() <= ALIGN) };
        let bytes = self.take(len, size_of::<T>());
        Array::from(bytemuck::try_cast_slice_mut(bytes).unwrap_or_default())
    }

    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn take(&mut self, len: usize, each: usize) -> &'m mut [u8] {
        let bytes = self.split(Bytes::NONE.items(len, each)).free;
        bytes.get_mut(..product(len, each)).unwrap_or_default()
    }

    /// Takes a part away, as an arena of its own.
    pub(crate) fn split(&mut self, bytes: Bytes) -> Self {
        debug_assert!(self.holds(bytes), "a size function counts too little");
        let free = core::mem::take(&mut self.free);
        let (free, rest) = free.split_at_mut_checked(bytes.net()).unwrap_or_default();
        self.free = rest;
        Self { free }
    }

    /// Lends what is left; it is free again when the loan ends.
    pub(crate) fn scratch(&mut self) -> Arena<'_> {
        Arena { free: self.free }
    }

    /// Cuts what is left into as many equal parts as fit.
    pub(crate) fn parts(self, each: Bytes) -> impl Iterator<Item = Self> + Send {
        let mut rest = self;
        core::iter::from_fn(move || (each.net() > 0 && rest.holds(each)).then(|| rest.split(each)))
    }
}

/// Copies as much as both slices hold.
pub(crate) fn copy<T: Copy>(to: &mut [T], from: &[T]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}

/// The first `len` items of another type that the same bytes hold.
pub(crate) fn recast<T: Pod, U: Pod>(items: &mut [T], len: usize) -> &mut [U] {
    bytemuck::try_cast_slice_mut(items).ok().and_then(|all| all.get_mut(..len)).unwrap_or_default()
}

/// A slice whose indexing cannot panic, so that firmware links no panic handler.
///
/// An index out of range is still a bug. Debug builds stop on it; release builds use a spare
/// element, and the verifier catches whatever wrong answer follows.
#[derive(Debug)]
pub(crate) struct Array<'m, T> {
    items: &'m mut [T],
    spare: T,
}

impl<'m, T> Array<'m, T> {
    pub(crate) fn into_slice(self) -> &'m mut [T] {
        self.items
    }
}

impl<T: Pod> Default for Array<'_, T> {
    fn default() -> Self {
        Self { items: &mut [], spare: T::zeroed() }
    }
}

impl<'m, T: Pod> From<&'m mut [T]> for Array<'m, T> {
    fn from(items: &'m mut [T]) -> Self {
        Self { items, spare: T::zeroed() }
    }
}

impl<T> Index<usize> for Array<'_, T> {
    type Output = T;

    #[inline(always)]
    #[track_caller]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.items.len());
        self.items.get(index).unwrap_or(&self.spare)
    }
}

impl<T> IndexMut<usize> for Array<'_, T> {
    #[inline(always)]
    #[track_caller]
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.items.len());
        self.items.get_mut(index).unwrap_or(&mut self.spare)
    }
}

impl<T> Deref for Array<'_, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.items
    }
}

impl<T> DerefMut for Array<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        self.items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEEDED: Bytes = Bytes::NONE.array::<u8>(3).array::<f64>(2);

    #[test]
    fn the_counted_bytes_suffice_at_every_alignment() {
        let mut memory = [0; 64];
        for start in 0..ALIGN {
            let memory = &mut memory[start..start + NEEDED.total()];
            let mut arena = Arena::new(memory, NEEDED).unwrap();
            assert_eq!(*arena.filled(3, 7_u8), [7; 3]);
            assert_eq!(*arena.filled(2, 1.5_f64), [1.5; 2]);
            assert_eq!(arena.bytes_left(), 0);
        }
    }

    #[test]
    fn one_byte_less_is_an_error_that_gives_the_size() {
        let error = Arena::new(&mut [0; 30], NEEDED).unwrap_err();
        assert_eq!((error.needed(), error.lent()), (31, 30));
    }
}
