//! The parts into which the search cuts the corridors.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use malachite::Rational;

use super::DemandMap;
use super::corridors::{Corridor, Spans, Step};
use super::map::{Face, TrapezoidMap, shape};
use crate::Error;
use crate::space::Point;
use crate::weber::number::{Number, relative};
use crate::weber::polygon::Polygon;

/// The most corners on the top of a hull, or on its bottom. Each takes one estimate of the cost.
const CORNERS: usize = 5;

/// Points where a site may stand, relative to the origin.
#[derive(Default)]
pub(super) struct Cell {
    pub(super) corridor: usize,
    /// Convex polygons, each with its step, in the order of those.
    pub(super) parts: Vec<(usize, Polygon<f64>)>,
    /// How many cuts have rounded its corners.
    pub(super) cuts: u32,
}

/// Cells, each with a bound on its cost.
#[derive(Default)]
pub(super) struct Frontier {
    cells: Vec<Cell>,
    /// The bits of doubles that are not negative are in their order.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Frontier {
    pub(super) fn push(&mut self, bound: f64, cell: Cell) {
        self.queue.push(Reverse((if bound > 0.0 { bound.to_bits() } else { 0 }, self.cells.len())));
        self.cells.push(cell);
    }

    /// The cell with the lowest bound.
    pub(super) fn pop(&mut self) -> Option<(f64, Cell)> {
        let Reverse((bits, index)) = self.queue.pop()?;
        Some((f64::from_bits(bits), std::mem::take(&mut self.cells[index])))
    }
}

/// A step, and a point of its face.
pub(super) type Corner = (usize, Point);

/// One cell for each corridor in which a site may stand.
pub(super) fn first_cells(demand: &DemandMap, corridors: &[Corridor]) -> Result<Vec<Cell>, Error> {
    let (problem, mut cells) = (demand.problem, Vec::new());
    let feasible =
        problem.allowed.as_ref().map(|rings| TrapezoidMap::new(rings.iter(), 0)).transpose()?;
    for (corridor, Corridor(steps)) in corridors.iter().enumerate() {
        let mut parts = match &feasible {
            Some(feasible) => allowed_parts(demand, steps, feasible)?,
            None => steps.iter().map(|step| trimmed(demand, step)).enumerate().collect(),
        };
        parts.retain(|(_, part)| !part.0.is_empty());
        parts.sort_by_key(|(step, _)| *step);
        cells.extend((!parts.is_empty()).then_some(Cell { corridor, parts, cuts: 0 }));
    }
    Ok(cells)
}

fn trimmed(demand: &DemandMap, step: &Step) -> Polygon<f64> {
    crop(Polygon(shape(&demand.map, step.face, demand.problem.origin).into()), 1, &step.heights)
}

fn crop<N: Number>(whole: Polygon<N>, axis: usize, [low, high]: &[N; 2]) -> Polygon<N> {
    let [_, rest] = whole.split_at(axis, low);
    let [part, _] = rest.split_at(axis, high);
    part
}

/// Whether a face comes near one of some rectangles. None that meets one is missed.
pub(super) fn is_near(demand: &DemandMap, face: usize, rectangles: &[Spans]) -> bool {
    let whole =
        Polygon(shape(&demand.map, face, super::view(demand.problem.origin, demand.axis)).into());
    let (own, margin) = ([0, 1].map(|k| whole.span(k)), 32.0 * f64::EPSILON * demand.extent());
    rectangles.iter().any(|spans| {
        let [x, y] =
            [demand.axis, 1 - demand.axis].map(|k| [spans[k][0] - margin, spans[k][1] + margin]);
        let meet = |[a, b]: [f64; 2], [c, d]: [f64; 2]| a <= d && c <= b;
        meet(x, own[0]) && meet(y, own[1]) && !crop(crop(whole.clone(), 0, &x), 1, &y).0.is_empty()
    })
}

/// The part of each face in each face of the allowed region, cut exactly and then rounded.
fn allowed_parts(
    demand: &DemandMap,
    steps: &[Step],
    feasible: &TrapezoidMap,
) -> Result<Vec<(usize, Polygon<f64>)>, Error> {
    let (map, origin, mut parts) = (&demand.map, demand.problem.origin, Vec::new());
    let heights = |face: &Face| {
        let all = face.edges.iter().flat_map(|edge| edge.ends).map(|end| end[1]);
        [all.clone().fold(f64::MAX, f64::min), all.fold(f64::MIN, f64::max)]
    };
    for piece in &feasible.faces {
        let first = steps.partition_point(|step| map.faces[step.face].x[1] < piece.x[0]);
        for (index, step) in steps.iter().enumerate().skip(first) {
            let ([low, high], [floor, ceiling]) = (heights(piece), heights(&map.faces[step.face]));
            if map.faces[step.face].x[0] > piece.x[1] {
                break;
            } else if low > ceiling || floor > high {
                continue;
            }
            demand.problem.stop.check()?;
            let sides = piece.x.map(|x| Rational::of(x) - Rational::of(origin[0]));
            let mut part = crop(Polygon(shape(map, step.face, origin).into()), 0, &sides);
            for (edge, side) in piece.edges.iter().zip([1, 0]) {
                let [[ax, ay], [bx, by]] = edge.ends.map(|end| relative::<Rational>(end, origin));
                let above =
                    |[x, y]: &[Rational; 2]| (&bx - &ax) * (y - &ay) - (&by - &ay) * (x - &ax);
                part = std::mem::take(&mut part.split(above)[side]);
            }
            let rounded = part.0.iter().map(|at| at.each_ref().map(Number::to_f64));
            parts.push((index, Polygon(rounded.collect())));
        }
    }
    Ok(parts)
}

impl Cell {
    pub(super) fn corners(&self) -> impl Iterator<Item = Corner> + Clone {
        self.parts.iter().flat_map(|(step, part)| part.0.iter().map(|at| (*step, *at)))
    }

    pub(super) fn spans(&self) -> Spans {
        [0, 1].map(|axis| {
            let places = self.corners().map(|(_, at)| at[axis]);
            [places.clone().fold(f64::MAX, f64::min), places.fold(f64::MIN, f64::max)]
        })
    }

    pub(super) fn steps(&self) -> Range<usize> {
        self.parts[0].0..self.parts[self.parts.len() - 1].0 + 1
    }

    /// Its closed parts on either side of a line across an axis.
    pub(super) fn cut(&self, axis: usize, place: f64) -> [Self; 2] {
        let mut halves = [0, 1].map(|_| Self { parts: Vec::new(), cuts: self.cuts + 1, ..*self });
        for (step, whole) in &self.parts {
            for (half, part) in halves.iter_mut().zip(whole.split_at(axis, &place)) {
                half.parts.extend((!part.0.is_empty()).then_some((*step, part)));
            }
        }
        halves
    }

    /// Its steps before this one, and the rest. It must have two or more, and neither part is empty.
    pub(super) fn cut_before(mut self, step: usize) -> [Self; 2] {
        let step = step.clamp(self.steps().start + 1, self.steps().end - 1);
        let parts = self.parts.split_off(self.parts.partition_point(|part| part.0 < step));
        let rest = Self { parts, ..self };
        [self, rest]
    }

    /// A few corners, and the most by which a point of the cell is above or below their convex
    /// hull. More are taken while that is over `enough`.
    pub(super) fn hull(&self, enough: f64) -> (Vec<Corner>, f64) {
        let [(mut corners, below), (top, above)] = [-1.0, 1.0].map(|up| self.side(up, enough));
        corners.extend(top);
        (corners, below.max(above))
    }

    /// The top of the hull from left to right, or with `up` -1 its bottom.
    fn side(&self, up: f64, enough: f64) -> (Vec<Corner>, f64) {
        let end = |outward: f64| {
            let key = |(_, [x, y]): Corner| (outward * x, up * y);
            self.corners()
                .reduce(|best, corner| if key(corner) > key(best) { corner } else { best })
        };
        let mut chain = Vec::from_iter([-1.0, 1.0].into_iter().filter_map(end));
        loop {
            let next = |x: f64| chain.partition_point(|it| it.1[0] < x).max(1);
            let beyond = |(_, [x, y]): Corner| {
                let ([ax, ay], [bx, by]) = (chain[next(x) - 1].1, chain[next(x)].1);
                up * (y - ay - if ax < bx { (by - ay) * ((x - ax) / (bx - ax)) } else { 0.0 })
            };
            match self.corners().map(|it| (beyond(it), it)).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((far, corner)) if far > enough && chain.len() < CORNERS => {
                    chain.insert(next(corner.1[0]), corner);
                }
                farthest => return (chain, farthest.map_or(0.0, |(far, _)| far.max(0.0))),
            }
        }
    }
}
