//! Counts a job's instructions. A job solves in silence, so the longest silence is the solver's time.

use core::hint::black_box;
use core::ops::ControlFlow;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use crate::machine::ticks;

/// The steps between two calls of a callback: at most about a million instructions on the M0.
pub const INTERVAL: u32 = 1000;

/// The longest time between two events, in ticks.
pub struct Gap {
    last: AtomicU32,
    longest: AtomicU32,
}

/// Between two pieces of output.
pub static SILENCE: Gap = Gap::new();
/// The same, but a call of the solver's callback ends it too.
pub static PAUSE: Gap = Gap::new();

impl Gap {
    const fn new() -> Self {
        Self { last: AtomicU32::new(0), longest: AtomicU32::new(0) }
    }

    #[inline(never)]
    fn end(&self) {
        let now = ticks();
        let length = now.wrapping_sub(self.last.load(Relaxed));
        self.longest.store(self.longest.load(Relaxed).max(length), Relaxed);
        self.last.store(now, Relaxed);
    }

    /// Gives the longest, and starts again.
    pub fn take(&self) -> u32 {
        let longest = self.longest.load(Relaxed);
        self.longest.store(0, Relaxed);
        longest
    }
}

pub fn end_silence() {
    SILENCE.end();
    PAUSE.end();
}

/// Stands in for feeding a watchdog.
pub fn feed() -> ControlFlow<()> {
    if !cfg!(silent) {
        PAUSE.end();
    }
    black_box(ControlFlow::Continue(()))
}
