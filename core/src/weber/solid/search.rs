//! The cheapest point of a solid's surface.

use super::costs::{TOUCH_STEPS, Tangent};
use super::mesh::view;
use super::vector::{Triangle, centroid, dot, length, minus, toward, within};
use super::{Costs, Mesh};
use crate::Real;
use crate::locate::Progress;
use crate::weber::watch::Watch;

/// The search may stop once in so many triangles, which take a few milliseconds at most.
const TRIANGLES_PER_CALL: usize = 256;
/// A slope within this many ε of 0 is rounding alone.
const LEVEL: f64 = 8.0;
/// Every so many steps of a descent halve its range, so that it ends whatever the slope is like.
const STEPS_PER_HALVING: u32 = 4;

/// A point of a triangle, by the shares that [`within`] takes.
pub(super) struct Best<T> {
    pub(super) triangle: Triangle<T>,
    pub(super) shares: [T; 2],
    cost: T,
    /// No point of the surface is cheaper.
    pub(super) bound: T,
}

impl<T: Real> Best<T> {
    fn offer(&mut self, triangle: Triangle<T>, shares: [T; 2], cost: T, watch: &Watch<T>) {
        if cost < self.cost && view(&triangle, watch).is_some() {
            (self.triangle, self.shares, self.cost) = (triangle, shares, cost);
        }
    }
}

/// Searches all triangles. No point at all is cheaper than `bound`.
#[inline(never)]
pub(super) fn surface<T: Real>(
    mesh: &Mesh<'_, T>,
    costs: &Costs<'_, T>,
    bound: T,
    watch: &Watch<T>,
) -> Best<T> {
    let mut best =
        Best { triangle: Default::default(), shares: [T::ZERO; 2], cost: T::INFINITY, bound };
    // A good vertex lets most triangles be passed over.
    for triangle @ [corner, ..] in watch.each(TOUCH_STEPS, mesh.triangles()) {
        best.offer(triangle, [T::ZERO; 2], costs.at(corner), watch);
    }
    for (index, triangle) in watch.each(TOUCH_STEPS, mesh.triangles()).enumerate() {
        if index % TRIANGLES_PER_CALL == 0 && !watch.proceed(Progress::new(best.cost, bound)) {
            return best;
        }
        let local = mesh.local(triangle);
        if costs.touch(centroid(local)).least(local) < best.cost {
            let (shares, cost) = lowest(costs, local, best.cost, watch);
            best.offer(triangle, shares, cost, watch);
        }
    }
    Best { bound: best.cost, ..best }
}

/// The lowest point of a triangle and its cost, or any point once it is seen that none is below
/// `enough`.
///
/// The least cost on each line that is parallel to the far edge is convex too, so two descents find
/// it, one within the other. They end at an edge or a corner if the point is there.
fn lowest<T: Real>(
    costs: &Costs<'_, T>,
    triangle @ [a, b, c]: Triangle<T>,
    enough: T,
    watch: &Watch<T>,
) -> ([T; 2], T) {
    let rise = |tangent: &Tangent<T>, from, to| {
        let rise = dot(tangent.slope, minus(to, from));
        let is_level = rise.abs() <= T::of(LEVEL) * T::EPSILON * length(minus(to, from));
        if is_level { T::ZERO } else { rise }
    };
    let (mut shares, mut tangent) = ([T::ZERO; 2], costs.touch(a));
    descend(&mut |out| {
        descend(&mut |across| {
            watch.count(2 * TOUCH_STEPS);
            shares = [out, across];
            tangent = costs.touch(within(triangle, shares));
            if tangent.least(triangle) < enough { rise(&tangent, b, c) } else { T::ZERO }
        });
        let far = toward(b, c, shares[1]);
        if tangent.least(triangle) < enough { rise(&tangent, a, far) } else { T::ZERO }
    });
    (shares, tangent.cost)
}

/// Asks for the slope of a convex function on 0 to 1, until it has last asked at the lowest point.
///
/// This is the Illinois rule: false position, in which an end that stays counts half as much.
fn descend<T: Real>(slope: &mut dyn FnMut(T) -> T) {
    let (mut low, mut falling) = (T::ZERO, slope(T::ZERO));
    if falling >= T::ZERO {
        return;
    }
    let (mut high, mut rising) = (T::ONE, slope(T::ONE));
    let mut last = rising;
    for step in 1..=STEPS_PER_HALVING * T::MANTISSA_DIGITS {
        if rising <= T::ZERO || high - low <= T::EPSILON {
            return;
        }
        let share =
            if step % STEPS_PER_HALVING == 0 { T::HALF } else { falling / (falling - rising) };
        let at = low + (high - low) * share;
        let found = slope(at);
        let kept = if (found < T::ZERO) == (last < T::ZERO) { T::HALF } else { T::ONE };
        if found < T::ZERO {
            (low, falling, rising) = (at, found, rising * kept);
        } else {
            (high, rising, falling) = (at, found, falling * kept);
        }
        last = found;
    }
}
