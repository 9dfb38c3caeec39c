//! The one geometric predicate, exact for any coordinates whose products do not underflow.
//!
//! A floating-point filter settles nearly every call. The others add up the determinant as an
//! expansion, after Dekker and Shewchuk.

use core::cmp::Ordering;

use crate::{Point, Real};

/// On which side of the line from `a` to `b` the point `c` is, exactly: `Greater` is the left.
///
/// ```
/// use minisum_core::{Point, weber::orientation};
/// let (a, b) = (Point::new(0.1, 0.1), Point::new(24.0, 24.0));
/// assert!(orientation(a, b, Point::new(12.0, 12.0)).is_eq());
/// assert!(orientation(a, b, Point::new(12.0, 12.0_f64.next_up())).is_gt());
/// ```
#[inline]
pub fn orientation<T: Real>(a: Point<T>, b: Point<T>, c: Point<T>) -> Ordering {
    let (left, right) = ((b.x - a.x) * (c.y - a.y), (b.y - a.y) * (c.x - a.x));
    if (left - right).abs() > T::TWO * T::EPSILON * (left.abs() + right.abs()) {
        return sign(left - right);
    }
    if c == b || (left == T::ZERO && right == T::ZERO) {
        return Ordering::Equal;
    }
    exact_orientation(a, b, c)
}

/// Whether two segments cross at a point that is an end of neither.
pub(super) fn cross<T: Real>([a, b]: [Point<T>; 2], [c, d]: [Point<T>; 2]) -> bool {
    let opposite = |one: Ordering, other: Ordering| one.is_ne() && one == other.reverse();
    opposite(orientation(a, b, c), orientation(a, b, d))
        && opposite(orientation(c, d, a), orientation(c, d, b))
}

#[inline(never)]
fn exact_orientation<T: Real>(a: Point<T>, b: Point<T>, c: Point<T>) -> Ordering {
    // The parts do not overlap and grow in size, so the last that is not 0 has the sum's sign.
    let mut parts = [T::ZERO; 12];
    let mut len = 0;
    for (x, y) in [(a.x, b.y), (-a.x, c.y), (-a.y, b.x), (a.y, c.x), (b.x, c.y), (-b.y, c.x)] {
        for mut carry in product(x, y) {
            for part in parts.iter_mut().take(len) {
                let sum = carry + *part;
                let absorbed = sum - carry;
                *part = (carry - (sum - absorbed)) + (*part - absorbed);
                carry = sum;
            }
            if let Some(part) = parts.get_mut(len) {
                *part = carry;
            }
            len += 1;
        }
    }
    parts.iter().rfind(|part| **part != T::ZERO).map_or(Ordering::Equal, |part| sign(*part))
}

/// The rounding error of a product, and the product.
fn product<T: Real>(a: T, b: T) -> [T; 2] {
    let halves = |value: T| {
        // Splits the digits in two, so that the product of any two halves is exact.
        let scaled = value * T::count((1 << T::MANTISSA_DIGITS.div_ceil(2)) + 1);
        let high = scaled - (scaled - value);
        (high, value - high)
    };
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let rounded = a * b;
    [a_low * b_low - (rounded - a_high * b_high - a_low * b_high - a_high * b_low), rounded]
}

fn sign<T: Real>(value: T) -> Ordering {
    value.partial_cmp(&T::ZERO).unwrap_or(Ordering::Equal)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nearly_collinear_points_get_the_sign_that_integers_give() {
        for (i, j) in (0..40).flat_map(|i| (0..40).map(move |j| (i, j))) {
            let points: [(i64, i64); 3] =
                [(i + 3, j + 1), (9_000_003, 3_000_001), (15_999_999, 5_333_333)];
            let [a, b, c] = points;
            let expected = ((b.0 - a.0) * (c.1 - a.1)).cmp(&((b.1 - a.1) * (c.0 - a.0)));
            let [a, b, c] = points.map(|(x, y)| Point::new(x as f32, y as f32));
            assert_eq!(orientation(a, b, c), expected);
        }
    }
}
