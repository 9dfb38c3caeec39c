//! The step between the costs that answers can have, to which a bound may be rounded up.

use crate::Real;

/// The greatest common divisor of amounts that are all whole, or all the same but for zeros.
/// Otherwise 0.
pub(crate) fn grain<T: Real>(amounts: impl Iterator<Item = T>) -> T {
    let is_exact = |amount: T| amount.is_whole() && amount * T::EPSILON < T::ONE;
    let mut grain = T::ZERO;
    for mut amount in amounts {
        if grain == T::ZERO || amount == grain || amount == T::ZERO {
            grain = if grain == T::ZERO { amount } else { grain };
            continue;
        }
        if !is_exact(grain) || !is_exact(amount) {
            return T::ZERO;
        }
        // Euclid's steps. A quotient that is rounded up leaves a remainder of the other sign.
        while amount != T::ZERO {
            (grain, amount) = (amount, (grain - (grain / amount).floor() * amount).abs());
        }
    }
    grain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_amount_is_a_multiple_of_the_grain() {
        assert_eq!(grain([0.0, 3000.0, 4500.0, 0.0, 600.0].into_iter()), 300.0);
        assert_eq!(grain([0.1, 0.0, 0.1].into_iter()), 0.1);
        assert_eq!(grain([2.0, 0.5, 2.0].into_iter()), 0.0);
        assert_eq!(grain([8_388_607.0_f32, 8_388_605.0, 3.0].into_iter()), 1.0);
    }
}
