//! Distances, and the cheaper keys that rank them.

use crate::space::arc;
use crate::{Point, Real};

/// A point in the space that the index works in. In the plane, the third number is 0.
pub(super) type Embedded<T> = [T; 3];

/// How distance is measured.
#[derive(Clone, Copy, Debug)]
pub(super) enum StreamMetric<T> {
    Euclidean,
    Manhattan,
    Sphere(T),
}

/// The largest coordinate, weight or cost: no square or long sum of products then overflows.
pub(super) fn largest<T: Real>() -> T {
    if T::MANTISSA_DIGITS > 24 { T::of(1e120) } else { T::of(1e12) }
}

pub(super) fn is_amount<T: Real>(value: T) -> bool {
    value >= T::ZERO && value <= largest()
}

impl<T: Real> StreamMetric<T> {
    /// The largest `x` and `y` of a valid point.
    #[inline]
    pub(super) fn extent(self) -> Point<T> {
        match self {
            Self::Sphere(_) => Point::new(T::of(360.0), T::of(90.0)),
            _ => Point::new(largest(), largest()),
        }
    }

    #[inline]
    pub(super) fn admits(self, at: Point<T>) -> bool {
        let extent = self.extent();
        at.x.abs() <= extent.x && at.y.abs() <= extent.y
    }

    #[inline]
    pub(super) fn distance(self, from: Point<T>, to: Point<T>) -> T {
        match self {
            Self::Sphere(radius) => arc::half_angle(from, to) * (radius * T::TWO),
            _ => self.length(self.planar_key(from.x - to.x, from.y - to.y)),
        }
    }

    pub(super) fn embed(self, at: Point<T>) -> Embedded<T> {
        match self {
            Self::Sphere(_) => arc::embed(at),
            _ => [at.x, at.y, T::ZERO],
        }
    }

    /// A number that grows with the distance between two embedded points.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn key(self, [x, y, z]: Embedded<T>, [to_x, to_y, to_z]: Embedded<T>) -> T {
        self.planar_key(x - to_x, y - to_y) + (z - to_z) * (z - to_z)
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn planar_key(self, dx: T, dy: T) -> T {
        match self {
            Self::Manhattan => dx.abs() + dy.abs(),
            _ => dx * dx + dy * dy,
        }
    }

    /// The distance that has this key.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn length(self, key: T) -> T {
        match self {
            Self::Euclidean => key.sqrt(),
            Self::Manhattan => key,
            Self::Sphere(radius) => {
                arc::angle(key.sqrt(), (T::ONE - key).greater(T::ZERO).sqrt()) * radius * T::TWO
            }
        }
    }

    /// The key of this distance, or a larger one.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn key_above(self, distance: T) -> T {
        match self {
            Self::Euclidean => distance * distance,
            Self::Manhattan => distance,
            Self::Sphere(radius) => {
                let angle = distance / (radius * T::TWO);
                angle * angle
            }
        }
    }
}
