//! The covering solver one node at a time, for a host that has a heap and threads.
//!
//! A visit ends at its first branch, and hands that over as a *fork*. The host keeps the forks, and
//! visits their two sides in any order and on any thread. In preorder, the visits' steps make one
//! certificate, except that each visit numbers its cuts on from those of its fork.

use core::marker::PhantomData;
use core::ops::ControlFlow;

use super::goal::Posed;
use super::program::Limit;
use super::pulse::Pulse;
use super::solver::{self, Solver};
use super::tuning::*;
use super::{Certificate, Coverage, Error, Goal, Options};
use crate::Real;
use crate::locate::Progress;
use crate::support::by_reference;
use crate::support::tape::Reader;

/// What a visit does.
#[derive(Clone, Copy, Debug)]
pub enum Errand<'a, T> {
    /// It only searches, from the options' start, until it has any answer.
    Search,
    /// It bounds the whole problem.
    Root,
    /// The same, from a multiplier for each customer, the price of a site, and the options' start.
    WarmRoot(&'a [T], T),
    /// It bounds the first side of a fork, or else the second.
    Side(&'a [u32], bool),
}

/// A visit's errand and its limits.
#[derive(Clone, Copy, Debug)]
pub struct Order<'a, T> {
    /// What to do.
    pub errand: Errand<'a, T>,
    /// Only an answer that costs less is of interest.
    pub cutoff: T,
    /// The work after which it gives up. About 10⁹ take a second.
    pub work: u64,
}

/// What a visit came to.
#[derive(Clone, Copy, Debug)]
pub struct Visit<'m, T> {
    /// Sites that cost less than the cutoff, and what they cost. They may be fewer than p.
    pub answer: Option<(&'m [u32], T)>,
    /// Its part of the proof.
    pub certificate: Certificate<'m, T>,
    /// The number of its first cut.
    pub first_cut: usize,
    /// The least bound of the cases that it has ended.
    pub settled: T,
    /// The branch that it ends with, and the bound of both sides.
    pub fork: Option<(&'m [u32], T)>,
    /// The work that it took.
    pub work: u64,
}

/// Visits a node. All visits of a tree must have the same coverage, which is made from lists, and
/// the same goal, existing sites and size of memory.
pub fn visit<'m, T: Real>(
    (coverage, goal): (&Coverage<'m, T>, Goal<T>),
    options: &Options<T>,
    order: Order<T>,
    memory: &'m mut [u8],
    callback: &mut dyn FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<Visit<'m, T>, Error> {
    let callback = by_reference(callback);
    let pulse = Pulse::start(options.interval, &callback);
    let posed = Posed::new(coverage, goal, options, &pulse)?;
    let mut solver = Solver::new(coverage, options, &pulse, solver::arena(coverage, memory)?);
    (solver.level.upper, solver.level.deadline) = (order.cutoff, order.work);
    solver.is_stepwise = true;
    solver.pose(&posed);
    solver.log.begin();
    match order.errand {
        Errand::Search | Errand::Root => solver.use_start(),
        Errand::WarmRoot(multipliers, price) => solver.warm_up(multipliers, price),
        Errand::Side(fork, is_first) => solver.take_side(&mut Reader(fork), is_first),
    }
    let first_cut = solver.log.cuts;
    match order.errand {
        Errand::Search => solver.search_for_any(order.work),
        _ => solver.explore(),
    }
    let Solver { answers, level, path, log, stack, clock, .. } = solver;
    let fork = Some(&*stack.into_words()).filter(|words| !words.is_empty());
    Ok(Visit {
        answer: (level.upper < order.cutoff).then_some((answers.into_slice(), level.upper)),
        certificate: Certificate { words: log.tape.into_words(), real: PhantomData },
        first_cut,
        settled: level.least,
        fork: fork.map(|words| (words, path.floor)),
        work: clock.work,
    })
}

impl<T: Real> Solver<'_, '_, T> {
    /// Makes the start the relaxation's first values, which follow the candidates through reductions.
    fn use_start(&mut self) {
        self.options.start.iter().for_each(|&site| self.program.usage[site] = T::ONE);
    }

    fn warm_up(&mut self, multipliers: &[T], price: T) {
        self.use_start();
        let program = &mut self.program;
        for row in 0..program.groups {
            let name = program.row(row).name as usize;
            program.multipliers[row] = multipliers.get(name).copied().unwrap_or_default();
            if program.limit != Limit::None {
                let own = program.own(row);
                program.usage[own] = (T::ONE - program.activity(row)).greater(T::ZERO);
            }
        }
        (program.price, program.is_warm) = (price, true);
        self.relaxation.least_price = price * T::of(LEAST_PRICE);
    }

    fn search_for_any(&mut self, work: u64) {
        self.simplify();
        if self.program.groups == 0 || !self.program.spent.is_finite() {
            return self.offer(T::ZERO, false);
        }
        self.start_search(&|program, it| program.usage[it] > T::HALF);
        self.go_on_searching(work, self.level.upper - self.grain);
    }

    /// Writes on the empty stack all that the two sides of a branch start from.
    pub(super) fn save_fork(&mut self, branch: super::branching::Branch) {
        self.stack.push(self.log.cuts as u32);
        self.stack.push_real(self.relaxation.least_price);
        self.stack.push(self.chosen.len() as u32);
        self.chosen.iter().for_each(|&site| self.stack.push(site));
        self.save_branch(branch);
    }

    fn take_side(&mut self, fork: &mut Reader, is_first: bool) {
        (self.log.cuts, self.relaxation.least_price) = (fork.word() as usize, fork.real());
        let count = fork.word() as usize;
        self.chosen.clear();
        fork.take(count).iter().for_each(|&site| _ = self.chosen.push(site));
        self.load_state(fork);
        self.load_branch(fork, is_first);
    }
}
