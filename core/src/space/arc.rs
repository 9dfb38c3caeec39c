//! Trigonometry on the sphere.
//!
//! It is a few short series of our own: they vectorise, give the same bits on every CPU, and need
//! no `f64` on an `f32` device.

use core::f64::consts::PI;

use crate::support::Sum;
use crate::{Point, Real};

/// The largest sine that the arcsine's series is summed for.
pub(crate) const SHORT: f64 = 0.2;

/// The largest sine for which four terms are as good: 200 km on the Earth.
pub(super) const TINY: f64 = 0.016;

/// The Taylor coefficients of asin(x) / x in x², highest first.
const ARCSINE: [f64; 11] = [
    46189.0 / 5505024.0,
    12155.0 / 1245184.0,
    6435.0 / 557056.0,
    143.0 / 10240.0,
    231.0 / 13312.0,
    63.0 / 2816.0,
    35.0 / 1152.0,
    5.0 / 112.0,
    3.0 / 40.0,
    1.0 / 6.0,
    1.0,
];

/// Half the angle between two places.
pub(crate) fn half_angle<T: Real>(from: Point<T>, to: Point<T>) -> T {
    // The haversine formula, with a twin for the cosine that keeps antipodes accurate.
    let (east_sin, east_cos) = sin_cos(longitude_gap(from.x, to.x) * T::HALF);
    let north = sin_cos((from.y - to.y) * T::HALF).0;
    let middle = sin_cos((from.y + to.y) * T::HALF).0;
    let shrink = sin_cos(from.y).1 * sin_cos(to.y).1;
    let sin = (north * north + shrink * east_sin * east_sin).sqrt();
    let cos = (middle * middle + shrink * east_cos * east_cos).sqrt();
    angle(sin, cos)
}

/// As [`half_angle`], many times quicker, for places whose half angle is below [`TINY`]. `shrink`
/// is the product of the cosines of their latitudes.
pub(super) fn tiny_half_angle<T: Real>(from: Point<T>, to: Point<T>, shrink: T) -> T {
    let half_sine = |degrees: T| match degrees * T::of(PI / 360.0) {
        // The next term of the series is below the last digit.
        x if x.abs() < T::of(1e-4) => x - x * x * x * T::of(1.0 / 6.0),
        _ => sin_cos(degrees * T::HALF).0,
    };
    let (east, north) = (half_sine(longitude_gap(from.x, to.x)), half_sine(from.y - to.y));
    tiny_arcsine((north * north + shrink * east * east).sqrt())
}

/// The difference of two longitudes, but for whole turns.
fn longitude_gap<T: Real>(from: T, to: T) -> T {
    let gap = from - to;
    if gap.abs() < T::of(350.0) {
        return gap;
    }
    // Neighbours across the antimeridian differ by the digits that `gap` has rounded away.
    let turns = (gap / T::of(360.0) + T::HALF).floor();
    Sum::of([from, -to, turns * T::of(-360.0)])
}

/// A point on the sphere of diameter 1, where a chord is the sine of half its angle.
pub(crate) fn embed<T: Real>(point: Point<T>) -> [T; 3] {
    let ((east_sin, east_cos), (north_sin, north_cos)) = (sin_cos(point.x), sin_cos(point.y));
    [north_cos * east_cos * T::HALF, north_cos * east_sin * T::HALF, north_sin * T::HALF]
}

/// The longitude and latitude of such a point.
pub(crate) fn unembed<T: Real>([x, y, z]: [T; 3]) -> Point<T> {
    let from_axis = (x * x + y * y).sqrt();
    Point::new(degrees(y, x), degrees(z, from_axis))
}

/// The direction of a way, from −180° to 180°, or 0 if it has no length.
fn degrees<T: Real>(rise: T, run: T) -> T {
    let length = (rise * rise + run * run).sqrt();
    if length == T::ZERO {
        return T::ZERO;
    }
    let (sin, cos) = (rise.abs() / length, run.abs() / length);
    // Measured from the nearer axis, the angle is small, and so is its error.
    let small = angle(sin.lesser(cos), sin.greater(cos)) * T::of(180.0 / PI);
    let acute = if sin > cos { T::of(90.0) - small } else { small };
    let size = if run < T::ZERO { T::of(180.0) - acute } else { acute };
    if rise < T::ZERO { -size } else { size }
}

/// The angle from 0 to π/2 with this sine and cosine.
#[cfg_attr(feature = "std", inline(always))]
pub(crate) fn angle<T: Real>(sin: T, cos: T) -> T {
    // Three halvings bring a right angle's sine below `SHORT`.
    let half = ((T::ONE + cos) * T::HALF).sqrt();
    let quarter = ((T::ONE + half) * T::HALF).sqrt();
    let eighth = ((T::ONE + quarter) * T::HALF).sqrt();
    let halved = sin / (T::of(8.0) * half * quarter * eighth);
    let (sin, factor) = if sin <= T::of(SHORT) { (sin, T::ONE) } else { (halved, T::of(8.0)) };
    factor * arcsine(sin)
}

#[cfg_attr(feature = "std", inline(always))]
pub(crate) fn arcsine<T: Real>(sin: T) -> T {
    series(sin, &ARCSINE)
}

#[cfg_attr(feature = "std", inline(always))]
pub(super) fn tiny_arcsine<T: Real>(sin: T) -> T {
    series(sin, const { ARCSINE.split_at(7).1 })
}

#[inline(always)]
fn series<T: Real>(sin: T, coefficients: &[f64]) -> T {
    let (square, mut terms) = (sin * sin, coefficients.iter().map(|&it| T::of(it)));
    let highest = terms.next().unwrap_or_default();
    terms.fold(highest, |sum, coefficient| sum * square + coefficient) * sin
}

/// The sine and cosine of an angle in degrees.
pub(crate) fn sin_cos<T: Real>(degrees: T) -> (T, T) {
    let quarters = (degrees / T::of(90.0) + T::HALF).floor();
    let radians = (degrees - quarters * T::of(90.0)) * T::of(PI / 180.0);
    let square = (radians * radians).lesser(T::ONE);
    let (mut sin, mut cos) = (T::ONE, T::ONE);
    for term in (1..=8).rev() {
        sin = T::ONE - sin * (square / T::count(2 * term * (2 * term + 1)));
        cos = T::ONE - cos * (square / T::count(2 * term * (2 * term - 1)));
    }
    sin *= radians.lesser(T::ONE).greater(-T::ONE);
    match (quarters - (quarters * T::of(0.25)).floor() * T::of(4.0)).to_usize() {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_standard_library() {
        for step in -1000..=1000 {
            let degrees = f64::from(step) * 0.37;
            let ((sin, cos), expected) = (sin_cos(degrees), degrees.to_radians().sin_cos());
            assert!((sin - expected.0).abs() < 2e-15 && (cos - expected.1).abs() < 2e-15);
            let radians = f64::from(step).abs() * PI / 2000.0;
            assert!((angle(radians.sin(), radians.cos()) - radians).abs() <= 1e-15 * radians);
            let sin = f64::from(step).abs() * TINY / 1000.0;
            assert!((tiny_arcsine(sin) - sin.asin()).abs() <= 5e-16 * sin);
        }
    }
}
