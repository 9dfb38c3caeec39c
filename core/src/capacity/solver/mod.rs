//! The order of work: a first plan, rounds of bound and search, and a tree.

mod proof;
mod rounds;
mod shared;
mod start;

use super::bound::Selection;
use super::certificate::Log;
use super::neighbourhood::Sweep;
use super::pricing::{Priced, Pricing};
use super::problem::Problem;
use super::program::{Service, Size};
use super::solution::{Solution, keep};
use super::survey::Survey;
use super::tuning::*;
use super::working_set::{Rows, WorkingSet};
use super::{Certificate, Error, Options, Plan, digits};
use crate::cover::clock::Clock;
use crate::locate::Method;
use crate::space::NONE;
use crate::support::{Arena, Array, Bytes, Random, copy};
use crate::{Real, Workers};
use shared::Shared;

pub(super) struct Solver<'s, 'm, T, W> {
    shared: Shared<'s, 'm, T>,
    options: &'s Options<'s, T>,
    workers: &'s W,
    selection: Selection<'m, T>,
    sweep: Sweep<'m>,
    /// The multipliers of the best bound over all candidates.
    proven: Array<'m, T>,
    bound: T,
    scratch: Arena<'m>,
}

/// The memory that a solve keeps throughout.
pub(super) const fn kept_bytes<T: Real>(customers: usize, candidates: usize) -> Bytes {
    let lists = Bytes::NONE.array::<T>(customers).times(3).array::<u8>(candidates);
    let sets = WorkingSet::<T>::bytes(customers, candidates).and(Selection::<T>::bytes(candidates));
    lists.and(sets).and(Solution::<T>::bytes(customers, candidates).times(2))
}

/// The memory that its phases take turns in, with room for so many arcs.
pub(super) const fn scratch_bytes<T: Real>(
    customers: usize,
    candidates: usize,
    arcs: usize,
) -> Bytes {
    let size = Size { customers, sites: candidates, arcs, choices: arcs };
    Rows::<T>::bytes(size, false).or(end_bytes::<T>(customers, candidates))
}

/// What the last steps need, with the root of a certificate.
const fn end_bytes<T: Real>(customers: usize, candidates: usize) -> Bytes {
    let rounding = digits::bytes::<T>(customers, candidates);
    let root = Bytes::NONE.array::<u32>(Log::node_words::<T>(customers, candidates));
    rounding.array::<u32>(candidates).or(Pricing::<T>::bytes(customers)).and(root)
}

impl<'s, 'm, T: Real, W: Workers> Solver<'s, 'm, T, W> {
    /// Takes all that is left of the arena.
    #[inline(never)]
    pub(super) fn new(
        problem: &'s Problem<'m, T>,
        survey: &'s mut dyn Survey<T>,
        options: &'s Options<'s, T>,
        workers: &'s W,
        clock: Clock<'s, T>,
        mut arena: Arena<'m>,
    ) -> Self {
        let (customers, candidates) = (problem.customers.len(), problem.sites.len());
        let shared = Shared {
            problem,
            survey,
            set: WorkingSet::new(customers, candidates, clock.pulse, &mut arena),
            best: Solution::new(customers, candidates, &mut arena),
            rival: Solution::new(customers, candidates, &mut arena),
            multipliers: arena.filled(customers, T::ZERO),
            direction: arena.filled(customers, T::ZERO),
            pace: T::of(FIRST_PACE),
            is_whole: false,
            random: Random::new(options.seed),
            clock,
        };
        Self {
            shared,
            options,
            workers,
            selection: Selection::new(candidates, &mut arena),
            sweep: Sweep { level: 0, due: arena.filled(candidates, 0) },
            proven: arena.filled(customers, T::ZERO),
            bound: T::ZERO,
            scratch: arena,
        }
    }

    pub(super) fn solve(&mut self, load: &dyn Fn(usize) -> T) -> Result<Plan<'m, T>, Error> {
        let problem = self.shared.problem;
        self.open_first_sites();
        let budget = self.budget();
        let has_multipliers = self.start_from_groups(budget / GROUP_SHARE);
        self.find_first_plan(has_multipliers);
        if !(has_multipliers
            && self.options.method == Method::Quick
            && self.shared.best.score.cost.is_finite())
        {
            self.take_rounds(budget);
        }
        if problem.rules.is_split {
            self.divide_exactly();
        }
        let certificate = (self.options.method != Method::Quick).then(|| self.prove());
        self.take_plan(certificate, load)
    }

    #[inline(never)]
    fn budget(&self) -> u64 {
        let customers = self.shared.problem.customers.len() as u64;
        let work = match self.options.method {
            Method::Quick => customers * QUICK_WORK,
            _ => (customers * SMALL_WORK).min(MOST_WORK) + customers * LARGE_WORK,
        };
        self.effort(work)
    }

    /// Scales work by the caller's effort.
    fn effort(&self, work: u64) -> u64 {
        // Dividing 64 bits by 100 would cost a device a kilobyte.
        (work >> 7).saturating_mul(u64::from(self.options.effort.min(1 << 24) * 128 / 100))
    }

    fn is_closed(&self) -> bool {
        let Shared { problem, best, .. } = &self.shared;
        problem.rules.closes(self.bound, best.score.cost)
    }

    /// Whether every pair is worth keeping.
    fn is_small(&self) -> bool {
        let Problem { customers, sites, .. } = self.shared.problem;
        customers.len().saturating_mul(sites.len()) <= SMALL_PAIRS
    }

    /// Whether each site has very many customers.
    fn is_rough(&self) -> bool {
        !self.is_small()
            && self.shared.multipliers.len() > ROUGH_CUSTOMERS * self.shared.best.sites().count()
    }

    /// How many runs the candidates are cut into, each of which has a member or two.
    fn member_runs(&self) -> usize {
        let each =
            if self.shared.problem.rules.is_travel_free { COVER_MEMBERS } else { MEMBERS_A_SITE };
        (self.shared.best.sites().count() * each).max(LEAST_MEMBERS)
    }

    /// What a program may take, so that its neighbourhoods have some memory too.
    fn program_bytes(&self) -> usize {
        let Problem { customers, sites, .. } = self.shared.problem;
        let least =
            scratch_bytes::<T>(customers.len(), sites.len(), customers.len() * LEAST_ARCS).net();
        let left = self.scratch.bytes_left();
        left - left.saturating_sub(least) / 8
    }

    /// Prices all candidates, and keeps the multipliers if their bound is the best.
    #[inline(never)]
    fn price(&mut self, threshold: T) -> Option<Priced<T>> {
        let Shared { problem, survey, multipliers, is_whole, clock, .. } = &mut self.shared;
        if problem.rules.service == Service::Priced {
            let penalties = problem.customers.penalties.iter();
            multipliers
                .iter_mut()
                .zip(penalties)
                .for_each(|(it, &penalty)| *it = it.lesser(penalty));
        }
        let pricing = Pricing { problem, multipliers, is_whole: *is_whole, threshold };
        let priced = pricing.run(
            *survey,
            &mut self.selection,
            self.workers,
            clock,
            self.scratch.scratch(),
        )?;
        clock.work += priced.work;
        if priced.bound > self.bound {
            copy(&mut self.proven, multipliers);
            self.bound = priced.bound;
            clock.show_bound(priced.bound);
        }
        Some(priced)
    }

    /// Solves the transportation problem of the best sites, with rows as long as its prices ask.
    #[inline(never)]
    fn divide_exactly(&mut self) {
        let (open, mut near) = (self.shared.best.sites().count(), ROW_SITES);
        while !self.is_small() && !self.is_closed() && self.shared.clock.proceed() {
            self.shared.set.is_member.fill(0);
            self.shared.reach(near);
            let size = self.shared.fit(self.scratch.bytes_left(), true);
            let has_all = self.shared.with_engine(
                size,
                false,
                self.scratch.scratch(),
                &mut |engine, _, clock| {
                    let (program, payments) = (&engine.program, &mut engine.relaxation.subgradient);
                    engine.search.divide_exactly(program, &|_| true, payments, clock);
                    // One that pays more than its ceiling might rather go beyond its row.
                    (0..payments.len()).all(|customer| match program.rate(customer) > T::ZERO {
                        true => payments[customer] <= engine.ascent.ceilings[customer],
                        false => payments[customer] == T::ZERO,
                    })
                },
            );
            if has_all || near >= open {
                return;
            }
            near *= 4;
        }
    }

    #[inline(never)]
    fn take_plan(
        &mut self,
        certificate: Option<Certificate<'m, T>>,
        load: &dyn Fn(usize) -> T,
    ) -> Result<Plan<'m, T>, Error> {
        let Shared { problem, best, rival: rounded, clock: Clock { pulse, .. }, .. } =
            &mut self.shared;
        let index = |order: &[u32], at: usize| order.get(at).copied().unwrap_or(0);
        pulse.sort_short(&mut best.parts, |a, b| (a.customer, a.site) < (b.customer, b.site));
        if !best.score.cost.is_finite() {
            let unserved = best.parts.iter().filter(|part| part.site == NONE);
            let largest = unserved.max_by_key(|part| part.load).map_or(0, |part| part.customer);
            return Err(Error::Unserved(index(problem.orders[0], largest as usize) as usize));
        }
        if problem.rules.is_split {
            let mut scratch = self.scratch.scratch();
            keep(rounded, best);
            digits::round(problem, rounded, pulse, scratch.scratch());
            rounded.rate(&problem.rules, &problem.customers, &problem.sites, pulse);
            if rounded.score.cost.is_finite() && digits::fits(problem, rounded, scratch) {
                keep(best, rounded);
            }
        }
        let mut sites = self.scratch.dirty(best.sites().count());
        sites
            .iter_mut()
            .zip(best.sites())
            .for_each(|(slot, site)| *slot = index(problem.orders[1], site));
        pulse.sort_distinct(&mut sites, |a, b| a < b);
        let (parts, cost) =
            (digits::state(problem, best, load, pulse, &mut self.scratch), best.score.cost);
        let bound = problem.rules.round_up(self.bound).lesser(cost);
        Ok(Plan { sites: sites.into_slice(), parts, cost, bound, certificate })
    }
}
