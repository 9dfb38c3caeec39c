//! Which open sites are neighbours, by the rows of their customers.

use crate::Real;
use crate::capacity::program::Program;
use crate::capacity::solution::{Members, Solution};
use crate::capacity::tuning::*;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Array, Random};

/// How strongly the customers of a growing neighbourhood are drawn to each other site.
pub(super) struct Closeness<'m, T> {
    pub(super) of: Array<'m, T>,
    /// The sites where that is not 0.
    pub(super) near: List<'m, u32>,
}

impl<T: Real> Closeness<'_, T> {
    /// Adds up to `size` sites around a seed to `picked`. It fails if one of them has an owner.
    #[inline(never)]
    pub(super) fn gather(
        &mut self,
        program: &Program<T>,
        (best, members): (&Solution<T>, &Members),
        (seed, size): (usize, usize),
        owners: &Array<u32>,
        picked: &mut List<u32>,
        random: &mut Random,
    ) -> bool {
        while let Some(site) = self.near.pop() {
            self.of[site as usize] = T::ZERO;
        }
        let mut site = seed;
        for rank in 1..=size {
            if owners[site] != NONE {
                return false;
            }
            self.draw(site as u32, -T::MAX);
            _ = picked.push(site as u32);
            // Those near the seed count most, which keeps the neighbourhood round.
            let own = members.of(site);
            program.pulse.count(NEAR_SITES * own.len().min(SAMPLED_MEMBERS) + self.near.len());
            let pull =
                (T::ONE + random.fraction()) / T::count(rank * own.len().clamp(1, SAMPLED_MEMBERS));
            for &part in own.iter().step_by(own.len() / SAMPLED_MEMBERS + 1) {
                let row =
                    program.row(best.parts[part].customer as usize).iter().map(|arc| arc.site);
                let others =
                    row.filter(|&it| it as usize != site && best.is_open[it as usize] == 1);
                others
                    .zip(1..=NEAR_SITES)
                    .for_each(|(other, order)| self.draw(other, pull / T::count(order)));
            }
            let drawn = self.near.iter().map(|&it| it as usize).filter(|&it| self.of[it] > T::ZERO);
            let closest = drawn.reduce(|a, b| if self.of[b] > self.of[a] { b } else { a });
            // Under a radius a site may have no neighbour, but the next in order is still near.
            let next = (site..best.is_open.len()).chain(0..site);
            let next =
                || next.into_iter().find(|&it| best.is_open[it] == 1 && self.of[it] == T::ZERO);
            let Some(next) = closest.or_else(next) else { break };
            site = next;
        }
        true
    }

    fn draw(&mut self, site: u32, pull: T) {
        if self.of[site as usize] == T::ZERO {
            _ = self.near.push(site);
        }
        self.of[site as usize] += pull;
    }
}
