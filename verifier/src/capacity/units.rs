//! Loads and capacities as whole numbers of one unit, in which their sums are exact.

use super::{Capacities, sums};

/// The unit is a power of two that divides them all, unless their sums would then overflow. In that
/// case loads are rounded down and capacities up, so that whatever fits still does.
pub(super) struct Units {
    pub(super) loads: Vec<i128>,
    /// None is above `total`, which changes nothing that fits.
    pub(super) capacities: Vec<i128>,
    /// The sum of the loads.
    pub(super) total: i128,
}

impl Units {
    pub(super) fn new(Capacities { capacities, loads, .. }: &Capacities) -> Self {
        let most = sums::rough(loads).high();
        let amounts = loads.iter().chain(capacities.iter().filter(|it| **it <= most));
        let lowest_bit = |(digits, power): (u64, i32)| power + digits.trailing_zeros() as i32;
        let finest = amounts.filter(|it| **it > 0.0).map(|&it| lowest_bit(parts(it))).min();
        // The total is below 2^(power + 53), and that of all the capacities must stay below 2¹²⁶.
        let spare = 125 - capacities.len().ilog2() as i32;
        let unit = finest.unwrap_or(0).max(parts(most).1 + 53 - spare);

        let loads = Vec::from_iter(loads.iter().map(|&load| in_units(load, unit).0));
        let total = loads.iter().sum();
        let capacity = |&capacity: &f64| match capacity < most {
            true => in_units(capacity, unit).1.min(total),
            false => total,
        };
        Self { capacities: capacities.iter().map(capacity).collect(), loads, total }
    }
}

/// A finite double's size, as digits × 2^power.
fn parts(value: f64) -> (u64, i32) {
    let bits = value.abs().to_bits();
    match (bits >> 52) as i32 {
        0 => (bits, -1074),
        exponent => (bits & ((1 << 52) - 1) | 1 << 52, exponent - 1075),
    }
}

/// How many times 2^`unit` goes into a value, rounded down and up. It must be below 2¹²⁶.
fn in_units(value: f64, unit: i32) -> (i128, i128) {
    let (digits, power) = parts(value);
    let digits = i128::from(digits);
    if power >= unit {
        let whole = digits << (power - unit).min(126);
        return (whole, whole);
    }
    let shift = (unit - power).min(64);
    (digits >> shift, (digits + (1 << shift) - 1) >> shift)
}

/// The greatest common divisor, or 0 if all are 0. None may be negative.
pub(super) fn common_divisor(values: impl Iterator<Item = i128>) -> i128 {
    let mut divisor = 0;
    for mut value in values {
        while value != 0 && value != divisor {
            (divisor, value) = (value, divisor % value);
        }
        if divisor == 1 {
            break;
        }
    }
    divisor
}
