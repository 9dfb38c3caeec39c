//! Iterated local search: force a bad move, descend around it, and undo it all unless that gains.

use super::{Move, NONE, SwapSearch};
use crate::Real;
use crate::locate::tuning::*;
use crate::space::Space;
use crate::support::{Arena, Array, Bytes, LANES};

/// Ends a group of moves.
const END: Move = [NONE; 2];

/// The moves of the kicks that gained, so that another search can repeat them.
pub(crate) struct Journal<'m> {
    moves: Array<'m, Move>,
    /// Where the current kick's moves start and end.
    start: usize,
    len: usize,
}

impl<'m> Journal<'m> {
    /// For one kick and `kept` more moves.
    pub(crate) const fn bytes(kept: usize) -> Bytes {
        Bytes::NONE.array::<Move>(KICK_MOVES + 2 + kept)
    }

    /// Uses all of the arena.
    pub(crate) fn new(mut arena: Arena<'m>) -> Self {
        Self { moves: arena.dirty(arena.bytes_left() / size_of::<Move>()), start: 0, len: 0 }
    }

    pub(super) fn is_full(&self) -> bool {
        self.len - self.start >= KICK_MOVES
    }

    pub(super) fn push(&mut self, step: Move) {
        self.moves[self.len] = step;
        self.len += 1;
    }

    pub(crate) fn has_room(&self) -> bool {
        self.len + KICK_MOVES + 2 <= self.moves.len()
    }

    pub(crate) fn clear(&mut self) {
        (self.start, self.len) = (0, 0);
    }

    /// Marks the end with an empty group.
    pub(crate) fn close(mut self) {
        self.push(END);
    }

    fn groups(&self) -> impl Iterator<Item = &[Move]> {
        self.moves.split(|step| *step == END).take_while(|group| !group.is_empty())
    }
}

impl<T: Real, S: Space<Real = T>> SwapSearch<'_, S> {
    /// The journal must have room.
    pub(crate) fn kick(&mut self, journal: &mut Journal) {
        self.work += 16;
        let Some([candidate, closed]) = self.draw_kick() else { return };
        let far = self.random.below(100) < FAR_PERCENT;
        let step = match self.model.p() {
            Some(_) if far => [candidate, self.best_drop.0],
            None if far && self.count > 1 => [NONE, self.some_site()],
            _ => [candidate, closed],
        };
        if step == END || self.model.p().is_some() && step[1] == NONE {
            return;
        }
        let mut change = self.apply(step);
        journal.push(step);
        self.set_tabu(step);
        change += self.descend(u64::MAX, Some(journal));
        self.set_tabu(END);
        if journal.len > journal.start + 1 {
            // The rest has settled around the forced move, which may now give way.
            step.into_iter().filter(|&it| it != NONE).for_each(|it| self.activate_site(it));
            change += self.descend(u64::MAX, Some(journal));
        }
        if change < -self.threshold {
            journal.push(END);
            journal.start = journal.len;
        } else {
            // An answer that is just as good is kept, to drift across plateaus.
            if change > T::ZERO {
                self.undo(journal.moves.get(journal.start..journal.len).unwrap_or_default());
            }
            journal.len = journal.start;
        }
        self.active.drain();
    }

    /// The most promising move of a few random candidates, as a probe costs far less than a kick.
    ///
    /// Those that lose least stand next to a site, and lead nowhere new. So a random share of what
    /// the candidate gains counts again.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn draw_kick(&mut self) -> Option<Move> {
        let (share, mut best) = (self.random.fraction::<T>(), (-T::INFINITY, None));
        for _ in 0..if self.pool.is_some() { 1 } else { KICK_DRAWS } {
            let candidate = match self.pool {
                Some(pool) => pool.pick(&mut self.random)?,
                None => self.random.below(self.model.candidates()),
            };
            if !self.open.contains(candidate) {
                let offer = self.probe(candidate);
                let merit = offer.profit + share * offer.gain;
                if merit > best.0 {
                    best = (merit, Some([candidate as u32, offer.closed]));
                }
            }
        }
        best.1
    }

    fn some_site(&mut self) -> u32 {
        let site = self.open.pick(&mut self.random).filter(|&site| self.may_close(site));
        site.map_or(NONE, |site| site as u32)
    }

    fn activate_site(&mut self, site: u32) {
        self.active.insert(site as usize);
        let block = site as usize / LANES;
        self.activate(block, self.model.layout.size.candidates.lanes(block));
    }

    fn undo(&mut self, moves: &[Move]) {
        for &[opened, closed] in moves.iter().rev() {
            self.apply([closed, opened]);
        }
    }

    /// Repeats another search's gains, where they are still possible and still gain.
    pub(crate) fn replay(&mut self, journal: &Journal) {
        for group in journal.groups() {
            let (mut done, mut change) = (0, T::ZERO);
            for &[opened, closed] in group {
                let is_open = |site| self.open.contains(site as usize);
                let last = opened == NONE && self.count == self.model.fewest_sites();
                if last || opened != NONE && is_open(opened) || closed != NONE && !is_open(closed) {
                    break;
                }
                change += self.apply([opened, closed]);
                done += 1;
            }
            if change >= T::ZERO {
                self.undo(group.get(..done).unwrap_or_default());
            }
        }
    }
}
