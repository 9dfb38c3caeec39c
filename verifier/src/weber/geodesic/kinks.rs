//! The places along an axis where the cost bends upward, and by how much at most.
//!
//! A cell without a bend lies along one path in the map of each axis. As a site on that passes the
//! door of a pocket, the demand in it changes from being ahead to being behind. Where the trunk
//! forks, any demand may.

use super::DemandMap;
use super::trunk::Trunk;
use crate::weber::Problem;
use crate::weber::number::enclose;

/// Each is a place, relative to the origin, and no less than the demand before it.
pub(super) struct Kinks {
    places: Vec<f64>,
    before: Vec<f64>,
}

impl Kinks {
    /// For sites in a trunk. `fork` is the demand that counts at one.
    pub(super) fn along(demand: &DemandMap, trunk: &Trunk, fork: f64) -> Self {
        let map = &demand.map;
        let kink = |wall: usize| {
            let sides =
                [0, 1].map(|side| trunk.portals(map, wall).filter(|it| it % 2 == side).count());
            let weight = match sides {
                // No site passes a wall at which the trunk ends or turns back.
                [0, _] | [_, 0] => 0.0,
                [1, 1] => trunk.hanging[wall].high(),
                _ => fork,
            };
            (map.x_of(map.walls[wall][0]), weight)
        };
        Self::new(demand.problem, demand.axis, (0..map.walls.len()).map(kink))
    }

    /// For any site: each vertex may be a fork.
    pub(super) fn at_vertices(problem: &Problem, axis: usize) -> Self {
        Self::new(problem, axis, problem.rings().flatten().map(|vertex| (vertex[axis], 1.0)))
    }

    /// The straight cost has the customers' kinks. They are here as good places to cut.
    fn new(problem: &Problem, axis: usize, kinks: impl Iterator<Item = (f64, f64)>) -> Self {
        let customers =
            problem.customers.iter().map(|(at, share)| (at[axis], enclose(share).high()));
        let mut kinks = Vec::from_iter(kinks.chain(customers).filter(|kink| kink.1 > 0.0));
        kinks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut before = vec![0.0];
        for (index, (_, weight)) in kinks.iter().enumerate() {
            before.push((before[index] + weight.min(1.0)).next_up());
        }
        Self { places: kinks.iter().map(|kink| kink.0 - problem.origin[axis]).collect(), before }
    }

    /// Of those strictly between two places: the median one, and their demand.
    pub(super) fn between(&self, [low, high]: [f64; 2]) -> Option<(f64, f64)> {
        let start = self.places.partition_point(|place| *place <= low);
        let end = self.places.partition_point(|place| *place < high);
        (start < end).then(|| {
            let half = self.before[start].midpoint(self.before[end]);
            let median = start + self.before[start + 1..end].partition_point(|sum| *sum < half);
            (self.places[median], (self.before[end] - self.before[start]).min(1.0))
        })
    }
}
