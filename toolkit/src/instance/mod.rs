//! Customers, candidates, regions and the distances in them, validated once.

mod capacities;
pub(crate) mod check;
pub(crate) mod crs;
mod data;
pub(crate) mod district;
mod feature;
mod matrix;
mod metric;
mod network;
mod places;
pub(crate) mod projection;
mod provenance;
pub(crate) mod solid;
mod streets;
mod trips;

pub use data::{Distances, Instance};
pub(crate) use data::{Table, Travel};
pub(crate) use feature::{Feature, Ring, edges};
pub(crate) use metric::MetricName;
pub use metric::{Metric, Rounding, Unit};
pub use network::{Edge, Network};
pub use places::Places;
pub(crate) use places::{Texts, pairs};
pub(crate) use provenance::Provenance;
pub(crate) use streets::{Street, Streets};
pub use trips::{Trip, Trips};
