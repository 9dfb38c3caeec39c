//! The point of a sphere with the least weighted arcs to some customers, as far as a descent tells.
//!
//! It works on vectors, so the poles and the antimeridian are places like any other. They are those
//! of the index: on a sphere of diameter 1, where a chord is the sine of half its angle.

use super::descent::{self, Cost, Slope};
use crate::space::arc;
use crate::support::Sum;
use crate::{Point, Real};

type Vector<T> = [T; 3];

/// A customer's longitude, latitude and weight, and then its vector.
pub(super) type Member<T> = [[T; 3]; 2];

/// With no weight at all, it gives `start`.
pub(super) fn median<T: Real>(members: &[Member<T>], start: Point<T>) -> Point<T> {
    let from = arc::embed(start);
    let to = descent::descend(members, from);
    // The way back to degrees rounds, and would miss a customer.
    match members.iter().find(|[_, at]| *at == to) {
        Some(&[[x, y, _], _]) => Point::new(x, y),
        None if to == from => start,
        None => arc::unembed(to),
    }
}

impl<T: Real> Cost<T> for [Member<T>] {
    type Place = Vector<T>;

    /// In half radians.
    fn at(&self, place: Vector<T>) -> T {
        Sum::of(self.iter().map(|&[[.., weight], at]| weight * half_angle(at, place)))
    }

    fn slope(&self, place: Vector<T>) -> Slope<T, Vector<T>> {
        let tangents = tangents(place);
        let [mut gx, mut gy, mut xx, mut xy, mut yy, mut pull, mut here] = [T::ZERO; 7];
        let mut nearest = (T::INFINITY, place);
        for &[[.., weight], at] in self {
            // Along the tangents, the chord is half the sine of the angle.
            let chord = [0, 1, 2].map(|k| place[k] - at[k]);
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
        let moved = [0, 1, 2].map(|k| from[k] - (first[k] * x + second[k] * y) * shrink);
        let diameter = dot(moved, moved).sqrt() * T::TWO;
        moved.map(|it| it / diameter)
    }
}

fn dot<T: Real>(a: Vector<T>, b: Vector<T>) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
fn half_angle<T: Real>(a: Vector<T>, b: Vector<T>) -> T {
    let [chord, sum] = [[0, 1, 2].map(|k| a[k] - b[k]), [0, 1, 2].map(|k| a[k] + b[k])];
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
