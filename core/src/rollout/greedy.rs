//! Always the candidate that saves most.
//!
//! It is often good, but has no finite ratio (Dai and Cheung). Savings only fall as sites open, so
//! a step looks again only at candidates that could still be the best. The first two steps take
//! O(n²) time, and memory is O(n). For sites anywhere, see [`anywhere::greedy`](crate::anywhere::greedy).

use super::{Error, Options, extend};
use crate::Real;
use crate::space::Space;
use crate::space::layout::Size;
use crate::space::service::Service;
use crate::support::lazy::LazyMax;
use crate::support::memory::{Arena, Bytes};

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
    super::run(space, options.existing, order, memory, |service, order, arena| {
        fill(service, order, options.existing.len(), arena);
        Ok(())
    })
}

pub(super) fn fill<T: Real, S: Space<Real = T>>(
    service: &mut Service<S>,
    order: &mut [usize],
    fixed: usize,
    mut arena: Arena,
) {
    let mut gains = LazyMax::new(service.layout.size.candidates, &mut arena);
    extend(service, order, fixed, |service| {
        gains.best(&mut |candidate| {
            if service.open.contains(candidate) { T::ZERO } else { service.gain(candidate) }
        })
    });
}
