//! A bound for a region with holes, by branching over the cells of the corridors.
//!
//! In a cell without a bend, the distance to a customer is the least of terms |x − a| + |y − b| + c.
//! Each a and b is the customer's own, or a kink, or beyond the cell. A chord for each kink adds at
//! most its demand times half the cell's side. Then the cost less the straight cost is concave, and
//! with a tangent for the straight cost, it is least at a corner of the cell's convex hull.
//!
//! In any cell, no site costs less than another by more than the distance between them.
//!
//! This runs in doubles, and takes a bound on their error off at the end.

use std::collections::HashMap;

use rayon::prelude::*;

use super::DemandMap;
use super::cells::{Cell, Corner, Frontier, first_cells, is_near};
use super::corridors::{Corridor, Spans, corridors};
use super::estimate::{Estimate, Estimator};
use super::kinks::Kinks;
use super::trunk::Trunk;
use crate::space::Point;
use crate::weber::number::relative;
use crate::weber::polygon::Polygon;
use crate::weber::surface::Surface;
use crate::{Enclosure, Error};

/// It stops once the bound is this close to the lowest cost that it has seen: within the 10⁻⁹ at
/// which a result counts as optimal, with room for rounding.
const GAP: f64 = 5e-10;
/// Or after measuring so many strips, and then so many sites for each face. Only a plateau needs
/// more.
const STRIPS: usize = 20_000_000;
const SITES_PER_FACE: usize = 50;
/// A cell narrower than this share of the extent is not cut: rounding takes more than that gains.
const NARROWEST: f64 = 1e-13;
/// A cell is cut at a kink, not in the middle, if kinks take this share of what tangents take.
const KINK_SHARE: f64 = 0.25;

/// A place, and the straight cost along one axis with its slope there.
type Tangent = (f64, (Enclosure, Enclosure));

struct CellSearch<'a> {
    corridors: &'a [Corridor],
    estimator: Estimator<'a>,
    straight: Surface,
    kinks: [Kinks; 2],
    /// By corridor and point.
    costs: HashMap<(usize, [u64; 2]), f64>,
    tangents: HashMap<(usize, u64), (Enclosure, Enclosure)>,
    /// The site that was measured last.
    latest: Estimate,
    extent: f64,
    /// The bound that the result states.
    claim: f64,
    /// The least bound of the cells that are too narrow to cut, or else the first site's cost.
    settled: f64,
    /// The lowest cost that was measured, and the most by which any was too high.
    least: f64,
    error: f64,
    /// The most cuts that have made a cell.
    cuts: u32,
}

/// How a cell is halved.
enum Cut {
    Across { axis: usize, place: f64 },
    BeforeStep(usize),
}

/// The trunk to which a search may keep: it has an optimum, and every site if some are not allowed.
pub(super) fn trunk(demand: &DemandMap) -> Trunk {
    match plots(demand) {
        Some(plots) => Trunk::new(demand, |face, _| !is_near(demand, face, &plots)),
        None => Trunk::new(demand, |_, behind| behind.high() <= 0.5),
    }
}

/// The bounds of each ring of the allowed region.
fn plots(DemandMap { problem, .. }: &DemandMap) -> Option<Vec<Spans>> {
    let spans = |ring: &Vec<Point>| {
        let ring = Polygon(ring.iter().map(|at| relative(*at, problem.origin)).collect());
        [0, 1].map(|axis| ring.span(axis))
    };
    Some(problem.allowed.as_ref()?.iter().map(spans).collect())
}

/// `site` is any that is allowed, with its face. The search ends at [`GAP`], or where rounding takes
/// more, as soon as it has little left to gain. But it goes on while that little may prove `claim`.
pub(super) fn bound(
    (demand, mirror): (&DemandMap, Option<&DemandMap>),
    trunk: &Trunk,
    (face, site): (usize, Point),
    claim: f64,
) -> Result<f64, Error> {
    let (problem, corridors) = (demand.problem, corridors(demand, trunk));
    let mut open = Frontier::default();
    first_cells(demand, &corridors)?.into_iter().for_each(|cell| open.push(0.0, cell));
    // What joins the ends of the corridors holds all that is left of them.
    let pins = plots(demand).unwrap_or_else(|| corridors.iter().flat_map(Corridor::ends).collect());
    // A face without area has none in the mirror image, where it could be pinned.
    let along_y = match mirror.filter(|_| !demand.map.has_flat_face()) {
        Some(it) => Kinks::along(it, &Trunk::new(it, |face, _| !is_near(it, face, &pins)), 1.0),
        None => Kinks::at_vertices(problem, 1),
    };
    let estimator = Estimator::new(demand, trunk);
    let latest = estimator.at(face, relative(site, problem.origin));
    let cost = latest.cost;
    let mut search = CellSearch {
        corridors: &corridors,
        estimator,
        straight: Surface::new(problem)?,
        // Corridors end at forks, so no cell lies across one.
        kinks: [Kinks::along(demand, trunk, 0.0), along_y],
        costs: HashMap::new(),
        tangents: HashMap::new(),
        latest,
        extent: demand.extent(),
        claim: 0.0,
        settled: cost.high(),
        least: cost.middle(),
        error: excess(cost),
        cuts: 0,
    };
    // The claim has no say in the first run, so that checking a result finds its bound again.
    let found = search.run(&mut open, demand)?;
    search.claim = claim;
    Ok(if claim > found { search.run(&mut open, demand)?.max(found) } else { found })
}

impl CellSearch<'_> {
    /// Cuts the cell with the lowest bound until that is enough, and returns what is proven.
    fn run(&mut self, open: &mut Frontier, demand: &DemandMap) -> Result<f64, Error> {
        let DemandMap { map, homes, problem, .. } = demand;
        let budget = STRIPS / (map.strips.len() + homes.len()) + SITES_PER_FACE * map.faces.len();
        while let Some((before, cell)) = open.pop() {
            problem.stop.check()?;
            let lowest = self.settled.min(before);
            if self.is_enough(before) || self.is_in_noise(lowest) || self.costs.len() > budget {
                open.push(before, cell);
                return Ok(self.proven(lowest));
            }
            let (own, cut) = self.visit(&cell);
            let own = own.max(before);
            let halves = match cut {
                // It is kept, as a claim may ask for more.
                _ if self.is_enough(own) => [cell, Cell::default()],
                Some(Cut::Across { axis, place }) => cell.cut(axis, place),
                Some(Cut::BeforeStep(step)) => cell.cut_before(step),
                None => {
                    self.settled = self.settled.min(own);
                    continue;
                }
            };
            for half in halves.into_iter().filter(|half| !half.parts.is_empty()) {
                self.cuts = self.cuts.max(half.cuts);
                open.push(own, half);
            }
        }
        Ok(self.proven(self.settled))
    }

    /// What is left of a bound once rounding is allowed for.
    fn proven(&self, bound: f64) -> f64 {
        // A corner drifts by under 4ε of the extent with each cut that made it, and moves a cost as
        // far. The first cells and the hulls take fewer than sixteen such steps.
        let drift = 4.0 * f64::EPSILON * self.extent * f64::from(self.cuts + 16);
        (Enclosure::from(bound) - self.error.into() - drift.into()).low()
    }

    fn is_enough(&self, bound: f64) -> bool {
        bound >= self.least * (1.0 - GAP) && !self.leaves_open(bound)
    }

    fn is_in_noise(&self, bound: f64) -> bool {
        let noise = self.error + self.straight.noise();
        // Noise just under the gap may keep it from being reached, but not the 10⁻⁹ beyond it.
        let times = if noise > GAP * self.least { 4.0 } else { 1.8 };
        bound + times * noise >= self.least && !self.leaves_open(bound)
    }

    /// How far below the least cost a bound may be, and still be enough.
    fn spare(&self) -> f64 {
        let over_claim = self.proven(self.least) - self.claim;
        if over_claim < 0.0 { GAP * self.least } else { over_claim.min(GAP * self.least) }
    }

    /// Whether a bound does not prove the claim, though a better one may.
    fn leaves_open(&self, bound: f64) -> bool {
        self.proven(bound).max(0.0) < self.claim && self.claim <= self.proven(self.least)
    }

    /// A cell's bound, and how to halve it if that is too low.
    fn visit(&mut self, cell: &Cell) -> (f64, Option<Cut>) {
        let spans = cell.spans();
        let places = spans.map(|[low, high]| [low.midpoint(high), low, high]);
        let tangents = [0, 1].map(|axis| places[axis].map(|at| (at, self.tangent(axis, at))));
        let straight = [0, 1].map(|axis| {
            let lowest = |tangent| spans[axis].map(|end| on_line(tangent, end).low());
            tangents[axis].map(lowest).iter().map(|[a, b]| a.min(*b)).fold(0.0, f64::max)
        });
        let mut known = (straight[0] + straight[1]).next_down();
        if !self.is_enough(known) {
            known = known.max(self.bound_by_distance(cell));
        }
        if self.is_enough(known) {
            return (known, None);
        }
        let noise = 8.0 * f64::EPSILON * self.extent;
        let (bound, cut) = match self.corridors[cell.corridor].bend(cell.steps(), spans[1], noise) {
            Some(step) => self.visit_bent(cell, spans, step),
            None => self.visit_unbent(cell, spans, tangents),
        };
        let is_wide = |cut: &Cut| match *cut {
            Cut::Across { axis, .. } => spans[axis][1] - spans[axis][0] > NARROWEST * self.extent,
            Cut::BeforeStep(_) => cell.steps().len() > 1,
        };
        (known.max(bound), Some(cut).filter(is_wide))
    }

    /// From the site that was measured last.
    fn bound_by_distance(&self, cell: &Cell) -> f64 {
        let steps = &self.corridors[cell.corridor].0;
        let away = cell
            .parts
            .iter()
            .map(|(step, part)| self.estimator.farthest(&self.latest, steps[*step].face, &part.0));
        (self.latest.cost - away.fold(0.0, f64::max).into()).low()
    }

    fn visit_bent(&mut self, cell: &Cell, spans: Spans, bend: usize) -> (f64, Cut) {
        let [x, y] = spans.map(|[low, high]| low.midpoint(high));
        let away = |(_, at): &Corner| (at[0] - x).abs() + (at[1] - y).abs();
        if let Some(corner) = cell.corners().min_by(|a, b| away(a).total_cmp(&away(b))) {
            self.costs(cell.corridor, &[corner]);
        }
        let (steps, [width, height]) = (cell.steps(), spans.map(|[low, high]| high - low));
        // Slicing a tall cell pays only while that makes fewer cells than it has walls.
        let walls = (steps.len() - 1) as f64;
        let pays = height < width * walls || height * walls > self.least;
        // No half is much the smaller, or a row of bends would be taken apart one at a time.
        let quarter = steps.len() / 4;
        let cut = match pays && height > width.max(NARROWEST * self.extent) {
            true => Cut::Across { axis: 1, place: y },
            false => Cut::BeforeStep(bend.clamp(steps.start + quarter, steps.end - quarter)),
        };
        (self.bound_by_distance(cell), cut)
    }

    fn visit_unbent(
        &mut self,
        cell: &Cell,
        spans: Spans,
        tangents: [[Tangent; 3]; 2],
    ) -> (f64, Cut) {
        let (hull, shortfall) = cell.hull(self.spare() / 4.0);
        // Three tangents along x, times three along y.
        let mut choices = [(f64::INFINITY, [0.0; 2]); 9];
        for (cost, (_, at)) in self.costs(cell.corridor, &hull).into_iter().zip(hull) {
            let losses = [0, 1].map(|axis| {
                let own = self.tangent(axis, at[axis]).0;
                tangents[axis].map(|tangent| (own - on_line(tangent, at[axis])).high())
            });
            for (index, choice) in choices.iter_mut().enumerate() {
                let loss = [losses[0][index % 3], losses[1][index / 3]];
                if cost - loss[0] - loss[1] < choice.0 {
                    *choice = (cost - loss[0] - loss[1], loss);
                }
            }
        }
        let (bound, slack) =
            choices.into_iter().fold(choices[0], |a, b| if b.0 > a.0 { b } else { a });
        let [(mut loss_x, x), (loss_y, y)] = [0, 1].map(|axis| {
            let [low, high] = spans[axis];
            let (kink, demand) = self.kinks[axis].between([low, high]).unwrap_or_default();
            let loss = demand * (high - low) / 2.0;
            (
                loss,
                if loss > (KINK_SHARE * slack[axis]).max(0.0) { kink } else { low.midpoint(high) },
            )
        });
        // Rounding may hide a bend or a gap of 16εL at each wall, which a path goes in and out of.
        let (steps, corridor) = (cell.steps(), &self.corridors[cell.corridor].0);
        loss_x += shortfall + 128.0 * f64::EPSILON * self.extent * (steps.len() - 1) as f64;
        let cut = if slack[1] + loss_y > slack[0] + loss_x {
            Cut::Across { axis: 1, place: y }
        } else if steps.len() > 1 {
            Cut::BeforeStep(corridor.partition_point(|step| step.x[0] < x))
        } else {
            Cut::Across { axis: 0, place: x }
        };
        (bound - loss_x - loss_y, cut)
    }

    fn tangent(&mut self, axis: usize, at: f64) -> (Enclosure, Enclosure) {
        *self.tangents.entry((axis, at.to_bits())).or_insert_with(|| self.straight.along(axis, at))
    }

    /// No more than the error above the cost of each corner. The new ones are measured side by side.
    fn costs(&mut self, corridor: usize, corners: &[Corner]) -> Vec<f64> {
        let key = |(_, at): &Corner| (corridor, at.map(f64::to_bits));
        let mut new: Vec<Corner> = Vec::new();
        for corner in corners.iter().filter(|it| !self.costs.contains_key(&key(it))) {
            if new.iter().all(|other| key(other) != key(corner)) {
                new.push(*corner);
            }
        }
        let steps = &self.corridors[corridor].0;
        let measure = |&(step, at): &Corner| self.estimator.at(steps[step].face, at);
        for (corner, estimate) in new.iter().zip(new.par_iter().map(measure).collect::<Vec<_>>()) {
            self.error = self.error.max(excess(estimate.cost));
            self.least = self.least.min(estimate.cost.middle());
            self.costs.insert(key(corner), estimate.cost.middle());
            self.latest = estimate;
        }
        corners.iter().map(|corner| self.costs[&key(corner)]).collect()
    }
}

/// The most by which the middle of an estimate is too high.
fn excess(cost: Enclosure) -> f64 {
    (Enclosure::from(cost.middle()) - cost.low().into()).high()
}

fn on_line((at, (value, slope)): Tangent, place: f64) -> Enclosure {
    value + slope * (Enclosure::from(place) - at.into())
}
