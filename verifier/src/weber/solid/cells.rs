//! Cuts a triangle into convex cells that no other triangle passes through.

use std::cmp::Ordering::{self, Greater, Less};

use super::boxes::Bounds;
use super::predicate::{Plane, Triangle, Vertex, view};
use super::spot::Spot;
use crate::{Error, Stop};

/// A cell with more cutters is first halved. Along a convex curve, each cutter's own plane would
/// leave all the others on one side, which takes quadratic time.
const CROWD: usize = 16;

/// The corners of a convex polygon, of which no three are in line.
pub(super) type Cell = Vec<Spot>;

/// A triangle that meets the one that is cut along a line.
struct Cutter {
    plane: Plane,
    /// That line is between these corners.
    reach: Vec<Vertex>,
}

impl Cutter {
    fn reaches(&self, plane: &Plane, side: Ordering) -> bool {
        self.reach.iter().any(|corner| plane.side(*corner) == side)
    }
}

pub(super) fn cut(
    triangle: Triangle,
    others: impl Iterator<Item = Triangle>,
    stop: &Stop,
) -> Result<Vec<Cell>, Error> {
    let own = Plane::new(triangle);
    let cutters = Vec::from_iter(others.map(|other| {
        let level = Vec::from_iter(other.into_iter().filter(|corner| own.side(*corner).is_eq()));
        Cutter {
            plane: Plane::new(other),
            reach: if level.len() == 2 { level } else { other.into() },
        }
    }));
    let mut cells = Vec::new();
    let mut waiting = vec![(Cell::from(triangle.map(Spot::Vertex)), Vec::from_iter(&cutters))];
    while let Some((cell, mut cutters)) = waiting.pop() {
        stop.check()?;
        if cutters.is_empty() {
            cells.push(cell);
            continue;
        }
        let plane = halving(&cutters).unwrap_or_else(|| cutters.remove(cutters.len() / 2).plane);
        let sides = Vec::from_iter(cell.iter().map(|corner| corner.side(&plane)));
        for (side, part) in [Less, Greater].into_iter().zip(split(&cell, &sides, &plane)) {
            if sides.contains(&side) {
                let within = cutters.iter().filter(|cutter| cutter.reaches(&plane, side));
                waiting.push((part, within.copied().collect()));
            }
        }
    }
    Ok(cells)
}

/// A plane across an axis that has clearly fewer of a crowd of cutters on each side.
fn halving(cutters: &[&Cutter]) -> Option<Plane> {
    if cutters.len() <= CROWD {
        return None;
    }
    let mut starts = Vec::from_iter(cutters.iter().map(|cutter| cutter.reach[0]));
    let axis = view(Bounds::around(starts.iter().copied()).size());
    let middle =
        starts.select_nth_unstable_by(cutters.len() / 2, |a, b| a[axis].total_cmp(&b[axis]));
    let plane = Plane::across(axis, middle.1[axis]);
    let count = |side| cutters.iter().filter(|cutter| cutter.reaches(&plane, side)).count();
    (4 * count(Less).max(count(Greater)) <= 3 * cutters.len()).then_some(plane)
}

/// The parts of a cell behind a plane and in front of it, given the side of each corner.
fn split(cell: &Cell, sides: &[Ordering], plane: &Plane) -> [Cell; 2] {
    let (mut behind, mut ahead) = (Vec::new(), Vec::new());
    for (index, corner) in cell.iter().enumerate() {
        let (side, next) = (sides[index], (index + 1) % cell.len());
        behind.extend(side.is_le().then(|| corner.clone()));
        ahead.extend(side.is_ge().then(|| corner.clone()));
        if side.is_ne() && sides[next] == side.reverse() {
            let between = corner.cut(&cell[next], plane);
            behind.push(between.clone());
            ahead.push(between);
        }
    }
    [behind, ahead]
}
