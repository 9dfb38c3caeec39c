//! The first plan, which comes from groups where sites have very many customers.

use super::{Shared, Solver, kept_bytes, scratch_bytes};
use crate::capacity::groups::Groups;
use crate::capacity::load::Load;
use crate::capacity::problem::Problem;
use crate::capacity::program::{OPEN, Service};
use crate::capacity::solution::Score;
use crate::capacity::tuning::*;
use crate::cover::clock::Clock;
use crate::support::parts_of;
use crate::{Real, Workers};

impl<T: Real, W: Workers> Solver<'_, '_, T, W> {
    /// Opens the existing sites, those of the start, and others evenly until they are enough.
    #[inline(never)]
    pub(super) fn open_first_sites(&mut self) {
        let Shared { problem, best, set, random, .. } = &mut self.shared;
        let Problem { rules, sites, customers, orders, .. } = *problem;
        orders[1]
            .iter()
            .zip(0..)
            .for_each(|(&index, position)| set.numbers[index as usize] = position);
        best.is_open
            .iter_mut()
            .zip(sites.states.iter())
            .for_each(|(it, &state)| *it = (state == OPEN).into());
        let mut count = best.sites().count();
        for site in self.options.start.iter().map(|&index| set.numbers[index] as usize) {
            if rules.p != Some(count) {
                count += usize::from(core::mem::replace(&mut best.is_open[site], 1) == 0);
            }
        }
        let capacity = |site: usize| sites.capacities.loads[site];
        let (held, all): (Load, Load) =
            (best.sites().map(capacity).sum(), (0..sites.len()).map(capacity).sum());
        let missing =
            (customers.total - held).size::<T>() / all.size::<T>().greater(T::MIN_POSITIVE);
        let enough = (missing.lesser(T::ONE) * T::count(sites.len())).ceil().to_usize();
        let closed = sites.len() - count;
        let wanted = rules.p.map_or(enough, |p| p - count).min(closed);
        // Each closed site adds to a sum, and opens when that is full.
        let mut sum = random.below(closed);
        for is_open in best.is_open.iter_mut().filter(|it| **it == 0) {
            sum += wanted;
            if sum >= closed {
                (*is_open, sum) = (1, sum - closed);
            }
        }
    }

    /// Takes the sites, prices and multipliers of a problem on groups, and says whether it has.
    #[inline(never)]
    pub(super) fn start_from_groups(&mut self, budget: u64) -> bool {
        let (problem, open) = (self.shared.problem, self.shared.best.sites().count());
        let (customers, candidates) = (problem.customers.len(), problem.sites.len());
        let wanted = (open * GROUPS_A_SITE).max(LEAST_GROUPS);
        let bits = (customers / wanted).checked_ilog2().unwrap_or(0);
        let count = parts_of(customers, 1 << bits);
        let least = scratch_bytes::<T>(count, candidates, count * LEAST_ARCS)
            .and(kept_bytes::<T>(count, candidates));
        // Who is hard to cover is just what groups hide.
        let is_cover = problem.rules.is_travel_free && problem.rules.service == Service::Everyone;
        if bits == 0
            || is_cover
            || !self.is_rough()
            || !self.scratch.holds(least.and(Groups::<T>::bytes(count, candidates)))
        {
            return false;
        }
        let Shared { survey, best, clock, multipliers, set, .. } = &mut self.shared;
        let (mut arena, give_up) = (self.scratch.scratch(), clock.give_up);
        let (mut groups, coarse) =
            Groups::new(problem, *survey, best, bits, clock.pulse, &mut arena);
        let candidates = groups.candidates;
        let mut solver = Solver::new(
            &coarse,
            &mut groups,
            self.options,
            self.workers,
            Clock::nested(clock.pulse, give_up),
            arena,
        );
        for (is_open, &site) in solver.shared.best.is_open.iter_mut().zip(candidates) {
            *is_open = core::mem::take(&mut best.is_open[site as usize]);
        }
        solver.find_first_plan(false);
        solver.take_rounds(budget);
        let found = &solver.shared.best;
        for (site, &outer) in candidates.iter().enumerate() {
            (best.is_open[outer as usize], best.prices[outer as usize]) =
                (found.is_open[site], found.prices[site]);
        }
        let (own, all) = (&problem.customers, &coarse.customers);
        for (customer, multiplier) in multipliers.iter_mut().enumerate() {
            let group = customer >> bits;
            let share = match problem.rules.is_travel_free || all.rates[group] == T::ZERO {
                true => own.penalties[customer] / all.penalties[group].greater(T::MIN_POSITIVE),
                false => own.rates[customer] / all.rates[group],
            };
            *multiplier = solver.shared.multipliers[group] * share;
            set.needs[customer] = solver.shared.set.needs[group];
        }
        let (work, pace) = (solver.shared.clock.work, solver.shared.pace);
        (clock.work, clock.is_stopped) = (clock.work + work, solver.shared.clock.is_stopped);
        // Long steps would only spoil such a start.
        self.shared.pace = pace.greater(T::of(GROUP_PACE));
        true
    }

    /// Moves the sites among ever nearer candidates, for as long as that pays.
    #[inline(never)]
    fn centre_sites(&mut self) {
        let mut share = T::of(FIRST_SURROUND_SHARE);
        for _ in 0..CENTRING_ROUNDS {
            let Shared { set, survey, best, random, clock, .. } = &mut self.shared;
            let before = best.score.guide;
            if !clock.proceed() {
                return;
            }
            set.is_member.fill(0);
            set.surround(*survey, best, (CENTRING_MEMBERS, share), random, self.scratch.scratch());
            self.shared.reach(ROW_SITES);
            let size = self.shared.fit(self.program_bytes(), false);
            self.shared.with_engine(
                size,
                false,
                self.scratch.scratch(),
                &mut |engine, _, clock| {
                    engine.search.try_best(&engine.program, clock);
                },
            );
            if before - self.shared.best.score.guide < before * T::of(CENTRING_GAIN) {
                if share < T::of(LAST_SURROUND_SHARE) {
                    return;
                }
                share *= T::HALF;
            }
        }
    }

    /// Assigns the customers to the first sites, and makes ready for the bound.
    #[inline(never)]
    pub(super) fn find_first_plan(&mut self, has_multipliers: bool) {
        self.assign_to_sites(!has_multipliers);
        if has_multipliers {
            self.centre_sites();
            self.choose_members(true);
        }
        let Problem { rules, customers, .. } = self.shared.problem;
        let most = if rules.is_travel_free { WHOLE_COVERED } else { WHOLE_CUSTOMERS };
        self.shared.is_whole =
            !rules.is_split && customers.len() <= most * self.shared.best.sites().count().max(1);
    }

    /// Gives the rival's sites rows of their own, if they are promising, and keeps the better plan.
    #[inline(never)]
    pub(super) fn try_rival(&mut self) {
        let Shared { best, rival, problem, clock, .. } = &mut self.shared;
        let hope = core::mem::replace(&mut rival.score, Score::NONE).guide;
        // The rows of a cover are whole already.
        if hope >= best.score.cost || problem.is_cover || !clock.proceed() {
            return;
        }
        rival.parts.clear();
        rival.prices.fill(T::ZERO);
        core::mem::swap(best, rival);
        self.assign_to_sites(false);
        let Shared { best, rival, .. } = &mut self.shared;
        if !best.score.beats(rival.score) {
            core::mem::swap(best, rival);
        }
        rival.score = Score::NONE;
        self.shared.set.note_needs(self.shared.problem, &self.shared.best);
        self.choose_members(true);
    }

    /// Makes a plan of the best answer's sites, with longer rows for as long as that fails. The first
    /// try of all lets the sites move, and guesses the multipliers.
    fn assign_to_sites(&mut self, is_first: bool) {
        for attempt in 0..=WIDENINGS {
            self.choose_members(is_first);
            if attempt > 0 {
                let Shared { set, survey, best, random, .. } = &mut self.shared;
                set.surround(
                    *survey,
                    best,
                    (SURROUNDING_MEMBERS, T::ZERO),
                    random,
                    self.scratch.scratch(),
                );
            }
            let size = self.shared.fit(self.program_bytes(), false);
            self.shared.with_engine(
                size,
                false,
                self.scratch.scratch(),
                &mut |engine, _, clock| {
                    engine.search.try_best(&engine.program, clock);
                    if is_first {
                        engine
                            .search
                            .guess_multipliers(&engine.program, &mut engine.ascent.multipliers);
                    }
                },
            );
            let Shared { best, clock, set, problem, .. } = &self.shared;
            let is_widest = self.is_small() || !set.radii.iter().any(|&it| it < problem.longest);
            if best.score.cost.is_finite() || is_widest || clock.give_up.is_due() {
                return;
            }
        }
    }

    /// All candidates of a small problem. Otherwise it `spreads` some evenly, or has only the sites.
    fn choose_members(&mut self, spreads: bool) {
        let (is_small, runs) = (self.is_small(), self.member_runs());
        let Shared { set, random, .. } = &mut self.shared;
        if is_small {
            return set.is_member.fill(1);
        }
        set.is_member.fill(0);
        if spreads {
            set.spread(runs, random);
        }
        self.shared.reach(ROW_SITES);
    }
}
