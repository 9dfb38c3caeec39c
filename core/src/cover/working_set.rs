//! The rows and the columns that may move in one round of the relaxation, and the sweeps over them.
//!
//! Columns are renumbered without gaps, eight to a block. Neighbours then share blocks, so that a
//! row takes a few vector operations.

use bytemuck::{Pod, Zeroable};

use super::block::{Block, WIDTH, each, total};
use super::program::{Limit, Program, Size, Term};
use super::pulse::Pulse;
use super::relaxation::Relaxation;
use super::tuning::*;
use crate::Real;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, Random, Sum, Vectors, swap, vectorised};

/// The place of a column that is left out.
const OUTSIDE: u32 = u32::MAX;

/// The steps that a sweep takes for each block of a row, and for the row itself.
const BLOCK_STEPS: usize = 12;
const ROW_STEPS: usize = 3;

/// A row's coefficients in one block of columns.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Terms {
    block: u32,
    times: Block<u8>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Span {
    /// The row of the program.
    row: u32,
    /// Where its terms end.
    end: u32,
    /// For how many sweeps in a row its multiplier has stood still.
    idle: u32,
}

/// A row's multiplier, its need, the multiplier's greatest value, the part of its slope that does not
/// change, and its longest move.
type Figures<T> = [T; 5];

pub(super) struct WorkingSet<'m, T> {
    spans: List<'m, Span>,
    figures: List<'m, Figures<T>>,
    terms: List<'m, Terms>,
    /// For each column of the program, its place here.
    places: Array<'m, u32>,
    /// For each column, its value before it is cut to 0 or 1.
    values: &'m mut [Block<T>],
    /// The value that it is pulled toward.
    centres: &'m mut [Block<T>],
    /// How far a unit of reduced cost moves it, at a length of 1.
    steps: &'m mut [Block<T>],
    /// The room that it takes.
    loads: &'m mut [Block<T>],
    /// What all steps are multiplied by.
    length: T,
    price: T,
    room: Option<T>,
    /// The part of the bound that nothing here changes.
    constant: T,
    sweeps: u32,
    vectors: Vectors,
    pub(super) work: u64,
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
    pub(super) const fn bytes(size: Size) -> Bytes {
        let (rows, blocks) = (size.rows(), size.columns() / WIDTH + 1);
        let rows = Bytes::NONE.array::<Span>(rows).array::<Figures<T>>(rows);
        let columns = Bytes::NONE.array::<Block<T>>(blocks).times(4).array::<u32>(blocks);
        rows.and(columns).array::<Terms>(size.terms()).array::<u32>(size.columns())
    }

    /// It has the columns in use, and those whose reduced cost is below the share `near` of their cost.
    /// [`Self::load`] comes next.
    #[inline(never)]
    pub(super) fn new(
        (relaxation, program): (&Relaxation<T>, &Program<T>),
        (near, length): (T, T),
        arena: &mut Arena<'m>,
    ) -> Self {
        let mut places = arena.dirty(program.size.columns());
        let count = Self::place((relaxation, program), near, &mut places);
        let blocks = count / WIDTH + 1;
        let mut column = |value| arena.filled(blocks, Block::all(value)).into_slice();
        Self {
            values: column(T::ZERO),
            centres: column(T::ZERO),
            steps: column(T::ZERO),
            loads: column(T::ZERO),
            spans: List::new(program.rows.len(), arena),
            figures: List::new(program.rows.len(), arena),
            terms: List::new(program.term_count(), arena),
            places,
            length,
            price: program.price,
            room: (program.limit != Limit::None).then_some(program.room),
            constant: T::ZERO,
            sweeps: 0,
            vectors: Vectors::new(true),
            work: 2 * program.term_count() as u64,
        }
    }

    /// Takes the columns' values, and the rows that are nearly tight.
    #[inline(always)]
    pub(super) fn load(
        &mut self,
        (relaxation, program): (&Relaxation<T>, &Program<T>),
        random: &mut Random,
        mut arena: Arena,
    ) {
        self.load_columns(relaxation, program);
        self.choose_rows(program, random);
        self.load_rows(program, &mut arena.filled(self.values.len(), 0));
    }

    /// Numbers the columns that are taken, and counts them.
    #[inline(never)]
    fn place(
        (relaxation, program): (&Relaxation<T>, &Program<T>),
        near: T,
        places: &mut Array<u32>,
    ) -> usize {
        program.columns().for_each(|column| places[column] = OUTSIDE);
        // With a limit on sites, a group's column that is in no cut only limits its row's multiplier.
        let cuts = (program.groups..program.rows.len()).filter(|_| program.limit == Limit::Sites);
        cuts.flat_map(|row| program.terms(row)).for_each(|term| places[term.column()] = 0);
        let mut count = 0;
        for column in program.columns() {
            let is_taken = match column < program.size.candidates {
                true => {
                    program.usage[column] > T::ZERO
                        || relaxation.reduced[column] <= relaxation.scale(program, column) * near
                }
                false => program.limit == Limit::Weight || places[column] != OUTSIDE,
            };
            places[column] = if is_taken { count } else { OUTSIDE };
            count += u32::from(is_taken);
        }
        count as usize
    }

    #[inline(never)]
    fn load_columns(&mut self, relaxation: &Relaxation<T>, program: &Program<T>) {
        let scales = program.candidates.iter().map(|&it| relaxation.scale(program, it as usize));
        let mean = Sum::of(scales) / T::count(program.candidates.len());
        let mean = if mean > T::ZERO { mean } else { T::ONE };
        program.pulse.count(program.candidates.len());
        for column in program.columns() {
            let place = self.places[column] as usize;
            let is_group = column >= program.size.candidates && program.limit == Limit::Sites;
            let least = mean * T::of(if is_group { LEAST_GROUP_SCALE } else { LEAST_SCALE });
            let step = T::ONE / relaxation.scale(program, column).greater(least);
            let usage = program.usage[column];
            for (blocks, value) in [
                (&mut *self.values, usage - self.length * step * relaxation.reduced[column]),
                (&mut *self.centres, usage),
                (&mut *self.steps, step),
                (&mut *self.loads, program.cost_and_load(column).1),
            ] {
                blocks.get_mut(place / WIDTH).into_iter().for_each(|block| block[place] = value);
            }
        }
    }

    /// The most that a row's multiplier is worth.
    fn ceiling(&self, program: &Program<T>, row: usize) -> T {
        let is_limited = program.limit == Limit::Sites
            && row < program.groups
            && self.places[program.own(row)] == OUTSIDE;
        if is_limited { program.amounts[program.own(row)] } else { T::MAX }
    }

    /// Takes the rows that are nearly tight, or whose multiplier says that they should be.
    #[inline(never)]
    fn choose_rows(&mut self, program: &Program<T>, random: &mut Random) {
        let mut constant = Sum::default();
        constant += program.spent;
        for (at, row) in program.rows.iter().enumerate() {
            let (multiplier, ceiling) = (program.multipliers[at], self.ceiling(program, at));
            let need = T::count(row.need as usize);
            let slack = || {
                let own = if ceiling < T::MAX { program.usage[row.own as usize] } else { T::ZERO };
                program.activity(at) - own - need
            };
            if multiplier >= ceiling && slack() < -T::of(WORKING_SLACK) {
                constant += ceiling;
            } else if multiplier > T::ZERO || slack() < T::of(WORKING_SLACK) {
                _ = self.spans.push(Span { row: at as u32, end: 0, idle: 0 });
            }
        }
        self.constant = constant.value();
        // Neighbours in turn would undo each other's steps, and a wider shuffle misses the cache.
        for window in self.spans.chunks_mut(SHUFFLED_ROWS) {
            (1..window.len()).for_each(|last| swap(window, last, random.below(last + 1)));
        }
    }

    /// `ends` is where the last terms in each block end.
    #[inline(never)]
    fn load_rows(&mut self, program: &Program<T>, ends: &mut Array<u32>) {
        for at in 0..self.spans.len() as u32 {
            let (row, start) = (self.spans[at].row as usize, self.terms.len() as u32);
            self.add_terms(program.terms(row), ends);
            self.spans[at].end = self.terms.len() as u32;
            program.pulse.count(BLOCK_STEPS * (self.terms.len() - start as usize) + ROW_STEPS);
            let need = T::count(program.row(row).need as usize);
            self.add_figures(start, [program.multipliers[row], need, self.ceiling(program, row)]);
        }
    }

    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn add_terms(&mut self, terms: &[Term], ends: &mut Array<u32>) {
        let start = self.terms.len() as u32;
        for term in terms {
            let place = self.places[term.column()];
            if place == OUTSIDE {
                continue;
            }
            let (block, lane) = (place / WIDTH as u32, place as usize % WIDTH);
            if ends[block as usize] <= start {
                _ = self.terms.push(Terms { block, times: Block::all(0) });
                ends[block as usize] = self.terms.len() as u32;
            }
            self.terms[ends[block as usize] - 1].times[lane] = term.times() as u8;
        }
    }

    /// For the row whose terms are the last, from `start`.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn add_figures(&mut self, start: u32, [multiplier, need, ceiling]: [T; 3]) {
        let (mut all, mut most) = (Block::all(T::ZERO), Block::all(T::ZERO));
        for Terms { block, times } in self.terms.iter().skip(start as usize) {
            let Some(steps) = self.steps.get(*block as usize) else { break };
            let times = each(|k| T::small(times[k]));
            all.update(|k, sum| sum + times[k] * times[k] * steps[k]);
            most.update(|k, most| most.greater(times[k].lesser(T::ONE) * steps[k]));
        }
        let most = most.0.iter().copied().fold(T::ZERO, T::greater);
        // Columns at a bound may start to move too.
        let slope = total(&all) * T::of(RESTING_SHARE) + most * T::HALF;
        _ = self.figures.push([multiplier, need, ceiling, slope, T::of(LONGEST_MOVE) / most]);
    }

    /// The steps of a pass over its columns.
    pub(super) fn steps_of_pass(&self) -> usize {
        BLOCK_STEPS * self.values.len()
    }

    /// Moves each multiplier by a damped Newton step, and then pulls the columns toward where that
    /// leaves them.
    #[inline(never)]
    pub(super) fn sweep(&mut self, pulse: &Pulse<T>) {
        self.sweeps += 1;
        vectorised!(self.vectors, {
            self.move_multipliers(pulse);
            pulse.count(self.steps_of_pass());
            if let Some(room) = self.room {
                self.move_price(room);
                pulse.count(2 * self.steps_of_pass());
            }
            self.move_centres();
        });
        self.work += (self.spans.len() + 4 * self.values.len()) as u64;
    }

    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn move_multipliers(&mut self, pulse: &Pulse<T>) {
        let (mut start, length, mut work) = (0, self.length, 0);
        let (shortness, moving_share) = (T::ONE / length, T::ONE - T::of(RESTING_SHARE));
        for (span, figures) in self.spans.iter_mut().zip(self.figures.iter_mut()) {
            let terms = self.terms.get(start..span.end as usize).unwrap_or_default();
            start = span.end as usize;
            // Where the relaxation has settled, most rows need a look only now and then.
            if span.idle >= IDLE_SWEEPS && !(self.sweeps + span.row).is_multiple_of(IDLE_PERIOD) {
                continue;
            }
            let (mut activity, mut moving) = (Block::all(T::ZERO), Block::all(T::ZERO));
            for Terms { block, times } in terms {
                let Some(values) = self.values.get(*block as usize) else { break };
                let Some(steps) = self.steps.get(*block as usize) else { break };
                let times = each(|k| T::small(times[k]));

                activity.update(|k, sum| sum + times[k] * clamp(values[k]));
                moving.update(|k, sum| {
                    let slope = times[k] * times[k] * steps[k];
                    sum + if is_fraction(values[k]) { slope } else { T::ZERO }
                });
            }
            let [multiplier, need, ceiling, slope, longest] = *figures;
            let lack = need - total(&activity);
            let change = (lack / (total(&moving) * moving_share + slope)).lesser(longest);
            let moved = (multiplier + change * shortness).greater(T::ZERO).lesser(ceiling);
            let change = (moved - multiplier) * length;
            work += 2 * terms.len() + 4;
            pulse.count(BLOCK_STEPS * terms.len() + ROW_STEPS);
            // A row with no column to move has an infinite step, and waits for the next round.
            if change == T::ZERO || lack.abs() * length <= T::of(STILL_LACK) || moved == T::MAX {
                span.idle += 1;
                continue;
            }
            (figures[0], span.idle) = (moved, 0);
            for Terms { block, times } in terms {
                let Some(values) = self.values.get_mut(*block as usize) else { break };
                let Some(steps) = self.steps.get(*block as usize) else { break };
                values.update(|k, value| value + steps[k] * T::small(times[k]) * change);
            }
        }
        self.work += 2 * work as u64;
    }

    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn move_centres(&mut self) {
        for (values, centres) in self.values.iter_mut().zip(&mut *self.centres) {
            let now = each(|k| clamp(values[k]));
            values.update(|k, value| value + (now[k] - centres[k]));
            *centres = now;
        }
    }

    /// The limit is a row too, but so long that its step is worth a second look.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn move_price(&mut self, room: T) {
        let (before, slope) = self.excess(T::ZERO, room);
        let (price, length) = (self.price, self.length);
        let mut change = (before / (slope * length)).greater(-price * T::HALF).lesser(price);
        let after = self.excess(change * length, room).0;
        if (after < T::ZERO) != (before < T::ZERO) {
            change *= before / (before - after);
        }
        if (price + change).is_finite() {
            let columns = self.values.iter_mut().zip(&*self.steps).zip(&*self.loads);
            for ((values, steps), loads) in columns {
                values.update(|k, value| value - steps[k] * loads[k] * (change * length));
            }
            self.price += change;
        }
    }

    /// The load beyond the room after a `change` in the price, and how fast that falls.
    #[inline(always)]
    fn excess(&self, change: T, room: T) -> (T, T) {
        let (mut load, mut slope) = (Block::all(T::ZERO), Block::all(T::ZERO));
        for ((values, steps), loads) in self.values.iter().zip(&*self.steps).zip(&*self.loads) {
            let share = |k| if is_fraction(values[k]) { T::ONE } else { T::of(RESTING_LOAD_SHARE) };
            load.update(|k, sum| sum + loads[k] * clamp(values[k] - steps[k] * loads[k] * change));
            slope.update(|k, sum| sum + share(k) * steps[k] * loads[k] * loads[k]);
        }
        (total(&load) - room, total(&slope))
    }

    /// Multiplies all steps, so that the multipliers move less and the columns more.
    #[inline(never)]
    pub(super) fn lengthen(&mut self, factor: T) {
        self.length *= factor;
        for (values, centres) in self.values.iter_mut().zip(&*self.centres) {
            values.update(|k, value| centres[k] + (value - centres[k]) * factor);
        }
    }

    /// The bound, if no column outside has come to be worth its cost.
    #[inline(never)]
    pub(super) fn estimate(&self) -> T {
        let mut sum = self.constant - self.room.map_or(T::ZERO, |room| room * self.price);
        self.figures.iter().for_each(|&[multiplier, need, ..]| sum += multiplier * need);
        let mut gains = Block::all(T::ZERO);
        for ((values, centres), steps) in self.values.iter().zip(&*self.centres).zip(&*self.steps) {
            let gain = |k: usize| (values[k] - centres[k]) / steps[k];
            gains.update(|k, sum| sum + if values[k] > centres[k] { gain(k) } else { T::ZERO });
        }
        sum - total(&gains) / self.length
    }

    /// Gives the program its multipliers and its columns' values.
    #[inline(never)]
    pub(super) fn store(&self, program: &mut Program<T>) {
        program.price = self.price;
        for (span, figures) in self.spans.iter().zip(self.figures.iter()) {
            program.multipliers[span.row as usize] = figures[0];
        }
        let mut usage = core::mem::take(&mut program.usage);
        for column in program.columns() {
            let place = self.places[column] as usize;
            usage[column] = self.centres.get(place / WIDTH).map_or(T::ZERO, |block| block[place]);
        }
        program.usage = usage;
        for row in 0..program.groups {
            if self.ceiling(program, row) < T::MAX {
                let own = program.own(row);
                program.usage[own] = clamp(T::ONE - program.activity(row));
            }
        }
    }
}
