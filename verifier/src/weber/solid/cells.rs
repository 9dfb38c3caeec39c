//! Cuts a triangle into convex cells that no other triangle passes through.

use std::cmp::Ordering::{self, Greater, Less};

use super::boxes::Bounds;
use super::predicate::{Plane, Triangle, Vertex};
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

/// The triangle must not be seen edge-on along the axis `view`.
pub(super) fn cut(
    triangle: Triangle,
    view: usize,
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
        let plane =
            halving(&cutters, view).unwrap_or_else(|| cutters.remove(cutters.len() / 2).plane);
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
fn halving(cutters: &[&Cutter], view: usize) -> Option<Plane> {
    if cutters.len() <= CROWD {
        return None;
    }
    let mut starts = Vec::from_iter(cutters.iter().map(|cutter| cutter.reach[0]));
    let size = Bounds::around(starts.iter().copied()).size();
    // A plane across the view could be the triangle's own, which has no cell on either side.
    let [one, other] = [(view + 1) % 3, (view + 2) % 3];
    let axis = if size[one] < size[other] { other } else { one };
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::predicate::normal;
    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 30, ..crate::seeded() })]

        #[test]
        fn cells_make_up_a_triangle_on_which_a_crowd_of_others_stands(
            feet in prop::collection::vec(any::<([u8; 4], u8)>(), 20..30),
        ) {
            let others = feet.iter().filter(|([a, b, c, d], _)| [a, b] != [c, d]).map(|(ends, kind)| {
                let [a, b, c, d] = ends.map(f64::from);
                // Some pass through it from far below or above.
                let depth = [0.0, 0.0, 0.0, 0.0, -1e3, 1e3][usize::from(kind % 6)];
                [[a, b, depth], [c, d, 0.0], [a, b, 1.0 - depth]]
            });
            let triangle = [[0.0; 3], [512.0, 0.0, 0.0], [0.0, 512.0, 0.0]];
            let mut area = 0.0;
            for cell in cut(triangle, 2, others, &Stop::default()).unwrap() {
                let parts = cell[1..].windows(2).map(|it| [&cell[0], &it[0], &it[1]]);
                area += parts.map(|part| normal(part.map(Spot::rounded))[2]).sum::<f64>();
            }
            prop_assert!((area / normal(triangle)[2] - 1.0).abs() < 1e-9);
        }
    }
}
