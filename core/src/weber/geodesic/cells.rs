//! Branch and bound over the cells of each face.
//!
//! In a face, the distance to any customer is the least of a few terms |x − a| + |y − b| + c, where
//! b is the height of the customer or of a vertex. So in a cell that no vertex is level with, the
//! cost less the straight cost is concave. The straight cost is convex and lies above its tangents,
//! so the corners give a bound whose error is of second order. Where a vertex is level with the
//! cell, half of the cell's height is taken off.

use core::ops::ControlFlow;

use super::map::TrapezoidMap;
use super::{Costs, Fault};
use crate::locate::Progress;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, sort};
use crate::weber::convex::Convex;
use crate::weber::problem::ROUNDING;
use crate::weber::surface::Surface;
use crate::weber::vector::{Rect, Vector, clamp};
use crate::weber::{Error, Problem};
use crate::{Point, Real};

/// The costs of this many corners are remembered, since cells share them.
const RECENT: usize = 32;
/// A pass after the first gives up after so many cells. Only a plateau needs more.
const CELLS: u32 = 2_000_000;
/// The gaps of the coarse passes. They find a good site, which lets the last discard nearly all.
const COARSE_GAPS: [f64; 2] = [1e-2, 1e-4];
/// The gap of the last pass: within the 10⁻⁹ at which a result counts as optimal.
const FINEST_GAP: f64 = 2e-10;

/// The best corner so far. Points are relative to the origin.
#[derive(Clone, Copy)]
pub(super) struct Incumbent<T> {
    pub(super) site: Point<T>,
    /// A point well inside the same cell.
    pub(super) inner: Point<T>,
    pub(super) cost: T,
    pub(super) bound: T,
}

struct CellSearch<'a, 'm, T> {
    costs: &'a mut Costs<'m, T>,
    straight: Surface<'a, T>,
    /// Where the straight cost is least.
    median: Point<T>,
    /// For each axis, the sorted places at which costs have a kink.
    kinks: [Array<'a, T>; 2],
    waiting: List<'a, [T; 4]>,
    /// `[x, y, cost]`, in the face being searched.
    recent: Array<'a, [T; 3]>,
    oldest: usize,
    best: Incumbent<T>,
}

/// The most cells that wait: one for each halving that `T` allows, and some for cuts at kinks.
const fn depth<T: Real>() -> usize {
    T::MANTISSA_DIGITS as usize + 24
}

pub(super) const fn bytes<T: Real>(size: usize) -> Bytes {
    let kinks = Bytes::NONE.array::<T>(size).times(2);
    Surface::<T>::bytes(size, 2).and(kinks).array::<[T; 4]>(depth::<T>()).array::<[T; 3]>(RECENT)
}

#[inline(never)]
pub(super) fn search<T: Real>(
    costs: &mut Costs<'_, T>,
    feasible: Option<&TrapezoidMap<'_, T>>,
    arena: &mut Arena<'_>,
    watch: &mut dyn FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<Incumbent<T>, Fault> {
    let (problem, mut arena) = (costs.problem, arena.scratch());
    let straight = Surface::new(&problem, &mut arena);
    let median = straight.lowest(problem.bounds.size());
    let (site, bound) = (Point::default(), straight.touch(median).cost);
    let mut search = CellSearch {
        costs,
        straight,
        median,
        kinks: kinks(&problem, &mut arena),
        waiting: List::new(depth::<T>(), &mut arena),
        recent: arena.dirty(RECENT),
        oldest: 0,
        best: Incumbent { site, inner: site, cost: T::INFINITY, bound },
    };
    let (first, second) = (T::of(COARSE_GAPS[0]), T::of(COARSE_GAPS[1]));
    let finest = T::of(FINEST_GAP).greater(T::of(ROUNDING) * T::EPSILON);
    for (gap, cells) in [(first, u32::MAX), (second, CELLS), (finest, CELLS)] {
        match search.pass(feasible, gap, cells, watch)? {
            Some(bound) => search.best.bound = search.best.bound.greater(bound),
            None => break,
        }
    }
    if search.best.cost < T::INFINITY { Ok(search.best) } else { Err(Error::NoSite.into()) }
}

#[inline(never)]
fn kinks<'m, T: Real>(problem: &Problem<'_, T>, arena: &mut Arena<'m>) -> [Array<'m, T>; 2] {
    let vertices = problem.region.vertices();
    let mut kinks = [0, vertices.len()].map(|more| arena.dirty(problem.customers.len() + more));
    for (axis, kinks) in kinks.iter_mut().enumerate() {
        let points = problem.customers.iter().map(|it| it.at).chain(vertices.iter().copied());
        let places = points.map(|point| point.minus(problem.origin()).along(axis));
        kinks.iter_mut().zip(places).for_each(|(kink, place)| *kink = place);
        sort(kinks, T::lt);
    }
    kinks
}

impl<T: Real> CellSearch<'_, '_, T> {
    /// The bound that it proves, unless it was stopped.
    fn pass(
        &mut self,
        feasible: Option<&TrapezoidMap<'_, T>>,
        gap: T,
        mut cells: u32,
        watch: &mut dyn FnMut(&Progress<T>) -> ControlFlow<()>,
    ) -> Result<Option<T>, Fault> {
        let mut bound = T::INFINITY;
        for face in 0..self.costs.map.faces() {
            self.recent.fill([T::INFINITY; 3]);
            for piece in 0..feasible.map_or(1, TrapezoidMap::faces) {
                let mut shape = self.costs.map.shape(face);
                if let Some(feasible) = feasible {
                    keep_to(&mut shape, feasible, piece);
                }
                self.wait(shape.bounds())?;
                while let Some([west, south, east, north]) = self.waiting.pop() {
                    let mut cell = shape;
                    cell.crop(Rect { low: Point::new(west, south), high: Point::new(east, north) });
                    bound = bound.lesser(self.visit(face, &cell, gap)?);
                    cells -= u32::from(!cell.corners().is_empty());
                    let progress = Progress::new(self.best.cost, self.best.bound);
                    if cells == 0 || progress.cost().is_some() && watch(&progress).is_break() {
                        return Ok(None);
                    }
                }
            }
        }
        Ok(Some(bound))
    }

    fn wait(&mut self, Rect { low, high }: Rect<T>) -> Result<(), Fault> {
        if low.x <= high.x {
            self.waiting.push([low.x, low.y, high.x, high.y])?;
        }
        Ok(())
    }

    /// The bound of a cell that is done with, or infinity once its halves are waiting.
    fn visit(&mut self, face: u32, cell: &Convex<T>, gap: T) -> Result<T, Fault> {
        let (corners, bounds @ Rect { low, high }) = (cell.corners(), cell.bounds());
        if corners.is_empty() {
            return Ok(T::INFINITY);
        }
        let Point { x, y } = self.median;
        let nearest = Point::new(clamp(x, low.x, high.x), clamp(y, low.y, high.y));
        let straight = self.straight.touch(nearest).cost;
        if straight >= self.best.cost * (T::ONE - gap) {
            return Ok(straight);
        }
        let (mut bound, mut slack) = self.bound(face, cell)?;
        let kinks = [0, 1].map(|axis| self.kink(axis, bounds));
        if kinks[1].is_some() {
            bound -= T::HALF * bounds.size().y;
            slack.y += T::HALF * bounds.size().y;
        }
        let axis = usize::from(slack.y > slack.x);
        // Here and below, `axis & 1` shows the compiler that the index cannot panic.
        let (from, to) = (low.along(axis), high.along(axis));
        let cut = kinks[axis & 1].unwrap_or(T::HALF * (from + to));
        let is_spent = cut <= from || cut >= to || self.waiting.len() + 2 > depth::<T>();
        if bound >= self.best.cost * (T::ONE - gap) || is_spent {
            return Ok(bound.greater(straight));
        }
        let moved = |end: Point<T>| [Point::new(cut, end.y), Point::new(end.x, cut)][axis & 1];
        let mut halves = [Rect { low, high: moved(high) }, Rect { low: moved(low), high }];
        if self.best.site.along(axis) < cut {
            halves.reverse();
        }
        halves.into_iter().try_for_each(|half| self.wait(half))?;
        Ok(T::INFINITY)
    }

    /// The best bound from tangents at the ends or the middle of each axis, and what each loses.
    fn bound(&mut self, face: u32, cell: &Convex<T>) -> Result<(T, Point<T>), Fault> {
        let bounds = cell.bounds();
        let tangents = [bounds.middle(), bounds.low, bounds.high]
            .map(|at| [0, 1].map(|axis| (at.along(axis), self.straight.along(axis, at))));
        // Three tangents along x, times three along y.
        let mut choices = [(T::INFINITY, Point::default()); 9];
        for &corner in cell.corners() {
            let cost = self.cost(face, corner)?;
            // A corner that is better only by rounding does not displace the first.
            if cost < self.best.cost * (T::ONE - T::of(4.0) * T::EPSILON) {
                self.best = Incumbent { site: corner, inner: cell.centre(), cost, ..self.best };
            }
            let own = [0, 1].map(|axis| self.straight.along(axis, corner).0);
            let losses = tangents.map(|tangent| {
                [0, 1].map(|axis| {
                    let (at, (height, slope)) = tangent[axis & 1];
                    own[axis & 1] - (height + slope * (corner.along(axis) - at))
                })
            });
            let pairs = losses.iter().flat_map(|x| losses.iter().map(|y| Point::new(x[0], y[1])));
            for (choice, loss) in choices.iter_mut().zip(pairs) {
                if cost - loss.x - loss.y < choice.0 {
                    *choice = (cost - loss.x - loss.y, loss);
                }
            }
        }
        Ok(choices.iter().fold(choices[0], |a, &b| if b.0 > a.0 { b } else { a }))
    }

    fn cost(&mut self, face: u32, at: Point<T>) -> Result<T, Fault> {
        if let Some(known) = self.recent.iter().find(|it| it[0] == at.x && it[1] == at.y) {
            return Ok(known[2]);
        }
        let cost = self.costs.in_face(face, at)?;
        self.recent[self.oldest] = [at.x, at.y, cost];
        self.oldest = (self.oldest + 1) % RECENT;
        Ok(cost)
    }

    /// The middle one of the kinks strictly within a cell.
    fn kink(&self, axis: usize, Rect { low, high }: Rect<T>) -> Option<T> {
        let kinks = &self.kinks[axis & 1];
        let start = kinks.partition_point(|kink| *kink <= low.along(axis));
        let end = kinks.partition_point(|kink| *kink < high.along(axis));
        (start < end).then(|| kinks[(start + end) / 2])
    }
}

/// Cuts a shape down to one face of the allowed region.
fn keep_to<T: Real>(shape: &mut Convex<T>, feasible: &TrapezoidMap<'_, T>, piece: u32) {
    let ([a, d], [b, c]) = (feasible.portal(2 * piece), feasible.portal(2 * piece + 1));
    shape.crop(Rect::of([a, b, c, d]));
    for (from, to) in [(a, b), (c, d)] {
        shape.cut(from, Point::new(to.y - from.y, from.x - to.x), T::ZERO);
    }
}
