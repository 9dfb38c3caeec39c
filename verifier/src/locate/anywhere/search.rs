//! Branch and bound over boxes, for the greatest gain of a site.
//!
//! The box with the highest ceiling is halved, until that is close to a gain that was seen.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use crate::locate::Problem;
use crate::space::{Point, Points};
use crate::{Enclosure, Error, Stop, error};

/// The most terms that a search evaluates, besides [`Surface::PASSES`] for each customer.
const TERMS: usize = 20_000_000;
/// What a box counts for besides its terms, so that empty boxes also use up the budget.
const TERMS_PER_BOX: usize = 16;
/// So much memory is taken without asking.
const SMALL_BYTES: usize = 1 << 24;
/// Terms are added in blocks of this many. The bounds on their errors depend on it.
pub(super) const BLOCK: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Bid<const D: usize> {
    pub(super) at: [f64; D],
    pub(super) multiplier: f64,
    pub(super) weight: f64,
}

/// Where sites may stand, in `D` dimensions, with the bids that they gain from.
pub(super) trait Surface<const D: usize> {
    /// The terms that a search may evaluate for each customer.
    const PASSES: usize;

    fn bid_count(&self) -> usize;

    /// The corners of a box that has a site with the greatest gain.
    fn whole(&self) -> [[f64; D]; 2];

    /// The corners of a small box that surely has this point.
    fn around(&self, point: Point) -> [[f64; D]; 2];

    /// About the point that the centre of a box stands for.
    fn point(&self, at: [f64; D]) -> Point;

    /// The most by which a cost changes through errors of place that `gain` does not allow for.
    fn drift(&self) -> Enclosure {
        Enclosure::ZERO
    }

    /// What sites in a box gain, if no bids but these reach it.
    fn gain(&self, cell: &Cell<D>, among: &[u32]) -> Gain;
}

pub(super) struct Cell<const D: usize> {
    pub(super) corners: [[f64; D]; 2],
    pub(super) centre: [f64; D],
    /// Along each axis, no point of the box is farther from its centre.
    pub(super) reach: [f64; D],
}

impl<const D: usize> Cell<D> {
    pub(super) fn between(corners @ [low, high]: [[f64; D]; 2]) -> Self {
        let centre: [f64; D] = std::array::from_fn(|k| low[k].midpoint(high[k]));
        let reach =
            std::array::from_fn(|k| (high[k] - centre[k]).max(centre[k] - low[k]).next_up());
        Self { corners, centre, reach }
    }
}

#[derive(Default)]
pub(super) struct Gain {
    /// About the gain at the centre.
    pub(super) seen: f64,
    /// No gain in the box is higher.
    pub(super) ceiling: f64,
    /// The bids that may reach the box.
    pub(super) near: Vec<u32>,
}

pub(super) struct Searched {
    pub(super) bound: f64,
    /// Whether it is within the tolerance of all that the bids could prove.
    pub(super) is_close: bool,
}

pub(super) struct BoxSearch<'a, S, const D: usize> {
    problem: &'a Problem<'a>,
    points: &'a Points,
    stop: &'a Stop,
    surface: S,
    /// The sum of the multipliers.
    offered: Enclosure,
    tolerance: f64,
    work_left: usize,
}

struct GainBox<const D: usize> {
    corners: [[f64; D]; 2],
    centre: [f64; D],
    seen: f64,
    ceiling: f64,
    /// Shared with the box that it is a half of, if that has the same.
    near: Rc<Vec<u32>>,
}

impl<const D: usize> GainBox<D> {
    /// What it alone holds.
    fn bytes(&self) -> usize {
        let own = if Rc::strong_count(&self.near) == 1 { self.near.capacity() } else { 0 };
        size_of::<Self>() + own * size_of::<u32>()
    }
}

impl<'a, S: Surface<D>, const D: usize> BoxSearch<'a, S, D> {
    pub(super) fn new(
        problem: &'a Problem,
        points: &'a Points,
        surface: S,
        offered: Enclosure,
        tolerance: f64,
    ) -> Self {
        let work_left = TERMS + S::PASSES * points.customers.len();
        Self { problem, points, stop: &problem.space.stop, surface, offered, tolerance, work_left }
    }

    fn free_sites(&self) -> Option<f64> {
        self.problem.site_count.map(|p| p.saturating_sub(self.problem.existing.len()) as f64)
    }

    pub(super) fn bound(mut self) -> Result<Searched, Error> {
        let (total, free) = (self.total()?, self.free_sites());
        let open_cost = self.problem.even_cost()?;
        let bound = |gain: f64| match free {
            Some(free) => (total - Enclosure::from(free) * gain.into()).low(),
            None if gain <= open_cost => total.low(),
            // Gains are convex in λ, so shrinking λ by this factor leaves no site worth opening.
            None => (total * open_cost.into() / gain.into()).low(),
        };
        let (mut cells, mut seen) = (BinaryHeap::from([self.whole()]), 0.0_f64);
        let (mut held, mut assured) = (0, SMALL_BYTES);
        while let Some(top) = cells.pop() {
            self.stop.check()?;
            // The boxes' lists may grow with all the work done, so room is asked for ahead of them.
            if held > assured {
                error::room(held)?;
                assured = held + held / 2;
            }
            seen = seen.max(top.seen);
            let is_close =
                bound(top.ceiling) >= bound(seen) * (1.0 - self.tolerance) || bound(seen) <= 0.0;
            match self.halves(&top).filter(|_| !is_close && self.work_left > 0) {
                Some(halves) => {
                    held =
                        (held + halves[0].bytes() + halves[1].bytes()).saturating_sub(top.bytes());
                    cells.extend(halves);
                }
                None => {
                    let bound = Enclosure::from(bound(top.ceiling)) - self.surface.drift();
                    return Ok(Searched { bound: bound.low(), is_close });
                }
            }
        }
        Ok(Searched { bound: 0.0, is_close: false })
    }

    /// Points whose gain is too high for `bound`.
    pub(super) fn gaps(mut self, bound: f64) -> Result<Vec<Point>, Error> {
        let level = match self.free_sites() {
            Some(free) => (self.total()?.low() - bound) / free,
            None => self.problem.even_cost()?,
        };
        let (mut cells, mut found) = (vec![self.whole()], Vec::new());
        let least = level * self.tolerance;
        while let Some(cell) = cells.pop().filter(|_| self.work_left > 0) {
            self.stop.check()?;
            let excess = cell.seen - level;
            if cell.ceiling - cell.seen > excess.max(least) && cell.ceiling > level + least {
                cells.extend(self.halves(&cell).into_iter().flatten());
            } else if excess > 0.0 {
                found.push(self.surface.point(cell.centre));
            }
        }
        Ok(found)
    }

    /// The sum of the multipliers, less what the existing sites gain.
    fn total(&mut self) -> Result<Enclosure, Error> {
        let all = self.all_bids();
        let gains = self.problem.existing.iter().map(|&site| {
            self.stop.check()?;
            let around = self.surface.around(self.points.candidates[site]);
            Ok(Enclosure::from(self.cell(around, &all).ceiling))
        });
        let gained = gains.sum::<Result<Enclosure, Error>>()?;
        Ok(self.offered - gained)
    }

    fn all_bids(&self) -> Rc<Vec<u32>> {
        Rc::new((0..self.surface.bid_count() as u32).collect())
    }

    fn whole(&mut self) -> GainBox<D> {
        self.cell(self.surface.whole(), &self.all_bids())
    }

    /// Gives nothing if the box is too small to halve.
    fn halves(&mut self, cell: &GainBox<D>) -> Option<[GainBox<D>; 2]> {
        let [low, high] = cell.corners;
        let can_cut =
            |axis: &usize| low[*axis] < cell.centre[*axis] && cell.centre[*axis] < high[*axis];
        let axis = (0..D)
            .filter(can_cut)
            .max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b])))?;
        Some([0, 1].map(|end| {
            let mut corners = cell.corners;
            corners[end][axis] = cell.centre[axis];
            self.cell(corners, &cell.near)
        }))
    }

    fn cell(&mut self, corners: [[f64; D]; 2], among: &Rc<Vec<u32>>) -> GainBox<D> {
        self.work_left = self.work_left.saturating_sub(among.len() + TERMS_PER_BOX);
        let cell = Cell::between(corners);
        let Gain { seen, ceiling, near } = self.surface.gain(&cell, among);
        let near = if near.len() == among.len() { Rc::clone(among) } else { Rc::new(near) };
        GainBox { corners, centre: cell.centre, seen, ceiling, near }
    }
}

impl<const D: usize> Ord for GainBox<D> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.total_cmp(&other.ceiling)
    }
}

impl<const D: usize> PartialOrd for GainBox<D> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const D: usize> PartialEq for GainBox<D> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<const D: usize> Eq for GainBox<D> {}
