//! Gives rings that meet a vertex in common.
//!
//! A corner that is meant to lie on a neighbour's slanted edge is off it by a rounding error. That
//! would make the two cross, or leave a crack that travel must go around.

use std::ops::ControlFlow;

use super::nearby::{self, Segment};
use super::rings;
use crate::Point;
use crate::instance::Ring;

/// Adds to each edge the vertices that are on it but for rounding, and if `joins_crossings`, the
/// points where edges of other features cross it.
pub(super) fn weld(rings: &mut [(usize, &mut Ring)], joins_crossings: bool) {
    // A new vertex bends its edges a little, which can make them meet others.
    for _ in 0..4 {
        let all = Segment::all(rings.iter().map(|(feature, ring)| (*feature, &**ring)));
        let reach = rounding(all.iter().map(|edge| edge.ends[0]));
        let mut joints = Vec::new();
        _ = nearby::pairs(all, [reach; 2], &mut |one, other| {
            meet(one, other, reach, joins_crossings, &mut joints);
            ControlFlow::Continue(())
        });
        if joints.is_empty() {
            return;
        }
        let along = |(edge, at): &(Segment, Point<f64>)| {
            (edge.owner, (at.x - edge.ends[0].x).abs() + (at.y - edge.ends[0].y).abs())
        };
        joints.sort_by(|a, b| along(a).0.cmp(&along(b).0).then(along(a).1.total_cmp(&along(b).1)));
        for group in joints.chunk_by(|a, b| a.0.owner.1 == b.0.owner.1) {
            let (ring, mut joints) = (&mut *rings[group[0].0.owner.1].1, group.iter().peekable());
            for (at, vertex) in std::mem::take(ring).into_iter().enumerate() {
                ring.push(vertex);
                while let Some((_, point)) = joints.next_if(|joint| joint.0.owner.2 == at) {
                    ring.push(*point);
                }
            }
            ring.dedup();
        }
    }
}

/// How far rounding may have moved a point among these.
fn rounding(points: impl IntoIterator<Item = Point<f64>>) -> f64 {
    let coordinates = points.into_iter().flat_map(|at| [at.x, at.y]);
    4.0 * f64::EPSILON * coordinates.map(f64::abs).fold(0.0, f64::max)
}

fn meet(
    one: &Segment,
    other: &Segment,
    reach: f64,
    joins_crossings: bool,
    joints: &mut Vec<(Segment, Point<f64>)>,
) {
    // How far along an edge a point is, and how far beside it, both times the edge's length.
    let measure = |[a, b]: [Point<f64>; 2], at: Point<f64>| {
        let (dx, dy, x, y) = (b.x - a.x, b.y - a.y, at.x - a.x, at.y - a.y);
        (dx * x + dy * y, dx * y - dy * x, (dx * dx + dy * dy).sqrt())
    };
    let before = joints.len();
    for (edge, end) in
        [(one, other), (other, one)].into_iter().flat_map(|(a, b)| b.ends.map(|end| (a, end)))
    {
        let (along, beside, length) = measure(edge.ends, end);
        // One stray coordinate, such as 1e30, would put every vertex on every edge.
        let reach = if length > reach { reach } else { rounding(edge.ends) };
        if beside.abs() <= reach * length
            && along > 0.0
            && along < length * length
            && !edge.ends.contains(&end)
        {
            joints.push((*edge, end));
        }
    }
    let may_cross = joins_crossings && joints.len() == before && one.owner.0 != other.owner.0;
    if may_cross && rings::cross(one.ends, other.ends) {
        let ([a, b], [from, to]) = (one.ends, one.ends.map(|end| measure(other.ends, end).1));
        let share = if from == to { 0.5 } else { (from / (from - to)).clamp(0.0, 1.0) };
        let mut at = Point::new(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share);
        // An edge along an axis stays so.
        at.x = at.x.clamp(other.span(0)[0], other.span(0)[1]);
        at.y = at.y.clamp(other.span(1)[0], other.span(1)[1]);
        joints.extend([(*one, at), (*other, at)]);
    }
}
