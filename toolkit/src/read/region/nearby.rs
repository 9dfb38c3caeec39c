//! Finds the edges that come near each other, by halving the plane.

use std::ops::ControlFlow;

use crate::Point;
use crate::instance::{Ring, edges};

/// So few edges are compared each with each.
const FEW: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) ends: [Point<f64>; 2],
    /// The number that came with its ring, that ring, and its place in that.
    pub(super) owner: (usize, usize, usize),
}

impl Segment {
    /// The edges of rings, each of which comes with a number: that of its feature, or its polygon.
    pub(super) fn all<'a>(rings: impl Iterator<Item = (usize, &'a Ring)>) -> Vec<Self> {
        let mut all = Vec::new();
        for (index, (number, ring)) in rings.enumerate() {
            let placed = edges(ring).enumerate();
            all.extend(placed.map(|(at, ends)| Self { ends, owner: (number, index, at) }));
        }
        all
    }

    pub(super) fn span(&self, axis: usize) -> [f64; 2] {
        let [a, b] = self.ends.map(|end| [end.x, end.y][axis]);
        [a.min(b), a.max(b)]
    }
}

/// Shows each two edges whose boxes come within `reach` along each axis, at least once, and the
/// later one first.
pub(super) fn pairs(
    all: Vec<Segment>,
    reach: [f64; 2],
    visit: &mut dyn FnMut(&Segment, &Segment) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let halves = |axis: usize| {
        let mut middles =
            Vec::from_iter(all.iter().map(|it| it.span(axis)).map(|[a, b]| a.midpoint(b)));
        let cut = *middles.select_nth_unstable_by(all.len() / 2, f64::total_cmp).1;
        let part = |is_in: &dyn Fn([f64; 2]) -> bool| {
            Vec::from_iter(all.iter().filter(|edge| is_in(edge.span(axis))).copied())
        };
        [part(&|[low, _]| low <= cut + reach[axis]), part(&|[_, high]| high >= cut - reach[axis])]
    };
    let work = |parts: &[Vec<Segment>; 2]| parts[0].len().pow(2) + parts[1].len().pow(2);
    let parts = (all.len() > FEW).then(|| std::cmp::min_by_key(halves(0), halves(1), work));
    // Long edges are in both halves, so a cut may save nothing.
    if let Some(parts) = parts.filter(|parts| work(parts) < all.len().pow(2) / 10 * 9) {
        drop(all);
        return parts.into_iter().try_for_each(|part| pairs(part, reach, visit));
    }
    let boxes = Vec::from_iter(all.iter().map(|edge| [edge.span(0), edge.span(1)]));
    for (index, (one, own)) in all.iter().zip(&boxes).enumerate() {
        for (other, theirs) in all[..index].iter().zip(&boxes) {
            let is_near = |k: usize| {
                own[k][0] <= theirs[k][1] + reach[k] && theirs[k][0] <= own[k][1] + reach[k]
            };
            if is_near(0) && is_near(1) {
                visit(one, other)?;
            }
        }
    }
    ControlFlow::Continue(())
}
