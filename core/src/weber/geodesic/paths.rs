//! The shortest-path map of a site, and the mean distance over it.
//!
//! Faces are convex, so a path crosses one at its L1 length, and keeps its height until a floor or
//! a ceiling forces it off. Dijkstra's method finds, on each wall, the arrivals that no other
//! makes redundant. The distance in a face is the least cost from the arrivals at its portals.

use super::map::TrapezoidMap;
use crate::support::list::{Full, List};
use crate::support::{Arena, Array, Bytes, Sum};
use crate::weber::Problem;
use crate::weber::convex::{Convex, Source, via};
use crate::weber::status::NONE;
use crate::weber::vector::{Vector, clamp};
use crate::{Point, Real};

pub(super) struct Paths<'m, T> {
    arrivals: List<'m, Source<T>>,
    /// The portal that each came by, and the arrival before it on its wall.
    links: List<'m, [u32; 2]>,
    /// The latest arrival on each wall.
    latest: Array<'m, u32>,
    /// A binary heap of arrivals, the cheapest first.
    queue: List<'m, u32>,
    sources: List<'m, Source<T>>,
}

impl<'m, T: Real> Paths<'m, T> {
    pub(super) const fn bytes(faces: usize) -> Bytes {
        let arrivals = Bytes::NONE.array::<Source<T>>(faces).array::<[u32; 2]>(faces).times(2);
        arrivals.array::<u32>(faces.saturating_add(1)).array::<u32>(faces).array::<Source<T>>(faces)
    }

    pub(super) fn new(faces: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            arrivals: List::new(2 * faces, arena),
            links: List::new(2 * faces, arena),
            latest: arena.dirty(faces + 1),
            queue: List::new(faces, arena),
            sources: List::new(faces, arena),
        }
    }

    /// The mean distance from a point of a face, relative to the map's origin.
    pub(super) fn cost(
        &mut self,
        map: &TrapezoidMap<T>,
        problem: &Problem<T>,
        start: u32,
        site: Point<T>,
    ) -> Result<T, Full> {
        let site = [site.x, site.y, T::ZERO];
        self.spread(map, start, site)?;
        let mut sum = Sum::default();
        for (face, [floor, top], density) in map.demand() {
            let sources = self.sources_in(map, face, (start, site))?;
            Convex::trapezoid(floor, top).divide(sources, &mut |index, part| {
                sum += density * sources.get(index).map_or(T::ZERO, |it| part.integral(*it));
            });
        }
        for ((at, share), &face) in problem.shares().zip(map.homes.iter()) {
            let sources = self.sources_in(map, face, (start, site))?.iter();
            let costs = sources.map(|source| via(*source, at.minus(map.origin)));
            sum += share * costs.fold(T::MAX, T::lesser);
        }
        Ok(sum.value())
    }

    fn spread(&mut self, map: &TrapezoidMap<T>, start: u32, site: Source<T>) -> Result<(), Full> {
        self.latest.iter_mut().take(map.walls.len()).for_each(|latest| *latest = NONE);
        self.arrivals.clear();
        self.links.clear();
        self.queue.clear();
        self.offer(map, 2 * start, site)?;
        self.offer(map, 2 * start + 1, site)?;
        while let Some(index) = self.cheapest() {
            let (arrival, came_by) = (self.arrivals[index], self.links[index][0]);
            let wall = map.wall_of[came_by];
            if self.is_redundant(wall, arrival) {
                continue;
            }
            self.links[index][1] = core::mem::replace(&mut self.latest[wall as usize], index);
            for &portal in map.portals_of(wall).iter().filter(|portal| **portal != came_by) {
                self.offer(map, portal ^ 1, reach(map, portal, arrival))?;
            }
        }
        Ok(())
    }

    fn on_wall(&self, wall: u32) -> impl Iterator<Item = u32> {
        let known = |index: u32| (index != NONE).then_some(index);
        core::iter::successors(known(self.latest[wall as usize]), move |&index| {
            known(self.links[index][1])
        })
    }

    fn is_redundant(&self, wall: u32, [x, y, cost]: Source<T>) -> bool {
        // A tie must count as redundant in spite of rounding, or equal paths would multiply.
        let enough = cost * (T::ONE + T::TWO * T::EPSILON);
        self.on_wall(wall).any(|index| via(self.arrivals[index], Point::new(x, y)) <= enough)
    }

    fn offer(&mut self, map: &TrapezoidMap<T>, portal: u32, from: Source<T>) -> Result<(), Full> {
        let arrival = reach(map, portal, from);
        if self.is_redundant(map.wall_of[portal], arrival) {
            return Ok(());
        }
        let index = self.arrivals.push(arrival)?;
        self.links.push([portal, NONE])?;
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

    fn sources_in(
        &mut self,
        map: &TrapezoidMap<T>,
        face: u32,
        (start, site): (u32, Source<T>),
    ) -> Result<&[Source<T>], Full> {
        self.sources.clear();
        if face == start {
            self.sources.push(site)?;
            return Ok(&self.sources);
        }
        for portal in [2 * face, 2 * face + 1] {
            let mut index = self.latest[map.wall_of[portal] as usize];
            while index != NONE {
                let [came_by, before] = self.links[index];
                if came_by != portal {
                    self.sources.push(reach(map, portal, self.arrivals[index]))?;
                }
                index = before;
            }
        }
        Ok(&self.sources)
    }
}

/// Goes on to the nearest point of a portal.
fn reach<T: Real>(map: &TrapezoidMap<T>, portal: u32, from: Source<T>) -> Source<T> {
    let [low, high] = map.portal(portal);
    let to = Point::new(low.x, clamp(from[1], low.y, high.y));
    [to.x, to.y, via(from, to)]
}
