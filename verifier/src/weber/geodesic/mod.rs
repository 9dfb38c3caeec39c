//! The optimum under geodesic distance.
//!
//! Without holes, travel along each axis is a distance in a tree of trapezoids, and the two medians
//! give the optimum exactly. Otherwise the site's cost is exact, and [`cells`] gives a bound.
//!
//! Source: Theorems 5 and 6 of Fekete, Mitchell and Weinbrecht, "On the continuous Weber and
//! k-median problems", for the medians.

mod cells;
mod map;
mod paths;
mod tree;

use malachite::Rational;

use super::number::{enclose, enclose_surd, sum};
use super::{Finding, Problem, rings};
use crate::Error;
use crate::algebraic::Surd;
use crate::space::Point;
use map::TrapezoidMap;
use paths::Paths;

/// A map with the demand on it. With `axis` 1, it is of the mirror image.
struct DemandMap<'a> {
    problem: &'a Problem,
    axis: usize,
    map: TrapezoidMap,
    /// For each ring.
    densities: Vec<&'a Rational>,
    /// Each customer's face.
    homes: Vec<usize>,
}

fn view(point: Point, axis: usize) -> Point {
    [point[axis], point[1 - axis]]
}

impl<'a> DemandMap<'a> {
    fn new(problem: &'a Problem, axis: usize) -> Result<Self, Error> {
        let map = TrapezoidMap::new(problem.rings(), axis)?;
        if map.walls.is_empty() || map.explore(&[0]).len() + 1 < map.walls.len() {
            return Err(Error::Input("the region is not in one piece".into()));
        }
        let home = |(at, _): &(Point, _)| {
            let outside = || Error::Input(format!("the customer at {at:?} is outside the region"));
            problem.stop.check()?;
            map.face_at(view(*at, axis)).ok_or_else(outside)
        };
        let homes = problem.customers.iter().map(home).collect::<Result<_, _>>()?;
        let tracts = problem.tracts.iter().zip(&problem.densities);
        let densities = tracts.flat_map(|(tract, it)| vec![it; tract.rings.len()]).collect();
        Ok(Self { problem, axis, map, densities, homes })
    }

    /// Each customer's face, place and share.
    fn places(&self) -> impl Iterator<Item = (usize, Point, &Rational)> {
        let customers = self.homes.iter().zip(&self.problem.customers);
        customers.map(|(home, (at, share))| (*home, view(*at, self.axis), share))
    }

    fn face_at(&self, site: Point) -> Result<usize, Error> {
        let outside = || Error::Sites(format!("{site:?} is outside the region travelled"));
        self.map.face_at(view(site, self.axis)).ok_or_else(outside)
    }

    fn exact_cost(&self, site: Point) -> Result<Rational, Error> {
        let measures = Paths::new(self).measure(self.face_at(site)?, self.problem.relative(site));
        self.problem.stop.check()?;
        let spread = measures.strips.into_iter().map(|(ring, it, _)| it * self.densities[ring]);
        let single =
            measures.customers.into_iter().zip(self.places()).map(|(it, place)| it * place.2);
        Ok(sum(&Vec::from_iter(spread.chain(single))))
    }
}

pub(super) fn check(problem: &Problem, site: Point, claim: f64) -> Result<Finding, Error> {
    if !problem.is_along_axes() {
        return Err(Error::Input("geodesic travel must be along the axes".into()));
    }
    let (demand, mirror) =
        rayon::join(|| DemandMap::new(problem, 0), || DemandMap::new(problem, 1));
    let (demand, mut bound) = (demand?, 0.0);
    let is_tree =
        |it: &DemandMap| it.map.walls.len() == it.map.faces.len() + 1 && it.face_at(site).is_ok();
    if let Some(mirror) = mirror.ok().filter(|mirror| is_tree(&demand) && is_tree(mirror)) {
        // Each tree's least cost is a bound on travel along its axis. Where all of the region has
        // demand, the two median chords are unique and so meet.
        let along = |it: &DemandMap| Ok(it.along_tree(it.face_at(site)?, view(site, it.axis)));
        let (first, second) = rayon::join(|| along(&demand), || along(&mirror));
        let ((cost_x, (x, least_x)), (cost_y, (y, least_y))) = (first?, second?);
        problem.stop.check()?;
        let (cost, least) = rayon::join(|| cost_x + cost_y, || &least_x + &least_y);
        let is_unique = problem.allowed.is_none()
            && problem.densities.iter().all(|it| *it > 0u32)
            && !demand.map.has_flat_face()
            && !mirror.map.has_flat_face();
        let at = [x, y];
        if least.as_rational() == Some(&cost) || is_unique && rings::contain(problem.rings(), &at) {
            return Ok(Finding::new(enclose(&cost), 0.0).with_optimum(site, cost, (at, least)));
        }
        bound = enclose_surd(&least).low();
    }
    let cost = demand.exact_cost(site)?;
    let finding = Finding::new(
        enclose(&cost),
        cells::bound(&demand, enclose(&cost).high(), claim)?.max(bound),
    );
    Ok(Finding { exact_cost: Some(Surd::from(cost).into()), ..finding })
}
