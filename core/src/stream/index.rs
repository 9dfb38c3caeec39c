//! A spatial index that grows in one array.
//!
//! The items are cut into leaves. Each octal digit of the number of leaves stands for a run of
//! them, laid out as a balanced k-d tree, and a run is laid out anew when its digit changes. So
//! no order of arrival can unbalance the index, an insertion takes O(log² n) amortised time, and
//! the array alone is the state: the boxes are measured from it, and are right for any order.

use core::ops::Range;

use super::metric::{Embedded, Metric};
use super::rows::Rows;
use crate::Real;
use crate::support::{Arena, Bytes, sort};

/// The column of an item's *reach*, in an index whose items have more than four: its distance to
/// its site, and so the furthest that a new site can attract it from.
pub(super) const REACH: usize = 4;

/// The depth of a run of 2²⁹ items.
const STACK: usize = 26;

/// The lower corner, the upper corner, and a bound on the reach of the items inside.
type NodeBox<T> = [T; BOX];

const BOX: usize = 7;
const BOX_REACH: usize = 6;

/// Items are rows of `N` numbers that start with an embedded point.
#[derive(Debug)]
pub(super) struct KdForest<'m, T, const N: usize> {
    items: &'m mut [[T; N]],
    boxes: Rows<'m, T, BOX>,
    len: usize,
    /// How many leaves are in runs.
    leaves: u32,
}

/// What a search asks of its caller. One closure for both lets a device share the search's code.
enum Request<'a, T, const N: usize> {
    /// Whether a box with this key and reach is wanted.
    Enter(T, T),
    Visit(usize, &'a mut [[T; N]]),
}

/// A subtree, as a range of leaves.
#[derive(Clone, Copy)]
struct Subtree(u32, u32);

impl Subtree {
    fn halves(self) -> Option<[Self; 2]> {
        let middle = (self.0 + self.1) / 2;
        (middle > self.0).then_some([Self(self.0, middle), Self(middle, self.1)])
    }

    /// Where its box is: leaves are even, and the cuts between them odd.
    fn slot(self) -> usize {
        let middle = (self.0 + self.1) / 2;
        (2 * middle - u32::from(middle > self.0)) as usize
    }

    /// The runs of this many leaves, largest first.
    fn runs(leaves: u32) -> impl Iterator<Item = Self> {
        let mut end = 0;
        core::iter::from_fn(move || {
            // Up to 31, this is a third without a division.
            let (start, digit) = (end, ((leaves - end).checked_ilog2()? * 11) >> 5);
            // Clears the octal digits below the highest one that is left.
            end = leaves >> (3 * digit) << (3 * digit);
            Some(Self(start, end))
        })
    }
}

#[cfg_attr(feature = "std", inline(always))]
pub(super) fn place<T: Real, const N: usize>(item: &[T; N]) -> Embedded<T> {
    item.first_chunk().copied().unwrap_or_default()
}

/// The number that [`KdForest::add`] gave a point, from its last column.
#[cfg_attr(feature = "std", inline(always))]
#[cfg_attr(not(feature = "std"), inline(never))]
pub(super) fn number<T: Real>(last: T) -> usize {
    last.to_usize()
}

fn column<T: Real, const N: usize>(item: &[T; N], column: usize) -> T {
    item.get(column).copied().unwrap_or_default()
}

impl<'m, T: Real, const N: usize> KdForest<'m, T, N> {
    /// The items in a leaf. A search by reach wants many items, and one for the nearest only one.
    const LEAF: usize = if N > REACH { 16 } else { 8 };

    pub(super) const fn bytes(room: usize) -> Bytes {
        Bytes::NONE.array::<[T; N]>(room).array::<NodeBox<T>>(room / Self::LEAF * 2)
    }

    pub(super) fn new(room: usize, arena: &mut Arena<'m>) -> Self {
        let items = arena.dirty(room).into_slice();
        let boxes = Rows::new(room / Self::LEAF * 2, arena);
        Self { items, boxes, len: 0, leaves: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn room(&self) -> usize {
        self.items.len()
    }

    pub(super) fn items(&self) -> &[[T; N]] {
        self.items.get(..self.len).unwrap_or_default()
    }

    /// Items may change, but must not move, and their reach must not grow.
    pub(super) fn items_mut(&mut self, range: Range<usize>) -> &mut [[T; N]] {
        self.items.get_mut(range).unwrap_or_default()
    }

    /// Changes one item, within the limits of [`Self::items_mut`].
    pub(super) fn change(&mut self, position: usize, change: impl FnMut(&mut [T; N])) {
        self.items.get_mut(position).into_iter().for_each(change);
    }

    /// Adds an item if there is room. Searches find it at once, and faster after [`Self::rebuild`].
    pub(super) fn push(&mut self, item: [T; N]) {
        if let Some(slot) = self.items.get_mut(self.len) {
            *slot = item;
            self.len += 1;
        }
    }

    /// Keeps the first `len` items, which may have been moved about.
    pub(super) fn truncate(&mut self, len: usize) {
        (self.len, self.leaves) = (len.min(self.len), 0);
    }

    /// Takes the items pushed so far into runs.
    #[inline]
    pub(super) fn rebuild(&mut self) {
        if self.len / Self::LEAF > self.leaves as usize {
            self.build(true);
        }
    }

    /// As [`Self::rebuild`], for items that were pushed in the order of an earlier, rebuilt index.
    pub(super) fn measure_boxes(&mut self) {
        self.build(false);
    }

    #[inline(never)]
    fn build(&mut self, arrange: bool) {
        let (before, leaves) = (self.leaves, (self.len / Self::LEAF) as u32);
        for run in Subtree::runs(leaves).filter(|run| run.1 > before) {
            self.lay_out(run, Self::LEAF, arrange);
        }
        self.leaves = leaves;
    }

    /// Orders all items as one tree with leaves of two, so that each pair is close together.
    pub(super) fn pair_up(&mut self) {
        self.leaves = 0;
        self.lay_out(Subtree(0, (self.len / 2) as u32), 2, true);
    }

    /// Parents come before their halves. Each leaf stands for the subtrees that start with it.
    fn lay_out(&mut self, run: Subtree, leaf: usize, arrange: bool) {
        for first in run.0..run.1 {
            let mut tree = run;
            loop {
                if tree.0 == first {
                    self.halve(tree, leaf, arrange);
                }
                let Some([low, high]) = tree.halves() else { break };
                tree = if first < low.1 { low } else { high };
            }
        }
    }

    /// Measures a subtree's box, and parts its items across the longest side.
    fn halve(&mut self, tree: Subtree, leaf: usize, arrange: bool) {
        let items = self.items.get_mut(tree.0 as usize * leaf..tree.1 as usize * leaf);
        let items = items.unwrap_or_default();
        let bounds = measure(items);
        if let Some(slot) = self.boxes.get_mut(tree.slot()).filter(|_| leaf == Self::LEAF) {
            *slot = bounds;
        }
        if let (true, Some([low, _])) = (arrange, tree.halves()) {
            let [x, y, z] = [bounds[3] - bounds[0], bounds[4] - bounds[1], bounds[5] - bounds[2]];
            let axis = if x >= y && x >= z { 0 } else { 2 - usize::from(y >= z) };
            part(items, (low.1 - low.0) as usize * leaf, axis);
        }
    }

    #[inline]
    fn box_reach(&self, tree: Subtree) -> T {
        match self.boxes.get(tree.slot()) {
            Some(bounds) if N > REACH => bounds[BOX_REACH],
            _ => T::ZERO,
        }
    }

    #[inline]
    fn set_box_reach(&mut self, tree: Subtree, reach: T) {
        if let Some(bounds) = self.boxes.get_mut(tree.slot()) {
            bounds[BOX_REACH] = reach;
        }
    }

    /// Calls `visit` with the start and the items of each leaf that is `wanted`, near ones first.
    ///
    /// `wanted` sees the key from `at` to a box, and a bound on the reach inside it. The order of
    /// the leaves depends only on the order of the items.
    #[inline(always)]
    pub(super) fn search<S>(
        &mut self,
        metric: impl Metric<T>,
        at: Embedded<T>,
        state: &mut S,
        wanted: impl Fn(&S, T, T) -> bool,
        mut visit: impl FnMut(&mut S, usize, &mut [[T; N]]),
    ) {
        let step = &mut |step: Request<T, N>| match step {
            Request::Enter(key, reach) => wanted(state, key, reach),
            Request::Visit(start, items) => {
                visit(state, start, items);
                true
            }
        };
        #[cfg(not(feature = "std"))]
        let step: &mut dyn FnMut(Request<T, N>) -> bool = step;
        self.walk(metric, at, step);
    }

    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn walk(
        &mut self,
        metric: impl Metric<T>,
        at: Embedded<T>,
        mut step: impl FnMut(Request<T, N>) -> bool,
    ) {
        let keyed = |boxes: &Rows<T, BOX>, tree: Subtree| {
            let Some(&[x, y, z, to_x, to_y, to_z, _]) = boxes.get(tree.slot()) else {
                return (tree, T::ZERO);
            };
            let clamp = |value: T, low: T, high: T| value.greater(low).lesser(high);
            let nearest = [clamp(at[0], x, to_x), clamp(at[1], y, to_y), clamp(at[2], z, to_z)];
            (tree, metric.key(at, nearest))
        };
        let mut waiting = heapless::Vec::<(Subtree, T), STACK>::new();
        let mut runs = Subtree::runs(self.leaves);
        while let Some((mut tree, mut key)) =
            waiting.pop().or_else(|| Some(keyed(&self.boxes, runs.next()?)))
        {
            while step(Request::Enter(key, self.box_reach(tree))) {
                let Some([low, high]) = tree.halves() else {
                    let start = tree.0 as usize * Self::LEAF;
                    let items = self.items.get_mut(start..start + Self::LEAF).unwrap_or_default();
                    step(Request::Visit(start, items));
                    if N > REACH {
                        let reach = reach(items);
                        self.set_box_reach(tree, reach);
                    }
                    break;
                };
                if N > REACH {
                    // What earlier visits found below moves up by a level.
                    let reach = self.box_reach(low).greater(self.box_reach(high));
                    self.set_box_reach(tree, reach);
                }
                let (low, high) = (keyed(&self.boxes, low), keyed(&self.boxes, high));
                let (near, far) = if high.1 < low.1 { (high, low) } else { (low, high) };
                let _ = waiting.push(far);
                (tree, key) = near;
            }
        }
        let start = self.leaves as usize * Self::LEAF;
        step(Request::Visit(start, self.items_mut(start..self.len)));
    }
}

impl<T: Real> KdForest<'_, T, 4> {
    /// Adds a point, to be known by the number of those before it.
    pub(super) fn add(&mut self, [x, y, z]: Embedded<T>) {
        self.push([x, y, z, T::count(self.len)]);
    }

    /// The number of the nearest point, and the least of them if several are as near.
    pub(super) fn nearest(&mut self, metric: impl Metric<T>, at: Embedded<T>) -> usize {
        self.rebuild();
        let mut best = (T::INFINITY, T::ZERO);
        let wanted = |best: &(T, T), key, _| key <= best.0;
        self.search(metric, at, &mut best, wanted, |best, _, items| {
            for item in items {
                let found = (metric.key(at, place(item)), item[3]);
                // No branch: which item is nearer cannot be predicted.
                let is_better = (found.0 < best.0) | ((found.0 == best.0) & (found.1 < best.1));
                *best = core::hint::select_unpredictable(is_better, found, *best);
            }
        });
        number(best.1)
    }
}

/// Moves the `count` items that are least along an axis to the front.
#[inline(never)]
fn part<T: Real, const N: usize>(items: &mut [[T; N]], count: usize, axis: usize) {
    sort::select(items, count, |a, b| column(a, axis) < column(b, axis));
}

fn reach<T: Real, const N: usize>(items: &[[T; N]]) -> T {
    items.iter().fold(T::ZERO, |most, item| most.greater(column(item, REACH)))
}

fn measure<T: Real, const N: usize>(items: &[[T; N]]) -> NodeBox<T> {
    let mut bounds = [if N > REACH { reach(items) } else { T::ZERO }; BOX];
    let (lows, highs) = bounds.split_at_mut(3);
    for (axis, (low, high)) in lows.iter_mut().zip(highs).enumerate() {
        (*low, *high) = (T::INFINITY, -T::INFINITY);
        for value in items.iter().map(|item| column(item, axis)) {
            (*low, *high) = (low.lesser(value), high.greater(value));
        }
    }
    bounds
}
