//! Unions and differences of rings, by the crate `i_overlay`.
//!
//! That works in whole numbers. The grid here is as fine as the last digit of the largest
//! coordinate, so each of its points is a double, and far within the crate's range of ±2⁶². A vertex
//! that lay between them gets its own coordinates back, and only crossings are rounded.

use std::collections::HashMap;

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::point_location::IntPointContainment;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;

use crate::base::{memory, span};
use crate::instance::{Feature, Ring};
use crate::{Point, Result};

/// About the memory that an overlay takes for each vertex. The crate cannot report a lack of it.
const BYTES_PER_VERTEX: usize = 256;

/// Each is an outline, counter-clockwise, and then its holes. They touch at vertices at most.
pub(super) type Polygons = Vec<Vec<Ring>>;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// A power of two for each axis.
    pub(super) step: [f64; 2],
}

impl Grid {
    /// The finest grid for these features.
    pub(super) fn of(features: &[Feature]) -> Self {
        let vertices = || features.iter().flat_map(Feature::rings).flatten();
        let spans = [span(vertices().map(|at| at.x.abs())), span(vertices().map(|at| at.y.abs()))];
        Self { step: spans.map(|[_, largest]| largest.next_up() - largest) }
    }

    /// A grid with only one in 2^`bits` of the lines.
    pub(super) fn coarser(self, bits: u32) -> Self {
        Self { step: self.step.map(|step| step * f64::from(1 << bits)) }
    }

    /// The nearest of its points.
    pub(super) fn snap(self, at: Point<f64>) -> Point<f64> {
        self.point(self.whole(at))
    }

    fn whole(self, at: Point<f64>) -> IntPoint<i64> {
        IntPoint::new((at.x / self.step[0]).round() as i64, (at.y / self.step[1]).round() as i64)
    }

    fn point(self, at: IntPoint<i64>) -> Point<f64> {
        Point::new(at.x as f64 * self.step[0], at.y as f64 * self.step[1])
    }

    /// What the rings of either list wind around counter-clockwise.
    pub(super) fn union(self, some: &[&Ring], others: &[&Ring]) -> Result<Polygons> {
        self.overlay([some, others], OverlayRule::Union, FillRule::Positive)
    }

    /// What `some` wind around counter-clockwise, and `others` do not.
    pub(super) fn difference(self, some: &[&Ring], others: &[&Ring]) -> Result<Polygons> {
        self.overlay([some, others], OverlayRule::Difference, FillRule::Positive)
    }

    /// What `some` wind around either way, and `others` do not.
    pub(super) fn enclosed(self, some: &[&Ring], others: &[&Ring]) -> Result<Polygons> {
        self.overlay([some, others], OverlayRule::Difference, FillRule::NonZero)
    }

    /// What rings wind around clockwise.
    pub(super) fn inside_out(self, rings: &[&Ring]) -> Result<Polygons> {
        self.overlay([rings, &[]], OverlayRule::Subject, FillRule::Negative)
    }

    /// What rings wind around more than once.
    pub(super) fn covered_twice(self, rings: &[&Ring]) -> Result<Polygons> {
        // A clockwise frame around all takes one from each winding number.
        let [x, y] = self.step.map(|step| step * 2_f64.powi(f64::MANTISSA_DIGITS as i32 + 1));
        let frame = [(-x, -y), (-x, y), (x, y), (x, -y)].map(|(x, y)| Point::new(x, y)).to_vec();
        self.union(&[rings, &[&frame]].concat(), &[])
    }

    /// Whether each point is inside the result of an overlay. On its boundary that is left open.
    pub(super) fn contain(self, polygons: &Polygons, points: &[Point<f64>]) -> Vec<bool> {
        let wholes =
            |points: &[Point<f64>]| Vec::from_iter(points.iter().map(|at| self.whole(*at)));
        let rings = Vec::from_iter(polygons.iter().flatten().map(|ring| wholes(ring)));
        rings[..].contains_points(&wholes(points))
    }

    fn overlay(self, lists: [&[&Ring]; 2], rule: OverlayRule, fill: FillRule) -> Result<Polygons> {
        let vertices = || lists.iter().copied().flatten().copied().flatten();
        let count = vertices().count();
        memory::probe::<[u8; BYTES_PER_VERTEX]>(count)?;
        // Where rings touch they must share a vertex, or a projection would part or cross them.
        let options = IntOverlayOptions::keep_all_points();
        let mut overlay = Overlay::new_custom(count, options, Solver::AUTO);
        for (rings, side) in lists.into_iter().zip([ShapeType::Subject, ShapeType::Clip]) {
            for ring in rings {
                overlay.add_path_iter(ring.iter().map(|at| self.whole(*at)), side);
            }
        }
        let between = vertices().filter(|at| self.snap(**at) != **at);
        let given = HashMap::<_, _>::from_iter(between.map(|at| (self.whole(*at), *at)));
        let restored = |at: &IntPoint<i64>| given.get(at).copied().unwrap_or(self.point(*at));
        let ring = |ring: &Vec<IntPoint<i64>>| ring.iter().map(restored).collect();
        let shapes = overlay.overlay(rule, fill);
        Ok(shapes.iter().map(|shape| shape.iter().map(ring).collect()).collect())
    }
}

/// The rings of polygons, as an overlay takes them.
pub(super) fn rings_of(polygons: &[Vec<Ring>]) -> Vec<&Ring> {
    polygons.iter().flatten().collect()
}

/// The same, of features.
pub(super) fn rings_in(features: &[Feature]) -> Vec<&Ring> {
    features.iter().flat_map(Feature::rings).collect()
}
