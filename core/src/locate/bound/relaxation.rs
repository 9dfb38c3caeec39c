//! The bound, and its subgradient, for one set of multipliers.

use super::Fixings;
use crate::locate::control::{Control, Pulse};
use crate::locate::model::SiteModel;
use crate::locate::tuning::*;
use crate::space::routed::{Envelope, Router};
use crate::space::{EnvelopeOf, Radii, Size, Space};
use crate::support::{
    Arena, Array, BitSet, Bytes, LANES, Lanes, MaxTree, Sum, gather, lanes_in, pieces, product,
    quotient, select, vectorised,
};
use crate::{Real, Workers};

/// A true lower bound, with the margin of its choice of candidates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound<T> {
    /// Lowered by the most that rounding can have added.
    pub(crate) value: T,
    /// The price of the dearest free candidate that was chosen.
    last: T,
    /// The price of the cheapest that was not.
    next: T,
}

impl<T: Real> Bound<T> {
    /// One that is known without a choice of candidates. Its margin decides none of them.
    pub(super) fn bare(value: T) -> Self {
        Self { value, last: T::INFINITY, next: -T::INFINITY }
    }

    /// Whether a free candidate at this price is chosen, and the bound if it had to go the other
    /// way.
    pub(crate) fn flip(&self, price: T) -> (bool, T) {
        let chosen = price < self.next;
        (chosen, self.value + if chosen { self.next - price } else { price - self.last })
    }
}

/// The relaxation's value for some multipliers.
#[derive(Clone, Copy, Debug)]
pub(super) enum Evaluation<T> {
    /// Over all free candidates.
    Full(Bound<T>),
    /// Over a working set. That is no bound, as a cheaper candidate may lie outside it.
    Restricted { value: T, last: T },
}

impl<T: Real> Evaluation<T> {
    /// What an ascent steers by.
    pub(super) fn value(self) -> T {
        let (Self::Full(Bound { value, .. }) | Self::Restricted { value, .. }) = self;
        value
    }

    /// What it proves, which for a working set is nothing.
    pub(super) fn bound(self) -> Bound<T> {
        if let Self::Full(bound) = self { bound } else { Bound::bare(-T::INFINITY) }
    }
}

pub(super) struct Relaxation<'a, S: Space> {
    pub(super) model: &'a SiteModel<'a, S>,
    pub(super) fixings: &'a Fixings<'a>,
    /// How many free candidates to choose, if that is fixed.
    pub(super) wanted: Option<usize>,
    /// The farthest that a candidate can be and still lower a multiplier.
    pub(super) reach: Radii<'a, S::Real, EnvelopeOf<S>>,
    /// The working set.
    pub(super) members: BitSet<'a>,
    /// Whether only the working set is in play, or else all free candidates.
    pub(super) narrowed: bool,
    /// The candidates in play, with the chosen ones first.
    pub(super) list: Array<'a, u32>,
    pub(super) len: usize,
    pub(super) chosen: usize,
    /// The work of pricing one candidate, as last seen. It starts as a guess.
    pub(super) pricing_work: u64,
    pub(super) work: u64,
}

impl<'a, T: Real, S: Space<Real = T>> Relaxation<'a, S> {
    pub(super) const fn bytes(size: Size) -> Bytes {
        let sets = MaxTree::<T>::bytes(size.customers).and(BitSet::bytes(size.candidates));
        sets.array::<u32>(size.candidates.places)
    }

    pub(super) fn new(
        model: &'a SiteModel<'a, S>,
        fixings: &'a Fixings<'a>,
        arena: &mut Arena<'a>,
    ) -> Self {
        let size = model.layout.size;
        Self {
            model,
            fixings,
            wanted: model.p().map(|p| p.saturating_sub(fixings.opened.count())),
            reach: Radii {
                blocks: MaxTree::new(size.customers, arena),
                guide: model.layout.space.router().map(Router::envelope),
            },
            members: BitSet::new(size.candidates, arena),
            list: arena.dirty(size.candidates.places),
            narrowed: false,
            len: 0,
            chosen: 0,
            pricing_work: size.customers.blocks() as u64 / 8 + 4,
            work: 0,
        }
    }

    #[inline(always)]
    pub(super) fn is_narrowed(&self) -> bool {
        S::SCOPE.extras && self.narrowed
    }

    /// Puts all free candidates in play. Only then is a value a bound.
    pub(super) fn widen(&mut self) {
        self.narrowed = false;
        self.relist();
    }

    pub(super) fn relist(&mut self) {
        self.len = 0;
        for candidate in if self.is_narrowed() { &self.members } else { &self.fixings.free }.iter()
        {
            self.list[self.len] = candidate as u32;
            self.len += 1;
        }
    }

    pub(super) fn members(&self) -> impl Iterator<Item = usize> {
        self.list.iter().take(self.len).map(|&candidate| candidate as usize)
    }

    pub(super) fn chosen(&self) -> impl Iterator<Item = usize> {
        self.members().take(self.chosen)
    }

    /// Prices the candidates in play, and chooses among them. If it gives up, its value is −∞.
    pub(super) fn evaluate<W: Workers>(
        &mut self,
        multipliers: &[Lanes<T>],
        prices: &mut Array<T>,
        control: &mut Control<T>,
        workers: &W,
    ) -> Evaluation<T> {
        let total = self.set_reach(multipliers);
        let work = self.pricing_work * self.len as u64;
        if W::IS_SERIAL {
            self.price_run(multipliers, 0, prices, control.pulse);
        } else {
            let blocks = self.model.layout.size.candidates.blocks();
            let units = (work / UNIT_WORK).min(MOST_UNITS) as usize;
            let share = blocks.checked_div(units).unwrap_or(blocks) + 1;
            let units = pieces(prices, share * LANES).enumerate();
            control.pulse.spread(workers, units, |(unit, prices), pulse| {
                self.price_run(multipliers, unit * share, prices, pulse);
            });
        }
        if self.gives_up() {
            self.chosen = 0;
            control.pulse.stop();
            return Evaluation::Restricted { value: -T::INFINITY, last: T::ZERO };
        }
        self.work += work + multipliers.len() as u64 * 4;

        let list = self.list.get_mut(..self.len).unwrap_or_default();
        let price = |candidate: &u32| prices[*candidate as usize];
        let (mut last, mut next) = (T::ZERO, T::ZERO);
        if let Some(wanted) = self.wanted {
            select(list, wanted, |a, b| price(a) < price(b));
            self.chosen = wanted;
            last = list.iter().take(wanted).map(price).fold(-T::INFINITY, T::greater);
            next = list.iter().skip(wanted).map(price).fold(T::INFINITY, T::lesser);
        } else {
            self.chosen = gather(list, |candidate| price(candidate) < T::ZERO);
        }
        let paid =
            Sum::of(self.chosen().chain(self.fixings.opened.iter()).map(|site| prices[site]));
        let value = self.value(total, paid);
        match self.is_narrowed() {
            true => Evaluation::Restricted { value, last },
            false => Evaluation::Full(Bound { value, last, next }),
        }
    }

    /// The bound of multipliers under which no free candidate has a price below `level`.
    pub(super) fn bound_at(&mut self, multipliers: &[Lanes<T>], level: T, pulse: &Pulse<T>) -> T {
        let total = self.set_reach(multipliers);
        let open =
            Sum::of(self.fixings.opened.iter().map(|site| self.price(multipliers, site, pulse)));
        self.value(total, open + T::count(self.wanted.unwrap_or(0)) * level)
    }

    /// From the sums of the multipliers and of the chosen prices.
    fn value(&self, total: T, paid: T) -> T {
        // Rounding must not lift it above what exact arithmetic gives.
        total + paid - (total + paid.abs()) * self.model.sum_error() * T::of(0.25)
    }

    /// Whether a pricing that may be long is no longer wanted. Once it is not, it never is.
    fn gives_up(&self) -> bool {
        product(self.len, self.model.layout.size.customers.blocks()) > SHORT_PRICING
            && self.model.give_up.is_due()
    }

    /// Returns the sum of the multipliers.
    #[inline(never)]
    fn set_reach(&mut self, multipliers: &[Lanes<T>]) -> T {
        let (model, mut total) = (self.model, Sum::default());
        // A scan of all customers reads no reach.
        if !S::INDEXED && model.layout.space.bundles().is_none() && !model.is_routed() {
            return Sum::of(multipliers.iter().map(Lanes::sum).rev());
        }
        vectorised!(model.vectors, {
            self.reach.blocks.set_all(
                #[inline(always)]
                |block| {
                    let Some(own) = multipliers.get(block) else { return -T::INFINITY };
                    total += own.sum();
                    model.reach_of(block, own)
                },
            );
        });
        if let Some(envelope) = &mut self.reach.guide {
            let own = |block| multipliers.get(block).unwrap_or(T::ZEROS);
            envelope.fit(&|block| Self::radii(model, block, own(block)).0, self.len);
        }
        total.value()
    }

    /// The same for each customer of a block, and no less for rounding, as a router hides all else.
    fn radii(model: &SiteModel<S>, block: usize, multipliers: &Lanes<T>) -> Lanes<T> {
        let (weights, margin) = (model.weights(block), T::ONE + T::EPSILON * T::TWO);
        let demands = model.demands(block);
        Lanes::each(|k| {
            let idle = demands[k] * model.cap;
            let radius = if weights[k] > T::ZERO { multipliers[k] / weights[k] } else { idle };
            (radius * margin).lesser(model.reach())
        })
    }

    /// Prices a run of candidates that starts at a block.
    fn price_run(
        &self,
        multipliers: &[Lanes<T>],
        first: usize,
        prices: &mut [T],
        pulse: &Pulse<T>,
    ) {
        let in_play = if self.is_narrowed() { &self.members } else { &self.fixings.free };
        for (block, prices) in (first..).zip(prices.chunks_mut(LANES)) {
            let lanes = in_play.block(block) | self.fixings.opened.block(block);
            if lanes != 0 && self.gives_up() {
                return;
            }
            for lane in lanes_in(lanes) {
                if let Some(price) = prices.get_mut(lane) {
                    *price = self.price(multipliers, block * LANES + lane, pulse);
                }
            }
        }
    }

    pub(super) fn price(&self, multipliers: &[Lanes<T>], candidate: usize, pulse: &Pulse<T>) -> T {
        pulse.count_blocks(self.pricing_work as usize);
        match self.model.has_far_pairs() {
            true => self.price_under::<true>(multipliers, candidate),
            false => self.price_under::<false>(multipliers, candidate),
        }
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    fn price_under<const LIMIT: bool>(&self, multipliers: &[Lanes<T>], candidate: usize) -> T {
        let (model, layout, cap) = (self.model, self.model.layout, self.model.cap);
        vectorised!(model.vectors, {
            let mut scan = layout.scan(candidate);
            let sum = &mut Lanes::<T>::zeros();
            let to = &mut Lanes::<T>::zeros();
            while let Some(block) = layout.reached_under::<LIMIT>(&mut scan, &self.reach, to) {
                let Some(own) = multipliers.get(block) else { break };
                let weights = model.weights(block);
                if !cfg!(feature = "std") {
                    // Without vectors it is quicker to pass over the terms that are 0.
                    for k in 0..layout.lanes_used(block).min(LANES) {
                        let cost = weights[k] * to[k];
                        if cost < own[k] && (!LIMIT || to[k] < cap) {
                            sum[k] += cost - own[k];
                        }
                    }
                    continue;
                }
                for k in 0..LANES {
                    let term = (weights[k] * to[k] - own[k]).lesser(T::ZERO);
                    // Without a cap no trip reaches it, or else no multiplier pays for so long a one.
                    sum[k] += if !LIMIT || to[k] < cap { term } else { T::ZERO };
                }
            }
            model.opening(candidate) + sum.sum()
        })
    }

    /// For each customer, 1 less the number of chosen sites that serve it, as of the last value.
    #[inline(never)]
    pub(super) fn subgradient(
        &mut self,
        multipliers: &[Lanes<T>],
        subgradient: &mut [Lanes<T>],
        pulse: &Pulse<T>,
    ) {
        let (model, layout, cap) = (self.model, self.model.layout, self.model.cap);
        let (mut sites, mut work) = (0_u32, 0_u32);
        vectorised!(model.vectors, {
            subgradient.iter_mut().for_each(|lanes| lanes.0.fill(T::ONE));
            for site in self.chosen().chain(self.fixings.opened.iter()) {
                if self.gives_up() {
                    break;
                }
                let mut scan = layout.scan(site);
                let to = &mut Lanes::<T>::zeros();
                while let Some(block) = layout.reached(&mut scan, &self.reach, to) {
                    let Some(own) = multipliers.get(block) else { break };
                    let Some(lanes) = subgradient.get_mut(block) else { break };
                    let weights = model.weights(block);
                    let serves = |k| (weights[k] * to[k] <= own[k]) & (to[k] < cap);
                    lanes.set(|k, it| it - if serves(k) { T::ONE } else { T::ZERO });
                    work = work.saturating_add(1);
                }
                sites += 1;
                pulse.count_blocks(self.pricing_work as usize);
            }
            for (block, lanes) in subgradient.iter_mut().enumerate() {
                let demands = model.demands(block);
                lanes.update(|k, it| it * demands[k]);
            }
        });
        self.pricing_work = u64::from(quotient(work as usize, sites as usize) as u32) + 4;
        self.work += u64::from(work);
    }
}
