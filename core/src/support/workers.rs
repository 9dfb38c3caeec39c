//! How a caller lends threads.

/// Runs independent units of work, in any order and on any threads.
///
/// Solvers cut their work into units without asking how many threads there are, so the answer
/// does not depend on the implementation.
pub trait Workers {
    /// Whether all work is done in order on the calling thread, so that a solver may call its
    /// callback in the middle of a unit.
    #[doc(hidden)]
    const IS_SERIAL: bool = false;

    /// Calls `work` once on each unit, and returns when all calls have.
    fn spread<U: Send>(&self, units: impl Iterator<Item = U> + Send, work: impl Fn(U) + Sync);
}

/// Does all work on the calling thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct Serial;

impl Workers for Serial {
    const IS_SERIAL: bool = true;

    fn spread<U: Send>(&self, units: impl Iterator<Item = U> + Send, work: impl Fn(U) + Sync) {
        units.for_each(work);
    }
}
