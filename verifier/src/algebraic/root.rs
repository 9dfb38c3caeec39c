//! A real root of a polynomial, known by an interval that isolates it.

use std::cmp::Ordering;

use malachite::base::num::basic::traits::Zero;
use malachite::{Integer, Rational};

use super::polynomial::sign_at;
use super::{Interval, Polynomial};

/// The only root of `polynomial` in `interval`. The polynomial changes its sign there.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub(super) polynomial: Vec<Integer>,
    pub(super) interval: Interval,
}

impl Root {
    /// The root of a polynomial that is known to have just one in an interval, and to change its sign.
    pub(crate) fn only(polynomial: Vec<Integer>, interval: Interval) -> Self {
        Self { polynomial, interval }
    }

    /// The one root in a closed interval, or else how many distinct ones Sturm's theorem counts.
    pub(crate) fn within(polynomial: &Polynomial, interval: Interval) -> Result<Self, usize> {
        let simple = polynomial.squarefree();
        let mut chain = vec![simple.integers()];
        let (mut a, mut b) = (simple.clone(), simple.derivative());
        while !b.is_zero() {
            chain.push(b.integers());
            (a, b) = (b.clone(), &Polynomial::default() - &a.modulo(&b));
        }
        let changes = |t: &Rational| {
            let signs = Vec::from_iter(chain.iter().map(|p| sign_at(p, t)).filter(|s| s.is_ne()));
            signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
        };
        let starts_at_root = sign_at(&chain[0], &interval.low).is_eq();
        // The drop in sign changes counts the roots in (low, high].
        match changes(&interval.low) - changes(&interval.high) + usize::from(starts_at_root) {
            1 => Ok(Self {
                polynomial: chain.swap_remove(0),
                interval: if starts_at_root { Interval::point(interval.low) } else { interval },
            }),
            count => Err(count),
        }
    }

    /// An interval that isolates the root, and whose ends agree to `bits` significant bits.
    pub(crate) fn enclose(&self, bits: u64) -> Interval {
        let sign = |t: &Rational| sign_at(&self.polynomial, t);
        let mut interval = self.interval.clone();
        let ends = [&interval.low, &interval.high];
        let zero = interval.sign().is_none().then_some(Rational::ZERO);
        if let Some(root) = ends.into_iter().chain(&zero).find(|t| sign(t).is_eq()) {
            return Interval::point(root.clone());
        }
        let below = sign(&interval.low);
        while !interval.is_narrow(bits) {
            let middle = interval.middle();
            match sign(&middle) {
                Ordering::Equal => return Interval::point(middle),
                side if side == below => interval.low = middle,
                _ => interval.high = middle,
            }
        }
        interval
    }

    /// Whether two roots are the same number.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        let low = (&self.interval.low).max(&other.interval.low);
        let high = (&self.interval.high).min(&other.interval.high);
        low <= high && {
            let common = match self.polynomial == other.polynomial {
                true => self.polynomial.clone(),
                false => self.common_factor(&Polynomial::from_integers(&other.polynomial)),
            };
            has_root(&common, low, high)
        }
    }

    pub(super) fn is_root_of(&self, other: &Polynomial) -> bool {
        has_root(&self.common_factor(other), &self.interval.low, &self.interval.high)
    }

    fn common_factor(&self, other: &Polynomial) -> Vec<Integer> {
        Polynomial::from_integers(&self.polynomial).gcd(other).integers()
    }
}

/// Whether a polynomial with at most one root from `low` to `high`, a simple one, has it.
fn has_root(polynomial: &[Integer], low: &Rational, high: &Rational) -> bool {
    let sign = sign_at(polynomial, low);
    sign.is_eq() || sign != sign_at(polynomial, high)
}
