//! A k-d tree: boxes around halves of halves of a set of points.

use super::sketch::{Embedded, Sketch, positive};

/// The most points in a box that is not split.
const LEAF: usize = 24;

/// Above this many points, the two halves are worth a thread each.
const PARALLEL: usize = 4096;

/// An axis-parallel box.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BoundingBox {
    pub(crate) low: Embedded,
    pub(crate) high: Embedded,
}

impl BoundingBox {
    pub(crate) fn around(points: impl Iterator<Item = Embedded>) -> Self {
        let empty = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };
        points.fold(empty, |Self { low, high }, point| Self {
            low: [0, 1, 2].map(|k| if point[k] < low[k] { point[k] } else { low[k] }),
            high: [0, 1, 2].map(|k| if point[k] > high[k] { point[k] } else { high[k] }),
        })
    }

    /// How far `point` is outside the box, along each axis.
    #[inline(always)]
    pub(crate) fn gaps(&self, point: Embedded) -> Embedded {
        let gap = |k: usize| positive(self.low[k] - point[k]) + positive(point[k] - self.high[k]);
        [gap(0), gap(1), gap(2)]
    }

    pub(crate) fn longest_axis(&self) -> usize {
        let side = |axis: &usize| self.high[*axis] - self.low[*axis];
        (0..3).max_by(|a, b| side(a).total_cmp(&side(b))).unwrap_or(0)
    }
}

/// Spots with their indices, in an order in which every box holds a run of them.
#[derive(Debug)]
pub(crate) struct Tree {
    entries: Vec<(Embedded, usize)>,
    /// A box, then all those in its first half, then all those in its second.
    boxes: Vec<BoundingBox>,
}

/// One box of a tree, with all that is in it.
#[derive(Clone, Copy)]
pub(crate) struct Subtree<'a> {
    pub(crate) entries: &'a [(Embedded, usize)],
    boxes: &'a [BoundingBox],
}

impl Tree {
    pub(crate) fn new(entries: Vec<(Embedded, usize)>) -> Self {
        Self::built(entries, PARALLEL)
    }

    /// For use under a lock, where a thread that waited for helpers might come to the lock again.
    pub(super) fn on_one_thread(entries: Vec<(Embedded, usize)>) -> Self {
        Self::built(entries, usize::MAX)
    }

    fn built(mut entries: Vec<(Embedded, usize)>, parallel: usize) -> Self {
        let leaves = entries.len().div_ceil(LEAF).next_power_of_two();
        let mut boxes = vec![BoundingBox::default(); 2 * leaves - 1];
        build(&mut entries, &mut boxes, parallel);
        Self { entries, boxes }
    }

    pub(crate) fn root(&self) -> Subtree<'_> {
        Subtree { entries: &self.entries, boxes: &self.boxes }
    }
}

fn build(entries: &mut [(Embedded, usize)], boxes: &mut [BoundingBox], parallel: usize) {
    boxes[0] = BoundingBox::around(entries.iter().map(|entry| entry.0));
    if boxes.len() == 1 {
        return;
    }
    let (axis, count) = (boxes[0].longest_axis(), entries.len());
    entries.select_nth_unstable_by(count / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (first, second) = entries.split_at_mut(count / 2);
    let half = boxes.len() / 2;
    let (first_boxes, second_boxes) = boxes[1..].split_at_mut(half);
    if count > parallel {
        rayon::join(
            || build(first, first_boxes, parallel),
            || build(second, second_boxes, parallel),
        );
    } else {
        build(first, first_boxes, parallel);
        build(second, second_boxes, parallel);
    }
}

impl Subtree<'_> {
    pub(crate) fn bounds(&self) -> &BoundingBox {
        &self.boxes[0]
    }

    #[inline]
    pub(crate) fn halves(&self) -> Option<[Self; 2]> {
        (self.boxes.len() > 1).then(|| {
            let entries = self.entries.split_at(self.entries.len() / 2);
            let boxes = self.boxes[1..].split_at(self.boxes.len() / 2);
            let half = |entries, boxes| Self { entries, boxes };
            [half(entries.0, boxes.0), half(entries.1, boxes.1)]
        })
    }

    /// Shows `each` entry whose square of separation from `point` is at most `limit`.
    pub(super) fn visit(
        &self,
        sketch: &Sketch,
        point: Embedded,
        limit: f64,
        each: &mut impl FnMut(f64, usize),
    ) {
        if sketch.square(self.bounds().gaps(point)) > limit {
            return;
        }
        if let Some(halves) = self.halves() {
            return halves.iter().for_each(|half| half.visit(sketch, point, limit, each));
        }
        for &([x, y, z], index) in self.entries {
            let square = sketch.square([x - point[0], y - point[1], z - point[2]]);
            if square <= limit {
                each(square, index);
            }
        }
    }

    /// Adds every entry that may be the nearest to `point`, with its square of separation, to
    /// `found`. `limit` falls as nearer ones turn up, and rules out those found earlier.
    pub(crate) fn nearest(
        &self,
        sketch: &Sketch,
        point: Embedded,
        limit: &mut f64,
        found: &mut Vec<(f64, usize)>,
    ) {
        let Some([first, second]) = self.halves() else {
            for &([x, y, z], index) in self.entries {
                let square = sketch.square([x - point[0], y - point[1], z - point[2]]);
                if square <= *limit {
                    *limit = limit.min(sketch.beyond_square(square));
                    found.push((square, index));
                }
            }
            return;
        };
        let ranked = |half: Self| (sketch.square(half.bounds().gaps(point)), half);
        let (a, b) = (ranked(first), ranked(second));
        for (square, half) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if square <= *limit {
                half.nearest(sketch, point, limit, found);
            }
        }
    }
}
