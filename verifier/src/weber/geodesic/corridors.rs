//! Where an optimum may lie: the trunk as rows of faces, less their nooks.
//!
//! All paths from a site in a pocket to its outside pass one point of the door. If the pocket has
//! no more than half of the demand, that point costs no more than the site. Likewise in a
//! *corridor* with no more than half: all paths to its ends first go up or down to the heights at
//! which paths from those ends pass. With an allowed region, a site may not be free to move.

use std::ops::Range;

use super::DemandMap;
use super::map::shape;
use super::trunk::Trunk;
use crate::space::Point;

/// The low and the high end along each axis, relative to the origin.
pub(super) type Spans = [[f64; 2]; 2];

/// A face of a corridor.
pub(super) struct Step {
    pub(super) face: usize,
    /// The x of its left and right portal, and the floor and the ceiling of each.
    pub(super) x: [f64; 2],
    portals: [[f64; 2]; 2],
    /// The heights between which a site is sought.
    pub(super) heights: [f64; 2],
}

/// Neighbouring faces, from left to right.
pub(super) struct Corridor(pub(super) Vec<Step>);

impl Step {
    fn new(demand: &DemandMap, face: usize) -> Self {
        let [a, b, c, d]: [Point; 4] = shape(&demand.map, face, demand.problem.origin);
        let (portals, heights) = ([[a[1], d[1]], [b[1], c[1]]], [f64::MIN, f64::MAX]);
        Self { face, x: [a[0], b[0]], portals, heights }
    }
}

/// Every site that is allowed is in a corridor, or costs no less than one that is.
pub(super) fn corridors(demand: &DemandMap, trunk: &Trunk) -> Vec<Corridor> {
    let (map, mut rows) = (&demand.map, Vec::<Vec<Step>>::new());
    // The row that ends at each wall with its demand, where the trunk only goes on to one face.
    let mut waiting = vec![None; map.walls.len()];
    let mut is_passed = vec![false; map.walls.len()];
    // The trunk's faces are numbered from the left.
    for face in (0..map.faces.len()).filter(|face| trunk.doors[*face].is_none()) {
        let (step, [left, right]) = (Step::new(demand, face), map.faces[face].walls);
        let (mut row, mut load) = (rows.len(), trunk.demand[face]);
        if let Some((before, so_far)) = waiting[left].take() {
            let ([low, high], [floor, ceiling]) = (end_of(&rows, before), step.portals[0]);
            let together = load + so_far + trunk.hanging[left];
            if low <= ceiling && floor <= high && together.high() <= 0.5 {
                (row, load, is_passed[left]) = (before, together, true);
            }
        }
        rows.resize_with(rows.len().max(row + 1), Vec::new);
        rows[row].push(step);
        waiting[right] = trunk.portals(map, right).nth(2).is_none().then_some((row, load));
    }
    if demand.problem.allowed.is_some() {
        return rows.into_iter().map(Corridor).collect();
    }
    // Where corridors end, a site may be on any part of the wall. So each door there brings its face.
    let ends =
        (0..map.walls.len()).filter(|&wall| trunk.parents[wall].is_none() && !is_passed[wall]);
    let doors = ends.flat_map(|wall| &map.walls[wall]).filter(|portal| trunk.is_door(**portal));
    rows.extend(doors.map(|door| vec![Step::new(demand, door / 2)]));
    rows.into_iter().map(Corridor::trimmed).collect()
}

fn end_of(rows: &[Vec<Step>], row: usize) -> [f64; 2] {
    rows[row][rows[row].len() - 1].portals[1]
}

impl Corridor {
    /// Keeps each face to the heights of the paths that start anywhere on either end.
    fn trimmed(mut steps: Vec<Step>) -> Self {
        let narrow = |beam: &mut [f64; 2], step: &mut Step, side: usize| {
            let [floor, ceiling] = step.portals[side];
            *beam = beam.map(|y| y.max(floor).min(ceiling));
            step.heights = [step.heights[0].min(beam[0]), step.heights[1].max(beam[1])];
        };
        let (mut rightward, mut leftward) = ([f64::MIN, f64::MAX], [f64::MIN, f64::MAX]);
        for step in &mut steps {
            step.heights.reverse();
            narrow(&mut rightward, step, 0);
            narrow(&mut rightward, step, 1);
        }
        for step in steps.iter_mut().rev() {
            narrow(&mut leftward, step, 1);
            narrow(&mut leftward, step, 0);
        }
        Self(steps)
    }

    /// The portals at its two ends.
    pub(super) fn ends(&self) -> [Spans; 2] {
        [(0, 0), (self.0.len() - 1, 1)]
            .map(|(at, side)| [[self.0[at].x[side]; 2], self.0[at].portals[side]])
    }

    /// The first of some steps at which their faces, between two heights, have a bend or a gap of
    /// more than `noise`.
    ///
    /// Without one, their top rises and then falls, their bottom does the reverse, and any two of
    /// their points are joined by a path that never turns back.
    pub(super) fn bend(
        &self,
        steps: Range<usize>,
        [low, high]: [f64; 2],
        noise: f64,
    ) -> Option<usize> {
        let opening = |at: usize, side: usize| {
            let Step { portals, heights, .. } = &self.0[at];
            [portals[side][0].max(heights[0]).max(low), portals[side][1].min(heights[1]).min(high)]
        };
        let gap = steps.clone().skip(1).find(|&at| {
            let ([a, b], [c, d]) = (opening(at - 1, 1), opening(at, 0));
            a.max(c) > b.min(d) + noise
        });
        let outline = || steps.clone().flat_map(|at| [opening(at, 0), opening(at, 1)]);
        let dips = [dip(outline().map(|it| -it[0]), noise), dip(outline().map(|it| it[1]), noise)];
        dips.into_iter().flatten().map(|at| steps.start + at / 2).chain(gap).min()
    }
}

/// The first height that is above an earlier one, which is itself below one before it.
fn dip(mut heights: impl Iterator<Item = f64>, noise: f64) -> Option<usize> {
    let (mut peak, mut trough) = (f64::MIN, f64::MAX);
    heights.position(|height| {
        peak = peak.max(height);
        if height < peak - noise {
            trough = trough.min(height);
        }
        height > trough + noise
    })
}
