//! The unit sphere as seen from one of its points.
//!
//! The axes point east, north and up from there, so the sphere's centre is at (0, 0, −1). Places
//! near that origin keep all their digits, which coordinates about the centre would lose.

use super::Point;
use super::sphere::{cosine, eastward, embed, sine, unembed};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    origin: Point,
}

impl Frame {
    pub(crate) fn at(origin: Point) -> Self {
        Self { origin }
    }

    /// A point's place. It is off by less than 200 u of its distance from the origin, where u is
    /// 2⁻⁵³, or by what underflow takes.
    ///
    /// Each term is a product of sines that is at most twice that distance, and within 50 u of it.
    pub(crate) fn embed(&self, point: Point) -> [f64; 3] {
        let [east, north] = [eastward(self.origin[0], point[0]), point[1] - self.origin[1]];
        let [[east_sin, east_cos], [north_sin, north_cos]] =
            [east, north].map(|degrees| [sine(degrees / 2.0), cosine(degrees / 2.0)]);
        // The chord along the point's parallel, from the origin's meridian.
        let across = 2.0 * cosine(point[1]) * east_sin;
        [
            across * east_cos,
            2.0 * north_sin * north_cos + sine(self.origin[1]) * across * east_sin,
            -(2.0 * north_sin * north_sin + cosine(self.origin[1]) * across * east_sin),
        ]
    }

    /// About the longitude and latitude in the direction of a place. No proof depends on it.
    pub(crate) fn unembed(&self, [east, north, up]: [f64; 3]) -> Point {
        let [x, y, _] = embed([self.origin[0], 0.0]);
        let [sin, cos] = [sine(self.origin[1]), cosine(self.origin[1])];
        let from_axis = (1.0 + up) * cos - north * sin;
        unembed([
            from_axis * x - east * y,
            from_axis * y + east * x,
            (1.0 + up) * sin + north * cos,
        ])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::space::sphere::angle;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn places_are_their_chords_apart_however_near_the_origin(
            origin in (-180.0..180.0, prop_oneof![-90.0..90.0, Just(90.0)]),
            ways in [[-1.0..1.0, -1.0..1.0], [-1.0..1.0, -1.0..1.0]],
            scale in -9..3,
        ) {
            let points = ways.map(|way: [f64; 2]| {
                let [east, north] = way.map(|it| 1.8 * it * 10_f64.powi(scale));
                [origin.0 + east, f64::clamp(origin.1 + north, -90.0, 90.0)]
            });
            let frame = Frame::at(origin.into());
            let length = |way: [f64; 3]| way.iter().map(|it| it * it).sum::<f64>().sqrt();
            let [a, b] = points.map(|point| frame.embed(point));
            let chord = 2.0 * (angle(points[0], points[1]).middle() / 2.0).sin();
            let error = length([0, 1, 2].map(|k| a[k] - b[k])) - chord;
            prop_assert!(error.abs() <= 16.0 * f64::EPSILON * (length(a) + length(b)));
            prop_assert!(angle(frame.unembed(a), points[0]).high() < 1e-14);
        }
    }
}
