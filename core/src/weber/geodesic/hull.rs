//! A few of a cell's corners, whose convex hull holds nearly all of it.

use crate::{Point, Real};

/// The most corners on the top or on the bottom. Each takes one evaluation of the cost.
const CORNERS: usize = 5;

#[derive(Clone, Copy, Default)]
pub(super) struct Corner<T> {
    pub(super) at: Point<T>,
    /// A point well inside the same cell and face.
    pub(super) inner: Point<T>,
    pub(super) face: u32,
}

/// Shows every corner of a cell.
pub(super) type EachCorner<'a, T> = &'a dyn Fn(&mut dyn FnMut(Corner<T>));

/// The top of a hull from left to right, or with `sign` -1 its bottom.
pub(super) struct Chain<T> {
    corners: [Corner<T>; CORNERS],
    len: usize,
    sign: T,
    /// No corner of the cell is farther beyond it.
    pub(super) shortfall: T,
}

impl<T: Real> Chain<T> {
    /// Takes the corner that is farthest beyond it, until that is within `enough`.
    #[inline(never)]
    pub(super) fn new(each: EachCorner<T>, sign: T, enough: T) -> Self {
        let mut ends = [T::INFINITY, -T::INFINITY]
            .map(|x| Corner { at: Point::new(x, x), ..Corner::default() });
        each(&mut |corner| {
            for (end, outward) in ends.iter_mut().zip([-T::ONE, T::ONE]) {
                let key = |at: Point<T>| (outward * at.x, sign * at.y);
                if key(corner.at) > key(end.at) {
                    *end = corner;
                }
            }
        });
        let mut chain = Self { corners: [ends[1]; CORNERS], len: 2, sign, shortfall: T::ZERO };
        chain.corners[0] = ends[0];
        loop {
            let mut farthest = (T::ZERO, Corner::default());
            each(&mut |corner| {
                let beyond = chain.beyond(corner.at);
                if beyond > farthest.0 {
                    farthest = (beyond, corner);
                }
            });
            if farthest.0 <= enough || chain.len >= CORNERS {
                return Self { shortfall: farthest.0, ..chain };
            }
            chain.insert(farthest.1);
        }
    }

    pub(super) fn corners(&self) -> &[Corner<T>] {
        self.corners.get(..self.len).unwrap_or_default()
    }

    fn insert(&mut self, mut corner: Corner<T>) {
        for slot in self.corners.iter_mut().skip(1) {
            if slot.at.x >= corner.at.x {
                core::mem::swap(slot, &mut corner);
            }
        }
        self.len += 1;
    }

    /// How far a point is above the top, or below the bottom.
    fn beyond(&self, at: Point<T>) -> T {
        let mut edges = self.corners().iter().zip(self.corners().iter().skip(1));
        let Some((a, b)) = edges.find(|(_, b)| at.x <= b.at.x) else { return T::ZERO };
        let share = (at.x - a.at.x) / (b.at.x - a.at.x).greater(T::MIN_POSITIVE);
        self.sign * (at.y - a.at.y - (b.at.y - a.at.y) * share)
    }
}
