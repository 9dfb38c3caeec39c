//! Shortest paths from a site, as a few sources for each face.
//!
//! Faces are convex, so a path crosses one at its L1 length, and keeps its height until it must
//! not. The distance in a face is the least cost from the arrivals at its portals. Within a face,
//! x is counted from its left portal, and y from the problem's origin.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::DemandMap;
use super::map::{TrapezoidMap, height};
use super::trunk::Trunk;
use crate::Stop;
use crate::weber::number::Number;
use crate::weber::polygon::Source;

/// So many steps of a loop pass between two looks at the clock.
const STRIDE: usize = 64;

/// A map in numbers.
pub(super) struct Paths<'a, N> {
    map: &'a TrapezoidMap,
    pub(super) trunk: &'a Trunk,
    stop: &'a Stop,
    /// Each portal's x, floor and ceiling.
    pub(super) portals: Vec<[N; 3]>,
}

/// A path's end on a wall.
struct Arrival<N> {
    came_by: usize,
    height: N,
    cost: N,
    /// The arrival before it on its wall.
    before: Option<usize>,
}

/// The paths from one site through the trunk, and through the faces between that and the site.
pub(super) struct Wave<N> {
    start: usize,
    site: Source<N>,
    is_open: Vec<bool>,
    /// Those that no earlier one makes redundant, and the latest of them on each wall.
    arrivals: Vec<Arrival<N>>,
    latest: Vec<Option<usize>>,
    /// The walls that have one.
    reached: Vec<usize>,
}

/// Sees a face with its sources, and the door if it is in a pocket. It says whether to go on there.
pub(super) type Visit<'a, N> = dyn FnMut(usize, Option<usize>, &[Source<N>]) -> bool + 'a;

impl<N> Wave<N> {
    fn on(&self, wall: usize) -> impl Iterator<Item = &Arrival<N>> {
        let at = |index: Option<usize>| index.map(|index| &self.arrivals[index]);
        std::iter::successors(at(self.latest[wall]), move |arrival| at(arrival.before))
    }
}

impl<'a, N: Number> Paths<'a, N> {
    /// Each portal is widened by `slack` at both ends.
    pub(super) fn new(demand: &'a DemandMap, trunk: &'a Trunk, slack: f64) -> Self {
        let (map, base) = (&demand.map, demand.problem.origin[1]);
        let portal = |portal: usize| {
            let (face, x) = (&map.faces[portal / 2], map.x_of(portal));
            let [floor, ceiling] = face.edges.map(|edge| height::<N>(&edge, x, base));
            [N::of(x) - N::of(face.x[0]), floor - N::of(slack), ceiling + N::of(slack)]
        };
        let portals = (0..2 * map.faces.len()).into_par_iter().map(portal).collect();
        Self { map, trunk, stop: &demand.problem.stop, portals }
    }

    /// Dijkstra's method. Its order only saves work: an arrival is dropped only for a better one.
    pub(super) fn spread(&self, start: usize, at: [N; 2]) -> Wave<N> {
        let mut is_open = Vec::from_iter(self.trunk.doors.iter().map(Option::is_none));
        let inward = |face: &usize| self.trunk.parents[self.map.wall_of(self.trunk.doors[*face]?)];
        std::iter::successors(Some(start), inward).for_each(|face| is_open[face] = true);
        let (site, latest) = (Source { at, cost: N::default() }, vec![None; self.map.walls.len()]);
        let mut offers =
            Vec::from([2 * start, 2 * start + 1].map(|it| (it, self.reach(it, &site))));
        let mut wave = Wave { start, site, is_open, arrivals: vec![], latest, reached: vec![] };
        let mut queue = BinaryHeap::from([Reverse((0, 0)), Reverse((0, 1))]);
        while let Some(Reverse((_, index))) = queue.pop().filter(|it| !self.is_stopped(it.0.1)) {
            let (came_by, Source { at: [_, height], cost }) = offers[index].clone();
            let wall = self.map.wall_of(came_by);
            if wave.on(wall).any(|known| known.cost.clone() + known.height.apart(&height) <= cost) {
                continue;
            }
            let arrival = Arrival { came_by, height, cost, before: wave.latest[wall] };
            for &portal in &self.map.walls[wall] {
                if portal != came_by && wave.is_open[portal / 2] {
                    let next = self.reach(portal ^ 1, &self.enter(portal, &arrival));
                    // The bits of doubles that are not negative are in their order.
                    queue.push(Reverse((next.cost.to_f64().to_bits(), offers.len())));
                    offers.push((portal ^ 1, next));
                }
            }
            wave.reached.extend(arrival.before.is_none().then_some(wall));
            wave.latest[wall] = Some(wave.arrivals.len());
            wave.arrivals.push(arrival);
        }
        // In the order of the map, a large one is read from memory far faster.
        wave.reached.sort_unstable();
        wave
    }

    /// Shows every face, but those beyond one that `visit` refuses.
    pub(super) fn each_face(&self, wave: &Wave<N>, visit: &mut Visit<N>) {
        let mut sources = Vec::new();
        for (_, &wall) in wave.reached.iter().enumerate().take_while(|it| !self.is_stopped(it.0)) {
            for &portal in &self.map.walls[wall] {
                let face = portal / 2;
                if !wave.is_open[face] {
                    sources.clear();
                    self.gather(wave, portal, &mut sources);
                    self.descend(portal, &sources, visit);
                } else if portal == 2 * face {
                    self.sources(wave, face, &mut sources);
                    visit(face, None, &sources);
                }
            }
        }
    }

    /// As [`Paths::each_face`], for the pocket behind a door with these sources.
    pub(super) fn descend(&self, door: usize, sources: &[Source<N>], visit: &mut Visit<N>) {
        if !visit(door / 2, Some(door), sources) {
            return;
        }
        let (mut stack, mut step) = (vec![(door, sources.to_vec())], 0);
        while let Some((door, sources)) = stack.pop().filter(|_| !self.is_stopped(step)) {
            let (far, wall) = (door ^ 1, self.map.wall_of(door ^ 1));
            for &next in self.map.walls[wall].iter().filter(|portal| **portal != far) {
                let mut beyond = Vec::with_capacity(sources.len());
                for source in &sources {
                    let Source { at: [_, height], cost } = self.reach(far, source);
                    let arrival = Arrival { came_by: far, height, cost, before: None };
                    add_source(&mut beyond, self.enter(next, &arrival));
                }
                if visit(next / 2, Some(next), &beyond) {
                    stack.push((next, beyond));
                }
            }
            step += 1;
        }
    }

    /// Sets the sources of a face that is open, or whose door is on a wall of the trunk.
    pub(super) fn sources(&self, wave: &Wave<N>, face: usize, sources: &mut Vec<Source<N>>) {
        sources.clear();
        if face == wave.start {
            sources.push(wave.site.clone());
        } else {
            self.gather(wave, 2 * face, sources);
            self.gather(wave, 2 * face + 1, sources);
        }
    }

    fn gather(&self, wave: &Wave<N>, portal: usize, sources: &mut Vec<Source<N>>) {
        for arrival in wave.on(self.map.wall_of(portal)).filter(|it| it.came_by != portal) {
            add_source(sources, self.enter(portal, arrival));
        }
    }

    fn is_stopped(&self, step: usize) -> bool {
        step % STRIDE == STRIDE - 1 && self.stop.is_due()
    }

    /// Goes along a wall to the nearest point of a portal.
    fn enter(&self, portal: usize, Arrival { height, cost, .. }: &Arrival<N>) -> Source<N> {
        let [x, floor, ceiling] = &self.portals[portal];
        let to = height.within(floor, ceiling);
        Source { cost: cost.clone() + height.apart(&to), at: [x.clone(), to] }
    }

    /// Crosses a face to the nearest point of one of its portals.
    fn reach(&self, portal: usize, from: &Source<N>) -> Source<N> {
        let [x, floor, ceiling] = &self.portals[portal];
        let at = [x.clone(), from.at[1].within(floor, ceiling)];
        Source { cost: from.to(&at), at }
    }
}

/// Keeps the sources in order of height, and none that another makes redundant.
fn add_source<N: Number>(sources: &mut Vec<Source<N>>, new: Source<N>) {
    if sources.iter().all(|old| old.to(&new.at) > new.cost) {
        sources.retain(|old| new.to(&old.at) > old.cost);
        sources.insert(sources.partition_point(|old| old.at[1] < new.at[1]), new);
    }
}
