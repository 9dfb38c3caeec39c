//! Files as people save them, as an [`Instance`](crate::Instance) or as a stream of customers.
//!
//! `docs/formats.md` lists what is understood. What could be read in two ways is an error that
//! names the option that settles it.

pub(crate) mod arrivals;
mod assemble;
mod capacities;
mod columns;
mod content;
mod decode;
mod detect;
mod doubts;
mod existing;
mod geometry;
mod graph;
mod joins;
mod json_lines;
mod json_list;
mod layer;
mod layout;
mod limits;
mod listing;
mod matrix;
pub(crate) mod mesh;
mod misfit;
mod numbering;
mod options;
mod orlib;
mod reading;
mod record;
pub(crate) mod region;
mod repeated;
mod report;
#[cfg(feature = "roads")]
mod roads;
mod role;
mod router_json;
mod source;
mod systems;
mod table;
mod trips;
mod tsplib;
mod weigh;
#[cfg(feature = "gis")]
mod xml;

pub(crate) use arrivals::{Arrival, Arrivals};
pub use assemble::{instance, instance_from_bytes};
pub(crate) use options::moved;
pub use options::{Decimal, Format, Options, TravelMode};
pub use role::Role;
pub(crate) use source::{can_reread, keep_pipe, text, text_from_bytes};
pub(crate) use table::trim;
