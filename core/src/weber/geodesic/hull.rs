//! A few of a cell's corners, whose convex hull holds nearly all of it.

use crate::support::{Arena, Bytes};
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

/// The corners of a cell whose costs bound it. They are in lent memory, to spare a device's stack.
pub(super) struct Samples<'m, T> {
    /// Each one's point, its inner point, and its cost.
    numbers: &'m mut [[T; 5]],
    faces: &'m mut [u32],
    len: usize,
}

impl<'m, T: Real> Samples<'m, T> {
    pub(super) const BYTES: Bytes =
        Bytes::NONE.array::<[T; 5]>(2 * CORNERS).array::<u32>(2 * CORNERS);

    pub(super) fn new(arena: &mut Arena<'m>) -> Self {
        let numbers = arena.dirty(2 * CORNERS).into_slice();
        Self { numbers, faces: arena.dirty(2 * CORNERS).into_slice(), len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// There is room for the top and the bottom of a hull.
    pub(super) fn push(&mut self, corner: &Corner<T>) {
        self.set(self.len, corner);
        self.len += 1;
    }

    fn set(&mut self, index: usize, &Corner { at, inner, face }: &Corner<T>) {
        if let Some(slots) = self.numbers.get_mut(index).zip(self.faces.get_mut(index)) {
            (*slots.0, *slots.1) = ([at.x, at.y, inner.x, inner.y, T::INFINITY], face);
        }
    }

    fn point(&self, index: usize) -> Point<T> {
        self.numbers.get(index).map_or(Point::default(), |&[x, y, ..]| Point::new(x, y))
    }

    /// A corner, and its cost once that is set.
    pub(super) fn get(&self, index: usize) -> (Corner<T>, T) {
        let [x, y, inner_x, inner_y, cost] = self.numbers.get(index).copied().unwrap_or_default();
        let face = self.faces.get(index).copied().unwrap_or_default();
        (Corner { at: Point::new(x, y), inner: Point::new(inner_x, inner_y), face }, cost)
    }

    pub(super) fn set_cost(&mut self, index: usize, cost: T) {
        if let Some([.., slot]) = self.numbers.get_mut(index) {
            *slot = cost;
        }
    }
}

/// Shows every corner of a cell.
pub(super) type EachCorner<'a, T> = &'a dyn Fn(&mut dyn FnMut(Corner<T>));

/// The top of a hull from left to right, or with `sign` -1 its bottom: the samples from `first` on.
struct Chain<'a, 'm, T> {
    samples: &'a mut Samples<'m, T>,
    first: usize,
    sign: T,
}

/// Samples the top of a hull, or with `sign` -1 its bottom. No corner of the cell is farther beyond
/// that than the distance returned.
///
/// It takes the corner that is farthest beyond, until that is within `enough`.
#[inline(never)]
pub(super) fn sample<T: Real>(
    each: EachCorner<T>,
    sign: T,
    enough: T,
    samples: &mut Samples<T>,
) -> T {
    let mut chain = Chain { first: samples.len, samples, sign };
    for far in [T::INFINITY, -T::INFINITY] {
        chain.samples.push(&Corner { at: Point::new(far, far), ..Corner::default() });
    }
    each(&mut |corner| chain.stretch(corner));
    loop {
        let mut farthest = (T::ZERO, Corner::default());
        each(&mut |corner| {
            let beyond = chain.beyond(corner.at);
            if beyond > farthest.0 {
                farthest = (beyond, corner);
            }
        });
        if farthest.0 <= enough || chain.samples.len - chain.first >= CORNERS {
            return farthest.0;
        }
        chain.insert(farthest.1);
    }
}

impl<T: Real> Chain<'_, '_, T> {
    /// While it has only its two ends, makes a corner an end if it is farther out.
    fn stretch(&mut self, corner: Corner<T>) {
        for (end, outward) in [(self.first, -T::ONE), (self.first + 1, T::ONE)] {
            let key = |at: Point<T>| (outward * at.x, self.sign * at.y);
            if key(corner.at) > key(self.samples.point(end)) {
                self.samples.set(end, &corner);
            }
        }
    }

    #[inline(never)]
    fn insert(&mut self, mut corner: Corner<T>) {
        for index in self.first + 1..self.samples.len {
            let (other, _) = self.samples.get(index);
            if other.at.x >= corner.at.x {
                self.samples.set(index, &corner);
                corner = other;
            }
        }
        self.samples.push(&corner);
    }

    /// How far a point is above the top, or below the bottom.
    fn beyond(&self, at: Point<T>) -> T {
        let mut ends = self.first + 1..self.samples.len;
        let Some(end) = ends.find(|end| at.x <= self.samples.point(*end).x) else { return T::ZERO };
        let (a, b) = (self.samples.point(end - 1), self.samples.point(end));
        let share = (at.x - a.x) / (b.x - a.x).greater(T::MIN_POSITIVE);
        self.sign * (at.y - a.y - (b.y - a.y) * share)
    }
}
