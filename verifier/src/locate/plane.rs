//! A bound for sites anywhere in the plane.
//!
//! A site at y gains G(y) = Σ max(0, λᵢ − wᵢ·d(xᵢ, y)), so Σλ less the greatest gain for each site
//! is a bound. Distance is convex, and so lies above its tangent at the centre of a box. With
//! tangents for distances the gain is convex, so its greatest value in the box is at a corner. The
//! box with the highest such ceiling is halved, until that is close to a gain that was seen.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Certificate, Plane, Problem};
use crate::space::{Form, Metric, Point, Points, Rounding};
use crate::{Enclosure, Error};

/// The most terms that a search evaluates, besides `PASSES` for each customer.
const TERMS: usize = 20_000_000;
const PASSES: usize = 4000;
/// What a box counts for besides its terms, so that empty boxes also use up the budget.
const TERMS_PER_BOX: usize = 16;
/// Terms are added in blocks of this many. The bound on their error in `cell` depends on it.
const BLOCK: usize = 32;

#[derive(Clone, Copy)]
struct PlaneBid {
    at: Point,
    multiplier: f64,
    weight: f64,
}

/// Branch and bound over boxes, for the greatest gain.
struct BoxSearch {
    bids: Vec<PlaneBid>,
    is_manhattan: bool,
    work_left: usize,
}

struct GainBox {
    corners: [Point; 2],
    centre: Point,
    /// About the gain at the centre.
    seen: f64,
    /// No gain in the box is higher.
    ceiling: f64,
    /// The bids that may reach the box.
    near: Vec<u32>,
}

impl Problem<'_> {
    /// A figure that the certificate proves no answer to cost less than, wherever its sites stand.
    ///
    /// It is the better of what `plane` proves and, if the candidates are the customers, of what
    /// `bands` prove divided by √2, or by 2 in the Manhattan plane.
    pub fn bound_anywhere(&self, certificate: &Certificate) -> Result<f64, Error> {
        let points = self.plane()?;
        self.even_cost()?;
        let factor =
            if points.ruler.metric == Metric::Manhattan { 2.0 } else { 2_f64.sqrt().next_up() };
        let among =
            if points.customers == points.candidates { self.bound(certificate)? } else { 0.0 };
        let searched =
            certificate.plane.as_ref().map(|plane| self.search(points, plane)).transpose()?;
        Ok((among / factor).next_down().max(searched.unwrap_or(0.0)).max(0.0))
    }

    /// At most `count` points that keep these multipliers from proving `bound` in the plane.
    ///
    /// This proves nothing: it tells a solver which candidates it lacks.
    pub fn gaps(&self, plane: &Plane, bound: f64, count: usize) -> Result<Vec<Point>, Error> {
        let points = self.plane()?;
        let mut search = BoxSearch::new(self, points, plane)?;
        let level = match self.free_sites() {
            Some(free) => (search.total(self, points).low() - bound) / free,
            None => self.even_cost()?,
        };
        let (mut cells, mut found) = (vec![search.whole(points)], Vec::new());
        let least = level * plane.tolerance;
        while let Some(cell) = cells.pop().filter(|_| search.work_left > 0) {
            let excess = cell.seen - level;
            if cell.ceiling - cell.seen > excess.max(least) && cell.ceiling > level + least {
                cells.extend(search.halves(&cell).into_iter().flatten());
            } else if excess > 0.0 {
                found.push(cell.centre);
            }
        }
        Ok(found.iter().copied().step_by(found.len() / count.max(1) + 1).collect())
    }

    fn free_sites(&self) -> Option<f64> {
        self.site_count.map(|p| p.saturating_sub(self.existing.len()) as f64)
    }

    fn plane(&self) -> Result<&Points, Error> {
        let is_plane = |points: &Points| {
            matches!(points.ruler.metric, Metric::Euclidean | Metric::Manhattan)
                && points.ruler.rounding == Rounding::None
        };
        match &self.space.form {
            Form::Points(points) if is_plane(points) && self.center_weight == 0.0 => Ok(points),
            _ => Err(Error::Input("sites anywhere need unrounded distances in a plane".into())),
        }
    }

    fn search(&self, points: &Points, plane: &Plane) -> Result<f64, Error> {
        let mut search = BoxSearch::new(self, points, plane)?;
        let (total, free) = (search.total(self, points), self.free_sites());
        let open_cost = self.even_cost()?;
        let bound = |gain: f64| match free {
            Some(free) => (total - Enclosure::from(free) * gain.into()).low(),
            None if gain <= open_cost => total.low(),
            // Gains are convex in λ, so shrinking λ by this factor leaves no site worth opening.
            None => (total * open_cost.into() / gain.into()).low(),
        };
        let (mut cells, mut seen) = (BinaryHeap::from([search.whole(points)]), 0.0_f64);
        while let Some(top) = cells.pop() {
            seen = seen.max(top.seen);
            let is_close =
                bound(top.ceiling) >= bound(seen) * (1.0 - plane.tolerance) || bound(seen) <= 0.0;
            match search.halves(&top).filter(|_| !is_close && search.work_left > 0) {
                Some(halves) => cells.extend(halves),
                None => return Ok(bound(top.ceiling)),
            }
        }
        Ok(0.0)
    }
}

impl BoxSearch {
    fn new(problem: &Problem, points: &Points, plane: &Plane) -> Result<Self, Error> {
        let malformed = |cause| Error::Certificate(format!("plane: {cause}"));
        plane.multipliers.validate(points.customers.len()).map_err(malformed)?;
        let positive = plane.multipliers.entries().filter(|entry| entry.1 > 0.0);
        let (customers, weights) = (&points.customers, &problem.weights);
        let bid = |(i, multiplier)| PlaneBid { at: customers[i], multiplier, weight: weights[i] };
        let work_left = TERMS + PASSES * points.customers.len();
        let is_manhattan = points.ruler.metric == Metric::Manhattan;
        Ok(Self { bids: positive.map(bid).collect(), is_manhattan, work_left })
    }

    /// The sum of the multipliers, less what the existing sites gain.
    fn total(&mut self, problem: &Problem, points: &Points) -> Enclosure {
        let all: Vec<_> = (0..self.bids.len() as u32).collect();
        let total: Enclosure = self.bids.iter().map(|bid| bid.multiplier.into()).sum();
        let gain_at = |&site: &usize| self.cell([points.candidates[site]; 2], &all).ceiling.into();
        total - problem.existing.iter().map(gain_at).sum()
    }

    /// The box around the customers. Moving a site into it shortens every distance.
    fn whole(&mut self, points: &Points) -> GainBox {
        let all = &points.customers;
        let end = |pick: fn(f64, f64) -> f64| {
            all.iter().fold(all[0], |end, at| [0, 1].map(|k| pick(end[k], at[k])))
        };
        self.cell([end(f64::min), end(f64::max)], &(0..self.bids.len() as u32).collect::<Vec<_>>())
    }

    /// Gives nothing if the box is too small to halve.
    fn halves(&mut self, cell: &GainBox) -> Option<[GainBox; 2]> {
        let [low, high] = cell.corners;
        let can_cut =
            |axis: &usize| low[*axis] < cell.centre[*axis] && cell.centre[*axis] < high[*axis];
        let axis = (0..2)
            .filter(can_cut)
            .max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b])))?;
        Some([0, 1].map(|end| {
            let mut corners = cell.corners;
            corners[end][axis] = cell.centre[axis];
            self.cell(corners, &cell.near)
        }))
    }

    fn cell(&mut self, corners @ [low, high]: [Point; 2], among: &[u32]) -> GainBox {
        let centre = [0, 1].map(|k| low[k].midpoint(high[k]));
        let [rx, ry] = [0, 1].map(|k| (high[k] - centre[k]).max(centre[k] - low[k]).next_up());
        let (mut sums, mut seen, mut size, mut near) = ([Enclosure::ZERO; 4], 0.0, 0.0, Vec::new());
        for block in among.chunks(BLOCK) {
            let mut parts = [0.0; 4];
            for &index in block {
                let PlaneBid { at, multiplier, weight } = self.bids[index as usize];
                let (dx, dy) = (centre[0] - at[0], centre[1] - at[1]);
                let (distance, ux, uy) = match (dx * dx + dy * dy).sqrt() {
                    _ if self.is_manhattan => (dx.abs() + dy.abs(), dx.signum(), dy.signum()),
                    // The squares may have underflowed, and 0 is below any distance.
                    ..1e-150 => (0.0, 0.0, 0.0),
                    distance => (distance, dx / distance, dy / distance),
                };
                let scale = multiplier + weight * (distance + rx + ry);
                let (offer, a, b) =
                    (multiplier - weight * distance, weight * (ux * rx), weight * (uy * ry));
                if offer + a.abs() + b.abs() >= -16.0 * f64::EPSILON * scale - f64::MIN_POSITIVE {
                    for (part, tilt) in parts.iter_mut().zip([a + b, a - b, b - a, -a - b]) {
                        *part += (offer + tilt).max(0.0);
                    }
                    (seen, size) = (seen + offer.max(0.0), size + scale);
                    near.push(index);
                }
            }
            sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum = *sum + part.into());
        }
        self.work_left = self.work_left.saturating_sub(among.len() + TERMS_PER_BOX);
        // A term is off by under 8ε of its scale, and its sum in a block by under 16ε more.
        let error = 32.0 * f64::EPSILON * size + f64::MIN_POSITIVE * (near.len() + 1) as f64;
        let ceiling =
            (sums.into_iter().fold(Enclosure::ZERO, Enclosure::max) + error.into()).high();
        GainBox { corners, centre, seen, ceiling, near }
    }
}

impl Ord for GainBox {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.total_cmp(&other.ceiling)
    }
}

impl PartialOrd for GainBox {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for GainBox {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for GainBox {}
