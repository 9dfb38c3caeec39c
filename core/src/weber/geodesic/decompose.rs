//! Builds a [`TrapezoidMap`], in one sweep.

use core::ops::Range;

use super::Fault;
use super::map::TrapezoidMap;
use crate::support::{Arena, Array, Bytes, sort};
use crate::weber::status::{DOWN, NONE, UP};
use crate::weber::sweep::{EventGroup, SweepLine};
use crate::weber::vector::Vector;
use crate::weber::{Error, Problem};
use crate::{Point, Real};

struct MapBuilder<'a, 'm, T> {
    map: &'a mut TrapezoidMap<'m, T>,
    problem: &'a Problem<'a, T>,
    sweep: SweepLine<'a, T>,
    /// The face that each edge lies in or bounds.
    face_of: Array<'a, u32>,
    /// The floor and the ceiling of each face.
    edges: Array<'a, [u32; 2]>,
    /// Where the sweep line is.
    x: T,
    /// The first face that begins there.
    newest: u32,
}

pub(super) const fn bytes<T: Real>(size: usize, faces: usize) -> Bytes {
    let edges = Bytes::NONE.array::<u32>(size).array::<u8>(size);
    SweepLine::<T>::bytes(size).and(edges).array::<[u32; 2]>(faces).array::<u32>(size)
}

/// Fills an empty map that has so many faces. If transposed, it shows the mirror image.
pub(super) fn build<T: Real>(
    (map, faces): (&mut TrapezoidMap<'_, T>, usize),
    problem: &Problem<'_, T>,
    is_transposed: bool,
    arena: &mut Arena<'_>,
) -> Result<(), Fault> {
    let (mut arena, len) = (arena.scratch(), problem.region.vertices().len());
    let sweep = SweepLine::new(problem.region, is_transposed, &mut arena);
    map.origin = sweep.view(problem.origin());
    let place = |customer: u32| {
        let at = problem.customers.get(customer as usize).map(|it| it.at).unwrap_or_default();
        if is_transposed { at.transposed() } else { at }
    };
    let mut waiting = arena.dirty::<u32>(problem.customers.len());
    waiting.iter_mut().zip(0..).for_each(|(slot, customer)| *slot = customer);
    sort(&mut waiting, |&a, &b| place(a).x < place(b).x);
    let (mut waiting, mut is_edge) = (&*waiting, arena.dirty::<u8>(len));
    let (face_of, edges) = (arena.filled(len, NONE), arena.dirty(faces));
    let mut builder = MapBuilder { map, problem, sweep, face_of, edges, x: T::ZERO, newest: 0 };

    let mut done = 0;
    while let Some((x, column)) = builder.sweep.column(done) {
        // A customer on the line is tried on both sides of it.
        for &customer in waiting.iter().take_while(|&&customer| place(customer).x <= x) {
            let face = builder.face_at(place(customer));
            builder.map.homes[customer as usize] = face.min(builder.map.homes[customer as usize]);
        }
        let passed = waiting.iter().take_while(|&&customer| place(customer).x < x).count();
        waiting = waiting.get(passed..).unwrap_or_default();

        let first_portal = builder.map.by_wall.len();
        (builder.x, builder.newest) = (x, builder.map.faces());
        builder.sweep.pass(column.clone())?;
        while let Some(group) = builder.sweep.group(done..column.end) {
            is_edge[done] = u8::from(builder.leave(&group)? | builder.sweep.wind(&group, true)?);
            done = group.events.end;
        }
        done = column.start;
        while let Some(group) = builder.sweep.group(done..column.end) {
            builder.enter(&group, is_edge[done] == 1)?;
            done = group.events.end;
        }
        builder.join(first_portal, column)?;
    }
    let lost = builder.map.homes.iter().position(|home| *home == NONE);
    lost.map_or(Ok(()), |customer| Err(Error::CustomerOutside(customer).into()))
}

impl<T: Real> MapBuilder<'_, '_, T> {
    fn face_at(&self, point: Point<T>) -> u32 {
        match self.sweep.around(point) {
            [below, _] if self.sweep.is_open(below, UP) => self.face_of[below as usize],
            [_, above] if above != NONE && self.sweep.side(above, point).is_eq() => {
                self.face_of[above as usize]
            }
            _ => NONE,
        }
    }

    /// The point of an edge at x, relative to the origin.
    fn point(&self, edge: u32, x: T) -> Point<T> {
        let ([a, b], origin) = (self.sweep.ends(edge), self.map.origin);
        let y = a.minus(origin).toward(b.minus(origin), (x - a.x) / (b.x - a.x)).y;
        Point::new(x - origin.x, y)
    }

    fn portal(&self, face: u32) -> [T; 3] {
        let [floor, ceiling] = self.edges[face as usize].map(|edge| self.point(edge, self.x).y);
        [self.x, floor, ceiling.greater(floor)]
    }

    /// Deals with the edges that end in a group, and says whether one was a boundary.
    fn leave(&mut self, group: &EventGroup<T>) -> Result<bool, Fault> {
        let mut has_boundary = false;
        for event in group.events.clone() {
            for edge in self.sweep.edges_at(event, 1).into_iter().flatten() {
                has_boundary |= self.sweep.is_boundary(edge);
                self.release(edge, self.sweep.is_boundary(edge))?;
            }
        }
        Ok(has_boundary)
    }

    /// Records an edge's strip up to the line, and may end its face there.
    fn release(&mut self, edge: u32, ends_face: bool) -> Result<(), Fault> {
        let face = self.face_of[edge as usize];
        if face == NONE {
            return Ok(());
        }
        let since = self.sweep.ends(edge)[0].x.greater(self.map.portals[2 * face][0]);
        let density = self.problem.density_at(edge);
        if since < self.x && edge != self.edges[face as usize][0] && density > T::ZERO {
            let [a, b] = [since, self.x].map(|x| self.point(edge, x));
            let density = if self.sweep.rise(edge) > 0 { -density } else { density };
            self.map.strips.push([a.x, a.y, b.x, b.y, density])?;
            self.map.strip_faces.push(face)?;
        }
        if ends_face && self.map.portals[2 * face + 1][0] != self.x {
            self.map.portals[2 * face + 1] = self.portal(face);
            self.map.by_wall.push(2 * face + 1)?;
        }
        Ok(())
    }

    /// Gives faces to the edges in a group: new ones if it is on the boundary.
    fn enter(&mut self, group: &EventGroup<T>, is_boundary: bool) -> Result<(), Fault> {
        let [below, mut edge] = self.sweep.around(group.low);
        if is_boundary && self.sweep.is_open(below, UP) {
            self.begin_face(below)?;
        }
        while self.sweep.meets(edge, group) {
            if is_boundary {
                self.begin_face(edge)?;
            } else if below != NONE {
                self.face_of[edge as usize] = self.face_of[below as usize];
            }
            edge = self.sweep.status.step(edge, UP);
        }
        Ok(())
    }

    /// Begins the face around an edge, unless that has been done.
    fn begin_face(&mut self, mut edge: u32) -> Result<(), Fault> {
        // Faces are numbered in the order in which they begin.
        if (self.newest..NONE).contains(&self.face_of[edge as usize]) {
            return Ok(());
        }
        while self.sweep.is_open(edge, DOWN) {
            edge = self.sweep.status.step(edge, DOWN);
        }
        let (floor, face) = (edge, self.map.faces());
        loop {
            self.release(edge, true)?;
            self.face_of[edge as usize] = face;
            if !self.sweep.is_open(edge, UP) {
                break;
            }
            edge = self.sweep.status.step(edge, UP);
        }
        self.map.corners.push([floor, edge].map(|edge| self.sweep.corners(edge)))?;
        self.edges[face as usize] = [floor, edge];
        for portal in [self.portal(face), [T::INFINITY; 3]] {
            self.map.portals.push(portal)?;
            self.map.wall_of.push(NONE)?;
        }
        self.map.by_wall.push(2 * face)?;
        Ok(())
    }

    /// Groups the portals on the line into walls.
    fn join(&mut self, first: usize, column: Range<usize>) -> Result<(), Fault> {
        let Self { map, sweep, edges, x, .. } = self;
        let edges = |portal: u32| edges[portal as usize / 2];
        let portals = map.by_wall.get_mut(first..).unwrap_or_default();
        sort(portals, |&a, &b| sweep.compare_at(*x, edges(a)[0], edges(b)[0]).is_lt());
        let (mut wall, mut top, mut group) = (NONE, NONE, sweep.group(column.clone()));
        for (at, &portal) in (first as u32..).zip(&*portals) {
            let [floor, ceiling] = edges(portal);
            while let Some(passed) = group.take_if(|group| !sweep.meets(floor, group)) {
                group = sweep.group(passed.events.end..column.end);
            }
            // Edges that run along the line join portals too, even with no area beside them.
            let is_bridged = |group: &EventGroup<T>| sweep.side(top, group.low).is_le();
            if wall == NONE
                || sweep.compare_at(*x, floor, top).is_gt()
                    && !group.as_ref().is_some_and(is_bridged)
            {
                (wall, top) = (map.walls.push([at, at])?, ceiling);
            } else if sweep.compare_at(*x, ceiling, top).is_gt() {
                top = ceiling;
            }
            (map.wall_of[portal], map.walls[wall][1]) = (wall, at + 1);
        }
        Ok(())
    }
}
