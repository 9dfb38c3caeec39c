//! The linear relaxation of a program, and the Lagrangian bound of its multipliers.
//!
//! The proximal point method pulls each column toward its last value. That makes the dual smooth,
//! so that it can be raised one multiplier at a time. A sweep visits only the rows that are nearly
//! tight and the columns that are nearly worth their cost; all are priced between rounds. Any
//! multipliers give a true bound, so the method may stop as soon as it is near enough.

use super::clock::Clock;
use super::program::{Limit, Program, Size, Term};
use super::tuning::*;
use crate::Real;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, Random, Sum, copy, swap};

/// What a set of multipliers proves.
#[derive(Clone, Copy, Debug)]
struct Bound<T> {
    /// It is below the true figure, whatever the rounding.
    value: T,
    /// About how much more the relaxation has to give.
    doubt: T,
    /// The sum of the sizes of its terms.
    size: T,
}

/// Works on one program at a time.
pub(super) struct Relaxation<'m, T> {
    /// For each column, its reduced cost under the program's multipliers.
    pub(super) reduced: Array<'m, T>,
    /// The least price that steps are scaled by.
    pub(super) least_price: T,
    /// The first room, if it was rounded. However little is left of it, that has its error.
    pub(super) rounded_room: T,
}

impl<T: Real> Relaxation<'_, T> {
    pub(super) const fn scratch_bytes(size: Size) -> Bytes {
        let rows = Bytes::NONE.array::<T>(size.rows()).array::<[u32; 2]>(size.rows());
        rows.array::<Term>(size.terms()).array::<[T; 2]>(size.columns())
    }

    /// What a column costs at the present price.
    pub(super) fn scale(&self, program: &Program<T>, column: usize) -> T {
        let (cost, load) = program.cost_and_load(column);
        cost + load * program.price.greater(self.least_price)
    }

    /// Shares each candidate's cost among its customers, by weight if they may be left out.
    pub(super) fn guess(&mut self, program: &mut Program<T>) {
        let is_limited = program.limit != Limit::None;
        let weight = |program: &Program<T>, row| match is_limited {
            true => program.amounts[program.own(row)],
            false => T::ONE,
        };
        let totals = &mut self.reduced;
        program.candidates.iter().for_each(|&candidate| totals[candidate as usize] = T::ZERO);
        for row in 0..program.groups {
            let candidates = program.candidates_of(row).iter();
            candidates.for_each(|term| totals[term.column()] += weight(program, row));
        }
        for row in 0..program.groups {
            let share = |term: &Term| match term.column() {
                own if own == program.own(row) => self.scale(program, own),
                it => self.scale(program, it) * (weight(program, row) / self.reduced[it]),
            };
            program.multipliers[row] = program.terms(row).iter().map(share).fold(T::MAX, T::lesser);
        }
        program.is_warm = true;
    }

    /// Prices every column, and gives the bound of the program's multipliers.
    fn price(&mut self, program: &Program<T>) -> Bound<T> {
        let (mut value, mut doubt) = (Sum::default(), T::ZERO);
        let mut size = program.spent + program.price * program.room.greater(self.rounded_room);
        value += program.spent;
        value += -(program.price * program.room);
        for column in program.columns() {
            let (cost, load) = program.cost_and_load(column);
            self.reduced[column] = cost + program.price * load;
        }
        for (at, row) in program.rows.iter().enumerate() {
            let multiplier = program.multipliers[at];
            if multiplier > T::ZERO {
                for term in program.terms(at) {
                    self.reduced[term.column()] -= multiplier * term.real();
                }
                value += multiplier * T::count(row.need as usize);
                size += multiplier * T::count(row.need as usize);
            }
        }
        for column in program.columns() {
            let (reduced, usage) = (self.reduced[column], program.usage[column]);
            value += reduced.lesser(T::ZERO);
            size -= reduced.lesser(T::ZERO);
            doubt += reduced * usage - reduced.lesser(T::ZERO);
        }
        let value = value.value() - size * T::EPSILON * T::of(NOISE_STEPS);
        Bound { value: if value.is_finite() { value } else { -T::MAX }, doubt, size }
    }

    /// Raises the bound toward `goal`, until it is there or is seen to fall short. It leaves the best
    /// multipliers in the program, and their reduced costs here.
    #[inline(never)]
    pub(super) fn solve(
        &mut self,
        program: &mut Program<T>,
        (goal, deadline): (T, u64),
        (clock, random): (&mut Clock<T>, &mut Random),
        mut arena: Arena,
    ) -> T {
        let mut kept = arena.dirty::<T>(program.rows.len());
        let (mut best, mut price) = (self.price(program), program.price);
        let (mut bound, mut is_best) = (best, true);
        copy(&mut kept, &program.multipliers);
        for round in 0..MOST_ROUNDS {
            let is_near = bound.doubt < (goal - best.value) * T::of(DOUBT_SHARE);
            if best.value >= goal || round >= LEAST_ROUNDS && (is_near || clock.work >= deadline) {
                break;
            }
            // Multipliers that have far to go would overshoot if only the nearest columns held them.
            // A row that had no column to move leaves an infinite doubt, which brings in all.
            let doubt = if bound.size > T::ZERO { bound.doubt / bound.size } else { T::ZERO };
            let near = T::of(WORKING_COST) + doubt * T::of(WORKING_DOUBT);
            let mut working = WorkingSet::new(self, program, near, random, arena.scratch());
            for sweep in 0..SWEEPS {
                if sweep % 2 == 0 && (!clock.proceed() && round > 0 || clock.give_up.is_due()) {
                    break;
                }
                working.sweep(program);
                if sweep % 2 == 1 {
                    working.recentre(program);
                }
                clock.work += 2 * (working.terms.len() + 4 * working.rows.len()) as u64;
            }
            clock.work += 3 * program.term_count() as u64;
            let unsettled = working.unsettled;
            bound = self.price(program);
            bound.doubt += unsettled;
            is_best = bound.value > best.value;
            if is_best {
                (best, price) = (bound, program.price);
                copy(&mut kept, &program.multipliers);
            }
            if clock.is_stopped {
                break;
            }
        }
        if !is_best {
            copy(&mut program.multipliers, &kept);
            program.price = price;
            self.price(program);
        }
        best.value
    }
}

/// The rows and the columns that may move in a round.
struct WorkingSet<'m, T> {
    /// Each row of the program, and where its terms end.
    rows: List<'m, [u32; 2]>,
    terms: List<'m, Term>,
    /// For each column, its value before it is cut to 0 or 1, and how far a unit of reduced cost
    /// moves that. A column that is left out has no step.
    columns: Array<'m, [T; 2]>,
    /// Each row's distance from its need at the last sweep, times its multiplier.
    unsettled: T,
}

/// Cuts a column's value to what it can be.
#[inline(always)]
fn clamp<T: Real>(value: T) -> T {
    value.greater(T::ZERO).lesser(T::ONE)
}

#[inline(always)]
fn is_fraction<T: Real>(value: T) -> bool {
    (value > T::ZERO) & (value < T::ONE)
}

impl<'m, T: Real> WorkingSet<'m, T> {
    /// It has the columns in use, and those whose reduced cost is below the share `near` of their cost.
    #[inline(never)]
    fn new(
        relaxation: &Relaxation<T>,
        program: &Program<T>,
        near: T,
        random: &mut Random,
        mut arena: Arena<'m>,
    ) -> Self {
        let mut rows = List::new(program.rows.len(), &mut arena);
        let mut terms = List::new(program.term_count(), &mut arena);
        let mut columns = arena.dirty(program.size.columns());
        let scales = program.candidates.iter().map(|&it| relaxation.scale(program, it as usize));
        let least = Sum::of(scales) / T::count(program.candidates.len()) * T::of(LEAST_SCALE);
        let least = if least > T::ZERO { least } else { T::ONE };
        for column in program.columns() {
            let (usage, reduced) = (program.usage[column], relaxation.reduced[column]);
            let scale = relaxation.scale(program, column).greater(least);
            let is_near = reduced < scale * near;
            let is_used = usage > T::ZERO || is_near || column >= program.size.candidates;
            let step = if is_used { T::of(STEP) / scale } else { T::ZERO };
            columns[column] = [usage - step * reduced, step];
        }
        for (at, row) in program.rows.iter().enumerate() {
            let need = T::count(row.need as usize) + T::of(WORKING_SLACK);
            if program.multipliers[at] > T::ZERO || program.activity(at) < need {
                _ = rows.push([at as u32, 0]);
            }
        }
        // Neighbours in turn would undo each other's steps, and a wider shuffle misses the cache.
        for window in rows.chunks_mut(SHUFFLED_ROWS) {
            (1..window.len()).for_each(|last| swap(window, last, random.below(last + 1)));
        }
        for [row, end] in rows.iter_mut() {
            let all = program.terms(*row as usize).iter();
            all.filter(|it| columns[it.column()][1] > T::ZERO).for_each(|&it| _ = terms.push(it));
            *end = terms.len() as u32;
        }
        Self { rows, terms, columns, unsettled: T::ZERO }
    }

    /// Moves each multiplier by a damped Newton step.
    #[inline(never)]
    fn sweep(&mut self, program: &mut Program<T>) {
        let mut start = 0;
        self.unsettled = T::ZERO;
        for &[row, end] in self.rows.iter() {
            let terms = self.terms.get(start..end as usize).unwrap_or_default();
            start = end as usize;
            let mut lack = T::count(program.row(row as usize).need as usize);
            let (mut moving, mut all, mut most) = (T::ZERO, T::ZERO, T::ZERO);
            for term in terms {
                let ([value, step], times) = (self.columns[term.column()], term.real::<T>());
                lack -= times * clamp(value);
                let slope = times * times * step;
                moving += if is_fraction(value) { slope } else { T::ZERO };
                all += slope;
                most = most.greater(step);
            }
            // Columns at a bound may start to move too.
            let slope = moving + (all - moving) * T::of(RESTING_SHARE) + most * T::HALF;
            let multiplier = &mut program.multipliers[row as usize];
            let change = (lack / slope).lesser(T::of(LONGEST_MOVE) / most).greater(-*multiplier);
            self.unsettled += (*multiplier + change) * lack.abs();
            if change != T::ZERO && change.is_finite() {
                *multiplier += change;
                for term in terms {
                    let [value, step] = &mut self.columns[term.column()];
                    *value += *step * change * term.real();
                }
            }
        }
        if program.limit != Limit::None {
            self.move_price(program);
        }
    }

    /// The limit is a row too, but so long that its step is worth a second look.
    fn move_price(&mut self, program: &mut Program<T>) {
        let excess = |change: T| {
            let (mut excess, mut slope) = (-program.room, T::ZERO);
            for column in program.loaded_columns() {
                let ([value, step], load) = (self.columns[column], program.amounts[column]);
                let share = if is_fraction(value) { T::ONE } else { T::of(RESTING_LOAD_SHARE) };
                excess += load * clamp(value - step * load * change);
                slope += share * step * load * load;
            }
            (excess, slope)
        };
        let ((before, slope), price) = (excess(T::ZERO), program.price);
        let mut change = (before / slope).greater(-price * T::HALF).lesser(price);
        let after = excess(change).0;
        if (after < T::ZERO) != (before < T::ZERO) {
            change *= before / (before - after);
        }
        if (price + change).is_finite() {
            for column in program.loaded_columns() {
                let [value, step] = &mut self.columns[column];
                *value -= *step * program.amounts[column] * change;
            }
            program.price += change;
        }
    }

    /// Makes the present values those that columns are pulled toward.
    fn recentre(&mut self, program: &mut Program<T>) {
        let mut usage = core::mem::take(&mut program.usage);
        for column in program.columns() {
            let value = &mut self.columns[column][0];
            let now = clamp(*value);
            *value += now - usage[column];
            usage[column] = now;
        }
        program.usage = usage;
    }
}
