//! What coordinates alone suggest about their system.

use crate::Point;

/// The box around some points, and how finely they are written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub(crate) low: Point<f64>,
    pub(crate) high: Point<f64>,
    count: usize,
    has_fractions: bool,
    /// Whether some coordinate has more than two decimals.
    is_fine: bool,
}

impl Default for Spread {
    fn default() -> Self {
        let [low, high] = [f64::INFINITY, f64::NEG_INFINITY].map(|it| Point::new(it, it));
        Self { low, high, count: 0, has_fractions: false, is_fine: false }
    }
}

impl FromIterator<Point<f64>> for Spread {
    fn from_iter<I: IntoIterator<Item = Point<f64>>>(points: I) -> Self {
        let mut spread = Self::default();
        points.into_iter().for_each(|at| spread.add(at));
        spread
    }
}

impl Spread {
    pub(crate) fn add(&mut self, at: Point<f64>) {
        self.low = Point::new(self.low.x.min(at.x), self.low.y.min(at.y));
        self.high = Point::new(self.high.x.max(at.x), self.high.y.max(at.y));
        self.count += 1;
        for value in [at.x, at.y] {
            self.has_fractions = self.has_fractions || value.fract() != 0.0;
            self.is_fine = self.is_fine || (value * 100.0).round() / 100.0 != value;
        }
    }

    /// The longer side of the box.
    pub(crate) fn size(&self) -> f64 {
        (self.high.x - self.low.x).max(self.high.y - self.low.y)
    }

    pub(crate) fn contains(&self, at: Point<f64>) -> bool {
        (self.low.x..=self.high.x).contains(&at.x) && (self.low.y..=self.high.y).contains(&at.y)
    }

    /// Whether all are in the range of longitude and latitude.
    pub(crate) fn fits_degrees(&self) -> bool {
        self.low.x >= -360.0 && self.high.x <= 360.0 && self.low.y >= -90.0 && self.high.y <= 90.0
    }

    /// Whether even the nearest lies far outside that range.
    pub(crate) fn is_far_from_degrees(&self) -> bool {
        [self.low.x, -self.high.x, self.low.y, -self.high.y].into_iter().any(|away| away > 1000.0)
    }

    /// Whether they fit, and are not all whole numbers.
    pub(crate) fn could_be_degrees(&self) -> bool {
        self.fits_degrees() && self.low.x >= -180.0 && self.has_fractions
    }

    /// Whether degrees are likelier than a plane. Made-up planar data lies near its origin, while a
    /// town or a country lies far from 0° N, 0° E for its size.
    pub(crate) fn looks_like_degrees(&self) -> bool {
        let Self { low, high, .. } = self;
        let away = [low.x, -high.x, low.y, -high.y].into_iter().fold(0.0, f64::max);
        let is_local = away > self.size() / 2.0 && away > if self.is_fine { 1.0 } else { 20.0 };
        let is_worldwide = self.count >= 20 && low.x < -90.0 && (90.0..=180.0).contains(&high.x);
        self.could_be_degrees() && (is_local || is_worldwide)
    }
}
