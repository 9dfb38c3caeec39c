//! Real algebraic numbers, compared exactly.
//!
//! A number is a sum of square roots where it has that form, and otherwise a root of an integer
//! polynomial with an interval that isolates it. Two numbers are ordered by narrowing their
//! intervals, and found equal by a common factor of their polynomials.

mod interval;
mod polynomial;
mod root;
mod surd;
#[cfg(test)]
mod tests;
mod text;

use std::cmp::Ordering;

use malachite::base::num::conversion::traits::PowerOf2Digits;
use malachite::rational::rational::arithmetic::traits::SimplestRationalInInterval;
use malachite::{Integer, Natural, Rational};
use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) use interval::{Interval, ceiling, floor, nearest};
pub(crate) use polynomial::{Polynomial, reduced, sign_at};
pub(crate) use root::Root;
pub(crate) use surd::Surd;
pub(crate) use text::{about, quotient};

/// The precision at which a search starts. It tells most numbers apart, and finds short fractions.
const FIRST_BITS: u64 = 128;

/// A real algebraic number.
///
/// ```
/// use minisum_verifier::algebraic::{Algebraic, Record};
///
/// let record: Record = serde_json::from_str(
///     r#"{"polynomial": ["1", "-4", "2"], "interval": ["0", "1/2"]}"#,
/// )?;
/// let number = Algebraic::try_from(&record)?;
/// assert_eq!(number.to_string(), "1 - sqrt(2)/2");
/// assert!(number < Algebraic::from_f64(0.3).unwrap());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Algebraic(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Surd(Surd),
    Root(Root),
}

/// An algebraic number as a result stores it. Nothing in it is trusted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// Integer coefficients in decimal, constant first.
    pub polynomial: Vec<String>,
    /// Two rationals, such as `3/8`. The closed interval between them holds exactly one root.
    pub interval: [String; 2],
    /// A form for people.
    #[serde(default)]
    pub text: Option<String>,
}

/// Why a [`Record`] names no number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coefficient cannot be read.
    #[error("the coefficient {0:?} is not an integer")]
    Coefficient(String),
    /// An end of the interval cannot be read.
    #[error("the interval's end {0:?} is not a fraction such as 3/8")]
    End(String),
    /// Every number is a root.
    #[error("the polynomial is 0")]
    ZeroPolynomial,
    /// The interval isolates no root.
    #[error("the interval holds {0} roots of the polynomial, not one")]
    Roots(usize),
}

impl Algebraic {
    /// The exact value of a double, unless it is infinite or not a number.
    pub fn from_f64(value: f64) -> Option<Self> {
        Rational::try_from(value).ok().map(|value| Surd::from(value).into())
    }

    /// The nearest double, or its neighbour when the number is almost halfway between them.
    pub fn to_f64(&self) -> f64 {
        // With 43 bits more than a double has, only a near tie can round the wrong way.
        nearest(&self.enclose(96).middle())
    }

    /// The number as a fraction, if it is known as one.
    pub fn to_rational(&self) -> Option<BigRational> {
        let value = self.as_rational()?;
        let big = |sign, n: &Natural| {
            BigInt::from_biguint(sign, BigUint::new(n.to_power_of_2_digits_asc(32)))
        };
        let sign = if *value < 0u32 { Sign::Minus } else { Sign::Plus };
        let (numerator, denominator) = value.numerator_and_denominator_ref();
        Some(BigRational::new_raw(big(sign, numerator), big(Sign::Plus, denominator)))
    }

    /// The form in which a result stores the number.
    pub fn record(&self) -> Record {
        let Root { polynomial, interval } = self.root();
        Record {
            polynomial: polynomial.par_iter().map(Integer::to_string).collect(),
            interval: [interval.low.to_string(), interval.high.to_string()],
            text: Some(self.to_string()),
        }
    }

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        self.as_surd()?.as_rational()
    }

    pub(crate) fn as_surd(&self) -> Option<&Surd> {
        match &self.0 {
            Repr::Surd(surd) => Some(surd),
            Repr::Root(_) => None,
        }
    }

    pub(crate) fn is_root_of(&self, polynomial: &Polynomial) -> bool {
        polynomial.is_zero() || self.root().is_root_of(polynomial)
    }

    pub(crate) fn enclose(&self, bits: u64) -> Interval {
        match &self.0 {
            Repr::Surd(surd) => surd.enclose(bits),
            Repr::Root(root) => root.enclose(bits),
        }
    }

    fn root(&self) -> Root {
        match &self.0 {
            Repr::Surd(surd) => Root { polynomial: surd.polynomial(), interval: surd.isolate() },
            Repr::Root(root) => root.clone(),
        }
    }
}

impl From<Surd> for Algebraic {
    fn from(surd: Surd) -> Self {
        Self(Repr::Surd(surd))
    }
}

/// Writes the root with radicals if its polynomial is quadratic, or as a short fraction if it
/// is one.
impl From<Root> for Algebraic {
    fn from(mut root: Root) -> Self {
        root.interval = root.enclose(FIRST_BITS);
        let Interval { low, high } = &root.interval;
        let simplest = Rational::simplest_rational_in_closed_interval(low, high);
        if polynomial::sign_at(&root.polynomial, &simplest).is_eq() {
            return Surd::from(simplest).into();
        }
        let rises = polynomial::sign_at(&root.polynomial, high).is_gt();
        let sign = Rational::from(if rises { 1 } else { -1 });
        let quadratic = (root.polynomial.len() <= 3).then_some(&root.polynomial);
        quadratic
            .and_then(|c| Polynomial::from_integers(c).scaled(&sign).rising_root())
            .map_or(Self(Repr::Root(root)), Self::from)
    }
}

impl From<&BigRational> for Algebraic {
    fn from(value: &BigRational) -> Self {
        let integer = |n: &BigInt| {
            let digits = Natural::from_power_of_2_digits_asc(32, n.iter_u32_digits());
            Integer::from_sign_and_abs(n.sign() != Sign::Minus, digits.unwrap_or_default())
        };
        Surd::from(Rational::from_integers(integer(value.numer()), integer(value.denom()))).into()
    }
}

impl TryFrom<&Record> for Algebraic {
    type Error = Error;

    fn try_from(record: &Record) -> Result<Self, Error> {
        let coefficient =
            |text: &String| text.parse::<Integer>().map_err(|()| Error::Coefficient(text.clone()));
        let coefficients: Result<Vec<_>, _> = record.polynomial.iter().map(coefficient).collect();
        let polynomial = Polynomial::from_integers(&coefficients?);
        let end = |text: &String| text.parse::<Rational>().map_err(|()| Error::End(text.clone()));
        let (low, high) = (end(&record.interval[0])?, end(&record.interval[1])?);
        if polynomial.is_zero() {
            return Err(Error::ZeroPolynomial);
        }
        if low > high {
            return Err(Error::Roots(0));
        }
        Root::within(&polynomial, Interval { low, high }).map(Self::from).map_err(Error::Roots)
    }
}

impl Ord for Algebraic {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Repr::Surd(a), Repr::Surd(b)) = (&self.0, &other.0) {
            return a.compare(b);
        }
        let order = |bits| self.enclose(bits).order(&other.enclose(bits));
        let mut bits = FIRST_BITS;
        if order(bits).is_none() && self.root().equals(&other.root()) {
            return Ordering::Equal;
        }
        loop {
            if let Some(order) = order(bits) {
                return order;
            }
            bits *= 2;
        }
    }
}

impl PartialOrd for Algebraic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Surd(a), Repr::Surd(b)) => a.compare(b).is_eq(),
            // Ordering two roots that are very close takes far longer than telling them apart.
            _ => {
                self.enclose(FIRST_BITS).order(&other.enclose(FIRST_BITS)).is_none()
                    && self.root().equals(&other.root())
            }
        }
    }
}

impl Eq for Algebraic {}
