//! A problem as the methods see it: a few candidates for each customer, and no space.
//!
//! It is the whole problem if that is small, and otherwise a working set or a neighbourhood.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::load::Load;
use crate::Real;
use crate::cover::pulse::Pulse;
use crate::support::{Arena, Array, Bytes};

/// What is decided about a candidate.
pub(super) const FREE: u8 = 0;
pub(super) const OPEN: u8 = 1;
pub(super) const CLOSED: u8 = 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) customers: usize,
    pub(super) sites: usize,
    pub(super) arcs: usize,
    /// How many arcs to open sites a search can hold.
    pub(super) choices: usize,
}

/// Who must be served.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Service {
    Everyone,
    /// Anyone may pay the penalty instead.
    Priced,
    /// All but this much weight.
    Share(Load),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules<T> {
    pub(super) p: Option<usize>,
    pub(super) service: Service,
    pub(super) is_split: bool,
    /// Trips cost nothing, and their rates only break ties.
    pub(super) is_travel_free: bool,
    /// Every answer costs a multiple of this, unless it is 0.
    pub(super) grain: T,
    /// No answer costs more.
    pub(super) most: T,
    /// A bound within this share of the cost is enough.
    pub(super) gap: T,
    /// A bound that is known beforehand.
    pub(super) floor: T,
    /// The most that rounding has added to all loads or taken from all capacities, which a bound
    /// must give back.
    pub(super) slack: Load,
}

impl<T: Real> Rules<T> {
    /// The least bound that leaves nothing to gain over an answer of this cost.
    pub(super) fn cutoff(&self, cost: T) -> T {
        if !cost.is_finite() {
            return self.most * T::TWO + T::MIN_POSITIVE;
        }
        let near = cost - cost * self.gap;
        near.lesser(cost - self.grain * T::of(1.0 - 1.0 / 1024.0))
    }

    /// Whether a bound, or the one that is known, leaves nothing to gain.
    pub(super) fn closes(&self, bound: T, cost: T) -> bool {
        bound.greater(self.floor) >= self.cutoff(cost)
    }

    /// Raises a bound to a cost that an answer can have.
    pub(super) fn round_up(&self, bound: T) -> T {
        let rounded = (bound / self.grain - T::of(1.0 / 2048.0)).ceil() * self.grain;
        if rounded.is_finite() { rounded.greater(bound) } else { bound }
    }
}

/// Loads, with their sizes at hand.
pub(super) struct Amounts<'m, T> {
    pub(super) loads: Array<'m, Load>,
    pub(super) sizes: Array<'m, T>,
}

impl<'m, T: Real> Amounts<'m, T> {
    pub(super) const fn bytes(len: usize) -> Bytes {
        Bytes::NONE.array::<Load>(len).array::<T>(len)
    }

    pub(super) fn new(len: usize, arena: &mut Arena<'m>) -> Self {
        Self { loads: arena.dirty(len), sizes: arena.dirty(len) }
    }

    pub(super) fn set(&mut self, at: usize, load: Load) {
        (self.loads[at], self.sizes[at]) = (load, load.size());
    }
}

pub(super) struct Customers<'m, T> {
    pub(super) demands: Amounts<'m, T>,
    /// On a scale of their own. Only a share needs them.
    pub(super) weights: Amounts<'m, T>,
    /// What a unit of distance costs.
    pub(super) rates: Array<'m, T>,
    /// What going unserved costs. Where that is not allowed, it only steers the search.
    pub(super) penalties: Array<'m, T>,
    pub(super) total: Load,
}

impl<'m, T: Real> Customers<'m, T> {
    pub(super) const fn bytes(len: usize) -> Bytes {
        Amounts::<T>::bytes(len).array::<T>(len).times(2)
    }

    pub(super) fn new(len: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            demands: Amounts::new(len, arena),
            weights: Amounts::new(len, arena),
            rates: arena.dirty(len),
            penalties: arena.dirty(len),
            total: Load::ZERO,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rates.len()
    }

    /// The share of a customer that this much of its load is.
    #[inline]
    pub(super) fn fraction(&self, customer: usize, load: Load) -> T {
        match load == self.demands.loads[customer] {
            true => T::ONE,
            false => load.size::<T>() / self.demands.sizes[customer],
        }
    }

    /// The weight of such a share.
    pub(super) fn weight(&self, customer: usize, fraction: T) -> Load {
        match fraction == T::ONE {
            true => self.weights.loads[customer],
            false => Load::below(self.weights.sizes[customer] * fraction).0,
        }
    }
}

pub(super) struct Sites<'m, T> {
    /// None is above the total load.
    pub(super) capacities: Amounts<'m, T>,
    pub(super) costs: Array<'m, T>,
    /// [`OPEN`] for the existing ones, and otherwise [`FREE`].
    pub(super) states: Array<'m, u8>,
    /// The number of each in the problem that this one is a part of.
    pub(super) outer: Array<'m, u32>,
}

impl<'m, T: Real> Sites<'m, T> {
    pub(super) const fn bytes(len: usize) -> Bytes {
        Amounts::<T>::bytes(len).array::<T>(len).array::<u8>(len).array::<u32>(len)
    }

    pub(super) fn new(len: usize, arena: &mut Arena<'m>) -> Self {
        let (capacities, costs) = (Amounts::new(len, arena), arena.dirty(len));
        Self { capacities, costs, states: arena.filled(len, FREE), outer: arena.dirty(len) }
    }

    /// Some of these, for customers with this `total` load.
    pub(super) fn among<'a>(
        &self,
        some: &[u32],
        total: Load,
        arena: &mut Arena<'a>,
    ) -> Sites<'a, T> {
        let mut part = Sites::new(some.len(), arena);
        for (site, &outer) in some.iter().enumerate() {
            part.outer[site] = outer;
            let outer = outer as usize;
            part.capacities.set(site, self.capacities.loads[outer].min(total));
            (part.costs[site], part.states[site]) = (self.costs[outer], self.states[outer]);
        }
        part
    }

    pub(super) fn len(&self) -> usize {
        self.costs.len()
    }
}

/// A customer's way to a candidate.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Arc<T> {
    pub(super) distance: T,
    pub(super) site: u32,
}

pub(super) struct Program<'m, T> {
    pub(super) pulse: &'m Pulse<'m, T>,
    pub(super) rules: &'m Rules<T>,
    pub(super) customers: &'m Customers<'m, T>,
    pub(super) sites: &'m Sites<'m, T>,
    /// Where each customer's *row* of arcs starts, and where the last ends.
    pub(super) starts: &'m [u32],
    /// Each row has the nearest first.
    pub(super) arcs: &'m [Arc<T>],
}

impl<'m, T: Real> Program<'m, T> {
    #[inline(always)]
    pub(super) fn span(&self, customer: usize) -> Range<usize> {
        span(self.starts, customer)
    }

    #[inline(always)]
    pub(super) fn row(&self, customer: usize) -> &'m [Arc<T>] {
        self.arcs.get(self.span(customer)).unwrap_or_default()
    }

    /// What a unit of a customer's distance adds to the cost.
    #[inline(always)]
    pub(super) fn rate(&self, customer: usize) -> T {
        if self.rules.is_travel_free { T::ZERO } else { self.customers.rates[customer] }
    }
}

/// One of the ranges that follow each other from these starts.
#[inline(always)]
pub(super) fn span(starts: &[u32], index: usize) -> Range<usize> {
    match starts.get(index..index + 2) {
        Some(&[start, end]) => start as usize..end as usize,
        _ => 0..0,
    }
}

/// Turns lengths into starts, in place, and gives their sum.
pub(super) fn accumulate(lengths: &mut [u32]) -> usize {
    let mut sum = 0;
    lengths.iter_mut().for_each(|it| sum += core::mem::replace(it, sum));
    sum as usize
}
