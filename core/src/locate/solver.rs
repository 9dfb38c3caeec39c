//! What the four problems share: checking the input, laying out memory, and reporting.

use super::bound::{Ascent, Dual, Fixings};
use super::control::{Callback, Control};
use super::facility::OpenCost;
use super::improve::{CREW, crew_bytes};
use super::log::Log;
use super::model::Model;
use super::search::{Journal, Search};
use super::{Certificate, Error, Method, Options, Plan};
use crate::space::Space;
use crate::space::hierarchy::Marks;
use crate::space::layout::{Layout, Size};
use crate::support::lanes::{LANES, Lanes, Vectors};
use crate::support::memory::{Arena, Bytes};
use crate::support::random::Random;
use crate::support::sort::heapsort;
use crate::support::sum::Sum;
use crate::{Real, Workers};

/// Memory for any of the four problems, beyond which more buys little.
///
/// It lets several threads search at once, and holds a branching tree of some size. A proof that
/// needs a larger tree uses all that it is lent. Without `candidates`, they are the customers.
pub const fn bytes_wanted<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    let size = Size::new(customers, candidates);
    let tree = Log::node_bytes::<S::Real>(customers, size.candidates.places)
        .times(if customers < 20_000 { 400 } else { 24 });
    bytes::<S>(size, 3).and(crew_bytes::<S>(size).times(CREW * 2)).and(tree).total()
}

/// The least memory for a certificate of this many bands. One band means that there is no cap.
pub(super) const fn bytes<S: Space>(size: Size, bands: usize) -> Bytes {
    Layout::<S>::bytes(size)
        .array::<Lanes<S::Real>>(size.customers.blocks())
        .and(Dual::<S::Real>::bytes(size))
        .and(Fixings::bytes(size.candidates))
        .and(Marks::bytes(size.candidates).times(6))
        .and(scratch_bytes::<S>(size, bands))
        .and(Log::band_bytes::<S::Real>(size.customers.places).times(bands))
}

/// What the phases of a solve take turns in.
const fn scratch_bytes<S: Space>(size: Size, bands: usize) -> Bytes {
    let search = Search::<S>::bytes(size, bands > 1 || S::AXES == 0).and(Journal::bytes(0));
    search.or(Ascent::<S>::bytes(size)).or(Layout::<S>::scratch_bytes(size))
}

/// One of the four problems.
pub(super) struct Task<'a, S: Space> {
    pub(super) space: &'a S,
    pub(super) options: &'a Options<'a, S::Real>,
    pub(super) p: Option<usize>,
    pub(super) open_cost: OpenCost<'a, S::Real>,
    /// Whether customers' weights count.
    pub(super) weighted: bool,
    pub(super) center_weight: S::Real,
    /// How many bands the least memory holds.
    pub(super) bands: usize,
}

/// The state of a solve, apart from its model.
pub(super) struct Solver<'s, 'm, T, W> {
    pub(super) options: &'s Options<'s, T>,
    pub(super) workers: &'s W,
    pub(super) control: Control<'s, T>,
    pub(super) random: Random,
    /// The best answer to the model at hand, and its cost, which is infinite if it leaves someone out.
    pub(super) best: Marks<'m>,
    pub(super) cost: T,
    /// The sites that a search starts from, and ends with.
    pub(super) trial: Marks<'m>,
    /// The candidates that the bound finds promising.
    pub(super) pool: Marks<'m>,
    /// For problems that solve many models.
    pub(super) kept: [Marks<'m>; 2],
    pub(super) dual: Dual<'m, T>,
    /// Whether `dual` holds multipliers to start from.
    pub(super) warm: bool,
    /// Whether the longest trip is the cost that progress shows.
    pub(super) shows_radius: bool,
    pub(super) fixings: Fixings<'m>,
    pub(super) scratch: Arena<'m>,
    pub(super) log: Log<'m>,
}

impl<'a, T: Real, S: Space<Real = T>> Task<'a, S> {
    /// Any number of sites, at no cost but weight × distance.
    pub(super) fn new(space: &'a S, options: &'a Options<'a, T>, bands: usize) -> Self {
        let (open_cost, center_weight) = (OpenCost::Same(T::ZERO), T::ZERO);
        Self { space, options, p: None, open_cost, weighted: true, center_weight, bands }
    }

    /// `method` leaves its answer in the solver's `best`, and returns a bound.
    #[inline(never)]
    pub(super) fn solve<'m, W: Workers>(
        &self,
        memory: &'m mut [u8],
        workers: &W,
        callback: Callback<T>,
        method: impl FnOnce(&mut Solver<T, W>, &Model<S>) -> Result<T, Error>,
    ) -> Result<Plan<'m, T>, Error> {
        let (size, options) = (Size::of(self.space), self.options);
        let mut arena = Arena::new(memory, bytes::<S>(size, self.bands))?;
        let trees = Layout::trees(self.space, &mut arena);
        let layout = Layout::new(self.space, trees);
        let mut weights = arena.filled(size.customers.blocks(), Lanes::all(T::ZERO));
        for (position, &customer) in layout.customers.order.iter().enumerate() {
            weights[position / LANES][position] = self.space.weight(customer as usize);
        }
        let mut marks = || Marks::new(size.candidates, &mut arena);
        let (mut existing, best, trial, pool, kept) =
            (marks(), marks(), marks(), marks(), [marks(), marks()]);
        let (dual, fixings) =
            (Dual::new(size, &mut arena), Fixings::new(size.candidates, &mut arena));
        // A crew of searches may have half of what is left, and the certificate has the rest.
        let crew = crew_bytes::<S>(size).times(CREW);
        let spare = arena.holds(
            crew.times(2).and(Log::band_bytes::<T>(size.customers.places).times(self.bands)),
        );
        let scratch =
            arena.split(scratch_bytes::<S>(size, self.bands).or(crew.times(usize::from(spare))));
        let (control, random, log) =
            (Control::new(callback), Random::new(options.seed), Log::new(arena));
        let (cost, warm) = (T::INFINITY, false);
        let mut solver = Solver {
            options,
            workers,
            control,
            random,
            best,
            cost,
            trial,
            pool,
            kept,
            dual,
            warm,
            shows_radius: false,
            fixings,
            scratch,
            log,
        };

        mark(&layout, options.existing, &mut existing, &mut solver.pool)?;
        mark(&layout, options.start, &mut solver.best, &mut solver.pool)?;
        mark(&layout, options.shortlist, &mut solver.trial, &mut solver.pool)?;
        solver.pool.copy(&solver.trial);
        solver.warm = self.load_multipliers(&layout, solver.dual.multipliers)?;
        let model = self.model(&layout, weights.into_slice(), &existing)?;
        let bound = method(&mut solver, &model)?;

        let Solver { best, dual, mut scratch, log, .. } = solver;
        let (sites, assignments, cost) = self.report(&model, &best, scratch.scratch(), dual)?;
        let [customers, candidates] = trees.map(|tree| tree.order);
        let certificate =
            Certificate { log: log.finish(), customers, candidates, real: Default::default() };
        let noise = (model.total_weight + self.center_weight) * layout.traits.noise;
        let bound = (bound - noise).lesser(cost).greater(T::ZERO);
        let certificate = (options.method != Method::Quick).then_some(certificate);
        Ok(Plan { sites, assignments, cost, bound, certificate })
    }

    #[inline(never)]
    fn model<'l>(
        &'l self,
        layout: &'l Layout<S>,
        weights: &'l [Lanes<T>],
        existing: &'l Marks,
    ) -> Result<Model<'l, S>, Error> {
        let (traits, candidates) = (layout.traits, self.space.candidate_count());
        if self.p.is_some_and(|p| p == 0 || p > candidates || p < existing.count()) {
            return Err(Error::SiteCount);
        }
        if matches!(self.open_cost, OpenCost::Each(costs) if costs.len() != candidates) {
            return Err(Error::Shape);
        }
        let factors = || self.open_cost.values().iter().copied().chain([self.center_weight]);
        if !factors().chain([self.options.gap]).all(T::is_amount) {
            return Err(Error::Amount);
        }
        let weights = if self.weighted { weights } else { &[] };
        let model = Model {
            layout,
            weights,
            total_weight: Sum::of(weights.iter().map(Lanes::sum)),
            existing,
            p: self.p,
            open_cost: self.open_cost,
            cap: if traits.diameter > T::ZERO { traits.diameter * T::of(1.125) } else { T::ONE },
            capped: traits.broken,
            whole: traits.whole
                && factors().chain(weights.iter().flat_map(|lanes| lanes.0)).all(T::is_whole),
            vectors: Vectors::new(self.options.vectors),
        };
        let places = T::count(model.customers().max(candidates));
        let most = (model.fine() + self.center_weight * model.cap) * places;
        if most.is_finite() { Ok(model) } else { Err(Error::Overflow) }
    }

    /// Says whether there are any.
    #[inline(never)]
    fn load_multipliers(
        &self,
        layout: &Layout<S>,
        multipliers: &mut [Lanes<T>],
    ) -> Result<bool, Error> {
        match self.options.multipliers {
            [] => Ok(false),
            given if given.len() != self.space.customer_count() => Err(Error::Shape),
            given if !given.iter().all(|multiplier| multiplier.is_amount()) => Err(Error::Amount),
            given => {
                for (block, lanes) in multipliers.iter_mut().enumerate() {
                    let of = |lane| given.get(layout.customers.index(block * LANES + lane));
                    *lanes = Lanes::each(|lane| of(lane).copied().unwrap_or_default());
                }
                Ok(true)
            }
        }
    }

    /// The sites, the assignments and the cost, in the memory that the bound is done with.
    #[inline(never)]
    fn report<'m>(
        &self,
        model: &Model<S>,
        best: &Marks,
        scratch: Arena,
        dual: Dual<'m, T>,
    ) -> Result<(&'m [u32], &'m [u32], T), Error> {
        let (layout, search) = (model.layout, &Search::new(model, best, 0, scratch));
        if let Some(customer) = search.unserved() {
            return Err(Error::Unserved(layout.customers.index(customer)));
        }
        let sites = bytemuck::try_cast_slice_mut(dual.prices.into_slice()).unwrap_or_default();
        let sites: &mut [u32] = sites.get_mut(..search.open.count()).unwrap_or_default();
        let (mut cost, mut radius) = (Sum::default(), T::ZERO);
        for (slot, site) in sites.iter_mut().zip(search.open.iter()) {
            *slot = layout.candidates.index(site) as u32;
            cost += model.opening(site);
        }
        heapsort(sites, u32::lt);
        let assignments = bytemuck::try_cast_slice_mut(dual.multipliers).unwrap_or_default();
        let assignments: &mut [u32] = assignments.get_mut(..model.customers()).unwrap_or_default();
        for customer in 0..model.customers() {
            let site = search.site_of(customer);
            let distance = layout.distance(customer, site);
            cost += model
                .weights
                .get(customer / LANES)
                .map_or(T::ZERO, |weights| weights[customer] * distance);
            radius = radius.greater(distance);
            if let Some(slot) = assignments.get_mut(layout.customers.index(customer)) {
                *slot = layout.candidates.index(site) as u32;
            }
        }
        cost += self.center_weight * radius;
        Ok((sites, assignments, cost.value()))
    }
}

/// Marks the positions of the caller's candidates.
fn mark<S: Space>(
    layout: &Layout<S>,
    indices: &[usize],
    marks: &mut Marks,
    spare: &mut Marks,
) -> Result<(), Error> {
    if let Some(&index) = indices.iter().find(|&&index| index >= layout.size.candidates.places) {
        return Err(Error::Candidate(index));
    }
    spare.clear();
    indices.iter().for_each(|&index| spare.insert(index));
    for (position, &index) in layout.candidates.order.iter().enumerate() {
        if spare.contains(index as usize) {
            marks.insert(position);
        }
    }
    Ok(())
}

impl<T: Real, W> Solver<'_, '_, T, W> {
    /// A budget, scaled by the caller's effort.
    pub(super) fn budget(&self, standard: usize) -> usize {
        // Dividing 64 bits would cost a device a kilobyte.
        let (standard, percent) = (standard as u32, self.options.effort);
        let rest = (standard % 100).saturating_mul(percent) / 100;
        (standard / 100).saturating_mul(percent).saturating_add(rest) as usize
    }
}
