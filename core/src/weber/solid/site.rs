//! From a point computed with rounding errors to a site that is exactly in the solid.

use super::Mesh;
use super::vector::{Triangle, along, area, centroid, length, toward, within, zip};
use crate::Real;
use crate::weber::predicate::side_of_plane;
use crate::weber::snap::{NUDGES, plain, step};
use crate::weber::watch::Watch;

/// A point with plainer coordinates very near `point`, or else that itself, if it is in the solid.
#[inline(never)]
pub(super) fn at<T: Real>(mesh: &Mesh<'_, T>, point: [T; 3], watch: &Watch<T>) -> Option<[T; 3]> {
    let both = |axis| {
        let own = along(point, axis);
        let given = watch.each(1, mesh.vertices.iter()).map(|at| along(*at, axis));
        let plainer = plain(own, given, along(mesh.size, axis)).filter(|plain| *plain != own);
        plainer.into_iter().chain([own])
    };
    let (xs, ys, zs) = (both(0), both(1), both(2));
    for x in xs {
        for y in ys.clone() {
            if let Some(z) = zs.clone().find(|&z| mesh.holds([x, y, z], watch)) {
                return Some([x, y, z]);
            }
        }
    }
    None
}

/// A point of the solid that is near a point of a triangle.
///
/// Just behind the triangle is the solid, except at a sharp edge. From there the point moves toward
/// the triangle's middle, in steps that double.
#[inline(never)]
pub(super) fn beside<T: Real>(
    mesh: &Mesh<'_, T>,
    triangle: Triangle<T>,
    shares: [T; 2],
    watch: &Watch<T>,
) -> [T; 3] {
    let point = within(triangle, shares);
    if let Some(site) = at(mesh, point, watch) {
        return site;
    }
    let mut share = T::HALF * T::EPSILON;
    while share <= T::ONE {
        let site =
            behind(triangle, toward(point, centroid(triangle), share), length(mesh.size), watch);
        if mesh.holds(site, watch) {
            return site;
        }
        share *= T::TWO;
    }
    // The solid is thinner here than numbers are apart, but it has its corners.
    triangle[0]
}

/// Steps from a point to the plane of a triangle, or just behind it.
fn behind<T: Real>(
    triangle: Triangle<T>,
    mut point: [T; 3],
    extent: T,
    watch: &Watch<T>,
) -> [T; 3] {
    for _ in watch.each(6, 0..NUDGES) {
        if side_of_plane(&triangle, &point, watch).is_le() {
            break;
        }
        point = zip(point, area(triangle), |value, outward| match outward == T::ZERO {
            true => value,
            false => value - step(value, extent) * (outward / outward.abs()),
        });
    }
    point
}
