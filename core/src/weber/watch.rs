//! The callback of a Weber solver.
//!
//! Without a floating-point unit, about ten operations make a step. Each loop counts by that.

use core::ops::ControlFlow;

use crate::locate::Progress;
use crate::{Real, support};

pub(super) type Watch<'c, T> = support::Watch<'c, Progress<T>>;

/// Starts with no figures to show.
pub(super) fn start<T: Real>(
    steps: u32,
    callback: &dyn Fn(&Progress<T>) -> ControlFlow<()>,
) -> Watch<'_, T> {
    Watch::new(steps, Progress::new(T::INFINITY, T::ZERO), callback)
}

/// For a function that takes no callback.
pub(super) fn none<'c, T: Real>() -> Watch<'c, T> {
    start(u32::MAX, &|_| ControlFlow::Continue(()))
}
