//! A queue of cells that gives them roughly by rank.
//!
//! It hands out the lower half of its cells as a batch, and then looks again. A cell that comes too
//! soon only comes twice, which costs less than keeping a heap in order.

pub(super) struct Queue {
    /// By cell, or `u32::MAX` for one that is not waiting.
    ranks: Vec<u32>,
    /// The cells. While a batch is chosen, each has its rank above it, inverted.
    waiting: Vec<u64>,
    /// Lowest rank last.
    batch: Vec<u64>,
}

impl Queue {
    pub(super) fn new(cells: usize) -> Self {
        Self { ranks: vec![u32::MAX; cells], waiting: Vec::new(), batch: Vec::new() }
    }

    /// Adds a cell, or lowers its rank.
    #[inline(always)]
    pub(super) fn push(&mut self, cell: usize, rank: u32) {
        let known = &mut self.ranks[cell];
        if *known == u32::MAX {
            self.waiting.push(cell as u64);
        }
        *known = rank.min(*known);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<usize> {
        if self.batch.is_empty() {
            self.refill();
        }
        let cell = self.batch.pop()? as u32 as usize;
        self.ranks[cell] = u32::MAX;
        Some(cell)
    }

    fn refill(&mut self) {
        for entry in &mut self.waiting {
            let cell = *entry as u32;
            *entry = u64::from(!self.ranks[cell as usize]) << 32 | u64::from(cell);
        }
        self.waiting.sort_unstable();
        self.batch.extend(self.waiting.drain(self.waiting.len() / 2..));
    }
}
