//! A vertical line that passes over a region, and knows how often its rings wind around each gap.
//!
//! Edges that cross are found as by Shamos and Hoey. Vertical edges never enter the status: they
//! only join vertices into a [`EventGroup`]. Of two edges on one line, the one with the region
//! above it counts as lower, so a border that two polygons share leaves no gap between them.

use core::cmp::Ordering;
use core::ops::Range;

use super::predicate::{cross, turn};
use super::status::{DOWN, NONE, SweepStatus, UP};
use super::vector::Vector;
use super::watch::Watch;
use super::{Error, Region};
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes};
use crate::{Point, Real};

/// An edge is named by its first vertex.
pub(super) struct SweepLine<'m, T> {
    region: Region<'m, T>,
    watch: &'m Watch<'m, T>,
    /// Whether x and y have changed places.
    is_transposed: bool,
    /// The vertex before each, and the one after.
    ring: Array<'m, [u32; 2]>,
    /// The vertices of the rings that are loaded, by x and then y.
    events: List<'m, u32>,
    /// Just above each edge.
    winding: Array<'m, i32>,
    pub(super) status: SweepStatus<'m>,
}

/// A stretch of the line on which something changes.
pub(super) struct EventGroup<T> {
    pub(super) events: Range<usize>,
    pub(super) low: Point<T>,
    high: Point<T>,
}

impl<'m, T: Real> SweepLine<'m, T> {
    pub(super) const fn bytes(vertices: usize) -> Bytes {
        SweepStatus::bytes(vertices)
            .array::<[u32; 2]>(vertices)
            .array::<u32>(vertices)
            .array::<i32>(vertices)
    }

    /// It has no rings until some are [loaded](Self::load).
    pub(super) fn new<'a: 'm>(
        region: Region<'m, T>,
        is_transposed: bool,
        arena: &mut Arena<'a>,
        watch: &'m Watch<'m, T>,
    ) -> Self {
        let len = region.vertices().len();
        let (ring, events) = (arena.dirty(len), List::new(len, arena));
        let (winding, status) = (arena.dirty(len), SweepStatus::new(len, arena));
        Self { region, watch, is_transposed, ring, events, winding, status }
    }

    /// Puts the line before these rings. It passes over no others.
    pub(super) fn load(&mut self, rings: &mut dyn Iterator<Item = u32>) {
        self.status.clear();
        self.events.clear();
        for Range { start, end } in rings.map(|ring| self.region.span(ring)) {
            for at in self.watch.each(1, start..end) {
                let before = if at == start { end - 1 } else { at - 1 };
                let after = if at + 1 == end { start } else { at + 1 };
                // A mirror image runs the other way round.
                self.ring[at as usize] =
                    if self.is_transposed { [after, before] } else { [before, after] };
                self.winding[at as usize] = -1;
                // There is room for every vertex.
                _ = self.events.push(at);
            }
        }
        let (vertices, is_transposed) = (self.region.vertices(), self.is_transposed);
        let vertex = |index: u32| {
            let point = vertices.get(index as usize).copied().unwrap_or_default();
            if is_transposed { point.transposed() } else { point }
        };
        self.watch.sort(&mut self.events, |&a, &b| vertex(a).precedes(vertex(b)));
    }

    /// Passes over some rings, to find those that cross or wind the wrong way.
    pub(super) fn check(
        &mut self,
        rings: &mut dyn Iterator<Item = u32>,
        may_overlap: bool,
    ) -> Result<(), Error> {
        self.load(rings);
        let mut done = 0;
        while let Some((_, column)) = self.column(done) {
            while done < column.end && self.hand_over(done)? {
                done += 1;
            }
            self.pass(done..column.end)?;
            while let Some(group) = self.group(done..column.end) {
                self.wind(&group, may_overlap)?;
                done = group.events.end;
            }
        }
        Ok(())
    }

    pub(super) fn view(&self, point: Point<T>) -> Point<T> {
        if self.is_transposed { point.transposed() } else { point }
    }

    fn vertex(&self, index: u32) -> Point<T> {
        self.view(self.region.vertices().get(index as usize).copied().unwrap_or_default())
    }

    /// The vertices at the left and right ends of an edge.
    pub(super) fn corners(&self, edge: u32) -> [u32; 2] {
        let next = self.ring[edge as usize][1];
        if self.vertex(edge).x < self.vertex(next).x { [edge, next] } else { [next, edge] }
    }

    pub(super) fn ends(&self, edge: u32) -> [Point<T>; 2] {
        let [left, right] = self.corners(edge);
        [self.vertex(left), self.vertex(right)]
    }

    /// 1 if the edge has its polygon above it, and -1 if below.
    pub(super) fn rise(&self, edge: u32) -> i32 {
        if self.corners(edge)[0] == edge { 1 } else { -1 }
    }

    /// Whether the region goes on beyond an edge, `UP` or `DOWN`.
    pub(super) fn is_open(&self, edge: u32, way: usize) -> bool {
        edge != NONE && self.winding[edge as usize] != if way == DOWN { self.rise(edge) } else { 0 }
    }

    pub(super) fn is_boundary(&self, edge: u32) -> bool {
        !self.is_open(edge, DOWN) || !self.is_open(edge, UP)
    }

    /// The next x, and the events there.
    pub(super) fn column(&self, start: usize) -> Option<(T, Range<usize>)> {
        let rest = self.events.get(start..)?;
        let x = self.vertex(*rest.first()?).x;
        let level = rest.iter().take_while(|&&at| self.vertex(at).x == x);
        Some((x, start..start + self.watch.each(1, level).count()))
    }

    /// The edges that start (0) or end (1) at an event.
    pub(super) fn edges_at(&self, event: usize, end: usize) -> [Option<u32>; 2] {
        self.watch.count(2);
        let vertex = self.events[event as u32];
        let [before, after] = self.ring[vertex as usize];
        [(before, before), (vertex, after)].map(|(edge, other)| {
            let (x, other) = (self.vertex(vertex).x, self.vertex(other).x);
            (if end == 0 { other > x } else { other < x }).then_some(edge)
        })
    }

    /// Moves the line past a column. Each of its groups must then be [wound](Self::wind).
    pub(super) fn pass(&mut self, column: Range<usize>) -> Result<(), Error> {
        for event in column.clone() {
            for edge in self.edges_at(event, 1).into_iter().flatten() {
                self.keep_apart([self.status.step(edge, DOWN), self.status.step(edge, UP)])?;
                self.status.remove(edge);
            }
        }
        for event in column {
            for edge in self.edges_at(event, 0).into_iter().flatten() {
                let [below, above] = self.status.around(|other| {
                    self.order(edge, other).then(self.rise(other).cmp(&self.rise(edge))).is_gt()
                });
                self.keep_apart([below, edge]).and(self.keep_apart([edge, above]))?;
                self.status.insert(edge, [below, above]);
            }
        }
        Ok(())
    }

    /// Passes one event without a search, if one edge only hands over to the next there and no
    /// other edge touches them. Most events are like that.
    fn hand_over(&mut self, event: usize) -> Result<bool, Error> {
        let [old, new] = [self.edges_at(event, 1), self.edges_at(event, 0)];
        let (Some(old), Some(new)) = (old[0].or(old[1]), new[0].or(new[1])) else {
            return Ok(false);
        };
        let (below, above) = (self.status.step(old, DOWN), self.status.step(old, UP));
        let at = self.vertex(self.events[event as u32]);
        let is_clear = (below == NONE || self.side(below, at).is_gt())
            && (above == NONE || self.side(above, at).is_lt());
        if is_clear {
            self.keep_apart([below, new]).and(self.keep_apart([new, above]))?;
            self.status.remove(old);
            self.status.insert(new, [below, above]);
            self.winding[new as usize] = self.winding[old as usize];
        }
        Ok(is_clear)
    }

    fn turn(&self, a: Point<T>, b: Point<T>, c: Point<T>) -> Ordering {
        self.watch.count(2);
        turn(a, b, c, self.watch)
    }

    /// Whether an edge is above one that started no later.
    fn order(&self, edge: u32, other: u32) -> Ordering {
        let ([a, b], [c, d]) = (self.ends(edge), self.ends(other));
        self.turn(c, d, a).then_with(|| self.turn(c, d, b))
    }

    /// Compares the heights of two edges at the line.
    pub(super) fn compare_at(&self, x: T, one: u32, other: u32) -> Ordering {
        let (first @ [a, b], second @ [c, d]) = (self.ends(one), self.ends(other));
        let on_line =
            |[a, b]: [Point<T>; 2]| if a.x == x { Some(a) } else { (b.x == x).then_some(b) };
        match (on_line(first), on_line(second)) {
            (Some(end), _) => self.turn(c, d, end),
            (_, Some(end)) => self.turn(a, b, end).reverse(),
            _ if a.x >= c.x => self.order(one, other),
            _ => self.order(other, one).reverse(),
        }
    }

    fn keep_apart(&self, [one, other]: [u32; 2]) -> Result<(), Error> {
        self.watch.count(4);
        let crosses =
            one != NONE && other != NONE && cross(self.ends(one), self.ends(other), self.watch);
        if crosses { Err(Error::Crossing(self.name(one), self.name(other))) } else { Ok(()) }
    }

    fn name(&self, edge: u32) -> usize {
        (if self.is_transposed { self.ring[edge as usize][1] } else { edge }) as usize
    }

    /// The group that starts with the first of these events.
    pub(super) fn group(&self, events: Range<usize>) -> Option<EventGroup<T>> {
        let low = self.vertex(self.events[events.clone().next()? as u32]);
        let mut group = EventGroup { events: events.start..events.start, low, high: low };
        while group.events.end < events.end {
            self.watch.count(1);
            let vertex = self.events[group.events.end as u32];
            if self.vertex(vertex).y > group.high.y {
                break;
            }
            for other in self.ring[vertex as usize].map(|other| self.vertex(other)) {
                if other.x == low.x {
                    group.high.y = group.high.y.greater(other.y);
                }
            }
            group.events.end += 1;
        }
        Some(group)
    }

    /// Where a point is beside an edge: `Greater` is above.
    pub(super) fn side(&self, edge: u32, point: Point<T>) -> Ordering {
        let [a, b] = self.ends(edge);
        self.turn(a, b, point)
    }

    /// The last edge below a point, and the next.
    pub(super) fn around(&self, point: Point<T>) -> [u32; 2] {
        self.status.around(|edge| self.side(edge, point).is_gt())
    }

    /// Whether an edge at or above the lowest event of a group meets it.
    pub(super) fn meets(&self, edge: u32, group: &EventGroup<T>) -> bool {
        edge != NONE && self.side(edge, group.high).is_ge()
    }

    /// Counts the windings in a group anew. Says whether an edge in it is, or was, a boundary.
    pub(super) fn wind(&mut self, group: &EventGroup<T>, may_overlap: bool) -> Result<bool, Error> {
        let [below, mut edge] = self.around(group.low);
        let mut winding = if below == NONE { 0 } else { self.winding[below as usize] };
        let mut has_boundary = false;
        while self.meets(edge, group) {
            has_boundary |= self.winding[edge as usize] >= 0 && self.is_boundary(edge);
            winding += self.rise(edge);
            self.winding[edge as usize] = winding;
            has_boundary |= self.is_boundary(edge);
            let above = self.status.step(edge, UP);
            if winding < 0 {
                return Err(Error::InsideOut(self.name(edge)));
            }
            let has_area = || self.ends(above).iter().any(|end| self.side(edge, *end).is_ne());
            if winding > 1 && !may_overlap && above != NONE && has_area() {
                return Err(Error::Overlap(self.name(edge)));
            }
            edge = above;
        }
        Ok(has_boundary)
    }
}
