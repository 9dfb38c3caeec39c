//! The callback of a Weber solver.
//!
//! Without a floating-point unit, about ten operations make a step. Each loop counts by that.

pub(super) use crate::locate::Pulse as Watch;
