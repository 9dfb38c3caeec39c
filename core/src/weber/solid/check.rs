//! Whether triangles bound a solid: they are closed, do not cross, and wind once or not at all.
//!
//! All tests are exact, so no solid is refused, even if its shells touch. The winding is counted at
//! a point on either side of each triangle's middle. So an overlap is missed only if it holds no
//! such point, and its surfaces meet only along edges or in common planes. Unless many triangles'
//! boxes meet, it takes O(n log n) time, and a ray's passage through the tree for each point.

use core::cmp::Ordering;

use super::Mesh;
use super::boxes::{BoxTree, bounds, meet};
use super::mesh::passage;
use super::vector::{Triangle, area, centroid, length, minus, plus, zip};
use crate::Real;
use crate::support::{Arena, Bytes};
use crate::weber::Error;
use crate::weber::predicate::side_of_plane;
use crate::weber::snap::step;
use crate::weber::watch::Watch;

/// The winding is counted this many roundings away from a triangle, so that its middle's own error
/// does not put both points on one side.
const CLEARANCE: f64 = 32.0;

pub(super) const fn bytes<T: Real>(triangles: usize) -> Bytes {
    Bytes::NONE.array::<[u32; 2]>(triangles.saturating_mul(3)).or(BoxTree::<T>::bytes(triangles))
}

#[inline(never)]
pub(super) fn run<T: Real>(
    mesh: &Mesh<'_, T>,
    arena: &mut Arena<'_>,
    watch: &Watch<T>,
) -> Result<(), Error> {
    if mesh.is_assumed_valid {
        return Ok(());
    }
    closed(mesh, arena.scratch(), watch)?;
    let mut arena = arena.scratch();
    let tree = BoxTree::new(mesh, &mut arena, watch);
    for index in 0..mesh.indexes.len() as u32 {
        uncrossed(mesh, &tree, index, watch)?;
    }
    for index in 0..mesh.indexes.len() as u32 {
        for point in &either_side(mesh, index, watch) {
            if winding(mesh, &tree, point, watch).is_some_and(|turns| turns != 0 && turns != 1) {
                return Err(Error::Shells(index as usize));
            }
        }
    }
    Ok(())
}

/// Checks that each edge is run along as often in one direction as in the other.
#[inline(never)]
fn closed<T: Real>(
    mesh: &Mesh<'_, T>,
    mut arena: Arena<'_>,
    watch: &Watch<T>,
) -> Result<(), Error> {
    let edges = arena.dirty::<[u32; 2]>(mesh.indexes.len().saturating_mul(3)).into_slice();
    for (slots, &[a, b, c]) in watch.each(1, edges.as_chunks_mut().0.iter_mut()).zip(mesh.indexes) {
        *slots = [[a, b], [b, c], [c, a]];
    }
    let ends = |&[a, b]: &[u32; 2]| (a.min(b), a.max(b));
    watch.sort(edges, |one, other| ends(one) < ends(other));
    let (mut current, mut balance) = ((0, 0), 0_isize);
    for edge in watch.each(1, edges.iter()) {
        if ends(edge) != current && balance != 0 {
            break;
        }
        current = ends(edge);
        balance += edge[0].cmp(&edge[1]) as isize;
    }
    if balance == 0 { Ok(()) } else { Err(Error::Open(current.0 as usize, current.1 as usize)) }
}

/// Checks that a triangle crosses no later one.
#[inline(never)]
fn uncrossed<T: Real>(
    mesh: &Mesh<'_, T>,
    tree: &BoxTree<T>,
    index: u32,
    watch: &Watch<T>,
) -> Result<(), Error> {
    let own = mesh.triangle(index);
    let around = bounds(&own);
    for leaf in tree.near(&around, watch) {
        for &later in leaf.iter().filter(|other| **other > index) {
            watch.count(2);
            let other = mesh.triangle(later);
            if meet(&around, &bounds(&other)) && cross(own, other, watch) {
                return Err(Error::Pierced(index as usize, later as usize));
            }
        }
    }
    Ok(())
}

/// Whether two triangles pass through each other.
fn cross<T: Real>(one: Triangle<T>, other: Triangle<T>, watch: &Watch<T>) -> bool {
    let Some(([a, mut b, mut c], side)) = tip(&one, &other, watch) else { return false };
    let Some(([p, mut q, mut r], other_side)) = tip(&other, &one, watch) else { return false };
    // Each is turned to face the other's tip.
    if other_side.is_lt() {
        (b, c) = (c, b);
    }
    if side.is_lt() {
        (q, r) = (r, q);
    }
    // Each covers a stretch of the line in which their planes meet, and these must overlap.
    side_of_plane(&[a, b, p], &q, watch).is_lt() && side_of_plane(&[a, c, r], &p, watch).is_lt()
}

/// If a triangle has corners on both sides of a plane: its corners from one that is alone on its
/// side, and that side.
fn tip<T: Real>(
    [a, b, c]: &Triangle<T>,
    plane: &Triangle<T>,
    watch: &Watch<T>,
) -> Option<(Triangle<T>, Ordering)> {
    let side = |corner| side_of_plane(plane, corner, watch);
    let (first, second, third) = (side(a), side(b), side(c));
    let is_tip = |own: Ordering, others: [Ordering; 2]| {
        !others.contains(&own) && own.is_ne() && others.contains(&own.reverse())
    };
    if is_tip(first, [second, third]) {
        Some(([*a, *b, *c], first))
    } else if is_tip(second, [third, first]) {
        Some(([*b, *c, *a], second))
    } else {
        is_tip(third, [first, second]).then_some(([*c, *a, *b], third))
    }
}

/// A point just in front of a triangle's middle, and one just behind it.
#[inline(never)]
fn either_side<T: Real>(mesh: &Mesh<'_, T>, index: u32, watch: &Watch<T>) -> [[T; 3]; 2] {
    watch.count(8);
    let triangle = mesh.triangle(index);
    let middle = centroid(triangle);
    let away = T::of(CLEARANCE) * step(length(middle), length(mesh.size));
    let outward =
        zip(area(triangle), [away; 3], |area, away| if area < T::ZERO { -away } else { away });
    [plus(middle, outward), minus(middle, outward)]
}

/// How often the triangles wind around a point, unless it is on one.
#[inline(never)]
fn winding<T: Real>(
    mesh: &Mesh<'_, T>,
    tree: &BoxTree<T>,
    point: &[T; 3],
    watch: &Watch<T>,
) -> Option<i32> {
    let (ray, mut turns) = ([*point, [point[0], point[1], T::INFINITY]], 0);
    for leaf in tree.near(&ray, watch) {
        for &index in leaf {
            turns += passage(&mesh.triangle(index), point, watch)?;
        }
    }
    Some(turns)
}
