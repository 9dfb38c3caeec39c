//! The optimum under geodesic distance.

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
use map::Map;
use paths::Paths;

/// A map with the demand on it. With `axis` 1, it is of the mirror image.
struct Atlas<'a> {
    problem: &'a Problem,
    axis: usize,
    map: Map,
    /// For each ring.
    densities: Vec<&'a Rational>,
    /// Each customer's room.
    homes: Vec<usize>,
}

fn view(point: Point, axis: usize) -> Point {
    [point[axis], point[1 - axis]]
}

impl<'a> Atlas<'a> {
    fn new(problem: &'a Problem, axis: usize) -> Result<Self, Error> {
        let map = Map::new(problem.rings(), axis)?;
        if map.walls.is_empty() || map.explore(&[0]).len() + 1 < map.walls.len() {
            return Err(Error::Input("the region is not in one piece".into()));
        }
        let home = |(at, _): &(Point, _)| {
            let outside = || Error::Input(format!("the customer at {at:?} is outside the region"));
            map.room_at(view(*at, axis)).ok_or_else(outside)
        };
        let homes = problem.customers.iter().map(home).collect::<Result<_, _>>()?;
        let tracts = problem.tracts.iter().zip(&problem.densities);
        let densities = tracts.flat_map(|(tract, it)| vec![it; tract.rings.len()]).collect();
        Ok(Self { problem, axis, map, densities, homes })
    }

    /// Each customer's room, place and share.
    fn places(&self) -> impl Iterator<Item = (usize, Point, &Rational)> {
        let customers = self.homes.iter().zip(&self.problem.customers);
        customers.map(|(home, (at, share))| (*home, view(*at, self.axis), share))
    }

    fn room_at(&self, site: Point) -> Result<usize, Error> {
        let outside = || Error::Sites(format!("{site:?} is outside the region travelled"));
        self.map.room_at(view(site, self.axis)).ok_or_else(outside)
    }

    fn exact_cost(&self, site: Point) -> Result<Rational, Error> {
        let measures = Paths::new(self).measure(self.room_at(site)?, self.problem.relative(site));
        let spread = measures.layers.into_iter().map(|(ring, it, _)| it * self.densities[ring]);
        let single =
            measures.customers.into_iter().zip(self.places()).map(|(it, place)| it * place.2);
        Ok(sum(&Vec::from_iter(spread.chain(single))))
    }
}

pub(super) fn check(problem: &Problem, site: Point) -> Result<Finding, Error> {
    if !problem.is_along_axes() {
        return Err(Error::Input("geodesic travel must be along the axes".into()));
    }
    let (atlas, mirror) = rayon::join(|| Atlas::new(problem, 0), || Atlas::new(problem, 1));
    let (atlas, mut bound) = (atlas?, 0.0);
    let is_tree =
        |it: &Atlas| it.map.walls.len() == it.map.rooms.len() + 1 && it.room_at(site).is_ok();
    if let Some(mirror) = mirror.ok().filter(|mirror| is_tree(&atlas) && is_tree(mirror)) {
        // Each tree's least cost is a bound on travel along its axis. Where all of the region has
        // demand, the two median chords are unique and so meet.
        let along =
            |atlas: &Atlas| Ok(atlas.along_tree(atlas.room_at(site)?, view(site, atlas.axis)));
        let (first, second) = rayon::join(|| along(&atlas), || along(&mirror));
        let ((cost_x, (x, least_x)), (cost_y, (y, least_y))) = (first?, second?);
        let (cost, least) = rayon::join(|| cost_x + cost_y, || &least_x + &least_y);
        let is_unique = problem.allowed.is_none()
            && problem.densities.iter().all(|it| *it > 0u32)
            && !atlas.map.has_flat_room()
            && !mirror.map.has_flat_room();
        let at = [x, y];
        if least.as_rational() == Some(&cost) || is_unique && rings::contain(problem.rings(), &at) {
            return Ok(Finding::new(enclose(&cost), 0.0).with_optimum(site, cost, (at, least)));
        }
        bound = enclose_surd(&least).low();
    }
    let cost = atlas.exact_cost(site)?;
    let finding =
        Finding::new(enclose(&cost), cells::bound(&atlas, enclose(&cost).high())?.max(bound));
    Ok(Finding { exact_cost: Some(Surd::from(cost).into()), ..finding })
}
