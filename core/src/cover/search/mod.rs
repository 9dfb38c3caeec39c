//! Searching for answers to a program: a greedy start, and then one of two local searches.

mod annealing;
mod greedy;
mod heap;
mod weighting;

use heap::Sites;

use super::clock::Clock;
use super::incidence::Incidence;
use super::program::{Limit, Program, Size};
use super::tuning::*;
use crate::Real;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, Random, Sum};

/// Giving a site its place in the heap takes about as long as so many terms.
const HEAP_TERMS: usize = 8;

/// A set of sites on its way, and the best that it has been.
pub(super) struct Search<'m, T> {
    /// The groups' rows, with only the candidates of the pool.
    pairs: Incidence<'m>,
    pool: List<'m, u32>,
    sites: Sites<'m, T>,
    /// For each row, how many sites cover it, and their numbers combined by exclusive or.
    covers: Array<'m, [u32; 2]>,
    /// What it costs to leave each row uncovered.
    penalties: Array<'m, T>,
    uncovered: List<'m, u32>,
    /// Where each row is in that list.
    places: Array<'m, u32>,
    /// For a site, the penalties that closing it would add. For another candidate, what opening it
    /// would save, which is up to date only if `keeps_gains`.
    scores: Array<'m, T>,
    keeps_gains: bool,
    /// The sites that share rows with a candidate, and for each the penalties of those that it
    /// alone covers. The latter is 0 between steps.
    touched: List<'m, u32>,
    shared: Array<'m, T>,
    /// The sites' costs, or their number if that is limited. It must stay below the ceiling.
    expense: T,
    ceiling: T,
    /// The penalties of the uncovered rows.
    lost: T,
    /// By how much an answer must beat another.
    margin: T,
    /// What a swap may lose at most.
    pub(super) most_heat: T,
    step: u32,
    work: u64,
    random: Random,
    pub(super) best: List<'m, u32>,
    /// The cost of `best`, or of the answer to beat.
    pub(super) cost: T,
    /// Whether `best` has changed since this was last cleared.
    pub(super) is_improved: bool,
}

/// What a candidate does for each unit of its cost, which may be 0.
fn worth<T: Real>(score: T, cost: T) -> T {
    if score > T::ZERO { score / cost } else { T::ZERO }
}

impl<'m, T: Real> Search<'m, T> {
    pub(super) const fn bytes(size: Size) -> Bytes {
        let Size { candidates, groups, pairs, .. } = size;
        let rows = Bytes::NONE.array::<u32>(groups).times(2).array::<[u32; 2]>(groups);
        let lists = Bytes::NONE.array::<u32>(candidates).times(3).array::<T>(groups);
        let scores = Bytes::NONE.array::<T>(candidates).times(2).and(Sites::<T>::bytes(candidates));
        Incidence::bytes(groups, candidates, pairs).and(rows).and(lists).and(scores)
    }

    #[inline(never)]
    pub(super) fn new(size: Size, seed: u64, arena: &mut Arena<'m>) -> Self {
        let Size { candidates, groups, pairs, .. } = size;
        Self {
            pairs: Incidence::new(groups, candidates, pairs, arena),
            pool: List::new(candidates, arena),
            sites: Sites::new(candidates, arena),
            covers: arena.dirty(groups),
            penalties: arena.dirty(groups),
            uncovered: List::new(groups, arena),
            places: arena.dirty(groups),
            scores: arena.dirty(candidates),
            keeps_gains: false,
            touched: List::new(candidates, arena),
            shared: arena.filled(candidates, T::ZERO),
            expense: T::ZERO,
            ceiling: T::ZERO,
            lost: T::ZERO,
            margin: T::ZERO,
            most_heat: T::INFINITY,
            step: 0,
            work: 0,
            random: Random::new(!seed),
            best: List::new(candidates, arena),
            cost: T::INFINITY,
            is_improved: false,
        }
    }

    /// Starts anew among the candidates that pass, to beat `cost` by `margin`. A row that has none
    /// of them keeps all its own.
    #[inline(never)]
    pub(super) fn begin(
        &mut self,
        program: &Program<T>,
        (cost, margin): (T, T),
        passes: &dyn Fn(usize) -> bool,
    ) {
        program.pulse.count(program.candidates.len());
        let is_used = &mut self.scores;
        let mark = |is_used: bool| if is_used { T::ONE } else { T::ZERO };
        program.candidates.iter().for_each(|&it| is_used[it as usize] = mark(passes(it as usize)));
        for candidates in (0..program.groups).map(|row| program.candidates_of(row)) {
            if candidates.iter().all(|term| is_used[term.column()] == T::ZERO) {
                candidates.iter().for_each(|term| is_used[term.column()] = T::ONE);
            }
        }
        self.pairs.list(program, program.groups, |_, term| is_used[term.column()] == T::ONE);
        self.pool.clear();
        for &candidate in program.candidates.iter().filter(|&&it| is_used[it as usize] == T::ONE) {
            _ = self.pool.push(candidate);
            self.sites.ages[candidate as usize] = 0;
        }
        self.sites.clear();
        self.uncovered.clear();
        for row in 0..program.groups {
            self.covers[row] = [0; 2];
            self.places[row] = self.uncovered.push(row as u32).unwrap_or(0);
            self.penalties[row] = match program.limit {
                Limit::None => T::ONE,
                _ => program.amounts[program.own(row)],
            };
        }
        (self.cost, self.margin, self.is_improved) = (cost, margin, false);
        (self.expense, self.step, self.keeps_gains) = (T::ZERO, TABU_STEPS + 1, false);
        self.lost = self.count_lost(program);
        self.work += 3 * program.term_count() as u64;
    }

    /// Goes on for about so much work.
    #[inline(never)]
    pub(super) fn improve(
        &mut self,
        program: &Program<T>,
        work: u64,
        enough: T,
        clock: &mut Clock<T>,
    ) {
        clock.work += core::mem::take(&mut self.work);
        let (start, heat) = (clock.work, self.heat().lesser(self.most_heat));
        if program.limit != Limit::Sites {
            self.ceiling = self.cost - self.margin;
        }
        while clock.is_before(start.saturating_add(work)) && self.cost > enough {
            // A slice is short beside the whole, so that the search cools in small steps.
            let slice = (work >> 5).clamp(1, SLICE_WORK);
            if program.limit == Limit::None {
                self.weigh(program, slice);
            } else {
                let done = T::of_i64((clock.work - start) as i64) / T::of_i64(work as i64);
                self.anneal(program, slice, heat * (T::ONE - done * T::of(1.25)).greater(T::ZERO));
            }
            clock.work += core::mem::take(&mut self.work);
        }
        if program.limit == Limit::Sites {
            self.record(program);
        }
    }

    /// Whether the sites cover enough. The running sum drifts, so it only says when to count.
    fn is_answer(&self, program: &Program<T>) -> bool {
        match program.limit {
            Limit::None => self.uncovered.is_empty(),
            Limit::Sites => true,
            Limit::Weight => {
                let may_be = self.lost <= program.room * T::of(1.001);
                self.uncovered.is_empty() || may_be && self.count_lost(program) <= program.room
            }
        }
    }

    /// Closes the sites that are missed least, until the rest are below the ceiling.
    fn trim(&mut self, program: &Program<T>) {
        while let Some(site) = self.sites.top().filter(|_| self.expense >= self.ceiling) {
            self.close(program, site);
        }
    }

    /// Keeps the sites, which are an answer, if they are the best so far.
    fn record(&mut self, program: &Program<T>) {
        let expense = Sum::of(self.sites.all().iter().map(|&it| program.amounts[it as usize]));
        (self.expense, self.lost) = (expense, self.count_lost(program));
        let cost = if program.limit == Limit::Sites { self.lost } else { expense };
        if cost < self.cost {
            (self.cost, self.is_improved) = (cost, true);
            self.best.clear();
            self.sites.all().iter().for_each(|&site| _ = self.best.push(site));
        }
        if program.limit != Limit::Sites {
            self.ceiling = self.cost - self.margin;
        }
        self.work += (self.sites.all().len() + self.uncovered.len()) as u64;
        program.pulse.count(self.sites.all().len());
    }

    fn count_lost(&self, program: &Program<T>) -> T {
        program.pulse.count(self.uncovered.len());
        Sum::of(self.uncovered.iter().map(|&row| self.penalties[row as usize]))
    }

    fn gain(&mut self, program: &Program<T>, candidate: usize) -> T {
        let rows = self.pairs.of_column(candidate);
        self.work += rows.len() as u64;
        program.pulse.count_terms(rows.len());
        let bare = rows.iter().filter(|&&row| self.covers[row as usize][0] == 0);
        bare.fold(T::ZERO, |sum, &row| sum + self.penalties[row as usize])
    }

    pub(super) fn is_covered(&self, row: usize) -> bool {
        self.covers[row][0] > 0
    }

    /// How many rows a candidate of the pool has.
    pub(super) fn reach(&self, candidate: usize) -> usize {
        self.pairs.of_column(candidate).len()
    }

    pub(super) fn is_open(&self, candidate: usize) -> bool {
        self.sites.contains(candidate)
    }

    fn open(&mut self, program: &Program<T>, site: usize) {
        let mut gain = T::ZERO;
        for &row in self.pairs.of_column(site) {
            let ([count, owner], penalty) =
                (self.covers[row as usize], self.penalties[row as usize]);
            self.covers[row as usize] = [count + 1, owner ^ site as u32];
            if count == 1 {
                share(&mut self.touched, &mut self.shared, owner, penalty);
            } else if count == 0 {
                gain += penalty;
                let (place, last) =
                    (self.places[row as usize], self.uncovered.pop().unwrap_or(row));
                if last != row {
                    (self.uncovered[place], self.places[last as usize]) = (last, place);
                }
                if self.keeps_gains {
                    let others = self.pairs.of_row(row as usize);
                    others.iter().for_each(|&other| self.scores[other as usize] -= penalty);
                    self.work += others.len() as u64;
                    program.pulse.count_terms(others.len());
                }
            }
        }
        self.rescore(program, -T::ONE);
        self.expense += program.amounts[site];
        self.lost -= gain;
        self.mark(program, site, gain);
        self.sites.set(site, worth(gain, program.amounts[site]));
    }

    fn close(&mut self, program: &Program<T>, site: usize) {
        let mut loss = T::ZERO;
        self.sites.remove(site);
        for &row in self.pairs.of_column(site) {
            let ([count, owners], penalty) =
                (self.covers[row as usize], self.penalties[row as usize]);
            self.covers[row as usize] = [count - 1, owners ^ site as u32];
            if count == 2 {
                share(&mut self.touched, &mut self.shared, owners ^ site as u32, penalty);
            } else if count == 1 {
                loss += penalty;
                self.places[row as usize] = self.uncovered.push(row).unwrap_or(0);
                if self.keeps_gains {
                    let others = self.pairs.of_row(row as usize);
                    others.iter().for_each(|&other| self.scores[other as usize] += penalty);
                    self.work += others.len() as u64;
                    program.pulse.count_terms(others.len());
                }
            }
        }
        self.rescore(program, T::ONE);
        self.expense -= program.amounts[site];
        self.lost += loss;
        self.mark(program, site, loss);
    }

    /// Notes that a candidate has opened or closed.
    fn mark(&mut self, program: &Program<T>, candidate: usize, score: T) {
        (self.scores[candidate], self.sites.ages[candidate]) = (score, self.step);
        self.work += 2 * self.pairs.of_column(candidate).len() as u64 + FLIP_WORK;
        program.pulse.count_terms(self.pairs.of_column(candidate).len() + HEAP_TERMS);
    }

    /// Adds what the touched sites share to their scores, so many times.
    fn rescore(&mut self, program: &Program<T>, times: T) {
        program.pulse.count_terms(self.touched.len() * HEAP_TERMS);
        while let Some(site) = self.touched.pop() {
            let site = site as usize;
            self.scores[site] += times * core::mem::take(&mut self.shared[site]);
            self.sites.set(site, worth(self.scores[site], program.amounts[site]));
        }
    }
}

/// Counts a row toward what a site shares. No penalty is 0.
#[inline(always)]
fn share<T: Real>(touched: &mut List<u32>, shared: &mut Array<T>, site: u32, penalty: T) {
    if shared[site as usize] == T::ZERO {
        _ = touched.push(site);
    }
    shared[site as usize] += penalty;
}
