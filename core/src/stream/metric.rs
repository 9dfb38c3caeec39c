//! Distances, and the cheaper keys that rank them.

use core::marker::PhantomData;

use crate::fixed::FixedMetric;
use crate::fixed::sealed::Kind;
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

/// A metric that is known at compile time, but for the sphere's radius.
#[derive(Clone, Copy)]
pub(super) struct Known<T, M> {
    radius: T,
    kind: PhantomData<M>,
}

impl<T: Real> Metric<T> for StreamMetric<T> {
    #[inline(always)]
    fn of(chosen: StreamMetric<T>) -> Self {
        chosen
    }

    #[inline(always)]
    fn get(self) -> StreamMetric<T> {
        self
    }
}

impl<T: Real, M: FixedMetric> Metric<T> for Known<T, M> {
    const IS_PLANAR: bool = !matches!(M::KIND, Kind::GreatCircle);

    #[inline(always)]
    fn of(chosen: StreamMetric<T>) -> Self {
        let radius = match chosen {
            StreamMetric::Sphere(radius) if !Self::IS_PLANAR => radius,
            _ => T::ZERO,
        };
        Self { radius, kind: PhantomData }
    }

    #[inline(always)]
    fn get(self) -> StreamMetric<T> {
        match M::KIND {
            Kind::Euclidean => StreamMetric::Euclidean,
            Kind::Manhattan => StreamMetric::Manhattan,
            Kind::GreatCircle => StreamMetric::Sphere(self.radius),
        }
    }
}

/// A metric that is chosen at run time or at compile time. In the second case each `match` on
/// [`Self::get`] folds to one arm, and the others are not linked.
pub(super) trait Metric<T: Real>: Copy {
    /// Whether it is known at compile time not to be the sphere's.
    const IS_PLANAR: bool = false;

    /// The metric of the options, if this type can stand for it.
    fn of(chosen: StreamMetric<T>) -> Self;

    fn get(self) -> StreamMetric<T>;

    #[inline(always)]
    fn is_round(self) -> bool {
        matches!(self.get(), StreamMetric::Sphere(_))
    }

    /// The largest `x` and `y` of a valid point.
    #[inline]
    fn extent(self) -> Point<T> {
        match self.get() {
            StreamMetric::Sphere(_) => Point::new(T::of(360.0), T::of(90.0)),
            _ => Point::new(largest(), largest()),
        }
    }

    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn admits(self, at: Point<T>) -> bool {
        let extent = self.extent();
        at.x.abs() <= extent.x && at.y.abs() <= extent.y
    }

    #[inline]
    fn distance(self, from: Point<T>, to: Point<T>) -> T {
        match self.get() {
            StreamMetric::Sphere(radius) => arc::half_angle(from, to) * (radius * T::TWO),
            _ => self.length(self.planar_key(from.x - to.x, from.y - to.y)),
        }
    }

    fn embed(self, at: Point<T>) -> Embedded<T> {
        match self.get() {
            StreamMetric::Sphere(_) => arc::embed(at),
            _ => [at.x, at.y, T::ZERO],
        }
    }

    /// A number that grows with the distance between two embedded points.
    #[cfg_attr(feature = "std", inline(always))]
    fn key(self, [x, y, z]: Embedded<T>, [to_x, to_y, to_z]: Embedded<T>) -> T {
        let planar = self.planar_key(x - to_x, y - to_y);
        if Self::IS_PLANAR { planar } else { planar + (z - to_z) * (z - to_z) }
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn planar_key(self, dx: T, dy: T) -> T {
        match self.get() {
            StreamMetric::Manhattan => dx.abs() + dy.abs(),
            _ => dx * dx + dy * dy,
        }
    }

    /// The distance that has this key.
    #[cfg_attr(feature = "std", inline(always))]
    fn length(self, key: T) -> T {
        match self.get() {
            StreamMetric::Euclidean => key.sqrt(),
            StreamMetric::Manhattan => key,
            StreamMetric::Sphere(radius) => {
                arc::angle(key.sqrt(), (T::ONE - key).greater(T::ZERO).sqrt()) * radius * T::TWO
            }
        }
    }

    /// The key of this distance, or a larger one.
    #[cfg_attr(feature = "std", inline(always))]
    fn key_above(self, distance: T) -> T {
        match self.get() {
            StreamMetric::Euclidean => distance * distance,
            StreamMetric::Manhattan => distance,
            StreamMetric::Sphere(radius) => {
                let angle = distance / (radius * T::TWO);
                angle * angle
            }
        }
    }
}
