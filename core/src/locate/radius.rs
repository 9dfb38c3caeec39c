//! The longest trip: shortening it by search, and bounding it by showing that a cap leaves
//! someone out. Center, centdian and networks that lack routes all come down to this.

use super::certificate::BandKind;
use super::minimize::Settings;
use super::model::SiteModel;
use super::search::SwapSearch;
use super::solver::Solver;
use super::{Error, Method};
use crate::space::Space;
use crate::{Real, Workers};

/// For each place, the work of one attempt at a cover.
const COVER_WORK: usize = 100;

/// Whether p sites can have every customer within a cap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cover {
    /// They are in `trial`.
    Found,
    /// The log now holds the proof, and nothing else.
    Impossible,
    Unknown,
}

impl<T: Real, W: Workers> Solver<'_, '_, T, W> {
    /// Looks for sites that serve everyone, from `trial` and for about this much work. On success
    /// they are in `trial`, and their longest trip is returned.
    pub(super) fn cover<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        work: u64,
    ) -> Option<T> {
        let mut search = SwapSearch::new(model, self.random.bits(), self.scratch.scratch());
        search.load(&self.trial);
        search.complete();
        let mut covered = search.cover(1);
        while !covered && search.work < work && self.control.proceed() {
            covered = search.cover(32);
        }
        self.control.work += search.work;
        covered.then(|| {
            self.trial.copy(&search.open);
            search.radius()
        })
    }

    /// Gives every customer a route to a site, in `trial`, or says who has none.
    #[inline(never)]
    pub(super) fn connect<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
    ) -> Result<(), Error> {
        let layout = model.layout;
        let alone = |&customer: &usize| {
            (0..model.candidates()).all(|site| !layout.distance(customer, site).is_finite())
        };
        if let Some(customer) = (0..model.customers()).find(alone) {
            return Err(Error::Unreachable(layout.customers.index(customer)));
        }
        self.trial.copy(&self.best);
        let left_out =
            SwapSearch::new(model, 0, self.scratch.scratch()).load(&self.best).unserved();
        let left_out = layout.customers.index(left_out.unwrap_or(0));
        if self.cover(&model.weightless(), self.cover_budget(model, 1)).is_some() {
            return Ok(());
        }
        let nested = core::mem::replace(&mut self.control.nested, true);
        self.warm = false;
        let cover = self.decide(model, u64::MAX);
        (self.control.nested, self.warm, self.cost, self.log.len) = (nested, false, T::INFINITY, 0);
        match cover {
            Cover::Found => Ok(()),
            Cover::Impossible => Err(Error::Unreachable(left_out)),
            Cover::Unknown => Err(Error::Unserved(left_out)),
        }
    }

    pub(super) fn cover_budget<S: Space<Real = T>>(
        &self,
        model: &SiteModel<S>,
        times: usize,
    ) -> u64 {
        let places = model.customers().max(model.candidates()).min(50_000);
        self.budget(COVER_WORK * places) as u64 * times as u64
    }

    /// Shortens the longest trip of the sites in `kept[0]`, in ever smaller steps, but not below
    /// `floor`. Returns the new length.
    pub(super) fn shorten<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        floor: T,
        effort: usize,
    ) -> T {
        let model = &model.weightless();
        let mut radius =
            SwapSearch::new(model, 0, self.scratch.scratch()).load(&self.kept[0]).radius();
        let mut step = T::of(0.08);
        while radius > floor && self.control.proceed() {
            let (nearest, stepped) =
                (model.cap_under(radius), model.round_up(radius * (T::ONE - step)));
            let is_last = step < T::of(0.001) || stepped >= nearest;
            let cap =
                if is_last { nearest } else { stepped.greater(floor + (radius - floor) * T::HALF) };
            self.trial.copy(&self.kept[0]);
            match self.cover(
                &model.with_cap(cap),
                self.cover_budget(model, if step > T::of(0.01) { 1 } else { effort }),
            ) {
                Some(shorter) => radius = self.keep_cover(shorter),
                None if is_last => break,
                None => step *= T::of(0.25),
            }
        }
        radius
    }

    fn keep_cover(&mut self, radius: T) -> T {
        self.kept[0].copy(&self.trial);
        if self.shows_radius {
            self.control.progress.cost = radius;
        }
        radius
    }

    /// Raises a bound on the longest trip by bisection, and returns it with the longest trip of
    /// `kept[0]`. The log must be empty, and ends with the proof if the bound is above 0.
    pub(super) fn bound_radius<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        mut radius: T,
        exact: bool,
    ) -> (T, T) {
        let gap = self.options.gap.greater(model.tolerance());
        let (mut low, mut stated, mut high) = (T::ZERO, T::ZERO, T::INFINITY);
        let mut branched = false;
        self.warm = false;
        while low < radius * (T::ONE - gap) && self.control.proceed() {
            // The cap that would end the search.
            let top = match model.layout.properties.whole {
                true => (radius * (T::ONE - gap)).ceil(),
                false => model
                    .cap_under(radius)
                    .lesser(radius * (T::ONE - self.options.gap * T::of(0.999))),
            };
            let middle = (low + (high - low) * T::HALF).greater(high * T::of(0.9));
            let middle = if model.layout.properties.whole { middle.floor() } else { middle };
            let narrow =
                middle <= low || high - low < high * self.options.gap.greater(T::of(0.002));
            // The top comes first, then bisection without branching, and then the top with it.
            let (cap, branching) = match high > top {
                true => (top, 0),
                false if !narrow => (middle, 0),
                false if exact => (top, u64::MAX),
                false if !branched => (top, self.settings().branching),
                false => break,
            };
            let capped = model.with_cap(cap);
            self.best.copy(&self.kept[0]);
            match self.decide(&capped, branching) {
                Cover::Found => {
                    self.cover(&capped.weightless(), 0)
                        .into_iter()
                        .for_each(|found| radius = self.keep_cover(found));
                    radius = self.shorten(model, low, 1);
                }
                Cover::Impossible => (low, stated) = (cap, capped.stated_cap()),
                Cover::Unknown if branching == u64::MAX => break,
                Cover::Unknown => (high, branched) = (high.lesser(cap), branching > 0),
            }
            if self.shows_radius {
                self.control.progress.bound = low;
            }
            if low >= top {
                break;
            }
        }
        (stated, radius)
    }

    /// Bounds the number of sites that a cover needs, starting from `best`.
    fn decide<S: Space<Real = T>>(&mut self, model: &SiteModel<S>, branching: u64) -> Cover {
        let covering = model.covering();
        let allowed = model.p.unwrap_or(model.candidates()) - model.existing.count();
        let cutoff = T::count(allowed + 1);
        let settings = Settings {
            kind: BandKind::Uncovered,
            cutoff,
            any: true,
            gap: T::ZERO,
            rounds: 2,
            branching,
        };
        let start = self.log.len;
        self.cost = T::INFINITY;
        let bound = self.minimize(&covering, &settings);
        if self.cost >= cutoff && bound >= cutoff {
            self.log.keep_only(start);
            return Cover::Impossible;
        }
        self.log.len = start;
        self.trial.copy(&self.best);
        if self.cost < cutoff { Cover::Found } else { Cover::Unknown }
    }

    /// The whole of a center problem, but for moving the answer from `kept[0]`.
    pub(super) fn solve_radius<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        exact: bool,
    ) -> (T, T) {
        let quick = self.options.method == Method::Quick;
        let radius = self.shorten(model, T::ZERO, if quick { 1 } else { 10 });
        if quick { (T::ZERO, radius) } else { self.bound_radius(model, radius, exact) }
    }
}
