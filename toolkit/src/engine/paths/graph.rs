//! A network cut into cells of sixteen nodes, as a search crosses it.
//!
//! A node's *slot* is its rank in an order that keeps neighbours together: its cell times sixteen,
//! plus its lane.

use minisum_core::space::routed::Block;
use rayon::prelude::*;

use super::order::{self, Lists};
use crate::base::memory;
use crate::instance::Network;
use crate::{Error, ErrorKind, Result};

pub(super) const LANES: usize = 16;
pub(super) const UNREACHED: Block<f64> = [f64::INFINITY; LANES];

pub(super) struct Graph {
    /// The slot of each node.
    pub(super) slots: Vec<u32>,
    /// The median of the lengths that are not 0.
    pub(super) typical: f64,
    /// Against the edges, from a site to its customers.
    pub(super) backward: Arcs,
    /// `None` where edges go both ways.
    forward: Option<Arcs>,
}

/// The edges as a search in one direction meets them.
pub(super) struct Arcs {
    /// For each slot, the shortest paths to the nodes of its cell that stay inside that.
    pub(super) inner: Vec<Block<f64>>,
    /// For each slot, the arcs that leave its cell.
    pub(super) outer: Lists<Arc>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Arc {
    pub(super) length: f64,
    pub(super) head: u32,
    /// The lane that it leaves.
    pub(super) lane: u8,
}

impl Graph {
    pub(super) fn new(network: &Network) -> Result<Self> {
        let (nodes, edges) = (network.nodes(), network.edges());
        if nodes.max(edges.len()) > i32::MAX as usize {
            let cause = "there must be fewer than 2^31 nodes and edges";
            return Err(Error::new(cause).with_kind(ErrorKind::Limit));
        }
        let mut lengths = memory::collect(edges.iter().map(|edge| edge.length))?;
        lengths.retain(|&length| length > 0.0);
        let typical = match lengths.len() {
            0 => 1.0,
            count => *lengths.select_nth_unstable_by(count / 2, f64::total_cmp).1,
        };
        let mut slots = memory::filled(0, nodes)?;
        for (node, slot) in order::arrange(nodes, edges, typical)?.into_iter().zip(0..) {
            slots[node as usize] = slot;
        }
        Self::measured(network, slots, typical, |length| length)
    }

    /// Rounds each length down to a whole number of `grain`. Returns the backward arcs as they were.
    pub(super) fn round(self, network: &Network, grain: f64) -> Result<(Self, Arcs)> {
        let Self { slots, typical, backward, forward } = self;
        drop(forward);
        Ok((Self::measured(network, slots, typical, |length| length - length % grain)?, backward))
    }

    fn measured(
        network: &Network,
        slots: Vec<u32>,
        typical: f64,
        measure: impl Fn(f64) -> f64,
    ) -> Result<Self> {
        let edges = network.edges().iter();
        let along = edges.map(|edge| (slots[edge.from], slots[edge.to], measure(edge.length)));
        let against = along.clone().map(|(from, to, length)| (to, from, length));
        let cells = slots.len().div_ceil(LANES);
        let (backward, forward) = match network.is_directed() {
            true => (Arcs::new(cells, against)?, Some(Arcs::new(cells, along)?)),
            false => (Arcs::new(cells, against.chain(along))?, None),
        };
        Ok(Self { slots, typical, backward, forward })
    }

    /// Along the edges, from a customer to its sites.
    pub(super) fn forward(&self) -> &Arcs {
        self.forward.as_ref().unwrap_or(&self.backward)
    }

    pub(super) fn cells(&self) -> usize {
        self.backward.inner.len() / LANES
    }
}

impl Arcs {
    fn new(cells: usize, arcs: impl Iterator<Item = (u32, u32, f64)> + Clone) -> Result<Self> {
        let is_inner = |arc: &(u32, u32, f64)| arc.0 as usize / LANES == arc.1 as usize / LANES;
        let mut inner = memory::filled(UNREACHED, cells * LANES)?;
        for (tail, head, length) in arcs.clone().filter(is_inner) {
            let known = &mut inner[tail as usize][head as usize % LANES];
            *known = known.min(length);
        }
        inner.par_chunks_mut(LANES).for_each(close);

        let leaving = arcs.filter(|arc| !is_inner(arc));
        let leaving = leaving.map(|(tail, head, length)| {
            (tail as usize, Arc { length, head, lane: (tail as usize % LANES) as u8 })
        });
        Ok(Self { inner, outer: Lists::new(cells * LANES, leaving)? })
    }
}

/// Turns a cell's arcs into its shortest paths, by Floyd and Warshall's method.
fn close(cell: &mut [Block<f64>]) {
    (0..LANES).for_each(|lane| cell[lane][lane] = 0.0);
    for via in 0..LANES {
        let onward = cell[via];
        for from in cell.iter_mut().filter(|from| from[via].is_finite()) {
            shorten(from, from[via], &onward);
        }
    }
}

/// Offers `lengths` the paths that come so far, and then go `onward`.
#[inline(always)]
pub(super) fn shorten(lengths: &mut Block<f64>, so_far: f64, onward: &Block<f64>) {
    for (length, onward) in lengths.iter_mut().zip(onward) {
        // `f64::min` would look for NaN too.
        *length = if so_far + onward < *length { so_far + onward } else { *length };
    }
}

/// Runs a kernel with the CPU's widest vector instructions. Only code that is inlined gets them,
/// and a closure is inlined only if it is declared to be called once, as here.
#[inline(always)]
pub(super) fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(kernel)
}

/// One bit for each lane that passes.
#[inline(always)]
pub(super) fn mask(passes: impl Fn(usize) -> bool) -> u16 {
    // Shifting each bit into place does not vectorise well.
    let mut bytes = [0; LANES];
    for (lane, byte) in bytes.iter_mut().enumerate() {
        *byte = -i8::from(passes(lane));
    }
    wide::i8x16::from(bytes).to_bitmask() as u16
}

/// The lanes whose bits are set.
#[inline(always)]
pub(super) fn lanes_in(mut mask: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then_some(mask.trailing_zeros() as usize % LANES);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
