//! A region cut into trapezoids by vertical lines through the corners of its boundary.
//!
//! A trapezoid is a *room*, and its left and right sides are *doors*. Doors that meet on one line
//! form a *wall*. Walls and rooms are the nodes and edges of a graph, which is a tree just when
//! the region has no hole. Demand is held in *layers*: a layer adds a density, which may be
//! negative, between a piece of an edge and the floor of its room.

use super::Fault;
use crate::support::list::List;
use crate::support::memory::{Arena, Array, Bytes};
use crate::weber::convex::Convex;
use crate::weber::status::NONE;
use crate::weber::vector::{Vector, clamp};
use crate::weber::{Error, Problem, orientation};
use crate::{Point, Real};

/// Room r has doors 2r, on its left, and 2r + 1. Points are relative to `origin`.
pub(super) struct Map<'m, T> {
    pub(super) origin: Point<T>,
    /// Each door's `[x, floor, ceiling]`. Only x is not relative, so that it is exact.
    pub(super) doors: List<'m, [T; 3]>,
    pub(super) wall_of: List<'m, u32>,
    /// For each room, the vertices at the ends of its floor and of its ceiling.
    pub(super) corners: List<'m, [[u32; 2]; 2]>,
    /// The doors, wall after wall.
    pub(super) by_wall: List<'m, u32>,
    /// Where each wall's doors begin and end.
    pub(super) walls: List<'m, [u32; 2]>,
    /// `[x, y, x, y, density]`, from left to right.
    pub(super) layers: List<'m, [T; 5]>,
    pub(super) layer_rooms: List<'m, u32>,
    /// Each customer's room.
    pub(super) homes: Array<'m, u32>,
}

impl<'m, T: Real> Map<'m, T> {
    pub(super) const fn bytes(rooms: usize, customers: usize) -> Bytes {
        let each_door = Bytes::NONE.array::<[T; 3]>(rooms).array::<u32>(rooms).array::<u32>(rooms);
        let each_room = Bytes::NONE.array::<[u32; 4]>(rooms).array::<[T; 5]>(rooms);
        let walls = Bytes::NONE.array::<[u32; 2]>(rooms.saturating_add(1));
        each_door.times(2).and(each_room).and(walls).array::<u32>(rooms).array::<u32>(customers)
    }

    pub(super) fn empty(rooms: usize, customers: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            origin: Point::default(),
            doors: List::new(2 * rooms, arena),
            wall_of: List::new(2 * rooms, arena),
            corners: List::new(rooms, arena),
            by_wall: List::new(2 * rooms, arena),
            walls: List::new(rooms + 1, arena),
            layers: List::new(rooms, arena),
            layer_rooms: List::new(rooms, arena),
            homes: arena.filled(customers, NONE),
        }
    }

    pub(super) fn rooms(&self) -> u32 {
        self.corners.len() as u32
    }

    /// A door's lower and upper end.
    pub(super) fn door(&self, door: u32) -> [Point<T>; 2] {
        let [x, floor, ceiling] = self.doors[door];
        [floor, ceiling].map(|y| Point::new(x - self.origin.x, y))
    }

    pub(super) fn doors_of(&self, wall: u32) -> &[u32] {
        let [start, end] = self.walls[wall];
        self.by_wall.get(start as usize..end as usize).unwrap_or_default()
    }

    /// The ends of a room's vertical chord.
    pub(super) fn chord(&self, room: u32, x: T) -> [Point<T>; 2] {
        let ([a, d], [b, c]) = (self.door(2 * room), self.door(2 * room + 1));
        let share = clamp((x - a.x) / (b.x - a.x).greater(T::MIN_POSITIVE), T::ZERO, T::ONE);
        [a.toward(b, share), d.toward(c, share)].map(|end| Point::new(x, end.y))
    }

    pub(super) fn shape(&self, room: u32) -> Convex<T> {
        let ([a, d], [b, c]) = (self.door(2 * room), self.door(2 * room + 1));
        Convex::trapezoid([a, b], [d, c])
    }

    /// A layer's room, its floor and its top from left to right, and its density.
    pub(super) fn layer(&self, index: u32) -> (u32, [[Point<T>; 2]; 2], T) {
        let ([x0, y0, x1, y1, density], room) = (self.layers[index], self.layer_rooms[index]);
        let floor = [x0, x1].map(|x| self.chord(room, x)[0]);
        (room, [floor, [Point::new(x0, y0), Point::new(x1, y1)]], density)
    }

    pub(super) fn demand(&self) -> impl Iterator<Item = (u32, [[Point<T>; 2]; 2], T)> {
        (0..self.layers.len() as u32).map(|index| self.layer(index))
    }

    /// The room that holds a point in the caller's coordinates, exactly.
    pub(super) fn room_of(&self, problem: &Problem<'_, T>, point: Point<T>) -> Option<u32> {
        let vertex = |at: u32| problem.region.vertices().get(at as usize).copied();
        let side = |[a, b]: [u32; 2]| Some(orientation(vertex(a)?, vertex(b)?, point));
        (0..self.rooms()).find(|&room| {
            let [floor, ceiling] = self.corners[room];
            (self.doors[2 * room][0]..=self.doors[2 * room + 1][0]).contains(&point.x)
                && side(floor).is_some_and(|side| side.is_ge())
                && side(ceiling).is_some_and(|side| side.is_le())
        })
    }

    /// Whether it is a tree with one median. Along a passage of no width, there can be many.
    pub(super) fn has_median(&self, extent: T) -> bool {
        let (thin, long) = (extent * T::EPSILON * T::of(16.0), extent * T::EPSILON.sqrt());
        let is_passage = |room: u32| {
            let ([left, a, d], [right, b, c]) = (self.doors[2 * room], self.doors[2 * room + 1]);
            (d - a).greater(c - b) <= thin && right - left > long
        };
        self.walls.len() == self.corners.len() + 1 && !(0..self.rooms()).any(is_passage)
    }

    /// For each wall but the first, the door by which a search from the first came to it.
    pub(super) fn explore<'a>(&self, arena: &mut Arena<'a>) -> Result<List<'a, u32>, Fault> {
        let mut order = List::new(self.walls.len(), arena);
        let mut scratch = arena.scratch();
        let mut is_seen = scratch.filled(self.walls.len(), 0_u8);
        let (mut wall, mut done) = (0, 0);
        is_seen[0] = 1;
        loop {
            for far in self.doors_of(wall).iter().map(|door| door ^ 1) {
                if core::mem::replace(&mut is_seen[self.wall_of[far] as usize], 1) == 0 {
                    order.push(far)?;
                }
            }
            let Some(&door) = order.get(done) else { break };
            (wall, done) = (self.wall_of[door], done + 1);
        }
        if done + 1 == self.walls.len() { Ok(order) } else { Err(Error::Disconnected.into()) }
    }
}
