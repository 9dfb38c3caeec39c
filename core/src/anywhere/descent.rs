//! Lowers the weighted distance from a point to some customers, in a plane or on a sphere.
//!
//! Each round takes the best of Newton's step, Weiszfeld's (as Vardi and Zhang extend it to a point
//! that is a customer) and the nearest customer, so that an optimum on a customer is met exactly.
//! It ends at a local optimum, but for rounding. A round takes O(n) time, and no memory.
//!
//! Source: Vardi and Zhang, "The multivariate L1-median and associated data depth".

use super::tuning::MEDIAN_STEPS;
use crate::Real;
use crate::support::Watch;

/// The steps, as a callback's interval counts them, that it takes to work out a move.
const MOVE_STEPS: usize = 12;

/// The weighted distance to some customers.
pub(super) trait Cost<T> {
    type Place: Copy;

    fn at(&self, place: Self::Place, watch: &Watch<T>) -> T;

    fn slope(&self, place: Self::Place, watch: &Watch<T>) -> Slope<T, Self::Place>;

    /// The place that is so far back along the two axes of a [`Slope`].
    fn back(&self, from: Self::Place, by: [T; 2]) -> Self::Place;
}

/// How a cost changes around a place.
pub(super) struct Slope<T, P> {
    /// On account of the customers that are elsewhere.
    pub(super) gradient: [T; 2],
    /// The gradient over the second derivative, unless that leads to no minimum.
    pub(super) newton: Option<[T; 2]>,
    /// The sum of their weights over their distances.
    pub(super) pull: T,
    /// The weight of the customers at the place itself.
    pub(super) here: T,
    /// Of the others that have a weight.
    pub(super) nearest: P,
}

/// Solves for a symmetric matrix.
pub(super) fn newton<T: Real>([xx, xy, yy]: [T; 3], [gx, gy]: [T; 2]) -> [T; 2] {
    let determinant = xx * yy - xy * xy;
    [(yy * gx - xy * gy) / determinant, (xx * gy - xy * gx) / determinant]
}

pub(super) fn descend<T: Real, C: Cost<T> + ?Sized>(
    cost: &C,
    mut at: C::Place,
    watch: &Watch<T>,
) -> C::Place {
    let mut now = cost.at(at, watch);
    for _ in 0..MEDIAN_STEPS {
        let Slope { gradient: [gx, gy], newton, pull, here, nearest } = cost.slope(at, watch);
        let slope = (gx * gx + gy * gy).sqrt();
        if slope <= here {
            break;
        }
        let (from, before) = (at, now);
        let mut offer = |to: C::Place, slack: T| {
            watch.count(MOVE_STEPS);
            let cost = cost.at(to, watch);
            let is_better = cost < now + slack;
            (at, now) = if is_better { (to, cost) } else { (at, now) };
            is_better
        };
        // Near the optimum the cost is too flat to judge a step by, but Newton's can be trusted.
        let noise = before * T::EPSILON * T::TWO;
        if !(here == T::ZERO && newton.is_some_and(|step| offer(cost.back(from, step), noise))) {
            // Weiszfeld's step is short along a line of customers, so it doubles while it gains.
            let mut length = (T::ONE - here / slope) / pull;
            while offer(cost.back(from, [gx * length, gy * length]), T::ZERO) {
                length *= T::TWO;
            }
        }
        offer(nearest, noise);
        if now >= before - noise {
            break;
        }
    }
    at
}
