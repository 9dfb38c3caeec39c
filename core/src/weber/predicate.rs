//! The geometric predicates, exact for any coordinates whose products do not underflow.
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
    let mut sum = Expansion { parts: &mut [T::ZERO; 12], len: 0 };
    for (x, y) in area_terms(a, b, c) {
        product(x, y).into_iter().for_each(|term| sum.add(term));
    }
    sum.sign()
}

/// On which side of a triangle's plane a point is, exactly. `Greater` is the side from which the
/// corners run counter-clockwise.
pub(super) fn side_of_plane<T: Real>([a, b, c]: [[T; 3]; 3], point: [T; 3]) -> Ordering {
    let from_a = |[x, y, z]: [T; 3]| [x - a[0], y - a[1], z - a[2]];
    let ([ux, uy, uz], [vx, vy, vz], [x, y, z]) = (from_a(b), from_a(c), from_a(point));
    let (mut volume, mut size) = (T::ZERO, T::ZERO);
    for (height, left, right) in
        [(x, uy * vz, uz * vy), (y, uz * vx, ux * vz), (z, ux * vy, uy * vx)]
    {
        volume += height * (left - right);
        size += height.abs() * (left.abs() + right.abs());
    }
    // Each term passes through eight roundings, of half an ε each.
    if volume.abs() > T::of(5.0) * T::EPSILON * size || size == T::ZERO {
        return sign(volume);
    }
    exact_side_of_plane(a, b, c, point)
}

#[inline(never)]
fn exact_side_of_plane<T: Real>(a: [T; 3], b: [T; 3], c: [T; 3], d: [T; 3]) -> Ordering {
    let flat = |[x, y, _]: [T; 3]| Point::new(x, y);
    // The determinant is expanded along z. Each of its 24 products is exact in four parts.
    let mut sum = Expansion { parts: &mut [T::ZERO; 96], len: 0 };
    for (z, p, q, r) in [(d[2], a, b, c), (-c[2], a, b, d), (b[2], a, c, d), (-a[2], b, c, d)] {
        for (x, y) in area_terms(flat(p), flat(q), flat(r)) {
            for part in product(x, y) {
                product(part, z).into_iter().for_each(|term| sum.add(term));
            }
        }
    }
    sum.sign()
}

/// The products that add up to twice the area of a triangle.
fn area_terms<T: Real>(a: Point<T>, b: Point<T>, c: Point<T>) -> [(T, T); 6] {
    [(a.x, b.y), (-a.x, c.y), (-a.y, b.x), (a.y, c.x), (b.x, c.y), (-b.y, c.x)]
}

/// An exact sum, with room for a part for each term.
struct Expansion<'a, T> {
    parts: &'a mut [T],
    len: usize,
}

impl<T: Real> Expansion<'_, T> {
    #[inline]
    fn add(&mut self, mut carry: T) {
        for part in self.parts.iter_mut().take(self.len) {
            let sum = carry + *part;
            let absorbed = sum - carry;
            *part = (carry - (sum - absorbed)) + (*part - absorbed);
            carry = sum;
        }
        if let Some(part) = self.parts.get_mut(self.len) {
            *part = carry;
        }
        self.len += 1;
    }

    /// The parts do not overlap and grow in size, so the last that is not 0 has the sum's sign.
    fn sign(&self) -> Ordering {
        self.parts
            .iter()
            .rfind(|part| **part != T::ZERO)
            .map_or(Ordering::Equal, |part| sign(*part))
    }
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

    #[test]
    fn nearly_coplanar_points_get_the_sign_that_integers_give() {
        let corners: [[i128; 3]; 3] =
            [[9_000_003, 1, 3_000_001], [5, 7_000_001, 7_000_003], [3_000_001, -999_999, 1]];
        let [a, b, c] = corners;
        let [u, v] = [b, c].map(|to| [0, 1, 2].map(|k| to[k] - a[k]));
        for step in 0..343 {
            let nudge = [step % 7 - 3, step / 7 % 7 - 3, step / 49 - 3];
            let point = [0, 1, 2].map(|k| b[k] + c[k] - a[k] + nudge[k]);
            let normal =
                |k: usize| u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3];
            let expected = (0..3).map(|k| normal(k) * nudge[k]).sum::<i128>().cmp(&0);
            let single = |point: [i128; 3]| point.map(|value| value as f32);
            assert_eq!(side_of_plane(corners.map(single), single(point)), expected);
        }
    }
}
