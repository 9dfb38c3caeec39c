//! A road network, in which distance is the length of a shortest path.

use super::check;
use crate::{Error, Result};

/// A link between two nodes, which count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// The node that it leaves.
    pub from: usize,
    /// The node that it enters.
    pub to: usize,
    /// Its length.
    pub length: f64,
}

/// Nodes and edges, and the nodes at which customers and candidates stand.
///
/// In a directed network, the trip goes from the customer to the site. Edges may be parallel or
/// loops, and the network need not be connected.
#[derive(Clone, Debug)]
pub struct Network {
    nodes: usize,
    edges: Vec<Edge>,
    directed: bool,
    customers: Vec<usize>,
    candidates: Vec<usize>,
}

impl Network {
    /// A network in which every node is a customer and a candidate.
    pub fn new(nodes: usize, mut edges: Vec<Edge>, directed: bool) -> Result<Self> {
        for (index, edge) in edges.iter_mut().enumerate() {
            edge.length = known(&[edge.from, edge.to], nodes)
                .and_then(|()| check::amount("length", edge.length))
                .map_err(|error| error.at(format_args!("edge #{index}")))?;
        }
        let all: Vec<_> = (0..nodes).collect();
        Ok(Self { nodes, edges, directed, customers: all.clone(), candidates: all })
    }

    /// Makes only these nodes customers.
    pub fn with_customers(mut self, nodes: Vec<usize>) -> Result<Self> {
        known(&nodes, self.nodes)?;
        self.customers = nodes;
        Ok(self)
    }

    /// Makes only these nodes candidates.
    pub fn with_candidates(mut self, nodes: Vec<usize>) -> Result<Self> {
        known(&nodes, self.nodes)?;
        self.candidates = nodes;
        Ok(self)
    }

    /// How many nodes there are.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The edges, whose lengths are finite and not negative.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// Whether edges are one-way.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The node of each customer.
    pub fn customers(&self) -> &[usize] {
        &self.customers
    }

    /// The node of each candidate.
    pub fn candidates(&self) -> &[usize] {
        &self.candidates
    }
}

fn known(nodes: &[usize], count: usize) -> Result<()> {
    match nodes.iter().find(|node| **node >= count) {
        Some(node) => Err(Error::new(format!("unknown node {node}: there are {count}, from 0"))),
        None => Ok(()),
    }
}
