//! Finding the independent parts of a program in which everyone must be covered.

use super::program::{Program, Size};
use crate::Real;
use crate::support::{Arena, Array, Bytes, runs};

/// The rows of each part, from the smallest part to the largest.
pub(super) struct Parts<'m> {
    /// The part's size, a candidate that stands for it, and the row.
    rows: &'m [[u32; 3]],
}

impl<'m> Parts<'m> {
    pub(super) const fn bytes(size: Size) -> Bytes {
        Bytes::NONE.array::<u32>(size.candidates).times(2).array::<[u32; 3]>(size.rows())
    }

    /// `None` if there is only one. A cut that reaches into several belongs to none.
    #[inline(never)]
    pub(super) fn of<T: Real>(program: &Program<T>, mut arena: Arena<'m>) -> Option<Self> {
        let mut parents = arena.dirty::<u32>(program.size.candidates);
        let mut sizes = arena.dirty::<u32>(program.size.candidates);
        for &candidate in program.candidates.iter() {
            (parents[candidate as usize], sizes[candidate as usize]) = (candidate, 0);
        }
        let mut count = program.candidates.len();
        for row in 0..program.groups {
            let first = root(&mut parents, program.terms(row).first()?.column());
            for term in program.terms(row) {
                let other = root(&mut parents, term.column());
                parents[other] = first as u32;
                count -= usize::from(other != first);
            }
        }
        if count < 2 {
            return None;
        }
        for &candidate in program.candidates.iter() {
            sizes[root(&mut parents, candidate as usize)] += 1;
        }
        let (mut rows, mut len) = (arena.dirty::<[u32; 3]>(program.rows.len()), 0);
        for row in 0..program.rows.len() {
            let mut roots = program.terms(row).iter().map(|it| root(&mut parents, it.column()));
            if let Some(part) = roots.next().filter(|&part| roots.all(|other| other == part)) {
                rows[len] = [0, part as u32, row as u32];
                len += 1;
            }
        }
        let rows = rows.into_slice().get_mut(..len)?;
        rows.iter_mut().for_each(|[size, part, _]| *size = sizes[*part as usize]);
        program.pulse.sort_distinct(rows, |a, b| a < b);
        Some(Self { rows })
    }

    /// The number of candidates and the rows of each part.
    pub(super) fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = (u32, impl Iterator<Item = usize> + Clone)> {
        runs(self.rows, |row| row[1]).map(|part| {
            (part.first().map_or(0, |row| row[0]), part.iter().map(|row| row[2] as usize))
        })
    }
}

fn root(parents: &mut Array<u32>, mut at: usize) -> usize {
    while parents[at] as usize != at {
        parents[at] = parents[parents[at] as usize];
        at = parents[at] as usize;
    }
    at
}
