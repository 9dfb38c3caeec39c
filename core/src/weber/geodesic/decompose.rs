//! Builds a [`TrapezoidMap`], in one sweep.

use core::ops::Range;

use super::Fault;
use super::map::TrapezoidMap;
use crate::support::{Arena, Array, Bytes, heapsort, sort};
use crate::weber::status::{DOWN, NONE, UP};
use crate::weber::sweep::{EventGroup, SweepLine};
use crate::weber::vector::Vector;
use crate::weber::watch::Watch;
use crate::weber::{Error, Problem};
use crate::{Point, Real};

/// So many are sorted by insertion, whichever sort is asked.
const FEW_PORTALS: usize = 16;

struct MapBuilder<'a, 'm, T> {
    map: &'a mut TrapezoidMap<'m, T>,
    problem: &'a Problem<'a, T>,
    watch: &'a Watch<'a, T>,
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
#[inline(never)]
pub(super) fn build<T: Real>(
    (map, faces): (&mut TrapezoidMap<'_, T>, usize),
    problem: &Problem<'_, T>,
    is_transposed: bool,
    arena: &mut Arena<'_>,
    watch: &Watch<T>,
) -> Result<(), Fault> {
    let mut arena = arena.scratch();
    let mut builder = MapBuilder::new((map, faces), problem, is_transposed, &mut arena, watch);
    builder.sweep.load(&mut (0..problem.region.ends().len() as u32));
    let mut waiting = builder.customers_by_x(&mut arena);
    let is_edge = &mut arena.dirty(problem.region.vertices().len());
    let mut done = 0;
    while let Some((x, column)) = builder.sweep.column(done) {
        waiting = builder.house(waiting, x);
        let first_portal = builder.map.by_wall.len();
        (builder.x, builder.newest) = (x, builder.map.faces());
        builder.sweep.pass(column.clone())?;
        builder.renew_faces(column.clone(), is_edge)?;
        builder.sort_portals(first_portal);
        done = column.end;
        builder.join(first_portal, column)?;
    }
    let lost = builder.map.homes.iter().position(|home| *home == NONE);
    lost.map_or(Ok(()), |customer| Err(Error::CustomerOutside(customer).into()))
}

impl<'a, 'm, T: Real> MapBuilder<'a, 'm, T> {
    #[inline(never)]
    fn new<'b: 'a>(
        (map, faces): (&'a mut TrapezoidMap<'m, T>, usize),
        problem: &'a Problem<'a, T>,
        is_transposed: bool,
        arena: &mut Arena<'b>,
        watch: &'a Watch<'a, T>,
    ) -> Self {
        let sweep = SweepLine::new(problem.region, is_transposed, arena, watch);
        map.origin = sweep.view(problem.origin());
        let face_of = arena.filled(problem.region.vertices().len(), NONE);
        Self {
            map,
            problem,
            watch,
            sweep,
            face_of,
            edges: arena.dirty(faces),
            x: T::ZERO,
            newest: 0,
        }
    }

    fn place(&self, customer: u32) -> Point<T> {
        let customer = self.problem.customers.get(customer as usize);
        self.sweep.view(customer.map(|it| it.at).unwrap_or_default())
    }

    #[inline(never)]
    fn customers_by_x<'b>(&self, arena: &mut Arena<'b>) -> &'b [u32] {
        let order = arena.dirty::<u32>(self.problem.customers.len()).into_slice();
        order.iter_mut().zip(0..).for_each(|(slot, customer)| *slot = customer);
        self.watch.sort(order, |&a, &b| self.place(a).x < self.place(b).x);
        order
    }

    /// Finds the faces of the customers up to x, and gives those that still wait. One that is on
    /// the line is tried on both sides of it.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn house<'b>(&mut self, waiting: &'b [u32], x: T) -> &'b [u32] {
        let mut passed = 0;
        for &customer in waiting {
            let at = self.place(customer);
            if at.x > x {
                break;
            }
            self.watch.count(2);
            let face = self.face_at(at);
            self.map.homes[customer as usize] = face.min(self.map.homes[customer as usize]);
            passed += usize::from(at.x < x);
        }
        waiting.get(passed..).unwrap_or_default()
    }

    /// Ends and begins the faces at a column that the line has passed.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn renew_faces(&mut self, column: Range<usize>, is_edge: &mut Array<u8>) -> Result<(), Fault> {
        let mut done = column.start;
        while let Some(group) = self.sweep.group(done..column.end) {
            is_edge[done] = u8::from(self.leave(&group)? | self.sweep.wind(&group, true)?);
            done = group.events.end;
        }
        done = column.start;
        while let Some(group) = self.sweep.group(done..column.end) {
            self.enter(&group, is_edge[done] == 1)?;
            done = group.events.end;
        }
        Ok(())
    }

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
        self.watch.count(3);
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
        self.watch.count(2);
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
            self.watch.count(1);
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

    /// Sorts the portals on the line by their floors.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn sort_portals(&mut self, first: usize) {
        let Self { map, sweep, edges, x, .. } = self;
        let floor = |portal: u32| edges[portal as usize / 2][0];
        let is_lower = |a: &u32, b: &u32| sweep.compare_at(*x, floor(*a), floor(*b)).is_lt();
        match map.by_wall.get_mut(first..).unwrap_or_default() {
            // This is where a device's stack is deepest, and heapsort keeps no list on it.
            few if few.len() <= FEW_PORTALS => heapsort(few, is_lower),
            many => sort(many, is_lower),
        }
    }

    /// Groups the portals on the line into walls.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn join(&mut self, first: usize, column: Range<usize>) -> Result<(), Fault> {
        let Self { map, sweep, edges, x, .. } = self;
        let edges = |portal: u32| edges[portal as usize / 2];
        let portals = map.by_wall.get_mut(first..).unwrap_or_default();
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
