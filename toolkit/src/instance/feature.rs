//! One entry of a layer: polygons or points, and their demand.

use crate::Point;

pub(crate) type Ring = Vec<Point<f64>>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Feature {
    /// What an error calls it.
    pub(crate) place: String,
    /// Each is an outline, and then its holes.
    pub(crate) polygons: Vec<Vec<Ring>>,
    pub(crate) points: Vec<Point<f64>>,
    pub(crate) weight: Option<f64>,
}

impl Feature {
    pub(crate) fn rings(&self) -> impl Iterator<Item = &Ring> {
        self.polygons.iter().flatten()
    }

    pub(crate) fn rings_mut(&mut self) -> impl Iterator<Item = &mut Ring> {
        self.polygons.iter_mut().flatten()
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = Point<f64>> {
        self.rings().flatten().chain(&self.points).copied()
    }

    pub(crate) fn vertices_mut(&mut self) -> impl Iterator<Item = &mut Point<f64>> {
        self.polygons.iter_mut().flatten().flatten().chain(&mut self.points)
    }

    /// Its points, each with an equal part of its weight.
    pub(crate) fn customers(&self) -> impl Iterator<Item = (Point<f64>, f64)> {
        let weight = self.weight.unwrap_or(0.0) / self.points.len() as f64;
        self.points.iter().map(move |at| (*at, weight))
    }
}

pub(crate) fn edges(ring: &[Point<f64>]) -> impl Iterator<Item = [Point<f64>; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| [*a, *b])
}
