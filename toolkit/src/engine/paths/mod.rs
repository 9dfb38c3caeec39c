//! Shortest paths in a network, in time and memory that follow the graph.
//!
//! | File | Job |
//! |---|---|
//! | `order`, `graph`, `queue`, `search` | The one search, which crosses sixteen nodes at a time. |
//! | `survey`, `stops` | What holds for all distances, and where the places are. |
//! | `table` | Whole tables, for a few places or for other tools. |
//! | `router`, `rows` | Rows for the core's solvers, as far as they need them. |
//! | `diagram`, `envelope` | How far that is, for the swap search and for the bound. |

mod diagram;
mod envelope;
mod graph;
mod order;
mod queue;
mod router;
mod rows;
mod search;
mod stops;
mod survey;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use router::Router;

use self::graph::Graph;
use self::survey::Survey;
use crate::Result;
use crate::instance::Network;

/// A network, made ready for searches.
pub(crate) struct Paths<'a> {
    network: &'a Network,
    graph: Graph,
    survey: Survey,
}

impl<'a> Paths<'a> {
    pub(crate) fn new(network: &'a Network) -> Result<Self> {
        let graph = Graph::new(network)?;
        Ok(Self { network, survey: Survey::new(network, &graph)?, graph })
    }

    pub(crate) fn has_whole_edges(&self) -> bool {
        self.network.edges().iter().all(|edge| edge.length.fract() == 0.0)
    }
}

/// For each node of a network, the position in `sites` of the nearest of these candidates, and the
/// distance to it. They are `usize::MAX` and infinity for a node that has no route to one.
pub(crate) fn nearest_sites(network: &Network, sites: &[usize]) -> Result<Vec<(usize, f64)>> {
    Router::new(Paths::new(network)?)?.nearest_to_nodes(sites)
}
