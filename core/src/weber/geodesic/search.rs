//! Branch and bound over the cells of the corridors.
//!
//! In a cell without a bend, the distance to any customer is the least of a few terms
//! |x − a| + |y − b| + c. There a and b are the customer's own, or a kink, or beyond
//! the cell. So but for the kinks, the cost less the straight cost is concave. The straight cost is
//! convex and lies above its tangents, so the corners of the cell's hull give a bound whose error
//! is of second order, however many faces it has. A kink takes its demand times half a side off.
//!
//! In any cell, no site costs less than another by more than the distance between them.

use super::cells::{Cell, CellStack, Ground, Portals, meets};
use super::corridors::Corridors;
use super::hull::{self, Corner, Samples};
use super::kinks::Kinks;
use super::map::TrapezoidMap;
use super::paths::Paths;
use super::{Chart, Fault, conclude, decompose, least_faces, noise};
use crate::locate::Progress;
use crate::support::list::Full;
use crate::support::{Arena, Bytes};
use crate::weber::problem::ROUNDING;
use crate::weber::surface::Surface;
use crate::weber::vector::{Rect, Vector, clamp};
use crate::weber::{Error, Solution};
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
/// The steps of the arithmetic on a cell, or on one of its corners, apart from its cost.
const CELL_STEPS: usize = 16;

/// The two parts of a cell, unless it is too small to cut.
type Halves<T> = Option<[Cell<T>; 2]>;

#[derive(Clone, Copy)]
enum Form<T> {
    /// The cell has its first bend at this step.
    Bent { step: u32 },
    /// It has none, and no point farther than this beyond the hull of its samples.
    Unbent { shortfall: T },
}

/// What the samples prove of a cell.
struct Bound<T> {
    least: T,
    /// What the tangent along each axis has lost of it.
    slack: Point<T>,
}

/// The best site so far, relative to the origin.
#[derive(Clone, Copy)]
struct Incumbent<T> {
    site: Corner<T>,
    cost: T,
    bound: T,
}

struct CellSearch<'a, 'm, T> {
    chart: &'a Chart<'a, T>,
    paths: &'a mut Paths<'m, T>,
    ground: &'a Ground<'a, T>,
    straight: &'a Surface<'a, T>,
    /// Where the straight cost is least.
    median: Point<T>,
    kinks: &'a [Kinks<'a, T>; 2],
    waiting: CellStack<'a, T>,
    /// `[x, y, cost]`, in the corridor being searched.
    recent: &'a mut [[T; 3]],
    oldest: usize,
    samples: Samples<'a, T>,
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
    let waiting = CellStack::<T>::bytes(depth::<T>());
    let search = Surface::<T>::bytes(size, 2).and(waiting).array::<[T; 3]>(RECENT);
    // The samples fit in what the allowed region's map gives back, which is all but its portals.
    let feasible =
        TrapezoidMap::<T>::bytes(least, 0).and(search.or(decompose::bytes::<T>(size, least)));
    let feasible = feasible.or(search.and(Samples::<T>::BYTES));
    let scratch = Corridors::<T>::scratch(faces).or(Kinks::<T>::scratch(size, faces));
    Corridors::<T>::bytes(faces).and(Kinks::<T>::bytes(size).times(2)).and(scratch.or(feasible))
}

/// Searches from a guess, so that an early stop is near the best. `faces` is as many as the memory
/// holds.
pub(super) fn solve<T: Real>(
    chart: &Chart<T>,
    faces: usize,
    guess: &Corner<T>,
    arena: &mut Arena<'_>,
) -> Result<Solution<T>, Fault> {
    let mut corridors = Corridors::empty(chart.map.faces() as usize, arena);
    corridors.find(chart, arena)?;
    let kinks = kinks(chart, &corridors, faces, arena)?;
    let ground = Ground { corridors: &corridors, feasible: feasible(chart, arena)? };
    let straight = Surface::new(chart.problem, arena, chart.watch);
    branch(chart, (&ground, &kinks, &straight), faces, guess, arena)
}

#[inline(never)]
fn kinks<'m, T: Real>(
    chart: &Chart<T>,
    corridors: &Corridors<T>,
    faces: usize,
    arena: &mut Arena<'m>,
) -> Result<[Kinks<'m, T>; 2], Full> {
    let is_pinned = |mirror: &TrapezoidMap<T>, face| {
        let &Chart { problem, watch, .. } = chart;
        let pins: &mut dyn Iterator<Item = Rect<T>> = match problem.allowed {
            Some(_) => &mut problem.plots(watch),
            // What joins the ends of the corridors holds all that is left of them.
            None => &mut corridors.ends(chart),
        };
        meets(&mirror.outline(face), noise(problem), &mut pins.map(Rect::transposed), watch)
    };
    Ok([Kinks::along_x(chart, arena)?, Kinks::along_y(chart, faces, &is_pinned, arena)?])
}

/// The portals of the allowed region's faces, if there is such a region.
#[inline(never)]
fn feasible<'m, T: Real>(
    chart: &Chart<T>,
    arena: &mut Arena<'m>,
) -> Result<Option<&'m [Portals<T>]>, Fault> {
    let Some(allowed) = chart.problem.without_demand() else { return Ok(None) };
    let faces = least_faces(chart.problem.size());
    let mut scratch = arena.scratch();
    let mut map = TrapezoidMap::empty(faces, 0, &mut scratch);
    decompose::build((&mut map, faces), &allowed, false, &mut scratch, chart.watch)?;
    // The portals are at the front of the map's memory, so this keeps them and frees the rest.
    let faces = map.faces() as usize;
    Ok(Some(arena.dirty(faces).into_slice()))
}

/// The paths come only now, so that a device's stack does not hold them while maps are built.
#[inline(never)]
fn branch<T: Real>(
    chart: &Chart<T>,
    parts: (&Ground<T>, &[Kinks<T>; 2], &Surface<T>),
    faces: usize,
    guess: &Corner<T>,
    arena: &mut Arena<'_>,
) -> Result<Solution<T>, Fault> {
    let mut paths = Paths::new(chart, faces, arena);
    paths.remember_pockets(chart)?;
    let mut search = CellSearch::new(chart, &mut paths, parts, arena);
    search.run(guess)?;
    conclude(chart, search.paths, &search.best.site, Some(search.best.bound))
}

impl<'a, 'm, T: Real> CellSearch<'a, 'm, T> {
    #[inline(never)]
    fn new<'b: 'a>(
        chart: &'a Chart<'a, T>,
        paths: &'a mut Paths<'m, T>,
        (ground, kinks, straight): (&'a Ground<'a, T>, &'a [Kinks<'a, T>; 2], &'a Surface<'a, T>),
        arena: &mut Arena<'b>,
    ) -> Self {
        let median = straight.lowest(chart.problem.bounds.size(), chart.watch);
        let bound = straight.touch(median, chart.watch).cost;
        Self {
            chart,
            paths,
            ground,
            straight,
            median,
            kinks,
            waiting: CellStack::new(depth::<T>(), arena),
            recent: arena.filled(RECENT, [T::INFINITY; 3]).into_slice(),
            oldest: 0,
            samples: Samples::new(arena),
            latest: T::ZERO,
            best: Incumbent { site: Corner::default(), cost: T::INFINITY, bound },
        }
    }

    fn run(&mut self, guess: &Corner<T>) -> Result<(), Fault> {
        self.sample_start(guess)?;
        self.measure_samples()?;
        let finest = T::of(FINEST_GAP).greater(T::of(ROUNDING) * T::EPSILON);
        for (gap, cells) in [(T::of(COARSE_GAP), u32::MAX), (finest, CELLS)] {
            match self.pass(gap, cells)? {
                Some(bound) => self.best.bound = self.best.bound.greater(bound),
                None => break,
            }
        }
        Ok(())
    }

    /// Samples the guess, or the nearest corner at which a site may stand.
    #[inline(never)]
    fn sample_start(&mut self, guess: &Corner<T>) -> Result<(), Error> {
        let mut corridors = self.ground.corridors.rows.iter().copied().map(Cell::whole);
        let start = match self.ground.feasible {
            Some(_) => self.nearest_corner(&mut corridors, guess.at).ok_or(Error::NoSite)?,
            None => *guess,
        };
        self.samples.push(&start);
        Ok(())
    }

    fn nearest_corner(
        &self,
        cells: &mut dyn Iterator<Item = Cell<T>>,
        to: Point<T>,
    ) -> Option<Corner<T>> {
        let mut nearest = (T::INFINITY, None);
        for cell in cells {
            self.ground.each_corner(self.chart, &cell, &mut |corner| {
                let away = corner.at.minus(to).length();
                if away < nearest.0 {
                    nearest = (away, Some(corner));
                }
            });
        }
        nearest.1
    }

    /// The bound that it proves, unless it was stopped.
    fn pass(&mut self, gap: T, mut cells: u32) -> Result<Option<T>, Full> {
        let mut bound = T::INFINITY;
        for corridor in 0..self.ground.corridors.rows.len() as u32 {
            self.begin(corridor)?;
            while self.waiting.len() > 0 {
                let progress = Progress::new(self.best.cost, self.best.bound);
                if cells == 0 || !self.chart.watch.proceed(progress) {
                    return Ok(None);
                }
                if let Some(cell) = &self.next_cell() {
                    bound = bound.lesser(self.visit(cell, gap)?);
                    cells -= 1;
                }
            }
        }
        Ok(Some(bound))
    }

    #[inline(never)]
    fn begin(&mut self, corridor: u32) -> Result<(), Full> {
        self.recent.fill([T::INFINITY; 3]);
        self.waiting.push(Cell::whole(self.ground.corridors.rows[corridor]))
    }

    /// Takes the cell that came last, and gives the least with the same points, if it has any.
    #[inline(never)]
    fn next_cell(&mut self) -> Option<Cell<T>> {
        self.ground.tighten(self.chart, &self.waiting.pop()?)
    }

    /// The bound of a cell that is done with, or infinity once its halves are waiting.
    ///
    /// Its stages are functions of their own, so that none is on a device's stack under another.
    fn visit(&mut self, cell: &Cell<T>, gap: T) -> Result<T, Full> {
        let known = self.quick_bound(cell, gap);
        if known >= self.best.cost * (T::ONE - gap) {
            return Ok(known);
        }
        self.samples.clear();
        let form = match self.ground.corridors.bend(self.chart, cell.steps, &cell.bounds) {
            Some(step) => {
                self.sample_middle(cell);
                Form::Bent { step }
            }
            None => Form::Unbent { shortfall: self.sample_hull(cell, gap) },
        };
        self.measure_samples()?;
        let bound = match form {
            Form::Bent { .. } => {
                Bound { least: self.bound_by_distance(cell), slack: Point::default() }
            }
            Form::Unbent { .. } => self.bound_by_corners(&cell.bounds),
        };
        Ok(self.split(cell, form, &bound, gap)?.greater(known))
    }

    /// A bound that takes no new paths.
    #[inline(never)]
    fn quick_bound(&self, cell: &Cell<T>, gap: T) -> T {
        let (Rect { low, high }, Point { x, y }) = (cell.bounds, self.median);
        let nearest = Point::new(clamp(x, low.x, high.x), clamp(y, low.y, high.y));
        let known = self.straight.touch(nearest, self.chart.watch).cost;
        if known < self.best.cost * (T::ONE - gap) {
            known.greater(self.bound_by_distance(cell))
        } else {
            known
        }
    }

    #[inline(never)]
    fn sample_middle(&mut self, cell: &Cell<T>) {
        if let Some(corner) =
            self.nearest_corner(&mut core::iter::once(*cell), cell.bounds.middle())
        {
            self.samples.push(&corner);
        }
    }

    /// Gives the most by which the hull of the samples falls short of the cell.
    fn sample_hull(&mut self, cell: &Cell<T>, gap: T) -> T {
        let (chart, ground, enough) =
            (self.chart, self.ground, T::of(HULL_SHARE) * gap * self.best.cost);
        let each = |visit: &mut dyn FnMut(Corner<T>)| ground.each_corner(chart, cell, visit);
        let bottom = hull::sample(&each, -T::ONE, enough, &mut self.samples);
        bottom.greater(hull::sample(&each, T::ONE, enough, &mut self.samples))
    }

    /// The final bound of a cell, or infinity if that is too low and its halves now wait.
    #[inline(never)]
    fn split(
        &mut self,
        cell: &Cell<T>,
        form: Form<T>,
        bound: &Bound<T>,
        gap: T,
    ) -> Result<T, Full> {
        let (bound, halves) = match form {
            Form::Bent { step } => (bound.least, Some(self.halve_bent(cell, step))),
            Form::Unbent { shortfall } => self.halve_unbent(cell, bound, shortfall),
        };
        let is_open = bound < self.best.cost * (T::ONE - gap);
        let has_room = self.waiting.len() + 2 <= depth::<T>();
        let Some(mut halves) = halves.filter(|_| is_open && has_room) else {
            return Ok(bound);
        };
        // The half on the side of the best site is searched first.
        let (site, Cell { steps: [step, _], bounds }) = (self.best.site.at, halves[1]);
        let west = self.chart.map.portal(2 * self.ground.corridors.faces[step])[0].x;
        let is_before = match bounds.low.y > cell.bounds.low.y {
            true => site.y < bounds.low.y,
            false => site.x < bounds.low.x.greater(west),
        };
        if is_before {
            halves.reverse();
        }
        halves.into_iter().try_for_each(|half| self.waiting.push(half))?;
        Ok(T::INFINITY)
    }

    /// From the site whose paths are at hand.
    fn bound_by_distance(&self, cell: &Cell<T>) -> T {
        let mut farthest = T::ZERO;
        self.ground.each_part(self.chart, cell, &mut |step, part| {
            let face = self.ground.corridors.faces[step];
            farthest = farthest.greater(self.paths.farthest(self.chart, face, part.corners()));
        });
        self.latest - farthest
    }

    /// The halves of a cell that has a bend at a step.
    fn halve_bent(&self, cell: &Cell<T>, bend: u32) -> [Cell<T>; 2] {
        let (middle, size) = (cell.bounds.middle(), cell.bounds.size());
        // Slicing a tall cell pays only while that makes fewer cells than it has steps.
        let [first, last] = cell.steps;
        let steps = T::of(f64::from(last - first));
        let pays = size.y < size.x * steps || size.y * steps > self.best.cost;
        let tall = cell.cut(1, middle.y).filter(|_| size.y > size.x && pays);
        // No half is much the smaller, or a row of bends would be taken apart one at a time.
        let quarter = (last - first) / 4;
        tall.unwrap_or(cell.cut_before(bend.min(last - quarter).max(first + quarter)))
    }

    /// The bound of a cell without a bend, and its halves along the axis that loses more.
    fn halve_unbent(
        &self,
        cell: &Cell<T>,
        &Bound { least, slack }: &Bound<T>,
        shortfall: T,
    ) -> (T, Halves<T>) {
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
            Some(cell.cut_before(self.ground.step_at(self.chart.map, cell, x) + 1))
        } else {
            cell.cut(0, x)
        };
        (least - loss_x - loss_y - shortfall, halves)
    }

    /// The best bound from the samples, and tangents at the ends or the middle of each axis.
    #[inline(never)]
    fn bound_by_corners(&self, bounds: &Rect<T>) -> Bound<T> {
        let tangents = [bounds.middle(), bounds.low, bounds.high]
            .map(|at| [0, 1].map(|axis| (at.along(axis), self.straight.along(axis, at))));
        // Three tangents along x, times three along y.
        let mut choices = [(T::INFINITY, Point::default()); 9];
        for index in self.chart.watch.each(2 * CELL_STEPS, 0..self.samples.len()) {
            let (corner, cost) = self.samples.get(index);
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
        let (least, slack) = choices.iter().fold(choices[0], |a, &b| if b.0 > a.0 { b } else { a });
        Bound { least, slack }
    }

    #[inline(always)]
    fn measure_samples(&mut self) -> Result<(), Full> {
        for index in 0..self.samples.len() {
            if let Some((face, at)) = self.recall(index) {
                let cost = self.paths.cost(self.chart, face, at)?;
                self.record(index, cost);
            }
        }
        Ok(())
    }

    /// Gives a sample its cost if that is remembered, and otherwise says where it is.
    #[inline(never)]
    fn recall(&mut self, sample: usize) -> Option<(u32, Point<T>)> {
        self.chart.watch.count(CELL_STEPS);
        let (Corner { at, face, .. }, _) = self.samples.get(sample);
        let Some(known) = self.recent.iter().find(|it| it[0] == at.x && it[1] == at.y) else {
            return Some((face, at));
        };
        self.samples.set_cost(sample, known[2]);
        None
    }

    /// Takes the cost of the sample whose paths are at hand.
    #[inline(never)]
    fn record(&mut self, sample: usize, cost: T) {
        let (site, _) = self.samples.get(sample);
        self.samples.set_cost(sample, cost);
        if let Some(oldest) = self.recent.get_mut(self.oldest) {
            *oldest = [site.at.x, site.at.y, cost];
        }
        (self.oldest, self.latest) = ((self.oldest + 1) % RECENT, cost);
        // A site that is better only by rounding does not displace the first.
        if cost < self.best.cost * (T::ONE - T::of(4.0) * T::EPSILON) {
            self.best = Incumbent { site, cost, ..self.best };
        }
    }
}
