//! Takes memory so that a lack of it is an error, and not the end of the process.

use std::collections::HashMap;
use std::hash::Hash;

use super::text::number;
use crate::{Error, ErrorKind, Result};

/// A buffer whose pages cost nothing until they are written.
pub(crate) fn lend(bytes: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(bytes).map_err(|()| {
        let megabytes = number((bytes >> 20) as f64);
        Error::new(format!("the job needs {megabytes} MiB of memory, which is not to be had"))
            .with_kind(ErrorKind::Limit)
    })
}

/// The error for `count` values that there is no room for.
#[cold]
fn lack<T>(count: usize) -> Error {
    let megabytes = number(count.saturating_mul(size_of::<T>()).div_ceil(1 << 20) as f64);
    Error::new(format!(
        "the data does not fit in memory: a further {megabytes} MiB is not to be had"
    ))
    .with_kind(ErrorKind::Limit)
}

/// An empty list with room for exactly `count` values.
pub(crate) fn with_capacity<T>(count: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(count).map_err(|_| lack::<T>(count))?;
    Ok(values)
}

/// As `vec![value; count]`.
pub(crate) fn filled<T: Clone>(value: T, count: usize) -> Result<Vec<T>> {
    collect(std::iter::repeat_n(value, count))
}

/// As [`Iterator::collect`].
pub(crate) fn collect<T>(values: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = with_capacity(values.len())?;
    all.extend(values);
    Ok(all)
}

/// Whether there is room for `count` values, ahead of code that cannot ask for itself.
pub(crate) fn probe<T>(count: usize) -> Result<()> {
    // The compiler may drop an allocation that nothing looks at.
    with_capacity::<T>(count).map(|room| drop(std::hint::black_box(room)))
}

/// As much of so many bytes as can be taken with as many to spare, for memory that only saves time.
pub(crate) fn affordable(mut bytes: usize) -> usize {
    while probe::<[u8; 2]>(bytes).is_err() {
        bytes /= 2;
    }
    bytes
}

/// As [`Vec::push`].
#[inline]
pub(crate) fn push<T>(values: &mut Vec<T>, value: T) -> Result<()> {
    values.make_room(1)?;
    values.push(value);
    Ok(())
}

/// A collection that grows.
pub(crate) trait Room {
    /// Sees to it that `more` entries can be added without taking memory.
    fn make_room(&mut self, more: usize) -> Result<()>;
}

/// The step to grow by when doubling fails. Smaller ones would leave no memory to report in.
fn short_step(len: usize, more: usize) -> usize {
    more.max(len / 32)
}

impl<T> Room for Vec<T> {
    #[inline]
    fn make_room(&mut self, more: usize) -> Result<()> {
        if self.capacity() - self.len() >= more || self.try_reserve(more).is_ok() {
            return Ok(());
        }
        let step = short_step(self.len(), more);
        self.try_reserve_exact(step).map_err(|_| lack::<T>(step))
    }
}

impl Room for String {
    #[inline]
    fn make_room(&mut self, more: usize) -> Result<()> {
        if self.capacity() - self.len() >= more || self.try_reserve(more).is_ok() {
            return Ok(());
        }
        let step = short_step(self.len(), more);
        self.try_reserve_exact(step).map_err(|_| lack::<u8>(step))
    }
}

impl<K: Eq + Hash, V> Room for HashMap<K, V> {
    #[inline]
    fn make_room(&mut self, more: usize) -> Result<()> {
        self.try_reserve(more).map_err(|_| lack::<(K, V)>(self.len().saturating_add(more)))
    }
}
