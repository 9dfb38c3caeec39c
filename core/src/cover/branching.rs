//! What to branch on.
//!
//! Closing one candidate proves little where a neighbour can take its place. So where everyone must
//! be covered, the branch is whether some site covers both of two customers, which parts the
//! candidates of one into two sets of about equal use. This is known as Ryan–Foster branching.

use super::Step;
use super::incidence::Incidence;
use super::program::{Limit, ONE, Size, ZERO};
use super::solver::Solver;
use super::tuning::*;
use crate::Real;
use crate::support::Bytes;
use crate::support::tape::{Reader, Tape};

pub(super) const fn bytes<T>(size: Size) -> Bytes {
    Incidence::bytes(size.groups, size.candidates, size.pairs).array::<T>(size.groups)
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Branch {
    /// Whether this candidate opens.
    Site(u32),
    /// Whether one site covers the groups of both rows.
    Together([u32; 2]),
}

impl Branch {
    pub(super) fn save(self, tape: &mut Tape) {
        let words = match self {
            Self::Site(candidate) => [candidate, u32::MAX],
            Self::Together(rows) => rows,
        };
        words.into_iter().for_each(|word| tape.push(word));
    }

    pub(super) fn load(reader: &mut Reader) -> Self {
        match [reader.word(), reader.word()] {
            [candidate, u32::MAX] => Self::Site(candidate),
            rows => Self::Together(rows),
        }
    }
}

impl<T: Real> Solver<'_, '_, T> {
    pub(super) fn choose_branch(&mut self) -> Option<Branch> {
        let pair = if self.program.limit == Limit::None { self.most_divided() } else { None };
        pair.map(Branch::Together).or_else(|| self.most_doubtful().map(Branch::Site))
    }

    pub(super) fn step_of(&self, branch: Branch) -> Step<T> {
        let name = |row: u32| self.program.row(row as usize).name as usize;
        match branch {
            Branch::Site(candidate) => Step::Branch(self.name(candidate as usize)),
            Branch::Together([first, second]) => Step::Together(name(first), name(second)),
        }
    }

    /// Makes the program that of a branch's first subtree, or of its second.
    pub(super) fn enter(&mut self, branch: Branch, is_first: bool) {
        match branch {
            Branch::Site(it) => self.program.fates[it as usize] = if is_first { ONE } else { ZERO },
            Branch::Together(rows) => self.program.pair(rows.map(|it| it as usize), is_first),
        }
        self.program.decide(&mut self.chosen);
    }

    /// A candidate that the relaxation opens by half, that is dear, and that has many customers.
    fn most_doubtful(&self) -> Option<u32> {
        let doubt = |candidate: u32| {
            let candidate = candidate as usize;
            let usage = self.program.usage[candidate];
            self.program.pulse.count(1);
            let reach = T::count(self.search.reach(candidate));
            usage * (T::of(1.001) - usage) * reach * self.relaxation.scale(&self.program, candidate)
        };
        self.program
            .candidates
            .iter()
            .copied()
            .reduce(|a, b| if doubt(b) > doubt(a) { b } else { a })
    }

    /// Two rows that have high multipliers, and that share half a site in the relaxation.
    #[inline(never)]
    fn most_divided(&mut self) -> Option<[u32; 2]> {
        let (program, mut arena) = (&self.program, self.scratch.scratch());
        let mut used =
            Incidence::new(program.groups, program.size.candidates, program.size.pairs, &mut arena);
        used.list(program, program.groups, |_, it| program.usage[it.column()] > T::of(CUT_USAGE));
        let mut shared = arena.filled(program.groups, T::ZERO);
        let (mut best, mut most) = (None, T::ZERO);
        for row in (0..program.groups).filter(|&row| program.multipliers[row] > T::ZERO) {
            let columns = || used.of_row(row).iter().map(|&column| column as usize);
            for column in columns() {
                for &other in used.of_column(column) {
                    shared[other as usize] += program.usage[column];
                }
                self.clock.work += 2 * used.of_column(column).len() as u64;
                program.pulse.count_terms(used.of_column(column).len());
            }
            let all = shared[row].lesser(T::ONE);
            let lists = columns().map(|column| used.of_column(column));
            for &other in lists.inspect(|rows| program.pulse.count(rows.len())).flatten() {
                let common = core::mem::take(&mut shared[other as usize]);
                let weight = program.multipliers[row].lesser(program.multipliers[other as usize]);
                let balance = common * (all - common);
                if balance > T::of(LEAST_BALANCE) && balance * weight > most {
                    (best, most) = (Some([row as u32, other]), balance * weight);
                }
            }
        }
        best
    }
}
