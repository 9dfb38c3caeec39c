//! Dijkstra's search, in time that follows the nodes that it reaches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use super::{Links, Network, lock};

/// Gives the nodes of one search the places 1, 2, 3… as they are met, so that what the search
/// knows about them lies close together.
#[derive(Debug)]
pub(super) struct Reached {
    /// For each node of the network, its place or else 0.
    places: Vec<u32>,
    /// The node at each place, from 1.
    nodes: Vec<u32>,
}

impl Reached {
    #[inline]
    pub(super) fn place(&self, node: u32) -> usize {
        self.places[node as usize] as usize
    }

    #[inline]
    pub(super) fn node(&self, place: usize) -> u32 {
        self.nodes[place - 1]
    }

    /// Gives a node that has no place the next one.
    #[inline]
    pub(super) fn add(&mut self, node: u32) -> usize {
        self.nodes.push(node);
        self.places[node as usize] = self.nodes.len() as u32;
        self.nodes.len()
    }
}

impl Network {
    /// Lends a table in which no node has a place. Making one takes longer than a short search, so
    /// it is used again.
    pub(super) fn with_reached<R>(&self, work: impl FnOnce(&mut Reached) -> R) -> R {
        let spare = lock(&self.spare).pop();
        let mut reached =
            spare.unwrap_or_else(|| Reached { places: vec![0; self.nodes], nodes: Vec::new() });
        let result = work(&mut reached);
        reached.nodes.drain(..).for_each(|node| reached.places[node as usize] = 0);
        lock(&self.spare).push(reached);
        result
    }

    /// Hands `settle` the nodes and their distances from the sources, nearest first.
    ///
    /// `extend` adds a link to a length, or gives `None` if that leads too far. It must keep the
    /// order of lengths, and shorten none.
    pub(super) fn search<L: Ord + Clone + Default>(
        &self,
        links: &Links,
        sources: &[u32],
        extend: impl Fn(&L, f64) -> Option<L>,
        mut settle: impl FnMut(u32, &L) -> ControlFlow<()>,
    ) {
        self.with_reached(|reached| {
            let (mut lengths, mut queue) = (vec![L::default()], BinaryHeap::new());
            for &node in sources {
                if reached.place(node) == 0 {
                    queue.push(Reverse((L::default(), reached.add(node))));
                    lengths.push(L::default());
                }
            }
            while let Some(Reverse((so_far, place))) = queue.pop() {
                if so_far > lengths[place] {
                    continue;
                }
                let node = reached.node(place);
                if settle(node, &so_far).is_break() {
                    return;
                }
                for link in links.of(node) {
                    // The links that follow are no shorter.
                    let Some(total) = extend(&so_far, link.length) else { break };
                    let mut next = reached.place(link.to);
                    if next == 0 {
                        next = reached.add(link.to);
                        lengths.push(total.clone());
                    } else if total < lengths[next] {
                        lengths[next] = total.clone();
                    } else {
                        continue;
                    }
                    queue.push(Reverse((total, next)));
                }
            }
        });
    }
}

/// An `extend` for doubles. It holds them as their bits, which are in the same order as long as
/// none is negative.
pub(super) fn in_doubles(
    add: impl Fn(f64, f64) -> f64,
    radius: f64,
) -> impl Fn(&u64, f64) -> Option<u64> {
    move |&bits, length| {
        let total = add(f64::from_bits(bits), length);
        (total <= radius).then_some(total.to_bits())
    }
}
