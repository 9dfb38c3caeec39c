//! The mean distance along one axis, enclosed at any level in logarithmic time.
//!
//! One sweep keeps the cost's Taylor coefficients as it passes the levels. Those that a triangle adds
//! are fractions, which cancel badly in doubles and grow without end if they are exact. So they are
//! cut off to integers, on a scale so fine that all of them together move the slope by under
//! 2⁻¹⁰⁰, and the cost by under 2⁻¹⁰⁰ of the solid's extent.

use std::cmp::Ordering;

use malachite::base::num::conversion::traits::WrappingFrom;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Rational};

use super::axis::{Axis, Shadow};
use super::spot::sign;
use crate::algebraic::{Interval, Polynomial};
use crate::space::rational;
use crate::{Enclosure, Error, Stop};

/// The slope is off by less than 2 to the minus this. Doubles are far coarser.
const PRECISION: u64 = 100;
/// The clock is read once for so many triangles or levels.
const STEPS_PER_LOOK: usize = 4096;

pub(super) struct Profile {
    /// Levels count from here, so that large coordinates cost no precision.
    pub(super) origin: f64,
    levels: Vec<f64>,
    /// For each slab: the cost at its start, and c₁ to c₄. At u above that, which is the share s of
    /// its height, the cost has grown by u(c₁ + c₂s + c₃s² + c₄s³).
    slabs: Vec<[Enclosure; 5]>,
    /// What cutting off can have changed in the slope, and in the cost.
    errors: [Enclosure; 2],
}

impl Profile {
    /// The profile, and to far more digits than it has, the cost at `site`, which is within the levels.
    pub(super) fn new(axis: &Axis, site: f64, stop: &Stop) -> Result<(Self, Interval), Error> {
        let Axis { levels, wholes, volume, .. } = axis;
        let (last, shift) = (levels.len() - 1, axis.grid.shift);
        let extent = &wholes[last] - &wholes[0];
        // Each triangle cuts off less than 1 from three coefficients, of powers up to the fourth.
        let lost =
            (12 * axis.shadows.len() as u64).significant_bits() + 3 * extent.significant_bits();
        let scale = (lost + PRECISION + 1).saturating_sub(volume.significant_bits());
        let divisor = Divisor::new(volume << scale);

        let mut taylor = <[Integer; 5]>::default();
        (taylor[0], taylor[1]) = ((&axis.moment - volume * &wholes[0]) << scale, -volume << scale);
        let (mut slabs, mut at_site) = (Vec::new(), Rational::default());
        let own = levels[..last].partition_point(|level| *level <= site).saturating_sub(1);
        for (level, kinks) in kinks(axis, scale, stop)?.into_iter().enumerate().take(last) {
            if level % STEPS_PER_LOOK == 0 {
                stop.check()?;
            }
            taylor[2..].iter_mut().zip(kinks).for_each(|(sum, kink)| *sum -= kink);
            if level == own {
                let above = (rational(site) - rational(levels[level])) << shift;
                at_site = Polynomial::from_integers(&taylor).at(&above) >> shift;
            }
            let height = &wholes[level + 1] - &wholes[level];
            let square = &height * &height;
            slabs.push([
                divisor.divide(&taylor[0], -shift),
                divisor.divide(&taylor[1], 0),
                divisor.divide(&(&taylor[2] * &height), 0),
                divisor.divide(&(&taylor[3] * &square), 0),
                divisor.divide(&(&taylor[4] * square * &height), 0),
            ]);
            advance(&mut taylor, &height);
        }

        let at_site = at_site / Rational::from(divisor.exact);
        let error = (rational(levels[last]) - rational(levels[0])) >> PRECISION;
        let at_site = Interval { low: &at_site - &error, high: at_site + error };
        let origin = origin(levels[0], levels[last]);
        let slope_error = Enclosure::between(-1.0, 1.0) * power_of_two(-(PRECISION as i64));
        let errors =
            [slope_error, slope_error * (Enclosure::from(levels[last]) - levels[0].into())];
        let levels = levels.iter().map(|level| level - origin).collect();
        Ok((Self { origin, levels, slabs, errors }, at_site))
    }

    /// The lowest level and the highest, from the origin.
    pub(super) fn ends(&self) -> [f64; 2] {
        [self.levels[0], self.levels[self.slabs.len()]]
    }

    /// The sign of the slope at the level with this index, unless it is too near 0 to tell.
    pub(super) fn sign_at(&self, level: usize) -> Option<Ordering> {
        self.slabs.get(level).map_or(Some(Ordering::Greater), |it| sign(it[1] + self.errors[0]))
    }

    fn slab(&self, level: f64) -> usize {
        self.levels[1..self.slabs.len()].partition_point(|start| *start <= level)
    }

    /// The cost at a level between the ends, and its slope.
    pub(super) fn at(&self, level: f64) -> (Enclosure, Enclosure) {
        let slab = self.slab(level);
        let [start, end, level] =
            [self.levels[slab], self.levels[slab + 1], level].map(Enclosure::from);
        let ([cost, a, b, c, d], above) = (self.slabs[slab], level - start);
        let (s, times) = (above / (end - start), |factor: f64, it| Enclosure::from(factor) * it);
        let slope = a + s * (times(2.0, b) + s * (times(3.0, c) + s * times(4.0, d)));
        (cost + above * (a + s * (b + s * (c + s * d))) + self.errors[1], slope + self.errors[0])
    }

    /// About the same, for searching.
    pub(super) fn near(&self, level: f64) -> (f64, f64) {
        let slab = self.slab(level);
        let ([cost, a, b, c, d], start) = (self.slabs[slab].map(Enclosure::low), self.levels[slab]);
        let s = (level - start) / (self.levels[slab + 1] - start);
        let slope = a + s * (2.0 * b + s * (3.0 * c + s * 4.0 * d));
        (cost + (level - start) * (a + s * (b + s * (c + s * d))), slope)
    }
}

/// A level that can be taken from any between these two without rounding, by Sterbenz's lemma. If
/// that is 0, none is more than twice their distance from it.
fn origin(low: f64, high: f64) -> f64 {
    if low > 0.0 && high <= 2.0 * low {
        low
    } else if high < 0.0 && low >= 2.0 * high {
        high
    } else {
        0.0
    }
}

/// For each level v, the multiples of (t − v)², (t − v)³ and (t − v)⁴ that K has from there on,
/// times 2 to the `scale`.
///
/// A corner that is alone at v, with the others at p and q, adds 2A(t − v)⁴ / (p − v)(q − v). The other
/// cases are the limits of that.
fn kinks(axis: &Axis, scale: u64, stop: &Stop) -> Result<Vec<[Integer; 3]>, Error> {
    let mut kinks = vec![<[Integer; 3]>::default(); axis.levels.len()];
    for shadows in axis.shadows.chunks(STEPS_PER_LOOK) {
        stop.check()?;
        for Shadow { levels: [a, b, c], area, .. } in shadows {
            let twice = area << (scale + 1);
            if a == b && b == c {
                kinks[*a][0] += twice * Integer::from(6);
                continue;
            }
            for [&own, &next, &other] in [[a, b, c], [b, c, a], [c, a, b]] {
                let away = |level: usize| &axis.wholes[level] - &axis.wholes[own];
                if own == next {
                    kinks[own][1] += (&twice << 2u32) / away(other);
                    kinks[own][2] -= &twice / (away(other) * away(other));
                } else if own != other {
                    kinks[own][2] += &twice / (away(next) * away(other));
                }
            }
        }
    }
    Ok(kinks)
}

/// Moves a polynomial's origin by `step`, by Horner's rule.
fn advance(taylor: &mut [Integer; 5], step: &Integer) {
    for lowest in 0..4 {
        for power in (lowest..4).rev() {
            let carry = &taylor[power + 1] * step;
            taylor[power] += carry;
        }
    }
}

/// A positive integer that others are divided by, without making fractions of them.
struct Divisor {
    exact: Integer,
    /// Its reciprocal, as `leading` gives a number.
    reciprocal: (Enclosure, i64),
}

impl Divisor {
    fn new(exact: Integer) -> Self {
        let (digits, exponent) = leading(&exact);
        Self { exact, reciprocal: (Enclosure::from(1.0) / digits, -exponent) }
    }

    /// The quotient, times 2 to the `shift`.
    fn divide(&self, number: &Integer, shift: i64) -> Enclosure {
        let (digits, exponent) = leading(number);
        let size = digits * self.reciprocal.0 * power_of_two(exponent + self.reciprocal.1 + shift);
        if *number < 0u32 { -size } else { size }
    }
}

/// The size of an integer, as its leading digits and the power of two that they are to be multiplied by.
fn leading(number: &Integer) -> (Enclosure, i64) {
    let dropped = number.significant_bits().saturating_sub(f64::MANTISSA_DIGITS.into());
    let digits = u64::wrapping_from(&(number.unsigned_abs_ref() >> dropped));
    (Enclosure::between(digits as f64, (digits + u64::from(dropped > 0)) as f64), dropped as i64)
}

fn power_of_two(exponent: i64) -> Enclosure {
    match exponent {
        ..-1022 => Enclosure::between(0.0, f64::MIN_POSITIVE),
        1024.. => Enclosure::between(f64::MAX, f64::INFINITY),
        _ => f64::from_bits(((exponent + 1023) as u64) << 52).into(),
    }
}
