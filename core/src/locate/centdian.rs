//! The p-centdian: p sites with the least sum of weight × distance, plus a multiple of the longest
//! trip.
//!
//! It is solved as a series of medians under falling caps on distance. If the median under a cap
//! costs at least L, then only answers with a longest trip below (best − L) / `center_weight` can
//! be better than the best, and that is the next cap. Each cap is a band of the certificate, which
//! alone guarantees anything, and takes the time of a [`median`](super::median) and O(n) memory.
//!
//! Source of the problem and of [`round`]: Wang, Chen and Zhu, "Using linear programming
//! relaxation to solve the p-centdian problem".

use core::ops::ControlFlow;

use super::control::Callback;
use super::error::check_candidates;
use super::fixed::{FixedMethod, ForCenter};
use super::improve::{Incumbent, SearchLimits};
use super::job::Job;
use super::log::Log;
use super::minimize::Settings;
use super::model::SiteModel;
use super::search::SwapSearch;
use super::solver::{self, Solver, Spare};
use super::tuning::*;
use super::{Error, Method, Options, Plan, Progress};
use crate::space::{Size, Space};
use crate::support::{BitSet, Float, select, sort};
use crate::{Real, Serial, Workers};

const BANDS: usize = 3;

/// The least memory for [`solve`]. Without `candidates`, they are the customers; a matrix always
/// has its own. See also [`bytes_wanted`](super::bytes_wanted).
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    solver::bytes::<S>(Size::new(customers, candidates), BANDS).total()
}

/// Chooses `p` sites.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::locate::{Options, centdian};
/// use minisum_core::space::Plane;
///
/// let towns = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
/// let mut memory = [0; centdian::bytes_needed::<Plane<f32>>(5, None)];
/// let plan = centdian::solve(&Plane::new(&towns)?, 2, 0.5, &Options::default(), &mut memory)?;
/// assert_eq!(plan.cost(), 8.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<'m, S: Space>(
    space: &S,
    p: usize,
    center_weight: S::Real,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, S::Real>, Error> {
    solve_with(space, p, center_weight, options, memory, &Serial, |_| ControlFlow::Continue(()))
}

/// As [`solve`], with lent threads. The callback runs at the options' [interval](Options::interval),
/// and may stop the solver, which then returns its best answer and bound so far.
pub fn solve_with<'m, S: Space>(
    space: &S,
    p: usize,
    center_weight: S::Real,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    workers: &impl Workers,
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let job = Job { p: Some(p), center_weight, ..Job::new(space, options, BANDS) };
    run(&job, memory, workers, &mut callback)
}

/// As [`solve_with`] on one thread, but with a [fixed](crate::fixed) method in place of the options',
/// so that a program links only what that runs.
pub fn solve_fixed<'m, S: Space, M: FixedMethod>(
    _method: M,
    space: &S,
    p: usize,
    center_weight: S::Real,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let space = &ForCenter::<S, M>::new(space);
    let job = Job { p: Some(p), center_weight, ..Job::new(space, options, BANDS).fixed::<M>() };
    run(&job, memory, &Serial, &mut callback)
}

#[inline(always)]
fn run<'a, 'm, S: Space>(
    job: &Job<'a, S>,
    memory: &'m mut [u8],
    workers: &'a impl Workers,
    callback: Callback<'a, S::Real>,
) -> Result<Plan<'m, S::Real>, Error> {
    job.solve(memory, workers, callback, |solver, model, sites, spare| {
        let (center_weight, cost, radius) = (job.center_weight, Float::INFINITY, Float::INFINITY);
        Centdian { solver, model, center_weight, sites, cost, radius }.solve(spare)
    })
}

struct Centdian<'a, 's, 'm, S: Space, W> {
    solver: &'a mut Solver<'s, 'm, S, W>,
    model: &'a SiteModel<'a, S>,
    center_weight: S::Real,
    /// The best answer, with its cost and its longest trip.
    sites: &'a mut BitSet<'m>,
    cost: S::Real,
    radius: S::Real,
}

impl<'m, T: Real, S: Space<Real = T>, W: Workers> Centdian<'_, '_, 'm, S, W> {
    /// Returns the bound.
    fn solve(&mut self, spare: &mut Spare<'m>) -> Result<T, Error> {
        let (model, quick) = (self.model, self.solver.method() == Method::Quick);
        if self.center_weight == T::ZERO {
            return self.solver.solve_sum(model, self.sites, spare);
        }
        self.solver.control.nested = true;
        let [median, _, rest @ ..] = spare;
        median.copy(self.sites);
        self.solver.first_answer(model, median, rest)?;
        self.consider(median);
        let mut floor = T::ZERO;
        if self.center_weight * self.radius > self.cost * T::of(WORTH_SHORTENING) {
            let [center, rest @ ..] = spare;
            center.copy(self.sites);
            let shortest = self.solver.shorten(model, center, T::ZERO, 1);
            self.try_caps(center, shortest, rest);
            if !quick && self.center_weight * self.radius > self.cost * T::of(WORTH_FLOOR) {
                floor = self.solver.bound_radius(model, center, shortest, false, rest);
                // The multipliers of a cover are no start for a median.
                self.solver.dual.is_warm = false;
            }
        }
        Ok(if quick { T::ZERO } else { self.write_bands(floor, spare) })
    }

    /// Keeps `sites` if they are the best centdian so far. Returns their longest trip.
    #[inline(never)]
    fn consider(&mut self, sites: &BitSet) -> T {
        let mut search = SwapSearch::new(
            self.model,
            0,
            self.solver.control.pulse,
            self.solver.scratch.scratch(),
        );
        let radius = search.load(sites).radius();
        let cost = search.cost() + self.center_weight * radius;
        if cost < self.cost {
            (self.cost, self.radius) = (cost, radius);
            self.solver.control.pulse.set_cost(cost);
            self.sites.copy(sites);
        }
        radius
    }

    /// Searches on from `trial` for a median under a cap, considers it, and returns it in `sites`.
    fn search<'a>(
        &mut self,
        cap: T,
        trial: &mut BitSet,
        sites: &'a mut BitSet<'m>,
    ) -> Incumbent<'a, 'm, T> {
        let capped = &self.model.with_cap(cap);
        let (threshold, work) = (T::of(ROUGH_GAIN), self.solver.cover_budget(capped));
        let limits = SearchLimits { pool: None, threshold, work: work / CAP_WORK_PARTS };
        let mut median = Incumbent { sites, cost: T::INFINITY };
        self.solver.improve(capped, trial, &limits, &mut median);
        if !median.cost.is_finite() && self.solver.cover(capped, trial, work).is_some() {
            self.solver.improve(capped, trial, &limits, &mut median);
        }
        if median.cost.is_finite() {
            self.consider(median.sites);
        }
        median
    }

    /// Relaxes the cap from the `shortest` longest trip, which is `center`'s, to the best answer's,
    /// and then tightens it from there while that gains.
    #[inline(never)]
    fn try_caps(&mut self, center: &BitSet, shortest: T, [trial, median, _]: &mut Spare<'m, 3>) {
        let range = self.radius - shortest;
        trial.copy(center);
        for step in 0..CAPS {
            let cap = shortest + range * (T::count(step * step) / T::count(CAPS * CAPS));
            self.search(cap * T::of(CAP_SLACK) + T::MIN_POSITIVE, trial, median);
        }
        for _ in 0..CAPS {
            let before = self.cost;
            if self.radius > shortest {
                trial.copy(self.sites);
                self.search(self.model.cap_under(self.radius), trial, median);
            }
            if self.cost == before {
                break;
            }
        }
    }

    /// Writes the bands down to a longest trip of `floor`, and returns their bound.
    #[inline(never)]
    fn write_bands(&mut self, floor: T, [trial, median, spare @ ..]: &mut Spare<'m>) -> T {
        let (model, weight, mut settings) =
            (self.model, self.center_weight, self.solver.settings());
        let (exact, gap) = (self.solver.method() == Method::Exact, settings.gap);
        let room = Log::band_bytes::<T>(model.customers()).times(2);
        // What a band must show, with room for the tolerance of its own proof.
        let level = |cost: T, proven: T| match model.whole {
            true => (cost * (T::ONE - gap)).ceil().lesser(proven),
            false => (cost * (T::ONE - gap.greater(model.tolerance() * T::TWO))).lesser(proven),
        };
        // The least bound of the bands that fell short of their level, and of all bands.
        let (mut proven, mut lowest) = (T::INFINITY, T::INFINITY);
        let mut capped = model.with_cap(T::INFINITY);
        trial.copy(self.sites);
        for band in 1.. {
            let is_last = !self.solver.log.holds(room)
                || self.solver.control.is_stopped()
                || !exact && band > self.solver.budget(MOST_BANDS);
            if self.radius < capped.cap {
                trial.copy(self.sites);
            }
            let best = self.search(capped.cap, trial, median);
            let (work, cutoff) =
                (self.solver.control.work, level(self.cost, proven) - weight * floor);
            let cutoff =
                if model.whole { cutoff.ceil() } else { cutoff * (T::ONE + model.tolerance()) };
            settings.cutoff = cutoff.greater(T::ZERO);
            let (cost, bound) = self.solver.minimize(&capped, &settings, best, spare);
            let radius = if cost.is_finite() { self.consider(median) } else { capped.cap };
            let spent = if exact { 0 } else { self.solver.control.work - work };
            settings.branching = settings.branching.saturating_sub(spent);
            settings.rounds = 1;

            let useful = model.round_up((level(self.cost, proven) - bound) / weight);
            let mut cap = useful.lesser(model.cap_under(radius));
            if bound < (Settings { cutoff, ..settings }).goal(&capped, cost) {
                cap = cap.lesser(floor + (radius - floor) * T::of(UNPROVEN_CAP));
            }
            let next = model.with_cap(if model.whole { cap.floor() } else { cap });
            if is_last || next.stated_cap() <= floor || next.cap >= capped.cap {
                return lowest.lesser(bound + weight * floor);
            }
            let shown = bound + weight * next.stated_cap();
            if shown < level(self.cost, proven) * (T::ONE - model.tolerance()) {
                proven = shown;
            }
            lowest = lowest.lesser(shown);
            self.solver.control.pulse.set_bound(lowest.lesser(bound + weight * floor));
            trial.copy(median);
            capped = next;
        }
        T::ZERO
    }
}

/// Which candidates [`round`] opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pick {
    /// Those with the largest values.
    Top,
    /// Those with the smallest values.
    Bottom,
}

/// Rounds a solution of the linear relaxation, which has a value for each candidate, to `p` sites.
///
/// The `existing` sites are always picked, and ties go to the earlier candidate. The sites are
/// returned in rising order, at the front of `order`, which needs an entry for each candidate.
///
/// ```
/// use minisum_core::locate::centdian::{Pick, round};
///
/// assert_eq!(round(&[0.5, 0.0, 1.0, 0.5], 2, Pick::Top, &[], &mut [0; 4])?, [0, 2]);
/// # Ok::<(), minisum_core::locate::Error>(())
/// ```
pub fn round<'m, T: Real>(
    values: &[T],
    p: usize,
    pick: Pick,
    existing: &[usize],
    order: &'m mut [usize],
) -> Result<&'m [usize], Error> {
    let order = order.get_mut(..values.len()).ok_or(Error::Shape)?;
    check_candidates(existing, values.len())?;
    if !values.iter().all(|value| value.is_finite()) {
        return Err(Error::Amount);
    }
    order.iter_mut().enumerate().for_each(|(index, entry)| *entry = index);
    let sign = if pick == Pick::Top { -T::ONE } else { T::ONE };
    let rank = |index: &usize| {
        (!existing.contains(index), values.get(*index).map(|&value| sign * value), *index)
    };
    select(order, p, |a, b| rank(a) < rank(b));
    let (sites, rest) = order.split_at_mut_checked(p).ok_or(Error::SiteCount)?;
    if p == 0 || rest.iter().any(|index| existing.contains(index)) {
        return Err(Error::SiteCount);
    }
    sort(sites, usize::lt);
    Ok(sites)
}
