//! Work, which stands in for time, and the caller's say in when to stop.

use core::ops::ControlFlow;

use crate::Real;
use crate::locate::Progress;
use crate::support::GiveUp;

pub(crate) struct Clock<'c, T> {
    callback: &'c mut dyn FnMut(&Progress<T>) -> ControlFlow<()>,
    pub(crate) give_up: GiveUp<'c>,
    /// What the callback is shown.
    pub(crate) cost: T,
    pub(crate) bound: T,
    pub(crate) is_stopped: bool,
    /// About how many terms have been visited.
    pub(crate) work: u64,
}

impl<'c, T: Real> Clock<'c, T> {
    pub(crate) fn new(
        callback: &'c mut dyn FnMut(&Progress<T>) -> ControlFlow<()>,
        give_up: GiveUp<'c>,
    ) -> Self {
        Self { callback, give_up, cost: T::INFINITY, bound: T::ZERO, is_stopped: false, work: 0 }
    }

    /// Asks the caller whether to go on.
    pub(crate) fn proceed(&mut self) -> bool {
        self.is_stopped = self.is_stopped
            || (self.callback)(&Progress::new(self.cost, self.bound)).is_break()
            || self.give_up.is_due();
        !self.is_stopped
    }

    /// Whether there is still time before `deadline`.
    pub(crate) fn is_before(&mut self, deadline: u64) -> bool {
        self.proceed() && self.work < deadline
    }
}
