//! Work, which stands in for time, and the caller's say in when to stop.

use super::pulse::Pulse;
use crate::Real;
use crate::support::GiveUp;

pub(crate) struct Clock<'c, T> {
    pub(crate) pulse: &'c Pulse<'c, T>,
    pub(crate) give_up: GiveUp<'c>,
    /// Whether its figures are those of the caller's problem.
    is_shown: bool,
    pub(crate) is_stopped: bool,
    /// About how many terms have been visited.
    pub(crate) work: u64,
}

impl<'c, T: Real> Clock<'c, T> {
    pub(crate) fn new(pulse: &'c Pulse<'c, T>, give_up: GiveUp<'c>) -> Self {
        Self { pulse, give_up, is_shown: true, is_stopped: false, work: 0 }
    }

    /// For a solve within a solve, whose figures the callback does not see.
    pub(crate) fn nested(pulse: &'c Pulse<'c, T>, give_up: GiveUp<'c>) -> Self {
        Self { is_shown: false, ..Self::new(pulse, give_up) }
    }

    pub(crate) fn show_cost(&self, cost: T) {
        if self.is_shown {
            self.pulse.offer_cost(cost);
        }
    }

    pub(crate) fn show_bound(&self, bound: T) {
        if self.is_shown {
            self.pulse.offer_bound(bound);
        }
    }

    /// Asks the caller whether to go on.
    pub(crate) fn proceed(&mut self) -> bool {
        if !self.is_stopped && !self.pulse.is_stopped() {
            self.pulse.call();
        }
        self.is_stopped = self.is_stopped || self.pulse.is_stopped() || self.give_up.is_due();
        !self.is_stopped
    }

    /// Whether there is still time before `deadline`.
    pub(crate) fn is_before(&mut self, deadline: u64) -> bool {
        self.proceed() && self.work < deadline
    }
}
