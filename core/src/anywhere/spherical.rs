//! The point of a sphere with the least weighted arcs to some customers, as far as a descent tells.
//!
//! It works on vectors, so the poles and the antimeridian are places like any other. They are those
//! of the index: on a sphere of diameter 1, where a chord is the sine of half its angle.

use super::descent::{self, Cost, Slope};
use crate::space::arc;
use crate::support::{Sum, Watch};
use crate::{Point, Real};

/// The steps of the trigonometry between degrees and a vector, or an arc.
pub(super) const DEGREES_STEPS: usize = 64;
/// The steps of an arc between two vectors.
pub(super) const ARC_STEPS: usize = 32;

type Vector<T> = [T; 3];

/// A customer's longitude, latitude and weight, and then its vector.
pub(super) type Member<T> = [[T; 3]; 2];

/// With no weight at all, it gives `start`.
pub(super) fn median<T: Real>(
    members: &[Member<T>],
    start: Point<T>,
    watch: &Watch<T>,
) -> Point<T> {
    watch.count(2 * DEGREES_STEPS);
    let from = arc::embed(start);
    let to = descent::descend(members, from, watch);
    // The way back to degrees rounds, and would miss a customer.
    match watch.over(1, members).find(|[_, at]| *at == to) {
        Some(&[[x, y, _], _]) => Point::new(x, y),
        None if to == from => start,
        None => arc::unembed(to),
    }
}

impl<T: Real> Cost<T> for [Member<T>] {
    type Place = Vector<T>;

    /// In half radians.
    fn at(&self, place: Vector<T>, watch: &Watch<T>) -> T {
        let members = watch.over(ARC_STEPS, self);
        Sum::of(members.map(|&[[.., weight], at]| weight * half_angle(at, place)))
    }

    fn slope(&self, place: Vector<T>, watch: &Watch<T>) -> Slope<T, Vector<T>> {
        let tangents = tangents(place);
        let [mut gx, mut gy, mut xx, mut xy, mut yy, mut pull, mut here] = [T::ZERO; 7];
        let mut nearest = (T::INFINITY, place);
        for &[[.., weight], at] in watch.over(2 * ARC_STEPS, self) {
            // Along the tangents, the chord is half the sine of the angle.
            let chord = zip(place, at, T::sub);
            let [x, y] = tangents.map(|tangent| dot(tangent, chord) * T::TWO);
            let (sin, cos) = ((x * x + y * y).sqrt(), dot(place, at) * T::of(4.0));
            if sin == T::ZERO && cos > T::ZERO {
                here += weight;
                continue;
            }
            let angle = half_angle(at, place) * T::TWO;
            pull += weight / angle;
            if angle < nearest.0 && weight > T::ZERO {
                nearest = (angle, at);
            }
            if sin == T::ZERO {
                // From its antipode every way leads to a customer, so any will do.
                gx += weight;
                continue;
            }
            let (ux, uy, bend) = (x / sin, y / sin, weight * cos / sin);
            (gx, gy) = (gx + weight * ux, gy + weight * uy);
            (xx, xy, yy) = (xx + bend * uy * uy, xy - bend * ux * uy, yy + bend * ux * ux);
        }
        // Customers beyond 90° bend the cost downward.
        let is_convex = xx > T::ZERO && xx * yy > xy * xy;
        let newton = is_convex.then(|| descent::newton([xx, xy, yy], [gx, gy]));
        Slope { gradient: [gx, gy], newton, pull, here, nearest: nearest.1 }
    }

    /// It moves in the tangent plane, in radians, and drops back to the sphere.
    fn back(&self, from: Vector<T>, [x, y]: [T; 2]) -> Vector<T> {
        // A much longer step would get little farther, and might overflow.
        let shrink = T::HALF / x.abs().greater(y.abs()).greater(T::ONE);
        let [first, second] = tangents(from);
        let moved = zip(
            from,
            zip(first, second, |first, second| (first * x + second * y) * shrink),
            T::sub,
        );
        let diameter = dot(moved, moved).sqrt() * T::TWO;
        moved.map(|it| it / diameter)
    }
}

/// Combines two vectors, coordinate by coordinate. Unlike a map over the indexes, it links no panic.
#[inline(always)]
fn zip<T: Real>(a: Vector<T>, b: Vector<T>, combine: impl Fn(T, T) -> T) -> Vector<T> {
    [combine(a[0], b[0]), combine(a[1], b[1]), combine(a[2], b[2])]
}

fn dot<T: Real>(a: Vector<T>, b: Vector<T>) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
fn half_angle<T: Real>(a: Vector<T>, b: Vector<T>) -> T {
    let [chord, sum] = [zip(a, b, T::sub), zip(a, b, T::add)];
    match dot(chord, chord).sqrt() {
        sin if sin <= T::of(arc::SHORT) => arc::arcsine(sin),
        sin => arc::angle(sin, dot(sum, sum).sqrt()),
    }
}

/// Two directions along the sphere at a place, at right angles, and of length 1.
fn tangents<T: Real>(place: Vector<T>) -> [Vector<T>; 2] {
    let [x, y, z] = place.map(|it| it * T::TWO);
    // The first goes round an axis that the place is far from.
    let round = if z.abs() < T::of(0.8) { [-y, x, T::ZERO] } else { [T::ZERO, -z, y] };
    let length = dot(round, round).sqrt();
    let first @ [a, b, c] = round.map(|it| it / length);
    [first, [y * c - z * b, z * a - x * c, x * b - y * a]]
}
