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
    loops: usize,
    trips: usize,
    /// The trips between two places that have one back as well.
    returns: usize,
    has_one_customer: bool,
}

impl Overlap {
    /// The trips are sorted.
    pub(in crate::read) fn of(
        customers: &Places,
        candidates: &Places,
        trips: &[Trip],
    ) -> Result<Self> {
        let twins = |of: &Places, among: &Places| {
            let ids = Ids::new(among)?;
            memory::collect((0..of.len()).map(|at| ids.position(of.id(at)).map(|it| it as u32)))
        };
        let (as_candidate, as_customer) =
            (twins(customers, candidates)?, twins(candidates, customers)?);
        let shared = as_candidate.iter().flatten().count();
        let either = customers.len() + candidates.len() - shared;
        let is_loop = |trip: &&Trip| as_candidate[trip.customer as usize] == Some(trip.candidate);
        let has_return = |trip: &&Trip| {
            let back =
                as_candidate[trip.customer as usize].zip(as_customer[trip.candidate as usize]);
            back.is_some_and(|back| {
                trips.binary_search_by_key(&back, |it| (it.candidate, it.customer)).is_ok()
            })
        };
        let few = if trips.len() <= ROADS_A_NODE * either { trips } else { &[] };
        Ok(Self {
            shared,
            either,
            loops: trips.iter().filter(is_loop).count(),
            trips: trips.len(),
            returns: few.iter().filter(|trip| !is_loop(trip)).filter(has_return).count(),
            has_one_customer: customers.len() == 1,
        })
    }

    /// Whether both sides are much the same places, and none has a trip to itself.
    pub(in crate::read) fn lacks_loops(&self) -> bool {
        self.loops == 0 && 2 * self.shared >= self.either
    }

    /// Whether few trips join places that are on both sides, and seldom to themselves.
    fn is_sparse(&self) -> bool {
        2 * self.loops < self.shared
            && self.trips <= ROADS_A_NODE * self.either
            && (self.trips - self.loops) < self.either * (self.either - 1)
    }

    /// Whether roads are at least as likely as trips: they run both ways, or are nearly a tree.
    pub(in crate::read) fn looks_like_roads(&self) -> bool {
        let is_two_way = 10 * self.returns >= 9 * (self.trips - self.loops);
        let is_thin = self.loops == 0 && 2 * self.trips <= 3 * self.either;
        let is_tree = self.trips + 1 == self.either;
        self.is_sparse()
            && (2 * self.shared >= self.either && (is_two_way || is_thin) || is_thin && is_tree)
    }

    pub(in crate::read) fn could_be_roads(&self) -> bool {
        self.is_sparse() && 2 * self.shared >= self.either
            || self.has_one_customer && self.loops == 0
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
