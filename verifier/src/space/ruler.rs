//! The distance between two points.

use std::cmp::Ordering;

use malachite::Rational;
use malachite::base::num::arithmetic::traits::{Abs, Square};

use super::sphere;
use crate::error::LARGEST;
use crate::{Enclosure, Error};

/// `[x, y]`, or `[longitude, latitude]` in degrees.
pub type Point = [f64; 2];

/// From here on, doubles are too sparse to tell whole numbers and their halves apart.
const SPARSE: f64 = (1u64 << 51) as f64;

/// How the distance between two points is defined.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// `sqrt(dx² + dy²)`.
    Euclidean,
    /// `|dx| + |dy|`.
    Manhattan,
    /// TSPLIB's `sqrt((dx² + dy²) / 10)`.
    Att,
    /// The shortest arc on a sphere.
    GreatCircle {
        /// The sphere's radius.
        radius: f64,
    },
}

/// How each true distance is rounded to a whole number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// Not at all.
    #[default]
    None,
    /// Down.
    Floor,
    /// To the nearest, with halves going up.
    Nearest,
    /// Up.
    Up,
}

impl Rounding {
    fn apply(self, distance: f64) -> f64 {
        match self {
            Self::None => distance,
            Self::Floor => distance.floor(),
            Self::Nearest => distance.round(),
            Self::Up => distance.ceil(),
        }
    }

    /// The most that rounding takes from a distance.
    pub(crate) fn loss(self) -> f64 {
        match self {
            Self::None | Self::Up => 0.0,
            Self::Nearest => 0.5,
            Self::Floor => 1.0,
        }
    }
}

/// A metric and its rounding.
///
/// ```
/// use minisum_verifier::space::{Metric, Rounding, Ruler};
///
/// // In floating point this distance comes out as 5. It is a little less.
/// let ruler = Ruler::new(Metric::Euclidean, Rounding::Floor)?;
/// assert_eq!(ruler.distance([1e-30, 0.0], [3.0, 4.0])?, 4.0.into());
/// # Ok::<(), minisum_verifier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ruler {
    pub(crate) metric: Metric,
    pub(crate) rounding: Rounding,
}

impl Ruler {
    /// Fails if a sphere's radius is not from 10⁻¹⁰⁰ to 10¹⁰⁰.
    pub fn new(metric: Metric, rounding: Rounding) -> Result<Self, Error> {
        match metric {
            Metric::GreatCircle { radius } if !(1.0 / LARGEST..=LARGEST).contains(&radius) => {
                Err(Error::Input(format!("{radius} cannot be the radius of the sphere")))
            }
            _ => Ok(Self { metric, rounding }),
        }
    }

    /// The distance, to 10⁻¹³ of itself or better. A rounded distance below 2⁵¹ is exact.
    pub fn distance(&self, from: Point, to: Point) -> Result<Enclosure, Error> {
        self.validate(&[from, to])?;
        Ok(self.measure(from, to))
    }

    pub(crate) fn validate(&self, points: &[Point]) -> Result<(), Error> {
        let [width, height] = match self.metric {
            Metric::GreatCircle { .. } => [360.0, 90.0],
            _ => [LARGEST; 2],
        };
        match points.iter().find(|[x, y]| !(x.abs() <= width && y.abs() <= height)) {
            Some([x, y]) => Err(Error::Input(format!("the point ({x}, {y}) is out of range"))),
            None => Ok(()),
        }
    }

    /// The distance between valid points.
    pub(crate) fn measure(&self, from: Point, to: Point) -> Enclosure {
        let side = |axis: usize| (Enclosure::from(from[axis]) - to[axis].into()).abs();
        let distance = match self.metric {
            Metric::Euclidean => hypotenuse(side(0), side(1)),
            Metric::Manhattan => side(0) + side(1),
            Metric::Att => hypotenuse(side(0), side(1)) / Enclosure::from(10.0).sqrt(),
            Metric::GreatCircle { radius } => sphere::angle(from, to) * radius.into(),
        };
        let mut low = self.rounding.apply(distance.low().max(0.0));
        let high = self.rounding.apply(distance.high());
        if self.rounding == Rounding::None || high >= SPARSE {
            return Enclosure::between(low, high);
        }
        while low < high && self.rounds_above(from, to, low) {
            low += 1.0;
        }
        low.into()
    }

    /// Whether the distance between valid points is at most a finite `radius`, exactly.
    pub(crate) fn is_within(&self, from: Point, to: Point, radius: f64) -> bool {
        let distance = self.measure(from, to);
        if distance.high() <= radius || distance.low() > radius {
            return distance.high() <= radius;
        }
        match self.rounding {
            Rounding::None => self.compare(from, to, rational(radius)).is_le(),
            _ => !self.rounds_above(from, to, radius.floor()),
        }
    }

    /// Decides exactly whether the rounded distance is more than `whole`.
    #[cold]
    fn rounds_above(&self, from: Point, to: Point, whole: f64) -> bool {
        let order = self.compare(from, to, rational(whole) + rational(self.rounding.loss()));
        if self.rounding == Rounding::Up { order.is_gt() } else { order.is_ge() }
    }

    /// Compares the distance before rounding with `length`, exactly.
    fn compare(&self, from: Point, to: Point, length: Rational) -> Ordering {
        let [dx, dy] = [0, 1].map(|axis| (rational(from[axis]) - rational(to[axis])).abs());
        match self.metric {
            Metric::Euclidean => (dx.square() + dy.square()).cmp(&length.square()),
            Metric::Manhattan => (dx + dy).cmp(&length),
            Metric::Att => (dx.square() + dy.square()).cmp(&(length.square() * rational(10.0))),
            Metric::GreatCircle { radius } => sphere::compare(from, to, length / rational(radius)),
        }
    }
}

/// A key that is equal for equal points: adding 0 turns −0 into 0.
pub(crate) fn bits(point: Point) -> [u64; 2] {
    point.map(|value| (value + 0.0).to_bits())
}

/// A finite double, exactly.
pub(crate) fn rational(value: f64) -> Rational {
    Rational::try_from(value).expect("inputs are validated as finite")
}

/// `sqrt(a² + b²)`, of sides that are not negative.
#[inline]
pub(crate) fn hypotenuse(a: Enclosure, b: Enclosure) -> Enclosure {
    if a.high().max(b.high()) > 1e-120 {
        return (a * a + b * b).sqrt();
    }
    // The squares would underflow. These factors are 2⁶⁰⁰ and its inverse.
    let [grow, shrink] = [1023 + 600, 1023 - 600].map(|power| f64::from_bits(power << 52).into());
    let (a, b) = (a * grow, b * grow);
    (a * a + b * b).sqrt() * shrink
}
