//! Raising the bound on a map, by primal–dual steps on the linear relaxation.
//!
//! A candidate's usage grows while its price is below the level of the chosen ones, and a customer's
//! multiplier while the usage that serves it is below 1. Every step is local, so their number does
//! not grow with the sites, as the volume algorithm's does. A step prices the candidates in use and
//! a fresh sample of the others, in O(n) time. Only a full pricing of the mean multipliers gives a
//! bound, which is true whatever the steps did. Memory is O(customers + candidates).
//!
//! Source: the primal–dual hybrid gradient method of Chambolle and Pock, as MRpro's manual states
//! it. Here each variable has its own step size, and the multipliers take plain subgradient steps.

mod multipliers;
mod usage;

use super::relaxation::Relaxation;
use super::{Dual, Fixings, Schedule};
use crate::locate::control::Control;
use crate::locate::model::SiteModel;
use crate::locate::tuning::*;
use crate::space::{Size, Space};
use crate::support::{Arena, BitSet, Bytes, Lanes, copy, parts_of};
use crate::{Real, Workers};

/// The customers move in at most so many runs of blocks, which have a bit each.
const RUNS: usize = u16::BITS as usize;

pub(crate) struct PrimalDual<'a, S: Space> {
    model: &'a SiteModel<'a, S>,
    relaxation: Relaxation<'a, S>,
    customers: Customers<'a, S::Real>,
    /// For each entry of the relaxation's list, its price and how fast its usage follows that. Once
    /// the usage has moved, the second is the usage that its customers see.
    quotes: &'a mut [[S::Real; 2]],
    /// For each entry, the runs that it reaches.
    runs: &'a mut [u16],
    /// The price at which usage stays as it is, and its mean over the steps.
    level: S::Real,
    mean_level: S::Real,
}

/// The customers' side of a step, by block.
#[derive(Default)]
struct Customers<'a, T> {
    multipliers: &'a mut [Lanes<T>],
    /// Their mean over the steps.
    means: &'a mut [Lanes<T>],
    /// The usage that serves each customer, and how many candidates that is spread over.
    served: &'a mut [Lanes<T>],
    servers: &'a mut [Lanes<T>],
    /// How far the multipliers reach.
    reaches: &'a mut [T],
}

impl<'a, T: Real, S: Space<Real = T>> PrimalDual<'a, S> {
    pub(crate) const fn bytes(size: Size) -> Bytes {
        let (blocks, candidates) = (size.customers.blocks(), size.candidates.places);
        let customers = Bytes::NONE.array::<Lanes<T>>(blocks).times(4).array::<T>(blocks);
        let entries = Bytes::NONE.array::<[T; 2]>(candidates).array::<u16>(candidates);
        customers.and(entries).and(Relaxation::<S>::bytes(size))
    }

    /// Whether its step sizes suit a model. They take a multiplier for weight × the radius of a disc.
    pub(crate) fn suits(model: &SiteModel<S>) -> bool {
        S::AXES > 0
            && (model.may_skip() || model.cap > model.layout.properties.diameter)
            && model.total_weight > T::ZERO
            && model.customers() >= PRIMAL_DUAL_CUSTOMERS
    }

    pub(crate) fn new(
        model: &'a SiteModel<'a, S>,
        fixings: &'a Fixings<'a>,
        mut arena: Arena<'a>,
    ) -> Self {
        let (blocks, candidates) = (model.layout.size.customers.blocks(), model.candidates());
        let mut array = || arena.dirty(blocks).into_slice();
        let (multipliers, means, served, servers) = (array(), array(), array(), array());
        let reaches = arena.dirty(blocks).into_slice();
        Self {
            model,
            relaxation: Relaxation::new(model, fixings, &mut arena),
            customers: Customers { multipliers, means, served, servers, reaches },
            quotes: arena.dirty(candidates).into_slice(),
            runs: arena.dirty(candidates).into_slice(),
            level: T::ZERO,
            mean_level: T::ZERO,
        }
    }

    /// Goes on from `dual`, whose bound is `best`, and returns the new one. `sites` are an answer.
    #[inline(never)]
    pub(crate) fn run(
        &mut self,
        dual: &mut Dual<T>,
        (sites, mut best): (&BitSet, T),
        schedule: Schedule<T>,
        control: &mut Control<T>,
        workers: &impl Workers,
    ) -> T {
        let Schedule { upper, goal, least_progress, .. } = schedule;
        self.start(dual, sites, upper);
        let (first, end) = (dual.steps, dual.steps.saturating_add(schedule.steps));
        loop {
            let (before, is_first) = (best, dual.steps == first);
            let (due, mut met) = (dual.steps + PRIMAL_DUAL_RUN.max(dual.steps / RUN_PARTS), 0);
            // The steps between full pricings take at least as long as one.
            while dual.steps < end
                && (dual.steps < due || met < self.model.candidates())
                && control.proceed()
            {
                dual.steps += 1;
                // Usage moves ever faster and the multipliers ever slower. That keeps the steps as
                // stable as before, and lets each multiplier settle between two trips.
                let pace = T::ONE + T::count(dual.steps) * T::of(PACE_GROWTH);
                let share = T::count(MEAN_PARTS) / T::count(dual.steps - first + MEAN_PARTS - 1);
                self.enlist(sites, dual.steps);
                self.quote(&dual.usage, control.pulse, workers);
                self.move_usage(&mut dual.usage, pace);
                control.pulse.count_blocks(self.relaxation.len / 4);
                self.mean_level += share * (self.level - self.mean_level);
                self.move_multipliers(upper, [pace, share], control.pulse, workers);
                // A candidate is met once for its price, and once to serve.
                met += 2 * self.relaxation.len;
                self.relaxation.work += self.relaxation.len as u64 * self.relaxation.pricing_work;
            }
            best = self.prove(dual, (best, goal), control, workers);
            control.show_bound(best);
            // The mean starts afresh, so the first bound says little about progress.
            let stalls = !is_first && best - before < (goal - best) * least_progress;
            if best >= goal || dual.steps >= end || stalls || control.is_stopped() {
                break;
            }
        }
        if control.is_stopped() && best < T::ZERO {
            best = dual.abandon();
        }
        control.work += self.relaxation.work;
        best
    }

    fn start(&mut self, dual: &mut Dual<T>, sites: &BitSet, upper: T) {
        let (model, Customers { multipliers, means, servers, reaches, .. }) =
            (self.model, &mut self.customers);
        if dual.steps == 0 {
            dual.usage.fill(T::ZERO);
            sites.iter().for_each(|site| dual.usage[site] = T::ONE);
        }
        for (block, (own, reach)) in dual.multipliers.iter_mut().zip(&mut **reaches).enumerate() {
            model.restrain(block, own);
            *reach = model.reach_of(block, own);
        }
        copy(multipliers, dual.multipliers);
        copy(means, dual.multipliers);
        servers.iter_mut().for_each(|lanes| lanes.0.fill(T::ONE));
        self.level = -model.worth_of_a_site(upper).unwrap_or_default();
        self.mean_level = self.level;
        // A candidate reaches about twice a site's customers, and some blocks at their edge.
        self.relaxation.pricing_work = (2 * reaches.len() / sites.count().max(1) + 8) as u64;
        self.relaxation.enlist_used(&dual.usage);
    }

    /// How many blocks of customers make a run.
    fn run_blocks(&self) -> usize {
        parts_of(self.model.layout.size.customers.blocks(), RUNS).max(UNIT_BLOCKS)
    }

    /// Prices all candidates at the mean multipliers, and then repairs a copy of those. Keeps in
    /// `dual` what beats `best`, and returns the bound.
    fn prove(
        &mut self,
        dual: &mut Dual<T>,
        (mut best, goal): (T, T),
        control: &mut Control<T>,
        workers: &impl Workers,
    ) -> T {
        let (relaxation, Customers { means, served: trial, servers: spare, .. }) =
            (&mut self.relaxation, &mut self.customers);
        relaxation.widen();
        let bound = relaxation.evaluate(means, &mut dual.prices, control, workers).bound().value;
        if bound > best {
            best = bound;
            copy(dual.multipliers, means);
        }
        if best < goal && !control.is_stopped() {
            copy(trial, means);
            // With no members, it mends every price. The worst of each gap are in the next step.
            relaxation.members.clear();
            relaxation.repair([trial, spare], &mut dual.prices, self.mean_level, control, workers);
            relaxation.enlist_used(&dual.usage);
            spare.iter_mut().take(REPAIR_BLOCKS).for_each(|lanes| lanes.0.fill(T::ONE));
            let bound = relaxation.bound_at(trial, self.mean_level, control.pulse);
            // A repair that was stopped promises nothing.
            if bound > best && !control.is_stopped() {
                best = bound;
                copy(dual.multipliers, trial);
            }
        }
        best
    }
}
