//! Polynomials in one variable with rational coefficients.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use malachite::base::num::arithmetic::traits::{DivExact, Gcd, Lcm, Reciprocal, Sign};
use malachite::base::num::basic::traits::{One, Zero};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural, Rational};

use super::Surd;

/// A greatest common divisor of integers with more bits than this can take seconds.
const REDUCIBLE_BITS: u64 = 1 << 18;

/// The coefficients, constant first. The last one is not 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polynomial(Vec<Rational>);

impl Polynomial {
    pub(crate) fn new(coefficients: impl IntoIterator<Item = Rational>) -> Self {
        let mut coefficients: Vec<_> = coefficients.into_iter().collect();
        while coefficients.pop_if(|last| *last == 0u32).is_some() {}
        Self(coefficients)
    }

    pub(crate) fn constant(value: Rational) -> Self {
        Self::new([value])
    }

    pub(crate) fn from_integers(coefficients: &[Integer]) -> Self {
        Self::new(coefficients.iter().map(Rational::from))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The degree, which is 0 for any constant.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn coefficient(&self, power: usize) -> Rational {
        self.0.get(power).cloned().unwrap_or_default()
    }

    pub(crate) fn scaled(&self, factor: &Rational) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor))
    }

    pub(crate) fn derivative(&self) -> Self {
        Self::new(self.0.iter().enumerate().skip(1).map(|(k, c)| c * Rational::from(k)))
    }

    pub(crate) fn at(&self, t: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::ZERO, |sum, c| sum * t + c)
    }

    pub(crate) fn at_surd(&self, t: &Surd) -> Surd {
        self.0.iter().rev().fold(Surd::default(), |sum, c| (&sum * t).plus(c))
    }

    /// The polynomial with `inner` in place of its variable.
    pub(crate) fn of(&self, inner: &Self) -> Self {
        let horner = |sum: Self, c: &Rational| &(&sum * inner) + &Self::constant(c.clone());
        self.0.iter().rev().fold(Self::default(), horner)
    }

    /// The quotient and the remainder. Dividing by 0 leaves everything as the remainder.
    pub(crate) fn divide(&self, divisor: &Self) -> (Self, Self) {
        let Some((leading, rest)) = divisor.0.split_last() else {
            return (Self::default(), self.clone());
        };
        let (mut quotient, mut remainder) = (Vec::new(), self.0.clone());
        while remainder.len() > rest.len() {
            let factor = remainder.pop().unwrap_or_default() / leading;
            for (term, coefficient) in remainder.iter_mut().rev().zip(rest.iter().rev()) {
                *term -= &factor * coefficient;
            }
            quotient.push(factor);
        }
        (Self::new(quotient.into_iter().rev()), Self::new(remainder))
    }

    pub(crate) fn modulo(&self, divisor: &Self) -> Self {
        self.divide(divisor).1
    }

    /// A greatest common divisor.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            if b.degree() == 0 {
                return Self::constant(Rational::ONE);
            }
            (a, b) = (b.clone(), Self::from_integers(&a.modulo(&b).integers()));
        }
        a
    }

    /// A polynomial with the same roots, each once.
    pub(crate) fn squarefree(&self) -> Self {
        self.divide(&self.gcd(&self.derivative())).0
    }

    /// The least common denominator, and the coefficients over it.
    pub(crate) fn over_one_denominator(&self) -> (Vec<Integer>, Natural) {
        let common = self.0.iter().fold(Natural::ONE, |lcm, c| lcm.lcm(c.denominator_ref()));
        let numerator = |c: &Rational| {
            let factor = (&common).div_exact(c.denominator_ref());
            Integer::from_sign_and_abs(*c >= 0u32, c.numerator_ref() * factor)
        };
        (self.0.iter().map(numerator).collect(), common)
    }

    /// The least positive multiple that has integer coefficients.
    pub(crate) fn integers(&self) -> Vec<Integer> {
        primitive(self.over_one_denominator().0)
    }

    /// Where a polynomial of degree 3 at most has a local minimum on the interval. Its least
    /// value is at one of these, and if it is convex, at all of them.
    pub(crate) fn minima(&self, from: &Rational, to: &Rational) -> Vec<Surd> {
        let slope = self.derivative();
        let within = |t: &Surd| t.plus(&-from).sign().is_gt() && t.plus(&-to).sign().is_lt();
        let mut minima = Vec::from_iter(slope.rising_root().filter(within));
        if slope.at(from) >= 0u32 {
            minima.push(from.clone().into());
        }
        if slope.at(to) <= 0u32 {
            minima.push(to.clone().into());
        }
        minima
    }

    /// The root where a polynomial of degree 2 at most turns from negative to positive.
    pub(crate) fn rising_root(&self) -> Option<Surd> {
        match &self.integers()[..] {
            [c, b] if *b > 0u32 => Some(Rational::from_integers_ref(&-c, b).into()),
            [c, b, a] => {
                let discriminant = Natural::try_from(b * b - ((a * c) << 2u32)).ok()?;
                let scale = Rational::from(a << 1u32).reciprocal();
                let rises = discriminant != 0u32;
                rises.then(|| Surd::sqrt(discriminant).plus(&(-b).into()).scaled(&scale))
            }
            _ => None,
        }
    }
}

/// Divides integer coefficients by their greatest common divisor.
fn primitive(coefficients: Vec<Integer>) -> Vec<Integer> {
    let content = coefficients.iter().fold(Natural::ZERO, |g, c| g.gcd(c.unsigned_abs_ref()));
    let content = Integer::from(content.max(Natural::ONE));
    coefficients.into_iter().map(|c| c.div_exact(&content)).collect()
}

/// Removes the common factor, but not from coefficients that are too long for that.
pub(crate) fn reduced(coefficients: Vec<Integer>) -> Vec<Integer> {
    let is_short = coefficients.iter().all(|c| c.significant_bits() < REDUCIBLE_BITS);
    if is_short { primitive(coefficients) } else { coefficients }
}

/// The sign of an integer polynomial at `t`, found without reducing any fraction.
pub(crate) fn sign_at(coefficients: &[Integer], t: &Rational) -> Ordering {
    let numerator = Integer::from_sign_and_abs_ref(*t >= 0u32, t.numerator_ref());
    let denominator = Integer::from(t.denominator_ref());
    let (mut sum, mut power) = (Integer::ZERO, Integer::ONE);
    for coefficient in coefficients.iter().rev() {
        sum = sum * &numerator + coefficient * &power;
        power *= &denominator;
    }
    sum.sign()
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let powers = 0..self.0.len().max(other.0.len());
        Polynomial::new(powers.map(|k| self.coefficient(k) + other.coefficient(k)))
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        let powers = 0..self.0.len().max(other.0.len());
        Polynomial::new(powers.map(|k| self.coefficient(k) - other.coefficient(k)))
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = vec![Rational::ZERO; self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            for (j, b) in other.0.iter().enumerate() {
                product[i + j] += a * b;
            }
        }
        Polynomial::new(product)
    }
}
