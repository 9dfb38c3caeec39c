//! Always the candidate that saves most.
//!
//! It is often good, but has no finite ratio. Savings only fall as sites open, so
//! a step looks again only at candidates that could still be the best. The first two steps take
//! O(n²) time, and memory is O(n). For sites anywhere, see
//! [`anywhere::greedy`](crate::anywhere::greedy).
//!
//! Source: Dai and Cheung, "On-line computation for the Euclidean p-median problems".

use core::ops::ControlFlow;

use super::{Draft, Error, Options, solve_by};
use crate::Real;
use crate::space::{Size, Space};
use crate::support::{Arena, Bytes, LazyMax};

pub(super) const fn bytes<T: Real>(size: Size) -> Bytes {
    LazyMax::<T>::bytes(size.candidates)
}

/// Fills `order`. The memory is that of [`rollout::bytes_needed`](super::bytes_needed).
pub fn solve<S: Space>(
    space: &S,
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
) -> Result<(), Error> {
    solve_with(space, options, order, memory, || ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs at the options' [interval](Options::interval). If it stops the
/// method, the order is valid but may be poor.
pub fn solve_with<S: Space>(
    space: &S,
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
    callback: impl FnMut() -> ControlFlow<()>,
) -> Result<(), Error> {
    solve_by(fill, space, options, order, memory, callback)
}

pub(super) fn fill<T: Real, S: Space<Real = T>>(draft: &mut Draft<S>, mut arena: Arena) {
    let mut gains = LazyMax::new(draft.service.layout.size.candidates, &mut arena);
    draft.extend(|service| {
        gains.best(&mut |candidate| {
            service.caller.count(1);
            if service.open.contains(candidate) { T::ZERO } else { service.gain(candidate) }
        })
    });
}
