//! A longest trip, and a price for leaving a customer unserved.
//!
//! Neither needs a method of its own. Beyond the radius the layout shows no route, as a matrix may.
//! The price is the model's cap, which a customer with no nearer site pays with no penalty, and so
//! no multiplier may be above weight × cap.

use super::{Error, solver};
use crate::Real;
use crate::space::{Radius, Size, Space};

/// A trip that is too long is charged as under the center's cap, which takes the same memory.
const BANDS: usize = 2;

/// The least memory for a median or facility location with [`within`](super::Options::within).
/// Without `candidates`, they are the customers.
pub const fn bytes_needed_within<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    solver::bytes::<S>(Size::new(customers, candidates), BANDS).total()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits<'a, T> {
    pub(crate) within: Option<Radius<'a, T>>,
    pub(crate) unserved_cost: Option<T>,
}

impl<'a, T: Real> Limits<'a, T> {
    /// Fails if they are not valid, or if there are any where none `are_allowed`.
    #[inline(always)]
    pub(super) fn check(&self, are_allowed: bool) -> Result<(), Error> {
        if !are_allowed {
            let has_any = self.within.is_some() || self.unserved_cost.is_some();
            return if has_any { Err(Error::Limits) } else { Ok(()) };
        }
        let is_valid = self.within.is_none_or(|radius| radius.is_valid())
            && self.unserved_cost.is_none_or(T::is_amount);
        if is_valid { Ok(()) } else { Err(Error::Amount) }
    }

    /// The longest trip that is made. Going unserved is cheaper than one beyond its price.
    pub(super) fn radius(&self) -> Option<Radius<'a, T>> {
        match (self.within, self.unserved_cost) {
            (Some(radius), Some(cost)) if radius.length <= cost => Some(radius),
            (_, Some(cost)) => Some(Radius::new(cost)),
            (radius, None) => radius,
        }
    }

    /// Whether every customer must have a site within the radius.
    pub(super) fn is_strict(&self) -> bool {
        self.within.is_some() && self.unserved_cost.is_none()
    }

    /// How many bands the least memory holds, where it would hold so many without limits.
    pub(super) fn bands(&self, bands: usize) -> usize {
        if self.is_strict() { bands.max(BANDS) } else { bands }
    }
}
