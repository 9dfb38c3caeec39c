//! A solid, as the triangles around it.

use core::cmp::Ordering;

use super::vector::{Triangle, along, area, centroid, dot, length, minus, zip};
use crate::support::{Arena, Bytes, Sum, sort};
use crate::weber::predicate::side_of_plane;
use crate::weber::{Error, orientation};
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
}

impl<'a, T: Real> Mesh<'a, T> {
    /// Triangles, each by the indexes of its vertices, counter-clockwise as seen from outside.
    ///
    /// There may be several shells, and those of voids face inward. Neighbours must share their
    /// vertices, which solving checks. That the mesh does not cross itself is left to the verifier.
    pub fn new(vertices: &'a [[T; 3]], triangles: &'a [[u32; 3]]) -> Result<Self, Error> {
        let is_known = |corner: &u32| (*corner as usize) < vertices.len();
        if let Some(index) = triangles.iter().position(|corners| !corners.iter().all(is_known)) {
            return Err(Error::Corner(index));
        }
        // Volumes are cubic in the coordinates, and a fourth power leaves room for their sums.
        if !vertices.iter().all(|&at| (dot(at, at) * dot(at, at)).is_finite()) {
            return Err(Error::Coordinate);
        }
        let (origin, size, volume, swept) = ([T::MAX; 3], [T::ZERO; 3], T::ZERO, T::ZERO);
        let mut mesh = Self { vertices, indexes: triangles, origin, size, volume, swept };
        for corner in mesh.triangles().flatten() {
            mesh.origin = zip(mesh.origin, corner, T::lesser);
        }
        let mut volume = Sum::default();
        for triangle in mesh.triangles() {
            let local = mesh.local(triangle);
            mesh.size = local.into_iter().fold(mesh.size, |size, at| zip(size, at, T::greater));
            let prisms = zip(area(triangle), centroid(local), |area, height| area * height);
            volume += prisms[2];
            mesh.swept += length(prisms);
        }
        mesh.volume = volume.value();
        if mesh.volume < T::MIN_POSITIVE { Err(Error::NoVolume) } else { Ok(mesh) }
    }

    /// The volume.
    pub fn volume(&self) -> T {
        self.volume
    }

    /// Whether the point is inside or on the surface, exactly. It takes linear time.
    pub fn contains(&self, point: [T; 3]) -> bool {
        let mut winding = 0_i32;
        for triangle @ [a, b, c] in self.triangles() {
            let low = zip(zip(a, b, T::lesser), c, T::lesser);
            let high = zip(zip(a, b, T::greater), c, T::greater);
            let spans = |axis| (along(low, axis)..=along(high, axis)).contains(&along(point, axis));
            if !spans(0) || !spans(1) || high[2] < point[2] {
                continue;
            }
            match side_of_plane(triangle, point) {
                Ordering::Equal if holds(triangle, point) => return true,
                Ordering::Equal => {}
                // The ray goes up. From behind a triangle, it can only hit one that faces up.
                side if is_over(triangle, point, side.reverse()) => winding -= side as i32,
                _ => {}
            }
        }
        winding > 0
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = Triangle<T>> + use<'a, T> {
        let vertices = self.vertices;
        let corner = move |index: u32| vertices.get(index as usize).copied().unwrap_or_default();
        self.indexes.iter().map(move |&[a, b, c]| [corner(a), corner(b), corner(c)])
    }

    /// A triangle, relative to the origin.
    pub(super) fn local(&self, [a, b, c]: Triangle<T>) -> Triangle<T> {
        [minus(a, self.origin), minus(b, self.origin), minus(c, self.origin)]
    }

    /// About what a cost loses where the triangles' terms cancel, as in a thin shell.
    pub(super) fn cancellation(&self) -> T {
        T::EPSILON * length(self.size) * (self.swept / self.volume)
    }

    pub(super) const fn bytes_to_check(triangles: usize) -> Bytes {
        Bytes::NONE.array::<[u32; 2]>(triangles.saturating_mul(3))
    }

    /// Checks that each edge is run along as often in one direction as in the other.
    #[inline(never)]
    pub(super) fn check_closed(&self, mut arena: Arena<'_>) -> Result<(), Error> {
        let edges = arena.dirty::<[u32; 2]>(self.indexes.len().saturating_mul(3)).into_slice();
        let all = self.indexes.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        edges.iter_mut().zip(all).for_each(|(slot, edge)| *slot = edge);
        let ends = |&[a, b]: &[u32; 2]| (a.min(b), a.max(b));
        sort(edges, |one, other| ends(one) < ends(other));
        let (mut current, mut balance) = ((0, 0), 0_isize);
        for edge in edges.iter() {
            if ends(edge) != current && balance != 0 {
                break;
            }
            current = ends(edge);
            balance += edge[0].cmp(&edge[1]) as isize;
        }
        if balance == 0 { Ok(()) } else { Err(Error::Open(current.0 as usize, current.1 as usize)) }
    }
}

/// A point as it is seen from far out along an axis.
fn seen<T: Real>([x, y, z]: [T; 3], axis: usize) -> Point<T> {
    match axis {
        0 => Point::new(y, z),
        1 => Point::new(z, x),
        _ => Point::new(x, y),
    }
}

/// An axis along which a triangle is not seen edge-on, and which way it turns there. There is none
/// if its corners are in line, and then it is no part of the solid.
pub(super) fn view<T: Real>([a, b, c]: Triangle<T>) -> Option<(usize, Ordering)> {
    let turn = |axis| (axis, orientation(seen(a, axis), seen(b, axis), seen(c, axis)));
    (0..3).map(turn).find(|(_, turn)| turn.is_ne())
}

/// Whether a point of a triangle's plane is in the closed triangle.
fn holds<T: Real>(triangle @ [a, b, c]: Triangle<T>, point: [T; 3]) -> bool {
    let Some((axis, turn)) = view(triangle) else { return false };
    let side = |from, to| orientation(seen(from, axis), seen(to, axis), seen(point, axis));
    [side(a, b), side(b, c), side(c, a)].iter().all(|side| *side != turn.reverse())
}

/// Whether, seen from above, a triangle turns this way around a point. The point is moved by
/// (δ, δ²) for a vanishing δ, so that it is on no edge.
fn is_over<T: Real>([a, b, c]: Triangle<T>, point: [T; 3], turn: Ordering) -> bool {
    let order = |one: T, other: T| one.partial_cmp(&other).unwrap_or(Ordering::Equal);
    let side = |from: [T; 3], to: [T; 3]| {
        let side = orientation(seen(from, 2), seen(to, 2), seen(point, 2));
        side.then(order(from[1], to[1])).then(order(to[0], from[0]))
    };
    side(a, b) == turn && side(b, c) == turn && side(c, a) == turn
}
