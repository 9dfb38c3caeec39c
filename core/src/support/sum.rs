//! Compensated summation.

use core::ops::AddAssign;

use super::real::Real;

/// A sum that carries its rounding error along, so that it has about twice the precision of `T`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum<T> {
    high: T,
    low: T,
}

impl<T: Real> Sum<T> {
    pub(crate) fn of(terms: impl IntoIterator<Item = T>) -> T {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum += term);
        sum.value()
    }

    /// Adds `a × b` without rounding it, by splitting each into halves whose products are exact.
    pub(crate) fn add_product(&mut self, a: T, b: T) {
        let halves = |value: T| {
            let spread = value * T::count((1 << T::MANTISSA_DIGITS.div_ceil(2)) + 1);
            let high = spread - (spread - value);
            [high, value - high]
        };
        for a in halves(a) {
            for b in halves(b) {
                *self += a * b;
            }
        }
    }

    pub(crate) fn value(self) -> T {
        // An infinite term leaves a NaN in `low`.
        if self.high.is_finite() { self.high + self.low } else { self.high }
    }
}

impl<T: Real> AddAssign<T> for Sum<T> {
    #[inline]
    fn add_assign(&mut self, term: T) {
        let high = self.high + term;
        let absorbed = high - self.high;
        self.low += (self.high - (high - absorbed)) + (term - absorbed);
        self.high = high;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_terms_survive_a_large_one() {
        assert_eq!(Sum::of([1.0_f32, 1e20, 1.0, -1e20]), 2.0);
    }

    #[test]
    fn an_infinite_term_gives_infinity() {
        assert_eq!(Sum::of([1.0, f64::INFINITY, 1.0]), f64::INFINITY);
    }
}
