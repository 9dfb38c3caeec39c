//! A program's rows on the stack, where they wait for their turn.

use super::{FREE, Program, Row, Size, Term, UNSEEN};
use crate::Real;
use crate::support::tape::{Reader, Tape, words};

impl<T: Real> Program<'_, T> {
    /// The most words that [`Self::save`] writes.
    pub(in crate::cover) const fn saved_words(size: Size) -> usize {
        size.rows().saturating_mul(4 + 2 * words::<T>()).saturating_add(size.terms()) + 2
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
            let weight = reader.real();
            if at < self.groups {
                self.amounts[own as usize] = weight;
            }
        }
        self.rows.iter().take(self.groups).for_each(|row| self.fates[row.own as usize] = FREE);
        self.list_candidates();
    }
}
