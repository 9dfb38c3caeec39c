//! The work at one node of the tree: reduce, and then bound, search and cut in turn.

use super::program::{Limit, ONE, ZERO};
use super::solver::Solver;
use super::tuning::*;
use super::{Step, cuts, reduce};
use crate::Real;
use crate::locate::Method;

/// The steps of finding one candidate's fate, most of which go into the goal.
const FATE_STEPS: usize = 2;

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

    pub(super) fn tighten(&mut self) -> Outcome {
        let is_whole = self.level.depth == 0 && self.path.unproven == T::ZERO;
        if self.options.method == Method::Exact && is_whole && !self.is_stepwise {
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
        let mut earlier = [-T::INFINITY; STALL_ROUNDS];
        let (start, mut since) = (self.clock.work, self.clock.work);
        loop {
            let bound = self.relax();
            self.search_beside(bound, self.clock.work - since, since == start);
            let is_stalled = self.is_stalled(bound, &earlier);
            if is_stalled && !self.path.has_branched && bound < self.goal() {
                self.search_widely(bound, self.clock.work - start);
            }
            if self.program.spent >= self.goal() {
                self.note(self.program.spent);
                return Outcome::Done;
            }
            if let Some(outcome) = self.outcome(bound, is_stalled) {
                return self.conclude(bound, outcome);
            }
            earlier.iter_mut().rev().fold(bound, |later, slot| core::mem::replace(slot, later));
            since = self.clock.work;
            self.cut();
        }
    }

    /// Gives the search its share beside the `work` that went into a bound.
    #[inline(never)]
    fn search_beside(&mut self, bound: T, work: u64, is_first: bool) {
        if bound >= self.goal() {
            return;
        }
        // Penalties take long to learn, while a swap search gains from each new start.
        if is_first || self.program.limit != Limit::None {
            self.start_from_relaxation(T::of(POOL_COST), bound);
        }
        let work =
            self.search_share(if self.path.has_branched { work / NODE_SEARCH_SHARE } else { work });
        self.go_on_searching(work.min(self.work_left()), bound);
    }

    /// A tree is many times smaller under the best answer, which may lie outside the pool.
    #[inline(never)]
    fn search_widely(&mut self, bound: T, work: u64) {
        self.start_from_relaxation(T::ONE, bound);
        self.go_on_searching(self.search_share(work).min(self.work_left() / 2), bound);
    }

    /// A host that visits nodes has searched before, and mostly wants a proof.
    fn search_share(&self, work: u64) -> u64 {
        if self.is_stepwise { work / 16 * PROOF_SEARCH_SIXTEENTHS } else { work }
    }

    /// Whether the bound has risen too little since the `earlier` rounds to go on cutting.
    #[inline(never)]
    fn is_stalled(&self, bound: T, &[first, .., last]: &[T; STALL_ROUNDS]) -> bool {
        // Under a limit there are no parts, so only cuts close separate gaps at once.
        let (root, node) = if self.program.limit == Limit::None { STALL } else { LIMITED_STALL };
        let (before, share) = if self.path.has_branched { (last, node) } else { (first, root) };
        bound - before <= (self.goal() - bound) * T::of(share)
    }

    /// `None` if another round of cuts is worth its time.
    #[inline(never)]
    fn outcome(&mut self, bound: T, is_stalled: bool) -> Option<Outcome> {
        if bound >= self.goal() || !self.is_in_time() {
            return Some(Outcome::Done);
        }
        let candidates = &self.program.candidates;
        let fixed = candidates.iter().filter(|&&it| self.fate(it, bound).is_some()).count();
        if fixed * FIXING_SHARE >= candidates.len() {
            return Some(Outcome::Smaller);
        }
        is_stalled.then_some(Outcome::Stalled)
    }

    /// Finds a first answer, and starts the relaxation from it if that has no values yet.
    #[inline(never)]
    fn start_greedily(&mut self) {
        let worth =
            self.start_search(&|program, it| !program.is_warm && program.usage[it] > T::HALF);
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
    #[inline(never)]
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

    fn relax(&mut self) -> T {
        let limits = (self.goal(), self.level.deadline);
        let means = (&mut self.clock, &mut self.random);
        self.relaxation.solve(&mut self.program, limits, means, self.scratch.scratch())
    }

    fn cut(&mut self) {
        self.program.forget_idle_cuts(&mut self.log);
        let work = self.cut_work();
        let means = (&mut self.clock, &mut self.random);
        cuts::add(&mut self.program, (&mut self.log, work), means, self.scratch.scratch());
    }

    #[inline(never)]
    fn cut_work(&self) -> u64 {
        let is_brief = self.path.has_branched && self.program.limit == Limit::None;
        let each = if is_brief { NODE_CUT_WORK } else { CUT_WORK };
        self.work_left().min(self.program.term_count() as u64 * each)
    }

    /// What a candidate's reduced cost shows that it must be, and the bound if it were not.
    fn fate(&self, candidate: u32, bound: T) -> Option<(u8, T)> {
        self.program.pulse.count(FATE_STEPS);
        let reduced = self.relaxation.reduced[candidate as usize];
        let otherwise = bound + reduced.abs() * (T::ONE - T::EPSILON * T::of(NOISE_STEPS));
        (otherwise >= self.goal())
            .then_some((if reduced > T::ZERO { ZERO } else { ONE }, otherwise))
    }

    /// Writes the bound in the log, and makes the decisions that it allows.
    #[inline(never)]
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
}
