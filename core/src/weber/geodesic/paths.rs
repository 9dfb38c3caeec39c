//! The shortest-path map of a site, and the mean distance over it.
//!
//! Faces are convex, so a path crosses one at its L1 length, and keeps its height until a floor or
//! a ceiling forces it off. Dijkstra's method finds, on each wall of the trunk, the arrivals that
//! no other makes redundant. The distance in a face is the least cost from those at its portals.
//!
//! A pocket that is not level with an arrival is entered at an end of its door, and its cost from
//! there is the same for every site. So that is remembered, and a site pays only for the trunk.

use super::Chart;
use super::contents::Contents;
use super::map::{STRIP_STEPS, TrapezoidMap};
use crate::support::list::{Full, List};
use crate::support::{Arena, Array, Bytes, Sum};
use crate::weber::convex::{Source, via};
use crate::weber::status::NONE;
use crate::weber::vector::clamp;
use crate::weber::watch::Watch;
use crate::{Point, Real};

const FACES_IN_A_STEP: usize = 8;
/// The steps that an arrival takes to reach a portal, and to pass through the queue.
const ARRIVAL_STEPS: usize = 4;

pub(super) struct Paths<'m, T> {
    contents: Contents<'m>,
    /// For a face, the cost of its pocket from each end of its door, or infinity if not known.
    pockets: Array<'m, [T; 2]>,
    /// The faces that paths may pass through: the trunk, and those between it and the site.
    is_open: Array<'m, u8>,
    /// The site's face, and the site.
    start: (u32, Source<T>),
    arrivals: List<'m, Source<T>>,
    /// The portal that each came by, and the arrival before it on its wall.
    links: List<'m, [u32; 2]>,
    /// The latest arrival on each wall.
    latest: Array<'m, u32>,
    /// The walls that have one.
    reached: List<'m, u32>,
    /// A binary heap of arrivals, the cheapest first.
    queue: List<'m, u32>,
    /// Those of one face, in order of height.
    sources: List<'m, Source<T>>,
}

impl<'m, T: Real> Paths<'m, T> {
    pub(super) const fn bytes(faces: usize, customers: usize) -> Bytes {
        let arrivals = Bytes::NONE.array::<Source<T>>(faces).array::<[u32; 2]>(faces).times(2);
        let walls = Bytes::NONE.array::<u32>(faces.saturating_add(1)).times(2);
        let pockets = Contents::bytes(faces, customers).array::<[T; 2]>(faces).array::<u8>(faces);
        arrivals.and(walls).and(pockets).array::<u32>(faces).array::<Source<T>>(faces)
    }

    /// `faces` is as many as the memory holds.
    #[inline(never)]
    pub(super) fn new(chart: &Chart<T>, faces: usize, arena: &mut Arena<'m>) -> Self {
        let map = chart.map;
        Self {
            contents: Contents::new(chart, arena),
            pockets: arena.filled(map.faces() as usize, [T::INFINITY; 2]),
            is_open: arena.filled(map.faces() as usize, 0),
            start: (NONE, [T::ZERO; 3]),
            arrivals: List::new(2 * faces, arena),
            links: List::new(2 * faces, arena),
            latest: arena.filled(map.walls.len(), NONE),
            reached: List::new(map.walls.len(), arena),
            queue: List::new(faces, arena),
            sources: List::new(faces, arena),
        }
    }

    /// Works out the costs of pockets. It must come before the first site.
    pub(super) fn remember_pockets(&mut self, chart: &Chart<T>) -> Result<(), Full> {
        let Chart { map, trunk, watch, .. } = chart;
        for wall in 0..map.walls.len() as u32 {
            watch.count(map.portals_of(wall).len());
            // Within a pocket, only the lesser branches count. So a face lies in O(log n) of them.
            let most =
                trunk.parent(map, wall).map_or(T::MAX, |_| T::HALF * trunk.hanging(map, wall));
            for door in trunk.doors_on(map, wall) {
                let demand = trunk.demand[door as usize / 2];
                if demand <= T::ZERO || demand > most {
                    continue;
                }
                for (end, at) in map.portal(door).into_iter().enumerate() {
                    self.forget();
                    self.sources.push([at.x, at.y, T::ZERO])?;
                    let cost = self.enter(chart, door)? + self.serve(chart)?;
                    self.pockets[door as usize / 2][end & 1] = cost;
                }
            }
        }
        Ok(())
    }

    /// The mean distance from a point of a face, relative to the map's origin.
    #[inline(always)]
    pub(super) fn cost(&mut self, chart: &Chart<T>, start: u32, site: Point<T>) -> Result<T, Full> {
        self.trace(chart, start, site)?;
        self.serve(chart)
    }

    /// Finds the paths from a site through the trunk, and lists the walls that they reach.
    #[inline(never)]
    fn trace(&mut self, chart: &Chart<T>, start: u32, site: Point<T>) -> Result<(), Full> {
        let Chart { map, trunk, watch, .. } = chart;
        for (is_open, door) in self.is_open.iter_mut().zip(trunk.doors.iter()) {
            *is_open = u8::from(*door == NONE);
        }
        // These loops over all faces and walls do no arithmetic.
        watch.count(map.faces() as usize / FACES_IN_A_STEP);
        let mut on_the_way = Some(start);
        while let Some(face) = on_the_way.filter(|face| !trunk.has_face(*face)) {
            watch.count(1);
            self.is_open[face as usize] = 1;
            on_the_way = trunk.parent(map, map.wall_of[trunk.doors[face as usize]]);
        }
        self.start = (start, [site.x, site.y, T::ZERO]);
        self.spread(chart)?;
        // In the order of the map, a large one is read from memory far faster.
        self.reached.clear();
        for (wall, latest) in self.latest.iter().enumerate() {
            if *latest != NONE {
                self.reached.push(wall as u32)?;
            }
        }
        Ok(())
    }

    /// No less than the distance from the last site to any point among these, which are in a face.
    pub(super) fn farthest(
        &self,
        &Chart { map, watch, .. }: &Chart<T>,
        face: u32,
        points: &[Point<T>],
    ) -> T {
        let from = |source| points.iter().fold(T::ZERO, |most, at| most.greater(via(source, *at)));
        if face == self.start.0 {
            return from(self.start.1);
        }
        let by_portal = [2 * face, 2 * face + 1].into_iter().flat_map(|portal| {
            self.on_wall(map.wall_of[portal]).map(move |at| reach(map, portal, self.arrivals[at]))
        });
        watch.each(2 + points.len(), by_portal).map(from).fold(T::INFINITY, T::lesser)
    }

    fn forget(&mut self) {
        while let Some(wall) = self.reached.pop() {
            self.latest[wall as usize] = NONE;
        }
        self.arrivals.clear();
        self.links.clear();
        self.queue.clear();
        self.sources.clear();
    }

    /// Finds the arrivals on the walls of the open faces.
    fn spread(&mut self, chart: &Chart<T>) -> Result<(), Full> {
        let (&Chart { map, watch, .. }, (start, site)) = (chart, self.start);
        self.forget();
        self.offer(chart, 2 * start, site)?;
        self.offer(chart, 2 * start + 1, site)?;
        while let Some(index) = self.cheapest() {
            let (arrival, came_by) = (self.arrivals[index], self.links[index][0]);
            let wall = map.wall_of[came_by];
            watch.count(ARRIVAL_STEPS);
            if self.is_redundant(wall, arrival, watch) {
                continue;
            }
            self.settle(wall, index)?;
            for &portal in map.portals_of(wall) {
                if portal != came_by && self.is_open[portal as usize / 2] == 1 {
                    self.offer(chart, portal ^ 1, reach(map, portal, arrival))?;
                }
            }
        }
        Ok(())
    }

    /// The cost of the faces on the walls that are reached, and of the pockets behind them.
    fn serve(&mut self, chart: &Chart<T>) -> Result<T, Full> {
        let (Chart { map, trunk, watch, .. }, mut sum, mut done) = (chart, Sum::default(), 0);
        while let Some(&wall) = self.reached.get(done) {
            watch.count(STRIP_STEPS);
            for &portal in map.portals_of(wall) {
                watch.count_on_device(2);
                let face = portal / 2;
                self.sources.clear();
                if self.is_open[face as usize] == 0 {
                    if trunk.doors[face as usize] == portal {
                        self.gather(chart, portal)?;
                        sum += self.enter(chart, portal)?;
                    }
                } else if portal == 2 * face {
                    if face == self.start.0 {
                        self.sources.push(self.start.1)?;
                    } else {
                        self.gather(chart, portal)?;
                        self.gather(chart, portal + 1)?;
                    }
                    sum += self.contents.cost(chart, face, &self.sources);
                }
            }
            done += 1;
        }
        Ok(sum.value())
    }

    /// With the sources on a door: the cost of its pocket if that is known, and otherwise that of
    /// its face, whose far wall is then reached.
    #[inline(always)]
    fn enter(&mut self, chart: &Chart<T>, door: u32) -> Result<T, Full> {
        match self.go_through(chart, door)? {
            Some(known) => Ok(known),
            None => Ok(self.contents.cost(chart, door / 2, &self.sources)),
        }
    }

    /// The cost of a pocket if that is known. Otherwise it takes the sources to the far wall.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn go_through(&mut self, chart: &Chart<T>, door: u32) -> Result<Option<T>, Full> {
        let (Chart { map, trunk, watch, .. }, face) = (chart, door as usize / 2);
        if let [[_, y, cost]] = *self.sources {
            let mut ends = map.portal(door).into_iter().zip(self.pockets[face]);
            if let Some((_, known)) = ends.find(|(end, known)| end.y == y && known.is_finite()) {
                return Ok(Some(cost * trunk.demand[face] + known));
            }
        }
        for at in 0..self.sources.len() as u32 {
            watch.count_on_device(ARRIVAL_STEPS);
            let index = self.record(door ^ 1, reach(map, door ^ 1, self.sources[at]))?;
            self.settle(map.wall_of[door ^ 1], index)?;
        }
        Ok(None)
    }

    /// Adds the arrivals that go in by a portal to the sources.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn gather(&mut self, &Chart { map, watch, .. }: &Chart<T>, portal: u32) -> Result<(), Full> {
        let mut index = self.latest[map.wall_of[portal] as usize];
        while index != NONE {
            watch.count_on_device(2 + 2 * self.sources.len());
            let [came_by, before] = self.links[index];
            if came_by != portal {
                self.add_source(reach(map, portal, self.arrivals[index]))?;
            }
            index = before;
        }
        Ok(())
    }

    fn add_source(&mut self, new: Source<T>) -> Result<(), Full> {
        if self.sources.iter().any(|old| outdoes(*old, new)) {
            return Ok(());
        }
        let mut at = 0;
        for index in 0..self.sources.len() as u32 {
            self.sources[at] = self.sources[index];
            at += u32::from(!outdoes(new, self.sources[at]));
        }
        self.sources.truncate(at as usize);
        self.sources.push(new)?;
        while at > 0 && self.sources[at - 1][1] > new[1] {
            (self.sources[at], at) = (self.sources[at - 1], at - 1);
        }
        self.sources[at] = new;
        Ok(())
    }

    fn on_wall(&self, wall: u32) -> impl Iterator<Item = u32> {
        let known = |index: u32| (index != NONE).then_some(index);
        core::iter::successors(known(self.latest[wall as usize]), move |&index| {
            known(self.links[index][1])
        })
    }

    fn is_redundant(&self, wall: u32, arrival: Source<T>, watch: &Watch<T>) -> bool {
        self.on_wall(wall).any(|index| {
            watch.count_on_device(1);
            outdoes(self.arrivals[index], arrival)
        })
    }

    fn record(&mut self, portal: u32, arrival: Source<T>) -> Result<u32, Full> {
        self.links.push([portal, NONE])?;
        self.arrivals.push(arrival)
    }

    fn settle(&mut self, wall: u32, index: u32) -> Result<(), Full> {
        self.links[index][1] = core::mem::replace(&mut self.latest[wall as usize], index);
        if self.links[index][1] == NONE {
            self.reached.push(wall)?;
        }
        Ok(())
    }

    fn offer(&mut self, chart: &Chart<T>, portal: u32, from: Source<T>) -> Result<(), Full> {
        let &Chart { map, watch, .. } = chart;
        watch.count_on_device(ARRIVAL_STEPS);
        let arrival = reach(map, portal, from);
        if self.is_redundant(map.wall_of[portal], arrival, watch) {
            return Ok(());
        }
        let index = self.record(portal, arrival)?;
        let mut at = self.queue.push(index)?;
        while at > 0 && arrival[2] < self.key((at - 1) / 2) {
            (self.queue[at], at) = (self.queue[(at - 1) / 2], (at - 1) / 2);
        }
        self.queue[at] = index;
        Ok(())
    }

    fn key(&self, at: u32) -> T {
        self.queue.get(at as usize).map_or(T::INFINITY, |&index| self.arrivals[index][2])
    }

    fn cheapest(&mut self) -> Option<u32> {
        let (first, last, mut at) = (*self.queue.first()?, self.queue.pop()?, 0);
        loop {
            let child = 2 * at + 1 + u32::from(self.key(2 * at + 2) < self.key(2 * at + 1));
            if self.key(child) >= self.arrivals[last][2] {
                self.queue[at] = last;
                return Some(first);
            }
            (self.queue[at], at) = (self.queue[child], child);
        }
    }
}

/// Whether one source makes another redundant.
fn outdoes<T: Real>(one: Source<T>, [x, y, cost]: Source<T>) -> bool {
    // A tie must count as redundant in spite of rounding, or equal paths would multiply.
    via(one, Point::new(x, y)) <= cost * (T::ONE + T::TWO * T::EPSILON)
}

/// Goes on to the nearest point of a portal.
fn reach<T: Real>(map: &TrapezoidMap<T>, portal: u32, from: Source<T>) -> Source<T> {
    let [low, high] = map.portal(portal);
    let to = Point::new(low.x, clamp(from[1], low.y, high.y));
    [to.x, to.y, via(from, to)]
}
