//! Lets the verifier decide the core's close calls, so that both agree on who is within a radius.

use std::panic::{AssertUnwindSafe, RefUnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use minisum_verifier::space::Space;

use super::exact;
use crate::Instance;

/// A search meets the same close calls again and again, so up to 2 to this power are remembered.
const MEMORY_BITS: u32 = 20;

/// The referee for `Radius::new(radius).with_referee(…)`. It does nothing until it is first asked.
pub(crate) fn referee(
    instance: &Instance,
    radius: f64,
) -> impl Fn(usize, usize) -> bool + Sync + RefUnwindSafe {
    // A call that unwinds leaves no answer half written.
    let state = AssertUnwindSafe((instance, OnceLock::new()));
    move |customer, candidate| {
        let (instance, referee) = &*state;
        // An instance that the verifier refuses fails its check, whatever is said here.
        let referee = referee.get_or_init(|| Referee::new(instance, radius));
        referee.as_ref().is_some_and(|referee| referee.is_within(customer, candidate))
    }
}

/// The first pair, by its numbers, that a referee has found to be beyond the radius.
#[derive(Debug)]
pub(crate) struct Miss(AtomicU64);

impl Miss {
    pub(crate) fn new() -> Self {
        Self(u64::MAX.into())
    }

    /// The same referee, whose refusals are noted here.
    pub(crate) fn watch(
        &self,
        referee: impl Fn(usize, usize) -> bool + Sync + RefUnwindSafe,
    ) -> impl Fn(usize, usize) -> bool + Sync + RefUnwindSafe {
        move |customer, candidate| {
            let is_within = referee(customer, candidate);
            if !is_within {
                self.0.fetch_min((customer as u64) << 32 | candidate as u64, Ordering::Relaxed);
            }
            is_within
        }
    }

    /// The customer and the candidate.
    pub(crate) fn pair(&self) -> Option<(usize, usize)> {
        let pair = self.0.load(Ordering::Relaxed);
        (pair != u64::MAX).then_some(((pair >> 32) as usize, pair as u32 as usize))
    }
}

struct Referee<'a> {
    space: Space<'a>,
    radius: f64,
    /// Each is 0, or a pair with its answer in the lowest bit.
    answers: Vec<AtomicU64>,
}

impl<'a> Referee<'a> {
    fn new(instance: &'a Instance, radius: f64) -> Option<Self> {
        let space = exact::space(instance).ok()?;
        let pairs = instance.customers().len().saturating_mul(instance.candidates().len());
        let slots = pairs.min(1 << MEMORY_BITS).next_power_of_two();
        Some(Self { space, radius, answers: (0..slots).map(|_| AtomicU64::new(0)).collect() })
    }

    fn is_within(&self, customer: usize, candidate: usize) -> bool {
        // The core's indexes have 31 bits.
        let pair = 1 << 63 | (customer as u64) << 32 | (candidate as u64) << 1;
        let hash = (pair ^ pair >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - MEMORY_BITS);
        let slot = &self.answers[hash as usize & (self.answers.len() - 1)];
        let known = slot.load(Ordering::Relaxed);
        if known & !1 == pair {
            return known & 1 == 1;
        }
        let is_within = self.space.is_within(customer, candidate, self.radius);
        slot.store(pair | u64::from(is_within), Ordering::Relaxed);
        is_within
    }
}
