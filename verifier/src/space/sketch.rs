//! Cheap lower bounds on distances, which decide what can be skipped.
//!
//! Points are embedded in three dimensions, where their *separation* (a straight line, or a
//! Manhattan path) rises with their distance. Nothing here is tight to the last bit: every figure
//! is moved to the safe side by a margin that is many times its rounding error.

use super::ruler::{Metric, Point, Rounding, Ruler};
use super::sphere;

/// A point's place in three dimensions.
pub(crate) type Embedded = [f64; 3];

/// Covers the relative error of a few dozen operations, each at most 2⁻⁵³.
pub(crate) const MARGIN: f64 = 1e-13;

/// Adding and subtracting this rounds a number below 2⁵¹ to the nearest whole one.
const WHOLE: f64 = (3u64 << 51) as f64;

/// The embedding for one ruler.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sketch {
    ruler: Ruler,
    /// The distance that a unit of separation is at least.
    scale: f64,
    /// The absolute error of a separation: from underflow, or from embedding a sphere.
    noise: f64,
}

impl Sketch {
    pub(crate) fn new(ruler: Ruler) -> Self {
        // A square underflows below a length of 10⁻¹⁵⁴. On the sphere, six coordinates are off by
        // 25·2⁻⁵³.
        let (scale, noise) = match ruler.metric {
            Metric::Euclidean | Metric::Manhattan => (1.0, 1e-150),
            Metric::Att => (0.1f64.sqrt(), 1e-150),
            Metric::GreatCircle { radius } => (radius, 2e-14),
        };
        Self { ruler, scale: scale * (1.0 - MARGIN), noise }
    }

    pub(crate) fn embed(&self, point: Point) -> Embedded {
        if self.is_sphere() { sphere::embed(point) } else { [point[0], point[1], 0.0] }
    }

    /// More than twice what a point's embedding may be off by.
    pub(crate) fn noise(&self) -> f64 {
        self.noise
    }

    pub(crate) fn is_sphere(&self) -> bool {
        matches!(self.ruler.metric, Metric::GreatCircle { .. })
    }

    pub(crate) fn is_manhattan(&self) -> bool {
        self.ruler.metric == Metric::Manhattan
    }

    /// The square of the separation that goes with these differences of coordinates.
    #[inline(always)]
    pub(crate) fn square(&self, [x, y, z]: Embedded) -> f64 {
        match self.is_manhattan() {
            true => (x.abs() + y.abs()) * (x.abs() + y.abs()),
            false => x * x + y * y + z * z,
        }
    }

    /// A square of separation, beyond which a pair is truly further apart than one at `square`.
    #[inline]
    pub(crate) fn beyond_square(&self, square: f64) -> f64 {
        (square.sqrt() * (1.0 + MARGIN) + 3.0 * self.noise).powi(2)
    }

    /// A square of separation, beyond which the rounded distance is at least `distance`.
    pub(crate) fn beyond_distance(&self, distance: f64) -> f64 {
        let separation = (distance + self.ruler.rounding.loss()) / self.scale;
        (separation * (1.0 + MARGIN) + self.noise).powi(2)
    }

    /// Two squares of separation. Below the first the rounded distance is at most `radius`, and
    /// above the second it is more.
    pub(super) fn squares_around(&self, radius: f64) -> [f64; 2] {
        let border = match self.ruler.rounding {
            Rounding::None => radius,
            rounding => radius.floor() + rounding.loss(),
        };
        let separation = match self.ruler.metric {
            Metric::Euclidean | Metric::Manhattan => border,
            Metric::Att => border * 10f64.sqrt(),
            // The chord. Up to 90°, a sine does not magnify the relative error of its angle.
            Metric::GreatCircle { radius } => {
                2.0 * sphere::sine(((border / radius).to_degrees() / 2.0).min(90.0))
            }
        };
        let inside = positive(separation * (1.0 - MARGIN) - self.noise);
        [inside.powi(2), (separation * (1.0 + MARGIN) + self.noise).powi(2)]
    }

    /// Replaces squares of separations with lower bounds on their rounded distances.
    ///
    /// Each step is a loop of its own, without branches, so that it vectorises.
    #[inline(always)]
    pub(crate) fn to_distances(self, values: &mut [f64]) {
        map(values, |square| positive(square.sqrt() - self.noise));
        if self.is_sphere() {
            // The start of the series of 2 asin(c/2), whose terms are all positive.
            let arc =
                |c: f64, s: f64| c + c * s * (1.0 / 24.0 + s * (3.0 / 640.0 + s * (5.0 / 7168.0)));
            map(values, |chord| arc(chord, chord * chord));
        }
        // A distance is above its bound by the margin in `scale`, so a tie may go either way. At
        // 0, ties go to the even 0. Above 2⁵¹, the margin is more than any rounding.
        let shift = match self.ruler.rounding {
            Rounding::None => return map(values, |length| length * self.scale),
            rounding => 0.5 - rounding.loss(),
        };
        map(values, |length| (length * self.scale + shift + WHOLE) - WHOLE);
    }
}

#[inline(always)]
fn map(values: &mut [f64], step: impl Fn(f64) -> f64) {
    values.iter_mut().for_each(|value| *value = step(*value));
}

/// `max(value, 0)` in one instruction.
#[inline(always)]
pub(crate) fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}
