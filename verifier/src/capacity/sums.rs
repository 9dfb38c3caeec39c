//! Exact sums of doubles, which are worked out in fractions only where intervals cannot decide.

use std::cmp::Ordering;

use malachite::Rational;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;

use crate::Enclosure;
use crate::space::rational;

/// The sum of finite values.
pub(super) fn exact(values: &[f64]) -> Rational {
    values.iter().copied().map(rational).sum()
}

/// Compares the sum of finite values with a finite limit.
pub(super) fn compare(values: &[f64], limit: f64) -> Ordering {
    match rough(values) {
        sum if sum.high() < limit => Ordering::Less,
        sum if sum.low() > limit => Ordering::Greater,
        sum if sum.low() == sum.high() => Ordering::Equal,
        _ => exact(values).cmp(&rational(limit)),
    }
}

pub(super) fn rough(values: &[f64]) -> Enclosure {
    match values {
        [only] => (*only).into(),
        _ => values.iter().copied().map(Enclosure::from).sum(),
    }
}

/// The doubles on either side of a fraction.
pub(super) fn enclose(value: &Rational) -> Enclosure {
    let end = |mode| f64::rounding_from(value, mode).0;
    Enclosure::between(end(RoundingMode::Floor), end(RoundingMode::Ceiling))
}
