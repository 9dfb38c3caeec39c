//! Finding cuts that the relaxation breaks.
//!
//! Add rows whose needs have an odd sum, halve, and round up: a {0, ½} Chvátal–Gomory cut. The
//! relaxation breaks it by half of what its *waste* is below 1, where the waste is the rows' slack
//! plus the usage of the columns with an odd sum. From each tight row, a short tabu search adds and
//! removes neighbouring rows to lower the waste. So the time is linear in the rows.
//!
//! Source: the cuts are as the documentation of SCIP's `sepa_zerohalf` defines them.

use super::Step;
use super::certificate::Log;
use super::clock::Clock;
use super::coverage::fingerprint;
use super::incidence::Incidence;
use super::program::{Limit, MOST_NEED, Program, Size, Term};
use super::pulse::Pulse;
use super::tuning::*;
use crate::Real;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, Random, gather, runs};

/// Waste is counted in whole numbers, so that undoing a change is exact. This is 1.
const UNIT: i32 = 1 << 14;

/// The most rows of a cut.
const MOST_ROWS: usize = CUT_STEPS + 2;

type Rows = heapless::Vec<u32, MOST_ROWS>;

pub(super) const fn bytes(size: Size) -> Bytes {
    let rows = Bytes::NONE.array::<i32>(size.rows()).times(5).array::<u8>(size.rows());
    let columns = Bytes::NONE.array::<i32>(size.columns()).times(3);
    let odd = Incidence::bytes(size.rows(), size.columns(), size.terms());
    odd.or(Bytes::NONE.array::<[u64; 2]>(size.rows())).and(rows).and(columns)
}

impl<T: Real> Program<'_, T> {
    /// Forgets the cuts that do nothing for the bound.
    #[inline(never)]
    pub(super) fn forget_idle_cuts(&mut self, log: &mut Log) {
        let is_used = |program: &Self, row| {
            let need = T::count(program.row(row).need as usize) + T::of(KEPT_SLACK);
            row < program.groups
                || program.multipliers[row] > T::ZERO
                || program.activity(row) < need
        };
        for row in (self.groups..self.rows.len()).filter(|&row| !is_used(self, row)) {
            log.write(Step::<T>::Forget(self.row(row).name as usize));
        }
        self.retain(is_used);
    }
}

/// Adds cuts to a program, for about so much work at most.
#[inline(never)]
pub(super) fn add<T: Real>(
    program: &mut Program<T>,
    (log, work): (&mut Log, u64),
    (clock, random): (&mut Clock<T>, &mut Random),
    mut arena: Arena,
) {
    let rows = program.rows.len();
    let search = &mut CutSearch::new(program, &mut arena);
    search.link_twins(program, arena.scratch());
    search.list_odd_terms(program, &mut arena);
    let sums = &mut Sums::new(program, &mut arena);
    clock.work += 3 * program.term_count() as u64;
    let (first, deadline) = (random.below(rows), clock.work + work);
    let cut = &mut Rows::new();
    for row in (first..rows).chain(0..first) {
        // The bound that the cuts are for must still fit in the log.
        if !log.holds::<T>(program.bound_steps() + 2 * MOST_ROWS * (CUT_COPIES + 1)) {
            break;
        }
        if search.flags[row] & SPENT != 0 || search.odd.of_row(row).len() < 2 {
            continue;
        }
        if search.from(program, row, random, cut) && sums.add_cut(program, cut, log) {
            cut.iter().for_each(|&row| search.flags[row as usize] |= SPENT);
            if program.limit == Limit::Sites {
                sums.add_copies(program, cut, &search.twins, log);
            }
        }
        if search.work > SLICE_WORK {
            clock.work += core::mem::take(&mut search.work);
            if !clock.is_before(deadline) {
                break;
            }
        }
    }
    clock.work += search.work;
}

/// A row shares a column with one that has been in the sum.
const NEAR: u8 = 1;
/// It is in a cut of this round, and so starts no search.
const SPENT: u8 = 2;
/// It stands for its twins. This is set only while a search is built.
const FIRST_TWIN: u8 = 4;

/// Puts twins in order: the tightest first, and then those that are dearest to leave out. The row is in
/// the low half.
fn rank<T: Real>(program: &Program<T>, row: usize, waste: i32) -> u64 {
    let is_limited = program.limit != Limit::None && row < program.groups;
    let weight = if is_limited { program.amounts[program.own(row)].to_f64() } else { f64::MAX };
    let lightness = !weight.to_bits() >> 40;
    u64::from((waste >> 8) as u8) << 56 | lightness << 32 | row as u64
}

fn whole<T: Real>(value: T) -> i32 {
    (value * T::count(UNIT as usize)).to_usize().min(1 << 20) as i32
}

/// Whether a term has an odd coefficient, and a column that has more than the `least` usage.
fn is_odd(term: Term, usages: &Array<i32>, least: i32) -> bool {
    term.times() % 2 == 1 && usages[term.column()] > least
}

struct CutSearch<'m> {
    /// The used columns with an odd coefficient in the rows that are nearly tight.
    odd: Incidence<'m>,
    /// For each of those rows, the next in a ring of those with the same such columns. Only the
    /// first of a ring is in `odd`.
    twins: Array<'m, u32>,
    /// For each column, what one more odd coefficient adds to the waste.
    column_changes: Array<'m, i32>,
    /// For each row, what putting it in or taking it out adds to the waste; and its own waste.
    changes: Array<'m, i32>,
    wastes: Array<'m, i32>,
    /// The step from which a row may change again.
    tabu: Array<'m, u32>,
    flags: Array<'m, u8>,
    near: List<'m, u32>,
    chosen: Rows,
    waste: i32,
    work: u64,
}

impl<'m> CutSearch<'m> {
    #[inline(never)]
    fn new<T: Real>(program: &Program<T>, arena: &mut Arena<'m>) -> Self {
        let rows = program.rows.len();
        Self {
            odd: Incidence::default(),
            twins: arena.dirty(rows),
            column_changes: arena.dirty(program.size.columns()),
            changes: arena.dirty(rows),
            wastes: arena.dirty(rows),
            tabu: arena.filled(rows, 0),
            flags: arena.filled(rows, 0),
            near: List::new(rows, arena),
            chosen: Rows::new(),
            waste: 0,
            work: 0,
        }
    }

    /// Measures the usage and the slack, and links the tight rows that have the same odd terms.
    #[inline(never)]
    fn link_twins<T: Real>(&mut self, program: &Program<T>, mut arena: Arena) {
        program.columns().for_each(|it| self.column_changes[it] = whole(program.usage[it]));
        let (tight, used) = (whole(T::of(CUT_SLACK)), whole(T::of(CUT_USAGE)));
        let mut prints = List::new(program.rows.len(), &mut arena);
        for row in 0..program.rows.len() {
            let need = program.row(row).need;
            let waste = whole(program.activity(row) - T::count(need as usize));
            self.wastes[row] = waste;
            if waste < tight {
                let odd =
                    program.terms(row).iter().filter(|&&it| is_odd(it, &self.column_changes, used));
                let print = odd
                    .map(|it| fingerprint(it.column()))
                    .fold((need % 2).into(), u64::wrapping_add);
                _ = prints.push([print, rank(program, row, waste)]);
            }
        }
        program.pulse.sort_distinct(&mut prints, |a, b| a < b);
        for equal in runs(&prints, |print| print[0]) {
            let rows = || equal.iter().map(|print| print[1] as u32);
            rows().take(1).for_each(|first| self.flags[first as usize] = FIRST_TWIN);
            rows()
                .zip(rows().cycle().skip(1))
                .for_each(|(row, next)| self.twins[row as usize] = next);
        }
    }

    #[inline(never)]
    fn list_odd_terms<T: Real>(&mut self, program: &Program<T>, arena: &mut Arena<'m>) {
        let Self { odd, column_changes, changes, wastes, flags, .. } = self;
        let (rows, used) = (program.rows.len(), whole(T::of(CUT_USAGE)));
        *odd = Incidence::new(rows, program.size.columns(), program.term_count(), arena);
        odd.list(program, rows, |row, term| {
            flags[row] == FIRST_TWIN && is_odd(term, column_changes, used)
        });
        for (row, waste) in wastes.iter_mut().enumerate() {
            *waste += odd.of_row(row).iter().map(|&it| column_changes[it as usize]).sum::<i32>();
        }
        crate::support::copy(changes, wastes);
        flags.fill(0);
    }

    /// Writes the `best` rows that a search from this one meets, and says whether they make a broken cut.
    #[inline(never)]
    fn from<T: Real>(
        &mut self,
        program: &Program<T>,
        first: usize,
        random: &mut Random,
        best: &mut Rows,
    ) -> bool {
        let mut least = UNIT - (2.0 * CUT_VIOLATION * UNIT as f64) as i32;
        best.clear();
        let mut need = program.row(first).need;
        self.toggle(first, program.pulse);
        self.tabu[first] = u32::MAX;
        for step in 0..CUT_STEPS as u32 {
            let (mut next, mut change) = (None, i32::MAX);
            for &row in self.near.iter() {
                let own = self.changes[row as usize];
                if self.waste + own < least && (need + program.row(row as usize).need) % 2 == 1 {
                    let len = self.chosen.len();
                    if len > 2 || len > 0 && !self.chosen.contains(&row) {
                        best.clear();
                        self.chosen.iter().for_each(|&row| _ = best.push(row));
                        toggle_in(best, row);
                        least = self.waste + own;
                    }
                }
                if own < change && self.tabu[row as usize] <= step {
                    (next, change) = (Some(row as usize), own);
                }
            }
            self.work += self.near.len() as u64;
            program.pulse.count_terms(self.near.len());
            let Some(row) = next.filter(|_| step + 1 < CUT_STEPS as u32) else { break };
            self.toggle(row, program.pulse);
            // Only the parity counts, so taking a row out may add its need too.
            need += program.row(row).need;
            self.tabu[row] = step + CUT_TABU + random.below(CUT_TABU as usize + 2) as u32;
        }
        self.reset();
        !best.is_empty()
    }

    fn toggle<T: Real>(&mut self, row: usize, pulse: &Pulse<T>) {
        let own = self.changes[row];
        for &column in self.odd.of_row(row) {
            let change = self.column_changes[column as usize];
            self.column_changes[column as usize] = -change;
            for &other in self.odd.of_column(column as usize) {
                self.changes[other as usize] -= 2 * change;
                if self.flags[other as usize] & NEAR == 0 {
                    self.flags[other as usize] |= NEAR;
                    _ = self.near.push(other);
                }
            }
            self.work += self.odd.of_column(column as usize).len() as u64;
            pulse.count_terms(self.odd.of_column(column as usize).len());
        }
        (self.waste, self.changes[row]) = (self.waste + own, -own);
        toggle_in(&mut self.chosen, row as u32);
    }

    fn reset(&mut self) {
        for &column in self.chosen.iter().flat_map(|&row| self.odd.of_row(row as usize)) {
            self.column_changes[column as usize] = self.column_changes[column as usize].abs();
        }
        while let Some(row) = self.near.pop() {
            let row = row as usize;
            (self.changes[row], self.tabu[row]) = (self.wastes[row], 0);
            self.flags[row] &= SPENT;
        }
        self.chosen.clear();
        self.waste = 0;
    }
}

/// Takes a row out of some rows, or else adds it.
fn toggle_in(rows: &mut Rows, row: u32) {
    let others = gather(rows, |&other| other != row);
    if others < rows.len() {
        rows.truncate(others);
    } else {
        _ = rows.push(row);
    }
}

/// The coefficients of a sum of rows.
struct Sums<'m> {
    times: Array<'m, u32>,
    columns: List<'m, u32>,
}

impl<'m> Sums<'m> {
    #[inline(never)]
    fn new<T: Real>(program: &Program<T>, arena: &mut Arena<'m>) -> Self {
        let mut times = arena.dirty(program.size.columns());
        program.columns().for_each(|column| times[column] = 0);
        Self { times, columns: List::new(program.size.columns(), arena) }
    }

    /// The relaxation can dodge one cut by leaving out a light group, but not all its copies.
    #[inline(never)]
    fn add_copies<T: Real>(
        &mut self,
        program: &mut Program<T>,
        rows: &Rows,
        twins: &Array<u32>,
        log: &mut Log,
    ) {
        let mut copy = rows.clone();
        for _ in 0..CUT_COPIES {
            copy.iter_mut().for_each(|row| *row = twins[*row as usize]);
            if copy == *rows || !self.add_cut(program, &copy, log) {
                break;
            }
        }
    }

    /// Adds the cut of these rows, if it is truly broken and there is room.
    fn add_cut<T: Real>(&mut self, program: &mut Program<T>, rows: &Rows, log: &mut Log) -> bool {
        while let Some(column) = self.columns.pop() {
            self.times[column as usize] = 0;
        }
        let rows = || rows.iter().map(|&row| row as usize);
        for term in rows().flat_map(|row| program.terms(row)) {
            if self.times[term.column()] == 0 {
                _ = self.columns.push(term.column() as u32);
            }
            self.times[term.column()] += term.times();
        }
        let need = rows().map(|row| program.row(row).need).sum::<u32>().div_ceil(2);
        if need > MOST_NEED || !program.holds_cut(self.columns.len()) {
            return false;
        }
        let term = |&it: &u32| Term::new(it as usize, self.times[it as usize].div_ceil(2));
        let terms = || self.columns.iter().map(term);
        let add = |sum, term: Term| sum + term.real::<T>() * program.usage[term.column()];
        if terms().fold(T::of(CUT_VIOLATION), add) > T::count(need as usize) {
            return false;
        }
        let Some(number) = log.number_cut() else { return false };
        for row in rows() {
            let name = program.row(row).name as usize;
            log.write::<T>(if row < program.groups {
                Step::AddCustomer(name)
            } else {
                Step::AddCut(name)
            });
        }
        log.write(Step::<T>::Cut(2));
        program.push_row(number, 0, need, terms());
        true
    }
}
