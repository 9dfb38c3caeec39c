//! The grid of tiles, in whole-number coordinates.
//!
//! A tile is 2³⁰ steps wide and has a diagonal of at most the opening cost. Without bounds, one
//! tile is centred on the first customer. On the sphere, tiles are rectangles of longitude and
//! latitude, in rows that each have their own width.

use core::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};

use crate::space::arc;
use crate::stream::Options;
use crate::stream::metric::{Metric, StreamMetric};
use crate::{Point, Real};

/// How often a tile can be halved.
pub(super) const DEPTH: u32 = 30;

pub(super) const TILE: i64 = 1 << DEPTH;

/// Tiles may grow by this factor to fit the bounds, which allows for rounding in their count.
const FIT_SLACK: f64 = 1.001;

/// A place, in steps.
pub(super) type GridCell = [i64; 2];

/// The cell that is this many steps along the diagonal.
#[inline]
pub(super) fn shifted([x, y]: GridCell, steps: i64) -> GridCell {
    [x + steps, y + steps]
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tiling<T> {
    /// The first customer, or the centre of the bounds.
    pub(super) anchor: Point<T>,
    /// The anchor's cell, with tiles starting at multiples of [`TILE`].
    middle: GridCell,
    /// The height of a step, and in the plane also its width.
    step: T,
    steps_per_unit: T,
    bounds: Option<[Point<T>; 2]>,
    /// Whether the tiles that cover the bounds also cover more.
    overhangs: bool,
}

/// How many steps from the anchor the grid reaches, beyond which `T` cannot tell tiles apart.
pub(super) fn max_steps<T: Real>() -> T {
    // Six bits are left for the place within a tile, and the steps stay below 2⁶⁰.
    T::of_i64(TILE << (T::MANTISSA_DIGITS - 6).min(30))
}

impl<T: Real> Tiling<T> {
    pub(super) fn new(metric: impl Metric<T>, options: &Options<T>) -> Self {
        let mut side = match metric.get() {
            StreamMetric::Euclidean => options.open_cost * T::of(FRAC_1_SQRT_2),
            StreamMetric::Manhattan => options.open_cost * T::HALF,
            StreamMetric::Sphere(radius) => {
                let degrees = options.open_cost / radius * T::of(180.0 / PI);
                (degrees * T::of(FRAC_1_SQRT_2)).lesser(T::of(180.0))
            }
        };
        let mut tiling = Self {
            anchor: Point::default(),
            middle: [TILE / 2, TILE / 2],
            step: T::ZERO,
            steps_per_unit: T::ZERO,
            bounds: options.bounds,
            overhangs: false,
        };
        if let Some([low, high]) = options.bounds {
            tiling.anchor = Point::new((low.x + high.x) * T::HALF, (low.y + high.y) * T::HALF);
            let (width, height) = ((high.x - low.x) * tiling.x_scale(metric, 0), high.y - low.y);
            let longest = width.greater(height);
            // Rounding must not add a row of tiles to bounds that hold a whole number of them.
            let count = |length: T, side: T| {
                let count = (length / side * (T::ONE - T::EPSILON * T::of(4.0))).ceil();
                count.greater(T::ONE).lesser(T::of_i64(TILE))
            };
            let fitted = longest / count(longest, side);
            tiling.overhangs = true;
            if fitted > T::ZERO && fitted <= side * T::of(FIT_SLACK) {
                (side, tiling.overhangs) = (fitted, width != height);
            }
            let half = |length| count(length, side).to_i64() * (TILE / 2);
            tiling.middle = [half(width), half(height)];
        }
        tiling.step = side / T::of_i64(TILE);
        tiling.steps_per_unit = T::ONE / tiling.step;
        tiling
    }

    /// Tells the grid where the first customer is.
    pub(super) fn start(&mut self, first: Point<T>) {
        if self.bounds.is_none() {
            self.anchor = first;
        }
    }

    /// How much shorter a degree of longitude is than one of latitude, at most, in this row.
    fn x_scale(&self, metric: impl Metric<T>, y: i64) -> T {
        if !metric.is_round() {
            return T::ONE;
        }
        let latitude = |y: i64| self.anchor.y + T::of_i64(y - self.middle[1]) * self.step;
        let (south, north) = match self.bounds {
            Some([low, high]) => (low.y, high.y),
            // `& -TILE` rounds down to a whole tile, also below 0.
            None => (latitude(y & -TILE), latitude((y & -TILE) + TILE)),
        };
        let widest = arc::sin_cos(T::ZERO.greater(south).lesser(north)).1;
        // No tile goes round more than once.
        let least =
            if self.bounds.is_some() { T::EPSILON } else { self.step * T::of_i64(TILE / 360) };
        widest.greater(least)
    }

    /// The same point, with a longitude that is within half a turn of the anchor's.
    #[inline]
    pub(super) fn unwrapped(&self, metric: impl Metric<T>, at: Point<T>) -> Point<T> {
        if !metric.is_round() {
            return at;
        }
        let turns = ((at.x - self.anchor.x) / T::of(360.0) + T::HALF).floor();
        Point::new(at.x - turns * T::of(360.0), at.y)
    }

    /// The cell that holds a point, or `None` beyond the grid's [`max_steps`].
    #[inline]
    pub(super) fn cell(&self, metric: impl Metric<T>, at: Point<T>) -> Option<GridCell> {
        let whole = |steps: T, middle: i64| {
            // The floor, without the library call that `floor` is on some targets.
            let toward_zero = steps.to_i64();
            (steps.abs() < max_steps())
                .then(|| toward_zero - i64::from(T::of_i64(toward_zero) > steps) + middle)
        };
        let at = self.unwrapped(metric, at);
        let y = whole((at.y - self.anchor.y) * self.steps_per_unit, self.middle[1])?;
        let east = (at.x - self.anchor.x) * self.steps_per_unit;
        let x = whole(
            if metric.is_round() { east * self.x_scale(metric, y) } else { east },
            self.middle[0],
        )?;
        if self.bounds.is_some_and(|bounds| clamp(at, bounds) == at) {
            // The far borders of the bounds belong to the last tiles, not to new ones.
            let inside = |steps: i64, middle: i64| steps.min(2 * middle - 1).max(0);
            return Some([inside(x, self.middle[0]), inside(y, self.middle[1])]);
        }
        Some([x, y])
    }

    /// The unwrapped point at the lower corner of a cell, in the row of tiles that holds `row`.
    #[inline]
    pub(super) fn point(&self, metric: impl Metric<T>, [x, y]: GridCell, row: i64) -> Point<T> {
        let east = T::of_i64(x - self.middle[0]) * self.step;
        let east = if metric.is_round() { east / self.x_scale(metric, row) } else { east };
        Point::new(self.anchor.x + east, self.anchor.y + T::of_i64(y - self.middle[1]) * self.step)
    }

    /// A bound on the distance across a square with this many steps to a side.
    pub(super) fn diagonal(&self, metric: impl Metric<T>, side: i64) -> T {
        let side = T::of_i64(side) * self.step;
        match metric.get() {
            StreamMetric::Euclidean => side * T::of(SQRT_2),
            StreamMetric::Manhattan => side * T::TWO,
            StreamMetric::Sphere(radius) => side * T::of(SQRT_2) * radius * T::of(PI / 180.0),
        }
    }

    /// A valid point for an unwrapped one, and inside the bounds if the `customer` is.
    pub(super) fn confine(
        &self,
        metric: impl Metric<T>,
        at: Point<T>,
        customer: Point<T>,
    ) -> Point<T> {
        let customer = self.unwrapped(metric, customer);
        let bounds = self.bounds.filter(|bounds| clamp(customer, *bounds) == customer);
        let mut at = bounds.map_or(at, |bounds| clamp(at, bounds));
        if metric.is_round() {
            // Longitudes run from -180 or from 0, as the anchor's does.
            let west = if self.anchor.x > T::of(180.0) { T::ZERO } else { T::of(-180.0) };
            if at.x < west || at.x > west + T::of(360.0) {
                at.x -= ((at.x - west) / T::of(360.0)).floor() * T::of(360.0);
            }
        }
        let extent = metric.extent();
        clamp(at, [Point::new(-extent.x, -extent.y), extent])
    }

    /// Whether [`Self::confine`] may have moved a site to within `distance` of a point in the
    /// plane.
    #[inline]
    pub(super) fn is_near_border(&self, at: Point<T>, distance: T) -> bool {
        self.bounds.is_some_and(|[low, high]| {
            let inside =
                (at.x - low.x).lesser(high.x - at.x).lesser(at.y - low.y).lesser(high.y - at.y);
            self.overhangs && inside <= distance
        })
    }

    /// A bound, in steps, on the rounding errors in finding the cell of a point and back.
    #[inline]
    pub(super) fn rounding(&self, at: Point<T>) -> T {
        let size = at.x.abs() + at.y.abs() + self.anchor.x.abs() + self.anchor.y.abs();
        size * self.steps_per_unit * T::EPSILON
    }
}

#[inline]
pub(super) fn clamp<T: Real>(at: Point<T>, [low, high]: [Point<T>; 2]) -> Point<T> {
    Point::new(at.x.greater(low.x).lesser(high.x), at.y.greater(low.y).lesser(high.y))
}
