//! What a layer is read for, and how its polygons are measured.

use super::rings;
use crate::Point;
use crate::base::{span, text};
use crate::instance::projection::{Projection, turns};
use crate::instance::{Ring, edges};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Demand that is even over the union of all features.
    Even,
    /// Demand that each feature has of its own.
    Weighted,
    /// Where sites may stand.
    Allowed,
}

#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(super) role: Role,
    pub(super) is_geodesic: bool,
    /// Whether these polygons say where sites may stand.
    pub(super) holds_sites: bool,
    pub(super) projection: Option<Projection>,
    /// The symbol of the plane's unit, where it is known.
    pub(super) unit: Option<&'static str>,
}

/// Rings are in the file's coordinates, and their measures in the plane's unit.
impl Terms {
    /// Whether paths must keep within these polygons.
    pub(super) fn is_travelled(&self) -> bool {
        self.is_geodesic && self.role != Role::Allowed
    }

    /// The length of a unit of each of the file's coordinates.
    pub(super) fn scale(&self) -> [f64; 2] {
        self.projection.map_or([1.0; 2], |projection| projection.scale)
    }

    /// The way from one point to another, in the plane.
    pub(super) fn way(&self, from: Point<f64>, to: Point<f64>) -> [f64; 2] {
        let [x, y] = self.scale();
        [(to.x - from.x) * x, (to.y - from.y) * y]
    }

    pub(super) fn distance(&self, from: Point<f64>, to: Point<f64>) -> f64 {
        // The system's `hypot` may round otherwise on another machine.
        let [x, y] = self.way(from, to);
        (x * x + y * y).sqrt()
    }

    /// Clockwise rings count against it.
    pub(super) fn area<'a>(&self, rings: impl IntoIterator<Item = &'a Ring>) -> f64 {
        let [x, y] = self.scale();
        rings.into_iter().map(|ring| rings::area(ring)).sum::<f64>() * x * y
    }

    pub(super) fn perimeter<'a>(&self, rings: impl IntoIterator<Item = &'a Ring>) -> f64 {
        rings.into_iter().flat_map(|ring| edges(ring)).map(|[a, b]| self.distance(a, b)).sum()
    }

    /// The width of a strip that has the area and the perimeter of this ring.
    pub(super) fn mean_width(&self, ring: &Ring) -> f64 {
        2.0 * self.area([ring]).abs() / self.perimeter([ring])
    }

    /// The polygon with the most area.
    pub(super) fn largest<'a>(&self, polygons: &'a [Vec<Ring>]) -> Option<&'a Vec<Ring>> {
        polygons.iter().max_by(|a, b| self.area(*a).total_cmp(&self.area(*b)))
    }

    /// A place to look for a polygon at: the vertex that is nearest to the middle of its box.
    pub(super) fn landmark(&self, polygon: &[Ring]) -> Point<f64> {
        let vertices = || polygon.iter().flatten().copied();
        let [[west, east], [south, north]] =
            [span(vertices().map(|at| at.x)), span(vertices().map(|at| at.y))];
        let middle = Point::new(west.midpoint(east), south.midpoint(north));
        let away = |at: &Point<f64>| self.distance(*at, middle);
        let at = vertices().min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(middle);
        // Rings run on across the antimeridian.
        self.projection.map_or(at, |_| Point::new(at.x - turns(at.x), at.y))
    }

    /// A length in words.
    pub(super) fn length(&self, length: f64) -> String {
        text::rounded(length, 3) + &self.unit.map_or(String::new(), |unit| format!(" {unit}"))
    }

    /// In words, the area of some pieces, its share of the `whole`, and where the largest is.
    pub(super) fn extent(&self, pieces: &[Vec<Ring>], whole: f64) -> Option<String> {
        let at = text::point(self.landmark(self.largest(pieces)?));
        let area = self.area(pieces.iter().flatten()).max(0.0);
        let unit = self.unit.map_or(String::new(), |unit| format!(" {unit}²"));
        let (amount, share) = (text::rounded(area, 3), text::percent(area / whole));
        Some(format!("an area of {amount}{unit} ({share} of the region), most near ({at})"))
    }
}
