//! Algebraic numbers as people write them.

use std::fmt::{self, Display};

use malachite::base::num::arithmetic::traits::{Abs, Gcd, Lcm};
use malachite::base::num::conversion::string::options::ToSciOptions;
use malachite::base::num::conversion::traits::ToSci;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Natural, Rational};

use super::{Algebraic, Repr, Root, Surd};

/// A formula whose numbers have more bits than this is unreadable, and gives way to digits.
const READABLE_BITS: u64 = 400;
/// A quotient has no digits to give way to, and is left out only beyond this many characters.
const LONGEST_QUOTIENT: usize = 4000;

impl Display for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let formula = match &self.0 {
            Repr::Surd(surd) => radicals(surd),
            Repr::Root(root) => equation(root).map(|text| format!("{} ({text})", self.digits())),
        };
        f.write_str(&formula.unwrap_or_else(|| self.digits()))
    }
}

impl Algebraic {
    fn digits(&self) -> String {
        // 128 bits are over 38 digits, which is enough for the 30 that are shown.
        about(&self.enclose(128).middle())
    }
}

/// The first 30 digits of a number.
pub(crate) fn about(value: &Rational) -> String {
    let mut options = ToSciOptions::default();
    options.set_precision(30);
    options.set_include_trailing_zeros(true);
    format!("about {}", value.to_sci_with_options(options))
}

/// A quotient with whole numbers above and below the line, if it is short enough to read.
pub(crate) fn quotient(above: &Surd, below: &Surd) -> Option<String> {
    let coefficients = |surd: &Surd| {
        let of_roots = surd.roots.iter().map(|root| root.0.clone());
        Vec::from_iter([surd.rational.clone()].into_iter().chain(of_roots))
    };
    let all: Vec<_> = [above, below].into_iter().flat_map(coefficients).collect();
    let multiple = all.iter().fold(Natural::from(1u32), |lcm, c| lcm.lcm(c.denominator_ref()));
    let divisor = all.iter().fold(Natural::from(0u32), |gcd, c| gcd.gcd(c.numerator_ref()));
    let factor = Rational::from_naturals(multiple, divisor.max(Natural::from(1u32)));
    let [above, below] = [above, below].map(|surd| terms(&surd.scaled(&factor)));
    let bracketed = |text: &str, signs: &[char]| {
        if text.contains(signs) { format!("({text})") } else { text.to_owned() }
    };
    let text = match below.as_str() {
        "1" => above,
        _ => format!("{}/{}", bracketed(&above, &[' ']), bracketed(&below, &[' ', '*'])),
    };
    Some(text).filter(|text| text.len() <= LONGEST_QUOTIENT)
}

fn terms(surd: &Surd) -> String {
    let mut terms = vec![(surd.rational.clone(), String::new())];
    terms.extend(surd.roots.iter().map(|(b, d)| (b.clone(), format!("sqrt({d})"))));
    terms.sort_by_key(|(coefficient, _)| *coefficient < 0u32);
    sum(terms)
}

fn radicals(surd: &Surd) -> Option<String> {
    let roots = surd.roots.iter().map(|(b, d)| b.significant_bits() + d.significant_bits());
    (surd.rational.significant_bits() + roots.sum::<u64>() <= READABLE_BITS).then(|| terms(surd))
}

fn equation(root: &Root) -> Option<String> {
    let bits = root.polynomial.iter().map(|c| c.significant_bits());
    (bits.sum::<u64>() <= READABLE_BITS).then(|| {
        let power = |k| match k {
            0 => String::new(),
            1 => "t".to_owned(),
            _ => format!("t^{k}"),
        };
        let terms = root.polynomial.iter().enumerate().rev();
        format!("a root of {}", sum(terms.map(|(k, c)| (c.into(), power(k)))))
    })
}

/// Writes a sum of multiples of symbols. An empty symbol stands for 1.
fn sum(terms: impl IntoIterator<Item = (Rational, String)>) -> String {
    let mut text = String::new();
    for (coefficient, symbol) in terms.into_iter().filter(|(c, _)| *c != 0u32) {
        text += match (text.is_empty(), coefficient < 0u32) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let (numerator, denominator) = coefficient.abs().into_numerator_and_denominator();
        text += &match (symbol.is_empty(), numerator == 1u32) {
            (true, _) => numerator.to_string(),
            (false, true) => symbol,
            (false, false) => format!("{numerator}*{symbol}"),
        };
        if denominator != 1u32 {
            text += &format!("/{denominator}");
        }
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
