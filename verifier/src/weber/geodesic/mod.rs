//! The optimum under geodesic distance.
//!
//! Without holes, travel along each axis is a distance in a tree of trapezoids, and the two medians
//! give the optimum exactly. Otherwise the site's cost is exact, and [`search`] gives a bound.
//!
//! Source: Theorems 5 and 6 of Fekete, Mitchell and Weinbrecht, "On the continuous Weber and
//! k-median problems", for the medians.

mod cells;
mod contents;
mod corridors;
mod estimate;
mod kinks;
mod map;
mod paths;
mod search;
mod tree;
mod trunk;

use malachite::Rational;
use rayon::prelude::*;

use super::number::{enclose, enclose_surd, relative, sum};
use super::{Finding, Problem, rings};
use crate::algebraic::Surd;
use crate::space::Point;
use crate::{Enclosure, Error};
use contents::{Contents, Item};
use map::{Face, Strip, TrapezoidMap};
use paths::Paths;
use trunk::Trunk;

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

    /// Numbers the trunk and the faces at its doors first. Each site of the search reads those, and in
    /// a large map most of its time would go to fetching them from all over memory.
    fn packed(mut self) -> Self {
        let trunk = search::trunk(&self);
        let walls = Vec::from_iter(trunk.parents.iter().map(Option::is_none));
        let is_near = |face: &Face| face.walls.iter().any(|wall| walls[*wall]);
        let faces = Vec::from_iter(self.map.faces.iter().map(is_near));
        let numbers = self.map.bring_forward(&faces, &walls);
        self.homes.iter_mut().for_each(|home| *home = numbers[*home]);
        self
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

    /// No less than the L1 distance across the demand.
    fn extent(&self) -> f64 {
        self.problem.size[0] + self.problem.size[1]
    }

    /// Each face's share of the demand.
    fn shares(&self) -> Vec<Enclosure> {
        let (map, mut within) = (&self.map, vec![Enclosure::ZERO; self.map.faces.len()]);
        let densities = Vec::from_iter(self.densities.iter().map(|density| enclose(density)));
        for Strip { face, edge, ring, x } in &map.strips {
            let [[ax, ay], [bx, by]] = edge.ends.map(|end| end.map(Enclosure::from));
            let ([from, to], base) = (x.map(Enclosure::from), map.faces[*face].edges[0].ends[0][1]);
            let middle = ((from - ax) + (to - ax)) / (bx - ax) * 0.5.into();
            let area = (to - from) * (ay - base.into() + (by - ay) * middle);
            within[*face] = within[*face] - area * densities[*ring] * f64::from(edge.rise).into();
        }
        for (home, (_, share)) in self.homes.iter().zip(&self.problem.customers) {
            within[*home] = within[*home] + enclose(share);
        }
        within
    }

    fn exact_cost(&self, trunk: &Trunk, (face, site): (usize, Point)) -> Result<Rational, Error> {
        let (problem, mut served) = (self.problem, Vec::new());
        let (paths, contents) = (Paths::<Rational>::new(self, trunk, 0.0), Contents::new(self));
        let wave =
            paths.spread(face, relative(site, [self.map.faces[face].x[0], problem.origin[1]]));
        paths.each_face(&wave, &mut |face, _, sources| {
            served.push((face, sources.to_vec()));
            true
        });
        let wanted = served.par_iter().filter(|_| !problem.stop.is_due());
        let costs = wanted.flat_map_iter(|(face, sources)| {
            contents.of(*face).iter().map(|item| (item, item.cost(sources, &problem.stop).0))
        });
        let (mut rings, mut terms) = (vec![Vec::new(); self.densities.len()], Vec::new());
        for (item, cost) in costs.collect::<Vec<_>>() {
            match *item {
                Item::Strip { ring, .. } => rings[ring].push(cost),
                Item::Customer { index, .. } => terms.push(cost * &problem.customers[index].1),
            }
        }
        problem.stop.check()?;
        terms.extend(
            rings.iter().zip(&self.densities).map(|(costs, density)| sum(costs) * *density),
        );
        Ok(sum(&terms))
    }
}

pub(super) fn check(problem: &Problem, site: Point, claim: f64) -> Result<Finding, Error> {
    if !problem.is_along_axes() {
        return Err(Error::Input("geodesic travel must be along the axes".into()));
    }
    let (demand, mirror) =
        rayon::join(|| DemandMap::new(problem, 0), || DemandMap::new(problem, 1));
    let (demand, mirror, mut bound) = (demand?, mirror.ok(), 0.0);
    let is_tree =
        |it: &DemandMap| it.map.walls.len() == it.map.faces.len() + 1 && it.face_at(site).is_ok();
    if let Some(mirror) = mirror.as_ref().filter(|mirror| is_tree(&demand) && is_tree(mirror)) {
        // Each tree's least cost is a bound on travel along its axis. Where all of the region has
        // demand, the two median chords are unique and so meet.
        let along = |it: &DemandMap| Ok(it.along_tree(it.face_at(site)?, view(site, it.axis)));
        let (first, second) = rayon::join(|| along(&demand), || along(mirror));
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
    let demand = demand.packed();
    let (site, trunk) = ((demand.face_at(site)?, site), search::trunk(&demand));
    let (cost, searched) = rayon::join(
        || demand.exact_cost(&trunk, site),
        || search::bound((&demand, mirror.as_ref()), &trunk, site, claim),
    );
    let cost = cost?;
    let finding = Finding::new(enclose(&cost), searched?.max(bound));
    Ok(Finding { exact_cost: Some(Surd::from(cost).into()), ..finding })
}
