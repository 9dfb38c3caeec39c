//! Where in a graph the customers, or the candidates, are.

use std::ops::Range;

use minisum_core::space::routed::Block;

use super::graph::{Graph, LANES};
use super::search::Search;
use crate::Result;
use crate::base::memory;

/// Places in the order of their slots. A place's *position* is its rank in that.
pub(super) struct Stops {
    /// The caller's index of each position.
    pub(super) order: Vec<u32>,
    /// The slot of each position. Spare lanes repeat the last.
    pub(super) slots: Vec<Block<u32>>,
    /// The first position of each cell.
    starts: Vec<u32>,
}

impl Stops {
    /// Takes each place's node. There is at least one.
    pub(super) fn new(graph: &Graph, nodes: &[usize]) -> Result<Self> {
        let slot = |index: u32| graph.slots[nodes[index as usize]];
        let mut order = memory::collect(0..nodes.len() as u32)?;
        order.sort_unstable_by_key(|&index| (slot(index), index));
        let block = |run: &[u32]| std::array::from_fn(|lane| slot(run[lane.min(run.len() - 1)]));
        let slots = memory::collect(order.chunks(LANES).map(block))?;
        let mut starts = memory::filled(0, graph.cells() + 1)?;
        order.iter().for_each(|&index| starts[slot(index) as usize / LANES + 1] += 1);
        (0..graph.cells()).for_each(|cell| starts[cell + 1] += starts[cell]);
        Ok(Self { order, slots, starts })
    }

    #[inline(always)]
    pub(super) fn slot(&self, position: usize) -> u32 {
        self.slots.as_flattened()[position]
    }

    #[inline(always)]
    pub(super) fn of_cell(&self, cell: u32) -> Range<usize> {
        self.starts[cell as usize] as usize..self.starts[cell as usize + 1] as usize
    }

    /// A block's values, out of those of all slots.
    #[inline(always)]
    pub(super) fn gather<T: Copy>(&self, block: usize, values: &[Block<T>]) -> Block<T> {
        let (slots, values) = (&self.slots[block], values.as_flattened());
        std::array::from_fn(|lane| values[slots[lane] as usize])
    }

    /// The blocks with a place in any of these rising cells, each once.
    pub(super) fn blocks_in(&self, cells: &[u32]) -> impl Iterator<Item = usize> {
        let mut next = 0;
        let places = cells.iter().map(|&cell| self.of_cell(cell)).filter(|it| !it.is_empty());
        places.flat_map(move |places| {
            let end = places.end.div_ceil(LANES);
            std::mem::replace(&mut next, end).max(places.start / LANES)..end
        })
    }

    /// The positions that a search has reached within a radius, with their lengths.
    pub(super) fn within(
        &self,
        search: &Search,
        radius: f64,
    ) -> impl Iterator<Item = (usize, f64)> {
        let positions = search.reached().iter().flat_map(|&cell| self.of_cell(cell));
        positions.map(|at| (at, search.length(self.slot(at)))).filter(move |it| it.1 <= radius)
    }
}
