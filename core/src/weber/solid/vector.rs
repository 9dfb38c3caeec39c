//! Arithmetic on points in space.

use crate::Real;

pub(super) type Triangle<T> = [[T; 3]; 3];

/// Combines two points, coordinate by coordinate.
#[inline(always)]
pub(super) fn zip<T: Real>(a: [T; 3], b: [T; 3], combine: impl Fn(T, T) -> T) -> [T; 3] {
    [combine(a[0], b[0]), combine(a[1], b[1]), combine(a[2], b[2])]
}

pub(super) fn plus<T: Real>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    zip(a, b, |a, b| a + b)
}

pub(super) fn minus<T: Real>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    zip(a, b, |a, b| a - b)
}

pub(super) fn dot<T: Real>(a: [T; 3], b: [T; 3]) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The L1 length.
pub(super) fn length<T: Real>([x, y, z]: [T; 3]) -> T {
    x.abs() + y.abs() + z.abs()
}

/// The point that is `share` of the way from `a` to `b`. It is exact at both ends.
pub(super) fn toward<T: Real>(a: [T; 3], b: [T; 3], share: T) -> [T; 3] {
    if share == T::ONE { b } else { zip(a, b, |a, b| a + (b - a) * share) }
}

/// The coordinate along an axis.
pub(super) fn along<T: Real>(point: [T; 3], axis: usize) -> T {
    point.get(axis).copied().unwrap_or_default()
}

/// The outward normal, as long as the triangle is large: its area as seen along each axis.
pub(super) fn area<T: Real>([a, b, c]: Triangle<T>) -> [T; 3] {
    let ([ux, uy, uz], [vx, vy, vz]) = (minus(b, a), minus(c, a));
    [T::HALF * (uy * vz - uz * vy), T::HALF * (uz * vx - ux * vz), T::HALF * (ux * vy - uy * vx)]
}

/// The point that is `out` of the way from the first corner to the far edge, which that way meets
/// at `across` of its length.
pub(super) fn within<T: Real>([a, b, c]: Triangle<T>, [out, across]: [T; 2]) -> [T; 3] {
    toward(a, toward(b, c, across), out)
}

pub(super) fn centroid<T: Real>(triangle: Triangle<T>) -> [T; 3] {
    within(triangle, [T::of(2.0 / 3.0), T::HALF])
}
