//! A binary tree of boxes around a mesh's triangles, built in O(n log n) time.
//!
//! The root is node 1, and the children of node v are 2v and 2v + 1. Each is split across its
//! longest side.

use super::Mesh;
use super::vector::{Triangle, along, minus, zip};
use crate::Real;
use crate::support::{Arena, Bytes, select};
use crate::weber::watch::Watch;

/// The triangles of a leaf. With fewer, the tree would need more memory than the list of edges.
const LEAF: usize = 10;

/// The lowest corner of a box, and the highest.
pub(super) type Bounds<T> = [[T; 3]; 2];

pub(super) fn bounds<T: Real>([a, b, c]: &Triangle<T>) -> Bounds<T> {
    [zip(zip(*a, *b, T::lesser), *c, T::lesser), zip(zip(*a, *b, T::greater), *c, T::greater)]
}

/// Whether two boxes have a point in common.
pub(super) fn meet<T: Real>([low, high]: &Bounds<T>, [from, to]: &Bounds<T>) -> bool {
    (0..3).all(|axis| {
        along(*low, axis) <= along(*to, axis) && along(*from, axis) <= along(*high, axis)
    })
}

pub(super) struct BoxTree<'m, T> {
    /// The triangles, leaf after leaf.
    order: &'m [u32],
    /// That of node v is at v - 1.
    boxes: &'m [Bounds<T>],
}

const fn nodes(triangles: usize) -> usize {
    2 * triangles.div_ceil(LEAF).next_power_of_two() - 1
}

impl<'m, T: Real> BoxTree<'m, T> {
    pub(super) const fn bytes(triangles: usize) -> Bytes {
        Bytes::NONE.array::<u32>(triangles).array::<Bounds<T>>(nodes(triangles))
    }

    #[inline(never)]
    pub(super) fn new(mesh: &Mesh<'_, T>, arena: &mut Arena<'m>, watch: &Watch<T>) -> Self {
        let order = arena.dirty::<u32>(mesh.indexes.len()).into_slice();
        let boxes = arena.dirty::<Bounds<T>>(nodes(order.len())).into_slice();
        order.iter_mut().zip(0..).for_each(|(slot, index)| *slot = index);
        // Room for so many triangles is under each node of a level.
        let room = boxes.len().div_ceil(2) * LEAF;
        let (mut width, mut start) = (room, 0);
        for [low, high] in boxes.iter_mut() {
            let own =
                order.get_mut(start..(start + width).min(mesh.indexes.len())).unwrap_or_default();
            (*low, *high) = ([T::INFINITY; 3], [-T::INFINITY; 3]);
            for &index in watch.each(2, own.iter()) {
                let [from, to] = bounds(&mesh.triangle(index));
                (*low, *high) = (zip(*low, from, T::lesser), zip(*high, to, T::greater));
            }
            if width > LEAF {
                let [x, y, z] = minus(*high, *low);
                let axis = if z > x && z > y { 2 } else { usize::from(y > x) };
                let place = |index: u32| {
                    watch.count(1);
                    let [a, b, c] = mesh.triangle(index);
                    along(a, axis) + along(b, axis) + along(c, axis)
                };
                select(own, width / 2, |&a, &b| place(a) < place(b));
            }
            start += width;
            if start == room {
                (width, start) = (width / 2, 0);
            }
        }
        Self { order, boxes }
    }

    /// The triangles of each leaf that meets a box.
    pub(super) fn near(
        &self,
        bounds: &Bounds<T>,
        watch: &Watch<T>,
    ) -> impl Iterator<Item = &'m [u32]> {
        let (first_leaf, mut next) = (self.boxes.len().div_ceil(2), 1_usize);
        core::iter::from_fn(move || {
            loop {
                watch.count(1);
                let node = next;
                // After the last node, the index wraps round and finds none.
                let is_near = meet(self.boxes.get(node.wrapping_sub(1))?, bounds);
                if is_near && node < first_leaf {
                    next = 2 * node;
                    continue;
                }
                // Up from each right child, and over to the sibling. From the root that gives 0.
                let left = node >> node.trailing_ones();
                next = left + usize::from(left > 0);
                if is_near {
                    let rest = self.order.get((node - first_leaf) * LEAF..).unwrap_or_default();
                    return Some(rest.get(..LEAF).unwrap_or(rest));
                }
            }
        })
    }
}
