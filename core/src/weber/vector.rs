//! Arithmetic on points.

use crate::{Point, Real};

pub(super) trait Vector<T: Real>: Sized {
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, factor: T) -> Self;
    fn dot(self, other: Self) -> T;
    fn cross(self, other: Self) -> T;
    /// The L1 length.
    fn length(self) -> T;
    /// The point that is `share` of the way to `other`. It is exact at both ends.
    fn toward(self, other: Self, share: T) -> Self;
    fn transposed(self) -> Self;
    /// x for axis 0, and otherwise y.
    fn along(self, axis: usize) -> T;
    /// Whether it comes first by x, or by y where the two x are equal.
    fn precedes(self, other: Self) -> bool;
}

impl<T: Real> Vector<T> for Point<T> {
    fn plus(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }

    fn minus(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }

    fn times(self, factor: T) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }

    fn dot(self, other: Self) -> T {
        self.x * other.x + self.y * other.y
    }

    fn cross(self, other: Self) -> T {
        self.x * other.y - self.y * other.x
    }

    fn length(self) -> T {
        self.x.abs() + self.y.abs()
    }

    fn toward(self, other: Self, share: T) -> Self {
        if share == T::ONE { other } else { self.plus(other.minus(self).times(share)) }
    }

    fn transposed(self) -> Self {
        Self::new(self.y, self.x)
    }

    fn along(self, axis: usize) -> T {
        if axis == 0 { self.x } else { self.y }
    }

    fn precedes(self, other: Self) -> bool {
        self.x < other.x || (self.x == other.x && self.y < other.y)
    }
}

/// The value in `low..=high` that is nearest to `value`.
pub(super) fn clamp<T: Real>(value: T, low: T, high: T) -> T {
    value.greater(low).lesser(high)
}

/// A rectangle with sides along the axes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rect<T> {
    pub(super) low: Point<T>,
    pub(super) high: Point<T>,
}

impl<T: Real> Rect<T> {
    pub(super) fn of(points: impl IntoIterator<Item = Point<T>>) -> Self {
        let far = Point::new(T::INFINITY, T::INFINITY);
        points.into_iter().fold(Self { low: far, high: far.times(-T::ONE) }, |all, point| Self {
            low: Point::new(all.low.x.lesser(point.x), all.low.y.lesser(point.y)),
            high: Point::new(all.high.x.greater(point.x), all.high.y.greater(point.y)),
        })
    }

    /// The part that is in another.
    pub(super) fn within(self, Self { low, high }: Self) -> Self {
        Self {
            low: Point::new(self.low.x.greater(low.x), self.low.y.greater(low.y)),
            high: Point::new(self.high.x.lesser(high.x), self.high.y.lesser(high.y)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.low.x > self.high.x || self.low.y > self.high.y
    }

    pub(super) fn transposed(self) -> Self {
        Self { low: self.low.transposed(), high: self.high.transposed() }
    }

    pub(super) fn size(&self) -> Point<T> {
        self.high.minus(self.low)
    }

    pub(super) fn middle(&self) -> Point<T> {
        self.low.toward(self.high, T::HALF)
    }
}
