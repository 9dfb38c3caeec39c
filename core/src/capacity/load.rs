//! Loads as whole numbers, so that whether they fit is never a matter of rounding.

use core::iter::Sum;
use core::ops::{Add, AddAssign, Sub, SubAssign};

use bytemuck::{Pod, Zeroable};

use crate::Real;

/// All loads together have fewer bits than twice this, which leaves room to add 2²⁷ capacities.
const HALF_BITS: u32 = 49;
const HALF: f64 = (1_u64 << HALF_BITS) as f64;

/// A multiple of 2⁻⁹⁸, on a [`Scale`] where the total load is below 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C, packed(8))]
pub(super) struct Load(i128);

impl Load {
    pub(super) const ZERO: Self = Self(0);
    /// More than all loads together.
    pub(super) const ALL: Self = Self(1 << (2 * HALF_BITS));

    /// Its *size*: the nearest real, near enough for costs and prices, and exact if there is one.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn size<T: Real>(self) -> T {
        let (high, low) = ((self.0 >> 63) as i64, self.0 as i64 & i64::MAX);
        T::of_i64(high) * T::of((1_u64 << 63) as f64 / HALF / HALF)
            + T::of_i64(low) * T::of(1.0 / HALF / HALF)
    }

    /// The greatest load up to a size of at most 1, and whether that is all of it.
    pub(super) fn below<T: Real>(size: T) -> (Self, bool) {
        let high = size * T::of(HALF);
        let low = (high - high.floor()) * T::of(HALF);
        let load = (i128::from(high.to_i64()) << HALF_BITS) + i128::from(low.to_i64());
        (Self(load), low.is_whole())
    }

    /// Rounds down to a multiple of the last digit that a real as large as `whole` has. Sums and
    /// differences of such parts of it are reals too.
    pub(super) fn in_digits_of<T: Real>(self, whole: Self) -> Self {
        let lost = (i128::BITS - { whole.0 }.leading_zeros()).saturating_sub(T::MANTISSA_DIGITS);
        Self(self.0 >> lost << lost)
    }
}

impl Add for Load {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Load {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Load {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Load {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Load {
    fn sum<I: Iterator<Item = Self>>(loads: I) -> Self {
        loads.fold(Self::ZERO, Add::add)
    }
}

/// A power of two that turns the caller's amounts into sizes.
///
/// Only digits below 2⁻⁹⁶ of the total are lost, and those to the safe side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale<T>(T);

impl<T: Real> Scale<T> {
    /// For amounts with about this finite total.
    pub(super) fn new(total: T) -> Self {
        let mut factor = T::ONE;
        while total * factor > T::HALF {
            factor *= T::HALF;
        }
        while total * factor <= T::of(0.25) && (factor * T::TWO).is_finite() {
            factor *= T::TWO;
        }
        Self(factor)
    }

    pub(super) fn load(self, amount: T) -> Load {
        let (load, is_exact) = Load::below(amount * self.0);
        load + Load(i128::from(!is_exact || (load == Load::ZERO && amount > T::ZERO)))
    }

    pub(super) fn capacity(self, amount: T) -> Load {
        Load::below((amount * self.0).lesser(T::ONE)).0
    }

    /// More than these amounts together lose on the scale.
    pub(super) fn slack(self, amounts: impl Iterator<Item = T>) -> Load {
        let is_rounded = |&it: &T| it * self.0 < T::ONE && self.load(it) != self.capacity(it);
        Load(amounts.filter(is_rounded).count() as i128)
    }

    pub(super) fn amount(self, load: Load) -> T {
        load.size::<T>() / self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loads_add_up_as_the_reals_do_exactly() {
        let scale = Scale::new(1e9_f64);
        assert!(scale.load(0.1) + scale.load(0.2) > scale.capacity(0.3));
        assert_eq!(scale.load(0.25) + scale.load(0.5), scale.capacity(0.75));
        assert_eq!(scale.amount(scale.load(0.1)), 0.1);
        assert!(scale.load(1e-300) > scale.capacity(1e-300));
    }
}
