//! Taking decided columns out of a program, with all that follows from them.

use super::{FREE, Limit, ONE, Program, Row, Term, UNSEEN, ZERO};
use crate::Real;
use crate::support::Sum;
use crate::support::list::List;

impl<T: Real> Program<'_, T> {
    /// Takes out the candidates that have a fate, the groups that have [`ZERO`], and all that
    /// follows from it. Each candidate that opens is given to `opens`.
    pub(in crate::cover) fn decide(&mut self, opens: &mut List<u32>) {
        let (mut spent, mut room) = (Sum::default(), Sum::default());
        spent += self.spent;
        room += self.room;
        let mut pay = |(cost, load): (T, T)| {
            spent += cost;
            room += -load;
        };
        for &candidate in self.candidates.iter().filter(|&&it| self.fates[it as usize] == ONE) {
            pay(self.cost_and_load(candidate as usize));
            _ = opens.push(candidate);
        }
        let mut is_infeasible = false;
        for row in 0..self.groups {
            let (own, candidates) = (self.own(row), self.candidates_of(row));
            let has = |fate| candidates.iter().any(|term| self.fates[term.column()] == fate);
            let is_weightless = self.limit != Limit::None && self.amounts[own] == T::ZERO;
            if self.fates[own] == ZERO || has(ONE) {
                self.fates[own] = ZERO;
            } else if !has(FREE) || is_weightless {
                self.fates[own] = ONE;
                is_infeasible |= self.limit == Limit::None;
                pay(self.cost_and_load(own));
            }
        }
        (self.spent, self.room) = (spent.value(), room.value());
        if is_infeasible || self.limit != Limit::None && self.room < T::ZERO {
            self.spent = T::INFINITY;
        }
        self.list_candidates();
        self.retain(|program, row| {
            row >= program.groups || program.fates[program.own(row)] == FREE
        });
    }

    /// Leaves a group only the candidates that it has in common with another, or else closes those.
    /// [`Self::decide`] comes next.
    pub(in crate::cover) fn pair(&mut self, [row, other]: [usize; 2], is_together: bool) {
        let Row { start, end, .. } = self.row(row);
        let mut kept = start;
        for from in start..end {
            let term = self.terms[from];
            if self.terms(other).binary_search_by_key(&term.column(), |it| it.column()).is_err() {
                continue;
            }
            if is_together {
                self.terms[kept] = term;
                kept += 1;
            } else {
                self.fates[term.column()] = ZERO;
            }
        }
        if is_together {
            self.rows[row as u32].end = kept;
        }
    }

    /// Lists the free candidates of free groups. Any other is of no use, and is no longer free.
    pub(super) fn list_candidates(&mut self) {
        for &candidate in self.candidates.iter() {
            let fate = &mut self.fates[candidate as usize];
            *fate = if *fate == FREE { UNSEEN } else { *fate };
        }
        self.candidates.clear();
        for row in self.rows.iter().take(self.groups) {
            let terms = self.terms.get(row.start as usize..row.end as usize).unwrap_or_default();
            if self.fates[row.own as usize] != FREE {
                continue;
            }
            self.pulse.count_terms(terms.len());
            for column in terms.iter().map(|term| term.column()) {
                if self.fates[column] == UNSEEN {
                    self.fates[column] = FREE;
                    _ = self.candidates.push(column as u32);
                }
            }
        }
        self.pulse.sort_distinct(&mut self.candidates, u32::lt);
    }

    /// Keeps the rows that pass and are not yet met, with only their free columns.
    pub(in crate::cover) fn retain(&mut self, passes: impl Fn(&Self, usize) -> bool) {
        let (mut rows, mut groups, mut end) = (0, 0, 0);
        for at in 0..self.rows.len() {
            let row = self.row(at);
            let ones = self.terms(at).iter().filter(|term| self.fates[term.column()] == ONE);
            let need = ones.fold(row.need, |need, term| need.saturating_sub(term.times()));
            if need == 0 || !passes(self, at) {
                continue;
            }
            let start = end;
            for from in row.start..row.end {
                let term = self.terms[from];
                self.terms[end] = Term::new(term.column(), term.times().min(need));
                end += u32::from(self.fates[term.column()] == FREE);
            }
            self.rows[rows] = Row { need, start, end, ..row };
            self.multipliers[rows as usize] = self.multipliers[at];
            rows += 1;
            groups += usize::from(at < self.groups);
        }
        self.groups = groups;
        self.keep_rows(rows as usize);
    }
}
