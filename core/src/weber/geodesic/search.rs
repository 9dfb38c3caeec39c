//! Branch and bound over the cells of the corridors.
//!
//! In a cell without a bend, the distance to any customer is the least of a few terms
//! |x − a| + |y − b| + c. There a and b are the customer's own, or a kink, or beyond
//! the cell. So but for the kinks, the cost less the straight cost is concave. The straight cost is
//! convex and lies above its tangents, so the corners of the cell's hull give a bound whose error
//! is of second order, however many faces it has. A kink takes its demand times half a side off.
//!
//! In any cell, no site costs less than another by more than the distance between them.

use core::ops::ControlFlow;

use super::cells::{Cell, Ground, meets};
use super::corridors::Corridors;
use super::hull::{Chain, Corner};
use super::kinks::Kinks;
use super::map::TrapezoidMap;
use super::{Costs, Fault, decompose, least_faces, noise};
use crate::locate::Progress;
use crate::support::list::{Full, List};
use crate::support::{Arena, Array, Bytes};
use crate::weber::Error;
use crate::weber::problem::ROUNDING;
use crate::weber::surface::Surface;
use crate::weber::vector::{Rect, Vector, clamp};
use crate::{Point, Real};

/// The costs of this many corners are remembered, since cells share them.
const RECENT: usize = 32;
/// The second pass gives up after so many cells. Only a plateau needs more.
const CELLS: u32 = 2_000_000;
/// The gap of the first pass. It finds a good site, which lets the second discard nearly all.
const COARSE_GAP: f64 = 1e-3;
/// The gap of the second: within the 10⁻⁹ at which a result counts as optimal.
const FINEST_GAP: f64 = 2e-10;
/// A cell is cut at a kink, not in the middle, if kinks take this share of what tangents take.
const KINK_SHARE: f64 = 0.25;
/// A hull may fall short by this share of the gap, which spares the corners that hardly stand out.
const HULL_SHARE: f64 = 0.25;

/// The two parts of a cell, unless it is too small to cut.
type Halves<T> = Option<[Cell<T>; 2]>;

/// The best site so far, relative to the origin.
#[derive(Clone, Copy)]
pub(super) struct Incumbent<T> {
    pub(super) site: Corner<T>,
    pub(super) cost: T,
    pub(super) bound: T,
}

pub(super) struct CellSearch<'a, 'm, T> {
    costs: &'a mut Costs<'m, T>,
    ground: Ground<'a, T>,
    straight: Surface<'a, T>,
    /// Where the straight cost is least.
    median: Point<T>,
    kinks: [Kinks<'a, T>; 2],
    /// The bounds and the steps of the cells that wait.
    waiting: (List<'a, [T; 4]>, List<'a, [u32; 2]>),
    /// `[x, y, cost]`, in the corridor being searched.
    recent: Array<'a, [T; 3]>,
    oldest: usize,
    /// The cost of the site whose paths are at hand.
    latest: T,
    best: Incumbent<T>,
}

/// The most cells that wait: one for each halving that `T` allows, and some for uneven cuts.
const fn depth<T: Real>() -> usize {
    T::MANTISSA_DIGITS as usize + 32
}

pub(super) const fn bytes<T: Real>(size: usize, faces: usize) -> Bytes {
    let least = least_faces(size);
    let waiting = Bytes::NONE.array::<[T; 4]>(depth::<T>()).array::<[u32; 2]>(depth::<T>());
    let search = Surface::<T>::bytes(size, 2).and(waiting).array::<[T; 3]>(RECENT);
    let feasible =
        TrapezoidMap::<T>::bytes(least, 0).and(search.or(decompose::bytes::<T>(size, least)));
    let scratch = Corridors::<T>::scratch(faces).or(Kinks::<T>::scratch(size, faces));
    Corridors::<T>::bytes(faces).and(Kinks::<T>::bytes(size).times(2)).and(scratch.or(feasible))
}

impl<'a, 'm, T: Real> CellSearch<'a, 'm, T> {
    /// `faces` is as many as the memory holds.
    #[inline(never)]
    pub(super) fn new(
        costs: &'a mut Costs<'m, T>,
        faces: usize,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Fault> {
        costs.paths.remember_pockets(&costs.chart)?;
        let (chart, problem) = (&costs.chart, costs.chart.problem);
        let (corridors, noise) = (Corridors::new(chart, arena)?, noise(&problem));
        // What joins the ends of the corridors holds all that is left of them.
        let is_pinned = |mirror: &TrapezoidMap<T>, face| match problem.allowed {
            Some(_) => meets(mirror.shape(face), noise, &mut problem.plots().map(Rect::transposed)),
            None => {
                meets(mirror.shape(face), noise, &mut corridors.ends(chart).map(Rect::transposed))
            }
        };
        let kinks =
            [Kinks::along_x(chart, arena)?, Kinks::along_y(chart, faces, &is_pinned, arena)?];
        let mut feasible = None;
        if let Some(allowed) = problem.without_demand() {
            let faces = least_faces(problem.size());
            let map = feasible.insert(TrapezoidMap::empty(faces, 0, arena));
            decompose::build((map, faces), &allowed, false, arena)?;
        }
        let straight = Surface::new(&problem, arena);
        let median = straight.lowest(problem.bounds.size());
        let bound = straight.touch(median).cost;
        Ok(Self {
            costs,
            ground: Ground { corridors, feasible },
            straight,
            median,
            kinks,
            waiting: (List::new(depth::<T>(), arena), List::new(depth::<T>(), arena)),
            recent: arena.filled(RECENT, [T::INFINITY; 3]),
            oldest: 0,
            latest: T::ZERO,
            best: Incumbent { site: Corner::default(), cost: T::INFINITY, bound },
        })
    }

    /// Searches from a guess, so that an early stop is near the best.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        guess: Corner<T>,
        watch: &mut dyn FnMut(&Progress<T>) -> ControlFlow<()>,
    ) -> Result<Incumbent<T>, Fault> {
        let mut corridors = self.ground.corridors.rows.iter().copied().map(Cell::whole);
        let start = match self.ground.feasible {
            Some(_) => self.nearest_corner(&mut corridors, guess.at).ok_or(Error::NoSite)?,
            None => guess,
        };
        self.cost(start)?;
        let finest = T::of(FINEST_GAP).greater(T::of(ROUNDING) * T::EPSILON);
        for (gap, cells) in [(T::of(COARSE_GAP), u32::MAX), (finest, CELLS)] {
            match self.pass(gap, cells, watch)? {
                Some(bound) => self.best.bound = self.best.bound.greater(bound),
                None => break,
            }
        }
        Ok(self.best)
    }

    fn each_corner(&self, cell: &Cell<T>, visit: &mut dyn FnMut(Corner<T>)) {
        self.ground.each_part(&self.costs.chart.map, cell, &mut |step, part| {
            let (face, inner) = (self.ground.corridors.faces[step], part.centre());
            part.corners().iter().for_each(|&at| visit(Corner { at, inner, face }));
        });
    }

    fn nearest_corner(
        &self,
        cells: &mut dyn Iterator<Item = Cell<T>>,
        to: Point<T>,
    ) -> Option<Corner<T>> {
        let mut nearest = (T::INFINITY, None);
        for cell in cells {
            self.each_corner(&cell, &mut |corner| {
                let away = corner.at.minus(to).length();
                if away < nearest.0 {
                    nearest = (away, Some(corner));
                }
            });
        }
        nearest.1
    }

    /// The bound that it proves, unless it was stopped.
    fn pass(
        &mut self,
        gap: T,
        mut cells: u32,
        watch: &mut dyn FnMut(&Progress<T>) -> ControlFlow<()>,
    ) -> Result<Option<T>, Full> {
        let mut bound = T::INFINITY;
        for corridor in 0..self.ground.corridors.rows.len() as u32 {
            self.recent.fill([T::INFINITY; 3]);
            self.wait(Cell::whole(self.ground.corridors.rows[corridor]))?;
            while let Some(([west, south, east, north], steps)) =
                self.waiting.0.pop().zip(self.waiting.1.pop())
            {
                if cells == 0 || watch(&Progress::new(self.best.cost, self.best.bound)).is_break() {
                    return Ok(None);
                }
                let bounds = Rect { low: Point::new(west, south), high: Point::new(east, north) };
                if let Some(cell) =
                    self.ground.tighten(&self.costs.chart.map, &Cell { steps, bounds })
                {
                    bound = bound.lesser(self.visit(&cell, gap)?);
                    cells -= 1;
                }
            }
        }
        Ok(Some(bound))
    }

    fn wait(&mut self, Cell { steps, bounds: Rect { low, high } }: Cell<T>) -> Result<(), Full> {
        self.waiting.0.push([low.x, low.y, high.x, high.y])?;
        self.waiting.1.push(steps).map(drop)
    }

    /// The bound of a cell that is done with, or infinity once its halves are waiting.
    fn visit(&mut self, cell: &Cell<T>, gap: T) -> Result<T, Full> {
        let (Rect { low, high }, Point { x, y }) = (cell.bounds, self.median);
        let nearest = Point::new(clamp(x, low.x, high.x), clamp(y, low.y, high.y));
        let mut known = self.straight.touch(nearest).cost;
        if known < self.best.cost * (T::ONE - gap) {
            known = known.greater(self.bound_by_distance(cell));
        }
        if known >= self.best.cost * (T::ONE - gap) {
            return Ok(known);
        }
        let (bound, halves) =
            match self.ground.corridors.bend(&self.costs.chart, cell.steps, cell.bounds) {
                Some(step) => self.visit_bent(cell, step)?,
                None => self.visit_unbent(cell, gap)?,
            };
        let is_open = bound < self.best.cost * (T::ONE - gap);
        let has_room = self.waiting.0.len() + 2 <= depth::<T>();
        let Some(mut halves) = halves.filter(|_| is_open && has_room) else {
            return Ok(bound.greater(known));
        };
        // The half on the side of the best site is searched first.
        let (site, Cell { steps: [step, _], bounds }) = (self.best.site.at, halves[1]);
        let west = self.costs.chart.map.portal(2 * self.ground.corridors.faces[step])[0].x;
        let is_before = match bounds.low.y > low.y {
            true => site.y < bounds.low.y,
            false => site.x < bounds.low.x.greater(west),
        };
        if is_before {
            halves.reverse();
        }
        halves.into_iter().try_for_each(|half| self.wait(half))?;
        Ok(T::INFINITY)
    }

    /// From the site whose paths are at hand.
    fn bound_by_distance(&self, cell: &Cell<T>) -> T {
        let (Costs { chart, paths, .. }, mut farthest) = (&*self.costs, T::ZERO);
        self.ground.each_part(&chart.map, cell, &mut |step, part| {
            let face = self.ground.corridors.faces[step];
            farthest = farthest.greater(paths.farthest(&chart.map, face, part.corners()));
        });
        self.latest - farthest
    }

    /// The bound and the halves of a cell that has a bend at a step.
    fn visit_bent(&mut self, cell: &Cell<T>, bend: u32) -> Result<(T, Halves<T>), Full> {
        let (middle, size) = (cell.bounds.middle(), cell.bounds.size());
        if let Some(corner) = self.nearest_corner(&mut [*cell].into_iter(), middle) {
            self.cost(corner)?;
        }
        // Slicing a tall cell pays only while that makes fewer cells than it has steps.
        let [first, last] = cell.steps;
        let steps = T::of(f64::from(last - first));
        let pays = size.y < size.x * steps || size.y * steps > self.best.cost;
        let tall = cell.cut(1, middle.y).filter(|_| size.y > size.x && pays);
        // No half is much the smaller, or a row of bends would be taken apart one at a time.
        let quarter = (last - first) / 4;
        let halves = tall.unwrap_or(cell.cut_before(bend.min(last - quarter).max(first + quarter)));
        Ok((self.bound_by_distance(cell), Some(halves)))
    }

    /// The bound of a cell without a bend, and its halves along the axis that loses more.
    fn visit_unbent(&mut self, cell: &Cell<T>, gap: T) -> Result<(T, Halves<T>), Full> {
        let enough = T::of(HULL_SHARE) * gap * self.best.cost;
        let each = |visit: &mut dyn FnMut(Corner<T>)| self.each_corner(cell, visit);
        let hull = [-T::ONE, T::ONE].map(|sign| Chain::new(&each, sign, enough));
        let (bound, slack) = self.bound_by_corners(cell.bounds, &hull)?;
        let shortfall = hull[0].shortfall.greater(hull[1].shortfall);
        let [(loss_x, x), (loss_y, y)] = [0, 1].map(|axis| {
            let middle = cell.bounds.middle().along(axis);
            let kinks = self.kinks[axis & 1].within(axis, cell.bounds);
            let (kink, demand) = kinks.unwrap_or((middle, T::ZERO));
            let loss = T::HALF * demand * cell.bounds.size().along(axis);
            (loss, if loss > T::of(KINK_SHARE) * slack.along(axis) { kink } else { middle })
        });
        let halves = if slack.y + loss_y > slack.x + loss_x + shortfall {
            cell.cut(1, y)
        } else if cell.steps[0] < cell.steps[1] {
            Some(cell.cut_before(self.ground.step_at(&self.costs.chart.map, cell, x) + 1))
        } else {
            cell.cut(0, x)
        };
        Ok((bound - loss_x - loss_y - shortfall, halves))
    }

    /// The best bound from tangents at the ends or the middle of each axis, and what each loses.
    fn bound_by_corners(
        &mut self,
        bounds: Rect<T>,
        hull: &[Chain<T>; 2],
    ) -> Result<(T, Point<T>), Full> {
        let tangents = [bounds.middle(), bounds.low, bounds.high]
            .map(|at| [0, 1].map(|axis| (at.along(axis), self.straight.along(axis, at))));
        // Three tangents along x, times three along y.
        let mut choices = [(T::INFINITY, Point::default()); 9];
        for &corner in hull.iter().flat_map(Chain::corners) {
            let cost = self.cost(corner)?;
            let own = [0, 1].map(|axis| self.straight.along(axis, corner.at).0);
            let losses = tangents.map(|tangent| {
                [0, 1].map(|axis| {
                    let (at, (height, slope)) = tangent[axis & 1];
                    own[axis & 1] - (height + slope * (corner.at.along(axis) - at))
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

    fn cost(&mut self, site @ Corner { at, face, .. }: Corner<T>) -> Result<T, Full> {
        if let Some(known) = self.recent.iter().find(|it| it[0] == at.x && it[1] == at.y) {
            return Ok(known[2]);
        }
        let cost = self.costs.paths.cost(&self.costs.chart, face, at)?;
        self.recent[self.oldest] = [at.x, at.y, cost];
        (self.oldest, self.latest) = ((self.oldest + 1) % RECENT, cost);
        // A site that is better only by rounding does not displace the first.
        if cost < self.best.cost * (T::ONE - T::of(4.0) * T::EPSILON) {
            self.best = Incumbent { site, cost, ..self.best };
        }
        Ok(cost)
    }
}
