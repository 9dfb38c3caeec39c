//! The point of a plane with the least weighted distance to some customers.
//!
//! In the Manhattan plane it is the weighted median of each coordinate. In the Euclidean plane the
//! cost is convex, so a descent ends at the optimum.

use super::descent::{self, Cost, Slope};
use crate::space::Metric;
use crate::support::{Sum, Watch};
use crate::{Point, Real};

/// Each member is x, y and weight. They may be reordered. With no weight at all, it gives `start`.
pub(super) fn median<T: Real>(
    metric: Metric,
    members: &mut [[T; 3]],
    start: Point<T>,
    watch: &Watch<T>,
) -> Point<T> {
    let total = Sum::of(watch.over(1, members).map(|member| member[2]));
    if total <= T::ZERO {
        return start;
    }
    if metric != Metric::Manhattan {
        return descent::descend(members, start, watch);
    }
    let mut middle = |coordinate: fn(&[T; 3]) -> T| {
        watch.sort(members, |a, b| coordinate(a) < coordinate(b));
        let mut passed = Sum::default();
        let found = watch.over(1, members).find(|member| {
            passed += member[2];
            passed.value() * T::TWO >= total
        });
        found.or(members.last()).map_or(T::ZERO, coordinate)
    };
    Point::new(middle(|member| member[0]), middle(|member| member[1]))
}

impl<T: Real> Cost<T> for [[T; 3]] {
    type Place = Point<T>;

    fn at(&self, at: Point<T>, watch: &Watch<T>) -> T {
        let distance = |x: T, y: T| ((at.x - x) * (at.x - x) + (at.y - y) * (at.y - y)).sqrt();
        Sum::of(watch.over(3, self).map(|&[x, y, weight]| weight * distance(x, y)))
    }

    fn slope(&self, at: Point<T>, watch: &Watch<T>) -> Slope<T, Point<T>> {
        let [mut gx, mut gy, mut xx, mut xy, mut yy, mut here] = [T::ZERO; 6];
        let mut nearest = (T::INFINITY, at);
        for &[x, y, weight] in watch.over(6, self) {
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
        let newton = Some(descent::newton([xx, xy, yy], [gx, gy]));
        Slope { gradient: [gx, gy], newton, pull: xx + yy, here, nearest: nearest.1 }
    }

    fn back(&self, from: Point<T>, [x, y]: [T; 2]) -> Point<T> {
        Point::new(from.x - x, from.y - y)
    }
}
