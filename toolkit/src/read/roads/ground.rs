//! The surface that roads lie on: the globe, or a plane.
//!
//! Both are put in space, where the nearest point of a segment is the same few sums, and neither
//! the poles nor the antimeridian are special. Sines come from `libm`, whose bits are the same on
//! every platform.

use crate::Point;

/// The mean radius of the Earth in metres, as great circles take it.
const RADIUS: f64 = 6_371_008.8;

/// A point in space.
pub(super) type Vector = [f64; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ground {
    /// Coordinates are degrees, and lengths are metres.
    Sphere,
    /// Lengths are in the unit of the coordinates.
    Plane,
}

impl Ground {
    pub(super) fn lift(self, at: Point<f64>) -> Vector {
        if self == Self::Plane {
            return [at.x, at.y, 0.0];
        }
        let (sin_lon, cos_lon) = libm::sincos(at.x.to_radians());
        let (sin_lat, cos_lat) = libm::sincos(at.y.to_radians());
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|it| it * RADIUS)
    }

    /// The coordinates of the ground above or below a point in space.
    pub(super) fn lower(self, [x, y, z]: Vector) -> Point<f64> {
        if self == Self::Plane {
            return Point::new(x, y);
        }
        let latitude = libm::atan2(z, (x * x + y * y).sqrt());
        Point::new(libm::atan2(y, x).to_degrees(), latitude.to_degrees())
    }

    /// The length of the straight way between two points of the ground.
    pub(super) fn length(self, from: Vector, to: Vector) -> f64 {
        let chord = squared_distance(from, to).sqrt();
        match self {
            Self::Plane => chord,
            Self::Sphere => 2.0 * RADIUS * libm::asin((chord / (2.0 * RADIUS)).min(1.0)),
        }
    }
}

pub(super) fn squared_distance(a: Vector, b: Vector) -> f64 {
    let step = minus(a, b);
    dot(step, step)
}

/// How far along a segment its nearest point to `at` is, from 0 to 1.
pub(super) fn nearest_share([from, to]: [Vector; 2], at: Vector) -> f64 {
    let along = minus(to, from);
    let squared = dot(along, along);
    if squared > 0.0 { (dot(minus(at, from), along) / squared).clamp(0.0, 1.0) } else { 0.0 }
}

/// The point that is this `share` of the way along a segment.
pub(super) fn between([from, to]: [Vector; 2], share: f64) -> Vector {
    // The sum below need not round to the far end.
    if share == 1.0 {
        to
    } else {
        [0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis]))
    }
}

fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
