//! A real root of a polynomial, known by an interval that isolates it.

use std::cmp::Ordering;

use malachite::base::num::basic::traits::Zero;
use malachite::{Integer, Rational};

use super::polynomial::sign_at;
use super::{Interval, Polynomial};

/// The only root of `polynomial` in `interval`. It is a simple root.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub(super) polynomial: Vec<Integer>,
    pub(super) interval: Interval,
}

impl Root {
    /// The distinct roots in a closed interval, by Sturm's theorem.
    pub(crate) fn within(polynomial: &Polynomial, interval: &Interval) -> Vec<Self> {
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
        let vanishes = |t: &Rational| sign_at(&chain[0], t).is_eq();
        let root = |interval| Self { polynomial: chain[0].clone(), interval };
        let mut roots = Vec::new();
        if vanishes(&interval.low) {
            roots.push(root(Interval::point(interval.low.clone())));
        }
        // The drop in sign changes counts the roots in (low, high].
        let mut pending = vec![interval.clone()];
        while let Some(part) = pending.pop() {
            match changes(&part.low) - changes(&part.high) {
                0 => {}
                1 if !vanishes(&part.low) => roots.push(root(part)),
                _ => {
                    let middle = part.middle();
                    pending.push(Interval { low: middle.clone(), high: part.high });
                    pending.push(Interval { low: part.low, high: middle });
                }
            }
        }
        roots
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

    fn common_factor(&self, other: &Polynomial) -> Vec<Integer> {
        Polynomial::from_integers(&self.polynomial).gcd(other).integers()
    }
}

/// Whether a polynomial with at most one root from `low` to `high`, a simple one, has it.
fn has_root(polynomial: &[Integer], low: &Rational, high: &Rational) -> bool {
    let sign = sign_at(polynomial, low);
    sign.is_eq() || sign != sign_at(polynomial, high)
}
