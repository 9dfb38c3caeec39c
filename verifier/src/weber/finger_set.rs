//! An ordered set that is quick to search near the place of the last search, as a sweep does.

use std::cell::Cell;

/// A block is halved when it grows past this.
const BLOCK: usize = 128;
/// How far from the last place a search looks first.
const NEAR: usize = 3;

pub(super) struct FingerSet<T> {
    /// In order, and none is empty.
    blocks: Vec<Vec<T>>,
    /// A block, and a position in it.
    finger: Cell<(usize, usize)>,
}

impl<T: Ord + Copy> FingerSet<T> {
    pub(super) fn new() -> Self {
        Self { blocks: Vec::new(), finger: Cell::default() }
    }

    /// The first place whose item is not less than this one, or the end of the last block.
    fn find(&self, item: &T) -> (usize, usize) {
        let (block, last) = self.finger.get();
        let (items, start) = (self.block(block), last.saturating_sub(NEAR));
        let place = match items.get(start..items.len().min(last + NEAR)) {
            Some([low, between @ .., high]) if low < item && item <= high => {
                (block, start + 1 + between.partition_point(|it| it < item))
            }
            _ => {
                let earlier = &self.blocks[..self.blocks.len().saturating_sub(1)];
                let block = earlier.partition_point(|items| items.last() < Some(item));
                (block, self.block(block).partition_point(|it| it < item))
            }
        };
        self.finger.set(place);
        place
    }

    fn block(&self, index: usize) -> &[T] {
        self.blocks.get(index).map_or(&[], Vec::as_slice)
    }

    pub(super) fn insert(&mut self, item: T) {
        let (block, at) = self.find(&item);
        let Some(items) = self.blocks.get_mut(block) else { return self.blocks.push(vec![item]) };
        items.insert(at, item);
        if items.len() > BLOCK {
            let upper = items.split_off(BLOCK / 2);
            self.blocks.insert(block + 1, upper);
        }
    }

    pub(super) fn remove(&mut self, item: &T) {
        let (block, at) = self.find(item);
        if self.block(block).get(at) == Some(item) {
            self.blocks[block].remove(at);
            if self.blocks[block].is_empty() {
                self.blocks.remove(block);
            }
        }
    }

    /// The items just before and after one that is in the set, and that item, which may be changed
    /// to any that lies between them.
    pub(super) fn entry(&mut self, item: &T) -> ([Option<T>; 2], Option<&mut T>) {
        let (block, at) = self.find(item);
        let neighbours = [self.before((block, at)).next(), self.onward((block, at)).nth(1)];
        (neighbours, self.blocks.get_mut(block).and_then(|items| items.get_mut(at)))
    }

    /// The items that are less than this one, the greatest first.
    pub(super) fn below(&self, item: &T) -> impl Iterator<Item = T> + use<'_, T> {
        self.before(self.find(item))
    }

    fn before(&self, (block, at): (usize, usize)) -> impl Iterator<Item = T> + use<'_, T> {
        self.blocks[..block].iter().flatten().chain(&self.block(block)[..at]).rev().copied()
    }

    /// The other items, the least first.
    pub(super) fn upward(&self, item: &T) -> impl Iterator<Item = T> + use<'_, T> {
        self.onward(self.find(item))
    }

    fn onward(&self, (block, at): (usize, usize)) -> impl Iterator<Item = T> + use<'_, T> {
        self.block(block)[at..].iter().chain(self.blocks.iter().skip(block + 1).flatten()).copied()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 16, ..crate::seeded() })]

        #[test]
        fn it_agrees_with_a_plain_set(items in prop::collection::vec(0..900, 0..2000)) {
            let (mut finger_set, mut set) = (FingerSet::new(), BTreeSet::new());
            // The second round leaves both empty.
            for item in items.iter().chain(items.iter().rev()) {
                if set.insert(*item) {
                    finger_set.insert(*item);
                } else {
                    set.remove(item);
                    finger_set.remove(item);
                }
                let probe = item + item % 5 - 2;
                prop_assert!(finger_set.below(&probe).eq(set.range(..probe).rev().copied()));
                prop_assert!(finger_set.upward(&probe).eq(set.range(probe..).copied()));
            }
        }
    }
}
