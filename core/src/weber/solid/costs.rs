//! The cost as a function of the site: a sum of three profiles, and so convex.

use super::profile::{self, Knot};
use super::vector::{Triangle, dot, minus};
use super::{Mesh, check};
use crate::Real;
use crate::support::{Arena, Bytes};
use crate::weber::Error;
use crate::weber::watch::Watch;

/// The steps of a tangent, and of its least height over a triangle.
pub(super) const TOUCH_STEPS: usize = 20;

/// The mean distance from many points, each in logarithmic time.
#[derive(Clone, Copy, Debug)]
pub struct Costs<'m, T> {
    profiles: [&'m [Knot<T>]; 3],
    origin: [T; 3],
}

/// A plane that is nowhere above the cost. Points are relative to the mesh's origin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tangent<T> {
    pub(super) at: [T; 3],
    pub(super) cost: T,
    pub(super) slope: [T; 3],
}

impl<T: Real> Tangent<T> {
    /// Its least height over a triangle.
    pub(super) fn least(&self, [a, b, c]: Triangle<T>) -> T {
        let rise = |corner| dot(self.slope, minus(corner, self.at));
        self.cost + rise(a).lesser(rise(b)).lesser(rise(c))
    }
}

impl<'m, T: Real> Costs<'m, T> {
    pub(super) const fn bytes(vertices: usize, triangles: usize) -> Bytes {
        Bytes::NONE.array::<Knot<T>>(vertices).times(3).or(check::bytes::<T>(triangles))
    }

    /// Checks a mesh and prepares it, in [`bytes_needed`](super::bytes_needed) of memory.
    pub fn new(mesh: &Mesh<'_, T>, memory: &'m mut [u8]) -> Result<Self, Error> {
        Self::build(mesh, memory, &Watch::silent())
    }

    pub(super) fn build(
        mesh: &Mesh<'_, T>,
        memory: &'m mut [u8],
        watch: &Watch<T>,
    ) -> Result<Self, Error> {
        let mut arena = Arena::new(memory, Self::bytes(mesh.vertices.len(), mesh.indexes.len()))?;
        check::run(mesh, &mut arena, watch)?;
        let mut along =
            |axis| profile::build(mesh, axis, arena.dirty(mesh.vertices.len()).into_slice(), watch);
        Ok(Self { profiles: [along(0), along(1), along(2)], origin: mesh.origin })
    }

    /// The mean distance from a point.
    pub fn at(&self, site: [T; 3]) -> T {
        self.touch(minus(site, self.origin)).cost
    }

    /// The plane that touches the cost at a point.
    pub(super) fn touch(&self, at: [T; 3]) -> Tangent<T> {
        let mut tangent = Tangent { at, cost: T::ZERO, slope: [T::ZERO; 3] };
        for ((profile, level), slope) in self.profiles.iter().zip(at).zip(&mut tangent.slope) {
            let distance;
            (distance, *slope) = profile::distance(profile, level);
            tangent.cost += distance;
        }
        tangent
    }

    /// The lowest point, whether or not it is in the solid.
    pub(super) fn median(&self, watch: &Watch<T>) -> Tangent<T> {
        let [x, y, z] = self.profiles;
        self.touch([
            profile::median(x, watch),
            profile::median(y, watch),
            profile::median(z, watch),
        ])
    }
}
