//! Making a program smaller while keeping its optimum.
//!
//! A candidate closes if another covers all its customers for no more. Where everyone must be
//! covered, a customer's only candidate opens, and a customer is dropped if whatever covers some
//! other covers it too. Each change may allow more, so those whom it touches are looked at again.

use super::Step;
use super::certificate::Log;
use super::coverage::fingerprint;
use super::incidence::Incidence;
use super::program::{FREE, Limit, ONE, Program, Size, ZERO};
use super::pulse::Pulse;
use super::tuning::*;
use crate::Real;
use crate::support::{Arena, Array, Bytes, GiveUp, Sum, runs};

pub(super) const fn bytes(size: Size) -> Bytes {
    let lines = size.columns().saturating_add(1);
    let lists = Bytes::NONE.array::<u32>(lines).array::<u8>(lines).times(2);
    let reducing = Incidence::bytes(size.groups, size.candidates, size.pairs).and(lists);
    reducing.or(Bytes::NONE.array::<[u64; 2]>(size.groups))
}

/// Gives fates to candidates and groups, for [`Program::decide`]. Returns the work.
#[inline(never)]
pub(super) fn reduce<T: Real>(
    program: &mut Program<T>,
    names: &[u32],
    (log, give_up): (&mut Log, GiveUp),
    mut arena: Arena,
) -> u64 {
    let Size { candidates, groups, pairs, .. } = program.size;
    let mut pairs = Incidence::new(groups, candidates, pairs, &mut arena);
    pairs.list(program, program.groups, |_, _| true);
    let lines = candidates + groups;
    let mut lines = Lines {
        pulse: program.pulse,
        pairs: &pairs,
        first_row: candidates,
        degrees: arena.dirty(lines),
        is_left: arena.dirty(lines),
        is_waiting: arena.dirty(lines),
        waiting: arena.dirty(lines + 1),
        ends: [0; 2],
        looks_at_rows: program.limit == Limit::None,
        work: 2 * program.term_count() as u64,
    };
    let columns = program.candidates.iter().map(|&candidate| candidate as usize);
    for line in columns.chain(candidates..candidates + program.groups) {
        lines.degrees[line] = lines.crossing(line).0.len() as u32;
        (lines.is_left[line], lines.is_waiting[line]) = (1, 0);
        lines.wake(line);
    }
    let name = |candidate: usize| names.get(candidate).map_or(0, |&name| name as usize);
    let most = lines.work * REDUCTION_PASSES;
    while let Some(line) = lines.next().filter(|_| lines.work < most && !give_up.is_due()) {
        let Some(row) = line.checked_sub(candidates) else {
            let is_no_dearer = |other: usize| program.amounts[other] <= program.amounts[line];
            if let Some(better) = lines.superset(line, is_no_dearer) {
                log.write(Step::<T>::Dominated(name(line), name(better)));
                program.fates[line] = ZERO;
                program.usage[better] =
                    (program.usage[better] + program.usage[line]).lesser(T::ONE);
                lines.remove(line);
            }
            continue;
        };
        let customer = program.row(row).name as usize;
        let first = lines.members(line).next();
        if let (1, Some(only)) = (lines.degrees[line], first) {
            log.write(Step::<T>::Needy(customer));
            program.fates[only] = ONE;
            lines.remove_with_members(only);
            continue;
        }
        while let Some(easier) = lines.superset(line, |_| true) {
            let easier_row = program.row(easier - candidates);
            log.write(Step::<T>::Implied(easier_row.name as usize, customer));
            program.fates[easier_row.own as usize] = ZERO;
            lines.remove(easier);
        }
    }
    lines.work
}

/// Candidates and, after them, groups. Each is the set of those of the other kind that it meets.
struct Lines<'a, T> {
    pulse: &'a Pulse<'a, T>,
    pairs: &'a Incidence<'a>,
    first_row: usize,
    /// How many members are left.
    degrees: Array<'a, u32>,
    is_left: Array<'a, u8>,
    /// Those that have lost a member since they were last looked at.
    waiting: Array<'a, u32>,
    /// They wait in a ring, from the first of these to before the second.
    ends: [usize; 2],
    is_waiting: Array<'a, u8>,
    looks_at_rows: bool,
    work: u64,
}

impl<'a, T: Real> Lines<'a, T> {
    /// All members that a line ever had, in rising order, and what makes each the number of a line.
    #[inline(always)]
    fn crossing(&self, line: usize) -> (&'a [u32], usize) {
        match line.checked_sub(self.first_row) {
            Some(row) => (self.pairs.of_row(row), 0),
            None => (self.pairs.of_column(line), self.first_row),
        }
    }

    fn members(&self, line: usize) -> impl Iterator<Item = usize> + use<'_, 'a, T> {
        let (all, offset) = self.crossing(line);
        all.iter().map(move |&it| it as usize + offset).filter(|&it| self.is_left[it] != 0)
    }

    fn wake(&mut self, line: usize) {
        if self.is_waiting[line] == 0 && (line < self.first_row || self.looks_at_rows) {
            self.is_waiting[line] = 1;
            self.waiting[self.ends[1]] = line as u32;
            self.ends[1] = self.after(self.ends[1]);
        }
    }

    fn after(&self, place: usize) -> usize {
        if place + 1 < self.waiting.len() { place + 1 } else { 0 }
    }

    fn next(&mut self) -> Option<usize> {
        while self.ends[0] != self.ends[1] {
            let line = self.waiting[self.ends[0]] as usize;
            (self.ends[0], self.is_waiting[line]) = (self.after(self.ends[0]), 0);
            if self.is_left[line] != 0 && self.degrees[line] > 0 {
                return Some(line);
            }
        }
        None
    }

    fn remove(&mut self, line: usize) {
        self.is_left[line] = 0;
        let (all, offset) = self.crossing(line);
        self.pulse.count_terms(all.len());
        for member in all.iter().map(|&it| it as usize + offset) {
            self.degrees[member] -= 1;
            self.wake(member);
        }
    }

    fn remove_with_members(&mut self, line: usize) {
        self.remove(line);
        let (all, offset) = self.crossing(line);
        for member in all.iter().map(|&it| it as usize + offset) {
            if self.is_left[member] != 0 {
                self.remove(member);
            }
        }
    }

    /// Another line of its kind that passes, and has all its members.
    fn superset(&mut self, line: usize, passes: impl Fn(usize) -> bool) -> Option<usize> {
        let rarest = self.members(line).min_by_key(|&member| self.degrees[member])?;
        let (own, offset) = self.crossing(line);
        let (others, others_offset) = self.crossing(rarest);
        self.work += (own.len() + others.len()) as u64;
        self.pulse.count_terms(own.len() + others.len());
        // Neighbours in the order tend to lack the same member.
        let mut lacked = None;
        for other in others.iter().map(|&it| it as usize + others_offset) {
            if other == line
                || self.is_left[other] == 0
                || self.degrees[other] < self.degrees[line]
                || !passes(other)
            {
                continue;
            }
            let theirs = self.crossing(other).0;
            self.work += 4;
            if lacked.is_some_and(|member| theirs.binary_search(&member).is_err()) {
                continue;
            }
            let mut rest = theirs.iter();
            let mut left =
                own.iter().filter(|&&member| self.is_left[member as usize + offset] != 0);
            lacked = left.find(|&member| rest.find(|&it| it >= member) != Some(member)).copied();
            self.work += (theirs.len() - rest.len()) as u64;
            self.pulse.count_terms(theirs.len() - rest.len());
            if lacked.is_none() {
                return Some(other);
            }
        }
        None
    }
}

impl<T: Real> Program<'_, T> {
    /// Joins the groups that have come to have the same candidates, if that is worth the cuts, which
    /// it forgets.
    #[inline(never)]
    pub(super) fn merge(&mut self, log: &mut Log, mut arena: Arena) {
        let mut prints = arena.dirty::<[u64; 2]>(self.groups);
        for (row, print) in prints.iter_mut().enumerate() {
            let each = self.candidates_of(row).iter().map(|term| fingerprint(term.column()));
            let place = u64::from(self.row(row).name) << 32 | row as u64;
            *print = [each.fold(0, u64::wrapping_add), place];
        }
        self.pulse.sort_distinct(&mut prints, |a, b| a < b);
        let equals = || runs(&prints, |print| print[0]);
        let saved = self.groups - equals().count();
        if saved == 0 || self.rows.len() > self.groups && saved * MERGE_SHARE < self.groups {
            return;
        }
        log.write(Step::<T>::Merge);
        self.keep_rows(self.groups);
        for equal in equals() {
            let mut rows = equal.iter().map(|print| print[1] as u32 as usize);
            let Some(first) = rows.next() else { continue };
            let (kept, mut weight) = (self.own(first), Sum::default());
            weight += self.amounts[kept];
            for row in rows {
                let (own, multiplier) = (self.own(row), self.multipliers[row]);
                weight += self.amounts[own];
                self.multipliers[first] += multiplier;
                self.fates[own] = ZERO;
            }
            self.amounts[kept] = weight.value();
        }
        self.retain(|program, row| program.fates[program.own(row)] == FREE);
    }

    /// Once no group fits in the weight that may be left out, everyone must be covered.
    pub(super) fn require(&mut self, log: &mut Log, noise: T) {
        let is_too_heavy = |row| self.amounts[self.own(row)] > self.room + noise;
        if self.limit != Limit::Weight || !(0..self.groups).all(is_too_heavy) {
            return;
        }
        log.write(Step::<T>::Require);
        self.keep_rows(self.groups);
        self.set_own_fates(ZERO);
        self.retain(|_, _| true);
        self.set_own_fates(FREE);
        (self.limit, self.price) = (Limit::None, T::ZERO);
    }

    fn set_own_fates(&mut self, fate: u8) {
        self.rows.iter().for_each(|row| self.fates[row.own as usize] = fate);
    }
}
