//! The geometric predicates, exact for any coordinates whose products do not underflow.
//!
//! A floating-point filter settles nearly every call. The others add up the determinant as an
//! expansion, after Dekker and Shewchuk.

use core::cmp::Ordering;

use super::watch::Watch;
use crate::{Point, Real};

/// The steps of the exact sum for three points.
const EXACT_STEPS: usize = 40;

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
    turn(a, b, c, &Watch::silent())
}

/// As [`orientation`]. It counts its steps if the filter fails, and else leaves them to the caller.
#[inline]
pub(super) fn turn<T: Real>(a: Point<T>, b: Point<T>, c: Point<T>, watch: &Watch<T>) -> Ordering {
    let (left, right) = ((b.x - a.x) * (c.y - a.y), (b.y - a.y) * (c.x - a.x));
    if (left - right).abs() > T::TWO * T::EPSILON * (left.abs() + right.abs()) {
        return sign(left - right);
    }
    if c == b || (left == T::ZERO && right == T::ZERO) {
        return Ordering::Equal;
    }
    watch.count(EXACT_STEPS);
    exact_orientation(a, b, c)
}

/// Whether two segments cross at a point that is an end of neither.
pub(super) fn cross<T: Real>(
    [a, b]: [Point<T>; 2],
    [c, d]: [Point<T>; 2],
    watch: &Watch<T>,
) -> bool {
    let opposite = |one: Ordering, other: Ordering| one.is_ne() && one == other.reverse();
    opposite(turn(a, b, c, watch), turn(a, b, d, watch))
        && opposite(turn(c, d, a, watch), turn(c, d, b, watch))
}

#[inline(never)]
fn exact_orientation<T: Real>(a: Point<T>, b: Point<T>, c: Point<T>) -> Ordering {
    let mut sum = Expansion { parts: &mut [T::ZERO; 12], len: 0 };
    for (p, q) in [(&a, &b), (&b, &c), (&c, &a)] {
        sum.add_product(p.x, q.y);
        sum.add_product(-p.y, q.x);
    }
    sum.sign()
}

/// On which side of a triangle's plane a point is, exactly. `Greater` is the side from which the
/// corners run counter-clockwise.
pub(super) fn side_of_plane<T: Real>(
    [a, b, c]: &[[T; 3]; 3],
    point: &[T; 3],
    watch: &Watch<T>,
) -> Ordering {
    watch.count(4);
    // Neighbouring triangles share corners, which the filter would leave to the exact sum.
    if point == a || point == b || point == c {
        return Ordering::Equal;
    }
    match rough_side_of_plane([a, b, c, point]) {
        Some(side) => side,
        None => exact_side_of_plane([a, b, c, point], watch),
    }
}

#[cfg_attr(not(feature = "std"), inline(never))]
fn rough_side_of_plane<T: Real>([a, b, c, point]: [&[T; 3]; 4]) -> Option<Ordering> {
    let from_a = |&[x, y, z]: &[T; 3]| [x - a[0], y - a[1], z - a[2]];
    let ([ux, uy, uz], [vx, vy, vz], [x, y, z]) = (from_a(b), from_a(c), from_a(point));
    let (mut volume, mut size) = (T::ZERO, T::ZERO);
    for (height, left, right) in
        [(x, uy * vz, uz * vy), (y, uz * vx, ux * vz), (z, ux * vy, uy * vx)]
    {
        volume += height * (left - right);
        size += height.abs() * (left.abs() + right.abs());
    }
    // Each term passes through eight roundings, of half an ε each.
    (volume.abs() > T::of(5.0) * T::EPSILON * size || size == T::ZERO).then(|| sign(volume))
}

#[inline(never)]
fn exact_side_of_plane<T: Real>([a, b, c, d]: [&[T; 3]; 4], watch: &Watch<T>) -> Ordering {
    // The determinant is expanded along z. Each of its 24 products is exact in four parts.
    let mut sum = Expansion { parts: &mut [T::ZERO; 96], len: 0 };
    let mut add_minor = |z: T, p: &[T; 3], q: &[T; 3], r: &[T; 3]| {
        for (from, to) in [(p, q), (q, r), (r, p)] {
            for part in [product(from[0], to[1]), product(-from[1], to[0])].as_flattened() {
                watch.count(3 + 2 * sum.len);
                sum.add_product(*part, z);
            }
        }
    };
    add_minor(d[2], a, b, c);
    add_minor(-c[2], a, b, d);
    add_minor(b[2], a, c, d);
    add_minor(-a[2], b, c, d);
    sum.sign()
}

/// An exact sum, with room for a part for each term.
struct Expansion<'a, T> {
    parts: &'a mut [T],
    len: usize,
}

impl<T: Real> Expansion<'_, T> {
    fn add_product(&mut self, a: T, b: T) {
        let [error, rounded] = product(a, b);
        self.add(error);
        self.add(rounded);
    }

    #[inline]
    fn add(&mut self, mut carry: T) {
        let mut kept = 0;
        for index in 0..self.len {
            let part = self.parts.get(index).copied().unwrap_or_default();
            let sum = carry + part;
            let absorbed = sum - carry;
            self.keep(&mut kept, (carry - (sum - absorbed)) + (part - absorbed));
            carry = sum;
        }
        self.keep(&mut kept, carry);
        self.len = kept;
    }

    /// Most parts are 0, and leaving them out keeps the sum short.
    #[inline]
    fn keep(&mut self, kept: &mut usize, part: T) {
        if let Some(slot) = self.parts.get_mut(*kept) {
            *slot = part;
            *kept += usize::from(part != T::ZERO);
        }
    }

    /// The parts do not overlap and grow in size, so the last has the sum's sign.
    fn sign(&self) -> Ordering {
        self.parts.get(self.len.wrapping_sub(1)).map_or(Ordering::Equal, |part| sign(*part))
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
            assert_eq!(
                side_of_plane(&corners.map(single), &single(point), &Watch::silent()),
                expected
            );
        }
    }
}
