//! A feature's geometry as a file has it, and the one point that stands for it.

use crate::base::span;
use crate::instance::crs::Spread;
use crate::instance::projection::{turns, unwrap};
use crate::instance::{Ring, edges};
use crate::{Error, Point, Result};

/// Points, lines and polygons, without heights.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub(crate) points: Vec<Point<f64>>,
    pub(crate) lines: Vec<Vec<Point<f64>>>,
    /// Each is an outline, and then its holes.
    pub(crate) polygons: Vec<Vec<Ring>>,
}

impl Shape {
    /// Where it stands as a customer or a candidate: at its point, or the centroid of its area.
    ///
    /// With `wraps`, x is a longitude, and an edge takes the short way round.
    pub(crate) fn position(mut self, wraps: bool) -> Result<Point<f64>> {
        self.polygons.retain(|rings| rings.iter().any(|ring| !ring.is_empty()));
        let cause = match (&self.points[..], self.polygons.is_empty()) {
            _ if !self.lines.is_empty() => {
                return Err(Error::advice(
                    "a line is no place; expected one point, or polygons. To travel on these \
                     lines, give them with `roads`",
                ));
            }
            ([point], true) => return Ok(*point),
            ([], false) => return centroid(self.polygons, wraps),
            ([], true) => "the geometry is empty".to_owned(),
            (points, true) => {
                format!("expected one point, not {}; make each a feature", points.len())
            }
            (_, false) => "points and polygons together are no one place".to_owned(),
        };
        Err(Error::new(cause))
    }
}

fn centroid(mut polygons: Vec<Vec<Ring>>, wraps: bool) -> Result<Point<f64>> {
    let spread = Spread::from_iter(polygons.iter().flatten().flatten().copied());
    let wraps = wraps && spread.fits_degrees() && spread.high.x - spread.low.x > 180.0;
    if wraps {
        gather(&mut polygons)?;
    }
    // Moments about a vertex lose no digits to large coordinates.
    let origin = polygons.iter().flatten().flatten().next().copied().unwrap_or_default();
    let mut total = [0.0; 3];
    for (index, ring) in polygons.iter().flat_map(|rings| rings.iter().enumerate()) {
        let moments = moments(ring, origin);
        let sign = moments[0].signum() * if index == 0 { 1.0 } else { -1.0 };
        total.iter_mut().zip(moments).for_each(|(sum, part)| *sum += sign * part);
    }
    let [area, x, y] = total;
    let at = Point::new(origin.x + x / (3.0 * area), origin.y + y / (3.0 * area));
    if !total.iter().all(|sum| sum.is_finite()) {
        return Err(Error::new("a coordinate of the polygon is not a number, or is too large"));
    }
    let hull = Spread::from_iter(polygons.iter().flatten().flatten().copied());
    if area <= 0.0 || !hull.contains(at) {
        return Err(Error::new(
            "the polygon has no centroid: its area is zero, or its rings cross",
        ));
    }
    Ok(if wraps { Point::new(at.x - turns(at.x), at.y) } else { at })
}

/// Twice a ring's area, positive if it runs counter-clockwise.
pub(in crate::read) fn winding(ring: &[Point<f64>]) -> f64 {
    moments(ring, ring.first().copied().unwrap_or_default())[0]
}

/// Twice a ring's area, positive if it runs counter-clockwise, and six times its first moments.
fn moments(ring: &[Point<f64>], origin: Point<f64>) -> [f64; 3] {
    let mut sums = [0.0; 3];
    for ends in edges(ring) {
        let [a, b] = ends.map(|at| Point::new(at.x - origin.x, at.y - origin.y));
        let cross = a.x * b.y - a.y * b.x;
        sums = [sums[0] + cross, sums[1] + cross * (a.x + b.x), sums[2] + cross * (a.y + b.y)];
    }
    sums
}

/// Moves each ring by whole turns to the side of the antimeridian that the largest is on.
fn gather(polygons: &mut [Vec<Ring>]) -> Result<()> {
    polygons.iter_mut().flatten().try_for_each(unwrap)?;
    let middle = |ring: &Ring| {
        let [west, east] = span(ring.iter().map(|at| at.x));
        west.midpoint(east)
    };
    let rings = polygons.iter().flatten().filter(|ring| !ring.is_empty());
    let sized = rings.map(|ring| (winding(ring).abs(), middle(ring)));
    let (_, centre) = sized.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    for ring in polygons.iter_mut().flatten() {
        let shift = turns(middle(ring) - centre);
        ring.iter_mut().for_each(|at| at.x -= shift);
    }
    Ok(())
}
