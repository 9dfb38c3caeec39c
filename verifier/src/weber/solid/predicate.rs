//! On which side of a plane or a line a point is. Coordinates must be finite.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use malachite::base::num::arithmetic::traits::Sign;

use crate::space::Point;
use crate::weber::number::Grid;
use crate::weber::rings::side;

pub(super) type Vertex = [f64; 3];
pub(super) type Triangle = [Vertex; 3];

/// Integers, fractions, doubles or enclosures.
pub trait Scalar: Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl<N: Clone + Add<Output = N> + Sub<Output = N> + Mul<Output = N>> Scalar for N {}

/// The way from `b` to `a`.
pub fn minus<N: Scalar>(a: &[N; 3], b: &[N; 3]) -> [N; 3] {
    [0, 1, 2].map(|k| a[k].clone() - b[k].clone())
}

/// The dot product.
pub fn dot<N: Scalar>([a, b, c]: [N; 3], [x, y, z]: [N; 3]) -> N {
    a * x + b * y + c * z
}

/// The cross product.
pub fn cross<N: Scalar>(u: &[N; 3], v: &[N; 3]) -> [N; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| u[i].clone() * v[j].clone() - u[j].clone() * v[i].clone())
}

/// Six times the volume between a triangle and a point, positive if that is in front of it.
pub(super) fn volume<N: Scalar>([a, b, c]: &[[N; 3]; 3], point: &[N; 3]) -> N {
    dot(cross(&minus(b, a), &minus(c, a)), minus(point, a))
}

/// About the direction in which a triangle faces, as long as twice its area.
pub fn normal([a, b, c]: Triangle) -> Vertex {
    cross(&minus(&b, &a), &minus(&c, &a))
}

/// A point as it is seen from far out along an axis.
#[inline]
pub fn seen([x, y, z]: Vertex, axis: usize) -> Point {
    match axis {
        0 => [y, z],
        1 => [z, x],
        _ => [x, y],
    }
}

/// The axis that a normal is nearest to.
pub fn view(normal: Vertex) -> usize {
    (0..3).max_by(|&i, &j| normal[i].abs().total_cmp(&normal[j].abs())).unwrap_or(0)
}

/// Whether the corners of a triangle are not in line, exactly.
pub fn has_area([a, b, c]: Triangle) -> bool {
    (0..3).any(|axis| turn([a, b], c, axis).is_ne())
}

/// On which side of an edge a point is, as seen along an axis: `Greater` is the left.
#[inline]
pub(super) fn turn([a, b]: [Vertex; 2], point: Vertex, axis: usize) -> Ordering {
    let [a, b, point] = [a, b, point].map(|at| seen(at, axis));
    if a == b || (a[0] == b[0] && b[0] == point[0]) { Ordering::Equal } else { side([a, b], point) }
}

/// The same in the plane, if doubles suffice to tell that it is not on the line.
#[inline]
pub(super) fn clear_turn(a: Point, b: Point, c: Point) -> Option<Ordering> {
    let (left, right) = ((b[0] - a[0]) * (c[1] - a[1]), (b[1] - a[1]) * (c[0] - a[0]));
    // Each product is off by under 2ε of itself, or by what underflow takes.
    let error = 4.0 * f64::EPSILON * (left.abs() + right.abs()) + 1e-300;
    ((left - right).abs() > error).then(|| left.total_cmp(&right))
}

/// The plane through three points, ready for many questions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    pub(super) through: Triangle,
    normal: Vertex,
    /// The sizes of the two products in each coordinate of the normal.
    sizes: Vertex,
    /// The axis along which all three points are level, if there is one.
    level: Option<usize>,
}

impl Plane {
    pub(super) fn new(through @ [a, b, c]: Triangle) -> Self {
        let (u, v) = (minus(&b, &a), minus(&c, &a));
        let sizes =
            [(1, 2), (2, 0), (0, 1)].map(|(i, j)| (u[i] * v[j]).abs() + (u[j] * v[i]).abs());
        let level = (0..3).find(|&k| a[k] == b[k] && b[k] == c[k]);
        Self { through, normal: cross(&u, &v), sizes, level }
    }

    /// The plane on which one coordinate has this value. It faces the greater ones.
    pub(super) fn across(axis: usize, value: f64) -> Self {
        let mut through = [[0.0; 3]; 3];
        through.iter_mut().for_each(|point| point[axis] = value);
        (through[1][(axis + 1) % 3], through[2][(axis + 2) % 3]) = (1.0, 1.0);
        Self::new(through)
    }

    /// On which side a point is, if doubles suffice to tell. `Greater` is the front, from which the
    /// three points run counter-clockwise.
    #[inline]
    pub(super) fn clear_side(&self, point: Vertex) -> Option<Ordering> {
        let away = minus(&point, &self.through[0]);
        let volume = dot(self.normal, away);
        // Each of the six terms passes through eight roundings, of ε/2 each. Underflow takes under
        // 10⁻³²³ from a product, which a coordinate of up to 10⁸¹ then multiplies.
        let error = 5.0 * f64::EPSILON * dot(self.sizes, away.map(f64::abs)) + 1e-240;
        if volume.abs() > error {
            return Some(volume.total_cmp(&0.0));
        }
        let is_level = self.level.is_some_and(|axis| away[axis] == 0.0);
        (is_level || self.through.contains(&point)).then_some(Ordering::Equal)
    }

    /// The same, in any case.
    #[inline]
    pub(super) fn side(&self, point: Vertex) -> Ordering {
        self.clear_side(point).unwrap_or_else(|| self.exact_side(point))
    }

    #[cold]
    fn exact_side(&self, point: Vertex) -> Ordering {
        let grid = Grid::of(self.through.into_iter().flatten().chain(point));
        let whole = |at: Vertex| at.map(|value| grid.whole(value));
        volume(&self.through.map(whole), &whole(point)).sign()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::space::rational;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, ..crate::seeded() })]

        #[test]
        fn a_point_that_is_rounded_off_a_plane_or_a_line_has_the_side_that_fractions_give(
            corners in prop::array::uniform3(prop::array::uniform3(-1.0..1.0_f64)),
            [s, t] in prop::array::uniform2(-2.0..2.0_f64),
            scale in prop::sample::select(vec![1.0, 1e-105, 1e-160, 1e79]),
        ) {
            let triangle @ [a, b, c] = corners.map(|corner| corner.map(|it| it * scale));
            let mix = |t: f64| [0, 1, 2].map(|k| a[k] + s * (b[k] - a[k]) + t * (c[k] - a[k]));
            let exact = triangle.map(|corner| corner.map(rational));
            let side = volume(&exact, &mix(t).map(rational)).sign();
            prop_assert_eq!(Plane::new(triangle).side(mix(t)), side);

            let [from, to, point] = [a, b, mix(0.0)].map(|at| at.map(rational));
            let turn = cross(&minus(&to, &from), &minus(&point, &from))[2].sign();
            let clear = clear_turn(seen(a, 2), seen(b, 2), seen(mix(0.0), 2));
            prop_assert!(clear.is_none_or(|it| it == turn));
        }
    }
}
