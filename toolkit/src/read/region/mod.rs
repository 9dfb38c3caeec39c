//! Regions: polygons from WKT or a layer, tidied, projected, and found sound or repaired.
//!
//! The exact geometry here is the verifier's, so no solver has a say in what the problem is.
//!
//! A stored result is for the rings that this module made of its file. So whatever it accepts, it
//! must turn into the same rings in every later version.

mod district;
mod doubts;
mod features;
mod gaps;
mod mend;
mod nearby;
mod overlay;
mod passages;
mod place;
mod repair;
mod rings;
mod terms;
mod weld;

pub(crate) use district::{Demand, RegionOptions, read};
