//! The work at one node of the tree: reduce, and then bound, search and cut in turn.

use super::program::{Limit, ONE, ZERO};
use super::solver::Solver;
use super::tuning::*;
use super::{Step, cuts, reduce};
use crate::Real;
use crate::locate::Method;

pub(super) enum Outcome {
    /// It holds no better answer, as far as will be proven.
    Done,
    /// So many candidates are decided that it is worth starting again.
    Smaller,
    /// Only branching will raise the bound.
    Stalled,
}

impl<T: Real> Solver<'_, '_, T> {
    pub(super) fn simplify(&mut self) {
        let Self { program, log, scratch, clock, .. } = self;
        if program.groups == 0 || !program.spent.is_finite() {
            return;
        }
        program.require(log, self.weight_noise);
        clock.proceed();
        let names = self.coverage.candidates;
        clock.work += reduce::reduce(program, names, (log, clock.give_up), scratch.scratch());
        program.decide(&mut self.chosen);
        if program.limit != Limit::None {
            program.merge(log, scratch.scratch());
        }
    }

    /// Takes the chosen sites as an answer if they are the best so far, with the search's best if
    /// it `has_searched`, which add `cost`.
    pub(super) fn offer(&mut self, cost: T, has_searched: bool) {
        let cost = self.program.spent + cost;
        if cost < self.level.upper {
            self.level.upper = cost;
            self.answers.truncate(self.level.answer);
            let found: &[u32] = if has_searched { &self.search.best } else { &[] };
            let sites = self.chosen.iter().skip(self.level.chosen).chain(found);
            sites.for_each(|&site| _ = self.answers.push(site));
            if self.level.depth == 0 {
                self.clock.cost = cost;
            }
        }
    }

    /// Starts a search from the candidates that pass. Returns what its weakest site is worth.
    pub(super) fn start_search(&mut self, passes: &dyn Fn(usize) -> bool) -> T {
        self.search.begin(&self.program, self.to_beat(), &|_| true);
        self.search.complete(&self.program, passes)
    }

    /// Lets the search go on for so much work, unless it meets this bound.
    pub(super) fn go_on_searching(&mut self, work: u64, bound: T) {
        // An answer that costs no more than this has a goal that the bound meets.
        let enough = self.round_up(bound) - self.program.spent + self.to_beat().1;
        self.search.improve(&self.program, work, enough, &mut self.clock);
        if core::mem::take(&mut self.search.is_improved) {
            self.offer(self.search.cost, true);
        }
    }

    /// What the rest of the best answer costs, and by how much another must beat that.
    fn to_beat(&self) -> (T, T) {
        let Self { level, program, .. } = self;
        let size = if level.upper.is_finite() { level.upper } else { T::ZERO };
        (level.upper - program.spent, (self.grain * T::HALF).greater(size * Self::tolerance()))
    }

    pub(super) fn tighten(&mut self) -> Outcome {
        let is_whole = self.level.depth == 0 && self.path.unproven == T::ZERO;
        if self.options.method == Method::Exact && is_whole {
            self.level.deadline = u64::MAX;
        }
        if !self.program.is_warm || !self.level.upper.is_finite() {
            self.start_greedily();
        }
        if self.log.is_closed || self.clock.give_up.is_due() {
            return Outcome::Done;
        }
        if self.program.limit == Limit::Sites && self.program.room < T::ONE {
            self.price_out_all();
        }
        let is_root = !self.path.has_branched;
        let stall = T::of(if is_root { ROOT_STALL } else { NODE_STALL });
        let mut earlier = [-T::INFINITY; STALL_ROUNDS];
        let start = self.clock.work;
        let (mut round, mut since) = (0, start);
        loop {
            let bound = self.relax();
            if bound < self.goal() {
                let work = (self.clock.work - since) / if is_root { 1 } else { NODE_SEARCH_SHARE };
                // Penalties take long to learn, while a swap search gains from each new start.
                if round == 0 || self.program.limit != Limit::None {
                    self.start_from_relaxation(T::of(POOL_COST));
                }
                self.go_on_searching(work.min(self.work_left()), bound);
            }
            let before = if is_root { earlier.first() } else { earlier.last() };
            let is_stalled =
                bound - before.copied().unwrap_or(bound) <= (self.goal() - bound) * stall;
            if is_root && is_stalled && bound < self.goal() {
                // A tree is many times smaller under the best answer, which may lie outside the pool.
                self.start_from_relaxation(T::ONE);
                self.go_on_searching((self.clock.work - start).min(self.work_left() / 2), bound);
            }
            since = self.clock.work;
            if self.program.spent >= self.goal() {
                self.note(self.program.spent);
                return Outcome::Done;
            }

            let fixed =
                self.program.candidates.iter().filter(|&&it| self.fate(it, bound).is_some());
            let outcome = match fixed.count() {
                _ if bound >= self.goal() || !self.is_in_time() => Outcome::Done,
                count if count * FIXING_SHARE >= self.program.candidates.len() => Outcome::Smaller,
                _ if is_stalled => Outcome::Stalled,
                _ => {
                    self.cut();
                    earlier =
                        core::array::from_fn(|at| earlier.get(at + 1).copied().unwrap_or(bound));
                    round += 1;
                    continue;
                }
            };
            return self.conclude(bound, outcome);
        }
    }

    /// Finds a first answer, and starts the relaxation from it if that has no values yet.
    fn start_greedily(&mut self) {
        let worth = self.start_search(&|_| false);
        self.go_on_searching(0, T::ZERO);
        let Self { program, search, relaxation, .. } = self;
        if program.is_warm {
            return;
        }
        let price = match program.limit {
            Limit::None => T::ZERO,
            Limit::Sites => worth,
            Limit::Weight => T::ONE / worth,
        };
        let is_usable = price > T::ZERO && price.is_finite() || program.limit == Limit::None;
        program.price = if is_usable { price } else { T::ONE };
        relaxation.least_price = program.price * T::of(LEAST_PRICE);
        let usage = |is_one: bool| if is_one { T::ONE } else { T::ZERO };
        for &candidate in program.candidates.iter() {
            program.usage[candidate as usize] = usage(search.is_open(candidate as usize));
        }
        for row in 0..program.groups {
            let own = program.own(row);
            program.usage[own] = usage(!search.is_covered(row));
        }
        relaxation.guess(program);
    }

    /// With no site to spare, a price above all the weight proves that all of it is lost.
    fn price_out_all(&mut self) {
        let program = &mut self.program;
        program.price = T::ZERO;
        for row in 0..program.rows.len() {
            let weight =
                if row < program.groups { program.amounts[program.own(row)] } else { T::ZERO };
            program.multipliers[row] = weight;
            program.price += weight * T::TWO;
        }
    }

    /// Its pool has the candidates whose reduced cost is at most `share` of their cost.
    fn start_from_relaxation(&mut self, share: T) {
        let to_beat = self.to_beat();
        let Self { program, search, relaxation, .. } = self;
        let is_cheap = |it| relaxation.reduced[it] <= relaxation.scale(program, it) * share;
        search.begin(program, to_beat, &|it| program.usage[it] > T::ZERO || is_cheap(it));
        search.complete(program, &|it| program.usage[it] > T::of(START_USAGE));
    }

    fn relax(&mut self) -> T {
        let limits = (self.goal(), self.level.deadline);
        let means = (&mut self.clock, &mut self.random);
        self.relaxation.solve(&mut self.program, limits, means, self.scratch.scratch())
    }

    fn cut(&mut self) {
        self.program.forget_idle_cuts(&mut self.log);
        let work = self.work_left().min(self.program.term_count() as u64 * CUT_WORK);
        let means = (&mut self.clock, &mut self.random);
        cuts::add(&mut self.program, (&mut self.log, work), means, self.scratch.scratch());
    }

    /// What a candidate's reduced cost shows that it must be, and the bound if it were not.
    fn fate(&self, candidate: u32, bound: T) -> Option<(u8, T)> {
        let reduced = self.relaxation.reduced[candidate as usize];
        let otherwise = bound + reduced.abs() * (T::ONE - T::EPSILON * T::of(NOISE_STEPS));
        (otherwise >= self.goal())
            .then_some((if reduced > T::ZERO { ZERO } else { ONE }, otherwise))
    }

    /// Writes the bound in the log, and makes the decisions that it allows.
    fn conclude(&mut self, bound: T, outcome: Outcome) -> Outcome {
        if !self.log.admits::<T>(self.program.bound_steps()) {
            return Outcome::Done;
        }
        for (at, row) in self.program.rows.iter().enumerate() {
            let (name, multiplier) = (row.name as usize, self.program.multipliers[at]);
            match at < self.program.groups {
                _ if multiplier <= T::ZERO => {}
                true => self.log.write(Step::CustomerMultiplier(name, multiplier)),
                false => self.log.write(Step::CutMultiplier(name, multiplier)),
            }
        }
        self.note(bound);
        if !matches!(outcome, Outcome::Done) {
            for at in 0..self.program.candidates.len() as u32 {
                let candidate = self.program.candidates[at];
                let Some((fate, otherwise)) = self.fate(candidate, bound) else { continue };
                let name = self.name(candidate as usize);
                self.log.write::<T>(if fate == ONE { Step::Open(name) } else { Step::Close(name) });
                self.program.fates[candidate as usize] = fate;
                self.level.least = self.level.least.lesser(self.proven(otherwise));
            }
        }
        self.log.write(Step::Bound(self.program.price));
        self.program.decide(&mut self.chosen);
        let is_settled = self.program.groups == 0 || !self.program.spent.is_finite();
        if is_settled && !matches!(outcome, Outcome::Done) { Outcome::Smaller } else { outcome }
    }

    /// The candidate to branch on: one that the relaxation opens by half, that is dear, and that
    /// has many customers.
    pub(super) fn most_doubtful(&self) -> Option<usize> {
        let doubt = |candidate: usize| {
            let usage = self.program.usage[candidate];
            let reach = T::count(self.search.reach(candidate));
            usage * (T::of(1.001) - usage) * reach * self.relaxation.scale(&self.program, candidate)
        };
        let candidates = self.program.candidates.iter().map(|&it| it as usize);
        candidates.reduce(|a, b| if doubt(b) > doubt(a) { b } else { a })
    }
}
