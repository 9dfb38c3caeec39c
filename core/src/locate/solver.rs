//! The state that the phases of a solve share, and the memory that it takes.

use super::Options;
use super::bound::{Ascent, Dual, Fixings};
use super::control::{Callback, Control};
use super::improve::{CREW, crew_bytes};
use super::job::Job;
use super::log::Log;
use super::search::{Journal, SwapSearch};
use crate::Real;
use crate::space::Space;
use crate::space::layout::{Layout, Size};
use crate::support::hierarchy::BitSet;
use crate::support::lanes::Lanes;
use crate::support::memory::{Arena, Bytes};
use crate::support::random::Random;

/// Memory for any of the four problems, beyond which more buys little.
///
/// It lets several threads search at once, and holds a branching tree of some size. A proof that
/// needs a larger tree uses all that it is lent. Without `candidates`, they are the customers.
pub const fn bytes_wanted<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    let size = Size::new(customers, candidates);
    let tree = Log::node_bytes::<S::Real>(customers, size.candidates.places)
        .times(if customers < 20_000 { 400 } else { 24 });
    bytes::<S>(size, 3).and(crew_bytes::<S>(size).times(CREW * 2)).and(tree).total()
}

/// The least memory for a certificate of this many bands. One band means that there is no cap.
pub(super) const fn bytes<S: Space>(size: Size, bands: usize) -> Bytes {
    Layout::<S>::bytes(size)
        .array::<Lanes<S::Real>>(size.customers.blocks())
        .and(Dual::<S::Real>::bytes(size))
        .and(Fixings::bytes(size.candidates))
        .and(BitSet::bytes(size.candidates).times(6))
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

/// The state of a solve, apart from its model.
pub(super) struct Solver<'s, 'm, T, W> {
    pub(super) options: &'s Options<'s, T>,
    pub(super) workers: &'s W,
    pub(super) control: Control<'s, T>,
    pub(super) random: Random,
    /// The best answer to the model at hand, and its cost, which is infinite if it leaves someone out.
    pub(super) best: BitSet<'m>,
    pub(super) cost: T,
    /// The sites that a search starts from, and ends with.
    pub(super) trial: BitSet<'m>,
    /// The candidates that the bound finds promising.
    pub(super) pool: BitSet<'m>,
    /// For problems that solve many models.
    pub(super) kept: [BitSet<'m>; 2],
    pub(super) dual: Dual<'m, T>,
    /// Whether `dual` holds multipliers to start from.
    pub(super) warm: bool,
    /// Whether the longest trip is the cost that progress shows.
    pub(super) shows_radius: bool,
    pub(super) fixings: Fixings<'m>,
    pub(super) scratch: Arena<'m>,
    pub(super) log: Log<'m>,
}

impl<'s, 'm, T: Real, W> Solver<'s, 'm, T, W> {
    /// Takes all that is left of the arena.
    #[inline(never)]
    pub(super) fn new<S: Space<Real = T>>(
        job: &Job<'s, S>,
        workers: &'s W,
        callback: Callback<'s, T>,
        arena: &mut Arena<'m>,
    ) -> Self {
        let size = Size::of(job.space);
        let mut marks = || BitSet::new(size.candidates, arena);
        let (best, trial, pool, kept) = (marks(), marks(), marks(), [marks(), marks()]);
        let (dual, fixings) = (Dual::new(size, arena), Fixings::new(size.candidates, arena));
        // A crew of searches may have half of what is left, and the certificate has the rest.
        let crew = crew_bytes::<S>(size).times(CREW);
        let bands = Log::band_bytes::<T>(size.customers.places).times(job.bands);
        let crew = if arena.holds(crew.times(2).and(bands)) { crew } else { Bytes::NONE };
        Self {
            options: job.options,
            workers,
            control: Control::new(callback),
            random: Random::new(job.options.seed),
            best,
            cost: T::INFINITY,
            trial,
            pool,
            kept,
            dual,
            warm: false,
            shows_radius: false,
            fixings,
            scratch: arena.split(scratch_bytes::<S>(size, job.bands).or(crew)),
            log: Log::new(core::mem::take(arena)),
        }
    }

    /// A budget, scaled by the caller's effort.
    pub(super) fn budget(&self, standard: usize) -> usize {
        // Dividing 64 bits would cost a device a kilobyte.
        let (standard, percent) = (standard as u32, self.options.effort);
        let rest = (standard % 100).saturating_mul(percent) / 100;
        (standard / 100).saturating_mul(percent).saturating_add(rest) as usize
    }
}
