//! Sums of square roots.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use malachite::base::num::arithmetic::traits::{
    CheckedSqrt, DivisibleBy, Floor, FloorSqrt, Sign, Square,
};
use malachite::base::num::basic::traits::{NegativeOne, One};
use malachite::base::num::factorization::traits::Primes;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural, Rational};

use super::Interval;
use super::polynomial::{Polynomial, reduced};

/// Squares of the primes below this are taken out of a root, only so that it reads well.
const SMALL_PRIMES: u32 = 1000;

/// The number a + Σ bᵢ√dᵢ.
///
/// No bᵢ is 0, and no dᵢ nor any product of two is a square. The roots are then linearly
/// independent over the rationals, so a surd with a root is irrational, and never 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Surd {
    pub(super) rational: Rational,
    pub(super) roots: Vec<(Rational, Natural)>,
}

impl From<Rational> for Surd {
    fn from(rational: Rational) -> Self {
        Self { rational, roots: Vec::new() }
    }
}

impl Surd {
    pub(crate) fn sqrt(mut radicand: Natural) -> Self {
        if let Some(root) = (&radicand).checked_sqrt() {
            return Rational::from(root).into();
        }
        let mut factor = Natural::ONE;
        for prime in u32::primes_less_than(&SMALL_PRIMES) {
            let square = Natural::from(prime * prime);
            while (&radicand).divisible_by(&square) {
                radicand /= &square;
                factor *= Natural::from(prime);
            }
        }
        Self { roots: vec![(factor.into(), radicand)], ..Self::default() }
    }

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        self.roots.is_empty().then_some(&self.rational)
    }

    pub(crate) fn root_count(&self) -> u64 {
        self.roots.len() as u64
    }

    /// Adding a root multiplies its radicand by each of these.
    pub(crate) fn radicand_bits(&self) -> u64 {
        self.roots.iter().map(|(_, d)| d.significant_bits()).sum()
    }

    pub(crate) fn plus(&self, term: &Rational) -> Self {
        Self { rational: &self.rational + term, roots: self.roots.clone() }
    }

    pub(crate) fn scaled(&self, factor: &Rational) -> Self {
        let roots = self.roots.iter().filter(|_| *factor != 0u32);
        let roots = roots.map(|(b, d)| (b * factor, d.clone())).collect();
        Self { rational: &self.rational * factor, roots }
    }

    /// Adds b√d, where d is no square.
    fn add_root(&mut self, b: Rational, d: &Natural) {
        let like = self.roots.iter().enumerate().find_map(|(i, (_, e))| match e == d {
            true => Some((i, Rational::ONE)),
            false => Some((i, Rational::from_naturals_ref(&(d * e).checked_sqrt()?, e))),
        });
        match like {
            Some((i, ratio)) => self.roots[i].0 += b * ratio,
            None => self.roots.push((b, d.clone())),
        }
        self.roots.retain(|(b, _)| *b != 0u32);
    }

    pub(crate) fn sign(&self) -> Ordering {
        self.as_rational().map_or_else(|| self.enclose(1).low.sign(), Sign::sign)
    }

    /// An interval that holds the number, and whose ends agree to `bits` significant bits.
    pub(crate) fn enclose(&self, bits: u64) -> Interval {
        let Some((b, d)) = self.roots.first() else {
            return Interval::around(&self.rational, bits + 1);
        };
        let magnitude = b.floor_log_base_2_abs() + d.significant_bits() as i64 / 2;
        // The spare bits allow for some cancellation among the terms. More takes another round.
        let mut precision = bits as i64 + 16;
        loop {
            let bounds = self.bounds(precision - magnitude);
            if bounds.is_narrow(bits) {
                return bounds;
            }
            precision *= 2;
        }
    }

    /// Rounds each term down to `places` binary places, which loses less than one unit each.
    fn bounds(&self, places: i64) -> Interval {
        let mut low = (&self.rational << places).floor();
        for (b, d) in &self.roots {
            let square = (b.numerator_ref().square() * d) << (2 * places);
            let root = Integer::from((square / b.denominator_ref().square()).floor_sqrt());
            // `!root` is −root − 1, which rounds a negative term down.
            low += if *b > 0u32 { root } else { !root };
        }
        let high = &low + Integer::from(self.roots.len() + 1);
        Interval { low: Rational::from(low) >> places, high: Rational::from(high) >> places }
    }

    /// The number with every choice of signs for its roots, itself first.
    fn conjugates(&self) -> Vec<Self> {
        let mut all = vec![self.clone()];
        for i in 0..self.roots.len() {
            for mut other in all.clone() {
                other.roots[i].0 *= Rational::NEGATIVE_ONE;
                all.push(other);
            }
        }
        all
    }

    /// The integer polynomial whose roots are the number's conjugates.
    pub(crate) fn polynomial(&self) -> Vec<Integer> {
        // If q(s) vanishes at the roots so far, and q(s + r) = E(s) + r·O(s) for the next root r,
        // then E² − r²·O² vanishes with r added or subtracted.
        let variable = Polynomial::new([0u32.into(), Rational::ONE]);
        let mut q = variable.clone();
        for (b, d) in &self.roots {
            let square = b.square() * Rational::from(d);
            let (mut even, mut odd) = (Polynomial::default(), Polynomial::default());
            for c in (0..=q.degree()).rev().map(|k| Polynomial::constant(q.coefficient(k))) {
                let next = &(&(&even * &variable) + &odd.scaled(&square)) + &c;
                (even, odd) = (next, &(&odd * &variable) + &even);
            }
            q = &(&even * &even) - &(&odd * &odd).scaled(&square);
        }
        // The rational part n/d can be far longer than the rest, so s = t − n/d is put in last.
        let n = Integer::from_sign_and_abs_ref(self.rational < 0u32, self.rational.numerator_ref());
        let d = Integer::from(self.rational.denominator_ref());
        let (mut shifted, mut power) = (Vec::<Integer>::new(), Integer::ONE);
        for c in q.over_one_denominator().0.iter().rev() {
            if !shifted.is_empty() {
                power *= &d;
            }
            let mut next = vec![c * &power];
            for (k, term) in shifted.iter().enumerate() {
                next[k] += term * &n;
                next.push(term * &d);
            }
            shifted = next;
        }
        reduced(shifted)
    }

    /// An interval that holds the number and no other root of its polynomial.
    pub(crate) fn isolate(&self) -> Interval {
        if let Some(rational) = self.as_rational() {
            return Interval::point(rational.clone());
        }
        let others = self.conjugates().split_off(1);
        let mut bits = 64;
        loop {
            let interval = self.enclose(bits + 2).shortened(bits);
            if others.iter().all(|other| interval.order(&other.enclose(bits)).is_some()) {
                return interval;
            }
            bits *= 2;
        }
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        self.enclose(64).order(&other.enclose(64)).unwrap_or_else(|| (self - other).sign())
    }
}

impl Add for &Surd {
    type Output = Surd;

    fn add(self, other: Self) -> Surd {
        let mut sum = self.plus(&other.rational);
        other.roots.iter().for_each(|(b, d)| sum.add_root(b.clone(), d));
        sum
    }
}

impl Sub for &Surd {
    type Output = Surd;

    fn sub(self, other: Self) -> Surd {
        self.add(&other.scaled(&Rational::NEGATIVE_ONE))
    }
}

impl Mul for &Surd {
    type Output = Surd;

    fn mul(self, other: Self) -> Surd {
        let mut product = self.scaled(&other.rational);
        for (c, e) in &other.roots {
            product.add_root(&self.rational * c, e);
            for (b, d) in &self.roots {
                let root = if d == e { Rational::from(d).into() } else { Surd::sqrt(d * e) };
                product = &product + &root.scaled(&(b * c));
            }
        }
        product
    }
}
