//! The p-center: p sites with the shortest longest trip. Weights are ignored.
//!
//! The search covers the customers with ever smaller radii. The bound shows that a radius needs
//! more than p sites, by the Lagrangian relaxation of set cover, with branching for a proof. Only
//! the certificate guarantees anything. Each radius takes passes like the
//! [`median`](super::median)'s, whose search and bound it uses. Memory is O(n), with no list of
//! distances.

use core::ops::ControlFlow;

use super::control::Callback;
use super::cover::Cover;
use super::fixed::{FixedMethod, ForCenter};
use super::job::Job;
use super::model::SiteModel;
use super::search::SwapSearch;
use super::solver::{self, Solver, Spare};
use super::tuning::*;
use super::{Error, Method, Options, Plan, Progress};
use crate::space::{Size, Space};
use crate::support::{BitSet, Float};
use crate::{Real, Serial, Workers};

const BANDS: usize = 2;

/// The least memory for [`solve`]. Without `candidates`, they are the customers; a matrix always
/// has its own. See also [`bytes_wanted`](super::bytes_wanted).
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    solver::bytes::<S>(Size::new(customers, candidates), BANDS).total()
}

/// Chooses `p` sites.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::locate::{Options, center};
/// use minisum_core::space::Plane;
///
/// let towns = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
/// let mut memory = [0; center::bytes_needed::<Plane<f32>>(5, None)];
/// let plan = center::solve(&Plane::new(&towns)?, 2, &Options::default(), &mut memory)?;
/// assert_eq!(plan.cost(), 4.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<'m, S: Space>(
    space: &S,
    p: usize,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, S::Real>, Error> {
    solve_with(space, p, options, memory, &Serial, |_| ControlFlow::Continue(()))
}

/// As [`solve`], with lent threads. The callback runs at the options' [interval](Options::interval),
/// and may stop the solver, which then returns its best answer and bound so far.
pub fn solve_with<'m, S: Space>(
    space: &S,
    p: usize,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    workers: &impl Workers,
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    job(space, p, options).solve_center(memory, workers, &mut callback)
}

/// As [`solve_with`] on one thread, but with a [fixed](crate::fixed) method in place of the options',
/// so that a program links only what that runs.
pub fn solve_fixed<'m, S: Space, M: FixedMethod>(
    _method: M,
    space: &S,
    p: usize,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let space = &ForCenter::<S, M>::new(space);
    job(space, p, options).fixed::<M>().solve_center(memory, &Serial, &mut callback)
}

fn job<'a, S: Space>(space: &'a S, p: usize, options: &'a Options<S::Real>) -> Job<'a, S> {
    let job = Job::new(space, options, BANDS);
    Job { p: Some(p), weighted: false, center_weight: Float::ONE, ..job }
}

impl<S: Space> Job<'_, S> {
    #[inline(always)]
    fn solve_center<'m>(
        &self,
        memory: &'m mut [u8],
        workers: &impl Workers,
        callback: Callback<S::Real>,
    ) -> Result<Plan<'m, S::Real>, Error> {
        self.solve(memory, workers, callback, |solver, model, sites, spare| {
            solver.solve_center(model, sites, spare)
        })
    }
}

impl<'m, T: Real, S: Space<Real = T>, W: Workers> Solver<'_, 'm, S, W> {
    /// Returns the bound.
    fn solve_center(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet<'m>,
        [_, spare @ ..]: &mut Spare<'m>,
    ) -> Result<T, Error> {
        (self.control.nested, self.control.shows_radius) = (true, true);
        if self.cover(model, sites, 0).is_none() {
            let [_, spare @ ..] = spare;
            self.connect(model, sites, spare)?;
            self.cover(model, sites, 0);
        }
        let (quick, exact) = (self.method() == Method::Quick, self.method() == Method::Exact);
        let radius = self.shorten(model, sites, T::ZERO, if quick { 1 } else { FINE_EFFORT });
        Ok(if quick { T::ZERO } else { self.bound_radius(model, sites, radius, exact, spare) })
    }

    /// Shortens the longest trip of `sites`, in ever smaller cuts, but not below `floor`. The fine
    /// cuts get `effort` times the work. Returns the new length.
    #[inline(never)]
    pub(super) fn shorten(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet,
        floor: T,
        effort: u64,
    ) -> T {
        let model = &model.weightless();
        let mut radius = self.radius_of(model, sites);
        let mut cut = T::of(FIRST_CUT);
        while radius > floor && self.control.proceed() {
            let (next, wanted) = (model.cap_under(radius), model.round_up(radius * (T::ONE - cut)));
            let is_last = cut < T::of(LAST_CUT) || wanted >= next;
            let cap =
                if is_last { next } else { wanted.greater(floor + (radius - floor) * T::HALF) };
            let work = self.cover_budget(model) * if cut > T::of(FINE_CUT) { 1 } else { effort };
            match self.cover(&model.with_cap(cap), sites, work) {
                Some(shorter) => radius = self.show_radius(shorter),
                None if is_last => break,
                None => cut *= T::of(CUT_DECAY),
            }
        }
        radius
    }

    #[inline(never)]
    fn radius_of(&mut self, model: &SiteModel<S>, sites: &BitSet) -> T {
        SwapSearch::new(model, 0, self.control.pulse, self.scratch.scratch()).load(sites).radius()
    }

    /// Fills a cover up to p sites, and makes that the answer.
    #[inline(never)]
    fn adopt(&mut self, capped: &SiteModel<S>, cover: &mut BitSet, sites: &mut BitSet) {
        if let Some(shorter) = self.cover(&capped.weightless(), cover, 0) {
            sites.copy(cover);
            self.show_radius(shorter);
        }
    }

    fn show_radius(&mut self, radius: T) -> T {
        if self.control.shows_radius {
            self.control.pulse.set_cost(radius);
        }
        radius
    }

    /// Raises a bound on the longest trip by bisection, and returns it. `sites`, whose longest trip
    /// is `radius`, are replaced by any better ones that it meets.
    ///
    /// The log must be empty, and ends with the proof if the bound is above 0.
    #[inline(never)]
    pub(super) fn bound_radius(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet,
        mut radius: T,
        exact: bool,
        [trial, spare @ ..]: &mut Spare<'m, 3>,
    ) -> T {
        let (whole, asked) = (model.layout.properties.whole, self.options.gap);
        let gap = asked.greater(model.tolerance());
        // The greatest cap that is shown to leave someone out, and the least that was not decided.
        let (mut low, mut stated, mut high) = (T::ZERO, T::ZERO, T::INFINITY);
        let mut branched = false;
        self.dual.is_warm = false;
        while low < radius * (T::ONE - gap) && self.control.proceed() {
            // The cap that would end the search.
            let top = match whole {
                true => (radius * (T::ONE - gap)).ceil(),
                false => {
                    model.cap_under(radius).lesser(radius * (T::ONE - asked * T::of(GAP_USED)))
                }
            };
            let middle = (low + (high - low) * T::HALF).greater(high * T::of(LOWEST_CAP));
            let middle = if whole { middle.floor() } else { middle };
            let narrow = middle <= low || high - low < high * asked.greater(T::of(BISECTION_WIDTH));
            // The top comes first, then bisection without branching, and then the top with it.
            let (cap, branching) = match high > top {
                true => (top, 0),
                false if !narrow => (middle, 0),
                false if exact => (top, u64::MAX),
                false if !branched => (top, self.settings().branching),
                false => break,
            };
            let capped = model.with_cap(cap);
            trial.copy(sites);
            match self.decide_cover(&capped, trial, branching, spare) {
                Cover::Found => {
                    self.adopt(&capped, trial, sites);
                    radius = self.shorten(model, sites, low, 1);
                }
                Cover::Impossible => (low, stated) = (cap, capped.stated_cap()),
                Cover::Unknown if branching == u64::MAX => break,
                Cover::Unknown => (high, branched) = (high.lesser(cap), branching > 0),
            }
            if self.control.shows_radius {
                self.control.pulse.set_bound(low);
            }
            if low >= top {
                break;
            }
        }
        stated
    }
}
