//! Regions: polygons from WKT or a layer, tidied, projected and found sound.
//!
//! The exact geometry here is the verifier's, so no solver has a say in what the problem is.

mod district;
mod features;
mod rings;
mod weld;

pub(crate) use district::{Demand, RegionOptions, read};
