//! Counts a job's instructions. A job prints its input, solves in silence, and prints its result, so
//! the longest silence is the solver's time.

use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use crate::machine::ticks;

/// The longest time between two events, in ticks.
pub struct Gap {
    last: AtomicU32,
    longest: AtomicU32,
}

/// Between two bytes of output.
pub static SILENCE: Gap = Gap::new();
/// The same, but a call of the solver's callback ends it too.
pub static PAUSE: Gap = Gap::new();

impl Gap {
    const fn new() -> Self {
        Self { last: AtomicU32::new(0), longest: AtomicU32::new(0) }
    }

    #[inline(never)]
    pub fn end(&self) {
        let now = ticks();
        let length = now.wrapping_sub(self.last.load(Relaxed));
        self.longest.store(self.longest.load(Relaxed).max(length), Relaxed);
        self.last.store(now, Relaxed);
    }

    /// Gives the longest, and starts again.
    pub fn take(&self) -> usize {
        let longest = self.longest.load(Relaxed);
        self.longest.store(0, Relaxed);
        longest as usize
    }
}
