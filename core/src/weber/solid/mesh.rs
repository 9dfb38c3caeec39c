//! A solid, as the triangles around it.

use core::cmp::Ordering;
use core::ops::ControlFlow;

use super::boxes::{bounds, meet};
use super::vector::{Triangle, area, centroid, dot, length, minus, zip};
use crate::locate::Progress;
use crate::support::{Sum, USUAL_INTERVAL, by_reference, setters};
use crate::weber::Error;
use crate::weber::predicate::{side_of_plane, turn};
use crate::weber::watch::Watch;
use crate::{Point, Real};

/// A closed part of space: the points that its triangles wind around or pass through.
#[derive(Clone, Copy, Debug)]
pub struct Mesh<'a, T> {
    pub(super) vertices: &'a [[T; 3]],
    pub(super) indexes: &'a [[u32; 3]],
    /// The lowest corner of the box around it. Solvers measure from here, so that large
    /// coordinates cost no precision.
    pub(super) origin: [T; 3],
    /// The sides of that box.
    pub(super) size: [T; 3],
    volume: T,
    /// The volume between each triangle and the box's sides, whether it adds or takes away.
    swept: T,
    pub(super) interval: u32,
    pub(super) is_assumed_valid: bool,
}

impl<'a, T: Real> Mesh<'a, T> {
    /// Triangles, each by the indexes of its vertices, counter-clockwise as seen from outside.
    ///
    /// There may be several shells, and those of voids face inward. Neighbours must share their
    /// vertices. Shells may touch, but not cross or overlap. Solving checks these things.
    pub fn new(vertices: &'a [[T; 3]], triangles: &'a [[u32; 3]]) -> Result<Self, Error> {
        Self::pose(vertices, triangles, &Watch::silent())
    }

    /// As [`Mesh::new`], which takes linear time. The callback runs at this
    /// [interval](Self::interval), which the mesh keeps, and cannot stop it.
    pub fn new_with(
        vertices: &'a [[T; 3]],
        triangles: &'a [[u32; 3]],
        interval: u32,
        callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        let mesh =
            Self::pose(vertices, triangles, &Watch::start(interval, &by_reference(callback)))?;
        Ok(mesh.interval(interval))
    }

    #[inline(never)]
    fn pose(
        vertices: &'a [[T; 3]],
        triangles: &'a [[u32; 3]],
        watch: &Watch<T>,
    ) -> Result<Self, Error> {
        let is_known = |corner: &u32| (*corner as usize) < vertices.len();
        if let Some(index) = triangles.iter().position(|corners| !corners.iter().all(is_known)) {
            return Err(Error::Corner(index));
        }
        // Volumes are cubic in the coordinates, and a fourth power leaves room for their sums.
        if !watch.each(1, vertices.iter()).all(|&at| (dot(at, at) * dot(at, at)).is_finite()) {
            return Err(Error::Coordinate);
        }
        let (origin, size, volume, swept) = ([T::MAX; 3], [T::ZERO; 3], T::ZERO, T::ZERO);
        let mut mesh = Self {
            vertices,
            indexes: triangles,
            origin,
            size,
            volume,
            swept,
            interval: USUAL_INTERVAL,
            is_assumed_valid: false,
        };
        for corner in watch.each(1, mesh.triangles()).flatten() {
            mesh.origin = zip(mesh.origin, corner, T::lesser);
        }
        let mut volume = Sum::default();
        for triangle in watch.each(8, mesh.triangles()) {
            let local = mesh.local(triangle);
            mesh.size = local.into_iter().fold(mesh.size, |size, at| zip(size, at, T::greater));
            let prisms = zip(area(triangle), centroid(local), |area, height| area * height);
            volume += prisms[2];
            mesh.swept += length(prisms);
        }
        mesh.volume = volume.value();
        if mesh.volume < T::MIN_POSITIVE { Err(Error::NoVolume) } else { Ok(mesh) }
    }

    setters! {
        /// Sets the most steps between two calls of the solver's callback. A step is at most about
        /// 1,000 instructions on a Cortex-M0 in `f32`. The default is 10,000. It changes no result.
        interval(steps: u32) => interval = steps;
    }

    /// Spares the solver its check of the mesh, for a caller that has made its own.
    ///
    /// If the mesh is not valid after all, the figures mean nothing.
    #[must_use]
    pub const fn assume_valid(mut self) -> Self {
        self.is_assumed_valid = true;
        self
    }

    /// The volume.
    pub fn volume(&self) -> T {
        self.volume
    }

    /// Whether the point is inside or on the surface, exactly. It takes linear time.
    pub fn contains(&self, point: [T; 3]) -> bool {
        self.holds(point, &Watch::silent())
    }

    pub(super) fn holds(&self, point: [T; 3], watch: &Watch<T>) -> bool {
        let mut winding = 0_i32;
        for triangle in self.triangles() {
            let Some(turn) = passage(&triangle, &point, watch) else { return true };
            winding += turn;
        }
        winding > 0
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = Triangle<T>> + use<'a, T> {
        let vertices = self.vertices;
        self.indexes.iter().map(move |indexes| corners(vertices, indexes))
    }

    pub(super) fn triangle(&self, index: u32) -> Triangle<T> {
        corners(self.vertices, self.indexes.get(index as usize).unwrap_or(&[0; 3]))
    }

    /// A triangle, relative to the origin.
    pub(super) fn local(&self, [a, b, c]: Triangle<T>) -> Triangle<T> {
        [minus(a, self.origin), minus(b, self.origin), minus(c, self.origin)]
    }

    /// About what a cost loses where the triangles' terms cancel, as in a thin shell.
    pub(super) fn cancellation(&self) -> T {
        T::EPSILON * length(self.size) * (self.swept / self.volume)
    }
}

fn corners<T: Real>(vertices: &[[T; 3]], &[a, b, c]: &[u32; 3]) -> Triangle<T> {
    let corner = |index: u32| vertices.get(index as usize).copied().unwrap_or_default();
    [corner(a), corner(b), corner(c)]
}

/// What a triangle adds to the winding around a point, unless the point is on it: 1 if a ray
/// straight up goes out through it, and -1 if in.
pub(super) fn passage<T: Real>(
    triangle: &Triangle<T>,
    point: &[T; 3],
    watch: &Watch<T>,
) -> Option<i32> {
    watch.count(2);
    if !meet(&bounds(triangle), &[*point, [point[0], point[1], T::INFINITY]]) {
        return Some(0);
    }
    match side_of_plane(triangle, point, watch) {
        Ordering::Equal if holds(triangle, point, watch) => None,
        Ordering::Equal => Some(0),
        // From behind a triangle, the ray can only hit one that faces up.
        side if is_over(triangle, point, side.reverse(), watch) => Some(-(side as i32)),
        _ => Some(0),
    }
}

/// A point as it is seen from far out along an axis.
fn seen<T: Real>(&[x, y, z]: &[T; 3], axis: usize) -> Point<T> {
    match axis {
        0 => Point::new(y, z),
        1 => Point::new(z, x),
        _ => Point::new(x, y),
    }
}

/// Which way three points turn, as they are seen along an axis.
fn turn_seen<T: Real>([a, b, c]: [&[T; 3]; 3], axis: usize, watch: &Watch<T>) -> Ordering {
    watch.count(2);
    turn(seen(a, axis), seen(b, axis), seen(c, axis), watch)
}

/// An axis along which a triangle is not seen edge-on, and which way it turns there. There is none
/// if its corners are in line, and then it is no part of the solid.
pub(super) fn view<T: Real>(
    [a, b, c]: &Triangle<T>,
    watch: &Watch<T>,
) -> Option<(usize, Ordering)> {
    let turn = |axis| (axis, turn_seen([a, b, c], axis, watch));
    (0..3).map(turn).find(|(_, turn)| turn.is_ne())
}

/// Whether a point of a triangle's plane is in the closed triangle.
fn holds<T: Real>(triangle @ [a, b, c]: &Triangle<T>, point: &[T; 3], watch: &Watch<T>) -> bool {
    let Some((axis, turn)) = view(triangle, watch) else { return false };
    let side = |from, to| turn_seen([from, to, point], axis, watch);
    [side(a, b), side(b, c), side(c, a)].iter().all(|side| *side != turn.reverse())
}

/// Whether, seen from above, a triangle turns this way around a point. The point is moved by
/// (δ, δ²) for a vanishing δ, so that it is on no edge.
fn is_over<T: Real>(
    [a, b, c]: &Triangle<T>,
    point: &[T; 3],
    turn: Ordering,
    watch: &Watch<T>,
) -> bool {
    let order = |one: T, other: T| one.partial_cmp(&other).unwrap_or(Ordering::Equal);
    let side = |from: &[T; 3], to: &[T; 3]| {
        let side = turn_seen([from, to, point], 2, watch);
        side.then(order(from[1], to[1])).then(order(to[0], from[0]))
    };
    side(a, b) == turn && side(b, c) == turn && side(c, a) == turn
}
