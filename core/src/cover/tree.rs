//! Branch and cut, depth first, without recursion.
//!
//! A subproblem that must wait is written on a stack. When a program falls into independent parts,
//! the smaller ones are each solved as a problem of their own, a *level*, and the largest carries on
//! as the level that it came from. So no more than log₂ n levels are open at once.

use core::ops::ControlFlow;

use super::Step;
use super::branching::Branch;
use super::node::Outcome;
use super::parts::Parts;
use super::program::Limit;
use super::solver::Solver;
use crate::Real;
use crate::support::tape::{Reader, Tape, words};

/// A problem that is solved for its own optimum: the whole, or a part.
#[derive(Clone, Copy)]
pub(super) struct Level<T> {
    /// The cost of its best answer.
    pub(super) upper: T,
    /// The least bound of the cases that are done.
    pub(super) least: T,
    /// Where its sites begin among those that are chosen, and among the answers.
    pub(super) chosen: usize,
    pub(super) answer: usize,
    pub(super) depth: u32,
    /// The work at which it gives up.
    pub(super) deadline: u64,
}

/// What is known on the way to the present node, within its level.
#[derive(Clone, Copy, Default)]
pub(super) struct Path<T> {
    /// The best bound that the log holds.
    pub(super) floor: T,
    /// How much less is proven of the parts that are done than their answers cost.
    pub(super) unproven: T,
    pub(super) has_branched: bool,
}

/// What waits on the stack. Each frame ends with its kind, a number, and where it starts.
const SECOND_SIDE: u32 = 0;
const PART: u32 = 1;
const LARGEST_PART: u32 = 2;
/// The level that a part interrupts.
const LEVEL: u32 = 3;
const TRAILER: usize = 3;

/// The words of any frame besides its rows.
pub(super) const fn frame_words<T>() -> usize {
    7 * words::<T>() + 11 + TRAILER
}

impl<T: Real> Solver<'_, '_, T> {
    /// Explores the program's tree and writes it in the log.
    pub(super) fn explore(&mut self) {
        while self.descend().is_continue() && self.resume() {}
    }

    /// Works on the program until its subtree ends, or it has been split into parts. It breaks off
    /// at a fork for the host.
    fn descend(&mut self) -> ControlFlow<()> {
        loop {
            self.simplify();
            if self.program.groups == 0 || !self.program.spent.is_finite() {
                self.offer(T::ZERO, false);
                self.note(self.program.spent);
                break;
            }
            if self.program.limit == Limit::None && self.split() {
                return ControlFlow::Continue(());
            }
            match self.tighten() {
                Outcome::Smaller => {}
                Outcome::Stalled if self.branch() => {
                    if self.hands_over() {
                        return ControlFlow::Break(());
                    }
                }
                Outcome::Stalled | Outcome::Done => break,
            }
        }
        self.end();
        ControlFlow::Continue(())
    }

    fn hands_over(&self) -> bool {
        self.is_stepwise && self.level.depth == 0
    }

    /// Takes a bound on the program that the log has just shown.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn note(&mut self, bound: T) {
        self.path.floor = self.proven(bound);
        if self.stack.len == 0 {
            self.clock.show_bound(self.path.floor.lesser(self.level.least));
        }
    }

    /// What is proven of a case, if the log shows this bound on its program.
    pub(super) fn proven(&self, bound: T) -> T {
        match self.log.is_closed {
            true => self.path.floor,
            false => self.path.floor.greater(self.round_up(bound) - self.path.unproven),
        }
    }

    fn end(&mut self) {
        self.level.least = self.level.least.lesser(self.path.floor);
        self.log.end::<T>();
    }

    /// Enters the first side of a branch, and leaves the second on the stack.
    #[inline(never)]
    fn branch(&mut self) -> bool {
        if !self.is_in_time() || !self.log.holds::<T>(2) {
            return false;
        }
        let Some(branch) = self.choose_branch() else { return false };
        let start = self.stack.len;
        self.path.has_branched = true;
        match self.hands_over() {
            true => self.save_fork(branch),
            false => self.save_branch(branch),
        }
        if !self.finish_frame(SECOND_SIDE, 0, start) {
            self.stack.len = start;
            return false;
        }
        self.log.write(self.step_of(branch));
        self.log.fork(2);
        self.enter(branch, true);
        true
    }

    pub(super) fn save_branch(&mut self, branch: Branch) {
        self.save_state();
        self.program.save_all(&mut self.stack);
        branch.save(&mut self.stack);
    }

    /// Enters a side of a branch whose state has been loaded.
    pub(super) fn load_branch(&mut self, reader: &mut Reader, is_first: bool) {
        self.program.load_all(reader);
        self.enter(Branch::load(reader), is_first);
    }

    /// Puts the independent parts on the stack, the smallest on top, if there are several.
    #[inline(never)]
    fn split(&mut self) -> bool {
        self.clock.work += 2 * self.program.term_count() as u64;
        let Some(parts) = Parts::of(&self.program, self.scratch.scratch()) else { return false };
        let (bottom, count) = (self.stack.len, parts.iter().count());
        let mut later = 0;
        for (at, (size, rows)) in parts.iter().rev().enumerate() {
            let start = self.stack.len;
            self.program.save(rows, &mut self.stack);
            // The level that the part interrupts will take its place.
            self.stack.len = self.stack.len.max(start + frame_words::<T>());
            later += size;
            let share = T::count(size as usize) / T::count(later as usize) * T::count(SHARES);
            let kind = if at == 0 { LARGEST_PART } else { PART };
            push_trailer(&mut self.stack, [kind, share.to_usize() as u32, start as u32]);
        }
        if self.stack.is_full() || !self.log.holds::<T>(2 * count + 1) {
            self.stack.len = bottom;
            return false;
        }
        for first in parts.iter().filter_map(|(_, mut rows)| rows.next()) {
            self.log.write(Step::<T>::Part(self.program.row(first).name as usize));
        }
        self.log.write(Step::<T>::Split);
        self.log.fork(count);
        true
    }

    /// Takes up what waits, if there is anything.
    #[inline(never)]
    fn resume(&mut self) -> bool {
        while let Some(top) = self.stack.len.checked_sub(TRAILER) {
            let mut trailer = self.stack.reader(top);
            let [kind, number, start] = [(); TRAILER].map(|()| trailer.word());
            let stack = core::mem::take(&mut self.stack);
            let reader = &mut stack.reader(start as usize);
            let mut goes_on = kind != LEVEL;
            match kind {
                LEVEL => self.finish_part(reader),
                SECOND_SIDE => {
                    self.load_state(reader);
                    goes_on = self.is_in_time();
                }
                _ => {}
            }
            match kind {
                SECOND_SIDE if goes_on => self.load_branch(reader, false),
                PART | LARGEST_PART => self.program.load(reader),
                _ => {}
            }
            self.stack = stack;
            self.stack.len = start as usize;
            match kind {
                SECOND_SIDE if !goes_on => self.end(),
                PART => self.start_part(number),
                _ => {}
            }
            if goes_on {
                return true;
            }
        }
        false
    }

    /// Starts a level, with its `share` of the work that is left.
    #[inline(never)]
    fn start_part(&mut self, share: u32) {
        let start = self.stack.len;
        self.save_state();
        self.finish_frame(LEVEL, 0, start);
        let deadline = match self.level.deadline {
            u64::MAX => u64::MAX,
            outer => {
                let left = outer.saturating_sub(self.clock.work) / SHARES as u64;
                self.clock.work + left * u64::from(share)
            }
        };
        let (chosen, answer, depth) = (self.chosen.len(), self.answers.len(), self.level.depth + 1);
        self.level =
            Level { upper: T::INFINITY, least: T::INFINITY, chosen, answer, depth, deadline };
        (self.path, self.program.spent) = (Path::default(), T::ZERO);
    }

    /// Makes a part's answer a decision of the level that it interrupted.
    #[inline(never)]
    fn finish_part(&mut self, reader: &mut Reader) {
        let part = self.level;
        self.level = self.load_state(reader);
        self.answers.iter().skip(part.answer).for_each(|&site| _ = self.chosen.push(site));
        self.answers.truncate(part.answer);
        self.program.spent += part.upper;
        self.path.unproven += part.upper - part.least.lesser(part.upper);
    }

    fn finish_frame(&mut self, kind: u32, number: u32, start: usize) -> bool {
        push_trailer(&mut self.stack, [kind, number, start as u32]);
        !self.stack.is_full()
    }

    /// Writes down all but the program's rows.
    fn save_state(&mut self) {
        let Self { level, path, program, stack, .. } = self;
        let reals = [level.upper, level.least, path.floor, path.unproven];
        for real in reals.into_iter().chain([program.spent, program.room, program.price]) {
            stack.push_real(real);
        }
        let counts = [level.chosen, level.answer, self.chosen.len()].map(|count| count as u32);
        let flags = [path.has_branched, program.is_warm].map(u32::from);
        let deadline = [(level.deadline >> 32) as u32, level.deadline as u32];
        let words = counts.into_iter().chain(flags).chain(deadline);
        words.chain([level.depth, program.limit as u32]).for_each(|word| stack.push(word));
    }

    /// Goes back to a node. Returns its level as that was then.
    pub(super) fn load_state(&mut self, reader: &mut Reader) -> Level<T> {
        let [upper, least, floor, unproven, spent, room, price] = [(); 7].map(|()| reader.real());
        let [chosen, answer, sites] = [(); 3].map(|()| reader.word() as usize);
        let [has_branched, is_warm] = [(); 2].map(|()| reader.word() != 0);
        let deadline = u64::from(reader.word()) << 32 | u64::from(reader.word());
        let depth = reader.word();
        let program = &mut self.program;
        program.limit = Limit::ALL.get(reader.word() as usize).copied().unwrap_or(Limit::None);
        (program.spent, program.room, program.price, program.is_warm) =
            (spent, room, price, is_warm);
        self.path = Path { floor, unproven, has_branched };
        self.chosen.truncate(sites);
        Level { upper, least, chosen, answer, depth, deadline }
    }
}

/// A part's share of the work is counted in these.
const SHARES: usize = 1 << 20;

fn push_trailer(stack: &mut Tape, trailer: [u32; TRAILER]) {
    trailer.into_iter().for_each(|word| stack.push(word));
}
