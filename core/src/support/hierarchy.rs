//! Sixteen-way trees over blocks of sixteen places.
//!
//! Node 0 is the root, and the children of node `v` are `16v + 1` to `16v + 16`. The blocks follow
//! the last level of nodes in the same numbering. A node holds one lane for each child, so that one
//! vector operation tests them all.

use super::lanes::{LANES, Lanes, mask, nth_lane};
use super::memory::{Arena, Bytes};
use super::random::Random;
use super::real::Real;

/// The size of a tree.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub(crate) places: usize,
    /// The number of the first block.
    base: usize,
}

impl Shape {
    pub(crate) const fn new(places: usize) -> Self {
        let (mut base, mut width) = (1, LANES);
        while width < places.div_ceil(LANES) {
            base += width;
            width = width.saturating_mul(LANES);
        }
        Self { places, base }
    }

    #[inline]
    pub(crate) const fn blocks(self) -> usize {
        self.places.div_ceil(LANES)
    }

    /// The lanes of a block that are not padding.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn lanes(self, block: usize) -> u16 {
        ((1_u32 << self.places.saturating_sub(block * LANES).min(LANES)) - 1) as u16
    }

    /// The lanes of a node, less those beyond the last block.
    pub(crate) fn children(self, node: usize) -> u16 {
        let count = (self.base + self.blocks()).saturating_sub(node * LANES + 1);
        ((1_u32 << count.min(LANES)) - 1) as u16
    }

    pub(crate) const fn nodes(self) -> usize {
        (self.base - 1) / LANES + self.blocks().div_ceil(LANES)
    }

    /// The nodes above a block, from the lowest, each with the lane that leads to the block.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn ancestors(self, block: usize) -> impl Iterator<Item = (usize, usize)> {
        ancestors(self.base + block)
    }
}

#[cfg_attr(feature = "std", inline(always))]
fn ancestors(mut child: usize) -> impl Iterator<Item = (usize, usize)> {
    core::iter::from_fn(move || {
        let slot = child.checked_sub(1)?;
        child = slot / LANES;
        Some((child, slot % LANES))
    })
}

/// The block reached by following the lane that `choose` picks at each node before `base`.
#[cfg_attr(feature = "std", inline(always))]
fn descend(base: usize, mut choose: impl FnMut(usize) -> usize) -> usize {
    let mut node = 0;
    while node < base {
        node = node * LANES + 1 + choose(node) % LANES;
    }
    node - base
}

/// Visits, in order, the blocks that pass a test at every node above them.
#[derive(Debug)]
pub(crate) struct Walk {
    base: usize,
    node: usize,
    /// The lanes still to visit in `node`, or nothing if it has yet to be tested.
    lanes: Option<u16>,
    /// The same for each ancestor.
    above: Trail,
}

/// A stack of lanes, for up to eight levels. A host keeps it in registers, where a device would
/// shift four words.
#[derive(Debug, Default)]
struct Trail {
    #[cfg(feature = "std")]
    levels: u128,
    #[cfg(not(feature = "std"))]
    levels: [u16; 8],
    #[cfg(not(feature = "std"))]
    depth: usize,
}

#[cfg(feature = "std")]
impl Trail {
    #[inline(always)]
    fn push(&mut self, lanes: u16) {
        self.levels = self.levels << 16 | u128::from(lanes);
    }

    #[inline(always)]
    fn pop(&mut self) -> u16 {
        let lanes = self.levels as u16;
        self.levels >>= 16;
        lanes
    }
}

#[cfg(not(feature = "std"))]
impl Trail {
    fn push(&mut self, lanes: u16) {
        self.depth += 1;
        self.levels[self.depth % 8] = lanes;
    }

    fn pop(&mut self) -> u16 {
        self.depth -= 1;
        self.levels[(self.depth + 1) % 8]
    }
}

impl Walk {
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn new(shape: Shape) -> Self {
        Self { base: shape.base, node: 0, lanes: None, above: Trail::default() }
    }

    /// The test is passed anew each time, so that the caller may change what it reads.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn next(&mut self, test: impl Fn(usize) -> u16) -> Option<usize> {
        loop {
            let lanes = match self.lanes {
                Some(lanes) => lanes,
                None => test(self.node),
            };
            if lanes == 0 {
                self.node = self.node.checked_sub(1)? / LANES;
                self.lanes = Some(self.above.pop());
                continue;
            }
            let child = self.node * LANES + 1 + lanes.trailing_zeros() as usize;
            let rest = lanes & (lanes - 1);
            if child >= self.base {
                self.lanes = Some(rest);
                return Some(child - self.base);
            }
            self.above.push(rest);
            (self.node, self.lanes) = (child, None);
        }
    }
}

/// One value for each block, and the greatest under each node.
#[derive(Debug)]
pub struct MaxTree<'m, T> {
    shape: Shape,
    nodes: &'m mut [Lanes<T>],
}

impl<'m, T: Real> MaxTree<'m, T> {
    pub(crate) const fn bytes(shape: Shape) -> Bytes {
        Bytes::NONE.array::<Lanes<T>>(shape.nodes())
    }

    /// Every value starts at minus infinity.
    pub(crate) fn new(shape: Shape, arena: &mut Arena<'m>) -> Self {
        Self { shape, nodes: arena.filled(shape.nodes(), Lanes::all(-T::INFINITY)).into_slice() }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn node(&self, node: usize) -> Option<&Lanes<T>> {
        self.nodes.get(node)
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn get(&self, block: usize) -> T {
        let slot = self.shape.base + block - 1;
        self.nodes.get(slot / LANES).map_or(-T::INFINITY, |lanes| lanes[slot])
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn set(&mut self, block: usize, mut value: T) {
        for (node, lane) in self.shape.ancestors(block) {
            let Some(lanes) = self.nodes.get_mut(node) else { return };
            if lanes[lane] == value {
                return;
            }
            lanes[lane] = value;
            value = lanes.greatest();
        }
    }

    /// Sets every block's value, in linear time.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn set_all(&mut self, mut value: impl FnMut(usize) -> T) {
        for child in (1..self.shape.base + self.shape.blocks()).rev() {
            let peak = match child.checked_sub(self.shape.base) {
                Some(block) => value(block),
                None => match self.nodes.get(child) {
                    Some(lanes) => lanes.greatest(),
                    None => continue,
                },
            };
            if let Some(lanes) = self.nodes.get_mut((child - 1) / LANES) {
                lanes[child - 1] = peak;
            }
        }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn greatest(&self) -> T {
        self.nodes.first().map_or(-T::INFINITY, Lanes::greatest)
    }

    /// The first block with the greatest value.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn argmax(&self) -> usize {
        let peak = self.greatest();
        descend(
            self.shape.base,
            #[inline(always)]
            |node| match self.node(node) {
                Some(lanes) => mask(|lane| lanes[lane] == peak).trailing_zeros() as usize,
                None => 0,
            },
        )
    }
}

/// A set of places, by position. Each node knows which of its children hold a member.
#[derive(Debug)]
pub(crate) struct BitSet<'m> {
    /// The number of the first block. The rest of the shape would cost a device's stack too much.
    base: usize,
    words: &'m mut [u16],
}

impl<'m> BitSet<'m> {
    pub(crate) const fn bytes(shape: Shape) -> Bytes {
        Bytes::NONE.array::<u16>(shape.base + shape.blocks())
    }

    pub(crate) fn new(shape: Shape, arena: &mut Arena<'m>) -> Self {
        Self { base: shape.base, words: arena.filled(shape.base + shape.blocks(), 0).into_slice() }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn node(&self, node: usize) -> u16 {
        self.words.get(node).copied().unwrap_or(0)
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn block(&self, block: usize) -> u16 {
        self.node(self.base + block)
    }

    #[inline]
    pub(crate) fn set_block(&mut self, block: usize, lanes: u16) {
        let Some(word) = self.words.get_mut(self.base + block) else { return };
        let before = core::mem::replace(word, lanes);
        let mut toggled = (before == 0) != (lanes == 0);
        // A parent's bit flips only while its child has become empty, or has ceased to be.
        for (node, lane) in ancestors(self.base + block) {
            let Some(word) = self.words.get_mut(node).filter(|_| toggled) else { return };
            toggled = *word & !(1 << lane) == 0;
            *word ^= 1 << lane;
        }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn contains(&self, position: usize) -> bool {
        self.block(position / LANES) >> (position % LANES) & 1 == 1
    }

    #[inline]
    pub(crate) fn insert(&mut self, position: usize) {
        self.set_block(position / LANES, self.block(position / LANES) | 1 << (position % LANES));
    }

    #[inline]
    pub(crate) fn remove(&mut self, position: usize) {
        self.set_block(position / LANES, self.block(position / LANES) & !(1 << (position % LANES)));
    }

    pub(crate) fn clear(&mut self) {
        self.words.fill(0);
    }

    /// Clears a sparse set, in time that follows its members.
    pub(crate) fn drain(&mut self) {
        while let Some(block) = self.first_block() {
            self.set_block(block, 0);
        }
    }

    pub(crate) fn fill(&mut self, shape: Shape) {
        for block in 0..shape.blocks() {
            self.set_block(block, shape.lanes(block));
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.node(0) == 0
    }

    pub(crate) fn copy(&mut self, other: &BitSet) {
        self.clear();
        self.join(other);
    }

    pub(crate) fn join(&mut self, other: &BitSet) {
        self.words.iter_mut().zip(other.words.iter()).for_each(|(word, other)| *word |= other);
    }

    pub(crate) fn count(&self) -> usize {
        if !cfg!(feature = "std") {
            return self.iter().count();
        }
        self.words.iter().skip(self.base).map(|word| word.count_ones() as usize).sum()
    }

    /// The members, in order.
    pub(crate) fn iter(&self) -> Members<'_> {
        Members { blocks: self.words.get(self.base..).unwrap_or_default(), end: 0, lanes: 0 }
    }

    /// The first block with a member.
    pub(crate) fn first_block(&self) -> Option<usize> {
        let first = |node| self.node(node).trailing_zeros() as usize;
        (!self.is_empty()).then(|| descend(self.base, first))
    }

    /// Some member, at random but not uniformly.
    pub(crate) fn pick(&self, random: &mut Random) -> Option<usize> {
        let mut bits = random.bits();
        // One draw serves all levels, a byte each.
        let mut choose = |lanes: u16| {
            let rank = ((bits & 0xff) as usize * lanes.count_ones() as usize) >> 8;
            bits >>= 8;
            nth_lane(lanes, rank)
        };
        let block = descend(self.base, |node| choose(self.node(node)).unwrap_or(0));
        Some(block * LANES + choose(self.block(block))?)
    }
}

/// The members of a [`BitSet`]. On a device it takes a third of the code of a `flat_map`.
pub(crate) struct Members<'a> {
    /// Those that are left.
    blocks: &'a [u16],
    /// The end of the block at hand, and its lanes that are left.
    end: usize,
    lanes: u16,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.lanes == 0 {
            let (&lanes, rest) = self.blocks.split_first()?;
            (self.blocks, self.end, self.lanes) = (rest, self.end + LANES, lanes);
        }
        let lane = self.lanes.trailing_zeros() as usize;
        self.lanes &= self.lanes - 1;
        Some(self.end - LANES + lane)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::vec::Vec;

    use super::*;

    #[test]
    fn bit_sets_and_max_trees_agree_with_plain_collections_at_every_depth() {
        for places in [1, 16, 17, 256, 257, 4096, 4097, 70_000] {
            let (shape, mut random) = (Shape::new(places), Random::new(1));
            let bytes = BitSet::bytes(shape).and(MaxTree::<f32>::bytes(shape));
            let mut memory = std::vec![0; bytes.total()];
            let mut arena = Arena::new(&mut memory, bytes).unwrap();
            let (mut marks, mut peaks) =
                (BitSet::new(shape, &mut arena), MaxTree::new(shape, &mut arena));
            let (mut set, mut values) = (BTreeSet::new(), std::vec![0.0_f32; shape.blocks()]);
            peaks.set_all(|_| 0.0);
            for _ in 0..100 {
                let position = random.below(places);
                marks.insert(position);
                set.insert(position);
                if random.below(2) == 0 {
                    let member = marks.pick(&mut random).unwrap();
                    marks.remove(member);
                    assert!(set.remove(&member));
                }
                let mut walk = Walk::new(shape);
                let blocks: Vec<_> =
                    core::iter::from_fn(|| walk.next(|node| marks.node(node))).collect();
                assert_eq!(
                    blocks,
                    Vec::from_iter(set.iter().map(|at| at / LANES).collect::<BTreeSet<_>>())
                );
                assert!(marks.iter().eq(set.iter().copied()));

                values[position / LANES] = random.fraction();
                peaks.set(position / LANES, values[position / LANES]);
                assert_eq!(values[peaks.argmax()], values.iter().copied().fold(0.0, f32::max));
            }
        }
    }
}
