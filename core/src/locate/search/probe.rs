//! The best move that opens a given candidate.

use super::{NONE, SwapSearch, pay, penalties_of, scatter};
use crate::Real;
use crate::locate::tuning::*;
use crate::space::Space;
use crate::support::lanes::{HALF, total};
use crate::support::{LANES, Lanes, vectorised};

/// What a probe found.
#[derive(Clone, Copy, Debug)]
pub(super) struct BestMove<T> {
    /// The site to close in exchange, if any.
    pub(super) closed: u32,
    pub(super) profit: T,
    /// What the candidate would save if no site closed.
    pub(super) gain: T,
    /// The weight, and its square, and the cost of the customers that have the candidate in reach.
    weight: T,
    square: T,
    cost: T,
}

impl<T: Real> BestMove<T> {
    /// How far from a candidate this bad the others are unlikely to be any good.
    ///
    /// Around a good site the profit falls off as a parabola, whose width follows from the
    /// customers' mean distance. Around one heavy customer it falls off as a cone.
    pub(super) fn skip_radius(&self) -> T {
        let deficit = -self.profit;
        let parabola = (deficit / self.weight * (self.cost / self.weight)).sqrt();
        parabola.lesser(deficit / self.square.sqrt())
    }
}

impl<T: Real, S: Space<Real = T>> SwapSearch<'_, S> {
    /// Fills the refunds. Returns what the customers would gain, the figures of a [`BestMove`], and
    /// how many sites have a refund.
    #[inline(never)]
    fn sum_gains<const PENALTIES: bool>(&mut self, candidate: usize) -> ([T; 4], usize) {
        let (model, layout, cap) = (self.model, self.model.layout, self.model.cap);
        vectorised!(model.vectors, {
            let (mut scan, mut refunded) = (layout.scan(candidate), 0);
            let (to, sums) = (&mut Lanes::<T>::zeros(), &mut [[T::ZERO; HALF]; 4]);
            while let Some(block) = layout.reached_under::<PENALTIES>(&mut scan, &self.reach, to) {
                self.work += 1;
                let Some([first, second]) = self.distances.get(block) else { break };
                let Some([sites, _]) = self.sites.get(block) else { break };
                let weights = model.weights(block);
                let penalties = penalties_of(self.penalties, block);
                let pays = |k: usize, distance: T| match PENALTIES {
                    true => pay::<T, S>(weights[k], penalties[k], cap, distance),
                    false => weights[k] * distance,
                };
                // Unless it can tell that `to` overlaps no other array, the compiler leaves this
                // loop scalar. Of a new copy it always can.
                #[cfg(feature = "std")]
                let to = &mut { *to };
                for half in [0, HALF] {
                    let [gain, weight, square, cost] = sums;
                    for at in 0..HALF {
                        // The remainder shows the compiler that no lane is out of range.
                        let k = (half + at) % LANES;
                        // Without vectors it is quicker to pass over a customer that adds nothing.
                        if !cfg!(feature = "std") && to[k] >= second[k] {
                            to[k] = T::ZERO;
                            continue;
                        }
                        let (now, there) = (pays(k, first[k]), pays(k, to[k].lesser(second[k])));
                        let near = if to[k] < second[k] { weights[k] } else { T::ZERO };
                        // From here on, the refund.
                        to[k] = pays(k, second[k]) - there.greater(now);
                        gain[at] += (now - there).greater(T::ZERO);
                        // Only with an index does a candidate speak for its neighbours.
                        if S::INDEXED {
                            weight[at] += near;
                            square[at] += near * near;
                            cost[at] += near * first[k];
                        }
                    }
                }
                scatter(
                    sites,
                    to,
                    #[inline(always)]
                    |site, amount| {
                        let last = refunded.min(LISTED_SITES - 1);
                        let Some(refund) = self.refunds.get_mut(site) else { return };
                        let Some(next) = self.refunded.get_mut(last) else { return };
                        // Always written, but kept only if the site is new, which spares a branch.
                        *next = site as u32;
                        refunded += usize::from(*refund == T::ZERO);
                        *refund += amount;
                    },
                );
            }
            if !S::INDEXED {
                return ([total(&sums[0]), T::ZERO, T::ZERO, T::ZERO], refunded);
            }
            ([total(&sums[0]), total(&sums[1]), total(&sums[2]), total(&sums[3])], refunded)
        })
    }

    pub(super) fn probe(&mut self, candidate: usize) -> BestMove<T> {
        let model = self.model;
        let ([gain, weight, square, cost], refunded) = match model.has_far_pairs() {
            true => self.sum_gains::<true>(candidate),
            false => self.sum_gains::<false>(candidate),
        };
        self.work += 8;
        self.beat();

        let (mut closed, mut saving) = self.best_drop;
        if model.p().is_none() && saving < T::ZERO {
            (closed, saving) = (NONE, T::ZERO);
        }
        let mut weigh = |search: &Self, site: usize| {
            let saved = model.opening(site) - search.losses[site] + search.refunds[site];
            if saved > saving && search.may_close(site) {
                (closed, saving) = (site as u32, saved);
            }
        };
        if refunded < LISTED_SITES {
            for entry in 0..refunded {
                let site = self.refunded[entry] as usize;
                weigh(self, site);
                self.refunds[site] = T::ZERO;
            }
        } else {
            self.open.iter().for_each(|site| weigh(self, site));
            self.open.iter().for_each(|site| self.refunds[site] = T::ZERO);
        }
        BestMove {
            closed,
            profit: gain - model.opening(candidate) + saving,
            gain,
            weight,
            square,
            cost,
        }
    }
}
