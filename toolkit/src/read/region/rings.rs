//! Makes rings tidy, winds them the right way, and finds their faults.

use std::cmp::Ordering;

use minisum_verifier::weber::geometry::{self, Fault, RingEdge};

use crate::base::text;
use crate::instance::projection::Projection;
use crate::instance::{Feature, Ring, pairs};
use crate::{Error, Point, Result};

/// On which side of the line from `a` to `b` the point `c` is, exactly: `Greater` is the left.
pub(super) fn orientation(a: Point<f64>, b: Point<f64>, c: Point<f64>) -> Ordering {
    geometry::side([[a.x, a.y], [b.x, b.y]], [c.x, c.y])
}

/// Whether two edges cross, each passing from one side of the other to the other.
pub(super) fn cross(one: [Point<f64>; 2], other: [Point<f64>; 2]) -> bool {
    let splits = |[a, b]: [Point<f64>; 2], [c, d]: [Point<f64>; 2]| {
        orientation(a, b, c) as i8 * orientation(a, b, d) as i8 == -1
    };
    splits(one, other) && splits(other, one)
}

/// A point as the key of a set. No coordinate is −0.
pub(super) fn key(at: Point<f64>) -> [u64; 2] {
    [at.x.to_bits(), at.y.to_bits()]
}

/// Rings as the verifier takes them.
pub(super) fn exact<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Vec<Vec<[f64; 2]>> {
    rings.into_iter().map(|ring| pairs(ring)).collect()
}

/// Whether rings wind once around each point, or not at all.
pub(super) fn are_sound<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> bool {
    geometry::fault(&exact(rings)).is_none()
}

/// Removes repeated vertices and spikes that have no width.
pub(super) fn tidy(ring: &mut Ring) {
    let is_idle = |a: Point<f64>, b: Point<f64>, c: Point<f64>| {
        let is_before = |at: Point<f64>| (at.x, at.y) < (b.x, b.y);
        a == b || b == c || (orientation(a, b, c).is_eq() && is_before(a) == is_before(c))
    };
    let mut kept = Ring::with_capacity(ring.len());
    for &next in ring.iter() {
        while matches!(kept[..], [.., a, b] if is_idle(a, b, next)) {
            kept.pop();
        }
        kept.push(next);
    }
    let mut rest = &kept[..];
    while let [first, second, .., before, last] | [first, second @ before, last] = *rest {
        rest = if is_idle(before, last, first) {
            &rest[..rest.len() - 1]
        } else if is_idle(last, first, second) {
            &rest[1..]
        } else {
            break;
        };
    }
    *ring = rest.to_vec();
}

/// Positive if the ring runs counter-clockwise. It is in doubles, as the solver's is, so that a
/// sliver whose area rounds away is refused here, with its place.
pub(super) fn area(ring: &[Point<f64>]) -> f64 {
    let closing_first = ring.last().into_iter().chain(ring).zip(ring);
    0.5 * sum(closing_first
        .map(|(a, b)| (a.x - ring[0].x) * (b.y - a.y) - (a.y - ring[0].y) * (b.x - a.x)))
}

/// A sum with the rounding error of each addition put back.
fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (mut total, mut lost) = (0.0, 0.0);
    for term in terms {
        let next = total + term;
        let kept = next - total;
        (total, lost) = (next, lost + ((total - (next - kept)) + (term - kept)));
    }
    total + lost
}

/// Makes an outline run counter-clockwise, and its holes clockwise.
pub(super) fn wind(polygon: &mut [Ring]) {
    for (index, ring) in polygon.iter_mut().enumerate() {
        if (area(ring) > 0.0) != (index == 0) {
            ring.reverse();
        }
    }
}

/// Checks that features cover each point once at most, and have an area.
pub(super) fn check(features: &[Feature], projection: Option<Projection>) -> Result<()> {
    let all = exact(features.iter().flat_map(Feature::rings));
    // For each ring: its feature, its polygon, and whether it is a hole.
    let polygons = features.iter().flat_map(|it| it.polygons.iter().map(move |rings| (it, rings)));
    let owners = Vec::from_iter(
        polygons.flat_map(|(it, rings)| (0..rings.len()).map(move |ring| (it, rings, ring > 0))),
    );
    let shown = |edge: RingEdge| {
        let ends = edge.ends.map(|[x, y]| Point::new(x, y));
        let [a, b] = ends.map(|at| text::point(projection.map_or(at, |it| it.inverse(at))));
        format!("the edge from ({a}) to ({b})")
    };
    let is_astray = |ring: usize| {
        let (_, polygon, is_hole) = owners[ring];
        let outline = [pairs(&polygon[0])];
        let is_outside =
            |hole: &Ring| hole.iter().all(|at| !geometry::covers(&outline, [at.x, at.y]));
        is_hole && polygon[1..].iter().any(is_outside)
    };
    let total = sum(features.iter().flat_map(Feature::rings).map(|ring| area(ring)));
    let (ring, cause) = match geometry::fault(&all) {
        None if total > 0.0 || all.is_empty() => return Ok(()),
        None => (0, "it has zero area".to_owned()),
        Some(Fault::Crossing(one, other)) => {
            (one.ring, format!("rings cross: {} meets {}", shown(one), shown(other)))
        }
        Some(Fault::Overlap(edge)) if is_astray(edge.ring) => {
            (edge.ring, format!("a hole is outside its outline, at {}", shown(edge)))
        }
        Some(Fault::Overlap(edge)) => {
            (edge.ring, format!("rings cross or overlap at {}", shown(edge)))
        }
    };
    Err(Error::new(cause).at(&owners[ring].0.place))
}
