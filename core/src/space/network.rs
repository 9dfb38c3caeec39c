//! Shortest paths in a network.
//!
//! Dijkstra's method runs backward from each candidate, in O(edges × log nodes) time. The result
//! is a [`Matrix`] in lent memory, with one distance for each customer and candidate.

use core::ops::ControlFlow;

use super::error::{check_count, check_each};
use super::{Error, Matrix};
use crate::support::{Arena, Array, Bytes};
use crate::{Real, Workers};

/// About how many nodes and edges a thread visits between two calls of the callback.
const BATCH_WORK: usize = 1 << 20;

/// A road from one node to another. Nodes are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)]
pub struct Edge<T> {
    /// Where it starts.
    pub from: u32,
    /// Where it ends.
    pub to: u32,
    /// How long it is.
    pub length: T,
}

/// Nodes joined by edges. Distance is the shortest path from a customer to a site.
///
/// ```
/// use minisum_core::Serial;
/// use minisum_core::space::{Edge, Network, Space};
///
/// let edges = [Edge { from: 0, to: 1, length: 2.0 }, Edge { from: 1, to: 2, length: 3.0 }];
/// let mut memory = [0; Network::<f64>::bytes_needed(3, 2, 3, 3)];
/// let network = Network::undirected(3, &edges)?;
/// let matrix = network.matrix(&[0, 1, 2], &[1.0; 3], &[0, 1, 2], &mut memory, &Serial)?;
/// assert_eq!(matrix.distance(2, 0), 5.0);
/// # Ok::<(), minisum_core::space::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Network<'a, T> {
    nodes: usize,
    edges: &'a [Edge<T>],
    directed: bool,
}

impl<'a, T: Real> Network<'a, T> {
    /// A network whose edges can be travelled both ways.
    pub fn undirected(nodes: usize, edges: &'a [Edge<T>]) -> Result<Self, Error> {
        Ok(Self { directed: false, ..Self::directed(nodes, edges)? })
    }

    /// A network of one-way edges.
    pub fn directed(nodes: usize, edges: &'a [Edge<T>]) -> Result<Self, Error> {
        check_count(nodes)?;
        check_count(edges.len().max(1))?;
        let valid =
            |edge: &Edge<T>| (edge.from.max(edge.to) as usize) < nodes && edge.length.is_amount();
        check_each(edges, valid, Error::Edge)?;
        // A path that overflowed would pass for no route.
        let total = edges.iter().fold(T::ZERO, |total, edge| total + edge.length);
        if total.is_finite() {
            Ok(Self { nodes, edges, directed: true })
        } else {
            Err(Error::Overflow)
        }
    }

    /// The least memory for [`matrix`](Self::matrix). Each further 16 bytes a node let one more
    /// thread work.
    pub const fn bytes_needed(
        nodes: usize,
        edges: usize,
        customers: usize,
        candidates: usize,
    ) -> usize {
        Self::bytes(nodes, edges, customers.saturating_mul(candidates)).total()
    }

    const fn bytes(nodes: usize, edges: usize, pairs: usize) -> Bytes {
        let arcs = edges.saturating_mul(2);
        let graph =
            Bytes::NONE.array::<u32>(nodes.saturating_add(1)).array::<u32>(arcs).array::<T>(arcs);
        graph.array::<T>(pairs).and(Frontier::<T>::bytes(nodes))
    }

    /// Finds the distances between customers and candidates, which are given by their nodes.
    pub fn matrix<'m>(
        &self,
        customers: &[u32],
        weights: &'m [T],
        candidates: &[u32],
        memory: &'m mut [u8],
        workers: &impl Workers,
    ) -> Result<Matrix<'m, T>, Error> {
        let callback = |_| ControlFlow::Continue(());
        self.matrix_with(customers, weights, candidates, memory, workers, callback)
    }

    /// As [`matrix`](Self::matrix). The callback sees how many candidates are done, and may end the
    /// work with [`Error::Stopped`].
    pub fn matrix_with<'m>(
        &self,
        customers: &[u32],
        weights: &'m [T],
        candidates: &[u32],
        memory: &'m mut [u8],
        workers: &impl Workers,
        mut callback: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<Matrix<'m, T>, Error> {
        if customers.len() != weights.len() {
            return Err(Error::Shape);
        }
        let mut nodes = customers.iter().chain(candidates);
        if let Some(&node) = nodes.find(|&&node| node as usize >= self.nodes) {
            return Err(Error::Node(node as usize));
        }
        let pairs = customers.len().saturating_mul(candidates.len());
        let mut arena = Arena::new(memory, Self::bytes(self.nodes, self.edges.len(), pairs))?;
        let distances = arena.dirty(pairs).into_slice();
        let graph = self.reversed(&mut arena);

        let each = Frontier::<T>::bytes(self.nodes);
        let (threads, width) = (arena.room_for(each).max(1), customers.len());
        let most = (BATCH_WORK / (self.nodes + self.edges.len()).max(1)).max(1);
        let share = candidates.len().div_ceil(threads).min(most).max(1);
        let batch = share.saturating_mul(threads).max(1);
        // A second zip of chunks would keep its division, and so a panic, in a small build.
        for done in (0..candidates.len()).step_by(batch) {
            if done > 0 && callback(done).is_break() {
                return Err(Error::Stopped);
            }
            let end = done.saturating_add(batch).min(candidates.len());
            let rows = distances.get_mut(done * width..end * width);
            let (rows, candidates) = rows.zip(candidates.get(done..end)).ok_or(Error::Shape)?;
            let rows = rows.chunks_mut((share * width).max(1));
            let units = rows.zip(candidates.chunks(share)).zip(arena.scratch().parts(each));
            workers.spread(units, |((rows, candidates), mut arena)| {
                let mut frontier = Frontier::new(self.nodes, &mut arena);
                for (row, &candidate) in rows.chunks_mut(width.max(1)).zip(candidates) {
                    frontier.explore(&graph, candidate);
                    for (distance, &customer) in row.iter_mut().zip(customers) {
                        *distance = frontier.distances[customer as usize];
                    }
                }
            });
        }
        let is_whole = self.edges.iter().all(|edge| edge.length.is_whole());
        Ok(Matrix::new(weights, distances)?.of_paths(self.nodes, is_whole))
    }

    fn reversed<'m>(&self, arena: &mut Arena<'m>) -> Graph<'m, T> {
        let forward = self.edges.iter().map(|edge| (edge.to, edge.from, edge.length));
        let backward =
            forward.clone().filter(|_| !self.directed).map(|(a, b, length)| (b, a, length));
        let arcs = forward.chain(backward);
        let mut graph = Graph {
            starts: arena.filled(self.nodes + 1, 0),
            heads: arena.dirty(2 * self.edges.len()),
            lengths: arena.dirty(2 * self.edges.len()),
        };
        arcs.clone().for_each(|(tail, ..)| graph.starts[tail as usize] += 1);
        for node in 0..self.nodes {
            graph.starts[node + 1] += graph.starts[node];
        }
        for (tail, head, length) in arcs {
            graph.starts[tail as usize] -= 1;
            let arc = graph.starts[tail as usize] as usize;
            (graph.heads[arc], graph.lengths[arc]) = (head, length);
        }
        graph
    }
}

/// The arcs of node `v` are those from `starts[v]` up to `starts[v + 1]`.
struct Graph<'m, T> {
    starts: Array<'m, u32>,
    heads: Array<'m, u32>,
    lengths: Array<'m, T>,
}

/// A binary heap of nodes by distance, which knows each node's slot.
struct Frontier<'m, T> {
    distances: Array<'m, T>,
    heap: Array<'m, u32>,
    slots: Array<'m, u32>,
}

impl<'m, T: Real> Frontier<'m, T> {
    const fn bytes(nodes: usize) -> Bytes {
        Bytes::NONE.array::<T>(nodes).array::<u32>(nodes).array::<u32>(nodes)
    }

    fn new(nodes: usize, arena: &mut Arena<'m>) -> Self {
        Self { distances: arena.dirty(nodes), heap: arena.dirty(nodes), slots: arena.dirty(nodes) }
    }

    fn explore(&mut self, graph: &Graph<T>, source: u32) {
        self.distances.fill(T::INFINITY);
        self.distances[source as usize] = T::ZERO;
        self.place(source, 0);
        let mut len = 1;
        while len > 0 {
            let node = self.heap[0] as usize;
            len -= 1;
            self.sink(self.heap[len], len);
            for arc in graph.starts[node] as usize..graph.starts[node + 1] as usize {
                let (head, distance) =
                    (graph.heads[arc], self.distances[node] + graph.lengths[arc]);
                let known = &mut self.distances[head as usize];
                if distance < *known {
                    let seen = core::mem::replace(known, distance).is_finite();
                    self.lift(head, if seen { self.slots[head as usize] as usize } else { len });
                    len += usize::from(!seen);
                }
            }
        }
    }

    fn key(&self, slot: usize) -> T {
        self.distances[self.heap[slot] as usize]
    }

    fn place(&mut self, node: u32, slot: usize) {
        (self.heap[slot], self.slots[node as usize]) = (node, slot as u32);
    }

    fn lift(&mut self, node: u32, mut slot: usize) {
        while slot > 0 && self.distances[node as usize] < self.key((slot - 1) / 2) {
            self.place(self.heap[(slot - 1) / 2], slot);
            slot = (slot - 1) / 2;
        }
        self.place(node, slot);
    }

    /// Moves the hole at the top down to a leaf, and lifts `node` from there.
    fn sink(&mut self, node: u32, len: usize) {
        let mut slot = 0;
        while 2 * slot + 1 < len {
            let left = 2 * slot + 1;
            let child = left + usize::from(left + 1 < len && self.key(left + 1) < self.key(left));
            self.place(self.heap[child], slot);
            slot = child;
        }
        self.lift(node, slot);
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Serial;
    use crate::space::Space;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn distances_are_those_of_floyd_and_warshall(
            edges in prop::collection::vec((0..12_u32, 0..12_u32, 0..9_u8), 0..50),
            directed: bool,
            spare in 0..1000_usize,
        ) {
            let mut expected = [[f64::INFINITY; 12]; 12];
            let loops = (0..12).map(|node| (node, node, 0));
            let back = edges.iter().filter(|_| !directed).map(|&(a, b, length)| (b, a, length));
            for (from, to, length) in edges.iter().copied().chain(loops).chain(back) {
                let known = &mut expected[from as usize][to as usize];
                *known = known.min(length.into());
            }
            for step in 0..12 * 12 * 12 {
                let (via, from, to) = (step / 144, step / 12 % 12, step % 12);
                expected[from][to] = expected[from][to].min(expected[from][via] + expected[via][to]);
            }

            let edges: Vec<_> = edges.iter().map(|&(from, to, length)| Edge { from, to, length: f64::from(length) }).collect();
            let network = if directed { Network::directed(12, &edges) } else { Network::undirected(12, &edges) };
            let nodes: Vec<_> = (0..12).collect();
            let mut memory = std::vec![0; Network::<f64>::bytes_needed(12, edges.len(), 12, 12) + spare];
            let matrix = network?.matrix(&nodes, &[1.0; 12], &nodes, &mut memory, &Serial)?;
            for pair in 0..144 {
                prop_assert_eq!(matrix.distance(pair / 12, pair % 12), expected[pair / 12][pair % 12]);
            }
        }
    }
}
