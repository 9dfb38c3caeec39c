//! The caller's callback, and a service that calls it at the interval.
//!
//! Steps are counted after each pass over the customers, which keeps calls out of the vector loops.
//! So a pause is at most the interval and one such pass.

use core::ops::{ControlFlow, Deref};

use crate::Real;
use crate::space::{Service, Space, interval};
use crate::support::Watch;

/// A block's sixteen distances, and what is done with them, are so many of the interval's steps.
const STEPS_PER_BLOCK: usize = 32;
/// A pass that measures no distance gets through so many blocks in the time of one that does.
const PLAIN_BLOCKS: usize = 4;
/// What the walks that seek a customer's nearest candidate count as, beside the candidates.
const WALK_BLOCKS: usize = 8;
/// The sites whose ratio or penalty takes as long as a block of distances.
pub(super) const SITES_PER_BLOCK: usize = 8;

/// The callback, which is shown the best ratio so far.
pub(super) struct Caller<'c, T> {
    pub(super) watch: Watch<'c, T>,
    /// Whether a stop leaves the methods that fill an order to finish it.
    pub(super) lets_finish: bool,
}

impl<'c, T: Real> Caller<'c, T> {
    pub(super) fn new<S: Space>(callback: &'c dyn Fn(&T) -> ControlFlow<()>, steps: u32) -> Self {
        Self { watch: Watch::new(interval::<S>(steps), T::INFINITY, callback), lets_finish: false }
    }

    /// Counts the time of so many blocks of distances.
    #[inline]
    pub(super) fn count(&self, blocks: usize) {
        self.watch.count(blocks * STEPS_PER_BLOCK);
    }

    /// Whether any sites will do for the rest of the order.
    #[inline]
    pub(super) fn is_in_haste(&self) -> bool {
        self.watch.is_stopped() && !self.lets_finish
    }
}

/// A [`Service`] whose slow methods count their steps. The others are reached through `Deref`.
pub(super) struct Paced<'a, 'm, 'c, S: Space> {
    /// For changes that take no time to speak of.
    pub(super) plain: &'a mut Service<'m, S>,
    pub(super) caller: &'a Caller<'c, S::Real>,
}

impl<'m, S: Space> Deref for Paced<'_, 'm, '_, S> {
    type Target = Service<'m, S>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        self.plain
    }
}

impl<T: Real, S: Space<Real = T>> Paced<'_, '_, '_, S> {
    /// Whether the callback or the options' test wants the method to end.
    #[inline]
    pub(super) fn gives_up(&self) -> bool {
        self.caller.is_in_haste() || self.give_up.is_due()
    }

    #[must_use]
    pub(super) fn load(&mut self) -> bool {
        let is_safe = self.plain.load();
        self.count_pass();
        is_safe
    }

    pub(super) fn load_weights(&mut self) {
        self.plain.load_weights();
        self.count_plain_pass();
    }

    pub(super) fn reset(&mut self, sites: &[usize]) {
        self.plain.reset(&[]);
        self.count_plain_pass();
        sites.iter().for_each(|&site| self.add(site));
    }

    pub(super) fn add(&mut self, candidate: usize) {
        let before = self.work;
        self.plain.add(candidate);
        self.count_since(before);
    }

    /// Opens a candidate, and returns the new total from the one `before`, in less time than
    /// [`Self::total`] takes.
    pub(super) fn add_to_total(&mut self, candidate: usize, before: T) -> T {
        let work = self.work;
        let after = before - self.plain.add(candidate);
        self.count_since(work);
        // A difference that has lost its leading digits is counted again.
        if after < before * T::of(0.75) { self.total() } else { after }
    }

    /// In haste no site saves anything, which soon ends any method.
    pub(super) fn gain(&mut self, candidate: usize) -> T {
        let before = self.work;
        let gain = if self.caller.is_in_haste() { T::ZERO } else { self.plain.gain(candidate) };
        self.count_since(before);
        gain
    }

    pub(super) fn total(&self) -> T {
        self.count_plain_pass();
        self.plain.total()
    }

    pub(super) fn cost(&self) -> T {
        self.count_plain_pass();
        self.plain.cost()
    }

    pub(super) fn nearest_candidate(&self, customer: usize) -> (usize, T) {
        if !self.layout.properties.shared {
            self.caller.count(WALK_BLOCKS + self.layout.size.candidates.blocks());
        }
        self.plain.nearest_candidate(customer)
    }

    /// Counts a pass that may have measured the distance to every customer.
    pub(super) fn count_pass(&self) {
        self.caller.count(1 + self.distances.len());
    }

    fn count_plain_pass(&self) {
        self.caller.count(1 + self.distances.len() / PLAIN_BLOCKS);
    }

    /// One more block is for the walk down the index.
    #[inline]
    fn count_since(&self, work: u64) {
        self.caller.count(1 + (self.work - work) as usize);
    }
}
