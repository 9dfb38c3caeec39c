//! How hard to try, and where to start.

use crate::Real;

/// How far a solver goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
    pub(super) vectors: bool,
    pub(super) existing: &'a [usize],
    pub(super) start: &'a [usize],
    pub(super) shortlist: &'a [usize],
    pub(super) multipliers: &'a [T],
}

impl<T: Real> Default for Options<'_, T> {
    fn default() -> Self {
        Self {
            method: Method::default(),
            seed: 0,
            gap: T::ZERO,
            effort: 100,
            vectors: true,
            existing: &[],
            start: &[],
            shortlist: &[],
            multipliers: &[],
        }
    }
}

impl<'a, T: Real> Options<'a, T> {
    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the seed of all random choices.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops once the bound is within this fraction of the cost.
    #[must_use]
    pub fn gap(self, gap: T) -> Self {
        Self { gap, ..self }
    }

    /// Scales the budget of the search and the bound. The default is 100.
    #[must_use]
    pub fn effort(self, percent: u32) -> Self {
        Self { effort: percent, ..self }
    }

    /// Sets whether to use the CPU's widest vector instructions. The result is the same.
    #[must_use]
    pub fn vectors(self, vectors: bool) -> Self {
        Self { vectors, ..self }
    }

    /// Candidates that are already open. They count toward p, and cost nothing to open.
    #[must_use]
    pub fn existing(self, existing: &'a [usize]) -> Self {
        Self { existing, ..self }
    }

    /// Starts the search from these candidates, which may be too few or too many.
    #[must_use]
    pub fn start(self, start: &'a [usize]) -> Self {
        Self { start, ..self }
    }

    /// Keeps the first search to these candidates, such as those around a good start. With
    /// [`Method::Quick`], that is the only search.
    #[must_use]
    pub fn shortlist(self, shortlist: &'a [usize]) -> Self {
        Self { shortlist, ..self }
    }

    /// Starts the bound from one multiplier for each customer, such as the first node of an
    /// earlier certificate holds. With [`start`](Self::start), this resumes a solve that was
    /// stopped.
    #[must_use]
    pub fn multipliers(self, multipliers: &'a [T]) -> Self {
        Self { multipliers, ..self }
    }
}
