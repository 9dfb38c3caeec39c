//! Demand projected on a line.
//!
//! Its density there is piecewise linear, with a knot for each vertex and a lump for each
//! customer, so the total distance to a place on the line is convex and piecewise cubic.

use super::region::ring_edges;
use super::vector::{Vector, clamp};
use super::watch::Watch;
use crate::support::Sum;
use crate::{Point, Real};

/// `[place, density, its slope, demand up to here, the integral of that]`, just past the place.
///
/// Until [`accumulate`], it is `[place, jump in density, slope begun, slope ended, lump]`.
pub(super) type Knot<T> = [T; 5];

/// The steps that an edge takes to give its knot or its moment, and a knot to be added up.
pub(super) const KNOT_STEPS: usize = 9;

/// A line through `origin`, along a unit vector.
#[derive(Clone, Copy, Debug)]
pub(super) struct ProfileAxis<T> {
    pub(super) origin: Point<T>,
    pub(super) along: Point<T>,
}

impl<T: Real> ProfileAxis<T> {
    /// The knot of a customer.
    pub(super) fn point_mass(&self, at: Point<T>, weight: T) -> Knot<T> {
        [self.along.dot(at.minus(self.origin)), T::ZERO, T::ZERO, T::ZERO, weight]
    }

    /// A knot for each vertex of a ring.
    pub(super) fn knots(self, ring: &[Point<T>], density: T) -> impl Iterator<Item = Knot<T>> {
        // A slope beyond this would leave its rounding error in the running sums.
        let steep = T::EPSILON.sqrt();
        let line = move |[a, b]: [Point<T>; 2]| {
            let step = b.minus(a);
            if step.x.abs() > steep * step.y.abs() {
                return [a.y, b.y, step.y / step.x];
            }
            let level = T::HALF * (a.y + b.y);
            [level, level, T::ZERO]
        };
        let closing = ring.last_chunk().map(|&[a, b]| self.edge(ring, [a, b]));
        let mut before = line(closing.unwrap_or_default());
        self.edges(ring).map(move |edge @ [vertex, _]| {
            let after @ [start, _, slope] = line(edge);
            let [_, end, slope_before] = core::mem::replace(&mut before, after);
            [vertex.x, density * (end - start), density * slope_before, density * slope, T::ZERO]
        })
    }

    /// The integral over a ring of the distance, along the axis, from the origin.
    pub(super) fn moment(self, ring: &[Point<T>], watch: &Watch<T>) -> T {
        let part = |a: Point<T>, b: Point<T>| {
            let (near, far) = (a.x.abs(), b.x.abs());
            (a.x - b.x) * (near * (a.y + a.y + b.y) + far * (a.y + b.y + b.y))
        };
        let parts = watch.each(KNOT_STEPS, self.edges(ring)).map(|[a, b]| {
            if (a.x < T::ZERO) == (b.x < T::ZERO) {
                return part(a, b);
            }
            let level = Point::new(T::ZERO, a.toward(b, a.x / (a.x - b.x)).y);
            part(a, level) + part(level, b)
        });
        Sum::of(parts) / T::of(6.0)
    }

    fn edges(self, ring: &[Point<T>]) -> impl Iterator<Item = [Point<T>; 2]> {
        ring_edges(ring).map(move |edge| self.edge(ring, edge))
    }

    /// Heights count from the ring itself, so that a small ring far away keeps its precision.
    fn edge(&self, ring: &[Point<T>], [a, b]: [Point<T>; 2]) -> [Point<T>; 2] {
        let base = ring.first().copied().unwrap_or_default();
        let turned = |point: Point<T>| {
            Point::new(
                self.along.dot(point.minus(self.origin)),
                self.along.cross(point.minus(base)),
            )
        };
        [turned(a), turned(b)]
    }
}

/// Turns the knots of rings and customers into a profile.
#[inline(never)]
pub(super) fn accumulate<T: Real>(knots: &mut [Knot<T>], watch: &Watch<T>) {
    watch.sort(knots, |a, b| a[0] < b[0]);
    let [mut density, mut slope, mut demand, mut integral] = [Sum::default(); 4];
    let mut last =
        knots.first().map_or([T::ZERO; 5], |knot| [knot[0], T::ZERO, T::ZERO, T::ZERO, T::ZERO]);
    for knot in watch.each(KNOT_STEPS, knots.iter_mut()) {
        let [place, jump, begun, ended, point_mass] = *knot;
        let (more_demand, more_integral) = growth(&last, place);
        density += last[2] * (place - last[0]);
        density += jump;
        slope += begun;
        slope += -ended;
        demand += more_demand + point_mass;
        integral += more_integral;
        last = [place, density.value(), slope.value(), demand.value(), integral.value()];
        *knot = last;
    }
    if let Some([_, density, slope, ..]) = knots.last_mut() {
        (*density, *slope) = (T::ZERO, T::ZERO);
    }
}

/// How the demand and its integral grow from a knot to a place before the next.
fn growth<T: Real>(&[start, density, slope, demand, _]: &Knot<T>, place: T) -> (T, T) {
    let step = place - start;
    let more = step * (density + T::HALF * slope * step);
    (more, step * (demand + step * (T::HALF * density + T::of(1.0 / 6.0) * slope * step)))
}

/// The total distance from a place to the demand, and its derivative.
pub(super) fn distance<T: Real>(profile: &[Knot<T>], place: T) -> (T, T) {
    let [end, _, _, total, whole] = profile.last().copied().unwrap_or([T::ZERO; 5]);
    // Before the first knot, the index below wraps round and finds none.
    let index = profile.partition_point(|knot| knot[0] <= place);
    let (demand, integral) =
        profile.get(index.wrapping_sub(1)).map_or((T::ZERO, T::ZERO), |knot| {
            let (more_demand, more_integral) = growth(knot, place);
            (knot[3] + more_demand, knot[4] + more_integral)
        });
    (T::TWO * integral + (total * (end - place) - whole), T::TWO * demand - total)
}

/// A place with no more than half of the demand on either side.
pub(super) fn median<T: Real>(profile: &[Knot<T>]) -> T {
    let half = profile.last().map_or(T::ZERO, |knot| T::HALF * knot[3]);
    let index = profile.partition_point(|knot| knot[3] < half);
    let end = profile.get(index).map_or(T::ZERO, |knot| knot[0]);
    let Some(&[start, density, slope, demand, _]) = profile.get(index.wrapping_sub(1)) else {
        return end;
    };
    let lacking = half - demand;
    let root = (density * density + T::TWO * slope * lacking).greater(T::ZERO).sqrt();
    // This form of the quadratic's root does not cancel, and holds when the slope is 0.
    let divisor = density + root;
    if divisor > T::ZERO { clamp(start + T::TWO * lacking / divisor, start, end) } else { end }
}
