//! The mean distance along one axis within one slab, exactly.
//!
//! Its denominator has a factor for each edge that passes through the slab, and so may have millions
//! of digits. No step here takes a greatest common divisor of numbers that long.

use std::collections::HashMap;

use malachite::base::num::arithmetic::traits::{Abs, DivExact, DivMod, Gcd, Pow, Square};
use malachite::base::num::basic::traits::One;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Rational};
use rayon::prelude::*;

use super::axis::{Axis, Shadow};
use crate::algebraic::{Interval, reduced};
use crate::{Error, Stop};

/// So many neighbours are added over their least common denominator. Each shares a factor with the
/// next, so only the one at the end of such a run is taken twice.
const RUN: usize = 32;

/// A polynomial with integer coefficients, constant first, over a positive divisor.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quartic {
    pub(crate) coefficients: [Integer; 5],
    pub(crate) divisor: Integer,
}

impl Quartic {
    /// The cost between the level with this index and the next.
    pub(super) fn of(axis: &Axis, slab: usize, stop: &Stop) -> Result<Self, Error> {
        let below = |shadow: &Shadow| shadow.levels.iter().filter(|level| **level <= slab).count();
        // A triangle with two corners below counts as a whole, less the tip that is above.
        let cut = in_rings(axis.shadows.iter().filter(|it| (1..=2).contains(&below(it))), slab);
        let tips = Vec::from_iter(cut.into_iter().map(|shadow| (shadow, below(shadow) == 1)));
        let (whole, tips) = rayon::join(
            || axis.moments(axis.shadows.iter().filter(|shadow| below(shadow) >= 2)),
            || sum_of_tips(axis, &tips, slab, stop),
        );
        let ([area, first, second], Self { mut coefficients, divisor }) = (whole, tips?);
        coefficients[0] += (&axis.moment - (second << 1u32)) * &divisor;
        coefficients[1] += ((first << 3u32) - &axis.volume) * &divisor;
        coefficients[2] -= area * Integer::from(12) * &divisor;

        // Both the variable and the value leave the grid.
        let shift = axis.grid.shift;
        let mut all =
            Vec::from_iter(coefficients.into_iter().zip(0..).map(|(c, k)| c << (k * shift)));
        all.push((divisor * &axis.volume) << shift);
        let mut all = reduced(all).into_iter();
        let coefficients = [(); 5].map(|()| all.next().unwrap_or_default());
        Ok(Self { coefficients, divisor: all.next().unwrap_or_default() })
    }

    /// A positive multiple of the derivative, whose last coefficient is not 0.
    pub(super) fn slope(&self) -> Vec<Integer> {
        let powers = self.coefficients.iter().zip(0..).skip(1);
        let mut slope = Vec::from_iter(powers.map(|(c, power)| c * Integer::from(power)));
        while slope.pop_if(|last| *last == 0u32).is_some() {}
        slope
    }

    /// Its value at a point, as a polynomial of degree 0.
    pub(super) fn constant_at(&self, t: &Rational) -> Self {
        let mut parts = reduced(self.at(t).into()).into_iter();
        let mut coefficients = <[Integer; 5]>::default();
        coefficients[0] = parts.next().unwrap_or_default();
        Self { coefficients, divisor: parts.next().unwrap_or_default() }
    }

    /// The numerator and the denominator of its value.
    fn at(&self, t: &Rational) -> [Integer; 2] {
        let numerator = Integer::from_sign_and_abs_ref(*t >= 0u32, t.numerator_ref());
        let denominator = Integer::from(t.denominator_ref());
        let term = |(c, k): (&Integer, u64)| c * ((&numerator).pow(k) * (&denominator).pow(4 - k));
        [self.coefficients.iter().zip(0..).map(term).sum(), &self.divisor * (&denominator).pow(4)]
    }

    /// Its value, between two fractions that agree to about `bits` significant bits.
    pub(super) fn enclose(&self, t: &Rational, bits: u64) -> Interval {
        let [above, below] = self.at(t);
        let places = (bits + below.significant_bits()).saturating_sub(above.significant_bits());
        let (low, rest) = (above << places).div_mod(below);
        let high = &low + Integer::from(rest != 0u32);
        Interval { low: Rational::from(low) >> places, high: Rational::from(high) >> places }
    }

    /// The sum of two, given a common factor of their divisors.
    fn plus(&self, other: &Self, common: &Integer) -> Self {
        let (own, theirs) = ((&self.divisor).div_exact(common), (&other.divisor).div_exact(common));
        let term = |k: usize| &self.coefficients[k] * &theirs + &other.coefficients[k] * &own;
        Self { coefficients: [0, 1, 2, 3, 4].map(term), divisor: &self.divisor * theirs }
    }
}

/// Orders the triangles that pass through a slab so that most follow one with which they share an edge.
fn in_rings<'a>(shadows: impl Iterator<Item = &'a Shadow>, slab: usize) -> Vec<&'a Shadow> {
    // The edge that goes up through the slab, or down, with its lower end first.
    let edge = |shadow: &Shadow, goes_up: bool| {
        let ends = [[0, 1], [1, 2], [2, 0]]
            .into_iter()
            .map(|[a, b]| if goes_up { [a, b] } else { [b, a] });
        let mut through =
            ends.filter(|&[a, b]| shadow.levels[a] <= slab && slab < shadow.levels[b]);
        through.next().map(|ends| ends.map(|end| shadow.corners[end]))
    };
    let mut waiting = Vec::from_iter(shadows.map(Some));
    let rising = waiting.iter().flatten().map(|shadow| edge(shadow, true));
    let by_edge = HashMap::<_, _>::from_iter(rising.zip(0_usize..));
    let mut ordered = Vec::new();
    for first in 0..waiting.len() {
        let mut next = Some(first);
        while let Some(shadow) = next.and_then(|place| waiting[place].take()) {
            ordered.push(shadow);
            next = by_edge.get(&edge(shadow, false)).copied();
        }
    }
    ordered
}

/// What some triangles take from the cost through their lone corners, each below the slab or above.
fn sum_of_tips(
    axis: &Axis,
    tips: &[(&Shadow, bool)],
    slab: usize,
    stop: &Stop,
) -> Result<Quartic, Error> {
    let zero = || Quartic { coefficients: Default::default(), divisor: Integer::ONE };
    let of_run = |run: &[(&Shadow, bool)]| {
        stop.check()?;
        Ok(run.iter().fold(zero(), |sum, &(shadow, is_below)| {
            let tip = tip(axis, shadow, slab, is_below);
            let common = sum.divisor.unsigned_abs_ref().gcd(tip.divisor.unsigned_abs_ref());
            sum.plus(&tip, &common.into())
        }))
    };
    let mut sums = tips.par_chunks(RUN).map(of_run).collect::<Result<Vec<_>, Error>>()?;
    while sums.len() > 1 {
        let of_pair = |pair: &[Quartic]| {
            stop.check()?;
            Ok(match pair {
                [one, other] if one.divisor == other.divisor => one.plus(other, &one.divisor),
                [one, other] => one.plus(other, &Integer::ONE),
                _ => pair[0].clone(),
            })
        };
        sums = sums.par_chunks(2).map(of_pair).collect::<Result<_, Error>>()?;
    }
    Ok(sums.pop().unwrap_or_else(zero))
}

/// ∓2A(t − v)⁴ / (p − v)(q − v), for the corner at v that is alone below the slab, or above it.
fn tip(axis: &Axis, shadow: &Shadow, slab: usize, is_below: bool) -> Quartic {
    let mut levels = shadow.levels;
    levels.sort_unstable_by_key(|level| (*level <= slab) != is_below);
    let [v, p, q] = levels.map(|level| &axis.wholes[level]);
    let factor = &shadow.area * Integer::from(if is_below { -2 } else { 2 });
    let (square, divisor) = (v.square(), ((p - v) * (q - v)).abs());
    // Where the triangles of a flat face are cut alike, this leaves them one short divisor.
    let common = Integer::from(factor.unsigned_abs_ref().gcd(divisor.unsigned_abs_ref()));
    let factor = factor.div_exact(&common);
    let powers = [(&square).square(), &square * v, square, v.clone(), Integer::ONE];
    let mut binomials = [1, -4, 6, -4, 1].into_iter().map(Integer::from);
    let coefficients = powers.map(|power| power * binomials.next().unwrap_or_default() * &factor);
    Quartic { coefficients, divisor: divisor.div_exact(common) }
}
