//! Branch and bound, least bound first, on all threads.
//!
//! The sides of branches that wait are the *frontier*. A batch of those with the least bounds is
//! visited side by side, and what they find is taken in the batch's order. So the bound rises with
//! time, the tree is a proof wherever it stops, and the threads change nothing.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::{Arc, Mutex, PoisonError};

use minisum_verifier::Stop;
use rayon::prelude::*;

use super::tuning::{BATCH, FORK_BYTES, PROOF_BYTES};
use crate::base::{Watch, memory};
use crate::{Progress, Result};

/// A problem whose nodes can be visited in any order.
pub(super) trait Brancher: Sync {
    /// What both sides of a branch start from.
    type Fork: Send + Sync;
    /// What a visit finds, before it is taken.
    type Finding: Send;
    /// A node's part of the certificate.
    type Proof;

    /// The memory that a visit works in.
    fn bytes(&self) -> usize;

    /// Bounds the first side of a fork, or else the second.
    fn visit(
        &self,
        side: (&Self::Fork, bool),
        memory: &mut [u8],
        stop: &Stop,
    ) -> Result<Self::Finding>;

    /// Learns from a visit.
    fn take(&mut self, finding: Self::Finding) -> Visited<Self>;

    /// The bound that is enough. It never rises.
    fn goal(&self) -> f64;

    /// What the user is shown, when the tree has this bound.
    fn progress(&self, bound: f64) -> Progress;
}

/// A node that has been bounded.
pub(super) struct Visited<B: Brancher + ?Sized> {
    pub(super) proof: B::Proof,
    /// About how many bytes the proof holds.
    pub(super) bytes: usize,
    /// The least bound of the cases that it has ended.
    pub(super) settled: f64,
    pub(super) branch: Option<Branch<B::Fork>>,
}

pub(super) struct Branch<F> {
    pub(super) fork: F,
    /// About how many bytes the fork holds.
    pub(super) bytes: usize,
    /// The bound of both sides.
    pub(super) bound: f64,
}

/// A side that waits.
struct Side<F> {
    branch: Arc<Branch<F>>,
    parent: usize,
    is_first: bool,
}

struct Node<P> {
    proof: P,
    /// If it branches, the sides that have been visited.
    children: Option<[Option<usize>; 2]>,
}

/// A place in a tree's preorder.
pub(super) enum Place<P, F> {
    /// A node. If a side of it was not visited, it has the fork whose bound then stands.
    Node(P, Option<Arc<Branch<F>>>),
    Unvisited,
}

pub(super) struct Tree<B: Brancher> {
    nodes: Vec<Node<B::Proof>>,
    frontier: BinaryHeap<Side<B::Fork>>,
    /// The newest sides, which come first while the forks take too much memory.
    dive: Vec<Side<B::Fork>>,
    settled: f64,
    proof_bytes: usize,
    fork_bytes: usize,
    buffers: Mutex<Vec<Vec<u8>>>,
}

impl<B: Brancher> Tree<B> {
    pub(super) fn new(root: Visited<B>) -> Self {
        let (nodes, frontier, dive, buffers) = Default::default();
        let settled = f64::INFINITY;
        let mut tree =
            Self { nodes, frontier, dive, settled, proof_bytes: 0, fork_bytes: 0, buffers };
        tree.add(root);
        tree
    }

    /// What the tree proves as it stands.
    pub(super) fn bound(&self) -> f64 {
        let waiting = self.frontier.peek().into_iter().chain(&self.dive);
        waiting.map(|side| side.branch.bound).fold(self.settled, f64::min)
    }

    /// How many nodes have been visited.
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Grows until it has about so many `nodes`. Returns whether it could grow further: it cannot if
    /// it has met the goal or filled its memory, or if the search must end.
    pub(super) fn grow(
        &mut self,
        brancher: &mut B,
        nodes: usize,
        watch: &mut Watch,
    ) -> Result<bool> {
        let stop = watch.deadline.search.clone();
        while watch.see(&brancher.progress(self.bound())).is_continue() {
            if self.nodes.len() >= nodes {
                return Ok(true);
            }
            let batch = self.next_batch(brancher.goal());
            if batch.is_empty() {
                break;
            }
            let (shared, buffers) = (&*brancher, &self.buffers);
            let visit = |side: &Side<B::Fork>| {
                let lock = || buffers.lock().unwrap_or_else(PoisonError::into_inner);
                let spare = lock().pop();
                let mut buffer = spare.map_or_else(|| memory::lend(shared.bytes()), Ok)?;
                let finding = shared.visit((&side.branch.fork, side.is_first), &mut buffer, &stop);
                lock().push(buffer);
                finding
            };
            // A visit that was cut short may prove less than its fork, so it does not count.
            let in_time = |side| (!stop.is_due()).then(|| visit(side)).filter(|_| !stop.is_due());
            let findings: Vec<_> = batch.par_iter().with_max_len(1).map(in_time).collect();
            for (side, finding) in batch.into_iter().zip(findings) {
                match finding {
                    Some(finding) => self.attach(side, brancher.take(finding?)),
                    None => self.frontier.push(side),
                }
            }
        }
        Ok(false)
    }

    fn next_batch(&mut self, goal: f64) -> Vec<Side<B::Fork>> {
        let mut batch = Vec::new();
        if self.fork_bytes < FORK_BYTES / 2 {
            self.frontier.extend(self.dive.drain(..));
        }
        while batch.len() < BATCH && self.proof_bytes < PROOF_BYTES {
            match self.dive.pop() {
                Some(side) if side.branch.bound < goal => batch.push(side),
                Some(side) => self.frontier.push(side),
                None if self.frontier.peek().is_some_and(|side| side.branch.bound < goal) => {
                    batch.extend(self.frontier.pop());
                }
                None => break,
            }
        }
        batch
    }

    fn attach(&mut self, side: Side<B::Fork>, visited: Visited<B>) {
        let index = self.nodes.len();
        if let Some(children) = &mut self.nodes[side.parent].children {
            children[usize::from(!side.is_first)] = Some(index);
        }
        self.fork_bytes -= Arc::into_inner(side.branch).map_or(0, |branch| branch.bytes);
        self.add(visited);
    }

    fn add(&mut self, Visited { proof, bytes, settled, branch }: Visited<B>) {
        let (parent, children) = (self.nodes.len(), branch.as_ref().map(|_| [None; 2]));
        self.nodes.push(Node { proof, children });
        (self.settled, self.proof_bytes) = (self.settled.min(settled), self.proof_bytes + bytes);
        let Some(branch) = branch.map(Arc::new) else { return };
        self.fork_bytes += branch.bytes;
        let sides = [false, true].map(|is_first| Side { branch: branch.clone(), parent, is_first });
        match self.fork_bytes > FORK_BYTES {
            true => self.dive.extend(sides),
            false => self.frontier.extend(sides),
        }
    }

    /// Its places in preorder, with the first side of a branch before the second.
    pub(super) fn into_preorder(self) -> impl Iterator<Item = Place<B::Proof, B::Fork>> {
        let mut nodes = Vec::from_iter(self.nodes.into_iter().map(|node| Some((node, None))));
        for side in self.frontier.into_iter().chain(self.dive) {
            nodes[side.parent].iter_mut().for_each(|node| node.1 = Some(side.branch.clone()));
        }
        let mut waiting = vec![Some(0)];
        std::iter::from_fn(move || {
            let next = waiting.pop()?.and_then(|index: usize| nodes[index].take());
            let Some((node, branch)) = next else { return Some(Place::Unvisited) };
            waiting.extend(node.children.into_iter().flatten().rev());
            Some(Place::Node(node.proof, branch))
        })
    }
}

/// The greatest has the least bound. Of equal ones the newest comes first, which ends subtrees.
impl<F> Ord for Side<F> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = other.branch.bound.total_cmp(&self.branch.bound);
        by_bound.then((self.parent, self.is_first).cmp(&(other.parent, other.is_first)))
    }
}

impl<F> PartialOrd for Side<F> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<F> PartialEq for Side<F> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<F> Eq for Side<F> {}
