//! What the four problems share: checking the input, and reporting.

use core::mem::take;

use super::bound::Dual;
use super::control::{Callback, Control, Pulse};
use super::error::check_candidates;
use super::fixed::FixedMethod;
use super::model::{OpenCost, SiteModel};
use super::search::SwapSearch;
use super::solver::{SETS, Solver, Spare, bytes};
use super::{Certificate, Error, Method, Options, Plan};
use crate::space::{EMBED_STEPS, Layout, NONE, Size, Space, interval};
use crate::support::{Arena, BitSet, LANES, Lanes, Sum, Vectors, by_reference, recast};
use crate::{Real, Workers};

/// One of the four problems.
pub(super) struct Job<'a, S: Space> {
    pub(super) space: &'a S,
    pub(super) options: &'a Options<'a, S::Real>,
    pub(super) method: Method,
    pub(super) p: Option<usize>,
    pub(super) open_cost: OpenCost<'a, S::Real>,
    /// Whether customers' weights count.
    pub(super) weighted: bool,
    pub(super) center_weight: S::Real,
    /// Whether it is a median or facility location.
    pub(super) is_sum: bool,
    /// How many bands the least memory holds.
    pub(super) bands: usize,
}

impl<'a, T: Real, S: Space<Real = T>> Job<'a, S> {
    /// Any number of sites, at no cost but weight × distance.
    pub(super) fn new(space: &'a S, options: &'a Options<'a, T>, bands: usize) -> Self {
        let (open_cost, center_weight) = (OpenCost::Same(T::ZERO), T::ZERO);
        // Only the longest trip needs bands.
        let (is_sum, bands) = (bands == 1, options.limits.bands(bands));
        let (method, p, weighted) = (options.method, None, true);
        Self { space, options, method, p, open_cost, weighted, center_weight, is_sum, bands }
    }

    /// The same with the method `M`, whatever the options say.
    pub(super) fn fixed<M: FixedMethod>(self) -> Self {
        Self { method: M::METHOD, ..self }
    }

    /// A median or facility location.
    #[inline(always)]
    pub(super) fn solve_sum<'m>(
        &self,
        memory: &'m mut [u8],
        workers: &impl Workers,
        callback: Callback<T>,
    ) -> Result<Plan<'m, T>, Error> {
        self.solve(memory, workers, callback, |solver, model, sites, spare| {
            solver.solve_sum(model, sites, spare)
        })
    }

    /// `method` replaces the sites to start from with its answer, and returns a bound.
    ///
    /// The steps are not inlined, so that on a device they take turns on the stack.
    #[inline(never)]
    pub(super) fn solve<'m, W: Workers>(
        &self,
        memory: &'m mut [u8],
        workers: &W,
        callback: Callback<T>,
        method: impl FnOnce(
            &mut Solver<'_, 'm, S, W>,
            &SiteModel<S>,
            &mut BitSet<'m>,
            &mut Spare<'m>,
        ) -> Result<T, Error>,
    ) -> Result<Plan<'m, T>, Error> {
        let mut arena = self.arena(memory)?;
        let callback = &by_reference(callback);
        let pulse = &Pulse::start(interval::<S>(self.options.interval), callback);
        let mut layout =
            Layout::new(self.space, &mut arena, workers, &mut |steps| pulse.count(steps));
        if S::SCOPE.limits
            && let Some(radius) = self.options.limits.radius()
        {
            layout.limit(radius);
        }
        let weights = arena.dirty(layout.size.customers.blocks()).into_slice();
        let [existing, sites, spare @ ..] = &mut self.sets(&layout, &mut arena);
        let mut solver = Solver::new(self, workers, Control::new(pulse), &mut arena);
        self.load(&layout, weights, &mut solver.dual)?;
        let model = self.model(&layout, weights, existing);
        let model = model.as_ref().map_err(|error| *error)?;
        let bound = method(&mut solver, model, sites, spare)?;
        let [by_index, ..] = spare;
        self.report(model, &layout, &mut solver, (sites, by_index), bound)
    }

    /// The existing sites, those to start from, and the spare sets.
    #[inline(never)]
    fn sets<'m>(&self, layout: &Layout<S>, arena: &mut Arena<'m>) -> [BitSet<'m>; SETS] {
        let mut set = || BitSet::new(layout.size.candidates, arena);
        let mut sets = [set(), set(), set(), set(), set(), set()];
        let [existing, start, spare, ..] = &mut sets;
        layout.mark(self.options.existing, existing, spare);
        layout.mark(self.options.start, start, spare);
        sets
    }

    #[inline(never)]
    fn arena<'m>(&self, memory: &'m mut [u8]) -> Result<Arena<'m>, Error> {
        self.options.limits.check(S::SCOPE.limits && self.is_sum)?;
        Ok(Arena::new(memory, bytes::<S>(Size::of(self.space), self.bands))?)
    }

    /// Checks what the caller gave by index, and puts weights and multipliers in position.
    #[inline(never)]
    fn load(
        &self,
        layout: &Layout<S>,
        weights: &mut [Lanes<T>],
        dual: &mut Dual<T>,
    ) -> Result<(), Error> {
        layout.arrange(weights, &|customer| self.space.weight(customer));
        for sites in [self.options.existing, self.options.start, self.options.shortlist] {
            check_candidates(sites, layout.size.candidates.places)?;
        }
        match self.options.multipliers {
            [] => Ok(()),
            given if given.len() != self.space.customer_count() => Err(Error::Shape),
            given if !are_amounts(given) => Err(Error::Amount),
            _ if !S::SCOPE.bounds && !SiteModel::<S>::MAY_BE_CAPPED => Ok(()),
            given => {
                let multiplier = |customer: usize| given.get(customer).copied().unwrap_or_default();
                layout.arrange(dual.multipliers, &multiplier);
                dual.is_warm = true;
                Ok(())
            }
        }
    }

    #[inline(never)]
    fn model<'l>(
        &'l self,
        layout: &'l Layout<S>,
        weights: &'l [Lanes<T>],
        existing: &'l BitSet,
    ) -> Result<SiteModel<'l, S>, Error> {
        let (properties, candidates) = (layout.properties, self.space.candidate_count());
        if self.p.is_some_and(|p| p == 0 || p > candidates || p < existing.count()) {
            return Err(Error::SiteCount);
        }
        let open_cost = if S::SCOPE.opening { self.open_cost } else { OpenCost::Same(T::ZERO) };
        if matches!(open_cost, OpenCost::Each(costs) if costs.len() != candidates) {
            return Err(Error::Shape);
        }
        if !are_amounts(open_cost.values()) || !are_amounts(&[self.center_weight, self.options.gap])
        {
            return Err(Error::Amount);
        }
        let weights = if self.weighted { weights } else { &[] };
        let unserved_cost = self.options.limits.unserved_cost.filter(|_| S::SCOPE.limits);
        let model = SiteModel {
            layout,
            weights,
            total_weight: Sum::of(weights.iter().map(Lanes::sum)),
            existing,
            p: self.p,
            open_cost,
            cap: unserved_cost.unwrap_or(properties.cap()),
            capped: properties.lacks_routes && unserved_cost.is_none(),
            may_skip: unserved_cost.is_some(),
            whole: properties.whole
                && are_whole(&[unserved_cost.unwrap_or_default(), self.center_weight])
                && are_whole(open_cost.values())
                && weights.iter().all(|lanes| are_whole(&lanes.0)),
            give_up: self.options.give_up,
            vectors: Vectors::new(self.options.vectors),
        };
        let places = T::count(model.customers().max(candidates));
        let most = (model.penalty() + self.center_weight * model.cap) * places;
        if most.is_finite() { Ok(model) } else { Err(Error::Overflow) }
    }

    /// Puts the sites and the assignments in the memory that the bound is done with: a price or a
    /// multiplier has room for an index.
    #[inline(never)]
    fn report<'m, W>(
        &self,
        model: &SiteModel<S>,
        layout: &Layout<'_, 'm, S>,
        solver: &mut Solver<'_, 'm, S, W>,
        (answer, by_index): (&BitSet, &mut BitSet),
        bound: T,
    ) -> Result<Plan<'m, T>, Error> {
        let dual = &mut solver.dual;
        // A trip that costs just as much as going unserved is made, so the cap must be above it.
        let wider = SiteModel { cap: layout.properties.cap(), ..*model };
        let mut search = SwapSearch::new(&wider, 0, solver.control.pulse, solver.scratch.scratch());
        search.load(answer);
        if let Some(customer) = search.unserved() {
            return Err(Error::Unserved(layout.customers.index(customer)));
        }
        let sites = recast(take(&mut dual.prices).into_slice(), search.open.count());
        let (mut cost, mut radius) = (Sum::default(), T::ZERO);
        by_index.clear();
        for site in search.open.iter() {
            by_index.insert(layout.candidates.index(site));
            cost += model.opening(site);
        }
        sites.iter_mut().zip(by_index.iter()).for_each(|(slot, site)| *slot = site as u32);
        let assignments = recast(take(&mut dual.multipliers), model.customers());
        for customer in 0..model.customers() {
            let site = search.site_of(customer);
            let is_served = site != NONE as usize;
            let distance = if is_served { search.trip_of(customer, site) } else { model.cap };
            cost += model.weights(customer / LANES)[customer] * distance;
            radius = radius.greater(distance);
            solver.control.pulse.count(EMBED_STEPS);
            if let Some(slot) = assignments.get_mut(layout.customers.index(customer)) {
                *slot = if is_served { layout.candidates.index(site) as u32 } else { NONE };
            }
        }
        cost += self.center_weight * radius;
        let (cost, log) = (cost.value(), solver.log.finish());
        let noise = layout.noise(model.total_weight + self.center_weight, cost);
        let bound = (bound - noise).lesser(cost).greater(T::ZERO);
        let (customers, candidates) = (layout.customers.order, layout.candidates.order);
        let certificate = Certificate { log, customers, candidates, real: Default::default() };
        let certificate = (solver.method() != Method::Quick).then_some(certificate);
        Ok(Plan { sites, assignments, cost, bound, certificate })
    }
}

fn are_amounts<T: Real>(values: &[T]) -> bool {
    values.iter().all(|value| value.is_amount())
}

fn are_whole<T: Real>(values: &[T]) -> bool {
    values.iter().all(|value| value.is_whole())
}
