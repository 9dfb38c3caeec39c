//! The one problem that the search, the bound and the tree work on.
//!
//! Open p sites, or any number, at the least cost of opening plus weight × distance, where only
//! pairs nearer than a cap may be used. A customer that has none must not be, or else pays for the
//! cap as if it were a trip.

use crate::Real;
use crate::space::routed::Router;
use crate::space::{Layout, Space};
use crate::support::{BitSet, GiveUp, Lanes, Vectors, lanes_in};

/// What opening a site costs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum OpenCost<'a, T> {
    /// The same for every candidate.
    Same(T),
    /// One cost for each candidate.
    Each(&'a [T]),
}

impl<T: Real> OpenCost<'_, T> {
    pub(crate) fn values(&self) -> &[T] {
        match self {
            Self::Same(cost) => core::slice::from_ref(cost),
            Self::Each(costs) => costs,
        }
    }

    fn greatest(&self) -> T {
        self.values().iter().copied().fold(T::ZERO, T::greater)
    }
}

pub(super) struct SiteModel<'a, S: Space> {
    pub(super) layout: &'a Layout<'a, 'a, S>,
    /// By position. Empty when only coverage matters.
    pub(super) weights: &'a [Lanes<S::Real>],
    pub(super) total_weight: S::Real,
    pub(super) existing: &'a BitSet<'a>,
    pub(super) p: Option<usize>,
    pub(super) open_cost: OpenCost<'a, S::Real>,
    /// Finite, so that it can stand for the distance to a site that is not there.
    pub(super) cap: S::Real,
    /// Some pair is at or beyond the cap, and every customer needs a site that is not.
    pub(super) capped: bool,
    /// A customer may instead go unserved, at weight × cap.
    pub(super) may_skip: bool,
    /// Every answer costs a whole number.
    pub(super) whole: bool,
    pub(super) vectors: Vectors,
    pub(super) give_up: GiveUp<'a>,
}

impl<T: Real, S: Space<Real = T>> SiteModel<'_, S> {
    /// Whether any model can have a cap. A space that lacks routes is solved as if under one.
    pub(super) const MAY_BE_CAPPED: bool = S::SCOPE.caps || S::MAY_LACK_ROUTES;
    /// Whether any model can choose its number of sites, as that of a cover does.
    const MAY_BE_FREE: bool = S::SCOPE.opening || Self::MAY_BE_CAPPED;

    // These three read fields, but are constant where the scope rules a case out.

    #[inline(always)]
    pub(super) fn is_capped(&self) -> bool {
        Self::MAY_BE_CAPPED && self.capped
    }

    #[inline(always)]
    pub(super) fn may_skip(&self) -> bool {
        S::SCOPE.limits && self.may_skip
    }

    #[inline(always)]
    pub(super) fn p(&self) -> Option<usize> {
        if Self::MAY_BE_FREE { self.p } else { Some(self.p.unwrap_or(1)) }
    }

    /// Whether a hot loop must allow for pairs at or beyond the cap. Doing so changes no bit, so a
    /// device that can meet any has only that version.
    #[inline(always)]
    pub(super) fn has_far_pairs(&self) -> bool {
        Self::MAY_BE_CAPPED && (self.capped || self.layout.is_limited() || !cfg!(feature = "std"))
    }

    pub(super) fn with_cap(&self, cap: T) -> Self {
        Self { cap: cap.lesser(self.cap), capped: self.is_capped() || cap < self.cap, ..*self }
    }

    /// The same sites, with nothing to pay but penalties.
    pub(super) fn weightless(&self) -> Self {
        Self { weights: &[], total_weight: T::ZERO, ..*self }
    }

    /// The fewest new sites that have every customer within the cap.
    pub(super) fn covering(&self) -> Self {
        Self { p: None, open_cost: OpenCost::Same(T::ONE), whole: true, ..self.weightless() }
    }

    pub(super) fn customers(&self) -> usize {
        self.layout.size.customers.places
    }

    pub(super) fn candidates(&self) -> usize {
        self.layout.size.candidates.places
    }

    /// The farthest that a site can be and still serve a customer.
    #[inline(always)]
    pub(super) fn reach(&self) -> T {
        self.cap.lesser(self.layout.horizon)
    }

    /// The farthest that a candidate can be and still lower one of a block's multipliers.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn reach_of(&self, block: usize, multipliers: &Lanes<T>) -> T {
        let weights = self.weights(block);
        // A customer of no weight matters only under a cap.
        let idle = if self.is_capped() { self.cap } else { T::ZERO };
        let reach = |k| if weights[k] > T::ZERO { multipliers[k] / weights[k] } else { idle };
        Lanes::each(reach).greatest().lesser(self.reach())
    }

    /// About what one more site would save beside an answer of this cost, unless their number is free.
    pub(super) fn worth_of_a_site(&self, cost: T) -> Option<T> {
        // Cost falls as 1/√p in the plane.
        self.p().map(|p| cost / T::count(2 * p))
    }

    /// The fewest sites of an answer, where their number is free.
    pub(super) fn fewest_sites(&self) -> usize {
        usize::from(!self.may_skip())
    }

    /// Lowers a block's multipliers to what its customers would pay to go unserved, and a
    /// follower's to 0.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn restrain(&self, block: usize, multipliers: &mut Lanes<T>) {
        lanes_in(self.followers(block)).for_each(|lane| multipliers[lane] = T::ZERO);
        if self.may_skip() {
            let weights = self.weights(block);
            multipliers.update(|k, it| it.lesser(weights[k] * self.cap));
        }
    }

    /// Whether a candidate's distances take a search, unless they were wanted lately.
    #[inline(always)]
    pub(super) fn is_routed(&self) -> bool {
        self.layout.space.router().is_some()
    }

    /// Whether it is a sum in a routed network, where no pair is ruled out but for want of a route.
    #[inline(always)]
    pub(super) fn has_only_parts(&self) -> bool {
        self.is_routed()
            && !self.weights.is_empty()
            && !self.layout.is_limited()
            && self.cap > self.layout.properties.diameter
    }

    /// The customers of a block that are served whenever the others are. A bound leaves them out,
    /// as with no weight each would have a router search the whole network.
    #[inline(always)]
    fn followers(&self, block: usize) -> u16 {
        let router =
            self.layout.space.router().filter(|_| self.is_capped() && self.has_only_parts());
        router.map_or(0, |router| router.followers(block))
    }

    /// What budgets grow with.
    pub(super) fn places(&self) -> usize {
        if self.is_routed() {
            // Work counts customers, but a search also pays for the streets between them, which are
            // the more where candidates outnumber them.
            return self.customers();
        }
        self.customers().max(self.candidates())
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn weights(&self, block: usize) -> &Lanes<T> {
        self.weights.get(block).unwrap_or(T::ZEROS)
    }

    /// `value` for each customer of a block, and 0 for padding.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn for_customers(&self, block: usize, value: T) -> Lanes<T> {
        let used = self.layout.lanes_used(block) as u32;
        Lanes::each(|lane| if (lane as u32) < used { value } else { T::ZERO })
    }

    /// 1 for each customer that a bound must serve. Without a cap, those of no weight need not be.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn demands(&self, block: usize) -> Lanes<T> {
        if self.is_capped() {
            let mut demands = self.for_customers(block, T::ONE);
            lanes_in(self.followers(block)).for_each(|lane| demands[lane] = T::ZERO);
            return demands;
        }
        let weights = self.weights(block);
        Lanes::each(|lane| if weights[lane] > T::ZERO { T::ONE } else { T::ZERO })
    }

    #[inline(always)]
    pub(super) fn opening(&self, candidate: usize) -> T {
        if Self::MAY_BE_FREE { self.opening_of(candidate) } else { T::ZERO }
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn opening_of(&self, candidate: usize) -> T {
        match self.open_cost {
            _ if self.p().is_some() || self.existing.contains(candidate) => T::ZERO,
            OpenCost::Same(cost) => cost,
            OpenCost::Each(costs) => {
                costs.get(self.layout.candidates.index(candidate)).copied().unwrap_or_default()
            }
        }
    }

    /// What the search charges for a customer with no site: more than serving it could cost.
    pub(super) fn penalty(&self) -> T {
        let most = self.total_weight * self.cap + self.open_cost.greatest();
        if most > T::ZERO { most * T::TWO } else { T::ONE }
    }

    /// The most, relatively, by which rounding changes a sum over customers.
    pub(super) fn sum_error(&self) -> T {
        T::EPSILON * T::count(16 + self.layout.size.customers.blocks())
    }

    /// A relative gap that counts as none: above the rounding of a sum, and below the 10⁻⁹ to which
    /// a result is checked.
    pub(super) fn tolerance(&self) -> T {
        (self.sum_error() * T::of(4.0)).greater(T::of(3e-10))
    }

    /// The least bound that shows that no answer is better than `cost` by more than `gap`.
    pub(super) fn goal(&self, cost: T, gap: T) -> T {
        let close = cost * (T::ONE - gap.greater(self.tolerance()));
        // With whole costs, any bound above the next lower one rounds up to this.
        if self.whole { close.lesser(close.ceil() - T::of(0.9999)) } else { close }
    }

    pub(super) fn round_up(&self, bound: T) -> T {
        if self.whole { bound.ceil() } else { bound }
    }

    /// The greatest cap that rules out a trip of this length, and those that equal it but for
    /// noise.
    pub(super) fn cap_under(&self, distance: T) -> T {
        if self.layout.properties.whole {
            distance
        } else {
            distance * (T::ONE - self.cap_margin())
        }
    }

    /// The cap that a certificate states: every pair that is truly nearer was seen to be.
    pub(super) fn stated_cap(&self) -> T {
        let properties = self.layout.properties;
        match self.cap {
            cap if cap > properties.diameter || self.may_skip() => T::INFINITY,
            cap if properties.whole => cap,
            cap => (self.cap_under(cap) - self.layout.noise(T::ONE, cap)).greater(T::ZERO),
        }
    }

    /// More than the relative error of a distance.
    fn cap_margin(&self) -> T {
        (T::EPSILON * T::of(16.0)).greater(T::of(2e-11))
    }
}
