//! The linear relaxation of a program, and the Lagrangian bound of its multipliers.
//!
//! The proximal point method pulls each column toward its last value. That makes the dual smooth,
//! so that it can be raised one multiplier at a time. Short steps for the columns let the multipliers
//! travel, and long ones let them settle, so the steps grow as a solve goes on.
//!
//! A sweep visits only the rows that are nearly
//! tight and the columns that are nearly worth their cost; all are priced between rounds. Any
//! multipliers give a true bound, so the method may stop as soon as it is near enough.

use super::clock::Clock;
use super::program::{Limit, Program, Size, Term};
use super::tuning::*;
use super::working_set::WorkingSet;
use crate::Real;
use crate::support::{Arena, Array, Bytes, Random, Sum, copy};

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
        WorkingSet::<T>::bytes(size).array::<T>(size.rows())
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
            program.pulse.count(program.terms(row).len());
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
                let terms = program.terms(at);
                for term in terms {
                    self.reduced[term.column()] -= multiplier * term.real();
                }
                value += multiplier * T::count(row.need as usize);
                size += multiplier * T::count(row.need as usize);
                // Reading the row has counted its terms as light ones, which these are not.
                program.pulse.count_terms(terms.len());
            }
        }
        for column in program.columns() {
            let (reduced, usage) = (self.reduced[column], program.usage[column]);
            value += reduced.lesser(T::ZERO);
            size -= reduced.lesser(T::ZERO);
            doubt += reduced * usage - reduced.lesser(T::ZERO);
        }
        program.pulse.count(program.candidates.len() + program.groups);
        let value = value.value() - size * T::EPSILON * T::of(NOISE_STEPS);
        Bound { value: if value.is_finite() { value } else { -T::MAX }, doubt, size }
    }

    /// The less the bound lacks beside what the sites cost, the less far its multipliers have to go.
    #[inline(never)]
    fn first_length(&self, program: &Program<T>, lack: T) -> T {
        let cost = |&it: &u32| program.usage[it as usize] * self.scale(program, it as usize);
        let ratio = (Sum::of(program.candidates.iter().map(cost)) / lack).greater(T::ZERO);
        program.pulse.count(program.candidates.len());
        let (least, most) = FIRST_STEPS;
        (ratio.sqrt() * T::of(STEP)).greater(T::of(least)).lesser(T::of(most))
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
        let (mut length, mut before) = (self.first_length(program, goal - best.value), best.value);
        for round in 0..MOST_ROUNDS {
            // A round that ends below the best has not settled yet.
            let lack = goal - best.value;
            let is_settled = bound.value - before < lack * T::of(SETTLED_RISE)
                && best.value - bound.value < lack * T::of(SETTLED_FALL);
            if lack <= T::ZERO || round > 0 && (is_settled || clock.work >= deadline) {
                break;
            }
            before = bound.value;
            // Multipliers that have far to go would overshoot if only the nearest columns held them.
            let doubt = if bound.size > T::ZERO { bound.doubt / bound.size } else { T::ZERO };
            let near = T::of(WORKING_COST) + doubt * T::of(WORKING_DOUBT);
            let mut scratch = arena.scratch();
            let mut working = WorkingSet::new((self, program), (near, length), &mut scratch);
            working.load((self, program), random, scratch);
            for _ in 0..STAGES {
                (0..SWEEPS).for_each(|_| working.sweep(clock.pulse));
                clock.pulse.count(working.steps_of_pass());
                let is_enough = working.estimate() > goal + lack * T::of(GOAL_MARGIN);
                if is_enough || !clock.proceed() && round > 0 || clock.give_up.is_due() {
                    break;
                }
                let factor = T::of(STEP_GROWTH).lesser(T::of(LONGEST_STEP) / length);
                working.lengthen(factor);
                length *= factor;
            }
            working.store(program);
            clock.work += working.work + program.term_count() as u64;
            bound = self.price(program);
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
