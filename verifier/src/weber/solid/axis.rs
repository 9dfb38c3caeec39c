//! A solid as it lies along one axis, in integers.
//!
//! By the divergence theorem, the mean distance from a level t is (Q − Wt − K(t)) / W. With a, b
//! and c the levels of a triangle's corners, and A twice its area as seen along the axis,
//!
//! - W is the sum of 4A(a + b + c), which is 24 times the volume;
//! - Q is the sum of A(a² + b² + c² + ab + bc + ca);
//! - K(t) is the sum of 12A times the mean over the triangle of (t − x)², where x is below t.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::Square;
use rayon::prelude::*;

use super::mesh::Mesh;
use crate::weber::number::Grid;

pub(super) struct Axis {
    /// The coordinates of the vertices, rising and distinct. A slab is between two neighbours.
    pub(super) levels: Vec<f64>,
    /// The same on the grid.
    pub(super) wholes: Vec<Integer>,
    pub(super) grid: Grid,
    /// The triangles that are not seen edge-on.
    pub(super) shadows: Vec<Shadow>,
    /// W.
    pub(super) volume: Integer,
    /// Q.
    pub(super) moment: Integer,
}

/// A triangle as it is seen along the axis.
pub(super) struct Shadow {
    pub(super) corners: [u32; 3],
    /// Their places among the levels.
    pub(super) levels: [usize; 3],
    /// A.
    pub(super) area: Integer,
}

impl Axis {
    pub(super) fn all(mesh: &Mesh) -> [Self; 3] {
        let coordinates = |k: usize| mesh.vertices.iter().map(move |vertex| vertex[k]);
        let grids = [0, 1, 2].map(|k| Grid { shift: Grid::of(coordinates(k)).shift.max(0) });
        let whole = |vertex: &[f64; 3]| [0, 1, 2].map(|k| grids[k].whole(vertex[k]));
        let wholes: Vec<_> = mesh.vertices.par_iter().map(whole).collect();
        each_axis(|k| Self::new(mesh, k, grids[k], &wholes))
    }

    fn new(mesh: &Mesh, axis: usize, grid: Grid, vertices: &[[Integer; 3]]) -> Self {
        let mut levels = Vec::from_iter(mesh.vertices.iter().map(|vertex| vertex[axis]));
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup();
        let place = |vertex: &[f64; 3]| levels.partition_point(|level| *level < vertex[axis]);
        let places = Vec::from_iter(mesh.vertices.iter().map(place));
        let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
        let shadows = mesh.faces.iter().filter(|face| face.turns[axis].is_ne()).map(|face| {
            let [a, b, c] = face.corners.map(|corner| &vertices[corner as usize]);
            let area = (&b[i] - &a[i]) * (&c[j] - &a[j]) - (&b[j] - &a[j]) * (&c[i] - &a[i]);
            Shadow {
                corners: face.corners,
                levels: face.corners.map(|it| places[it as usize]),
                area,
            }
        });
        let (shadows, wholes) =
            (shadows.collect(), levels.iter().map(|it| grid.whole(*it)).collect());
        let (volume, moment) = Default::default();
        let mut axis = Self { levels, wholes, grid, shadows, volume, moment };
        let [_, volume, moment] = axis.moments(axis.shadows.iter());
        (axis.volume, axis.moment) = (volume << 2u32, moment);
        axis
    }

    /// The sums over some triangles of A, A(a + b + c) and A(a² + b² + c² + ab + bc + ca).
    pub(super) fn moments<'a>(&self, shadows: impl Iterator<Item = &'a Shadow>) -> [Integer; 3] {
        let mut sums = <[Integer; 3]>::default();
        for Shadow { levels, area, .. } in shadows {
            let [a, b, c] = levels.map(|level| &self.wholes[level]);
            let (pair, sum) = (a + b, a + b + c);
            sums[0] += area;
            sums[2] += (pair.square() - a * b + c * &sum) * area;
            sums[1] += sum * area;
        }
        sums
    }
}

/// Does the same work for each axis, side by side.
pub(super) fn each_axis<T: Send>(work: impl Fn(usize) -> T + Sync) -> [T; 3] {
    let ((x, y), z) = rayon::join(|| rayon::join(|| work(0), || work(1)), || work(2));
    [x, y, z]
}
