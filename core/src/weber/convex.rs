//! Small convex polygons, and their division among the nearest of some sources.

use super::vector::{Rect, Vector};
use crate::{Point, Real};

/// A trapezoid gains a corner with each cut: by another trapezoid or three bisectors, and a box.
const CORNERS: usize = 12;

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
        [a, b, c, d].into_iter().for_each(|corner| shape.push(corner));
        shape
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
        let whole = core::mem::take(self);
        let mut last = whole.corners().last().copied().unwrap_or_default();
        for &corner in whole.corners() {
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

    pub(super) fn crop(&mut self, Rect { low, high }: Rect<T>) {
        for normal in [Point::new(T::ONE, T::ZERO), Point::new(T::ZERO, T::ONE)] {
            self.cut(high, normal, T::ZERO);
            self.cut(low, normal.times(-T::ONE), T::ZERO);
        }
    }

    /// The integral of the cost from a source that no corner is level with, or beyond.
    pub(super) fn integral(&self, source: Source<T>) -> T {
        let Some((&first, rest)) = self.corners().split_first() else { return T::ZERO };
        let triangle = |(&b, &c): (&Point<T>, &Point<T>)| {
            let costs = via(source, first) + via(source, b) + via(source, c);
            b.minus(first).cross(c.minus(first)) * costs
        };
        let triangles = rest.iter().zip(rest.get(1..).unwrap_or_default()).map(triangle);
        triangles.fold(T::ZERO, |sum, term| sum + term) * T::of(1.0 / 6.0)
    }

    /// Shows parts in each of which one source is the nearest, and its cost is linear.
    ///
    /// Between the lines through the sources, each cost is a plane with one of four slopes, and
    /// only the lowest of each slope counts. So a tie that has area goes to the earlier source.
    pub(super) fn divide(&self, sources: &[Source<T>], visit: &mut dyn FnMut(usize, &Self)) {
        let whole = self.bounds();
        let next = |axis: usize, from: T, end: T| {
            let places = sources.iter().map(|source| source[axis & 1]);
            places.filter(|place| *place > from).fold(end, T::lesser)
        };
        let mut low = whole.low;
        while low.x < whole.high.x && whole.low.y < whole.high.y {
            let high = Point::new(next(0, low.x, whole.high.x), next(1, low.y, whole.high.y));
            let mut cell = *self;
            cell.crop(Rect { low, high });
            // One for each slope. Its two bits say whether the source is east, and north.
            let mut planes = [(0, T::INFINITY); 4];
            for (index, source) in sources.iter().enumerate() {
                let slope = usize::from(source[0] > low.x) + 2 * usize::from(source[1] > low.y);
                if via(*source, low) < planes[slope & 3].1 {
                    planes[slope & 3] = (index, via(*source, low));
                }
            }
            let sign = |bit: usize| if bit == 0 { T::ONE } else { -T::ONE };
            let slope = |kind: usize| Point::new(sign(kind & 1), sign(kind & 2));
            let present = || planes.iter().enumerate().filter(|(_, plane)| plane.1 < T::INFINITY);
            for (kind, &(index, cost)) in present() {
                let mut part = cell;
                for (other, rival) in present().filter(|(other, _)| *other != kind) {
                    part.cut(low, slope(kind).minus(slope(other)), cost - rival.1);
                }
                if part.len > 2 {
                    visit(index, &part);
                }
            }
            let is_top = high.y >= whole.high.y;
            low = if is_top { Point::new(high.x, whole.low.y) } else { Point::new(low.x, high.y) };
        }
    }
}
