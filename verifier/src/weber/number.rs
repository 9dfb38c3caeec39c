//! The kinds of number that regions are measured in.

use std::ops::{Add, Div, Mul, Sub};

use malachite::base::num::basic::traits::Zero;
use malachite::base::num::conversion::traits::IntegerMantissaAndExponent;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural, Rational};

use crate::Enclosure;
use crate::algebraic::{Interval, Surd, ceiling, floor, nearest};
use crate::space::{Point, rational};

/// A fraction with fewer bits is rounded exactly. A longer one is first shortened, which is faster.
const SHORT_BITS: u64 = 4096;
/// So few fractions are added one by one, as reducing them is still cheap.
const FEW_TERMS: usize = 16;

/// Fractions, or doubles whose user bounds their error.
pub(super) trait Number:
    Clone
    + Default
    + Send
    + Sync
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn of(value: f64) -> Self;
    fn to_f64(&self) -> f64;

    fn minus(&self, other: &Self) -> Self {
        self.clone() - other.clone()
    }

    fn apart(&self, other: &Self) -> Self {
        if self < other { other.minus(self) } else { self.minus(other) }
    }

    fn within(&self, low: &Self, high: &Self) -> Self {
        let capped = if self > high { high } else { self };
        (if self < low { low } else { capped }).clone()
    }
}

impl Number for f64 {
    fn of(value: f64) -> Self {
        value
    }

    fn to_f64(&self) -> f64 {
        *self
    }
}

impl Number for Rational {
    fn of(value: f64) -> Self {
        rational(value)
    }

    fn to_f64(&self) -> f64 {
        nearest(self)
    }
}

/// As `Iterator::min`, which doubles cannot use.
pub(super) fn least<N: PartialOrd>(values: impl Iterator<Item = N>) -> Option<N> {
    values.reduce(|a, b| if b < a { b } else { a })
}

pub(super) fn relative<N: Number>(point: Point, origin: Point) -> [N; 2] {
    [0, 1].map(|k| N::of(point[k]) - N::of(origin[k]))
}

pub(super) fn enclose(value: &Rational) -> Enclosure {
    Enclosure::between(floor(value), ceiling(value))
}

pub(super) fn enclose_surd(value: &Surd) -> Enclosure {
    if let Some(short) = value.as_rational().filter(|value| value.significant_bits() < SHORT_BITS) {
        return enclose(short);
    }
    let Interval { low, high } = value.enclose(64);
    Enclosure::between(floor(&low), ceiling(&high))
}

/// Adds fractions in pairs. Long ones are reduced only at the end, as that is what takes time.
pub(super) fn sum(terms: &[Rational]) -> Rational {
    /// A numerator, an odd denominator, and the power of two that also divides.
    fn unreduced(terms: &[Rational]) -> (Integer, Integer, u64) {
        if terms.len() <= FEW_TERMS {
            let sum: Rational = terms.iter().sum();
            let (is_positive, (above, below)) = (sum >= 0u32, sum.into_numerator_and_denominator());
            let twos = below.trailing_zeros().unwrap_or(0);
            return (Integer::from_sign_and_abs(is_positive, above), (below >> twos).into(), twos);
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let ((a, b, s), (c, d, t)) = rayon::join(|| unreduced(left), || unreduced(right));
        let (a, c) = (a << (s.max(t) - s), c << (s.max(t) - t));
        if b == d { (a + c, b, s.max(t)) } else { (a * &d + c * &b, b * d, s.max(t)) }
    }
    let (above, below, twos) = unreduced(terms);
    Rational::from_integers(above, below) >> twos
}

/// A power of two that makes some doubles whole, since integers are much faster than fractions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub(super) shift: i64,
}

impl Grid {
    pub(super) fn of(values: impl Iterator<Item = f64>) -> Self {
        let places = values.filter(|value| *value != 0.0).map(|value| -parts(value).1);
        Self { shift: places.max().unwrap_or(0) }
    }

    pub(super) fn whole(self, value: f64) -> Integer {
        if value == 0.0 {
            return Integer::ZERO;
        }
        let (mantissa, exponent) = parts(value);
        Integer::from_sign_and_abs(value > 0.0, Natural::from(mantissa) << (exponent + self.shift))
    }

    /// The same, if it is below 2⁶² in size.
    pub(super) fn word(self, value: f64) -> Option<i64> {
        if value == 0.0 {
            return Some(0);
        }
        let (mantissa, exponent) = parts(value);
        let places = exponent + self.shift;
        let fits = places + 2 <= i64::from(mantissa.leading_zeros());
        fits.then(|| (mantissa << places) as i64 * if value > 0.0 { 1 } else { -1 })
    }
}

fn parts(value: f64) -> (u64, i64) {
    value.abs().integer_mantissa_and_exponent()
}
