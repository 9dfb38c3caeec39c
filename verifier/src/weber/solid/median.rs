//! The lowest point of the cost, exactly: the median of the volume along each axis.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

use malachite::Rational;
use malachite::base::num::logic::traits::SignificantBits;

use super::axis::Axis;
use super::profile::Profile;
use super::quartic::Quartic;
use super::spot::Spot;
use crate::algebraic::{self, Algebraic, Interval, Polynomial, Root, Surd, reduced};
use crate::space::rational;
use crate::{Error, Stop};

/// A median is enclosed to so many bits, to place it and to give 30 digits of its cost.
const BITS: u64 = 128;
/// A cost is written out only if its quartics have fewer bits. Longer ones would give way to digits.
const SHORT_BITS: u64 = 4096;

/// A best site in a solid, exactly.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// Its first coordinate.
    pub x: Algebraic,
    /// Its second.
    pub y: Algebraic,
    /// Its third.
    pub z: Algebraic,
    /// The cost is the sum of these, each at its coordinate. As one number it could have degree 27.
    pub(crate) terms: [Quartic; 3],
    /// The same for people.
    pub(crate) cost_text: String,
}

/// The levels that have half of the volume on either side.
pub(super) struct Median {
    /// The only one, or the two ends of a gap in the solid. Between those no site can stand.
    pub(super) levels: Vec<Algebraic>,
    /// The cost at them.
    quartic: Quartic,
    pub(super) cost: Interval,
}

impl Median {
    pub(super) fn of(axis: &Axis, profile: &Profile, stop: &Stop) -> Result<Self, Error> {
        let mut search = Search { axis, profile, stop, quartics: HashMap::new() };
        // The slope is -1 at the first level, so both are above that.
        let (first, beyond) = (search.first(Ordering::is_ge)?, search.first(Ordering::is_gt)?);
        let (level, quartic) =
            (|index: usize| rational(axis.levels[index]), search.below(first)?.clone());
        let levels: Vec<Algebraic> = if first < beyond {
            let mut ends = vec![first, beyond - 1];
            ends.dedup();
            ends.into_iter().map(|index| Surd::from(level(index)).into()).collect()
        } else {
            // The cost is convex, so its slope has no other root in the slab.
            let slab = Interval { low: level(first - 1), high: level(first) };
            vec![Root::only(reduced(quartic.slope()), slab).into()]
        };
        let Interval { low, high } = span(&levels[0]);
        // No slope is steeper than 1.
        let (cost, width) = (quartic.enclose(&low, BITS), high - low);
        Ok(Self { levels, quartic, cost: Interval { low: cost.low - width, high: cost.high } })
    }
}

struct Search<'a> {
    axis: &'a Axis,
    profile: &'a Profile,
    stop: &'a Stop,
    quartics: HashMap<usize, Quartic>,
}

impl Search<'_> {
    /// The cost in the slab below a level.
    fn below(&mut self, level: usize) -> Result<&Quartic, Error> {
        Ok(match self.quartics.entry(level) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Quartic::of(self.axis, level - 1, self.stop)?),
        })
    }

    /// The first level at which the slope's sign passes a test. The last level's does.
    fn first(&mut self, passes: fn(Ordering) -> bool) -> Result<usize, Error> {
        let (mut low, mut high) = (0, self.axis.levels.len() - 1);
        while high - low > 1 {
            let middle = low.midpoint(high);
            let level = rational(self.axis.levels[middle]);
            let sign = match self.profile.sign_at(middle) {
                Some(sign) => sign,
                None => algebraic::sign_at(&self.below(middle)?.slope(), &level),
            };
            *(if passes(sign) { &mut high } else { &mut low }) = middle;
        }
        Ok(high)
    }
}

fn span(level: &Algebraic) -> Interval {
    level.as_rational().map_or_else(|| level.enclose(BITS), |exact| Interval::point(exact.clone()))
}

/// The corners of a box around a point, each once.
pub(super) fn around(point: [&Algebraic; 3]) -> Vec<Spot> {
    corners(point.map(span))
}

pub(super) fn corners(sides: [Interval; 3]) -> Vec<Spot> {
    let ends = sides.map(|it| if it.low == it.high { vec![it.low] } else { vec![it.low, it.high] });
    product(ends.each_ref().map(Vec::as_slice)).map(|at| at.map(Rational::clone).into()).collect()
}

/// Every point that has one of each axis's values.
pub(super) fn product<T>([xs, ys, zs]: [&[T]; 3]) -> impl Iterator<Item = [&T; 3]> {
    xs.iter().flat_map(move |x| ys.iter().flat_map(move |y| zs.iter().map(move |z| [x, y, z])))
}

impl Optimum {
    pub(super) fn new(at: [&Algebraic; 3], medians: &[Median; 3]) -> Self {
        let [x, y, z] = at.map(Algebraic::clone);
        // At a gap, the quartic below it holds only at its lower end, but the cost is the same at both.
        let term = |k: usize| match medians[k].levels[0].as_rational() {
            Some(lower) if medians[k].levels.len() > 1 => medians[k].quartic.constant_at(lower),
            _ => medians[k].quartic.clone(),
        };
        let terms = [0, 1, 2].map(term);
        let cost_text = match closed_form(at, &terms) {
            Some(cost) => Algebraic::from(cost).to_string(),
            None => algebraic::about(&medians.iter().map(|median| &median.cost.high).sum()),
        };
        Self { x, y, z, terms, cost_text }
    }
}

/// The cost as a sum of square roots, where it is a short one.
fn closed_form(at: [&Algebraic; 3], terms: &[Quartic; 3]) -> Option<Surd> {
    let mut sum = Surd::default();
    for (level, Quartic { coefficients, divisor }) in at.into_iter().zip(terms) {
        let level = level.as_surd().filter(|_| divisor.significant_bits() < SHORT_BITS)?;
        let term = Polynomial::from_integers(coefficients).at_surd(level);
        sum = &sum + &term.scaled(&Rational::from_integers(1.into(), divisor.clone()));
    }
    Some(sum)
}
