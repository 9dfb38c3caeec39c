//! What every solver stands on, in place of the heap and the parts of `core` that may panic.

mod give_up;
pub(crate) mod grain;
mod hierarchy;
mod interval;
pub(crate) mod lanes;
mod lazy;
pub(crate) mod list;
pub(crate) mod memory;
pub(crate) mod random;
pub(crate) mod real;
mod runs;
pub(crate) mod sort;
mod sqrt;
pub(crate) mod sum;
pub(crate) mod tape;
mod watch;
pub(crate) mod workers;

pub(crate) use give_up::GiveUp;
pub(crate) use hierarchy::{BitSet, MaxTree, Shape, Walk};
pub(crate) use interval::{Interval, USUAL_INTERVAL};
pub(crate) use lanes::{LANES, Lanes, Vectors, lanes_in, mask, sum, vectorised};
pub(crate) use lazy::LazyMax;
pub(crate) use memory::{Arena, Array, Bytes, copy, product, recast};
pub(crate) use random::Random;
pub(crate) use real::Float;
pub(crate) use runs::runs;
pub(crate) use sort::{gather, heapsort, select, sort, swap};
pub(crate) use sum::Sum;
pub(crate) use watch::{Watch, by_reference};

/// How many parts of this size hold a count. Unlike `div_ceil`, it links no panic.
pub(crate) fn parts_of(count: usize, size: usize) -> usize {
    count.checked_sub(1).map_or(0, |rest| rest / size.max(1) + 1)
}

/// `a / b`, or 0 if that is not defined. A Cortex-M0 cannot divide, and Rust's routine for it is
/// ten times as long as this one.
pub(crate) fn quotient(mut a: usize, b: usize) -> usize {
    if cfg!(feature = "std") || b == 0 {
        return a.checked_div(b).unwrap_or(0);
    }
    let mut quotient = 0;
    for bit in (0..usize::BITS).rev() {
        if a >> bit >= b {
            (a, quotient) = (a - (b << bit), quotient | 1 << bit);
        }
    }
    quotient
}

/// As `chunks_mut`, but it links no panic, even when it is zipped.
pub(crate) fn pieces<T>(mut items: &mut [T], size: usize) -> impl Iterator<Item = &mut [T]> {
    core::iter::from_fn(move || {
        let (all, piece) = (core::mem::take(&mut items), size.max(1));
        let first;
        (first, items) = all.split_at_mut_checked(piece.min(all.len()))?;
        (!first.is_empty()).then_some(first)
    })
}

/// On a device, lets one copy of a generic function serve all the closures that it is given.
macro_rules! shared {
    ($closure:ident: $kind:ty) => {
        #[cfg(not(feature = "std"))]
        let $closure: &$kind = &$closure;
    };
}
pub(crate) use shared;

/// Writes each `name(value: Type) => field = expression;` as a method that returns the options.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($value:ident: $kind:ty) => $($field:ident).+ = $set:expr;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub const fn $name(mut self, $value: $kind) -> Self {
            self.$($field).+ = $set;
            self
        }
    )*};
}
pub(crate) use setters;
