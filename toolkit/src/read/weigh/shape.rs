//! Tells trips from edges by how their rows join up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Result;
use crate::base::memory;
use crate::instance::{Edge, Places, Trip};
use crate::read::Options;
use crate::read::table::Ids;

/// A junction has about so many roads at most, in each direction.
const ROADS_A_NODE: usize = 4;

/// Edges that are followed in search of a shortcut. Past this, there is taken to be one.
const WORK: usize = 20_000_000;

/// A chain that is shorter by less than this share is so only by rounding.
const ROUNDING: f64 = 1e-9;

/// How the ids on the two sides of some trips relate.
pub(in crate::read) struct Overlap {
    /// The ids that are on both sides.
    shared: usize,
    /// All ids.
    either: usize,
    has_loops: bool,
}

impl Overlap {
    pub(in crate::read) fn of(
        customers: &Places,
        candidates: &Places,
        trips: &[Trip],
    ) -> Result<Self> {
        let ids = Ids::new(candidates)?;
        let twins = memory::collect((0..customers.len()).map(|at| ids.position(customers.id(at))))?;
        let shared = twins.iter().flatten().count();
        let is_loop = |trip: &Trip| twins[trip.customer as usize] == Some(trip.candidate as usize);
        let either = customers.len() + candidates.len() - shared;
        Ok(Self { shared, either, has_loops: trips.iter().any(is_loop) })
    }

    /// Whether both sides are much the same places, and none has a trip to itself.
    pub(in crate::read) fn lacks_loops(&self) -> bool {
        !self.has_loops && 2 * self.shared >= self.either
    }

    /// Whether so few trips among these places are likelier to be roads.
    pub(in crate::read) fn looks_like_roads(&self, trips: usize) -> bool {
        self.lacks_loops()
            && trips <= ROADS_A_NODE * self.either
            && 2 * trips < self.either * self.either.saturating_sub(1) + 2
    }
}

/// Whether edges look like trips, and would be another problem as such.
pub(in crate::read) fn differs_as_trips(
    nodes: usize,
    edges: &[Edge],
    options: &Options,
) -> Result<bool> {
    let mut sides = memory::filled([false; 3], nodes)?;
    for edge in edges {
        (sides[edge.from][0], sides[edge.to][1]) = (true, true);
        sides[edge.from][2] |= edge.from == edge.to;
    }
    let count = |fits: fn(&[bool; 3]) -> bool| sides.iter().filter(|it| fits(it)).count();
    let (starts, ends) = (count(|it| it[0]), count(|it| it[1]));
    let (shared, loops) = (count(|it| it[0] && it[1]), count(|it| it[2]));
    let looks_like_trips = match shared {
        0 => 2 * edges.len() >= 3 * starts,
        _ => {
            2 * loops >= shared
                || shared == nodes && nodes >= 3 && edges.len() >= nodes * (nodes - 1)
        }
    };
    if starts < 2 || ends < 2 || !looks_like_trips {
        return Ok(false);
    }
    // Unless files say otherwise, every node is both a customer and a candidate.
    Ok(starts < nodes && options.nodes.is_none()
        || ends < nodes && options.candidates.is_none()
        || edges.iter().any(|edge| edge.from == edge.to && edge.length > 0.0)
        || has_shortcut(&sides, edges, options.directed)?)
}

/// Whether some chain of edges from a start to an end beats the edge between them.
fn has_shortcut(sides: &[[bool; 3]], edges: &[Edge], directed: bool) -> Result<bool> {
    // Each link, and whether the file lists it in this direction.
    let mut links = memory::with_capacity(2 * edges.len())?;
    for edge in edges {
        links.push((edge.from, edge.to, edge.length, true));
        links.extend((!directed).then_some((edge.to, edge.from, edge.length, false)));
    }
    links.sort_unstable_by_key(|link| link.0);
    let leaving = |node: usize| {
        &links[links.partition_point(|it| it.0 < node)..links.partition_point(|it| it.0 <= node)]
    };
    let (mut best, mut work) = (memory::filled(f64::INFINITY, sides.len())?, 0);
    for start in (0..sides.len()).filter(|&node| sides[node][0]) {
        best.fill(f64::INFINITY);
        best[start] = 0.0;
        let mut heap = BinaryHeap::new();
        for &(_, to, length, _) in leaving(start).iter().filter(|link| link.3) {
            best[to] = best[to].min(length);
            // The bits of lengths are in their order.
            heap.push(Reverse((length.to_bits(), to)));
        }
        heap.push(Reverse((0, start)));
        while let Some(Reverse((bits, node))) = heap.pop() {
            if f64::from_bits(bits) > best[node] {
                continue;
            }
            work += leaving(node).len();
            for &(_, to, length, _) in leaving(node) {
                let chain = best[node] + length;
                if chain * (1.0 + ROUNDING) < best[to] {
                    if sides[to][1] {
                        return Ok(true);
                    }
                    best[to] = chain;
                    heap.push(Reverse((chain.to_bits(), to)));
                }
            }
        }
        work += sides.len();
        if work > WORK {
            return Ok(true);
        }
    }
    Ok(false)
}
