//! A vertical line that passes over rings, with the edges that it meets in order.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::finger_set::FingerSet;
use super::rings::{Ring, side};
use crate::Error;
use crate::space::Point;

/// An edge that is not vertical, or a probe: a point, just below or above the edges through it.
#[derive(Clone, Copy, Debug)]
pub(super) struct SweptEdge {
    /// From left to right.
    pub(super) ends: [Point; 2],
    /// 1 if its ring's inside is above it, and -1 if below. A probe has 2 or -2.
    pub(super) rise: i32,
    pub(super) id: usize,
}

impl SweptEdge {
    fn probe(at: Point, rise: i32) -> Self {
        Self { ends: [at; 2], rise, id: 0 }
    }

    /// Where it is beside another, just right of where both have begun.
    pub(super) fn beside(&self, other: &Self) -> Ordering {
        let order = |late: &Self, early: &Self| {
            side(early.ends, late.ends[0]).then_with(|| side(early.ends, late.ends[1]))
        };
        match (self.rise.abs(), other.rise.abs()) {
            (2, 2) => self.ends[0][1].partial_cmp(&other.ends[0][1]).unwrap_or(Ordering::Equal),
            (mine, theirs) if (mine, self.ends[0][0]) >= (theirs, other.ends[0][0]) => {
                order(self, other)
            }
            _ => order(other, self).reverse(),
        }
    }
}

/// On one line, edges with the inside above come first, so a shared border leaves no gap.
impl Ord for SweptEdge {
    fn cmp(&self, other: &Self) -> Ordering {
        self.beside(other).then(other.rise.cmp(&self.rise)).then(self.id.cmp(&other.id))
    }
}

impl PartialOrd for SweptEdge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for SweptEdge {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for SweptEdge {}

/// A stretch of the line where edges begin, end, or run along it.
pub(super) struct EventGroup {
    pub(super) ends: [Point; 2],
    pub(super) ended: Vec<SweptEdge>,
    /// Whether an edge in it has the outside on one side, or had.
    pub(super) is_boundary: bool,
}

#[derive(Clone, Copy)]
enum SweepEvent {
    Begin(SweptEdge),
    End(SweptEdge),
    Upright(f64),
}

pub(super) struct EdgeSweep {
    /// The vertices of all rings. An edge has the id of the vertex that it leaves.
    vertices: Vec<Point>,
    /// Where each ring starts among them, and where the last one ends.
    starts: Vec<usize>,
    is_mirrored: bool,
    /// The vertices that the line has yet to pass, the last first.
    ahead: Vec<(Point, usize)>,
    /// The edges that the line meets, from the bottom up.
    status: FingerSet<SweptEdge>,
    /// Just above each edge.
    winding: Vec<Option<i32>>,
}

impl EdgeSweep {
    /// With `axis` 1, it sweeps the mirror image, in which x and y have changed places.
    pub(super) fn new<'a>(all: impl Iterator<Item = &'a Ring>, axis: usize) -> Self {
        let (mut vertices, mut starts) = (Vec::new(), vec![0]);
        for ring in all {
            vertices.extend(ring.iter().map(|at| [at[axis], at[1 - axis]]));
            starts.push(vertices.len());
        }
        let mut ahead: Vec<_> = vertices.iter().copied().zip(0..).collect();
        ahead.par_sort_unstable_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(Ordering::Equal));
        let winding = vec![None; vertices.len()];
        Self { vertices, starts, is_mirrored: axis == 1, ahead, status: FingerSet::new(), winding }
    }

    /// Every edge's id is below this.
    pub(super) fn edge_count(&self) -> usize {
        self.vertices.len()
    }

    pub(super) fn ring_of(&self, id: usize) -> usize {
        self.starts.partition_point(|&start| start <= id) - 1
    }

    pub(super) fn next_x(&self) -> Option<f64> {
        self.ahead.last().map(|(at, _)| at[0])
    }

    /// What becomes of a vertex's two edges when the line passes it.
    fn events(&self, vertex: usize) -> [SweepEvent; 2] {
        let ring = self.ring_of(vertex);
        let (first, last) = (self.starts[ring], self.starts[ring + 1] - 1);
        let before = if vertex == first { last } else { vertex - 1 };
        let after = if vertex == last { first } else { vertex + 1 };
        [(before, vertex), (vertex, after)].map(|(id, to)| {
            let (a, b) = (self.vertices[id], self.vertices[to]);
            let ends = if a[0] < b[0] { [a, b] } else { [b, a] };
            // A mirror puts a ring's inside on its right.
            let rise = if (a[0] < b[0]) != self.is_mirrored { 1 } else { -1 };
            if a[0] == b[0] {
                SweepEvent::Upright(a[1].max(b[1]))
            } else if ends[0][0] == self.vertices[vertex][0] {
                SweepEvent::Begin(SweptEdge { ends, rise, id })
            } else {
                SweepEvent::End(SweptEdge { ends, rise, id })
            }
        })
    }

    /// Checks that the rings wind once around each point, or not at all.
    pub(super) fn check(&mut self) -> Result<(), Fault<SweptEdge>> {
        while self.next_x().is_some() {
            if !self.hand_over()? {
                self.pass(false)?;
            }
        }
        Ok(())
    }

    /// Passes the next x, and gives the groups there from the bottom up.
    pub(super) fn pass(&mut self, may_overlap: bool) -> Result<Vec<EventGroup>, Fault<SweptEdge>> {
        let x = self.next_x();
        let count = self.ahead.iter().rev().take_while(|(at, _)| Some(at[0]) == x).count();
        let passed = self.ahead.split_off(self.ahead.len() - count);
        let events = passed.iter().flat_map(|&(at, vertex)| self.events(vertex).map(|it| (at, it)));
        let events: Vec<_> = events.collect();
        let mut groups: Vec<EventGroup> = Vec::new();
        for &(at, event) in events.iter().rev() {
            if groups.last().is_none_or(|group| group.ends[1][1] < at[1]) {
                groups.push(EventGroup { ends: [at; 2], ended: Vec::new(), is_boundary: false });
            }
            let last = groups.len() - 1;
            let group = &mut groups[last];
            match event {
                SweepEvent::Upright(top) => group.ends[1][1] = top.max(group.ends[1][1]),
                SweepEvent::End(edge) => {
                    self.status.remove(&edge);
                    keep_apart(self.below(&edge).next(), self.upward(&edge).next())?;
                    group.is_boundary |= self.is_boundary(&edge);
                    group.ended.push(edge);
                }
                SweepEvent::Begin(_) => {}
            }
        }
        for &(_, event) in &events {
            if let SweepEvent::Begin(edge) = event {
                keep_apart(self.below(&edge).next(), Some(edge))?;
                keep_apart(Some(edge), self.upward(&edge).next())?;
                self.status.insert(edge);
            }
        }
        groups.iter_mut().try_for_each(|group| self.wind(group, may_overlap))?;
        Ok(groups)
    }

    /// Passes the next point alone, if one edge only hands over to another there, clear of the
    /// rest.
    fn hand_over(&mut self) -> Result<bool, Fault<SweptEdge>> {
        let [.., (beyond, _), (at, vertex)] = self.ahead[..] else { return Ok(false) };
        let ([SweepEvent::End(old), SweepEvent::Begin(new)]
        | [SweepEvent::Begin(new), SweepEvent::End(old)]) = self.events(vertex)
        else {
            return Ok(false);
        };
        if beyond == at {
            return Ok(false);
        }
        let ([below, above], slot) = self.status.entry(&old);
        let is_clear = below.is_none_or(|edge| side(edge.ends, at).is_gt())
            && above.is_none_or(|edge| side(edge.ends, at).is_lt());
        let Some(slot) = slot.filter(|_| is_clear) else { return Ok(false) };
        keep_apart(below, Some(new)).and(keep_apart(Some(new), above))?;
        *slot = new;
        self.winding[new.id] = self.winding[old.id];
        self.ahead.pop();
        Ok(true)
    }

    /// Counts the windings in a group anew.
    fn wind(&mut self, group: &mut EventGroup, may_overlap: bool) -> Result<(), Fault<SweptEdge>> {
        let mut winding = self.under(group.ends[0]).and_then(|it| self.winding[it.id]).unwrap_or(0);
        for edge in self.within(group.ends) {
            group.is_boundary |= self.is_boundary(&edge);
            winding += edge.rise;
            self.winding[edge.id] = Some(winding);
            group.is_boundary |= self.is_boundary(&edge);
            let has_area = || self.upward(&edge).nth(1).is_some_and(|it| it.beside(&edge).is_ne());
            if winding < 0 || (winding > 1 && !may_overlap && has_area()) {
                return Err(Fault::Overlap(edge));
            }
        }
        Ok(())
    }

    /// Whether the outside is just below an edge, and just above.
    pub(super) fn outside(&self, edge: &SweptEdge) -> [bool; 2] {
        [edge.rise, 0].map(|winding| self.winding[edge.id] == Some(winding))
    }

    pub(super) fn is_boundary(&self, edge: &SweptEdge) -> bool {
        self.outside(edge).contains(&true)
    }

    /// The edges below this one, the nearest first.
    pub(super) fn below(&self, edge: &SweptEdge) -> impl Iterator<Item = SweptEdge> + use<'_> {
        self.status.below(edge)
    }

    /// This edge and those above.
    pub(super) fn upward(&self, edge: &SweptEdge) -> impl Iterator<Item = SweptEdge> + use<'_> {
        self.status.upward(edge)
    }

    /// The nearest edge that passes below a point.
    pub(super) fn under(&self, at: Point) -> Option<SweptEdge> {
        self.below(&SweptEdge::probe(at, 2)).next()
    }

    /// The edges that meet a stretch of the line.
    pub(super) fn within(&self, [low, high]: [Point; 2]) -> Vec<SweptEdge> {
        let top = SweptEdge::probe(high, -2);
        self.upward(&SweptEdge::probe(low, 2)).take_while(|edge| *edge < top).collect()
    }
}

fn keep_apart(one: Option<SweptEdge>, other: Option<SweptEdge>) -> Result<(), Fault<SweptEdge>> {
    let splits = |line: &SweptEdge, edge: &SweptEdge| {
        // Sides are -1, 0 and 1, so the product is -1 just when they are opposite.
        side(line.ends, edge.ends[0]) as i8 * side(line.ends, edge.ends[1]) as i8 == -1
    };
    match one.zip(other) {
        Some((a, b)) if splits(&a, &b) && splits(&b, &a) => Err(Fault::Crossing(a, b)),
        _ => Ok(()),
    }
}

/// Why rings do not bound a region.
#[derive(Clone, Copy, Debug)]
pub enum Fault<E> {
    /// These edges cross.
    Crossing(E, E),
    /// Just above this edge, a ring is inside out or overlaps another.
    Overlap(E),
}

impl Fault<SweptEdge> {
    pub(super) fn refusal(self) -> Error {
        let (cause, [a, b]) = match self {
            Fault::Crossing(edge, _) => ("rings cross", edge.ends),
            Fault::Overlap(edge) => ("a ring is inside out or overlaps another", edge.ends),
        };
        Error::Input(format!("{cause} at the edge from {a:?} to {b:?}"))
    }
}
