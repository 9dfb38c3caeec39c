//! A region cut into trapezoids by vertical lines through the corners of its boundary.
//!
//! The trapezoids are *rooms*. Their left and right sides are *doors*, 2r and 2r + 1, and doors
//! that meet form a *wall*. A *layer* is the piece of an edge that lies in one room.

use std::cmp::Ordering;

use super::super::number::Number;
use super::super::rings::{Ring, side};
use super::super::sweep::{Edge, Span, Sweep};
use crate::Error;
use crate::space::Point;

pub(super) struct Room {
    pub(super) x: [f64; 2],
    /// The floor and the ceiling.
    pub(super) edges: [Edge; 2],
    pub(super) walls: [usize; 2],
}

pub(super) struct Layer {
    pub(super) room: usize,
    pub(super) edge: Edge,
    pub(super) ring: usize,
    pub(super) x: [f64; 2],
}

#[derive(Default)]
pub(super) struct Map {
    pub(super) rooms: Vec<Room>,
    /// The doors of each.
    pub(super) walls: Vec<Vec<usize>>,
    /// Those of one edge are together.
    pub(super) layers: Vec<Layer>,
}

struct Draft {
    map: Map,
    sweep: Sweep,
    room_of: Vec<Option<usize>>,
    /// Where the line is, the first room that begins there, and the doors on it.
    x: f64,
    newest: usize,
    doors: Vec<usize>,
}

/// The height of an edge at x, above `base`.
pub(super) fn height<N: Number>(edge: &Edge, x: f64, base: f64) -> N {
    let [[ax, ay], [bx, by]] = edge.ends;
    let between = |from: f64, to: f64| N::of(to) - N::of(from);
    between(base, ay) + between(ay, by) * (between(ax, x) / between(ax, bx))
}

impl Map {
    /// With `axis` 1, it is of the mirror image.
    pub(super) fn new<'a>(
        rings: impl Iterator<Item = &'a Ring>,
        axis: usize,
    ) -> Result<Self, Error> {
        let sweep = Sweep::new(rings, axis);
        let room_of = vec![None; sweep.edges.len()];
        let mut draft =
            Draft { map: Self::default(), sweep, room_of, x: 0.0, newest: 0, doors: Vec::new() };
        while let Some(x) = draft.sweep.next_x() {
            (draft.x, draft.newest) = (x, draft.map.rooms.len());
            let spans = draft.sweep.pass(true)?;
            for edge in spans.iter().flat_map(|span| &span.ended) {
                draft.release(edge, draft.sweep.is_boundary(edge));
            }
            spans.iter().for_each(|span| draft.enter(span));
            draft.join(&spans);
        }
        draft.map.layers.sort_by_key(|layer| layer.edge.id);
        Ok(draft.map)
    }

    pub(super) fn room_at(&self, point: Point) -> Option<usize> {
        self.rooms.iter().position(|Room { x, edges: [floor, ceiling], .. }| {
            (x[0]..=x[1]).contains(&point[0])
                && side(floor.ends, point).is_ge()
                && side(ceiling.ends, point).is_le()
        })
    }

    /// Whether some room has no area.
    pub(super) fn has_flat_room(&self) -> bool {
        self.rooms.iter().any(|Room { edges: [floor, ceiling], .. }| floor.beside(ceiling).is_eq())
    }

    pub(super) fn wall_of(&self, door: usize) -> usize {
        self.rooms[door / 2].walls[door % 2]
    }

    pub(super) fn x_of(&self, door: usize) -> f64 {
        self.rooms[door / 2].x[door % 2]
    }

    /// The doors by which a search from some walls comes to each of the others, nearest first.
    pub(super) fn explore(&self, start: &[usize]) -> Vec<usize> {
        let (mut is_seen, mut walls, mut order) =
            (vec![false; self.walls.len()], start.to_vec(), vec![]);
        start.iter().for_each(|wall| is_seen[*wall] = true);
        while let Some(wall) = walls.pop() {
            for far in self.walls[wall].iter().map(|door| door ^ 1) {
                if !std::mem::replace(&mut is_seen[self.wall_of(far)], true) {
                    walls.push(self.wall_of(far));
                    order.push(far);
                }
            }
        }
        order
    }
}

impl Draft {
    /// Records an edge's layer up to the line, and may end its room there.
    fn release(&mut self, edge: &Edge, ends_room: bool) {
        let Some(room) = self.room_of[edge.id] else { return };
        let x = [edge.ends[0][0].max(self.map.rooms[room].x[0]), self.x];
        if x[0] < x[1] {
            self.map.layers.push(Layer { room, edge: *edge, ring: self.sweep.rings[edge.id], x });
        }
        if ends_room && self.map.rooms[room].x[1] != self.x {
            self.map.rooms[room].x[1] = self.x;
            self.doors.push(2 * room + 1);
        }
    }

    fn enter(&mut self, span: &Span) {
        let under = self.sweep.under(span.ends[0]).filter(|edge| !self.sweep.outside(edge)[1]);
        for edge in under.into_iter().chain(self.sweep.within(span.ends)) {
            if !span.is_boundary {
                self.room_of[edge.id] = under.and_then(|under| self.room_of[under.id]);
            } else if self.room_of[edge.id].is_none_or(|room| room < self.newest) {
                self.begin_room(edge);
            }
        }
    }

    fn begin_room(&mut self, edge: Edge) {
        let mut downward = [edge].into_iter().chain(self.sweep.below(&edge));
        let floor = downward.find(|edge| self.sweep.outside(edge)[0]).unwrap_or(edge);
        drop(downward);
        let count = self.sweep.upward(&floor).take_while(|it| !self.sweep.outside(it)[1]).count();
        let (edges, room) =
            (Vec::from_iter(self.sweep.upward(&floor).take(count + 1)), self.map.rooms.len());
        for edge in &edges {
            self.release(edge, true);
            self.room_of[edge.id] = Some(room);
        }
        let edges = [floor, edges[edges.len() - 1]];
        self.map.rooms.push(Room { x: [self.x, f64::INFINITY], edges, walls: [0; 2] });
        self.doors.push(2 * room);
    }

    /// Groups the doors on the line into walls.
    fn join(&mut self, spans: &[Span]) {
        let (Map { rooms, walls, .. }, x) = (&mut self.map, self.x);
        let mut doors = std::mem::take(&mut self.doors);
        doors.sort_by(|a, b| compare_at(x, &rooms[a / 2].edges[0], &rooms[b / 2].edges[0]));
        let mut top: Option<Edge> = None;
        for door in doors {
            let [floor, ceiling] = rooms[door / 2].edges;
            // Edges that run along the line join doors too, even with no area beside them.
            let span = spans.get(spans.partition_point(|it| side(floor.ends, it.ends[1]).is_lt()));
            let is_bridged = |top: &Edge| span.is_some_and(|it| side(top.ends, it.ends[0]).is_le());
            if top.is_none_or(|top| compare_at(x, &floor, &top).is_gt() && !is_bridged(&top)) {
                walls.push(Vec::new());
                top = None;
            }
            top = top.filter(|top| compare_at(x, &ceiling, top).is_le()).or(Some(ceiling));
            let wall = walls.len() - 1;
            rooms[door / 2].walls[door % 2] = wall;
            walls[wall].push(door);
        }
    }
}

fn compare_at(x: f64, one: &Edge, other: &Edge) -> Ordering {
    match [one, other].map(|edge| edge.ends.into_iter().find(|end| end[0] == x)) {
        [Some(end), _] => side(other.ends, end),
        [_, Some(end)] => side(one.ends, end).reverse(),
        // Edges that go on do not cross, so they meet only if they share a line.
        _ => one.beside(other),
    }
}
