//! What two searches tell of all the distances in a network.

use super::graph::{Arcs, Graph};
use super::search::Search;
use crate::Result;
use crate::base::memory;
use crate::instance::Network;

/// The bits of a double that a longest route may take. The rest is for sums that pass beyond it.
const ROUTE_BITS: i32 = 50;

/// Rounding down to a grain must leave a typical edge so many bits, as results are checked to 10⁻⁹,
/// and the shortest so many, in case the short edges are all that counts.
const TYPICAL_BITS: i32 = 33;
const SHORTEST_BITS: i32 = 20;

/// How a router adds lengths up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sums {
    /// Every length is a whole number of grains.
    Exact,
    /// It is once it has been rounded down, which loses nothing of note.
    Rounded,
    /// Lengths differ too much in size for that. A sum then depends a little on the search that
    /// makes it.
    Floating,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Survey {
    /// No shortest path from a customer to a candidate is longer.
    pub(super) diameter: f64,
    /// Some customer may have no route to some candidate.
    pub(super) lacks_routes: bool,
    /// A power of two whose multiples add up exactly along any such path.
    pub(super) grain: f64,
    pub(super) sums: Sums,
}

impl Survey {
    pub(super) fn new(network: &Network, graph: &Graph) -> Result<Self> {
        // The middle of the order is likely to be in the largest part of the network.
        let slot = |&node: &usize| graph.slots[node];
        let mut homes = memory::collect(network.customers().iter().map(slot))?;
        let hub = *homes.select_nth_unstable(network.customers().len() / 2).1;
        let from_hub = |arcs: &Arcs| {
            let mut search = Search::new(graph.cells());
            search.explore(arcs, hub, |_| f64::MAX);
            search
        };
        let (to, from) = rayon::join(|| from_hub(&graph.backward), || from_hub(graph.forward()));
        let farthest = |search: &Search, nodes: &[usize]| {
            nodes.iter().map(|node| search.length(slot(node))).fold(0.0, f64::max)
        };
        let via_hub = farthest(&to, network.customers()) + farthest(&from, network.candidates());
        let lacks_routes = via_hub.is_infinite();

        let mut diameter = via_hub;
        if lacks_routes {
            // A path crosses the hub's strong component at most once, and any other node too.
            let is_inside = |node| (to.length(slot(&node)) + from.length(slot(&node))).is_finite();
            let inside = Vec::from_iter((0..network.nodes()).filter(|&node| is_inside(node)));
            let edges =
                network.edges().iter().filter(|it| !is_inside(it.from) || !is_inside(it.to));
            let outside: f64 = edges.map(|edge| edge.length).sum();
            diameter = farthest(&to, &inside) + farthest(&from, &inside) + outside;
        }
        let grain = power_below(diameter).max(f64::MIN_POSITIVE) * 2_f64.powi(-ROUTE_BITS);
        let is_exact = network.edges().iter().all(|edge| edge.length % grain == 0.0);
        if !is_exact {
            diameter *= 1.0 + (network.nodes() + network.edges().len()) as f64 * f64::EPSILON;
        }
        let lengths = network.edges().iter().map(|edge| edge.length).filter(|&it| it > 0.0);
        let is_fine = grain * 2_f64.powi(TYPICAL_BITS) <= graph.typical
            && grain * 2_f64.powi(SHORTEST_BITS) <= lengths.fold(f64::MAX, f64::min);
        let sums = match (is_exact, is_fine) {
            (true, _) => Sums::Exact,
            (false, true) => Sums::Rounded,
            (false, false) => Sums::Floating,
        };
        Ok(Self { diameter, lacks_routes, grain, sums })
    }
}

/// The greatest power of two that is no greater, or 0 for a subnormal number.
fn power_below(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}
