//! The Lagrangian bound, in which each candidate packs the customers that it tempts.

mod ascent;
mod relaxation;
mod selection;

pub(super) use ascent::Ascent;
pub(super) use relaxation::{Relaxation, allowance, noise};
pub(super) use selection::{Allowed, Selection};
