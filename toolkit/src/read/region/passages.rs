//! Finds where a polygon has no width, as between a hole and the outline that it lies along.
//!
//! A region includes its edges, so a site may stand there and geodesic travel passes, which its user
//! may not mean. A union has no such places.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::nearby::{self, Segment};
use super::overlay::{Grid, rings_in};
use super::repair::Repair;
use super::rings::orientation;
use crate::base::text;
use crate::instance::{Feature, Ring};
use crate::{Message, Point, Result};

/// Names the first passage, and says whether it stays. It does unless its feature `is_redrawn`.
pub(super) fn warning(
    features: &[Feature],
    repair: &Repair,
    is_redrawn: impl Fn(&Feature) -> bool,
) -> Result<Option<Message>> {
    let effect = match (repair.terms.holds_sites, repair.terms.is_travelled()) {
        (true, true) => "a site may stand there and travel passes",
        (true, false) => "a site may stand there",
        (false, true) => "travel passes there",
        (false, false) => return Ok(None),
    };
    let Some((feature, at)) = first(features, repair.grid)? else { return Ok(None) };
    let fate = match is_redrawn(feature) {
        true => "the repair takes that out of the region".to_owned(),
        false => format!("{effect}, unless the rings are drawn without those edges"),
    };
    Ok(Some(Message::plain(format!(
        "{} has no width at ({}), where two of its edges lie along each other; {fate}",
        feature.place,
        text::point(at)
    ))))
}

/// A point of the first passage that has no area on either side, and its feature.
fn first(features: &[Feature], grid: Grid) -> Result<Option<(&Feature, Point<f64>)>> {
    let (mut owners, mut points) = (Vec::new(), Vec::new());
    for feature in features {
        points.extend(feature.polygons.iter().flat_map(|polygon| seams(polygon)));
        owners.resize(points.len(), feature);
    }
    if points.is_empty() {
        return Ok(None);
    }
    // A cut from an outline to a hole is a seam too, but it has area on both sides.
    let inside = grid.contain(&grid.union(&rings_in(features), &[])?, &points);
    Ok(inside.iter().position(|is_inside| !is_inside).map(|at| (owners[at], points[at])))
}

/// Groups of edges of about one slope, which run both ways. On most outlines they are small.
fn opposed(polygon: &[Ring]) -> Vec<Vec<Segment>> {
    let sloped = |edge @ Segment { ends: [a, b], .. }: Segment| {
        (if a.x == b.x { f64::INFINITY } else { (b.y - a.y) / (b.x - a.x) }, edge)
    };
    let mut all = Vec::from_iter(Segment::all(polygon.iter().enumerate()).into_iter().map(sloped));
    all.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.owner.cmp(&b.1.owner)));
    let is_forward = |(_, Segment { ends: [a, b], .. }): &(f64, Segment)| (a.x, a.y) < (b.x, b.y);
    // Each slope has been rounded three times.
    let parallel = all.chunk_by(|a, b| a.0 == b.0 || b.0 - a.0 <= 4.0 * f64::EPSILON * a.0.abs());
    let both_ways = parallel.filter(|it| it.iter().any(is_forward) && !it.iter().all(is_forward));
    both_ways.map(|group| group.iter().map(|(_, edge)| *edge).collect()).collect()
}

/// The middle of each stretch that two edges of a polygon run along in opposite ways.
fn seams(polygon: &[Ring]) -> Vec<Point<f64>> {
    let mut found = Vec::new();
    let mut compare = |one: &Segment, other: &Segment| {
        // On one line, points are in the order of their coordinates.
        let [[a, b], [c, d]] = [one, other].map(|edge| edge.ends.map(|at| (at.x, at.y)));
        let ([low, high], [from, to]) = if a < b { ([a, b], [d, c]) } else { ([b, a], [c, d]) };
        let (from, to) = (if from < low { low } else { from }, if to > high { high } else { to });
        let is_on_line = |end: &Point<f64>| orientation(one.ends[0], one.ends[1], *end).is_eq();
        if from < to && other.ends.iter().all(is_on_line) {
            found.push(Point::new(from.0.midpoint(to.0), from.1.midpoint(to.1)));
        }
        ControlFlow::Continue(())
    };
    for group in opposed(polygon) {
        _ = nearby::pairs(group, [0.0; 2], &mut compare);
    }
    found
}
