//! Several sites: their exact cost, and two lower bounds.
//!
//! The cost is integrated in fractions over each site's Voronoi cell. One bound needs only the
//! area. The other cuts the demand into lumps on a grid, and takes a multiplier for each.

use std::collections::BTreeMap;

use malachite::Rational;
use malachite::base::num::basic::traits::{One, Zero};
use rayon::prelude::*;

use super::Problem;
use super::number::{Number, enclose};
use super::polygon::{Polygon, Source};
use super::rings::{self, exact};
use crate::locate::{self, Certificate, Plane};
use crate::space::{Metric, Point, Rounding, Ruler, Space, rational};
use crate::{Enclosure, Error, error};

/// A grid may have no more cells along its longer side.
const FINEST: u32 = 1 << 14;

/// The share of the lumps' bound that the search of the plane may give up, to end sooner.
const TOLERANCE: f64 = 1e-3;

/// The demand in one cell of a grid, or at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lump {
    /// Its centre of mass, relative to [`Problem::origin`].
    pub at: Point,
    /// Its share of all demand.
    pub weight: f64,
    /// No part of it is further from the centre.
    radius: f64,
}

type CellMoments = BTreeMap<[u32; 2], [Rational; 3]>;

impl Problem {
    /// The mean straight L1 distance to the nearest of some sites, if they may stand there.
    pub fn cost(&self, sites: &[Point]) -> Result<Enclosure, Error> {
        self.plain()?;
        sites.iter().try_for_each(|site| self.admit(*site))?;
        let source = |site: &Point| Source { at: self.relative(*site), cost: Rational::ZERO };
        let sources: Vec<_> = sites.iter().map(source).collect();
        let tract = |(polygons, density): (Vec<Polygon<Rational>>, &Rational)| {
            let mut pieces = Vec::new();
            polygons.iter().for_each(|it| it.cheapest(&sources, &mut |piece| pieces.push(piece)));
            enclose(&(super::number::sum(&pieces) * density))
        };
        let customer = |(at, share): &(Point, Rational)| {
            let nearest = sources.iter().map(|source| source.to(&self.relative(*at))).min();
            enclose(&(nearest.unwrap_or_default() * share))
        };
        let mut parts = self.customers.iter().map(customer).collect::<Vec<_>>();
        if sites.is_empty() {
            return Err(Error::Sites("there is no site".into()));
        }
        parts.par_extend(self.polygons().map(tract));
        Ok(parts.into_iter().sum())
    }

    /// A bound for `p` sites under even demand: no cell does better than a diamond of its area.
    ///
    /// It is 0 for any other demand.
    pub fn bound_by_area(&self, p: usize) -> f64 {
        let ([tract], [], Ok(())) = (&self.tracts[..], &self.customers[..], self.plain()) else {
            return 0.0;
        };
        let each = enclose(&rings::area(&tract.rings)) / (2.0 * p.max(1) as f64).into();
        (each.sqrt() * 2.0.into() / 3.0.into()).low()
    }

    /// The demand on a grid of squares, with `cells` along its longer side, and then the customers.
    pub fn lumps(&self, cells: u32) -> Result<Vec<Lump>, Error> {
        if !(1..=FINEST).contains(&cells) {
            return Err(Error::Certificate(format!("cells must be from 1 to {FINEST}")));
        }
        let side = (self.size[0].max(self.size[1]) / f64::from(cells)).next_up();
        let tract = |(polygons, density): (Vec<Polygon<Rational>>, &Rational)| {
            let mut found = CellMoments::new();
            for polygon in polygons {
                gather(&polygon, [[0, cells]; 2], (&rational(side), density), &mut found);
            }
            found
        };
        let merged = self.polygons().map(tract).reduce(CellMoments::new, |mut all, more| {
            more.into_iter().for_each(|(cell, moments)| add(&mut all, cell, moments));
            all
        });
        let inhabited = merged.into_iter().filter(|cell| cell.1[0] > 0u32);
        let spread = inhabited.map(|(cell, [mass, x, y])| {
            let at = [x, y].map(|moment| (moment / &mass).to_f64());
            let reach = |k: usize| side / 2.0 + (at[k] - side * (f64::from(cell[k]) + 0.5)).abs();
            // Widened by far more than the rounding of the centre.
            let radius = (reach(0) + reach(1)) * (1.0 + 1e-9);
            Lump { at, weight: enclose(&mass).low(), radius }
        });
        let single = self.customers.iter().map(|(at, share)| Lump {
            at: self.relative(*at).map(|it| it.to_f64()),
            weight: enclose(share).low(),
            radius: 0.0,
        });
        Ok(spread.chain(single).collect())
    }

    /// The bound for `p` sites that a multiplier for each of the [lumps](Self::lumps) proves.
    ///
    /// A lump's demand gains no more from a site than two halves would at its centre, with their
    /// multipliers raised and lowered by its radius: the gain is convex, and distance lies above
    /// its tangent at the centre. That leaves a median problem with sites anywhere.
    pub fn bound_by_lumps(
        &self,
        p: usize,
        lumps: &[Lump],
        multipliers: &[f64],
    ) -> Result<f64, Error> {
        self.plain()?;
        let malformed = |error: Error| Error::Certificate(error.to_string());
        error::count("multipliers", multipliers.len(), lumps.len()).map_err(malformed)?;
        error::amounts("multiplier", multipliers.iter().copied()).map_err(malformed)?;
        let (mut points, mut weights, mut bids) = (Vec::new(), Vec::new(), Vec::new());
        let mut excess = Vec::new();
        for (lump, multiplier) in lumps.iter().zip(multipliers).filter(|pair| *pair.1 > 0.0) {
            for radius in [lump.radius, -lump.radius] {
                let half =
                    Enclosure::from(*multiplier) + Enclosure::from(lump.weight) * radius.into();
                let half = half * 0.5.into();
                // A bid may be rounded up or raised to 0, if the sum does not profit by that.
                let bid = half.high().max(0.0);
                excess.push(Enclosure::from(bid) - half);
                points.push(lump.at);
                weights.push(lump.weight / 2.0);
                bids.push(bid);
            }
        }
        if points.is_empty() {
            return Ok(0.0);
        }
        let somewhere = vec![points[0]];
        let space =
            Space::points(Ruler::new(Metric::Manhattan, Rounding::None)?, points, somewhere)?;
        let certificate =
            Certificate { plane: Some(Plane::new(bids, TOLERANCE)), ..Default::default() };
        let median = locate::Problem::new(&space, &weights)?.with_site_count(p);
        let rounding = Enclosure::from(2.0 * f64::EPSILON * (self.size[0] + self.size[1]));
        let bound = Enclosure::from(median.bound_anywhere(&certificate)?);
        Ok((bound - excess.into_iter().sum() - rounding).low().max(0.0))
    }

    fn plain(&self) -> Result<(), Error> {
        let refusal = || Error::Input("several sites need straight travel along the axes".into());
        (self.is_along_axes() && !self.is_geodesic).then_some(()).ok_or_else(refusal)
    }

    pub(super) fn admit(&self, site: Point) -> Result<(), Error> {
        let is_in = site.iter().all(|it| it.is_finite()) && self.allows(&exact(site));
        let region = if self.allowed.is_some() { "allowed region" } else { "region" };
        is_in.then_some(()).ok_or_else(|| Error::Sites(format!("{site:?} is outside the {region}")))
    }

    fn polygons(&self) -> impl ParallelIterator<Item = (Vec<Polygon<Rational>>, &Rational)> {
        let polygon =
            |ring: &Vec<Point>| Polygon(ring.iter().map(|it| self.relative(*it)).collect());
        let tracts = self.tracts.par_iter().zip(&self.densities).filter(|pair| *pair.1 > 0u32);
        tracts.map(move |(tract, density)| (tract.rings.iter().map(polygon).collect(), density))
    }
}

fn add(all: &mut CellMoments, cell: [u32; 2], moments: [Rational; 3]) {
    all.entry(cell).or_default().iter_mut().zip(moments).for_each(|(sum, term)| *sum += term);
}

/// Adds a polygon's mass and moments to each of a block of cells.
fn gather(
    polygon: &Polygon<Rational>,
    block: [[u32; 2]; 2],
    scale @ (side, density): (&Rational, &Rational),
    found: &mut CellMoments,
) {
    let axis = usize::from(block[1][1] - block[1][0] > block[0][1] - block[0][0]);
    let [start, end] = block[axis];
    if polygon.0.len() < 3 {
        return;
    } else if end - start == 1 {
        // A point has no coordinate 2, so that moment is the area.
        let moment = |k: usize| polygon.integral(|at| at.get(k).cloned().unwrap_or(Rational::ONE));
        return add(found, [block[0][0], block[1][0]], [2, 0, 1].map(|k| moment(k) * density));
    }
    let (middle, [low, high]) = (start.midpoint(end), polygon.span(axis));
    let cut = side * Rational::from(middle);
    let mut descend = |polygon: &Polygon<Rational>, range| {
        let mut block = block;
        block[axis] = range;
        gather(polygon, block, scale, found);
    };
    if high <= cut || low >= cut {
        return descend(polygon, if high <= cut { [start, middle] } else { [middle, end] });
    }
    let [before, after] = polygon.split_at(axis, &cut);
    descend(&before, [start, middle]);
    descend(&after, [middle, end]);
}
