//! The best move that opens a given candidate.

use bytemuck::Zeroable;

use super::{NONE, SwapSearch, pay, penalties_of, scatter};
use crate::Real;
use crate::locate::tuning::*;
use crate::space::Space;
use crate::support::lanes::{HALF, total};
use crate::support::{LANES, Lanes, vectorised};

/// What a probe found.
#[derive(Clone, Copy, Debug, Default)]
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

/// The weight, its square and the cost of a [`BestMove`], each in eight parts. Only with an index does
/// a candidate speak for its neighbours, and need them.
type Sums<T> = [[T; HALF]; 3];

impl<T: Real, S: Space<Real = T>> SwapSearch<'_, S> {
    #[cfg_attr(not(feature = "std"), inline(always))]
    pub(super) fn probe(&mut self, candidate: usize) -> BestMove<T> {
        let mut best = BestMove::default();
        let refunded = match self.model.has_far_pairs() {
            true => self.sum_gains::<true>(candidate, &mut best),
            false => self.sum_gains::<false>(candidate, &mut best),
        };
        self.choose_site(candidate, refunded, &mut best);
        best
    }

    /// Fills the refunds, and the sums in `best`. Returns how many sites have a refund.
    #[inline(never)]
    fn sum_gains<const PENALTIES: bool>(
        &mut self,
        candidate: usize,
        best: &mut BestMove<T>,
    ) -> usize {
        let layout = self.model.layout;
        vectorised!(self.model.vectors, {
            let (mut scan, mut refunded) = (layout.scan(candidate), 0);
            let (to, gain) = (&mut Lanes::<T>::zeros(), &mut <[T; HALF]>::zeroed());
            let sums = &mut Sums::zeroed();
            while let Some(block) = layout.reached_under::<PENALTIES>(&mut scan, &self.reach, to) {
                // Unless it can tell that `to` overlaps no other array, the compiler leaves the loop
                // over it scalar. Of a new copy it always can.
                #[cfg(feature = "std")]
                let to = &mut { *to };
                self.add_gains::<PENALTIES>(block, to, gain, S::INDEXED.then_some(&mut *sums));
                refunded = self.refund(block, to, refunded);
            }
            best.gain = total(gain);
            if S::INDEXED {
                (best.weight, best.square, best.cost) =
                    (total(&sums[0]), total(&sums[1]), total(&sums[2]));
            }
            refunded
        })
    }

    /// Adds a block to the sums, and turns its distances `to` the candidate into refunds.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn add_gains<const PENALTIES: bool>(
        &self,
        block: usize,
        to: &mut Lanes<T>,
        gain: &mut [T; HALF],
        mut sums: Option<&mut Sums<T>>,
    ) {
        let Some([first, second]) = self.distances.get(block) else { return };
        let (weights, cap) = (self.model.weights(block), self.model.cap);
        let penalties = penalties_of(self.penalties, block);
        let pays = |k: usize, distance: T| match PENALTIES {
            true => pay::<T, S>(weights[k], penalties[k], cap, distance),
            false => weights[k] * distance,
        };
        for half in [0, HALF] {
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
                to[k] = pays(k, second[k]) - there.greater(now);
                gain[at] += (now - there).greater(T::ZERO);
                if let Some([weight, square, cost]) = sums.as_deref_mut().filter(|_| S::INDEXED) {
                    weight[at] += near;
                    square[at] += near * near;
                    cost[at] += near * first[k];
                }
            }
        }
    }

    /// Passes a block's refunds to its sites, and counts on those that have one.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn refund(&mut self, block: usize, amounts: &Lanes<T>, mut refunded: usize) -> usize {
        self.work += 1;
        let Some([sites, _]) = self.sites.get(block) else { return refunded };
        scatter(
            sites,
            amounts,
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
        refunded
    }

    /// Completes `best` with the site whose closing saves most, and clears the refunds.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn choose_site(&mut self, candidate: usize, refunded: usize, best: &mut BestMove<T>) {
        let model = self.model;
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
            for site in self.open.iter() {
                weigh(self, site);
                self.refunds[site] = T::ZERO;
            }
        }
        (best.closed, best.profit) = (closed, best.gain - model.opening(candidate) + saving);
    }
}
