//! Exact facts about rings of vertices.

use std::cmp::Ordering;

use malachite::base::num::arithmetic::traits::Sign;
use malachite::{Integer, Rational};

use super::moments;
use super::number::{Grid, enclose_surd};
use crate::Enclosure;
use crate::algebraic::Surd;
use crate::space::{Point, rational};

pub(super) type Ring = Vec<Point>;

pub(super) fn edges(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| [*a, *b])
}

/// On which side of the line from `a` to `b` the point `c` is: `Greater` is the left.
#[inline]
pub fn side([a, b]: [Point; 2], c: Point) -> Ordering {
    let (left, right) = ((b[0] - a[0]) * (c[1] - a[1]), (b[1] - a[1]) * (c[0] - a[0]));
    // Each product is off by under 2ε of itself, or by what underflow takes.
    if (left - right).abs() > 4.0 * f64::EPSILON * (left.abs() + right.abs()) + 1e-300 {
        return left.total_cmp(&right);
    }
    if c == a || c == b || (a[1] == b[1] && b[1] == c[1]) {
        return Ordering::Equal;
    }
    exact_side(a, b, c)
}

/// Apart from [`side`], so that the sweep's searches can inline the usual case.
#[cold]
fn exact_side(a: Point, b: Point, c: Point) -> Ordering {
    let grid = Grid::of([a, b, c].into_iter().flatten());
    let [[ax, ay], [bx, by], [cx, cy]] = [a, b, c].map(|point| point.map(|it| grid.whole(it)));
    ((bx - &ax) * (cy - &ay) - (by - ay) * (cx - ax)).sign()
}

/// The area that rings wind around counter-clockwise.
pub(super) fn area(rings: &[Ring]) -> Rational {
    let grid = Grid::of(rings.iter().flatten().flatten().copied());
    let all = Vec::from_iter(rings.iter().flat_map(|ring| edges(ring)));
    let mass = |run| {
        let [mass, _] = moments::under(run, grid);
        mass
    };
    let twice = -all.chunks(moments::RUN).map(mass).sum::<Integer>();
    Rational::from(twice) >> (2 * grid.shift + 1)
}

pub(super) fn exact(point: Point) -> [Surd; 2] {
    point.map(|value| rational(value).into())
}

/// Whether rings wind around a point, or pass through it.
pub(super) fn contain<'a>(rings: impl Iterator<Item = &'a Ring>, point: &[Surd; 2]) -> bool {
    let near = point.each_ref().map(enclose_surd);
    let beyond = |axis: usize, vertex: Point| match vertex[axis] {
        value if value > near[axis].high() => Ordering::Less,
        value if value < near[axis].low() => Ordering::Greater,
        value => point[axis].plus(&rational(-value)).sign(),
    };
    let side = |[a, b]: [Point; 2]| {
        let [along, away] =
            [b.map(Enclosure::from), near].map(|to| [0, 1].map(|k| to[k] - a[k].into()));
        let turn = along[0] * away[1] - along[1] * away[0];
        if !turn.contains(0.0) {
            return turn.low().total_cmp(&0.0);
        }
        let term = |k: usize| {
            point[k].plus(&rational(-a[k])).scaled(&(rational(b[1 - k]) - rational(a[1 - k])))
        };
        (&term(1) - &term(0)).sign()
    };
    let mut winding = 0;
    for edge @ [a, b] in rings.flat_map(|ring| edges(ring)) {
        let is_level = |axis| beyond(axis, a) != beyond(axis, b) || beyond(axis, a).is_eq();
        if is_level(1) {
            let side = side(edge);
            if side.is_eq() && is_level(0) {
                return true;
            }
            winding += i32::from(beyond(1, b).is_lt() && side.is_gt());
            winding -= i32::from(beyond(1, a).is_lt() && side.is_lt());
        }
    }
    winding > 0
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn the_side_of_a_point_almost_on_a_line_is_that_of_fractions(
            [a, b] in [[-1.0..1.0, -1.0..1.0], [-1.0..1.0, -1.0..1.0]],
            share in -2.0..2.0,
            power in -600..260,
        ) {
            let c: Point = [0, 1].map(|k| a[k] + share * (b[k] - a[k]));
            let [a, b, c] = [a, b, c].map(|at: Point| at.map(|it| it * 2_f64.powi(power)));
            let [[ax, ay], [bx, by], [cx, cy]] = [a, b, c].map(|at| at.map(rational));
            let turn = (bx - &ax) * (cy - &ay) - (by - ay) * (cx - ax);
            prop_assert_eq!(side([a, b], c), turn.sign());
        }
    }
}
