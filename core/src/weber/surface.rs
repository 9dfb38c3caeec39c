//! The cost of straight travel as a function of the site: a sum of profiles, and so convex.

use super::profile::{self, Knot, ProfileAxis};
use super::vector::Vector;
use super::{Problem, Region, snap};
use crate::support::{Arena, Bytes};
use crate::{Point, Real};

/// About this many vertices are tried first, so that most edges can be passed over.
const SAMPLED_EDGES: usize = 1024;

/// Points are relative to the problem's origin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Surface<'m, T> {
    pub(super) normals: &'m [[T; 2]],
    /// A profile for each normal, all of one length.
    pub(super) knots: &'m [Knot<T>],
    pub(super) len: usize,
    pub(super) factor: T,
}

/// A plane that is nowhere above the surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tangent<T> {
    at: Point<T>,
    pub(super) cost: T,
    slope: Point<T>,
}

impl<T: Real> Tangent<T> {
    pub(super) fn height(&self, point: Point<T>) -> T {
        self.cost + self.slope.dot(point.minus(self.at))
    }
}

impl<'m, T: Real> Surface<'m, T> {
    pub(super) const fn bytes(size: usize, directions: usize) -> Bytes {
        Bytes::NONE.array::<[T; 2]>(directions).array::<Knot<T>>(size.saturating_mul(directions))
    }

    pub(super) fn len(problem: &Problem<'_, T>) -> usize {
        problem.region.vertices().len() + problem.customers.len()
    }

    pub(super) fn new(problem: &Problem<'_, T>, arena: &mut Arena<'m>) -> Self {
        let (directions, len) = (problem.directions, Self::len(problem));
        let normals = arena.dirty::<[T; 2]>(directions.count).into_slice();
        let knots = arena.dirty::<Knot<T>>(len.saturating_mul(directions.count)).into_slice();
        for (index, normal) in normals.iter_mut().enumerate() {
            let axis = ProfileAxis { origin: problem.origin(), along: directions.normal(index) };
            *normal = [axis.along.x, axis.along.y];
            let profile = knots.get_mut(index * len..(index + 1) * len).unwrap_or_default();
            let mut slots = profile.iter_mut();
            for (ring, density) in problem.rings() {
                axis.knots(ring, density).zip(&mut slots).for_each(|(knot, slot)| *slot = knot);
            }
            let masses = problem.shares().map(|(at, share)| axis.point_mass(at, share));
            masses.zip(slots).for_each(|(knot, slot)| *slot = knot);
            profile::accumulate(profile);
        }
        Self { normals, knots, len, factor: directions.factor() }
    }

    /// The plane that touches the surface at a point.
    pub(super) fn touch(&self, at: Point<T>) -> Tangent<T> {
        let (mut cost, mut slope) = (T::ZERO, Point::default());
        for (normal, profile) in self.profiles() {
            let (distance, derivative) = profile::distance(profile, normal.dot(at));
            cost += distance;
            slope = slope.plus(normal.times(derivative));
        }
        Tangent { at, cost: cost * self.factor, slope: slope.times(self.factor) }
    }

    /// With travel along the axes: the part of the cost that is along one, and its slope.
    pub(super) fn along(&self, axis: usize, at: Point<T>) -> (T, T) {
        let Some((normal, profile)) = self.profiles().nth(1 - axis) else {
            return Default::default();
        };
        let (distance, derivative) = profile::distance(profile, normal.dot(at));
        (distance, derivative * normal.along(axis))
    }

    /// The best site, in the caller's coordinates, and what rounding it has added to its cost.
    pub(super) fn best_site(&self, problem: &Problem<'_, T>) -> (Point<T>, T) {
        let (origin, feasible) = (problem.origin(), problem.feasible());
        let mut allowed = |site| feasible.is_none_or(|feasible| feasible.contains(site));
        let mut cost = |site: Point<T>| self.touch(site.minus(origin)).cost;
        let lowest = self.lowest(problem.bounds.size());
        let (mut site, mut least) = (lowest.plus(origin), self.touch(lowest).cost);
        let mut fallback = site;
        if let Some(feasible) = feasible.filter(|feasible| !feasible.contains(site)) {
            let (edge @ [a, b], share, on_edge) = self.lowest_edge(feasible, origin);
            least = on_edge;
            site = snap::beside(edge, share, &mut cost);
            fallback = if cost(a) <= cost(b) { a } else { b };
        }
        let site = snap::near(problem, site, &mut allowed).unwrap_or(fallback);
        (site, (cost(site) - least).greater(T::ZERO))
    }

    fn profiles(&self) -> impl Iterator<Item = (Point<T>, &[Knot<T>])> {
        self.normals.iter().enumerate().map(|(index, &[x, y])| {
            let profile = self.knots.get(index * self.len..(index + 1) * self.len);
            (Point::new(x, y), profile.unwrap_or_default())
        })
    }

    /// The lowest point, given a rectangle at the origin that holds the demand.
    pub(super) fn lowest(&self, size: Point<T>) -> Point<T> {
        if self.normals.len() == 2 {
            let steps = self.profiles().map(|(normal, knots)| normal.times(profile::median(knots)));
            return steps.fold(Point::default(), Point::plus);
        }
        // The least cost on each vertical line is convex too, and its tangent is level there.
        let (mut west, mut east, mut lowest) = (T::ZERO, size.x, Point::default());
        for _ in 0..T::MANTISSA_DIGITS {
            let x = T::HALF * (west + east);
            let line = [Point::new(x, T::ZERO), Point::new(x, size.y)];
            let (_, tangent) = self.lowest_between(line, T::INFINITY);
            *(if tangent.slope.x < T::ZERO { &mut west } else { &mut east }) = x;
            lowest = tangent.at;
        }
        lowest
    }

    /// The edge that has the lowest point, how far along it that is, and its cost.
    fn lowest_edge(&self, feasible: Region<'_, T>, origin: Point<T>) -> ([Point<T>; 2], T, T) {
        let mut best = (Default::default(), T::ZERO, T::INFINITY);
        let mut tangent = self.touch(Point::default());
        for stride in [feasible.vertices().len() / SAMPLED_EDGES + 1, 1] {
            let mut wait = 0;
            for edge @ [a, b] in feasible.edges() {
                wait += 1;
                if wait < stride {
                    continue;
                }
                wait = 0;
                let (a, b) = (a.minus(origin), b.minus(origin));
                // Neighbouring edges are alike, so one tangent rules out a long run of them.
                if tangent.height(a).lesser(tangent.height(b)) < best.2 {
                    let share;
                    (share, tangent) = self.lowest_between([a, b], best.2);
                    if tangent.cost < best.2 {
                        best = (edge, share, tangent.cost);
                    }
                }
            }
        }
        best
    }

    /// How far along a segment its lowest point is, and a tangent that is as high all along it.
    ///
    /// It gives up once that height reaches `enough`.
    fn lowest_between(&self, [a, b]: [Point<T>; 2], enough: T) -> (T, Tangent<T>) {
        let rise = |tangent: &Tangent<T>| tangent.slope.dot(b.minus(a));
        let (mut from, mut falling) = (T::ZERO, self.touch(a));
        if rise(&falling) >= T::ZERO {
            return (from, falling);
        }
        let (mut to, mut rising) = (T::ONE, self.touch(b));
        if rise(&rising) <= T::ZERO {
            return (to, rising);
        }
        let mut level = rising;
        for _ in 0..=T::MANTISSA_DIGITS {
            let mix = rise(&rising) / (rise(&rising) - rise(&falling));
            let cost = rising.cost + mix * (falling.height(rising.at) - rising.cost);
            level = Tangent { at: rising.at, cost, slope: rising.slope.toward(falling.slope, mix) };
            let share = T::HALF * (from + to);
            if cost >= enough || share <= from || share >= to {
                break;
            }
            match self.touch(a.toward(b, share)) {
                tangent if rise(&tangent) < T::ZERO => (from, falling) = (share, tangent),
                tangent => (to, rising) = (share, tangent),
            }
        }
        (to, level)
    }
}
