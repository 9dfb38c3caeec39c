//! What the steps of a solve share, and the memory that it takes.
//!
//! Sets of sites are not part of that. With no heap, a step cannot return one, so it is given the
//! `sites` to start from and replace, and as many `spare` sets as it overwrites on the way.

use super::bound::{Ascent, Dual, Fixings};
use super::control::Control;
use super::job::Job;
use super::log::Log;
use super::search::{Journal, SwapSearch};
use super::tuning::*;
use super::{Method, Options};
use crate::Real;
use crate::space::{Layout, Size, Space};
use crate::support::{Arena, BitSet, Bytes, Lanes, Random, product, quotient};

/// The sets of candidates in a solve: the existing sites, the answer, and the spare ones.
pub(super) const SETS: usize = 6;

/// Sets of candidates that a step may overwrite. The centdian needs the most.
pub(super) type Spare<'m, const N: usize = 4> = [BitSet<'m>; N];

/// Memory for any of the four problems, beyond which more buys little.
///
/// It lets several threads search at once, and holds a branching tree of some size. A proof that
/// needs a larger tree uses all that it is lent. Without `candidates`, they are the customers.
pub const fn bytes_wanted<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    let size = Size::new(customers, candidates);
    let tree = Log::node_bytes::<S::Real>(customers, size.candidates.places)
        .times(if customers < LARGE_TREE_CUSTOMERS { TREE_NODES } else { LARGE_TREE_NODES });
    bytes::<S>(size, 3).and(parallel_bytes::<S>(size).times(2)).and(tree).total()
}

/// The least memory for a certificate of this many bands. One band means that there is no cap.
pub(super) const fn bytes<S: Space>(size: Size, bands: usize) -> Bytes {
    Layout::<S>::bytes(size)
        .array::<Lanes<S::Real>>(size.customers.blocks())
        .and(Dual::<S::Real>::bytes(size))
        .and(Fixings::bytes(size.candidates))
        .and(BitSet::bytes(size.candidates).times(SETS))
        .and(scratch_bytes::<S>(size, bands))
        .and(Log::band_bytes::<S::Real>(size.customers.places).times(bands))
}

/// What the phases of a solve take turns in.
const fn scratch_bytes<S: Space>(size: Size, bands: usize) -> Bytes {
    // A customer can be left out, and then pays a penalty, only under a cap or for want of a route.
    let has_penalties = bands > 1 || S::MAY_LACK_ROUTES;
    let search = SwapSearch::<S>::bytes(size, has_penalties).and(Journal::bytes(0));
    search.or(Ascent::<S>::bytes(size)).or(Layout::<S>::scratch_bytes(size))
}

/// For the searches that kick or anneal side by side.
pub(super) const fn parallel_bytes<S: Space>(size: Size) -> Bytes {
    let besides = Journal::bytes(JOURNAL_MOVES).or(BitSet::bytes(size.candidates).times(2));
    SwapSearch::<S>::bytes(size, true).and(besides).times(SEARCHES)
}

/// The means of a solve: its options, threads, clock, and memory.
pub(super) struct Solver<'s, 'm, S: Space, W> {
    pub(super) options: &'s Options<'s, S::Real>,
    method: Method,
    pub(super) workers: &'s W,
    pub(super) control: Control<'s, S::Real>,
    pub(super) random: Random,
    pub(super) dual: Dual<'m, S::Real>,
    pub(super) fixings: Fixings<'m>,
    pub(super) scratch: Arena<'m>,
    pub(super) log: Log<'m>,
}

impl<'s, 'm, T: Real, S: Space<Real = T>, W> Solver<'s, 'm, S, W> {
    /// Takes all that is left of the arena.
    #[inline(never)]
    pub(super) fn new(
        job: &Job<'s, S>,
        workers: &'s W,
        control: Control<'s, T>,
        arena: &mut Arena<'m>,
    ) -> Self {
        let size = Size::of(job.space);
        let (dual, fixings) = (Dual::new(size, arena), Fixings::new(size.candidates, arena));
        // Searches side by side may have half of what is left, and the certificate has the rest.
        let parallel = parallel_bytes::<S>(size);
        let bands = Log::band_bytes::<T>(size.customers.places).times(job.bands);
        let has_room = S::SCOPE.extras && arena.holds(parallel.times(2).and(bands));
        let parallel = if has_room { parallel } else { Bytes::NONE };
        Self {
            options: job.options,
            method: job.method,
            workers,
            control,
            random: Random::new(job.options.seed),
            dual,
            fixings,
            scratch: arena.split(scratch_bytes::<S>(size, job.bands).or(parallel)),
            log: Log::new(core::mem::take(arena)),
        }
    }

    #[inline(always)]
    pub(super) fn method(&self) -> Method {
        if S::SCOPE.bounds { self.method } else { Method::Quick }
    }

    /// Whether several searches can run side by side.
    #[inline(always)]
    pub(super) fn has_room_for_searches(&self, size: Size) -> bool {
        S::SCOPE.extras && self.scratch.holds(parallel_bytes::<S>(size))
    }

    /// A budget, scaled by the caller's effort.
    pub(super) fn budget(&self, standard: usize) -> usize {
        // Dividing 64 bits would cost a device a kilobyte.
        let scaled =
            |part: usize| product(part, self.options.effort as usize).min(u32::MAX as usize);
        let hundreds = quotient(standard, 100);
        let rest = quotient(scaled(standard - 100 * hundreds), 100);
        scaled(hundreds).saturating_add(rest).min(u32::MAX as usize)
    }
}
