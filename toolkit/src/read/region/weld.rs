//! Gives rings that meet a vertex in common.
//!
//! A corner that is meant to lie on a neighbour's slanted edge is off it by a rounding error. That
//! would make the two cross, or leave a crack that travel must go around.

use super::rings::orientation;
use crate::Point;
use crate::instance::{Ring, edges};

#[derive(Clone, Copy)]
struct Segment {
    ends: [Point<f64>; 2],
    /// Its feature, its ring and its place in that.
    owner: (usize, usize, usize),
}

/// Adds to each edge the vertices that are on it but for rounding, and if `joins_crossings`, the
/// points where edges of other features cross it.
pub(super) fn weld(rings: &mut [(usize, &mut Ring)], joins_crossings: bool) {
    // A new vertex bends its edges a little, which can make them meet others.
    for _ in 0..4 {
        let mut all = Vec::new();
        for (index, (feature, ring)) in rings.iter().enumerate() {
            all.extend(
                edges(ring)
                    .zip(0..)
                    .map(|(ends, at)| Segment { ends, owner: (*feature, index, at) }),
            );
        }
        let reach = rounding(all.iter().map(|edge| edge.ends[0]));
        let mut joints = Vec::new();
        pairs(all, reach, &mut |one, other| meet(one, other, reach, joins_crossings, &mut joints));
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

fn span(edge: &Segment, axis: usize) -> [f64; 2] {
    let [a, b] = edge.ends.map(|end| [end.x, end.y][axis]);
    [a.min(b), a.max(b)]
}

/// Shows each two edges whose boxes come within `reach`, at least once.
fn pairs(all: Vec<Segment>, reach: f64, visit: &mut dyn FnMut(&Segment, &Segment)) {
    let halves = |axis: usize| {
        let mut middles =
            Vec::from_iter(all.iter().map(|it| span(it, axis)).map(|[a, b]| a.midpoint(b)));
        let cut = *middles.select_nth_unstable_by(all.len() / 2, f64::total_cmp).1;
        let part = |is_in: &dyn Fn([f64; 2]) -> bool| {
            Vec::from_iter(all.iter().filter(|edge| is_in(span(edge, axis))).copied())
        };
        [part(&|[low, _]| low <= cut + reach), part(&|[_, high]| high >= cut - reach)]
    };
    let work = |parts: &[Vec<Segment>; 2]| parts[0].len().pow(2) + parts[1].len().pow(2);
    let parts = (all.len() > 64).then(|| std::cmp::min_by_key(halves(0), halves(1), work));
    if let Some(parts) = parts.filter(|parts| work(parts) < all.len().pow(2) / 10 * 9) {
        drop(all);
        return parts.into_iter().for_each(|part| pairs(part, reach, visit));
    }
    for (index, one) in all.iter().enumerate() {
        let is_near = |other: &&Segment| {
            let spans = [0, 1].map(|axis| (span(one, axis), span(other, axis)));
            spans.iter().all(|(a, b)| a[0] <= b[1] + reach && b[0] <= a[1] + reach)
        };
        all[..index].iter().filter(is_near).for_each(|other| visit(one, other));
    }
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
    let splits = |[a, b]: [Point<f64>; 2], [c, d]: [Point<f64>; 2]| {
        orientation(a, b, c) as i8 * orientation(a, b, d) as i8 == -1
    };
    let may_cross = joins_crossings && joints.len() == before && one.owner.0 != other.owner.0;
    if may_cross && splits(one.ends, other.ends) && splits(other.ends, one.ends) {
        let ([a, b], [from, to]) = (one.ends, one.ends.map(|end| measure(other.ends, end).1));
        let share = if from == to { 0.5 } else { (from / (from - to)).clamp(0.0, 1.0) };
        let mut at = Point::new(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share);
        // An edge along an axis stays so.
        at.x = at.x.clamp(span(other, 0)[0], span(other, 0)[1]);
        at.y = at.y.clamp(span(other, 1)[0], span(other, 1)[1]);
        joints.extend([(*one, at), (*other, at)]);
    }
}
