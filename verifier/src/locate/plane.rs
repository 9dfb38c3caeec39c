//! A bound for sites anywhere in the plane, or on a sphere.
//!
//! A site at y gains G(y) = Σ max(0, λᵢ − wᵢ·d(xᵢ, y)), so Σλ less the greatest gain for each site
//! is a bound. Distance is convex, and so lies above its tangent at the centre of a box. With
//! tangents for distances the gain is convex, so its greatest value in the box is at a corner. The
//! box with the highest such ceiling is halved, until that is close to a gain that was seen.
//!
//! No arc is shorter than its chord, so a bound for sites anywhere in space holds on a sphere.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Certificate, Plane, Problem};
use crate::space::tree::BoundingBox;
use crate::space::{Form, Metric, Point, Points, Rounding, unembed};
use crate::{Enclosure, Error, Stop, error};

/// The most terms that a search evaluates, besides `PASSES` for each customer.
const TERMS: usize = 20_000_000;
const PASSES: usize = 4000;
/// What a box counts for besides its terms, so that empty boxes also use up the budget.
const TERMS_PER_BOX: usize = 16;
/// So much memory is taken without asking.
const SMALL_BYTES: usize = 1 << 24;
/// Terms are added in blocks of this many. The bound on their error in `cell` depends on it.
const BLOCK: usize = 32;

#[derive(Clone, Copy)]
struct PlaneBid<const D: usize> {
    at: [f64; D],
    multiplier: f64,
    weight: f64,
}

/// Branch and bound over boxes in `D` dimensions, for the greatest gain.
struct BoxSearch<'a, const D: usize> {
    problem: &'a Problem<'a>,
    points: &'a Points,
    stop: &'a Stop,
    tolerance: f64,
    bids: Vec<PlaneBid<D>>,
    is_manhattan: bool,
    work_left: usize,
}

struct GainBox<const D: usize> {
    corners: [[f64; D]; 2],
    centre: [f64; D],
    /// About the gain at the centre.
    seen: f64,
    /// No gain in the box is higher.
    ceiling: f64,
    /// The bids that may reach the box.
    near: Vec<u32>,
}

impl<const D: usize> GainBox<D> {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.near.capacity() * size_of::<u32>()
    }
}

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
            Some(plane) if points.sketch.is_sphere() => {
                BoxSearch::<3>::new(self, plane)?.bound()?
            }
            Some(plane) => BoxSearch::<2>::new(self, plane)?.bound()?,
            None => 0.0,
        };
        Ok((among / factor).next_down().max(searched).max(0.0))
    }

    /// At most `count` points that keep these multipliers from proving `bound` anywhere.
    ///
    /// This proves nothing: it tells a solver which candidates it lacks.
    pub fn gaps(&self, plane: &Plane, bound: f64, count: usize) -> Result<Vec<Point>, Error> {
        let found = match self.plane()?.sketch.is_sphere() {
            true => BoxSearch::new(self, plane)?.gaps(bound)?.into_iter().map(unembed).collect(),
            false => BoxSearch::new(self, plane)?.gaps(bound)?,
        };
        Ok(found.iter().copied().step_by(found.len() / count.max(1) + 1).collect())
    }

    fn free_sites(&self) -> Option<f64> {
        self.site_count.map(|p| p.saturating_sub(self.existing.len()) as f64)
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

impl<'a, const D: usize> BoxSearch<'a, D> {
    fn new(problem: &'a Problem, plane: &Plane) -> Result<Self, Error> {
        let points = problem.plane()?;
        let malformed = |cause| Error::Certificate(format!("plane: {cause}"));
        plane.multipliers.validate(points.customers.len()).map_err(malformed)?;
        let radius =
            if let Metric::GreatCircle { radius } = points.ruler.metric { radius } else { 1.0 };
        let bid = |(i, multiplier): (usize, f64)| PlaneBid {
            at: Self::embed(points, points.customers[i]),
            multiplier,
            weight: match D {
                2 => problem.weights[i],
                _ => (Enclosure::from(problem.weights[i]) * radius.into()).low(),
            },
        };
        Ok(Self {
            problem,
            points,
            stop: &problem.space.stop,
            tolerance: plane.tolerance,
            bids: plane.multipliers.entries().filter(|entry| entry.1 > 0.0).map(bid).collect(),
            is_manhattan: points.ruler.metric == Metric::Manhattan,
            work_left: TERMS + PASSES * points.customers.len(),
        })
    }

    fn embed(points: &Points, point: Point) -> [f64; D] {
        let at = points.sketch.embed(point);
        std::array::from_fn(|k| at[k])
    }

    fn bound(mut self) -> Result<f64, Error> {
        let (total, free) = (self.total()?, self.problem.free_sites());
        let open_cost = self.problem.even_cost()?;
        let bound = |gain: f64| match free {
            Some(free) => (total - Enclosure::from(free) * gain.into()).low(),
            None if gain <= open_cost => total.low(),
            // Gains are convex in λ, so shrinking λ by this factor leaves no site worth opening.
            None => (total * open_cost.into() / gain.into()).low(),
        };
        let (mut cells, mut seen) = (BinaryHeap::from([self.whole()]), 0.0_f64);
        let (mut held, mut assured) = (0, SMALL_BYTES);
        while let Some(top) = cells.pop() {
            self.stop.check()?;
            // The boxes' lists may grow with all the work done, so room is asked for ahead of them.
            if held > assured {
                error::room(held)?;
                assured = held + held / 2;
            }
            seen = seen.max(top.seen);
            let is_close =
                bound(top.ceiling) >= bound(seen) * (1.0 - self.tolerance) || bound(seen) <= 0.0;
            match self.halves(&top).filter(|_| !is_close && self.work_left > 0) {
                Some(halves) => {
                    held =
                        (held + halves[0].bytes() + halves[1].bytes()).saturating_sub(top.bytes());
                    cells.extend(halves);
                }
                None => return Ok((Enclosure::from(bound(top.ceiling)) - self.drift()).low()),
            }
        }
        Ok(0.0)
    }

    /// The most by which a cost changes, since points on a sphere are not embedded exactly.
    fn drift(&self) -> Enclosure {
        let noise = if D == 2 { 0.0 } else { self.points.sketch.noise() };
        self.bids.iter().map(|bid| Enclosure::from(bid.weight)).sum::<Enclosure>() * noise.into()
    }

    fn gaps(mut self, bound: f64) -> Result<Vec<[f64; D]>, Error> {
        let level = match self.problem.free_sites() {
            Some(free) => (self.total()?.low() - bound) / free,
            None => self.problem.even_cost()?,
        };
        let (mut cells, mut found) = (vec![self.whole()], Vec::new());
        let least = level * self.tolerance;
        while let Some(cell) = cells.pop().filter(|_| self.work_left > 0) {
            self.stop.check()?;
            let excess = cell.seen - level;
            if cell.ceiling - cell.seen > excess.max(least) && cell.ceiling > level + least {
                cells.extend(self.halves(&cell).into_iter().flatten());
            } else if excess > 0.0 {
                found.push(cell.centre);
            }
        }
        Ok(found)
    }

    /// The sum of the multipliers, less what the existing sites gain.
    fn total(&mut self) -> Result<Enclosure, Error> {
        let all: Vec<_> = (0..self.bids.len() as u32).collect();
        let total: Enclosure = self.bids.iter().map(|bid| bid.multiplier.into()).sum();
        let gains = self.problem.existing.iter().map(|&site| {
            self.stop.check()?;
            let at = Self::embed(self.points, self.points.candidates[site]);
            Ok(Enclosure::from(self.cell([at; 2], &all).ceiling))
        });
        Ok(total - gains.sum::<Result<_, Error>>()?)
    }

    /// The box around the customers. Moving a site into it shortens every distance.
    fn whole(&mut self) -> GainBox<D> {
        let all = self.points.customers.iter().map(|at| self.points.sketch.embed(*at));
        let BoundingBox { low, high } = BoundingBox::around(all);
        let corners = [low, high].map(|corner| std::array::from_fn(|k| corner[k]));
        self.cell(corners, &(0..self.bids.len() as u32).collect::<Vec<_>>())
    }

    /// Gives nothing if the box is too small to halve.
    fn halves(&mut self, cell: &GainBox<D>) -> Option<[GainBox<D>; 2]> {
        let [low, high] = cell.corners;
        let can_cut =
            |axis: &usize| low[*axis] < cell.centre[*axis] && cell.centre[*axis] < high[*axis];
        let axis = (0..D)
            .filter(can_cut)
            .max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b])))?;
        Some([0, 1].map(|end| {
            let mut corners = cell.corners;
            corners[end][axis] = cell.centre[axis];
            self.cell(corners, &cell.near)
        }))
    }

    fn cell(&mut self, corners @ [low, high]: [[f64; D]; 2], among: &[u32]) -> GainBox<D> {
        let centre: [f64; D] = std::array::from_fn(|k| low[k].midpoint(high[k]));
        let reach: [f64; D] =
            std::array::from_fn(|k| (high[k] - centre[k]).max(centre[k] - low[k]).next_up());
        let (mut sums, mut seen, mut size, mut near) = ([Enclosure::ZERO; 8], 0.0, 0.0, Vec::new());
        for block in among.chunks(BLOCK) {
            let mut parts = [0.0; 8];
            for &index in block {
                let PlaneBid { at, multiplier, weight } = self.bids[index as usize];
                let (distance, slope) = self.tangent(std::array::from_fn(|k| centre[k] - at[k]));
                let scale = multiplier + weight * reach.iter().fold(distance, |sum, it| sum + it);
                let offer = multiplier - weight * distance;
                let tilts: [f64; D] = std::array::from_fn(|k| weight * (slope[k] * reach[k]));
                let most = tilts.iter().fold(offer, |sum, tilt| sum + tilt.abs());
                if most >= -16.0 * f64::EPSILON * scale - f64::MIN_POSITIVE {
                    // The bits of a corner's number say at which end of each axis it is.
                    for (corner, part) in parts[..1 << D].iter_mut().enumerate() {
                        let signed =
                            |k: usize| if corner >> k & 1 == 0 { tilts[k] } else { -tilts[k] };
                        *part += (offer + (0..D).map(signed).sum::<f64>()).max(0.0);
                    }
                    (seen, size) = (seen + offer.max(0.0), size + scale);
                    near.push(index);
                }
            }
            sums[..1 << D].iter_mut().zip(parts).for_each(|(sum, part)| *sum = *sum + part.into());
        }
        self.work_left = self.work_left.saturating_sub(among.len() + TERMS_PER_BOX);
        // A term is off by under 8ε of its scale, and its sum in a block by under 16ε more.
        let error = 32.0 * f64::EPSILON * size + f64::MIN_POSITIVE * (near.len() + 1) as f64;
        let ceiling =
            (sums.into_iter().fold(Enclosure::ZERO, Enclosure::max) + error.into()).high();
        GainBox { corners, centre, seen, ceiling, near }
    }

    /// The length of a trip, and how it changes as its end moves along each axis.
    #[inline]
    fn tangent(&self, trip: [f64; D]) -> (f64, [f64; D]) {
        if self.is_manhattan {
            return (trip.iter().map(|it| it.abs()).sum(), trip.map(f64::signum));
        }
        match trip.iter().map(|it| it * it).sum::<f64>().sqrt() {
            // The squares may have underflowed, and 0 is below any distance.
            ..1e-150 => (0.0, [0.0; D]),
            distance => (distance, trip.map(|it| it / distance)),
        }
    }
}

impl<const D: usize> Ord for GainBox<D> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.total_cmp(&other.ceiling)
    }
}

impl<const D: usize> PartialOrd for GainBox<D> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const D: usize> PartialEq for GainBox<D> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<const D: usize> Eq for GainBox<D> {}
