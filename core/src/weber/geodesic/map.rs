//! A region cut into trapezoids by vertical lines through the corners of its boundary.
//!
//! Each trapezoid is a *face* of the map, and its left and right sides are its *portals*. Portals
//! that meet on one line form a *wall*. Walls and faces are the nodes and edges of a graph, which
//! is a tree just when the region has no hole. Demand is held in *strips*: a strip adds a density,
//! which may be negative, between a piece of an edge and the floor of its face.

use super::Fault;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes};
use crate::weber::predicate::turn;
use crate::weber::status::NONE;
use crate::weber::vector::{Vector, clamp};
use crate::weber::watch::Watch;
use crate::weber::{Error, Problem};
use crate::{Point, Real};

/// The steps that a strip takes to give its sides and its area.
pub(super) const STRIP_STEPS: usize = 8;

/// Face f has the portals 2f, on its left, and 2f + 1, so `portal ^ 1` is the opposite one.
/// Points are relative to `origin`.
pub(super) struct TrapezoidMap<'m, T> {
    pub(super) origin: Point<T>,
    /// Each portal's `[x, floor, ceiling]`. Only x is not relative, so that it is exact.
    pub(super) portals: List<'m, [T; 3]>,
    pub(super) wall_of: List<'m, u32>,
    /// For each face, the vertices at the ends of its floor and of its ceiling.
    pub(super) corners: List<'m, [[u32; 2]; 2]>,
    /// The portals, wall after wall.
    pub(super) by_wall: List<'m, u32>,
    /// Where each wall's portals begin and end.
    pub(super) walls: List<'m, [u32; 2]>,
    /// `[x, y, x, y, density]`, from left to right.
    pub(super) strips: List<'m, [T; 5]>,
    pub(super) strip_faces: List<'m, u32>,
    /// Each customer's *home*: the face that it is in.
    pub(super) homes: Array<'m, u32>,
}

impl<'m, T: Real> TrapezoidMap<'m, T> {
    pub(super) const fn bytes(faces: usize, customers: usize) -> Bytes {
        let each_side = Bytes::NONE.array::<[T; 3]>(faces).array::<u32>(faces).array::<u32>(faces);
        let each_face = Bytes::NONE.array::<[u32; 4]>(faces).array::<[T; 5]>(faces);
        let walls = Bytes::NONE.array::<[u32; 2]>(faces.saturating_add(1));
        each_side.times(2).and(each_face).and(walls).array::<u32>(faces).array::<u32>(customers)
    }

    /// The portals are the first array that it takes.
    #[inline(never)]
    pub(super) fn empty(faces: usize, customers: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            origin: Point::default(),
            portals: List::new(2 * faces, arena),
            wall_of: List::new(2 * faces, arena),
            corners: List::new(faces, arena),
            by_wall: List::new(2 * faces, arena),
            walls: List::new(faces + 1, arena),
            strips: List::new(faces, arena),
            strip_faces: List::new(faces, arena),
            homes: arena.filled(customers, NONE),
        }
    }

    pub(super) fn faces(&self) -> u32 {
        self.corners.len() as u32
    }

    /// A portal's lower and upper end.
    pub(super) fn portal(&self, portal: u32) -> [Point<T>; 2] {
        self.ends(self.portals[portal])
    }

    /// The same for a portal of any map with this origin.
    pub(super) fn ends(&self, [x, floor, ceiling]: [T; 3]) -> [Point<T>; 2] {
        let x = x - self.origin.x;
        [Point::new(x, floor), Point::new(x, ceiling)]
    }

    pub(super) fn portals_of(&self, wall: u32) -> &[u32] {
        let [start, end] = self.walls[wall];
        self.by_wall.get(start as usize..end as usize).unwrap_or_default()
    }

    /// The ends of a face's vertical chord.
    pub(super) fn chord(&self, face: u32, x: T) -> [Point<T>; 2] {
        let ([a, d], [b, c]) = (self.portal(2 * face), self.portal(2 * face + 1));
        let share = clamp((x - a.x) / (b.x - a.x).greater(T::MIN_POSITIVE), T::ZERO, T::ONE);
        [a.toward(b, share), d.toward(c, share)].map(|end| Point::new(x, end.y))
    }

    /// A face's corners, counter-clockwise.
    pub(super) fn outline(&self, face: u32) -> [Point<T>; 4] {
        let ([a, d], [b, c]) = (self.portal(2 * face), self.portal(2 * face + 1));
        [a, b, c, d]
    }

    /// A strip's face, its floor and its top from left to right, and its density.
    pub(super) fn strip(&self, index: u32) -> (u32, [[Point<T>; 2]; 2], T) {
        let ([x0, y0, x1, y1, density], face) = (self.strips[index], self.strip_faces[index]);
        let floor = [x0, x1].map(|x| self.chord(face, x)[0]);
        (face, [floor, [Point::new(x0, y0), Point::new(x1, y1)]], density)
    }

    /// A strip's corners, counter-clockwise.
    #[inline(never)]
    pub(super) fn strip_corners(&self, index: u32) -> [Point<T>; 4] {
        let (_, [[a, b], [d, c]], _) = self.strip(index);
        [a, b, c, d]
    }

    pub(super) fn density(&self, strip: u32) -> T {
        self.strips[strip][4]
    }

    /// Each face's share of the demand.
    pub(super) fn shares<'a>(
        &self,
        problem: &Problem<'_, T>,
        arena: &mut Arena<'a>,
        watch: &Watch<T>,
    ) -> Array<'a, T> {
        let mut shares = arena.filled(self.faces() as usize, T::ZERO);
        for index in watch.each(STRIP_STEPS, 0..self.strips.len() as u32) {
            let (face, sides, density) = self.strip(index);
            shares[face as usize] += density * area(sides, T::INFINITY);
        }
        for ((_, share), &home) in watch.each(1, problem.shares().zip(self.homes.iter())) {
            shares[home as usize] += share;
        }
        shares
    }

    /// The face that holds a point in the caller's coordinates, exactly.
    pub(super) fn face_of(
        &self,
        problem: &Problem<'_, T>,
        point: Point<T>,
        watch: &Watch<T>,
    ) -> Option<u32> {
        let vertex = |at: u32| problem.region.vertices().get(at as usize).copied();
        let side = |[a, b]: [u32; 2]| {
            watch.count(2);
            Some(turn(vertex(a)?, vertex(b)?, point, watch))
        };
        watch.each(1, 0..self.faces()).find(|&face| {
            let [floor, ceiling] = self.corners[face];
            (self.portals[2 * face][0]..=self.portals[2 * face + 1][0]).contains(&point.x)
                && side(floor).is_some_and(|side| side.is_ge())
                && side(ceiling).is_some_and(|side| side.is_le())
        })
    }

    /// Whether it is a tree with one median. Along a passage of no width, there can be many.
    pub(super) fn has_median(&self, extent: T, watch: &Watch<T>) -> bool {
        self.walls.len() == self.corners.len() + 1 && !self.has_flat_face(extent, watch)
    }

    /// Whether a face is as thin as rounding, and far longer than that.
    pub(super) fn has_flat_face(&self, extent: T, watch: &Watch<T>) -> bool {
        let (thin, long) = (extent * T::EPSILON * T::of(16.0), extent * T::EPSILON.sqrt());
        let is_flat = |face: u32| {
            let [[left, a, d], [right, b, c]] = [0, 1].map(|side| self.portals[2 * face + side]);
            (d - a).greater(c - b) <= thin && right - left > long
        };
        watch.each(1, 0..self.faces()).any(is_flat)
    }

    /// For each wall but the first, the portal by which a search from the first came to it.
    pub(super) fn explore<'a>(
        &self,
        arena: &mut Arena<'a>,
        watch: &Watch<T>,
    ) -> Result<List<'a, u32>, Fault> {
        let mut order = List::new(self.walls.len(), arena);
        let mut scratch = arena.scratch();
        let mut is_seen = scratch.filled(self.walls.len(), 0_u8);
        let (mut wall, mut done) = (0, 0);
        is_seen[0] = 1;
        loop {
            for far in self.portals_of(wall).iter().map(|portal| portal ^ 1) {
                watch.count(1);
                if core::mem::replace(&mut is_seen[self.wall_of[far] as usize], 1) == 0 {
                    order.push(far)?;
                }
            }
            let Some(&portal) = order.get(done) else { break };
            (wall, done) = (self.wall_of[portal], done + 1);
        }
        if done + 1 == self.walls.len() { Ok(order) } else { Err(Error::Disconnected.into()) }
    }
}

/// The area of a strip to the left of x.
pub(super) fn area<T: Real>([[a, b], [d, c]]: [[Point<T>; 2]; 2], x: T) -> T {
    let (width, x) = (b.x - a.x, clamp(x, a.x, b.x));
    let share = (x - a.x) / width.greater(T::MIN_POSITIVE);
    T::HALF * (x - a.x) * (d.y - a.y + (d.toward(c, share).y - a.toward(b, share).y))
}
