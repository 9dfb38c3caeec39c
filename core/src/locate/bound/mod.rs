//! The Lagrangian bound.
//!
//! Give each customer a multiplier λ, and each candidate a price: its opening cost plus
//! Σ min(0, weight × distance − λ). Then Σλ plus the cheapest allowed set of prices is a lower
//! bound, whatever the multipliers are. Only pairs with weight × distance < λ count, so pricing a
//! candidate takes O(n/p) time in the plane. Memory is O(customers + candidates).

mod fixings;
mod primal_dual;
mod relaxation;
mod volume;
mod working_set;

pub(super) use fixings::Fixings;
pub(super) use primal_dual::PrimalDual;
pub(super) use relaxation::Bound;
pub(super) use volume::{Ascent, Schedule};

use crate::Real;
use crate::space::Size;
use crate::support::{Arena, Array, Bytes, Lanes};

/// What is kept from one ascent to the next.
pub(super) struct Dual<'m, T> {
    /// The best so far.
    pub(super) multipliers: &'m mut [Lanes<T>],
    /// Whether they suit the model at hand, so that an ascent can start from them.
    pub(super) is_warm: bool,
    /// After an ascent, those of the multipliers.
    pub(super) prices: Array<'m, T>,
    /// How often each candidate was chosen lately, which estimates the linear relaxation.
    pub(super) usage: Array<'m, T>,
    /// The primal–dual steps that have led here.
    pub(super) steps: usize,
}

impl<'m, T: Real> Dual<'m, T> {
    pub(super) const fn bytes(size: Size) -> Bytes {
        let per_candidate = Bytes::NONE.array::<T>(size.candidates.places);
        per_candidate.times(2).array::<Lanes<T>>(size.customers.blocks())
    }

    /// The contents are arbitrary.
    pub(super) fn new(size: Size, arena: &mut Arena<'m>) -> Self {
        Self {
            multipliers: arena.dirty(size.customers.blocks()).into_slice(),
            is_warm: false,
            steps: 0,
            prices: arena.dirty(size.candidates.places),
            usage: arena.dirty(size.candidates.places),
        }
    }

    /// Replaces multipliers whose bound is negative by zeros, which prove more and take no time to
    /// check. Returns their bound.
    fn abandon(&mut self) -> T {
        self.multipliers.iter_mut().for_each(|lanes| lanes.0.fill(T::ZERO));
        T::ZERO
    }
}
