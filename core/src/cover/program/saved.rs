//! A program's rows on the stack, where they wait for their turn.

use super::{FREE, Program, Row, Size, Term, UNSEEN};
use crate::Real;
use crate::support::tape::{Reader, Tape, words};

impl<T: Real> Program<'_, T> {
    /// The most words that [`Self::save`] writes.
    pub(in crate::cover) const fn saved_words(size: Size) -> usize {
        let usage = size.candidates.saturating_mul(1 + words::<T>()).saturating_add(3);
        let rows = size.rows().saturating_mul(4 + 3 * words::<T>());
        rows.saturating_add(size.terms()).saturating_add(usage)
    }

    /// Writes down all its rows, and what the relaxation makes of its candidates.
    pub(in crate::cover) fn save_all(&self, tape: &mut Tape) {
        self.save(0..self.rows.len(), tape);
        let used = || self.candidates.iter().filter(|&&it| self.usage[it as usize] > T::ZERO);
        tape.push(used().count() as u32);
        for &candidate in used() {
            tape.push(candidate);
            tape.push_real(self.usage[candidate as usize]);
        }
    }

    /// Takes what [`Self::save_all`] wrote.
    pub(in crate::cover) fn load_all(&mut self, reader: &mut Reader) {
        self.load(reader);
        self.candidates.iter().for_each(|&candidate| self.usage[candidate as usize] = T::ZERO);
        for _ in 0..reader.word() {
            let candidate = reader.word() as usize;
            self.usage[candidate] = reader.real();
        }
    }

    /// Writes some rows down, groups before cuts.
    pub(in crate::cover) fn save(
        &self,
        rows: impl Iterator<Item = usize> + Clone,
        tape: &mut Tape,
    ) {
        tape.push(rows.clone().count() as u32);
        tape.push(rows.clone().filter(|&row| row < self.groups).count() as u32);
        for at in rows {
            let (Row { name, own, need, .. }, terms) = (self.row(at), self.terms(at));
            [name, own, need, terms.len() as u32].into_iter().for_each(|word| tape.push(word));
            terms.iter().for_each(|term| tape.push(term.0));
            tape.push_real(self.multipliers[at]);
            tape.push_real(self.amounts[own as usize]);
            tape.push_real(self.usage[own as usize]);
        }
    }

    /// Takes the rows that were saved in place of its own.
    pub(in crate::cover) fn load(&mut self, reader: &mut Reader) {
        self.keep_rows(0);
        self.candidates.clear();
        let rows = reader.word() as usize;
        self.groups = reader.word() as usize;
        for at in 0..rows {
            let [name, own, need, len] = [(); 4].map(|()| reader.word());
            let terms = reader.take(len as usize).iter().map(|&word| Term(word));
            terms.clone().for_each(|term| self.fates[term.column()] = UNSEEN);
            self.push_row(name, own, need, terms);
            self.multipliers[at] = reader.real();
            let (weight, usage) = (reader.real(), reader.real());
            if at < self.groups {
                (self.amounts[own as usize], self.usage[own as usize]) = (weight, usage);
            }
        }
        self.rows.iter().take(self.groups).for_each(|row| self.fates[row.own as usize] = FREE);
        self.list_candidates();
    }
}
