//! What the steps of a solve share, the memory that it takes, and the three methods.

use core::marker::PhantomData;

use super::certificate::{Log, step_words};
use super::clock::Clock;
use super::goal::Posed;
use super::parts::Parts;
use super::program::{Limit, ONE, Program, Size};
use super::pulse::Pulse;
use super::relaxation::Relaxation;
use super::search::Search;
use super::tree::{Level, Path};
use super::tuning::*;
use super::{Certificate, Coverage, Error, Goal, Options, Plan, branching, cuts, reduce};
use crate::Real;
use crate::locate::Method;
use crate::support::list::List;
use crate::support::tape::Tape;
use crate::support::{Arena, Array, Bytes, Random};

pub(super) struct Solver<'s, 'm, T> {
    pub(super) coverage: &'s Coverage<'m, T>,
    pub(super) options: &'s Options<'s, T>,
    pub(super) clock: Clock<'s, T>,
    pub(super) random: Random,
    pub(super) program: Program<'s, T>,
    pub(super) relaxation: Relaxation<'m, T>,
    pub(super) search: Search<'m, T>,
    pub(super) scratch: Arena<'m>,
    pub(super) stack: Tape<'m>,
    pub(super) log: Log<'m>,
    /// The candidates that have opened on the way to the present node.
    pub(super) chosen: List<'m, u32>,
    /// The best answer of each level that is open.
    pub(super) answers: List<'m, u32>,
    pub(super) level: Level<T>,
    pub(super) path: Path<T>,
    /// Every answer costs a multiple of this, unless it is 0.
    pub(super) grain: T,
    /// More than the error of a sum of weights.
    pub(super) weight_noise: T,
    /// Whether it ends at the first branch outside a part, which is then all that the stack holds.
    pub(super) is_stepwise: bool,
}

impl Size {
    /// With no room for cuts.
    pub(super) const fn least(candidates: usize, groups: usize, pairs: usize) -> Self {
        Self { candidates, groups, pairs, cuts: 0, cut_terms: 0 }
    }

    pub(super) fn of<T>(coverage: &Coverage<T>) -> Self {
        Self::least(coverage.candidates.len(), coverage.firsts.len(), coverage.pairs.len())
    }

    /// With all the room for cuts that is of use.
    pub(super) fn with_cuts(self) -> Self {
        let cut_terms = (self.terms() + 256).saturating_mul(CUT_TERMS_TIMES).min(MOST_CUT_TERMS);
        Self { cuts: ((self.groups + 16) * CUTS_A_GROUP).min(cut_terms), cut_terms, ..self }
    }
}

/// A log that holds the reductions and one bound.
const fn log_bytes<T>(size: Size) -> Bytes {
    Bytes::NONE.array::<u32>(size.columns().saturating_add(4)).times(2 + step_words::<T>())
}

const fn scratch_bytes<T: Real>(size: Size) -> Bytes {
    let others = reduce::bytes(size).or(Parts::bytes(size)).or(cuts::bytes(size));
    let others = others.or(branching::bytes::<T>(size));
    // The reductions' is enough for the plan too.
    Relaxation::<T>::scratch_bytes(size).or(others)
}

/// The least memory for a program of this size.
pub(super) const fn bytes<T: Real>(size: Size) -> Bytes {
    // A level has at most half the candidates of the last, so their answers fit in two lists.
    let lists = Bytes::NONE.array::<u32>(size.candidates).times(3).array::<T>(size.columns());
    let parts = Program::<T>::bytes(size).and(Search::<T>::bytes(size));
    parts.and(lists).and(scratch_bytes::<T>(size)).and(log_bytes::<T>(size))
}

/// Memory beyond which more buys the default method little.
pub(super) fn bytes_wanted<T: Real>(size: Size) -> Bytes {
    let size = size.with_cuts();
    let saved = Bytes::NONE.array::<u32>(Program::<T>::saved_words(size));
    let tree = saved.times(1024).net().min(TREE_BYTES);
    // Each part of a split has a frame, and half of what is spare goes to the log.
    let frames = Bytes::NONE.array::<u32>(size.groups / 2).times(super::tree::frame_words::<T>());
    bytes::<T>(size).and(saved.and(frames).times(2)).array::<u8>(tree)
}

/// It is a function of its own so that the solver leaves the stack to whatever its caller does next.
#[inline(never)]
pub(super) fn solve<'m, T: Real>(
    coverage: &Coverage<'m, T>,
    goal: Goal<T>,
    options: &Options<T>,
    pulse: &Pulse<T>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, T>, Error> {
    let posed = Posed::new(coverage, goal, options, pulse);
    let posed = posed.as_ref().map_err(|&error| error)?;
    let mut solver = Solver::new(coverage, options, pulse, arena(coverage, memory)?);
    solver.pose(posed);
    if !solver.program.spent.is_finite() {
        return Err(posed.obstacle(coverage));
    }
    if !options.start.is_empty() {
        solver.search_from_start();
    }
    let bound = match options.method {
        Method::Quick => {
            solver.search_quickly();
            None
        }
        _ => Some(solver.prove(posed)),
    };
    Ok(solver.take_plan(posed, bound))
}

/// The memory of a solve, if it is enough.
#[inline(never)]
pub(super) fn arena<'m, T: Real>(
    coverage: &Coverage<T>,
    memory: &'m mut [u8],
) -> Result<Arena<'m>, Error> {
    Ok(Arena::new(memory, bytes::<T>(Size::of(coverage)))?)
}

impl<'s, 'm, T: Real> Solver<'s, 'm, T> {
    #[inline(never)]
    pub(super) fn new(
        coverage: &'s Coverage<'m, T>,
        options: &'s Options<'s, T>,
        pulse: &'s Pulse<'s, T>,
        mut arena: Arena<'m>,
    ) -> Self {
        let least = Size::of(coverage);
        // Cuts may have half of the memory beyond the least, and the tree has the rest.
        let spare = arena.bytes_left() - bytes::<T>(least).net();
        let mut size = least.with_cuts();
        while bytes::<T>(size).net() - bytes::<T>(least).net() > spare / 2 {
            (size.cuts, size.cut_terms) = (size.cuts / 2, size.cut_terms / 2);
        }
        let stack = ((arena.bytes_left() - bytes::<T>(size).net()) / 16 * 2).min(1 << 30);
        let upper = T::INFINITY;
        Self {
            coverage,
            options,
            clock: Clock::new(pulse, options.give_up),
            random: Random::new(options.seed),
            program: Program::new(size, pulse, &mut arena),
            relaxation: Relaxation {
                reduced: arena.dirty(size.columns()),
                least_price: T::ZERO,
                rounded_room: T::ZERO,
            },
            search: Search::new(size, options.seed, &mut arena),
            scratch: arena.split(scratch_bytes::<T>(size)),
            stack: Tape::new(arena.dirty(stack).into_slice()),
            chosen: List::new(size.candidates, &mut arena),
            answers: List::new(2 * size.candidates, &mut arena),
            log: Log::new(Tape::new(arena.dirty(arena.bytes_left() / 4).into_slice())),
            level: Level { upper, least: upper, chosen: 0, answer: 0, depth: 0, deadline: 0 },
            path: Path::default(),
            grain: T::ZERO,
            weight_noise: T::ZERO,
            is_stepwise: false,
        }
    }

    #[inline(never)]
    fn take_plan(&mut self, posed: &Posed<T>, bound: Option<T>) -> Plan<'m, T> {
        let certificate = Certificate {
            words: core::mem::take(&mut self.log.tape).into_words(),
            real: PhantomData,
        };
        let proof = bound.map(|bound| (bound, certificate));
        let scratch = core::mem::take(&mut self.scratch);
        Plan::new(self.coverage, posed, &self.answers, proof, self.clock.pulse, scratch)
    }

    /// Makes the program the whole problem, with the existing sites open.
    pub(super) fn pose(&mut self, posed: &Posed<T>) {
        (self.grain, self.weight_noise) = (posed.grain, posed.weight_noise);
        if posed.limit == Limit::Weight {
            self.relaxation.rounded_room = posed.room;
        }
        self.program.fill(self.coverage, posed.limit, posed.room);
        let is_existing = marks(self.coverage, self.options.existing, self.scratch.scratch());
        for (candidate, &index) in self.coverage.candidates.iter().enumerate() {
            let is_existing = is_existing[index as usize] != 0;
            self.program.amounts[candidate] = posed.amount(index as usize, is_existing);
            if is_existing {
                self.program.fates[candidate] = ONE;
            }
        }
        self.chosen.clear();
        self.program.decide(&mut self.chosen);
    }

    /// Before any reduction, which could close the given sites.
    #[inline(never)]
    fn search_from_start(&mut self) {
        let mut scratch = core::mem::take(&mut self.scratch);
        let is_given = marks(self.coverage, self.options.start, scratch.scratch());
        let names = self.coverage.candidates;
        self.start_search(&|_, it| names.get(it).is_some_and(|&it| is_given[it as usize] != 0));
        self.scratch = scratch;
        self.go_on_searching(0, T::ZERO);
    }

    #[inline(never)]
    fn search_quickly(&mut self) {
        self.simplify();
        self.start_search(&|_, _| false);
        let terms = self.program.term_count() as u64;
        let work = (terms * QUICK_WORK).min(MOST_WORK / 4 + terms * (QUICK_WORK / 16));
        self.go_on_searching(self.scaled(work), self.program.spent);
    }

    /// Returns the bound.
    fn prove(&mut self, posed: &Posed<T>) -> T {
        let terms = self.program.term_count() as u64;
        let times = match posed.limit {
            Limit::None => EVERYONE_TIMES,
            Limit::Weight => SHARE_TIMES,
            Limit::Sites => 1,
        };
        let work = (terms * SMALL_WORK).min(MOST_WORK) * times + terms * LARGE_WORK;
        self.level.deadline = self.clock.work.saturating_add(self.scaled(work));
        let first = self.explore_all();
        // An exact solve starts as the default does, so that a hard part cannot starve the others.
        let is_cut_short = self.level.deadline < u64::MAX && first < self.goal();
        if self.options.method != Method::Exact || !is_cut_short || !self.clock.proceed() {
            return first;
        }
        let start = self.log.tape.len;
        if !self.log.tape.has_room(1) {
            return first;
        }
        self.pose(posed);
        self.level.deadline = u64::MAX;
        let second = self.explore_all();
        if second > first {
            self.clock.pulse.count_terms(self.log.tape.len);
            self.log.tape.keep_from(start);
            return second;
        }
        self.log.tape.len = start;
        first
    }

    /// Explores the program's whole tree, and returns its bound.
    fn explore_all(&mut self) -> T {
        (self.path, self.level.least) = (Path::default(), T::INFINITY);
        self.log.begin();
        self.explore();
        self.level.least.lesser(self.level.upper)
    }

    fn scaled(&self, work: u64) -> u64 {
        // Nearly a hundredth, as dividing 64 bits would cost a device a kilobyte.
        (work.saturating_mul(self.options.effort.into()) >> 12).saturating_mul(41)
    }

    pub(super) fn is_in_time(&mut self) -> bool {
        self.clock.is_before(self.level.deadline) && !self.log.is_closed
    }

    pub(super) fn work_left(&self) -> u64 {
        self.level.deadline.saturating_sub(self.clock.work)
    }

    /// The caller's index of a candidate.
    pub(super) fn name(&self, candidate: usize) -> usize {
        self.coverage.candidates.get(candidate).map_or(0, |&index| index as usize)
    }

    /// A relative gap that counts as none: above the noise of a bound, and in `f64` below the 10⁻⁹ to
    /// which a result is checked.
    pub(super) fn tolerance() -> T {
        (T::EPSILON * T::of(16.0 * NOISE_STEPS)).greater(T::of(3e-10))
    }

    /// The least bound that shows that no answer beats the level's by more than the gap.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn goal(&self) -> T {
        let close = self.level.upper * (T::ONE - self.options.gap.greater(Self::tolerance()));
        // Any bound above the next lower multiple rounds up to this one.
        match (close / self.grain).ceil() {
            multiple if multiple.is_finite() => {
                close.lesser((multiple - T::of(0.998)) * self.grain)
            }
            _ => close,
        }
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn round_up(&self, bound: T) -> T {
        match (bound / self.grain * (T::ONE - T::EPSILON * T::of(4.0)) - T::of(0.001)).ceil() {
            multiple if multiple.is_finite() => bound.greater(multiple * self.grain),
            _ => bound,
        }
    }
}

/// For each of the caller's candidates, 1 if it is among these.
fn marks<'a, T>(coverage: &Coverage<T>, sites: &[usize], mut arena: Arena<'a>) -> Array<'a, u8> {
    let mut marks = arena.filled(coverage.candidates.len(), 0);
    sites.iter().for_each(|&site| marks[site] = 1);
    marks
}
