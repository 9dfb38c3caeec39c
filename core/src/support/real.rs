//! The floating-point types that solvers work in.

use core::fmt::Debug;
use core::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use super::lanes::{LANES, Lanes};
use super::sqrt;

/// `f32` or `f64`.
pub trait Real: Float {}

impl Real for f32 {}
impl Real for f64 {}

/// The operations behind [`Real`]. Each is correctly rounded, so every CPU gives the same bits.
///
/// The trait is out of users' reach, which seals `Real` and lets this list change.
pub trait Float:
    bytemuck::Pod
    + Debug
    + Default
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    const ZERO: Self;
    const ZEROS: &Lanes<Self>;
    const HALF: Self;
    const ONE: Self;
    const TWO: Self;
    const EPSILON: Self;
    const MIN_POSITIVE: Self;
    const MAX: Self;
    const INFINITY: Self;
    const MANTISSA_DIGITS: u32;

    /// Give this constants: converting at run time links `f64` routines into `f32` firmware.
    fn of(value: f64) -> Self;
    fn count(count: usize) -> Self;
    /// As `count`, but it vectorises.
    fn small(count: u8) -> Self;
    fn to_f64(self) -> f64;
    /// Rounds toward zero and saturates.
    fn to_usize(self) -> usize;
    /// Rounds toward zero and saturates.
    fn to_i64(self) -> i64;
    fn of_i64(value: i64) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    fn is_finite(self) -> bool;

    /// Unlike `f64::min` this is one vector instruction, as it has no rule for NaN.
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    fn is_whole(self) -> bool {
        self.floor() == self
    }

    /// Whether this can be a weight, a length or a cost.
    fn is_amount(self) -> bool {
        self >= Self::ZERO && self.is_finite()
    }

    #[inline(always)]
    fn ceil(self) -> Self {
        -(-self).floor()
    }
}

macro_rules! float {
    ($float:ty, $sqrt:path) => {
        impl Float for $float {
            const ZERO: Self = 0.0;
            const ZEROS: &Lanes<Self> = &Lanes([0.0; LANES]);
            const HALF: Self = 0.5;
            const ONE: Self = 1.0;
            const TWO: Self = 2.0;
            const EPSILON: Self = <$float>::EPSILON;
            const MIN_POSITIVE: Self = <$float>::MIN_POSITIVE;
            const MAX: Self = <$float>::MAX;
            const INFINITY: Self = <$float>::INFINITY;
            const MANTISSA_DIGITS: u32 = <$float>::MANTISSA_DIGITS;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as $float
            }

            #[inline(always)]
            fn small(count: u8) -> Self {
                count.into()
            }

            #[inline(always)]
            fn count(count: usize) -> Self {
                count as $float
            }

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn to_usize(self) -> usize {
                self as usize
            }

            #[inline(always)]
            fn to_i64(self) -> i64 {
                self as i64
            }

            #[inline(always)]
            fn of_i64(value: i64) -> Self {
                value as $float
            }

            #[inline(always)]
            fn abs(self) -> Self {
                <$float>::abs(self)
            }

            #[inline(always)]
            fn is_finite(self) -> bool {
                <$float>::is_finite(self)
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                $sqrt(self)
            }

            #[inline(always)]
            fn floor(self) -> Self {
                // The standard library's version vectorises, and libm's does not.
                #[cfg(feature = "std")]
                return <$float>::floor(self);
                #[cfg(not(feature = "std"))]
                return libm::Libm::<$float>::floor(self);
            }
        }
    };
}

float!(f32, sqrt::single);
float!(f64, sqrt::double);
