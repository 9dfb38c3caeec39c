//! Closed intervals with rational ends.

use std::cmp::Ordering;
use std::ops::Mul;

use malachite::Rational;
use malachite::base::num::arithmetic::traits::{Abs, Ceiling, Floor};
use malachite::base::num::basic::traits::Zero;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;

/// The numbers from `low` to `high`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: Rational,
    pub high: Rational,
}

impl Interval {
    pub(crate) fn point(value: Rational) -> Self {
        Self { low: value.clone(), high: value }
    }

    /// A value with ends of `bits` significant bits, which are cheap to compute with.
    pub(crate) fn around(value: &Rational, bits: u64) -> Self {
        Self { low: shorten(value, bits, false), high: shorten(value, bits, true) }
    }

    /// The interval with its ends rounded outward to `bits` significant bits.
    pub(crate) fn shortened(&self, bits: u64) -> Self {
        Self { low: shorten(&self.low, bits, false), high: shorten(&self.high, bits, true) }
    }

    pub(crate) fn middle(&self) -> Rational {
        (&self.low + &self.high) >> 1u32
    }

    /// Whether the ends agree to `bits` significant bits.
    pub(crate) fn is_narrow(&self, bits: u64) -> bool {
        (&self.high - &self.low) << bits <= (&self.low).abs()
    }

    /// The sign that all its numbers share, unless it holds 0.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        self.order(&Self::point(Rational::ZERO))
    }

    /// The order of two intervals, unless they meet.
    pub(crate) fn order(&self, other: &Self) -> Option<Ordering> {
        if self.high < other.low {
            Some(Ordering::Less)
        } else {
            (self.low > other.high).then_some(Ordering::Greater)
        }
    }
}

fn shorten(value: &Rational, bits: u64, up: bool) -> Rational {
    if *value == 0u32 {
        return Rational::ZERO;
    }
    let shift = bits as i64 - value.floor_log_base_2_abs();
    let scaled = value << shift;
    Rational::from(if up { scaled.ceiling() } else { scaled.floor() }) >> shift
}

/// The nearest double.
pub(crate) fn nearest(value: &Rational) -> f64 {
    f64::rounding_from(value, RoundingMode::Nearest).0
}

/// The largest double that is not above `value`.
pub(crate) fn floor(value: &Rational) -> f64 {
    f64::rounding_from(value, RoundingMode::Floor).0
}

/// The least double that is not below `value`.
pub(crate) fn ceiling(value: &Rational) -> f64 {
    f64::rounding_from(value, RoundingMode::Ceiling).0
}

impl Mul for &Interval {
    type Output = Interval;

    fn mul(self, other: Self) -> Interval {
        let (a, b) = (self, other);
        let mut ends = [&a.low * &b.low, &a.low * &b.high, &a.high * &b.low, &a.high * &b.high];
        ends.sort();
        let [low, _, _, high] = ends;
        Interval { low, high }
    }
}
