//! Swap search: a set of open sites, and what it would cost to change it.
//!
//! Each customer knows its two nearest sites, and each site what its closing would cost. A probe of
//! a candidate then finds its best swap by visiting only the customers that have it nearer than
//! their second site: O(n/p) of them in the plane. Memory is O(customers + candidates).
//!
//! A customer with no site within the cap pays a penalty, which lets the same search find covers.
//! A local optimum is all that it promises.
//!
//! Source of the losses, and of taking each gain at once: Schubert and Rousseeuw, "Fast and eager
//! k-medoids clustering" (FasterPAM), as the `kmedoids` crate implements it.

mod anneal;
mod assign;
mod cover;
mod descent;
mod kick;
mod probe;
mod seed;

pub(super) use kick::Journal;

use super::control::Pulse;
use super::model::SiteModel;
use super::tuning::*;
use crate::Real;
use crate::space::routed::Router;
use crate::space::{DiagramOf, NONE, Radii, Size, Space, TwoNearest};
use crate::support::{
    Arena, Array, BitSet, Bytes, LANES, Lanes, MaxTree, Random, Sum, lanes_in, mask, sum,
};

/// Opens one site and closes another. Either may be [`NONE`].
type Move = [u32; 2];

pub(super) struct SwapSearch<'a, S: Space> {
    model: &'a SiteModel<'a, S>,
    /// The candidates worth probing, if not all are.
    pool: Option<&'a BitSet<'a>>,
    /// Whether even those of the pool may be judged by their neighbours.
    is_rough: bool,
    random: Random,
    pub(super) open: BitSet<'a>,
    count: usize,
    /// To the nearest and the second site, at most the cap.
    distances: &'a mut [[Lanes<S::Real>; 2]],
    sites: &'a mut [[Lanes<u32>; 2]],
    /// Where a block's new sites are worked out.
    nearest: Option<TwoNearest<'a, S::Real>>,
    /// The greatest second distance, or the layout's horizon.
    reach: Radii<'a, S::Real, DiagramOf<S>>,
    /// Empty without a cap.
    penalties: &'a mut [Lanes<S::Real>],
    unserved: BitSet<'a>,
    /// For each site, what its customers would pay more without it.
    losses: Array<'a, S::Real>,
    /// The opening cost less the loss, over the sites that may close.
    savings: MaxTree<'a, S::Real>,
    /// The site whose closing saves most, and what it saves, which is usually negative.
    best_drop: (u32, S::Real),
    /// The sites whose entry in `savings` is out of date.
    stale: BitSet<'a>,
    /// During a probe, the part of each loss that the candidate would make up. Otherwise 0.
    refunds: Array<'a, S::Real>,
    /// The first sites that have a refund.
    refunded: Array<'a, u32>,
    /// The candidates whose surroundings have changed since their last probe: those whose
    /// don't-look bit is off.
    active: BitSet<'a>,
    /// A site that may not close, and a candidate that may not open.
    tabu: Move,
    /// A smaller gain is not worth a move.
    threshold: S::Real,
    pub(super) work: u64,
    pulse: &'a Pulse<'a, S::Real>,
    /// The work that the pulse has counted.
    counted: u32,
}

impl<'a, T: Real, S: Space<Real = T>> SwapSearch<'a, S> {
    pub(super) const fn bytes(size: Size, capped: bool) -> Bytes {
        let (Size { customers, candidates, .. }, none) = (size, Bytes::NONE);
        // For each block, and for the one that is being worked out.
        let nearest = TwoNearest::<T>::BYTES.times(customers.blocks().saturating_add(1));
        let penalties = none.array::<Lanes<T>>(if capped { customers.blocks() } else { 0 });
        let losses = none.array::<T>(candidates.places).times(2).array::<u32>(LISTED_SITES);
        let trees = MaxTree::<T>::bytes(customers).and(MaxTree::<T>::bytes(candidates));
        let sets = BitSet::bytes(customers).and(BitSet::bytes(candidates).times(3));
        nearest.and(penalties).and(losses).and(trees).and(sets)
    }

    /// Lays out the memory. [`Self::load`] comes next, as a step of its own to spare a device's
    /// stack.
    #[inline(never)]
    pub(super) fn new(
        model: &'a SiteModel<'a, S>,
        seed: u64,
        pulse: &'a Pulse<'a, S::Real>,
        mut arena: Arena<'a>,
    ) -> Self {
        let Size { customers, candidates, .. } = model.layout.size;
        let blocks = customers.blocks();
        Self {
            model,
            pool: None,
            is_rough: false,
            random: Random::new(seed),
            open: BitSet::new(candidates, &mut arena),
            count: 0,
            distances: arena.dirty(blocks).into_slice(),
            sites: arena.dirty(blocks).into_slice(),
            nearest: TwoNearest::new(&mut arena),
            reach: Radii {
                blocks: MaxTree::new(customers, &mut arena),
                guide: model.layout.space.router().map(|router| router.diagram(true)),
            },
            penalties: arena.dirty(if model.is_capped() { blocks } else { 0 }).into_slice(),
            unserved: BitSet::new(customers, &mut arena),
            losses: arena.filled(candidates.places, T::ZERO),
            savings: MaxTree::new(candidates, &mut arena),
            best_drop: (NONE, -T::INFINITY),
            stale: BitSet::new(candidates, &mut arena),
            refunds: arena.filled(candidates.places, T::ZERO),
            refunded: arena.dirty(LISTED_SITES),
            active: BitSet::new(candidates, &mut arena),
            tabu: [NONE; 2],
            threshold: T::ZERO,
            work: 0,
            pulse,
            counted: 0,
        }
    }

    /// The cost of the open sites, which is infinite if they leave a customer unserved.
    pub(super) fn cost(&self) -> T {
        if self.unserved().is_some() { T::INFINITY } else { self.cost_without_penalties() }
    }

    fn cost_without_penalties(&self) -> T {
        let mut cost = Sum::default();
        for (block, [first, _]) in self.distances.iter().enumerate() {
            let weights = self.model.weights(block);
            cost += sum(|lane| weights[lane] * first[lane]);
        }
        self.open.iter().for_each(|site| cost += self.model.opening(site));
        cost.value()
    }

    /// The longest trip, or the cap.
    pub(super) fn radius(&self) -> T {
        self.distances.iter().fold(T::ZERO, |radius, [first, _]| radius.greater(first.greatest()))
    }

    /// A customer with no site within the cap.
    pub(super) fn unserved(&self) -> Option<usize> {
        if !self.model.is_capped() {
            return None;
        }
        let block = self.unserved.first_block()?;
        lanes_in(self.unserved.block(block)).next().map(|lane| block * LANES + lane)
    }

    /// A customer's distance to its site, by the caller's own formula where that is at hand.
    pub(super) fn trip_of(&self, customer: usize, site: usize) -> T {
        match self.distances.get(customer / LANES) {
            Some([first, _]) if self.model.is_routed() => first[customer],
            _ => self.model.layout.distance(customer, site),
        }
    }

    pub(super) fn site_of(&self, customer: usize) -> usize {
        self.sites.get(customer / LANES).map_or(NONE, |[first, _]| first[customer]) as usize
    }

    /// Multipliers under which each open site is worth its opening cost, or else `price`.
    /// With a price of 0 and no free candidates, their bound is the cost itself.
    pub(super) fn multipliers(&self, price: Option<T>, unserved: T, multipliers: &mut [Lanes<T>]) {
        let states = self.distances.iter().zip(self.sites.iter());
        for (block, (([first, second], [sites, _]), out)) in states.zip(multipliers).enumerate() {
            let weights = self.model.weights(block);
            let penalties = penalties_of(self.penalties, block);
            *out = Lanes::<T>::zeros();
            for lane in 0..self.model.layout.lanes_used(block) {
                let site = sites[lane] as usize;
                let Some(&loss) = self.losses.get(site) else {
                    let skipped = weights[lane] * self.model.cap;
                    out[lane] = if self.model.may_skip() { skipped } else { unserved };
                    continue;
                };
                let pays = |distance| {
                    pay::<T, S>(weights[lane], penalties[lane], self.model.cap, distance)
                };
                let worth = price.unwrap_or_else(|| self.model.opening(site));
                let all = if worth > T::ZERO { T::ONE } else { T::ZERO };
                let share = if loss > worth { worth / loss } else { all };
                out[lane] = pays(first[lane]) + share * (pays(second[lane]) - pays(first[lane]));
            }
        }
    }

    /// Calls the callback if that is due.
    #[cfg_attr(feature = "std", inline(always))]
    fn beat(&mut self) {
        let counted = core::mem::replace(&mut self.counted, self.work as u32);
        self.pulse.count_blocks(self.counted.wrapping_sub(counted) as usize);
    }

    /// Whether it should go on until this much work. It does not stop short of serving everyone.
    pub(super) fn is_before(&self, work: u64) -> bool {
        self.work < work && !(self.pulse.is_stopped() && self.unserved.is_empty())
    }

    fn may_close(&self, site: usize) -> bool {
        site as u32 != self.tabu[0] && !self.model.existing.contains(site)
    }

    #[inline]
    fn best_in(&self, block: usize) -> (u32, T) {
        let mut best = (NONE, -T::INFINITY);
        for site in lanes_in(self.open.block(block)).map(|lane| block * LANES + lane) {
            let saving = self.model.opening(site) - self.losses[site];
            if saving > best.1 && self.may_close(site) {
                best = (site as u32, saving);
            }
        }
        best
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn refresh_savings(&mut self) {
        while let Some(block) = self.stale.first_block() {
            self.stale.set_block(block, 0);
            self.savings.set(block, self.best_in(block).1);
        }
        self.best_drop = self.best_in(self.savings.argmax());
    }

    fn set_tabu(&mut self, tabu: Move) {
        for site in [self.tabu[0], tabu[0]] {
            if site != NONE {
                self.stale.insert(site as usize);
            }
        }
        self.tabu = tabu;
        self.refresh_savings();
    }
}

#[cfg_attr(feature = "std", inline(always))]
fn penalties_of<T: Real>(penalties: &[Lanes<T>], block: usize) -> &Lanes<T> {
    penalties.get(block).unwrap_or(T::ZEROS)
}

/// What a customer pays at a distance of at most the cap.
#[inline(always)]
fn pay<T: Real, S: Space<Real = T>>(weight: T, penalty: T, cap: T, distance: T) -> T {
    if !SiteModel::<S>::MAY_BE_CAPPED {
        return weight * distance;
    }
    weight * distance + if distance < cap { T::ZERO } else { penalty }
}

/// Passes the `amounts` that are not 0 to their `sites`, in one sum for each site.
#[cfg_attr(feature = "std", inline(always))]
fn scatter<T: Real>(sites: &Lanes<u32>, amounts: &Lanes<T>, mut add: impl FnMut(usize, T)) {
    let mut lanes = mask(|k| amounts[k] != T::ZERO);
    while lanes != 0 {
        let (site, sum) = first_share(sites, amounts, &mut lanes);
        add(site as usize, sum);
    }
}

/// The site of the first of these `lanes`, and the sum of its amounts. Its lanes are cleared.
#[cfg(feature = "std")]
#[inline(always)]
fn first_share<T: Real>(sites: &Lanes<u32>, amounts: &Lanes<T>, lanes: &mut u16) -> (u32, T) {
    let site = sites[lanes.trailing_zeros() as usize];
    *lanes &= mask(|k| sites[k] != site);
    (site, sum(|k| if sites[k] == site { amounts[k] } else { T::ZERO }))
}

/// The same without vectors, where it pays to visit only these lanes.
#[cfg(not(feature = "std"))]
#[inline(never)]
fn first_share<T: Real>(sites: &Lanes<u32>, amounts: &Lanes<T>, lanes: &mut u16) -> (u32, T) {
    let first = lanes.trailing_zeros() as usize;
    let (site, mut own, mut count) = (sites[first], Lanes::<T>::zeros(), 0);
    for k in first..LANES {
        if sites[k] == site && *lanes >> k & 1 == 1 {
            (own[k], count) = (amounts[k], count + 1);
            *lanes &= !(1 << k);
        }
    }
    (site, if count == 1 { amounts[first] } else { own.sum() })
}
