//! Sums that never end.

use crate::Real;

/// A sum and its rounding error.
///
/// Unlike a compensated sum of known length, it folds the error back after every term. Otherwise
/// the error would itself become a long plain sum, which stalls in `f32`.
pub(super) type Total<T> = [T; 2];

#[cfg_attr(feature = "std", inline(always))]
pub(super) fn plus<T: Real>([high, low]: Total<T>, term: T) -> Total<T> {
    // `absorbed` is what the sum took of the term, which gives the rounding error exactly.
    let sum = high + term;
    let absorbed = sum - high;
    let error = (high - (sum - absorbed)) + (term - absorbed) + low;
    let high = sum + error;
    [high, error - (high - sum)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_below_the_last_place_still_add_up() {
        let total = (0..20_000_000).fold([1e9_f32, 0.0], |total, _| plus(total, 1.0));
        assert_eq!(total[0], 1.02e9);
    }
}
