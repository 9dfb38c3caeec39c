//! How hard to try, and where to start.

use core::panic::RefUnwindSafe;

use super::limits::Limits;
use crate::Real;
use crate::space::Radius;
use crate::support::{GiveUp, USUAL_INTERVAL, setters};

/// How far a solver goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Method {
    /// A good answer, with no bound.
    Quick,
    /// A bounded, repeatable effort on the answer and its bound.
    #[default]
    Bounded,
    /// Branch until the answer is proven optimal, or the memory is full.
    Exact,
}

/// Options for all four problems.
///
/// ```
/// use minisum_core::locate::{Method, Options};
///
/// let options = Options::default().method(Method::Exact).gap(0.001).existing(&[4, 7]);
/// # let _: Options<f32> = options;
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a, T> {
    pub(super) method: Method,
    pub(super) seed: u64,
    pub(super) gap: T,
    pub(super) effort: u32,
    pub(super) interval: u32,
    pub(super) vectors: bool,
    pub(super) give_up: GiveUp<'a>,
    pub(crate) existing: &'a [usize],
    pub(super) start: &'a [usize],
    pub(super) shortlist: &'a [usize],
    pub(super) multipliers: &'a [T],
    pub(crate) limits: Limits<'a, T>,
}

impl<T: Real> Default for Options<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, T: Real> Options<'a, T> {
    /// The defaults. In a `static`, options take no RAM.
    pub const fn new() -> Self {
        Self {
            method: Method::Bounded,
            seed: 0,
            gap: T::ZERO,
            effort: 100,
            interval: USUAL_INTERVAL,
            vectors: true,
            give_up: GiveUp(None),
            existing: &[],
            start: &[],
            shortlist: &[],
            multipliers: &[],
            limits: Limits { within: None, unserved_cost: None },
        }
    }

    /// For the toolkit, which goes on where the core ends. It is no part of the API.
    #[doc(hidden)]
    pub const fn stated_gap(&self) -> T {
        self.gap
    }

    /// The same.
    #[doc(hidden)]
    pub const fn stated_seed(&self) -> u64 {
        self.seed
    }

    setters! {
        /// Sets the method.
        method(method: Method) => method = method;
        /// Sets the seed of all random choices.
        seed(seed: u64) => seed = seed;
        /// Stops once the bound is within this fraction of the cost.
        gap(gap: T) => gap = gap;
        /// Scales the budget of the search and the bound. The default is 100.
        effort(percent: u32) => effort = percent;
        /// Calls the callback at least once in about so many steps; 10,000 by default. A step takes
        /// up to a thousand instructions on a Cortex-M0 in `f32`. It changes no result. Work on lent
        /// threads is not interrupted.
        interval(steps: u32) => interval = steps;
        /// Sets whether to use the CPU's widest vector instructions. The result is the same.
        vectors(vectors: bool) => vectors = vectors;
        /// A solver that its callback stops still prices every candidate for its bound, which on a
        /// large instance takes long. Once this test is true, which it must then stay, the solver
        /// leaves that out, and gives a weaker bound.
        give_up(test: &'a (dyn Fn() -> bool + Sync + RefUnwindSafe)) => give_up = GiveUp(Some(test));
        /// Candidates that are already open. They count toward p, and cost nothing to open.
        existing(existing: &'a [usize]) => existing = existing;
        /// Starts the search from these candidates, which may be too few or too many.
        start(start: &'a [usize]) => start = start;
        /// Keeps the first search to these candidates, such as those around a good start. With
        /// [`Method::Quick`], that is the only search.
        shortlist(shortlist: &'a [usize]) => shortlist = shortlist;
        /// Starts the bound from one multiplier for each customer, such as the first node of an
        /// earlier certificate holds. With [`start`](Self::start), this resumes a solve that was
        /// stopped.
        multipliers(multipliers: &'a [T]) => multipliers = multipliers;
        /// Allows no trip beyond this radius, in a median or facility location. The least memory is
        /// then [`bytes_needed_within`](super::bytes_needed_within).
        ///
        /// The search for sites that serve everyone is short, whatever the method, and fails with
        /// [`Unserved`](super::Error::Unserved). The [covering solver](crate::cover) can then give a
        /// [`start`](Self::start), or prove that there are none.
        within(radius: Radius<'a, T>) => limits.within = Some(radius);
        /// Lets a customer go unserved at weight × `cost`, in a median or facility location, which
        /// may then open no site. It does so if it has no site [`within`](Self::within) the radius,
        /// or none within `cost`. For a referee to decide the latter, make that the radius.
        unserved_cost(cost: T) => limits.unserved_cost = Some(cost);
    }
}
