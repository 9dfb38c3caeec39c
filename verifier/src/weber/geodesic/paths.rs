//! The mean distance from a site, along shortest paths.
//!
//! Faces are convex, so a path crosses one at its L1 length, and keeps its height until it must
//! not. The distance in a face is the least cost from the arrivals at its portals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::DemandMap;
use super::map::{Strip, TrapezoidMap, height};
use crate::Stop;
use crate::space::Point;
use crate::weber::number::{Number, least, relative};
use crate::weber::polygon::{Polygon, Source};

/// So many steps of a loop pass between two looks at the clock.
const STRIDE: usize = 64;

/// A map in numbers, relative to the problem's origin.
pub(super) struct Paths<'a, N> {
    map: &'a TrapezoidMap,
    stop: &'a Stop,
    /// Each portal's x, floor and ceiling.
    portals: Vec<[N; 3]>,
    /// A face, the part of it under a strip with x counted from its left portal, and a ring.
    strips: Vec<(usize, Polygon<N>, usize)>,
    /// The sign of each strip's density.
    signs: Vec<f64>,
    customers: Vec<(usize, [N; 2])>,
}

/// The integral of the distance over each strip, and the distance to each customer.
#[derive(Default)]
pub(super) struct Measures<N> {
    /// A ring, the integral without the density, and the width times the number of pieces.
    pub(super) strips: Vec<(usize, N, f64)>,
    pub(super) customers: Vec<N>,
    /// The most portals on a path, and about the highest cost of an arrival.
    pub(super) hops: usize,
    pub(super) longest: f64,
}

/// The corners of a face, relative to an origin.
pub(super) fn shape<N: Number>(map: &TrapezoidMap, face: usize, origin: Point) -> Polygon<N> {
    let (x, edges) = (map.faces[face].x, &map.faces[face].edges);
    let corner = |(end, edge): (usize, usize)| {
        [N::of(x[end]) - N::of(origin[0]), height(&edges[edge], x[end], origin[1])]
    };
    Polygon([(0, 0), (1, 0), (1, 1), (0, 1)].map(corner).into())
}

impl<'a, N: Number> Paths<'a, N> {
    pub(super) fn new(demand: &'a DemandMap) -> Self {
        let (map, origin) = (&demand.map, demand.problem.origin);
        let portal = |portal: usize| {
            let [floor, ceiling] =
                map.faces[portal / 2].edges.map(|edge| height(&edge, map.x_of(portal), origin[1]));
            [N::of(map.x_of(portal)) - N::of(origin[0]), floor, ceiling]
        };
        let counts = |strip: &&Strip| {
            strip.edge.id != map.faces[strip.face].edges[0].id
                && *demand.densities[strip.ring] > 0u32
        };
        let strip = |Strip { face, edge, ring, x }: &Strip| {
            let (left, floor) = (map.faces[*face].x[0], &map.faces[*face].edges[0]);
            let corners = [(x[0], floor), (x[1], floor), (x[1], edge), (x[0], edge)]
                .map(|(x, edge)| [N::of(x) - N::of(left), height(edge, x, origin[1])]);
            (*face, Polygon(corners.into()), *ring)
        };
        Self {
            map,
            stop: &demand.problem.stop,
            portals: (0..2 * map.faces.len()).map(portal).collect(),
            strips: map.strips.iter().filter(counts).map(strip).collect(),
            signs: map.strips.iter().filter(counts).map(|it| f64::from(-it.edge.rise)).collect(),
            customers: demand.places().map(|(home, at, _)| (home, relative(at, origin))).collect(),
        }
    }

    pub(super) fn measure(&self, start: usize, at: [N; 2]) -> Measures<N> {
        let site = Source { at, cost: N::default() };
        let mut measures = Measures::default();
        let walls = self.spread(start, &site, &mut measures);
        let sources = |face: usize| {
            let at_portal = |portal: usize| {
                let others =
                    walls[self.map.wall_of(portal)].iter().filter(move |it| it.0 != portal);
                others.map(move |(_, arrival)| self.reach(portal, arrival))
            };
            match face == start {
                true => vec![site.clone()],
                false => at_portal(2 * face).chain(at_portal(2 * face + 1)).collect(),
            }
        };
        for (step, ((face, shape, ring), sign)) in self.strips.iter().zip(&self.signs).enumerate() {
            if self.is_stopped(step) {
                return Measures::default();
            }
            let (mut sources, mut sum, mut pieces) = (sources(*face), N::default(), 1.0);
            sources.iter_mut().for_each(|it| it.at[0] = it.at[0].minus(&self.portals[2 * face][0]));
            shape.cheapest(&sources, self.stop, &mut |piece| {
                (sum, pieces) = (sum.clone() + piece, pieces + 1.0)
            });
            measures.strips.push((*ring, sum * N::of(*sign), pieces * shape.0[1][0].to_f64()));
        }
        for (home, at) in &self.customers {
            let costs = sources(*home).into_iter().map(|source| source.to(at));
            measures.customers.push(least(costs).unwrap_or_default());
        }
        measures
    }

    /// For each wall, the arrivals that no earlier one makes redundant, and the portals they came
    /// by.
    ///
    /// The order of the search only saves work: an arrival is dropped only for a better one.
    fn spread(
        &self,
        start: usize,
        site: &Source<N>,
        measures: &mut Measures<N>,
    ) -> Vec<Vec<(usize, Source<N>)>> {
        let mut walls = vec![Vec::<(usize, Source<N>)>::new(); self.map.walls.len()];
        let mut offers =
            Vec::from([0, 1].map(|end| (2 * start + end, 1, self.reach(2 * start + end, site))));
        let mut queue = BinaryHeap::from([Reverse((0, 0)), Reverse((0, 1))]);
        while let Some(Reverse((_, index))) = queue.pop().filter(|it| !self.is_stopped(it.0.1)) {
            let (came_by, hops, arrival) = offers[index].clone();
            let wall = self.map.wall_of(came_by);
            if walls[wall].iter().any(|(_, known)| known.to(&arrival.at) <= arrival.cost) {
                continue;
            }
            for &portal in self.map.walls[wall].iter().filter(|portal| **portal != came_by) {
                let next = self.reach(portal ^ 1, &self.reach(portal, &arrival));
                // The bits of doubles that are not negative are in their order.
                queue.push(Reverse((next.cost.to_f64().to_bits(), offers.len())));
                offers.push((portal ^ 1, hops + 1, next));
            }
            measures.hops = measures.hops.max(hops);
            measures.longest = measures.longest.max(arrival.cost.to_f64());
            walls[wall].push((came_by, arrival));
        }
        walls
    }

    fn is_stopped(&self, step: usize) -> bool {
        step.is_multiple_of(STRIDE) && self.stop.is_due()
    }

    /// Goes on to the nearest point of a portal.
    fn reach(&self, portal: usize, from: &Source<N>) -> Source<N> {
        let [x, floor, ceiling] = &self.portals[portal];
        let at = [x.clone(), from.at[1].within(floor, ceiling)];
        Source { cost: from.to(&at), at }
    }
}
