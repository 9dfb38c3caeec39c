//! What is left of a covering problem, as an integer program.
//!
//! Each *column* is 0 or 1. A candidate's is 1 if it opens. Where customers may be left out, each
//! group has a column too, which is 1 if it is. A *row* says that its terms add up to its need or
//! more. Each group has one, and cuts add others. Columns keep their numbers, while rows move up as
//! others go. The verifier makes the same changes to a program of its own.

mod decide;
mod saved;

use bytemuck::{Pod, Zeroable};

use super::coverage::{COLUMNS, Coverage};
use super::pulse::Pulse;
use crate::Real;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes};

/// A term has its column in so many bits, and its coefficient above them.
const COLUMN_BITS: u32 = COLUMNS.ilog2();
/// No cut needs more, so that no coefficient is larger.
pub(super) const MOST_NEED: u32 = u32::MAX >> COLUMN_BITS;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Term(u32);

impl Term {
    pub(super) fn new(column: usize, times: u32) -> Self {
        Self(times << COLUMN_BITS | column as u32)
    }

    #[inline(always)]
    pub(super) fn column(self) -> usize {
        self.0 as usize % COLUMNS
    }

    #[inline(always)]
    pub(super) fn times(self) -> u32 {
        self.0 >> COLUMN_BITS
    }

    #[inline(always)]
    pub(super) fn real<T: Real>(self) -> T {
        T::count(self.times() as usize)
    }
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Row {
    /// What the certificate calls it: a customer, or the number of a cut.
    pub(super) name: u32,
    /// A group's own column, which is a term only where it may be left out.
    pub(super) own: u32,
    pub(super) need: u32,
    start: u32,
    end: u32,
}

/// What limits the columns besides their rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Limit {
    /// Nothing, but everyone must be covered.
    None,
    /// The weight that is left out.
    Weight,
    /// The number of sites.
    Sites,
}

impl Limit {
    pub(super) const ALL: [Self; 3] = [Self::None, Self::Weight, Self::Sites];
}

/// What is about to become of a column. A group that is covered, or need not be, has [`ZERO`].
pub(super) const FREE: u8 = 0;
pub(super) const ZERO: u8 = 1;
pub(super) const ONE: u8 = 2;
/// Not met yet, while the columns are listed.
const UNSEEN: u8 = 3;

/// The room that a program has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) candidates: usize,
    pub(super) groups: usize,
    pub(super) pairs: usize,
    pub(super) cuts: usize,
    pub(super) cut_terms: usize,
}

impl Size {
    pub(super) const fn columns(self) -> usize {
        self.candidates.saturating_add(self.groups)
    }

    pub(super) const fn rows(self) -> usize {
        self.groups.saturating_add(self.cuts)
    }

    pub(super) const fn terms(self) -> usize {
        self.pairs.saturating_add(self.groups).saturating_add(self.cut_terms)
    }
}

pub(super) struct Program<'m, T> {
    /// Reading a row or the columns counts as steps, so that no pass over a program is silent.
    pub(super) pulse: &'m Pulse<'m, T>,
    pub(super) size: Size,
    pub(super) limit: Limit,
    /// How many more sites may open, or how much more weight may be left out.
    pub(super) room: T,
    /// The cost of what is decided, or infinity if that allows no answer.
    pub(super) spent: T,
    /// The groups' rows, and then the cuts.
    pub(super) rows: List<'m, Row>,
    pub(super) groups: usize,
    /// A group's candidates rise, and its own column comes last.
    terms: List<'m, Term>,
    /// Those that are in some row.
    pub(super) candidates: List<'m, u32>,
    /// For each column, a candidate's opening cost or a group's weight.
    pub(super) amounts: Array<'m, T>,
    pub(super) fates: Array<'m, u8>,
    /// For each column, its value in the linear relaxation.
    pub(super) usage: Array<'m, T>,
    /// For each row, its multiplier.
    pub(super) multipliers: Array<'m, T>,
    /// The multiplier of the limit.
    pub(super) price: T,
    /// Whether the relaxation's values come from this program or one that it was made from.
    pub(super) is_warm: bool,
}

impl<'m, T: Real> Program<'m, T> {
    pub(super) const fn bytes(size: Size) -> Bytes {
        let columns = Bytes::NONE.array::<T>(size.columns()).times(2).array::<u8>(size.columns());
        let rows = Bytes::NONE.array::<Row>(size.rows()).array::<T>(size.rows());
        columns.and(rows).array::<Term>(size.terms()).array::<u32>(size.candidates)
    }

    pub(super) fn new<'a: 'm>(size: Size, pulse: &'m Pulse<'m, T>, arena: &mut Arena<'a>) -> Self {
        Self {
            pulse,
            size,
            limit: Limit::None,
            room: T::ZERO,
            spent: T::ZERO,
            rows: List::new(size.rows(), arena),
            groups: 0,
            terms: List::new(size.terms(), arena),
            candidates: List::new(size.candidates, arena),
            amounts: arena.dirty(size.columns()),
            fates: arena.dirty(size.columns()),
            usage: arena.filled(size.columns(), T::ZERO),
            multipliers: arena.dirty(size.rows()),
            price: T::ZERO,
            is_warm: false,
        }
    }

    /// Becomes the whole problem. Every fate is free.
    pub(super) fn fill(&mut self, coverage: &Coverage<T>, limit: Limit, room: T) {
        (self.limit, self.room, self.spent, self.is_warm) = (limit, room, T::ZERO, false);
        self.keep_rows(0);
        self.fates.fill(FREE);
        for (group, (&name, &weight)) in coverage.firsts.iter().zip(coverage.weights).enumerate() {
            let own = self.size.candidates + group;
            let candidates = coverage.of(group).iter().map(|&candidate| candidate as usize);
            let columns = candidates.chain((limit != Limit::None).then_some(own));
            self.push_row(name, own as u32, 1, columns.map(|column| Term::new(column, 1)));
            self.amounts[own] = weight;
        }
        self.groups = self.rows.len();
        self.candidates.clear();
        (0..self.size.candidates).for_each(|candidate| _ = self.candidates.push(candidate as u32));
    }

    #[inline(always)]
    pub(super) fn terms(&self, row: usize) -> &[Term] {
        let terms = self.rows.get(row).map(|row| row.start as usize..row.end as usize);
        let terms = terms.and_then(|terms| self.terms.get(terms)).unwrap_or_default();
        self.pulse.count_terms(terms.len());
        terms
    }

    /// The candidates of a group's row.
    #[inline(always)]
    pub(super) fn candidates_of(&self, row: usize) -> &[Term] {
        match self.terms(row) {
            [candidates @ .., _] if self.limit != Limit::None => candidates,
            all => all,
        }
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> Row {
        self.rows[row as u32]
    }

    /// The column of a group's row.
    #[inline(always)]
    pub(super) fn own(&self, row: usize) -> usize {
        self.row(row).own as usize
    }

    pub(super) fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// The candidates' columns, and then the groups', if they may be left out.
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        let groups = if self.limit == Limit::None { 0 } else { self.groups };
        self.pulse.count(self.candidates.len() + groups);
        let candidates = self.candidates.iter().map(|&candidate| candidate as usize);
        candidates.chain((0..groups).map(|row| self.own(row)))
    }

    /// What a row's terms add up to in the relaxation.
    pub(super) fn activity(&self, row: usize) -> T {
        let add = |sum, term: &Term| sum + term.real::<T>() * self.usage[term.column()];
        self.terms(row).iter().fold(T::ZERO, add)
    }

    /// The most steps that a bound takes in the log.
    pub(super) fn bound_steps(&self) -> usize {
        self.rows.len() + self.candidates.len() + 1
    }

    /// What a column costs if it is 1, and how much room it takes.
    #[inline(always)]
    pub(super) fn cost_and_load(&self, column: usize) -> (T, T) {
        let amount = self.amounts[column];
        match (column < self.size.candidates) == (self.limit == Limit::Sites) {
            true => (T::ZERO, amount),
            false => (amount, T::ZERO),
        }
    }

    /// Whether a cut with so many terms fits.
    pub(super) fn holds_cut(&self, terms: usize) -> bool {
        self.rows.len() < self.size.rows() && self.terms.len() + terms <= self.size.terms()
    }

    pub(super) fn push_row(
        &mut self,
        name: u32,
        own: u32,
        need: u32,
        terms: impl Iterator<Item = Term>,
    ) {
        let start = self.terms.len() as u32;
        terms.for_each(|term| _ = self.terms.push(term));
        self.pulse.count_terms(self.terms.len() - start as usize);
        self.multipliers[self.rows.len()] = T::ZERO;
        _ = self.rows.push(Row { name, own, need, start, end: self.terms.len() as u32 });
    }

    /// Forgets all rows but so many.
    pub(super) fn keep_rows(&mut self, count: usize) {
        self.rows.truncate(count);
        self.terms.truncate(self.rows.last().map_or(0, |row| row.end as usize));
    }
}
