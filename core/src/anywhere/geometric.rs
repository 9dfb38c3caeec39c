//! The point with the least weighted distance to some customers.
//!
//! In the Manhattan plane it is the weighted median of each coordinate. In the Euclidean plane each
//! round takes the best of Newton's step, Weiszfeld's (as Vardi and Zhang extend it to a point that
//! is a customer) and the nearest customer, so that an optimum on a customer is met exactly.
//! The cost is convex, so that is the optimum but for rounding. A round takes O(n) time, in place.
//!
//! Source: Vardi and Zhang, "The multivariate L1-median and associated data depth".

use super::tuning::MEDIAN_STEPS;
use crate::space::Metric;
use crate::support::{Sum, sort};
use crate::{Point, Real};

/// Each member is x, y and weight. They may be reordered. With no weight at all, it gives `start`.
pub(super) fn median<T: Real>(metric: Metric, members: &mut [[T; 3]], start: Point<T>) -> Point<T> {
    let total = Sum::of(members.iter().map(|member| member[2]));
    if total <= T::ZERO {
        return start;
    }
    if metric != Metric::Manhattan {
        return descend(members, start);
    }
    let mut middle = |coordinate: fn(&[T; 3]) -> T| {
        sort(members, |a, b| coordinate(a) < coordinate(b));
        let mut passed = Sum::default();
        let found = members.iter().find(|member| {
            passed += member[2];
            passed.value() * T::TWO >= total
        });
        found.or(members.last()).map_or(T::ZERO, coordinate)
    };
    Point::new(middle(|member| member[0]), middle(|member| member[1]))
}

fn cost<T: Real>(members: &[[T; 3]], at: Point<T>) -> T {
    let distance = |x: T, y: T| ((at.x - x) * (at.x - x) + (at.y - y) * (at.y - y)).sqrt();
    Sum::of(members.iter().map(|&[x, y, weight]| weight * distance(x, y)))
}

fn descend<T: Real>(members: &[[T; 3]], mut at: Point<T>) -> Point<T> {
    let mut now = cost(members, at);
    for _ in 0..MEDIAN_STEPS {
        let [mut gx, mut gy, mut xx, mut xy, mut yy, mut here] = [T::ZERO; 6];
        let mut nearest = (T::INFINITY, at);
        for &[x, y, weight] in members {
            let distance = ((at.x - x) * (at.x - x) + (at.y - y) * (at.y - y)).sqrt();
            if distance == T::ZERO {
                here += weight;
                continue;
            }
            let (ux, uy, pull) = ((at.x - x) / distance, (at.y - y) / distance, weight / distance);
            (gx, gy) = (gx + weight * ux, gy + weight * uy);
            (xx, xy, yy) = (xx + pull * uy * uy, xy - pull * ux * uy, yy + pull * ux * ux);
            if distance < nearest.0 && weight > T::ZERO {
                nearest = (distance, Point::new(x, y));
            }
        }
        let slope = (gx * gx + gy * gy).sqrt();
        if slope <= here {
            break;
        }
        let (from, before, determinant) = (at, now, xx * yy - xy * xy);
        let mut offer = |to: Point<T>, slack: T| {
            let cost = cost(members, to);
            let is_better = cost < now + slack;
            (at, now) = if is_better { (to, cost) } else { (at, now) };
            is_better
        };
        // Near the optimum the cost is too flat to judge a step by, but Newton's can be trusted.
        let noise = before * T::EPSILON * T::TWO;
        let (dx, dy) = ((yy * gx - xy * gy) / determinant, (xx * gy - xy * gx) / determinant);
        let newton = Point::new(from.x - dx, from.y - dy);
        if !(here == T::ZERO && offer(newton, noise)) {
            // Weiszfeld's step is short along a line of customers, so it doubles while it gains.
            let mut length = (T::ONE - here / slope) / (xx + yy);
            while offer(Point::new(from.x - gx * length, from.y - gy * length), T::ZERO) {
                length *= T::TWO;
            }
        }
        offer(nearest.1, noise);
        if now >= before - noise {
            break;
        }
    }
    at
}
