//! Small convex polygons, and their division among the nearest of some sources.

use super::vector::{Rect, Vector};
use super::watch::Watch;
use crate::support::swap;
use crate::{Point, Real};

/// A trapezoid gains a corner with each cut: by another trapezoid or three bisectors, and a box.
const CORNERS: usize = 12;
/// The steps of the three or four cuts that make a part, and of some arithmetic on its corners.
pub(super) const PART_STEPS: usize = 32;

/// `[x, y, cost]`: a point from which travel goes on, and what it cost to get there.
pub(super) type Source<T> = [T; 3];

pub(super) fn via<T: Real>([x, y, cost]: Source<T>, to: Point<T>) -> T {
    cost + to.minus(Point::new(x, y)).length()
}

/// The corners run counter-clockwise. It may have no area.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Convex<T> {
    corners: [Point<T>; CORNERS],
    len: usize,
}

impl<T: Real> Convex<T> {
    /// Between a floor and a ceiling, each given from left to right.
    pub(super) fn trapezoid([a, b]: [Point<T>; 2], [d, c]: [Point<T>; 2]) -> Self {
        let mut shape = Self::default();
        shape.set(&[a, b, c, d]);
        shape
    }

    /// Takes other corners. Unlike a new polygon, this puts no copy on a device's stack.
    pub(super) fn set(&mut self, corners: &[Point<T>]) {
        self.len = 0;
        corners.iter().for_each(|corner| self.push(*corner));
    }

    fn push(&mut self, corner: Point<T>) {
        if self.corners().last() != Some(&corner)
            && let Some(slot) = self.corners.get_mut(self.len)
        {
            *slot = corner;
            self.len += 1;
        }
    }

    pub(super) fn corners(&self) -> &[Point<T>] {
        self.corners.get(..self.len).unwrap_or_default()
    }

    pub(super) fn bounds(&self) -> Rect<T> {
        Rect::of(self.corners().iter().copied())
    }

    /// The mean of the corners.
    pub(super) fn centre(&self) -> Point<T> {
        let sum = self.corners().iter().copied().fold(Point::default(), Point::plus);
        sum.times(T::ONE / T::count(self.len.max(1)))
    }

    /// Keeps the part where `normal · (point - through) + offset` is not above 0.
    #[inline(never)]
    pub(super) fn cut(&mut self, through: Point<T>, normal: Point<T>, offset: T) {
        let height = |point: Point<T>| normal.dot(point.minus(through)) + offset;
        if self.corners().iter().all(|corner| height(*corner) <= T::ZERO) {
            return;
        }
        // The corners move to the back, so that the new ones can fill the front without a copy of
        // the whole on a device's stack. A cut adds one at most.
        let mut last = self.corners().last().copied().unwrap_or_default();
        let len = core::mem::take(&mut self.len).min(CORNERS);
        for index in (0..len).rev() {
            swap(&mut self.corners, index, index + CORNERS - len);
        }
        for index in CORNERS - len..CORNERS {
            let corner = self.corners.get(index).copied().unwrap_or_default();
            let (from, to) = (height(last), height(corner));
            if from.lesser(to) < T::ZERO && from.greater(to) > T::ZERO {
                let mut point = last.toward(corner, from / (from - to));
                // A cut along an axis stays exactly on it.
                if normal.y == T::ZERO {
                    point.x = through.x - offset / normal.x;
                } else if normal.x == T::ZERO {
                    point.y = through.y - offset / normal.y;
                }
                self.push(point);
            }
            if to <= T::ZERO {
                self.push(corner);
            }
            last = corner;
        }
    }

    #[inline(always)]
    pub(super) fn crop(&mut self, Rect { low, high }: &Rect<T>) {
        let (zero, one) = (T::ZERO, T::ONE);
        self.cut(*high, Point::new(one, zero), zero);
        self.cut(*low, Point::new(-one, -zero), zero);
        self.cut(*high, Point::new(zero, one), zero);
        self.cut(*low, Point::new(-zero, -one), zero);
    }

    /// The integral of the cost from a source that no corner is level with, or beyond.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn integral(&self, source: Source<T>) -> T {
        let Some((&first, rest)) = self.corners().split_first() else { return T::ZERO };
        let triangle = |(&b, &c): (&Point<T>, &Point<T>)| {
            let costs = via(source, first) + via(source, b) + via(source, c);
            b.minus(first).cross(c.minus(first)) * costs
        };
        let triangles = rest.iter().zip(rest.get(1..).unwrap_or_default()).map(triangle);
        triangles.fold(T::ZERO, |sum, term| sum + term) * T::of(1.0 / 6.0)
    }
}

/// Shows parts of a convex polygon in each of which one source is the nearest, and its cost is
/// linear.
///
/// Between the lines through the sources, each cost is a plane with one of four slopes, and only
/// the lowest of each slope counts. So a tie that has area goes to the earlier source.
#[inline(always)]
pub(super) fn divide<T: Real>(
    corners: &[Point<T>],
    sources: &[Source<T>],
    visit: &mut dyn FnMut(usize, &Convex<T>),
    watch: &Watch<T>,
) {
    let whole = Rect::of(corners.iter().copied());
    let mut cell = Convex::default();
    let mut low = whole.low;
    while low.x < whole.high.x && whole.low.y < whole.high.y {
        watch.count(PART_STEPS + 2 * sources.len());
        let high = next_lines(sources, low, whole.high);
        cell.set(corners);
        cell.crop(&Rect { low, high });
        let planes = lowest_planes(sources, low);
        for (kind, &(index, cost)) in planes.iter().enumerate() {
            if cost < T::INFINITY {
                watch.count(PART_STEPS);
                let mut part = cell;
                for (other, &(_, rival)) in planes.iter().enumerate() {
                    if other != kind && rival < T::INFINITY {
                        part.cut(low, slope(kind).minus(slope(other)), cost - rival);
                    }
                }
                if part.len > 2 {
                    visit(index, &part);
                }
            }
        }
        let is_top = high.y >= whole.high.y;
        low = if is_top { Point::new(high.x, whole.low.y) } else { Point::new(low.x, high.y) };
    }
}

/// Along each axis, the first source that is beyond `low`, or else `end`.
#[cfg_attr(not(feature = "std"), inline(never))]
fn next_lines<T: Real>(sources: &[Source<T>], low: Point<T>, end: Point<T>) -> Point<T> {
    let next = |axis: usize, from: T, end: T| {
        let places = sources.iter().map(|source| source[axis & 1]);
        places.filter(|place| *place > from).fold(end, T::lesser)
    };
    Point::new(next(0, low.x, end.x), next(1, low.y, end.y))
}

/// For each [`slope`], the source that is cheapest at a point, and its cost there.
#[cfg_attr(not(feature = "std"), inline(never))]
fn lowest_planes<T: Real>(sources: &[Source<T>], at: Point<T>) -> [(usize, T); 4] {
    let mut planes = [(0, T::INFINITY); 4];
    for (index, source) in sources.iter().enumerate() {
        let kind = usize::from(source[0] > at.x) + 2 * usize::from(source[1] > at.y);
        if via(*source, at) < planes[kind & 3].1 {
            planes[kind & 3] = (index, via(*source, at));
        }
    }
    planes
}

/// The two bits of `kind` say whether the source is east, and north.
fn slope<T: Real>(kind: usize) -> Point<T> {
    let sign = |bit: usize| if bit == 0 { T::ONE } else { -T::ONE };
    Point::new(sign(kind & 1), sign(kind & 2))
}
