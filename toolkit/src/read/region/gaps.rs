//! Closes the hairline gaps between polygons.
//!
//! Where two edges of different polygons face each other across a hairline, a patch covers the
//! stretch on which they do. What is left between patches, or between edges that cross, is
//! a thin hole in the union, and is filled. So area is only added, and no vertex moves. A polygon's
//! own slits and holes stay, however thin: they may be walls.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use super::nearby::{self, Segment};
use super::overlay::{Polygons, rings_in};
use super::repair::Repair;
use super::rings::{self, orientation};
use crate::instance::{Feature, Ring, edges};
use crate::{Point, Result};

/// A patch that ends beside an edge reaches so many hairlines past it, which rounding cannot undo.
const OVERLAP: f64 = 1.0 / 64.0;

/// A gap is a crack if it is so many hairlines long. The tip of any notch is a shorter one.
pub(super) const CRACK: f64 = 10.0;

type Edge = [Point<f64>; 2];

pub(super) struct Closed {
    /// Of the polygons and the gaps.
    pub(super) union: Polygons,
    pub(super) gaps: Polygons,
}

/// Each feature must be sound.
pub(super) fn close(features: &[Feature], repair: &Repair) -> Result<Closed> {
    let Repair { terms, grid, hairline, .. } = *repair;
    let polygons = features.iter().flat_map(|feature| &feature.polygons);
    let numbered =
        polygons.clone().enumerate().flat_map(|(n, it)| it.iter().map(move |ring| (n, ring)));
    let mut all = Segment::all(numbered);
    let owners = HashMap::<_, _>::from_iter(all.iter().map(|it| (key(it.ends), it.owner.0)));
    // Most edges are shared exactly, and have no gap beside them.
    all.retain(|Segment { ends: [a, b], .. }| !owners.contains_key(&key([*b, *a])));
    let (rings, Patches { between: mut fillings, wedges, within: mut walls }) =
        (rings_in(features), patches(all, repair));
    let mut union = grid.union(&rings, &Vec::from_iter(&fillings))?;

    let is_own = |hole: &Ring| {
        let mut found = edges(hole).map(|edge| owners.get(&key(edge)));
        found.next().flatten().is_some_and(|first| found.all(|owner| owner == Some(first)))
    };
    let is_thin = |hole: &&Ring| terms.mean_width(hole) <= hairline;
    let thin = polygons.flat_map(|polygon| &polygon[1..]).filter(is_thin);
    walls.extend(thin.map(|hole| hole.iter().rev().copied().collect()));
    // Other polygons may have cut a wall short, so that its edges are no longer its own.
    let holes = union.iter().flat_map(|polygon| &polygon[1..]);
    let samples = Vec::from_iter(holes.map(|hole| point_in(hole, repair)));
    let mut in_wall =
        grid.contain(&grid.union(&Vec::from_iter(&walls), &[])?, &samples).into_iter();
    let patch_count = fillings.len();
    for polygon in &mut union {
        let is_gap =
            |hole: &mut Ring| in_wall.next() == Some(false) && is_thin(&&*hole) && !is_own(hole);
        for mut hole in polygon.extract_if(1.., is_gap) {
            hole.reverse();
            fillings.push(hole);
        }
    }
    // Wedges come last, or they would leave only the wide part of a thin hole. And a hole that was
    // filled may have had an island in it.
    if fillings.len() > patch_count || !wedges.is_empty() {
        union = grid.union(&Vec::from_iter(union.iter().flatten()), &Vec::from_iter(&wedges))?;
    }
    fillings.extend(wedges);
    let gaps = match fillings.is_empty() {
        true => Polygons::new(),
        false => grid.difference(&Vec::from_iter(&fillings), &rings)?,
    };
    Ok(Closed { union, gaps })
}

fn key(edge: Edge) -> [[u64; 2]; 2] {
    edge.map(rings::key)
}

/// A point of a thin hole, beside the middle of its longest edge.
fn point_in(hole: &Ring, repair: &Repair) -> Point<f64> {
    let length = |&[a, b]: &Edge| repair.terms.distance(a, b);
    let longest = edges(hole).max_by(|one, other| length(one).total_cmp(&length(other)));
    beside(longest.unwrap_or_default(), 0.5, -repair.terms.mean_width(hole) / 8.0, repair)
}

/// Rings over the hairline gaps.
struct Patches {
    /// Those between two polygons, for all the stretch that two edges have in common.
    between: Vec<Ring>,
    /// The same, for a part of it.
    wedges: Vec<Ring>,
    /// Those between two edges of one polygon.
    within: Vec<Ring>,
}

fn patches(all: Vec<Segment>, repair: &Repair) -> Patches {
    let mut found = Vec::new();
    let reach = repair.terms.scale().map(|scale| repair.hairline / scale);
    _ = nearby::pairs(all, reach, &mut |one, other| {
        let owners = [one.owner, other.owner];
        found.extend(patch(one.ends, other.ends, repair).map(|patch| (owners, patch)));
        ControlFlow::Continue(())
    });
    found.sort_by_key(|(owners, _)| *owners);
    found.dedup_by_key(|(owners, _)| *owners);
    let (mut within, mut between): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|([one, other], _)| one.0 == other.0);
    within.retain(|(_, patch)| rings::area(&patch.ring) > 0.0);
    // Where two polygons have the same wall, each side of one faces the far side of the other.
    let sides = HashSet::<_>::from_iter(within.iter().flat_map(|(owners, _)| *owners));
    between.retain(|(owners, _)| !owners.iter().all(|edge| sides.contains(edge)));
    let (wedges, between) = between.into_iter().partition(|(_, patch)| patch.is_wedge);
    let [between, wedges, within] =
        [between, wedges, within].map(|all| all.into_iter().map(|(_, patch)| patch.ring).collect());
    Patches { between, wedges, within }
}

struct Patch {
    /// It is counter-clockwise around a gap, and clockwise around an overlap.
    ring: Ring,
    is_wedge: bool,
}

/// What is between two edges, where they run opposite ways within a hairline.
fn patch(one @ [a, b]: Edge, other @ [c, d]: Edge, repair: &Repair) -> Option<Patch> {
    let [to, from] = other.map(|end| position(one, end, repair));
    let (start, end) = (from.along.max(0.0), to.along.min(1.0));
    if start >= end || orientation(a, b, c).is_eq() && orientation(a, b, d).is_eq() {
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
    // A wedge is closed up to where it is nearly a hairline wide, if that much of it is a crack.
    let along_at = |aside: f64| {
        from.along + (to.along - from.along) * (aside - from.aside) / (to.aside - from.aside)
    };
    let [left, right] = [0.99, -0.99].map(|share| along_at(share * repair.hairline));
    let (start, end) = (left.min(right).max(start), left.max(right).min(end));
    let is_crack = (end - start) * repair.terms.distance(a, b) > CRACK * repair.hairline;
    let across = |along: f64| {
        let theirs = foot(other, beside(one, along, 0.0, repair), repair).filter(|_| is_crack)?;
        Some([inside(one, along, repair), theirs])
    };
    let (first, last) = (rung(a, d), rung(b, c));
    let [own_start, their_end] = first.or_else(|| across(start))?;
    let [own_end, their_start] = last.or_else(|| across(end))?;
    let ring = vec![own_end, own_start, their_end, their_start];
    Some(Patch { ring, is_wedge: first.is_none() || last.is_none() })
}

/// Where a point is beside an edge.
struct Position {
    /// From 0 at its start to 1 at its end.
    along: f64,
    /// How far it is to the left of its line.
    aside: f64,
}

fn position([a, b]: Edge, at: Point<f64>, repair: &Repair) -> Position {
    let ([dx, dy], [x, y]) = (repair.terms.way(a, b), repair.terms.way(a, at));
    let square = dx * dx + dy * dy;
    Position { along: (dx * x + dy * y) / square, aside: (dx * y - dy * x) / square.sqrt() }
}

/// The point at a [`Position`].
fn beside([a, b]: Edge, along: f64, aside: f64, repair: &Repair) -> Point<f64> {
    let ([dx, dy], [scale_x, scale_y]) = (repair.terms.way(a, b), repair.terms.scale());
    let share = aside / repair.terms.distance(a, b);
    let x = a.x + (b.x - a.x) * along - dy * share / scale_x;
    let y = a.y + (b.y - a.y) * along + dx * share / scale_y;
    Point::new(x, y)
}

/// A point of the grid just inside an edge. A polygon is on the left of its edges.
fn inside(edge: Edge, along: f64, repair: &Repair) -> Point<f64> {
    repair.grid.snap(beside(edge, along, OVERLAP * repair.hairline, repair))
}

/// The point just inside an edge that is across from another, if that is within a hairline.
fn foot(edge: Edge, at: Point<f64>, repair: &Repair) -> Option<Point<f64>> {
    let Position { along, aside } = position(edge, at, repair);
    let is_across = (0.0..=1.0).contains(&along) && aside.abs() <= repair.hairline;
    is_across.then(|| inside(edge, along, repair))
}
