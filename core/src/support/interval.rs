//! When a solver's callback is next due.

/// About ten million instructions on a Cortex-M0, and some microseconds on a host.
pub(crate) const USUAL_INTERVAL: u32 = 10_000;

/// Counts *steps*. A step is about one distance with the arithmetic around it: at most a thousand
/// instructions on a Cortex-M0 in `f32`. Steps are apart from the work that budgets count, so the
/// interval changes no result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    steps: usize,
    passed: usize,
}

impl Interval {
    pub(crate) const fn new(steps: u32) -> Self {
        Self { steps: steps as usize, passed: 0 }
    }

    pub(crate) const fn restarted(self) -> Self {
        Self { passed: 0, ..self }
    }

    /// Counts steps that were just taken, and says whether they end an interval.
    #[inline]
    pub(crate) fn is_over(&mut self, steps: usize) -> bool {
        self.passed = self.passed.saturating_add(steps);
        let is_over = self.passed >= self.steps;
        if is_over {
            self.passed = 0;
        }
        is_over
    }
}
