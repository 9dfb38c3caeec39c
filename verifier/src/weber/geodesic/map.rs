//! A region cut into trapezoids by vertical lines through the corners of its boundary.
//!
//! Each trapezoid is a *face* of the map. The left and right sides of face f are the *portals* 2f
//! and 2f + 1, so `portal ^ 1` is the opposite one. Portals that meet form a *wall*. A *strip* is
//! the piece of an edge that lies in one face.

use std::cmp::Ordering;

use crate::Error;
use crate::space::Point;
use crate::weber::number::Number;
use crate::weber::rings::{Ring, side};
use crate::weber::sweep::{EdgeSweep, EventGroup, SweptEdge};

pub(super) struct Face {
    pub(super) x: [f64; 2],
    /// The floor and the ceiling.
    pub(super) edges: [SweptEdge; 2],
    pub(super) walls: [usize; 2],
}

pub(super) struct Strip {
    pub(super) face: usize,
    pub(super) edge: SweptEdge,
    pub(super) ring: usize,
    pub(super) x: [f64; 2],
}

#[derive(Default)]
pub(super) struct TrapezoidMap {
    pub(super) faces: Vec<Face>,
    /// The portals of each.
    pub(super) walls: Vec<Vec<usize>>,
    /// Those of one edge are together.
    pub(super) strips: Vec<Strip>,
}

struct MapBuilder {
    map: TrapezoidMap,
    sweep: EdgeSweep,
    face_of: Vec<Option<usize>>,
    /// Where the line is, the first face that begins there, and the portals on it.
    x: f64,
    newest: usize,
    portals: Vec<usize>,
}

/// The height of an edge at x, above `base`.
pub(super) fn height<N: Number>(edge: &SweptEdge, x: f64, base: f64) -> N {
    let [[ax, ay], [bx, by]] = edge.ends;
    let between = |from: f64, to: f64| N::of(to) - N::of(from);
    between(base, ay) + between(ay, by) * (between(ax, x) / between(ax, bx))
}

/// The corners of a face relative to an origin, counter-clockwise from the left end of its floor.
pub(super) fn shape<N: Number>(map: &TrapezoidMap, face: usize, origin: Point) -> [[N; 2]; 4] {
    let Face { x, edges, .. } = &map.faces[face];
    let corner = |(end, edge): (usize, usize)| {
        [N::of(x[end]) - N::of(origin[0]), height(&edges[edge], x[end], origin[1])]
    };
    [(0, 0), (1, 0), (1, 1), (0, 1)].map(corner)
}

impl TrapezoidMap {
    /// With `axis` 1, it is of the mirror image.
    pub(super) fn new<'a>(
        rings: impl Iterator<Item = &'a Ring>,
        axis: usize,
    ) -> Result<Self, Error> {
        let sweep = EdgeSweep::new(rings, axis);
        let face_of = vec![None; sweep.edge_count()];
        let (map, portals) = Default::default();
        let mut builder = MapBuilder { map, sweep, face_of, x: 0.0, newest: 0, portals };
        while let Some(x) = builder.sweep.next_x() {
            (builder.x, builder.newest) = (x, builder.map.faces.len());
            let groups = builder.sweep.pass(true).map_err(|fault| fault.refusal())?;
            for edge in groups.iter().flat_map(|group| &group.ended) {
                builder.release(edge, builder.sweep.is_boundary(edge));
            }
            groups.iter().for_each(|group| builder.enter(group));
            builder.join(&groups);
        }
        builder.map.strips.sort_by_key(|strip| strip.edge.id);
        Ok(builder.map)
    }

    /// Puts some faces and some walls first, and otherwise keeps their order. Gives each face's new
    /// number.
    pub(super) fn bring_forward(&mut self, faces: &[bool], walls: &[bool]) -> Vec<usize> {
        let (faces, walls) = (partition(&mut self.faces, faces), partition(&mut self.walls, walls));
        self.faces.iter_mut().for_each(|face| face.walls = face.walls.map(|wall| walls[wall]));
        self.strips.iter_mut().for_each(|strip| strip.face = faces[strip.face]);
        // New lists, so that these too lie in order in memory.
        let renumbered = |portal: &usize| 2 * faces[portal / 2] + portal % 2;
        self.walls = self.walls.iter().map(|it| it.iter().map(renumbered).collect()).collect();
        faces
    }

    pub(super) fn face_at(&self, point: Point) -> Option<usize> {
        self.faces.iter().position(|Face { x, edges: [floor, ceiling], .. }| {
            (x[0]..=x[1]).contains(&point[0])
                && side(floor.ends, point).is_ge()
                && side(ceiling.ends, point).is_le()
        })
    }

    /// Whether some face has no area.
    pub(super) fn has_flat_face(&self) -> bool {
        self.faces.iter().any(|Face { edges: [floor, ceiling], .. }| floor.beside(ceiling).is_eq())
    }

    pub(super) fn wall_of(&self, portal: usize) -> usize {
        self.faces[portal / 2].walls[portal % 2]
    }

    pub(super) fn x_of(&self, portal: usize) -> f64 {
        self.faces[portal / 2].x[portal % 2]
    }

    /// The portals by which a search from some walls comes to each of the others, nearest first.
    pub(super) fn explore(&self, start: &[usize]) -> Vec<usize> {
        let (mut is_seen, mut walls, mut order) =
            (vec![false; self.walls.len()], start.to_vec(), vec![]);
        start.iter().for_each(|wall| is_seen[*wall] = true);
        while let Some(wall) = walls.pop() {
            for far in self.walls[wall].iter().map(|portal| portal ^ 1) {
                if !std::mem::replace(&mut is_seen[self.wall_of(far)], true) {
                    walls.push(self.wall_of(far));
                    order.push(far);
                }
            }
        }
        order
    }
}

/// Moves some items to the front, and gives each one's new index.
fn partition<T>(items: &mut Vec<T>, is_first: &[bool]) -> Vec<usize> {
    let (first, rest): (Vec<_>, Vec<_>) =
        items.drain(..).enumerate().partition(|it| is_first[it.0]);
    let mut indexes = vec![0; is_first.len()];
    for (old, item) in first.into_iter().chain(rest) {
        indexes[old] = items.len();
        items.push(item);
    }
    indexes
}

impl MapBuilder {
    /// Records an edge's strip up to the line, and may end its face there.
    fn release(&mut self, edge: &SweptEdge, ends_face: bool) {
        let Some(face) = self.face_of[edge.id] else { return };
        let x = [edge.ends[0][0].max(self.map.faces[face].x[0]), self.x];
        if x[0] < x[1] {
            self.map.strips.push(Strip { face, edge: *edge, ring: self.sweep.ring_of(edge.id), x });
        }
        if ends_face && self.map.faces[face].x[1] != self.x {
            self.map.faces[face].x[1] = self.x;
            self.portals.push(2 * face + 1);
        }
    }

    fn enter(&mut self, group: &EventGroup) {
        let under = self.sweep.under(group.ends[0]).filter(|edge| !self.sweep.outside(edge)[1]);
        for edge in under.into_iter().chain(self.sweep.within(group.ends)) {
            if !group.is_boundary {
                self.face_of[edge.id] = under.and_then(|under| self.face_of[under.id]);
            } else if self.face_of[edge.id].is_none_or(|face| face < self.newest) {
                self.begin_face(edge);
            }
        }
    }

    fn begin_face(&mut self, edge: SweptEdge) {
        let mut downward = [edge].into_iter().chain(self.sweep.below(&edge));
        let floor = downward.find(|edge| self.sweep.outside(edge)[0]).unwrap_or(edge);
        drop(downward);
        let count = self.sweep.upward(&floor).take_while(|it| !self.sweep.outside(it)[1]).count();
        let (edges, face) =
            (Vec::from_iter(self.sweep.upward(&floor).take(count + 1)), self.map.faces.len());
        for edge in &edges {
            self.release(edge, true);
            self.face_of[edge.id] = Some(face);
        }
        let edges = [floor, edges[edges.len() - 1]];
        self.map.faces.push(Face { x: [self.x, f64::INFINITY], edges, walls: [0; 2] });
        self.portals.push(2 * face);
    }

    /// Groups the portals on the line into walls.
    fn join(&mut self, groups: &[EventGroup]) {
        let (TrapezoidMap { faces, walls, .. }, x) = (&mut self.map, self.x);
        let mut portals = std::mem::take(&mut self.portals);
        portals.sort_by(|a, b| compare_at(x, &faces[a / 2].edges[0], &faces[b / 2].edges[0]));
        let mut top: Option<SweptEdge> = None;
        for portal in portals {
            let [floor, ceiling] = faces[portal / 2].edges;
            // Edges that run along the line join portals too, even with no area beside them.
            let group =
                groups.get(groups.partition_point(|it| side(floor.ends, it.ends[1]).is_lt()));
            let is_bridged =
                |top: &SweptEdge| group.is_some_and(|it| side(top.ends, it.ends[0]).is_le());
            if top.is_none_or(|top| compare_at(x, &floor, &top).is_gt() && !is_bridged(&top)) {
                walls.push(Vec::new());
                top = None;
            }
            top = top.filter(|top| compare_at(x, &ceiling, top).is_le()).or(Some(ceiling));
            let wall = walls.len() - 1;
            faces[portal / 2].walls[portal % 2] = wall;
            walls[wall].push(portal);
        }
    }
}

fn compare_at(x: f64, one: &SweptEdge, other: &SweptEdge) -> Ordering {
    match [one, other].map(|edge| edge.ends.into_iter().find(|end| end[0] == x)) {
        [Some(end), _] => side(other.ends, end),
        [_, Some(end)] => side(one.ends, end).reverse(),
        // Edges that go on do not cross, so they meet only if they share a line.
        _ => one.beside(other),
    }
}
