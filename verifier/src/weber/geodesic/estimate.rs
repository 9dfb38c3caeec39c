//! The cost of many sites in doubles, each with a bound on how far it may be above the true one.
//!
//! With L the extent, a portal's ends are off by under 4εL. They are widened by that, so that every
//! true path remains.
//!
//! A pocket that is not level with an arrival is entered at an end of its door, and its cost from
//! there is the same for every site. So that is remembered, and a site pays only for the trunk.

use super::DemandMap;
use super::contents::{Contents, Item};
use super::paths::{Paths, Visit, Wave};
use super::trunk::Trunk;
use crate::Enclosure;
use crate::space::Point;
use crate::weber::number::{enclose, least};
use crate::weber::polygon::Source;

const EPSILON: f64 = f64::EPSILON;

pub(super) struct Estimator<'a> {
    demand: &'a DemandMap<'a>,
    paths: Paths<'a, f64>,
    contents: Contents<f64>,
    /// About each ring's density, and each customer's share.
    densities: Vec<f64>,
    shares: Vec<f64>,
    /// For a face, the cost of its pocket from each end of its door.
    pockets: Vec<Option<[Enclosure; 2]>>,
    extent: f64,
}

/// A site's paths, and a range whose low end is not above its cost.
pub(super) struct Estimate {
    wave: Wave<f64>,
    pub(super) cost: Enclosure,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(demand: &'a DemandMap, trunk: &'a Trunk) -> Self {
        let (problem, extent) = (demand.problem, demand.extent());
        let mut estimator = Self {
            demand,
            paths: Paths::new(demand, trunk, 4.0 * EPSILON * extent),
            contents: Contents::new(demand),
            densities: demand.densities.iter().map(|density| enclose(density).high()).collect(),
            shares: problem.customers.iter().map(|customer| enclose(&customer.1).high()).collect(),
            pockets: vec![None; trunk.doors.len()],
            extent,
        };
        for door in trunk.doors.iter().flatten().take_while(|_| !problem.stop.is_due()) {
            // Within a pocket, only the lesser branches count. So a face lies in O(log n) of them.
            let (wall, own) = (demand.map.wall_of(*door), trunk.demand[door / 2]);
            let is_lesser = own.low() > 0.0 && 2.0 * own.low() <= trunk.hanging[wall].high();
            if trunk.parents[wall].is_none() || is_lesser {
                let [x, floor, ceiling] = estimator.paths.portals[*door];
                let costs = [floor, ceiling].map(|y| {
                    let source = Source { at: [x, y], cost: 0.0 };
                    estimator.add_up(|visit| estimator.paths.descend(*door, &[source], visit))
                });
                estimator.pockets[door / 2] = Some(costs);
            }
        }
        estimator
    }

    /// For a point of a face, relative to the origin.
    pub(super) fn at(&self, face: usize, site: Point) -> Estimate {
        let wave = self.paths.spread(face, self.local(face, site));
        Estimate { cost: self.add_up(|visit| self.paths.each_face(&wave, visit)), wave }
    }

    /// No less than the distance from a site to any point among these, which are in a face.
    pub(super) fn farthest(&self, from: &Estimate, face: usize, points: &[Point]) -> f64 {
        let mut sources = Vec::new();
        self.paths.sources(&from.wave, face, &mut sources);
        let to_all = |source: &Source<f64>| {
            points.iter().map(|at| source.to(&self.local(face, *at))).fold(0.0, f64::max)
        };
        let found = least(sources.iter().map(to_all)).unwrap_or(f64::INFINITY);
        // Each portal on the way may have been too wide by twice 4εL, there and back.
        found + 32.0 * EPSILON * self.paths.portals.len() as f64 * (self.extent + found)
    }

    fn local(&self, face: usize, [x, y]: Point) -> Point {
        [x - (self.demand.map.faces[face].x[0] - self.demand.problem.origin[0]), y]
    }

    /// The cost of the faces that a walk shows.
    fn add_up(&self, walk: impl FnOnce(&mut Visit<f64>)) -> Enclosure {
        let (mut sum, mut faces) = (Enclosure::ZERO, 0);
        walk(&mut |face, door, sources| {
            faces += 1;
            let known = door.and_then(|door| self.remembered(door, sources));
            sum = match known {
                Some(cost) => sum + cost,
                None => {
                    self.contents.of(face).iter().fold(sum, |sum, it| sum + self.cost(it, sources))
                }
            };
            known.is_none()
        });
        // A shortest path crosses a face once, and there its cost is rounded up by under 4ε of
        // itself: in four sums, and in two tests that may drop it for another path.
        sum * Enclosure::between(1.0 - 4.0 * EPSILON * f64::from(faces + 2), 1.0)
    }

    fn remembered(&self, door: usize, sources: &[Source<f64>]) -> Option<Enclosure> {
        let ([source], Some(costs)) = (sources, self.pockets[door / 2]) else { return None };
        let end = self.paths.portals[door][1..].iter().position(|y| *y == source.at[1])?;
        Some(self.paths.trunk.demand[door / 2] * source.cost.into() + costs[end])
    }

    fn cost(&self, item: &Item<f64>, sources: &[Source<f64>]) -> Enclosure {
        let (cost, pieces) = item.cost(sources, &self.demand.problem.stop);
        // A piece's corners are off by under 8εL in height, or 8ε of its face's width. That and
        // its own arithmetic move its area by under 32εL times the width. `reach` is no less than
        // the distance to any point that this gains or loses.
        let (weight, size, beyond) = match item {
            Item::Strip { ring, corners: [a, b, c, d], .. } => {
                let heights = sources.iter().map(|it| it.at[1]);
                let low = heights.clone().fold(a[1].min(b[1]), f64::min);
                let high = heights.fold(c[1].max(d[1]), f64::max);
                let width = sources.iter().map(|it| it.at[0]).fold(b[0], f64::max);
                let across = width + (high - low) + 32.0 * EPSILON * self.extent;
                (self.densities[*ring], self.extent * b[0], across)
            }
            Item::Customer { index, .. } => (self.shares[*index], 1.0, 2.0 * self.extent),
        };
        let reach = sources.iter().map(|it| it.cost).fold(0.0, f64::max) + beyond;
        // The small number stands for what underflow takes.
        let error = weight * (32.0 * EPSILON * size * reach + 1e-300) * pieces as f64 + 1e-300;
        // A NaN makes this the whole line.
        Enclosure::between(weight * cost - error, weight * cost + error)
    }
}
