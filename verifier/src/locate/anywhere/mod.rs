//! A bound for sites anywhere in the plane, or on a sphere.
//!
//! A site at y gains G(y) = Σ max(0, λᵢ − wᵢ·d(xᵢ, y)), so Σλ less the greatest gain for each site
//! is a bound. `search` finds that by halving boxes, and `flat` and `sphere` each say how much a
//! box can gain at most.

mod antipodes;
mod flat;
mod search;
mod sphere;

use self::flat::Flat;
use self::search::{Bid, BoxSearch, Searched};
use self::sphere::Globe;
use super::{Certificate, Plane, Problem};
use crate::space::{Form, Metric, Point, Points, Rounding};
use crate::{Enclosure, Error};

/// How far, in radians, two customers may be from opposite each other to count as a pair. The first
/// loses nothing that a status could show. The second is for a search that ran out of work.
const PAIRINGS: [f64; 2] = [1e-11, 1e-2];

impl Problem<'_> {
    /// A figure that the certificate proves no answer to cost less than, wherever its sites stand.
    ///
    /// It is the better of what `plane` proves and, if the candidates are the customers, of what
    /// `bands` prove divided by √2, or by 2 where distance is not Euclidean.
    pub fn bound_anywhere(&self, certificate: &Certificate) -> Result<f64, Error> {
        let points = self.plane()?;
        self.even_cost()?;
        let factor =
            if points.ruler.metric == Metric::Euclidean { 2_f64.sqrt().next_up() } else { 2.0 };
        let among =
            if points.customers == points.candidates { self.bound(certificate)? } else { 0.0 };
        let searched = match &certificate.plane {
            Some(plane) if !points.sketch.is_sphere() => {
                self.search_flat::<2>(plane)?.bound()?.bound
            }
            Some(plane) if plane.arcs => self.bound_on_sphere(plane)?,
            Some(plane) => self.search_flat::<3>(plane)?.bound()?.bound,
            None => 0.0,
        };
        Ok((among / factor).next_down().max(searched).max(0.0))
    }

    /// At most `count` points that keep these multipliers from proving `bound` anywhere.
    ///
    /// This proves nothing: it tells a solver which candidates it lacks.
    pub fn gaps(&self, plane: &Plane, bound: f64, count: usize) -> Result<Vec<Point>, Error> {
        let found = match self.plane()?.sketch.is_sphere() {
            false => self.search_flat::<2>(plane)?.gaps(bound)?,
            true if plane.arcs => self.search_sphere(plane, PAIRINGS[0])?.0.gaps(bound)?,
            true => self.search_flat::<3>(plane)?.gaps(bound)?,
        };
        Ok(found.iter().copied().step_by(found.len() / count.max(1) + 1).collect())
    }

    fn bound_on_sphere(&self, plane: &Plane) -> Result<f64, Error> {
        let (search, close_pairs) = self.search_sphere(plane, PAIRINGS[0])?;
        let Searched { bound, is_close } = search.bound()?;
        if is_close {
            return Ok(bound);
        }
        let (search, pairs) = self.search_sphere(plane, PAIRINGS[1])?;
        Ok(if pairs > close_pairs { bound.max(search.bound()?.bound) } else { bound })
    }

    fn search_flat<const D: usize>(
        &self,
        plane: &Plane,
    ) -> Result<BoxSearch<'_, Flat<'_, D>, D>, Error> {
        let (points, bids) = (self.plane()?, self.bids(plane)?);
        let offered = offered(&bids);
        Ok(BoxSearch::new(self, points, Flat::new(points, &bids), offered, plane.tolerance))
    }

    /// Also gives the number of pairs that are within `pairing` of opposite each other.
    fn search_sphere(
        &self,
        plane: &Plane,
        pairing: f64,
    ) -> Result<(BoxSearch<'_, Globe, 3>, usize), Error> {
        let (points, mut bids) = (self.plane()?, self.bids(plane)?);
        let offered = offered(&bids);
        let pairs = antipodes::cancel(&mut bids, pairing);
        Ok((BoxSearch::new(self, points, Globe::new(&bids), offered, plane.tolerance), pairs))
    }

    /// On a sphere their weights are for each radian, rounded down.
    fn bids(&self, plane: &Plane) -> Result<Vec<Bid<2>>, Error> {
        let points = self.plane()?;
        let malformed = |cause| Error::Certificate(format!("plane: {cause}"));
        plane.multipliers.validate(points.customers.len()).map_err(malformed)?;
        let weight = |i: usize| match points.ruler.metric {
            Metric::GreatCircle { radius } => {
                (Enclosure::from(self.weights[i]) * radius.into()).low()
            }
            _ => self.weights[i],
        };
        let bid = |(i, multiplier)| Bid { at: points.customers[i], multiplier, weight: weight(i) };
        Ok(plane.multipliers.entries().filter(|entry| entry.1 > 0.0).map(bid).collect())
    }

    fn plane(&self) -> Result<&Points, Error> {
        let is_plane = |points: &Points| {
            points.ruler.metric != Metric::Att && points.ruler.rounding == Rounding::None
        };
        match &self.space.form {
            Form::Points(points) if is_plane(points) && self.center_weight == 0.0 => Ok(points),
            _ => Err(Error::Input(
                "sites anywhere need unrounded distances in a plane or on a sphere".into(),
            )),
        }
    }
}

/// The sum of the multipliers.
fn offered(bids: &[Bid<2>]) -> Enclosure {
    bids.iter().map(|bid| bid.multiplier.into()).sum()
}
