//! Whether two triangles meet along a line.
//!
//! Only that can change the winding number along a triangle. A single point divides nothing. Where a
//! triangle in the same plane ends, a closed mesh goes on in that plane or has a triangle that leaves it.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::mesh::{Face, Mesh, edges};
use super::predicate::{
    Plane, Triangle, Vertex, clear_turn, cross, dot, minus, normal, seen, volume,
};
use crate::space::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Contact {
    /// They are in one plane, or have no more in common than a point or an edge of both.
    None,
    /// They meet along a line, which is on an edge of at least one.
    Touch,
    /// They pass through each other.
    Cross,
}

pub(super) fn contact(mesh: &Mesh, one: &Face, other: &Face) -> Contact {
    if one.corners.iter().filter(|corner| other.corners.contains(corner)).count() >= 2 {
        return Contact::None;
    }
    let (first, second) = (mesh.triangle(one), mesh.triangle(other));
    // Neighbours are often in one plane but for rounding, which would take integers to tell.
    if are_seen_apart(first, second, one.view) {
        return Contact::None;
    }
    let Some(one) = Reach::of(first, second) else { return Contact::None };
    let Some(other) = Reach::of(second, first) else { return Contact::None };
    // Each has a segment on the line that their planes share. With each tip in front of the other
    // triangle, a segment starts before the other's end if the edges there wind in a certain sense.
    let ([p, q, r], [s, t, u]) = (one.ordered(other.tip_side), other.ordered(one.tip_side));
    match Plane::new([p, q, s]).side(t) == Less && Plane::new([p, r, u]).side(s) == Less {
        true if one.passes && other.passes => Contact::Cross,
        true => Contact::Touch,
        false => Contact::None,
    }
}

/// A triangle that has a segment in a plane.
struct Reach {
    /// From its tip, which is alone on its side of the plane, so that the segment ends on the tip's edges.
    corners: Triangle,
    tip_side: Ordering,
    /// Whether it has corners on both sides.
    passes: bool,
}

impl Reach {
    fn of(mut corners: Triangle, plane: Triangle) -> Option<Self> {
        let plane = Plane::new(plane);
        let sides = corners.map(|corner| plane.side(corner));
        let count = |side: Ordering| sides.iter().filter(|it| **it == side).count();
        let passes = count(Less) > 0 && count(Greater) > 0;
        let tip = sides.iter().position(|side| side.is_ne() && count(*side) == 1)?;
        corners.rotate_left(tip);
        (passes || count(Equal) == 2).then_some(Self { corners, tip_side: sides[tip], passes })
    }

    /// Its corners, turned over if need be to face a point that is on this side of it.
    fn ordered(&self, side: Ordering) -> Triangle {
        let [tip, a, b] = self.corners;
        if side == Greater { [tip, a, b] } else { [tip, b, a] }
    }
}

/// Whether doubles show that, seen along an axis, two triangles have at most a corner in common.
fn are_seen_apart(one: Triangle, other: Triangle, axis: usize) -> bool {
    let counter_clockwise = |triangle: Triangle| {
        let [a, b, c] = triangle.map(|corner| seen(corner, axis));
        Some(if clear_turn(a, b, c)? == Greater { [a, b, c] } else { [a, c, b] })
    };
    let is_right = |from: Point, to: Point, point: Point| clear_turn(from, to, point) == Some(Less);
    let Some(mut one) = counter_clockwise(one) else { return false };
    let has_all_beyond = |triangle: [Point; 3], points: [Point; 3]| {
        edges(triangle).iter().any(|&[a, b]| points.iter().all(|&point| is_right(a, b, point)))
    };
    let Some(mut other) = counter_clockwise(other) else {
        return has_all_beyond(one, other.map(|corner| seen(corner, axis)));
    };
    let shared = (0..3).find_map(|i| Some((i, other.iter().position(|it| *it == one[i])?)));
    let Some((i, j)) = shared else {
        return has_all_beyond(one, other) || has_all_beyond(other, one);
    };
    // Two wedges at one point overlap only if one holds a side of the other.
    one.rotate_left(i);
    other.rotate_left(j);
    let misses = |[hub, a, b]: [Point; 3], [_, c, d]: [Point; 3]| {
        [c, d].into_iter().all(|end| is_right(hub, a, end) || is_right(b, hub, end))
    };
    misses(one, other) && misses(other, one)
}

/// About the middle of the line along which two triangles cross.
pub(super) fn crossing(one: Triangle, other: Triangle) -> Vertex {
    let piercings = |triangle: Triangle, plane: Triangle| {
        edges(triangle).into_iter().filter_map(move |[a, b]| {
            let (from, to) = (volume(&plane, &a), volume(&plane, &b));
            let share = from / (from - to);
            (0.0..=1.0).contains(&share).then(|| [0, 1, 2].map(|k| a[k] + share * (b[k] - a[k])))
        })
    };
    let line = cross(&normal(one), &normal(other));
    let order = |a: &Vertex, b: &Vertex| dot(minus(a, b), line).total_cmp(&0.0);
    let both = [(one, other), (other, one)];
    let start = both.iter().filter_map(|&(a, b)| piercings(a, b).min_by(order)).max_by(order);
    let end = both.iter().filter_map(|&(a, b)| piercings(a, b).max_by(order)).min_by(order);
    start.zip(end).map_or(one[0], |(a, b)| [0, 1, 2].map(|k| a[k].midpoint(b[k])))
}

#[cfg(test)]
mod tests {
    use malachite::Rational;
    use proptest::prelude::*;

    use super::*;
    use crate::space::rational;

    /// The ends of a triangle's part of another's plane, as places along the line of both planes.
    fn span(triangle: Triangle, plane: Triangle) -> Option<(Rational, Rational)> {
        let line = cross(&normal(triangle), &normal(plane));
        let line =
            if line.iter().find(|it| **it != 0.0)? > &0.0 { line } else { line.map(|it| -it) };
        let mut places = Vec::new();
        for [a, b] in edges(triangle) {
            let (from, to) = (volume(&plane, &a), volume(&plane, &b));
            if from * to <= 0.0 && from != to {
                places
                    .push(rational(dot(b, line) * from - dot(a, line) * to) / rational(from - to));
            }
        }
        Some((places.iter().min()?.clone(), places.iter().max()?.clone()))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, ..crate::seeded() })]

        #[test]
        fn triangles_are_in_contact_if_their_spans_overlap(corners in any::<[[u8; 3]; 6]>()) {
            let points = corners.map(|at| at.map(|value| f64::from(value % 3)));
            // Each is given from both sides, which closes it.
            let mesh = Mesh::new(&points, &[[0, 1, 2], [3, 4, 5], [2, 1, 0], [5, 4, 3]]);
            let Some(mesh) = mesh.ok().filter(|mesh| mesh.faces.len() == 4) else { return Ok(()) };
            let (one, other) = (&mesh.faces[0], &mesh.faces[1]);
            let (first, second) = (mesh.triangle(one), mesh.triangle(other));
            let spans = span(first, second).zip(span(second, first));
            let overlap = spans.is_some_and(|(a, b)| a.0.max(b.0) < a.1.min(b.1));
            let shared = first.iter().filter(|corner| second.contains(corner)).count();
            prop_assert_eq!(contact(&mesh, one, other) != Contact::None, overlap && shared < 2);
        }
    }
}
