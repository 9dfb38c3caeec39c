//! Closes the hairline gaps between polygons.
//!
//! Where two edges of different polygons face each other across a hairline, a patch covers the
//! stretch that they have in common. What is left between patches, or between edges that cross, is
//! a thin hole in the union, and is filled. So area is only added, and no vertex moves. A polygon's
//! own slits and holes stay, however thin: they may be walls.

use std::collections::HashMap;
use std::ops::ControlFlow;

use super::nearby::{self, Segment};
use super::overlay::{Polygons, rings_in};
use super::repair::Repair;
use super::rings::{self, orientation};
use crate::instance::{Feature, Ring, edges};
use crate::{Point, Result};

/// A patch that ends beside an edge reaches so many hairlines past it, which rounding cannot undo.
const OVERLAP: f64 = 1.0 / 64.0;

type Edge = [Point<f64>; 2];

pub(super) struct Closed {
    /// Of the polygons and the gaps.
    pub(super) union: Polygons,
    pub(super) gaps: Polygons,
}

/// Each feature must be sound.
pub(super) fn close(features: &[Feature], repair: &Repair) -> Result<Closed> {
    let Repair { terms, grid, hairline, .. } = *repair;
    let polygons = features.iter().flat_map(|feature| &feature.polygons).enumerate();
    let mut all = Segment::all(polygons.flat_map(|(n, it)| it.iter().map(move |ring| (n, ring))));
    let owners = HashMap::<_, _>::from_iter(all.iter().map(|it| (key(it.ends), it.owner.0)));
    // Most edges are shared exactly, and have no gap beside them.
    all.retain(|Segment { ends: [a, b], .. }| !owners.contains_key(&key([*b, *a])));
    let (rings, mut fillings) = (rings_in(features), patches(all, repair));
    let mut union = grid.union(&rings, &Vec::from_iter(&fillings))?;

    let is_own = |hole: &Ring| {
        let mut found = edges(hole).map(|edge| owners.get(&key(edge)));
        found.next().flatten().is_some_and(|first| found.all(|owner| owner == Some(first)))
    };
    let patch_count = fillings.len();
    for polygon in &mut union {
        let is_gap = |hole: &mut Ring| terms.mean_width(hole) <= hairline && !is_own(hole);
        for mut hole in polygon.extract_if(1.., is_gap) {
            hole.reverse();
            fillings.push(hole);
        }
    }
    if fillings.len() > patch_count {
        // A hole that was filled may have had an island in it.
        union = grid.union(&Vec::from_iter(union.iter().flatten()), &[])?;
    }
    let gaps = match fillings.is_empty() {
        true => Polygons::new(),
        false => grid.difference(&Vec::from_iter(&fillings), &rings)?,
    };
    Ok(Closed { union, gaps })
}

fn key(edge: Edge) -> [[u64; 2]; 2] {
    edge.map(rings::key)
}

fn patches(all: Vec<Segment>, repair: &Repair) -> Vec<Ring> {
    let mut found = Vec::new();
    let reach = repair.terms.scale().map(|scale| repair.hairline / scale);
    _ = nearby::pairs(all, reach, &mut |one, other| {
        if one.owner.0 != other.owner.0
            && let Some(patch) = patch(one.ends, other.ends, repair)
        {
            found.push(((one.owner, other.owner), patch));
        }
        ControlFlow::Continue(())
    });
    found.sort_by_key(|(owners, _)| *owners);
    found.dedup_by_key(|(owners, _)| *owners);
    found.into_iter().map(|(_, patch)| patch).collect()
}

/// The ring between two edges, if they run opposite ways within a hairline for all the stretch that
/// they have in common. It is counter-clockwise around a gap, and clockwise around an overlap.
fn patch(one @ [a, b]: Edge, other @ [c, d]: Edge, repair: &Repair) -> Option<Ring> {
    let [to, from] = other.map(|end| position(one, end, repair).along);
    if from.max(0.0) >= to.min(1.0) {
        return None;
    }
    // Across the gap at one end: between the corners there, or from one to the other's edge.
    let rung = |own: Point<f64>, theirs: Point<f64>| {
        if repair.terms.distance(own, theirs) <= repair.hairline {
            Some([own, theirs])
        } else if let Some(own) = foot(one, theirs, repair) {
            Some([own, theirs])
        } else {
            Some([own, foot(other, own, repair)?])
        }
    };
    let ([own_start, their_end], [own_end, their_start]) = (rung(a, d)?, rung(b, c)?);
    let is_shared = orientation(a, b, c).is_eq() && orientation(a, b, d).is_eq();
    (!is_shared).then(|| vec![own_end, own_start, their_end, their_start])
}

/// Where a point is beside an edge.
struct Position {
    /// From 0 at its start to 1 at its end.
    along: f64,
    /// How far it is from its line.
    aside: f64,
}

fn position([a, b]: Edge, at: Point<f64>, repair: &Repair) -> Position {
    let ([dx, dy], [x, y]) = (repair.terms.way(a, b), repair.terms.way(a, at));
    let square = dx * dx + dy * dy;
    Position { along: (dx * x + dy * y) / square, aside: (dx * y - dy * x).abs() / square.sqrt() }
}

/// The point just inside an edge that is across from another, if that is within a hairline.
fn foot(edge @ [a, b]: Edge, at: Point<f64>, repair: &Repair) -> Option<Point<f64>> {
    let Position { along, aside } = position(edge, at, repair);
    if !((0.0..=1.0).contains(&along) && aside <= repair.hairline) {
        return None;
    }
    let ([dx, dy], [scale_x, scale_y]) = (repair.terms.way(a, b), repair.terms.scale());
    // A polygon is on the left of its edges.
    let inward = OVERLAP * repair.hairline / repair.terms.distance(a, b);
    let x = a.x + (b.x - a.x) * along - dy * inward / scale_x;
    let y = a.y + (b.y - a.y) * along + dx * inward / scale_y;
    Some(repair.grid.snap(Point::new(x, y)))
}
