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
use crate::{Enclosure, Error, Stop, error};

/// A grid may have no more cells along its longer side.
const FINEST: u32 = 1 << 14;

/// A block is tested for demand before it is cut, if it has more cells than this to a side and its
/// parts have few corners. Others are soon cut down to one or the other.
const SMALL_BLOCK: u32 = 4;
const FEW_CORNERS: usize = 64;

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
        sites.iter().try_for_each(|site| self.stop.check().and_then(|()| self.admit(*site)))?;
        let source = |site: &Point| Source { at: self.relative(*site), cost: Rational::ZERO };
        let sources: Vec<_> = sites.iter().map(source).collect();
        let tract = |(polygons, density): (Vec<Polygon<Rational>>, &Rational)| {
            let mut pieces = Vec::new();
            for polygon in polygons {
                polygon.cheapest(&sources, &self.stop, &mut |piece| pieces.push(piece));
            }
            self.stop.check().map(|()| enclose(&(super::number::sum(&pieces) * density)))
        };
        let customer = |(at, share): &(Point, Rational)| {
            let nearest = sources.iter().map(|source| source.to(&self.relative(*at))).min();
            self.stop.check().map(|()| enclose(&(nearest.unwrap_or_default() * share)))
        };
        let mut parts = self.customers.iter().map(customer).collect::<Result<Vec<_>, _>>()?;
        if sites.is_empty() {
            return Err(Error::Sites("there is no site".into()));
        }
        parts.extend(self.polygons().map(tract).collect::<Result<Vec<_>, _>>()?);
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
        self.lumps_up_to(cells, usize::MAX)
    }

    /// The same, for so many multipliers. A grid with more lumps is refused before it is cut whole.
    pub(crate) fn lumps_up_to(&self, cells: u32, most: usize) -> Result<Vec<Lump>, Error> {
        if !(1..=FINEST).contains(&cells) {
            return Err(Error::Certificate(format!("cells must be from 1 to {FINEST}")));
        }
        let side = (self.size[0].max(self.size[1]) / f64::from(cells)).next_up();
        let tract = |(polygons, density): (Vec<Polygon<Rational>>, &Rational)| {
            let mut cutter = Cutter {
                side: rational(side),
                density,
                most,
                stop: &self.stop,
                found: BTreeMap::new(),
            };
            cutter.gather(polygons, [[0, cells]; 2]).map(|()| cutter.found)
        };
        let merged = self.polygons().map(tract).try_reduce(CellMoments::new, |mut all, more| {
            for (cell, moments) in more {
                all.entry(cell)
                    .or_default()
                    .iter_mut()
                    .zip(moments)
                    .for_each(|(sum, it)| *sum += it);
            }
            if all.len() > most { Err(too_fine(most)) } else { Ok(all) }
        })?;
        let spread = merged.into_iter().map(|(cell, [mass, x, y])| {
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
            Space::points(Ruler::new(Metric::Manhattan, Rounding::None)?, points, somewhere)?
                .with_stop(self.stop.clone());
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

fn too_fine(multipliers: usize) -> Error {
    Error::Certificate(format!("there are {multipliers} multipliers, but the grid has more lumps"))
}

/// Cuts a tract by the grid.
struct Cutter<'a> {
    side: Rational,
    density: &'a Rational,
    most: usize,
    stop: &'a Stop,
    /// The mass and the moments of each cell that has demand.
    found: CellMoments,
}

impl Cutter<'_> {
    /// Takes the parts of the rings that lie in a block of cells.
    fn gather(
        &mut self,
        mut parts: Vec<Polygon<Rational>>,
        block: [[u32; 2]; 2],
    ) -> Result<(), Error> {
        self.stop.check()?;
        parts.retain(|part| part.0.len() > 2);
        let axis = usize::from(block[1][1] - block[1][0] > block[0][1] - block[0][0]);
        let [start, end] = block[axis];
        // A point has no coordinate 2, so that moment is the area.
        let moment = |k: usize| -> Rational {
            let value = |at: &[Rational; 2]| at.get(k).cloned().unwrap_or(Rational::ONE);
            parts.iter().map(|part| part.integral(value)).sum()
        };
        // A block in a hole has parts that cancel, and must not be cut into its cells.
        let is_dear =
            end - start > SMALL_BLOCK && parts.iter().all(|part| part.0.len() <= FEW_CORNERS);
        if parts.is_empty() || is_dear && moment(2) == 0u32 {
            return Ok(());
        }
        if end - start == 1 {
            let moments = [2, 0, 1].map(|k| moment(k) * self.density);
            self.found.extend((moments[0] > 0u32).then_some(([block[0][0], block[1][0]], moments)));
            return if self.found.len() > self.most { Err(too_fine(self.most)) } else { Ok(()) };
        }
        let middle = start.midpoint(end);
        let (cut, mut halves) = (&self.side * Rational::from(middle), [Vec::new(), Vec::new()]);
        for part in parts {
            match part.span(axis) {
                [_, high] if high <= cut => halves[0].push(part),
                [low, _] if low >= cut => halves[1].push(part),
                _ => halves
                    .iter_mut()
                    .zip(part.split_at(axis, &cut))
                    .for_each(|(half, it)| half.push(it)),
            }
        }
        halves.into_iter().zip([[start, middle], [middle, end]]).try_for_each(|(half, range)| {
            let mut block = block;
            block[axis] = range;
            self.gather(half, block)
        })
    }
}
