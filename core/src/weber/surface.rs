//! The cost of straight travel as a function of the site: a sum of profiles, and so convex.

use super::directions::NORMAL_STEPS;
use super::profile::{self, KNOT_STEPS, Knot, ProfileAxis};
use super::vector::Vector;
use super::watch::Watch;
use super::{Problem, Region, snap};
use crate::support::{Arena, Bytes};
use crate::{Point, Real};

/// About this many vertices are tried first, so that most edges can be passed over.
const SAMPLED_EDGES: usize = 1024;
/// The steps that one profile takes to give a distance.
const PROFILE_STEPS: usize = 5;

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

    #[inline(never)]
    pub(super) fn new(problem: &Problem<'_, T>, arena: &mut Arena<'m>, watch: &Watch<T>) -> Self {
        let (directions, len) = (problem.directions, Self::len(problem));
        let normals = arena.dirty::<[T; 2]>(directions.count).into_slice();
        let knots = arena.dirty::<Knot<T>>(len.saturating_mul(directions.count)).into_slice();
        for (index, normal) in watch.each(NORMAL_STEPS, normals.iter_mut().enumerate()) {
            let axis = ProfileAxis { origin: problem.origin(), along: directions.normal(index) };
            *normal = [axis.along.x, axis.along.y];
            let profile = knots.get_mut(index * len..(index + 1) * len).unwrap_or_default();
            project(problem, axis, profile, watch);
            profile::accumulate(profile, watch);
        }
        Self { normals, knots, len, factor: directions.factor() }
    }

    /// The plane that touches the surface at a point.
    pub(super) fn touch(&self, at: Point<T>, watch: &Watch<T>) -> Tangent<T> {
        let (mut cost, mut slope) = (T::ZERO, Point::default());
        for (normal, profile) in self.profiles() {
            watch.count(PROFILE_STEPS);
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
    pub(super) fn best_site(&self, problem: &Problem<'_, T>, watch: &Watch<T>) -> (Point<T>, T) {
        let (origin, feasible) = (problem.origin(), problem.feasible());
        let mut allowed = |site| feasible.is_none_or(|feasible| feasible.holds(site, watch));
        let mut cost = |site: Point<T>| self.touch(site.minus(origin), watch).cost;
        let lowest = self.lowest(problem.bounds.size(), watch);
        let (mut site, mut least) = (lowest.plus(origin), self.touch(lowest, watch).cost);
        let mut fallback = site;
        if let Some(feasible) = feasible.filter(|feasible| !feasible.holds(site, watch)) {
            let (edge @ [a, b], share, on_edge) = self.lowest_edge(feasible, origin, watch);
            least = on_edge;
            site = snap::beside(edge, share, &mut cost, watch);
            fallback = if cost(a) <= cost(b) { a } else { b };
        }
        let site = snap::near(problem, site, &mut allowed, watch).unwrap_or(fallback);
        (site, (cost(site) - least).greater(T::ZERO))
    }

    fn profiles(&self) -> impl Iterator<Item = (Point<T>, &[Knot<T>])> {
        self.normals.iter().enumerate().map(|(index, &[x, y])| {
            let profile = self.knots.get(index * self.len..(index + 1) * self.len);
            (Point::new(x, y), profile.unwrap_or_default())
        })
    }

    /// The lowest point, given a rectangle at the origin that holds the demand.
    pub(super) fn lowest(&self, size: Point<T>, watch: &Watch<T>) -> Point<T> {
        if self.normals.len() == 2 {
            let steps = self.profiles().map(|(normal, knots)| normal.times(profile::median(knots)));
            return steps.fold(Point::default(), Point::plus);
        }
        // The least cost on each vertical line is convex too, and its tangent is level there.
        let (mut west, mut east, mut lowest) = (T::ZERO, size.x, Point::default());
        for _ in 0..T::MANTISSA_DIGITS {
            let x = T::HALF * (west + east);
            let line = [Point::new(x, T::ZERO), Point::new(x, size.y)];
            let (_, tangent) = self.lowest_between(line, T::INFINITY, watch);
            *(if tangent.slope.x < T::ZERO { &mut west } else { &mut east }) = x;
            lowest = tangent.at;
        }
        lowest
    }

    /// The edge that has the lowest point, how far along it that is, and its cost.
    fn lowest_edge(
        &self,
        feasible: Region<'_, T>,
        origin: Point<T>,
        watch: &Watch<T>,
    ) -> ([Point<T>; 2], T, T) {
        let mut best = (Default::default(), T::ZERO, T::INFINITY);
        let mut tangent = self.touch(Point::default(), watch);
        for stride in [feasible.vertices().len() / SAMPLED_EDGES + 1, 1] {
            let mut wait = 0;
            for edge @ [a, b] in watch.each(2, feasible.edges()) {
                wait += 1;
                if wait < stride {
                    continue;
                }
                wait = 0;
                let (a, b) = (a.minus(origin), b.minus(origin));
                // Neighbouring edges are alike, so one tangent rules out a long run of them.
                if tangent.height(a).lesser(tangent.height(b)) < best.2 {
                    let share;
                    (share, tangent) = self.lowest_between([a, b], best.2, watch);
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
    fn lowest_between(
        &self,
        [a, b]: [Point<T>; 2],
        enough: T,
        watch: &Watch<T>,
    ) -> (T, Tangent<T>) {
        let rise = |tangent: &Tangent<T>| tangent.slope.dot(b.minus(a));
        let (mut from, mut falling) = (T::ZERO, self.touch(a, watch));
        if rise(&falling) >= T::ZERO {
            return (from, falling);
        }
        let (mut to, mut rising) = (T::ONE, self.touch(b, watch));
        if rise(&rising) <= T::ZERO {
            return (to, rising);
        }
        let mut level = rising;
        for _ in 0..=T::MANTISSA_DIGITS {
            watch.count(5);
            let mix = rise(&rising) / (rise(&rising) - rise(&falling));
            let cost = rising.cost + mix * (falling.height(rising.at) - rising.cost);
            level = Tangent { at: rising.at, cost, slope: rising.slope.toward(falling.slope, mix) };
            let share = T::HALF * (from + to);
            if cost >= enough || share <= from || share >= to {
                break;
            }
            match self.touch(a.toward(b, share), watch) {
                tangent if rise(&tangent) < T::ZERO => (from, falling) = (share, tangent),
                tangent => (to, rising) = (share, tangent),
            }
        }
        (to, level)
    }
}

/// Makes the knots of all demand along an axis.
#[inline(never)]
fn project<T: Real>(
    problem: &Problem<'_, T>,
    axis: ProfileAxis<T>,
    knots: &mut [Knot<T>],
    watch: &Watch<T>,
) {
    let mut slots = knots.iter_mut();
    for (ring, density) in problem.rings() {
        let knots = watch.each(KNOT_STEPS, axis.knots(ring, density));
        knots.zip(&mut slots).for_each(|(knot, slot)| *slot = knot);
    }
    let masses = problem.shares().map(|(at, share)| axis.point_mass(at, share));
    watch.each(1, masses).zip(slots).for_each(|(knot, slot)| *slot = knot);
}
