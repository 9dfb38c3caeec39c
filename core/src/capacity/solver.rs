//! The order of work: a first plan, rounds of bound and search, and a tree.

use core::marker::PhantomData;
use core::ops::ControlFlow;

use super::bound::Selection;
use super::certificate::Log;
use super::engine::Engine;
use super::groups::Groups;
use super::load::Load;
use super::neighbourhood::Sweep;
use super::pricing::{Priced, Pricing};
use super::problem::Problem;
use super::program::{FREE, OPEN, Program, Size};
use super::solution::{Solution, keep};
use super::survey::Survey;
use super::tree::Tree;
use super::tuning::*;
use super::working_set::{Rows, USED, WorkingSet};
use super::{Certificate, Error, Options, Plan, digits};
use crate::cover::clock::Clock;
use crate::locate::Method;
use crate::space::NONE;
use crate::support::tape::Tape;
use crate::support::{Arena, Array, Bytes, Random, copy, sort};
use crate::{Real, Workers};

/// What lasts from one program to the next.
struct Shared<'s, 'm, T> {
    problem: &'s Problem<'m, T>,
    survey: &'s mut dyn Survey<T>,
    set: WorkingSet<'m, T>,
    best: Solution<'m, T>,
    /// Where the ascent stands.
    multipliers: Array<'m, T>,
    direction: Array<'m, T>,
    pace: T,
    /// Whether knapsacks take only whole customers.
    is_whole: bool,
    random: Random,
    clock: Clock<'s, T>,
}

pub(super) struct Solver<'s, 'm, T, W> {
    shared: Shared<'s, 'm, T>,
    options: &'s Options<'s, T>,
    workers: &'s W,
    selection: Selection<'m, T>,
    sweep: Sweep<'m>,
    /// The multipliers of the best bound over all candidates.
    proven: Array<'m, T>,
    bound: T,
    /// How many open sites a row holds.
    near: usize,
    scratch: Arena<'m>,
}

/// The memory that a solve keeps throughout.
pub(super) const fn kept_bytes<T: Real>(customers: usize, candidates: usize) -> Bytes {
    let lists = Bytes::NONE.array::<T>(customers).times(3).array::<u8>(candidates);
    let sets = WorkingSet::<T>::bytes(customers, candidates).and(Selection::<T>::bytes(candidates));
    lists.and(sets).and(Solution::<T>::bytes(customers, candidates))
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
    let rounding =
        Solution::<T>::bytes(customers, candidates).and(digits::bytes::<T>(customers, candidates));
    let root = Bytes::NONE.array::<u32>(Log::node_words::<T>(customers, candidates));
    rounding.array::<u32>(candidates).or(Pricing::<T>::bytes(customers)).and(root)
}

impl<T: Real> Shared<'_, '_, T> {
    /// Makes the program that was counted last, lets `work` run on it, and keeps what that finds.
    fn with_engine<R>(
        &mut self,
        size: Size,
        has_tree: bool,
        mut arena: Arena,
        work: &mut dyn FnMut(&mut Engine<T>, Arena, &mut Clock<T>) -> R,
    ) -> R {
        let Problem { rules, customers, .. } = self.problem;
        let Rows { sites, starts, arcs } =
            self.set.rows(self.problem, self.survey, &self.best, size, &mut arena);
        self.clock.work += ARC_WORK * arcs.len() as u64;
        let mut arena = arena.scratch();
        let program = Program { rules: *rules, customers, sites: &sites, starts, arcs };
        let mut engine = Engine::new(program, size, has_tree, self.random.bits(), &mut arena);
        engine.search.best.adopt(&self.best, &|site| self.set.numbers[site]);
        let ascent = &mut engine.ascent;
        for (customer, ceiling) in ascent.ceilings.iter_mut().enumerate() {
            // Beyond that, it would tempt candidates that its row lacks.
            let rate = engine.program.rate(customer);
            if rate > T::ZERO {
                *ceiling = ceiling.lesser(rate * self.set.radii[customer]);
            }
        }
        copy(&mut ascent.multipliers, &self.multipliers);
        copy(&mut ascent.direction, &self.direction);
        (ascent.pace, engine.relaxation.is_whole) = (self.pace, self.is_whole);

        let result = work(&mut engine, arena, &mut self.clock);
        self.best.adopt(&engine.search.best, &|site| sites.outer[site]);
        self.clock.cost = self.best.score.cost;
        copy(&mut self.multipliers, &engine.ascent.multipliers);
        copy(&mut self.direction, &engine.ascent.direction);
        self.pace = engine.ascent.pace;
        for (&site, &openness) in sites.outer.iter().zip(engine.ascent.openness.iter()) {
            self.set.is_member[site as usize] =
                if openness > T::of(USED_OPENNESS) { USED } else { 1 };
        }
        result
    }

    fn fit(&mut self, bytes: usize) -> Size {
        self.set.fit(self.problem, self.survey, &self.best, bytes, &mut self.random)
    }

    fn reach(&mut self, sites: usize) {
        self.clock.work += self.set.reach(self.problem, self.survey, &self.best, sites);
    }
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
            set: WorkingSet::new(customers, candidates, &mut arena),
            best: Solution::new(customers, candidates, &mut arena),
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
            near: ROW_SITES,
            scratch: arena,
        }
    }

    pub(super) fn solve(mut self, load: &dyn Fn(usize) -> T) -> Result<Plan<'m, T>, Error> {
        let problem = self.shared.problem;
        self.open_first_sites();
        let budget = self.budget();
        let has_multipliers = self.start_from_groups(budget / GROUP_SHARE);
        self.find_first_plan(has_multipliers);
        self.take_rounds(budget);
        if problem.rules.is_split {
            self.divide_exactly();
        }
        let certificate = (self.options.method != Method::Quick).then(|| self.prove(budget));
        self.into_plan(certificate, load)
    }

    fn budget(&self) -> u64 {
        let customers = self.shared.problem.customers.len() as u64;
        let work = match self.options.method {
            Method::Quick => customers * QUICK_WORK,
            _ => (customers * SMALL_WORK).min(MOST_WORK) + customers * LARGE_WORK,
        };
        (work / 128).saturating_mul(u64::from(self.options.effort) * 128 / 100)
    }

    fn is_closed(&self) -> bool {
        let Shared { problem, best, .. } = &self.shared;
        self.bound.greater(self.options.known_bound) >= problem.rules.cutoff(best.score.cost)
    }

    /// Whether every pair is worth keeping.
    fn is_small(&self) -> bool {
        let Problem { customers, sites, .. } = self.shared.problem;
        customers.len().saturating_mul(sites.len()) <= SMALL_PAIRS
    }

    /// Opens the existing sites, those of the start, and others evenly until they are enough.
    fn open_first_sites(&mut self) {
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
        let mut closed = sites.len() - count;
        let wanted = rules.p.map_or(enough, |p| p - count).min(closed);
        // Each closed site adds to a sum, and opens when that is full.
        let (period, mut sum) = (closed, random.below(closed));
        for is_open in best.is_open.iter_mut().filter(|it| **it == 0) {
            (sum, closed) = (sum + wanted, closed - 1);
            if sum >= period {
                (*is_open, sum) = (1, sum - period);
            }
        }
    }

    /// Whether each site has very many customers.
    fn is_rough(&self) -> bool {
        !self.is_small()
            && self.shared.multipliers.len() > ROUGH_CUSTOMERS * self.shared.best.sites().count()
    }

    /// Takes the sites, prices and multipliers of a problem on groups, and says whether it has.
    fn start_from_groups(&mut self, budget: u64) -> bool {
        let (problem, open) = (self.shared.problem, self.shared.best.sites().count());
        let (customers, candidates) = (problem.customers.len(), problem.sites.len());
        let wanted = (open * GROUPS_A_SITE).max(LEAST_GROUPS);
        let bits = (customers / wanted).checked_ilog2().unwrap_or(0);
        let count = customers.div_ceil(1 << bits);
        let least = scratch_bytes::<T>(count, candidates, count * LEAST_ARCS)
            .and(kept_bytes::<T>(count, candidates));
        if bits == 0
            || !self.is_rough()
            || !self.scratch.holds(least.and(Groups::<T>::bytes(count, candidates)))
        {
            return false;
        }
        let Shared { survey, best, clock, multipliers, .. } = &mut self.shared;
        let (mut arena, give_up) = (self.scratch.scratch(), clock.give_up);
        let (mut groups, coarse) = Groups::new(problem, *survey, best, bits, &mut arena);
        let candidates = groups.candidates;
        // The figures of the groups are not those of the problem.
        let mut proceed = |_: &_| {
            if clock.proceed() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let options = self.options.known_bound(T::ZERO);
        let mut solver = Solver::new(
            &coarse,
            &mut groups,
            &options,
            self.workers,
            Clock::new(&mut proceed, give_up),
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
        }
        let work = solver.shared.clock.work;
        clock.work += work;
        true
    }

    /// Moves the sites among ever nearer candidates, for as long as that pays.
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
            self.shared.reach(self.near);
            let size = self.shared.fit(self.program_bytes());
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

    /// Assigns the customers to the first sites, with longer rows for as long as that fails.
    fn find_first_plan(&mut self, has_multipliers: bool) {
        let Problem { rules, customers, .. } = self.shared.problem;
        loop {
            let open = self.shared.best.sites().count();
            self.choose_members(if has_multipliers { 0 } else { open });
            let size = self.shared.fit(self.program_bytes());
            self.shared.with_engine(
                size,
                false,
                self.scratch.scratch(),
                &mut |engine, _, clock| {
                    engine.search.try_best(&engine.program, clock);
                    if !has_multipliers {
                        engine
                            .search
                            .guess_multipliers(&engine.program, &mut engine.ascent.multipliers);
                    }
                },
            );
            let Shared { best, clock, .. } = &self.shared;
            if best.score.cost.is_finite()
                || self.is_small()
                || self.near >= open.min(MOST_ROW_SITES)
                || clock.give_up.is_due()
            {
                break;
            }
            self.near *= 2;
        }
        let open = self.shared.best.sites().count().max(1);
        if has_multipliers {
            self.centre_sites();
            self.choose_members(open);
        }
        self.shared.is_whole = !rules.is_split && customers.len() <= WHOLE_CUSTOMERS * open;
    }

    /// All candidates if they are few for each site, and otherwise some that are spread evenly.
    fn choose_members(&mut self, open: usize) {
        let is_small = self.is_small();
        let Shared { set, random, .. } = &mut self.shared;
        if is_small {
            return set.is_member.fill(1);
        }
        set.is_member.fill(0);
        if open > 0 {
            set.spread((open * FIRST_MEMBERS).max(LEAST_MEMBERS), random);
        }
        self.shared.reach(self.near);
    }

    /// What a program may take, so that its neighbourhoods have some memory too.
    fn program_bytes(&self) -> usize {
        let Problem { customers, sites, .. } = self.shared.problem;
        let least =
            scratch_bytes::<T>(customers.len(), sites.len(), customers.len() * LEAST_ARCS).net();
        let left = self.scratch.bytes_left();
        left - left.saturating_sub(least) / 8
    }

    /// Raises the bound on a working set, improves the plan, and prices all candidates, in turn.
    fn take_rounds(&mut self, budget: u64) {
        let (is_small, is_quick) = (self.is_small(), self.options.method == Method::Quick);
        let (mut is_stalled, mut has_more, mut last) = (false, true, -T::INFINITY);
        let mut has_dived = false;
        for round in 0.. {
            let clock = &mut self.shared.clock;
            let may_go_on = clock.is_before(budget) || round == 0 && !clock.is_stopped;
            if !may_go_on || is_stalled && !has_more || self.is_closed() {
                return;
            }
            if !is_small {
                self.shared.reach(self.near);
                self.shared.set.admit(self.shared.problem, &self.shared.multipliers);
            }
            let is_rough = self.is_rough();
            let (size, workers, sweep) =
                (self.shared.fit(self.program_bytes()), self.workers, &mut self.sweep);
            let is_all = size.sites == self.selection.values.len();
            let steps = match is_small {
                _ if is_quick => QUICK_STEPS,
                true => ROOT_STEPS,
                false if is_all => FULL_ROUND_STEPS,
                false => ROUND_STEPS,
            };
            let patience = if is_small { SMALL_PATIENCE as f64 } else { PATIENCE as f64 } as u32;
            let (mut threshold, mut hope, mut has_settled) = (T::ZERO, T::ZERO, true);
            self.shared.with_engine(
                size,
                false,
                self.scratch.scratch(),
                &mut |engine, mut arena, clock| {
                    let start = clock.work;
                    engine.ascent.pace = engine.ascent.pace.greater(T::of(LEAST_ROUND_PACE));
                    engine.restart(if round == 0 { T::ZERO } else { T::of(DIRECTION_KEPT) }, clock);
                    if !is_small {
                        engine.forgo_search();
                    }
                    if !is_stalled {
                        has_settled = engine.ascend(steps, patience, clock);
                        engine.restart(T::of(0.99), clock);
                    }
                    (threshold, hope) = (
                        engine.relaxation.selection.threshold(&engine.program.sites.states),
                        engine.ascent.bound,
                    );
                    let is_ripe = is_stalled || is_quick || round >= BOUND_ROUNDS;
                    if !is_rough && !is_small && !has_dived && (is_ripe || round == 0) {
                        if is_stalled {
                            engine.ascend(50, patience, clock);
                        }
                        let deadline = clock.work + budget / DIVING_SHARE;
                        engine.dive(
                            if is_ripe && !is_quick { 2 } else { 1 },
                            arena.scratch(),
                            clock,
                        );
                        for _ in 1..DIVES {
                            if is_ripe && clock.is_before(deadline) {
                                engine.dive(2, arena.scratch(), clock);
                            }
                        }
                        has_dived = is_ripe;
                    }
                    let share = if !has_dived && !is_small {
                        0
                    } else if is_stalled {
                        budget / LATE_ROUNDS
                    } else {
                        (clock.work - start) * 1
                    };
                    let deadline = budget.min(clock.work + share);
                    has_more = !is_rough
                        && sweep.run(engine, arena, workers, deadline, clock)
                        && !is_small;
                    if !engine.is_closed() && has_dived && clock.proceed() {
                        engine.search.polish(&engine.program, clock);
                    }
                },
            );
            if !is_stalled && !(is_quick && is_all) {
                let priced = self.price(threshold).map_or(-T::INFINITY, |it| it.bound);
                let gap =
                    (self.shared.best.score.cost - self.bound).lesser(self.bound * T::of(MOST_GAP));
                let small = gap * T::of(ROUND_GAIN);
                is_stalled =
                    is_small || hope - priced < small && (has_settled || priced - last < small);
                last = priced;
            }
            is_stalled |= is_quick;
            if !is_all && self.shared.clock.proceed() {
                self.renew_members(threshold);
            }
        }
    }

    /// Prices all candidates, and keeps the multipliers if their bound is the best.
    fn price(&mut self, threshold: T) -> Option<Priced<T>> {
        let Shared { problem, survey, multipliers, is_whole, clock, .. } = &mut self.shared;
        let pricing = Pricing { problem, multipliers, is_whole: *is_whole, threshold };
        let priced = pricing.run(
            *survey,
            &mut self.selection,
            self.workers,
            clock.give_up,
            self.scratch.scratch(),
        )?;
        clock.work += priced.work;
        if priced.bound > self.bound {
            copy(&mut self.proven, multipliers);
            (self.bound, clock.bound) = (priced.bound, priced.bound);
        }
        Some(priced)
    }

    /// Drops the dearest members, and adds the candidates that undercut the threshold and those
    /// around the sites. Then moves the sites among the latter.
    fn renew_members(&mut self, threshold: T) {
        let is_rough = self.is_rough();
        let Shared { set, survey, best, random, .. } = &mut self.shared;
        let (values, open) = (&self.selection.values, best.sites().count().max(1));
        set.renew(values, threshold, (open * KEPT_MEMBERS).max(LEAST_MEMBERS));
        let scratch = self.scratch.scratch();
        let share = T::of(SURROUND_SHARE) * (T::of(0.25) + random.fraction());
        if !is_rough {
            set.surround(*survey, best, (SURROUNDING_MEMBERS, share), random, scratch);
        }
    }

    /// Solves the transportation problem of the best sites, with rows as long as its prices ask.
    fn divide_exactly(&mut self) {
        let (Problem { rules, customers, .. }, mut near) = (self.shared.problem, self.near);
        let open = self.shared.best.sites().count();
        while !self.is_small() && !self.is_closed() && self.shared.clock.proceed() {
            self.shared.set.is_member.fill(0);
            self.shared.reach(near);
            let size = self.shared.fit(self.scratch.bytes_left());
            let has_all = self.shared.with_engine(
                size,
                false,
                self.scratch.scratch(),
                &mut |engine, _, clock| {
                    let Engine { program, search, ascent, relaxation, .. } = engine;
                    let payments = &mut relaxation.subgradient;
                    search.divide_exactly(program, &|_| true, payments, clock);
                    !rules.is_travel_free
                        && (0..customers.len()).all(|it| {
                            payments[it] <= ascent.ceilings[it]
                                && (customers.rates[it] > T::ZERO || payments[it] == T::ZERO)
                        })
                },
            );
            if has_all || near >= open {
                return;
            }
            near *= 4;
        }
    }

    /// Branches if that may pay and the memory allows, and writes the certificate.
    fn prove(&mut self, budget: u64) -> Certificate<'m, T> {
        let problem = self.shared.problem;
        let (customers, candidates) = (problem.customers.len(), problem.sites.len());
        let root = Log::node_words::<T>(customers, candidates);
        if self.bound == T::ZERO && !self.is_closed() {
            self.price(T::ZERO);
        }
        let tree = self.plan_tree();
        let needed = tree.map_or(Bytes::NONE, |(size, _)| {
            Rows::<T>::bytes(size, true).and(Tree::<T>::bytes(size))
        });
        let spare = self
            .scratch
            .bytes_left()
            .saturating_sub(needed.or(end_bytes::<T>(customers, candidates)).net());
        let words = (spare / 8 * 2).max(root);
        let mut log = Log(Some(Tape::new(self.scratch.dirty(words).into_slice())));

        let mut bound = -T::INFINITY;
        if let Some((size, least)) = tree.filter(|_| words >= 3 * root) {
            let mut closed = (0..candidates as u32)
                .filter(|&site| self.shared.set.is_member[site as usize] == 0)
                .peekable();
            if let Some(&first) = closed.peek() {
                // The multipliers that close these are the root's. Its branch has no first case.
                log.multipliers(&self.proven, self.shared.is_whole);
                closed.for_each(|site| log.fix(site, false));
                log.branch(first, NONE);
                log.leaf();
            }
            let deadline = match self.options.method {
                Method::Exact => u64::MAX,
                _ => {
                    self.shared.clock.work
                        + budget.min(TREE_WORK * u64::from(self.options.effort) / 100)
                }
            };
            bound = self.shared.with_engine(
                size,
                true,
                self.scratch.scratch(),
                &mut |engine, mut arena, clock| {
                    engine.relaxation.is_whole = !problem.rules.is_split;
                    Tree::new(size, &mut arena).run(engine, &mut log, deadline, clock).lesser(least)
                },
            );
        }
        if bound <= self.bound {
            log.0.iter_mut().for_each(|tape| tape.len = 0);
            log.multipliers(&self.proven, self.shared.is_whole);
            log.leaf();
        }
        self.bound = self.bound.greater(bound);
        Certificate {
            words: log.0.unwrap_or_default().into_words(),
            orders: problem.orders,
            real: PhantomData,
        }
    }

    /// Keeps as members the candidates that the bound does not close. Gives the size of their whole
    /// program if a tree on it is worth trying, and the least bound of the others.
    fn plan_tree(&mut self) -> Option<(Size, T)> {
        let is_exact = self.options.method == Method::Exact;
        let problem = self.shared.problem;
        if self.is_closed()
            || !self.shared.clock.proceed()
            || !is_exact && problem.customers.len() > TREE_CUSTOMERS
        {
            return None;
        }
        copy(&mut self.shared.multipliers, &self.proven);
        let priced = self.price(T::INFINITY)?;
        let Shared { set, best, survey, .. } = &mut self.shared;
        let (cutoff, mut least) = (problem.rules.cutoff(best.score.cost), T::INFINITY);
        for site in 0..problem.sites.len() {
            let (is_chosen, sum) = self.selection.flip(site);
            let is_free = problem.sites.states[site] == FREE && best.is_open[site] == 0;
            let closes = is_free && !is_chosen && priced.base + sum >= cutoff;
            set.is_member[site] = u8::from(!closes);
            least = if closes { least.lesser(priced.base + sum) } else { least };
        }
        set.radii.fill(T::INFINITY);
        let most = if is_exact { self.scratch.bytes_left() / 32 } else { SMALL_ARCS }
            .min(NONE as usize / 2);
        let size = set.count(problem, *survey, best, most);
        let root =
            Bytes::NONE.array::<u32>(Log::node_words::<T>(size.customers, problem.sites.len()));
        let bytes = Rows::<T>::bytes(size, true).and(Tree::<T>::bytes(size)).and(root.times(4));
        (size.arcs <= most && size.sites > 0 && self.scratch.holds(bytes)).then_some((size, least))
    }

    fn into_plan(
        mut self,
        certificate: Option<Certificate<'m, T>>,
        load: &dyn Fn(usize) -> T,
    ) -> Result<Plan<'m, T>, Error> {
        let Shared { problem, mut best, .. } = self.shared;
        let index = |order: &[u32], at: usize| order.get(at).copied().unwrap_or(0);
        sort(&mut best.parts, |a, b| (a.customer, a.site) < (b.customer, b.site));
        if !best.score.cost.is_finite() {
            let unserved = best.parts.iter().filter(|part| part.site == NONE);
            let largest = unserved.max_by_key(|part| part.load).map_or(0, |part| part.customer);
            return Err(Error::Unserved(index(problem.orders[0], largest as usize) as usize));
        }
        if problem.rules.is_split {
            let mut scratch = self.scratch.scratch();
            let mut rounded =
                Solution::new(problem.customers.len(), problem.sites.len(), &mut scratch);
            keep(&mut rounded, &best);
            digits::round(problem, &mut rounded, scratch.scratch());
            rounded.rate(&problem.rules, &problem.customers, &problem.sites);
            if rounded.score.cost.is_finite() && digits::fits(problem, &rounded, scratch) {
                keep(&mut best, &rounded);
            }
        }
        let mut sites = self.scratch.dirty(best.sites().count());
        sites
            .iter_mut()
            .zip(best.sites())
            .for_each(|(slot, site)| *slot = index(problem.orders[1], site));
        sort(&mut sites, |a, b| a < b);
        let (parts, cost) =
            (digits::state(problem, &best, load, &mut self.scratch), best.score.cost);
        let bound = problem.rules.round_up(self.bound).lesser(cost);
        Ok(Plan { sites: sites.into_slice(), parts, cost, bound, certificate })
    }
}
