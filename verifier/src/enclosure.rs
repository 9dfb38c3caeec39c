//! Intervals of doubles, rounded outwards.
//!
//! Each operation recovers its own rounding error exactly and steps to the next double only on
//! the side where that is needed. So exact results, such as sums of integers, stay exact.
//!
//! No end is ever NaN, which `min`, `max` and comparisons would pass over. Where an operation has
//! no value, as for ∞ − ∞, its result is the whole line, and that confirms nothing.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_rational::BigRational;

/// Above this size, the rounding error of a product or a root is itself a double.
const NO_UNDERFLOW: f64 = 1e-280;

/// Two doubles between which a real number is proven to lie.
///
/// ```
/// use minisum_verifier::Enclosure;
///
/// let root = Enclosure::from(2.0).sqrt();
/// assert_eq!(root.low().next_up(), root.high());
/// assert!((root * root).contains(2.0));
/// assert_eq!(Enclosure::from(9.0).sqrt(), Enclosure::from(3.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Enclosure {
    low: f64,
    high: f64,
}

impl Enclosure {
    /// The relative error that a claimed figure may have.
    pub const TOLERANCE: f64 = 1e-9;

    pub(crate) const ZERO: Self = Self::between(0.0, 0.0);
    pub(crate) const INFINITY: Self = Self::between(f64::INFINITY, f64::INFINITY);
    const UNKNOWN: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// The one way to make an enclosure. Ends that are out of order, or NaN, say nothing.
    #[inline]
    pub(crate) const fn between(low: f64, high: f64) -> Self {
        if low <= high { Self { low, high } } else { Self::UNKNOWN }
    }

    /// A double that is not above the number.
    pub fn low(self) -> f64 {
        self.low
    }

    /// A double that is not below the number.
    pub fn high(self) -> f64 {
        self.high
    }

    /// A guess at the number, however wide the enclosure. [`Self::figure`] is a proven one.
    pub fn middle(self) -> f64 {
        if self.low == self.high { self.low } else { self.low + (self.high - self.low) / 2.0 }
    }

    /// A double that [agrees with](Self::agrees_with) the number, unless the enclosure is too wide
    /// for any to.
    pub fn figure(self) -> Option<f64> {
        Some(self.middle()).filter(|middle| self.agrees_with(*middle))
    }

    /// Both ends as rationals, if they are finite.
    pub fn to_rationals(self) -> Option<(BigRational, BigRational)> {
        BigRational::from_float(self.low).zip(BigRational::from_float(self.high))
    }

    /// Whether the number may be `value`.
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// Whether `claim` is proven to be within [`Self::TOLERANCE`] of the number, relatively.
    /// Where doubles are too sparse for that, next to zero, a few steps between them are allowed.
    pub fn agrees_with(self, claim: f64) -> bool {
        let error = (self - Self::from(claim)).abs().high;
        let allowed = (self.abs() * Self::from(Self::TOLERANCE)).low;
        let is_subnormal = self.abs().high < f64::MIN_POSITIVE && self.contains(claim);
        claim.is_finite() && error.is_finite() && (error <= allowed || is_subnormal)
    }

    /// The sum of each weight times its value.
    pub fn weighted_sum(weights: &[f64], values: &[Self]) -> Self {
        weights.iter().zip(values).map(|(&weight, &value)| Self::from(weight) * value).sum()
    }

    /// The lesser of two numbers.
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        Self::between(self.low.min(other.low), self.high.min(other.high))
    }

    /// The greater of two numbers.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self::between(self.low.max(other.low), self.high.max(other.high))
    }

    /// The absolute value.
    #[must_use]
    #[inline]
    pub fn abs(self) -> Self {
        Self::between(self.low.max(-self.high).max(0.0), self.high.max(-self.low))
    }

    /// The square root of a number that is not negative.
    #[must_use]
    #[inline]
    pub fn sqrt(self) -> Self {
        let root = |square: f64| {
            let root = square.sqrt();
            match square > NO_UNDERFLOW || square == 0.0 {
                true => Self::rounded(root, root.mul_add(-root, square)),
                false => Self::around(root),
            }
        };
        Self::between(root(self.low.max(0.0)).low, root(self.high).high)
    }

    /// The number that was rounded to `value`, given the sign of what the rounding took away.
    #[inline]
    fn rounded(value: f64, error: f64) -> Self {
        if !error.is_finite() {
            return Self::around(value);
        }
        // Branches on the error would be mispredicted half of the time. An inexact value is not 0.
        let bits = value.to_bits() as i64;
        let up = (bits >> 63) | 1;
        let step = |by: i64| f64::from_bits((bits + by) as u64);
        Self::between(step(-up * i64::from(error < 0.0)), step(up * i64::from(error > 0.0)))
    }

    /// Any number that rounds to `value`.
    pub(crate) fn around(value: f64) -> Self {
        Self::between(value.next_down(), value.next_up())
    }

    #[inline]
    fn of_sum(a: f64, b: f64) -> Self {
        let (sum, error) = two_sum(a, b);
        if a.is_finite() && b.is_finite() { Self::rounded(sum, error) } else { sum.into() }
    }

    #[inline]
    fn of_product(a: f64, b: f64) -> Self {
        let product = a * b;
        if product.abs() > NO_UNDERFLOW {
            Self::rounded(product, a.mul_add(b, -product))
        } else if a == 0.0 || b == 0.0 {
            Self::ZERO
        } else if (a > 0.0) == (b > 0.0) {
            Self::around(product).max(Self::ZERO)
        } else {
            Self::around(product).min(Self::ZERO)
        }
    }

    fn of_quotient(a: f64, b: f64) -> Self {
        let quotient = a / b;
        let is_exact = a == 0.0 || Self::of_product(quotient, b) == Self::from(a);
        if is_exact { quotient.into() } else { Self::around(quotient) }
    }

    /// Applies an operation whose extremes are at the ends of its operands.
    fn at_ends(self, other: Self, operation: fn(f64, f64) -> Self) -> Self {
        let ends = [(self.low, other.high), (self.high, other.low), (self.high, other.high)];
        ends.into_iter().fold(operation(self.low, other.low), |hull, (a, b)| {
            let end = operation(a, b);
            Self::between(hull.low.min(end.low), hull.high.max(end.high))
        })
    }
}

/// The rounded sum, and exactly what the rounding took away (Knuth).
#[inline]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

impl From<f64> for Enclosure {
    #[inline]
    fn from(value: f64) -> Self {
        Self::between(value, value)
    }
}

impl Neg for Enclosure {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::between(-self.high, -self.low)
    }
}

impl Add for Enclosure {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let low = Self::of_sum(self.low, other.low).low;
        Self::between(low, Self::of_sum(self.high, other.high).high)
    }
}

impl Sub for Enclosure {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Enclosure {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.low < 0.0 || other.low < 0.0 {
            return self.at_ends(other, Self::of_product);
        }
        let low = Self::of_product(self.low, other.low).low;
        Self::between(low, Self::of_product(self.high, other.high).high)
    }
}

/// A divisor that may be zero gives the whole line.
impl Div for Enclosure {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        match other.contains(0.0) {
            true => Self::UNKNOWN,
            false => self.at_ends(other, Self::of_quotient),
        }
    }
}

/// Adds in pairs, so that the width grows with the logarithm of the number of terms.
impl Sum for Enclosure {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        // The partial sums are the digits of a binary counter.
        let mut partial = [Self::ZERO; u64::BITS as usize];
        let mut depth = 0;
        for (mut sum, count) in terms.zip(1u64..) {
            for _ in 0..count.trailing_zeros() {
                depth -= 1;
                sum = sum + partial[depth];
            }
            partial[depth] = sum;
            depth += 1;
        }
        partial[..depth].iter().fold(Self::ZERO, |sum, &part| sum + part)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn exact(value: f64) -> BigRational {
        BigRational::from_float(value).unwrap()
    }

    fn holds(enclosure: Enclosure, value: BigRational) -> bool {
        (enclosure.low == f64::NEG_INFINITY || exact(enclosure.low) <= value)
            && (enclosure.high == f64::INFINITY || value <= exact(enclosure.high))
    }

    fn double() -> impl Strategy<Value = f64> {
        prop_oneof![any::<f64>(), -9.0..9.0, (-9..9).prop_map(f64::from), -1e-160..1e-160]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, ..crate::seeded() })]

        #[test]
        fn every_operation_encloses_the_rational_result(a in double(), b in double()) {
            let (x, y) = (Enclosure::from(a), Enclosure::from(b));
            prop_assert!(holds(x + y, exact(a) + exact(b)));
            prop_assert!(holds(x - y, exact(a) - exact(b)));
            prop_assert!(holds(x * y, exact(a) * exact(b)));
            prop_assert!(holds((x - y) * (x + y), exact(a).pow(2) - exact(b).pow(2)));
            prop_assert!(b == 0.0 || holds(x / y, exact(a) / exact(b)));
            let (low, high) = x.abs().sqrt().to_rationals().unwrap();
            prop_assert!(low.pow(2) <= exact(a.abs()) && exact(a.abs()) <= high.pow(2));
        }
    }

    #[test]
    fn what_has_no_value_or_overflows_confirms_nothing() {
        let [nan, huge, infinite] = [f64::NAN, f64::MAX, f64::INFINITY].map(Enclosure::from);
        let overflow = huge + huge;
        for unknown in [nan, infinite - infinite, infinite / infinite, overflow - overflow] {
            let one = Enclosure::from(1.0);
            for derived in [unknown, unknown.abs(), unknown.min(one), unknown.max(one).sqrt()] {
                assert!(derived.low <= derived.high && derived.figure().is_none(), "{derived:?}");
                assert!([0.0, 1.0, f64::MAX].iter().all(|claim| !derived.agrees_with(*claim)));
            }
        }
        assert_eq!((overflow.figure(), infinite.figure()), (None, None));
    }

    #[test]
    fn only_a_narrow_enclosure_has_a_figure() {
        assert_eq!(Enclosure::between(1.0, 1.0 + 1e-9).figure(), Some(1.0 + 5e-10));
        assert_eq!(Enclosure::between(1.0, 1.0 + 3e-9).figure(), None);
    }

    #[test]
    fn a_million_terms_lose_only_a_few_bits() {
        let sum: Enclosure = std::iter::repeat_n(Enclosure::from(0.1), 1_000_003).sum();
        assert!(holds(sum, exact(0.1) * exact(1_000_003.0)));
        assert!(sum.high - sum.low < 1e-14 * sum.low);
    }

    #[test]
    fn a_claim_agrees_to_one_part_in_a_billion() {
        let cost = Enclosure::from(1e6);
        assert!(cost.agrees_with(1e6 + 9e-4) && !cost.agrees_with(1e6 + 11e-4));
        assert!(Enclosure::ZERO.agrees_with(0.0) && !Enclosure::ZERO.agrees_with(1e-300));
        assert!(!cost.agrees_with(f64::NAN) && !cost.agrees_with(f64::INFINITY));
    }
}
