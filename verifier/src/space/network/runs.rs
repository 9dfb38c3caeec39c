//! A list for each node, all in one allocation.

#[derive(Debug)]
pub(super) struct Runs<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Runs<T> {
    /// Lists each item under its node, in the order given.
    pub(super) fn new(nodes: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; nodes + 1];
        entries.clone().for_each(|(node, _)| starts[node + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let (mut items, mut ends) = (vec![T::default(); starts[nodes]], starts.clone());
        for (node, item) in entries {
            items[ends[node]] = item;
            ends[node] += 1;
        }
        Self { starts, items }
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> &[T] {
        &self.items[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    pub(super) fn sort_each_by_key(&mut self, key: impl Fn(&T) -> u64) {
        for run in self.starts.windows(2) {
            self.items[run[0]..run[1]].sort_unstable_by_key(&key);
        }
    }
}
