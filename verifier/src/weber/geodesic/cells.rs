//! A bound for a region with holes, by branching over the cells of each face.
//!
//! In a face, the distance to a customer is the least of terms |x − a| + |y − b| + c. Each a is at
//! a portal, unless the customer is in the face, and each b that is within the face is the height
//! of the customer or of a vertex. So in a cell that no vertex is level with, the cost less the
//! straight cost is concave, and with a tangent for the straight cost, it is least at a corner.
//! Otherwise, a chord for each |y − b| makes it concave, and adds at most half the cell's height.
//!
//! This runs in doubles, and takes a bound on their error off at the end.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use malachite::Rational;

use super::DemandMap;
use super::map::TrapezoidMap;
use super::paths::{Paths, shape};
use crate::space::Point;
use crate::weber::number::{Number, enclose, relative};
use crate::weber::polygon::Polygon;
use crate::weber::surface::Surface;
use crate::{Enclosure, Error};

/// It stops once the bound is this close to the lowest cost that it has seen: within the 10⁻⁹ at
/// which a result counts as optimal.
const GAP: f64 = 7e-10;
/// Or after measuring so many strips, and then so many sites for each face. Only a plateau needs
/// more.
const STRIPS: usize = 20_000_000;
const SITES_PER_FACE: usize = 50;
/// A cell narrower than this share of the extent is not cut: rounding takes more than that gains.
const NARROWEST: f64 = 1e-13;

struct CellSearch<'a> {
    paths: Paths<'a, f64>,
    straight: Surface,
    /// About each ring's density, and each customer's share.
    densities: Vec<f64>,
    shares: Vec<f64>,
    /// For each axis, the sorted places at which costs have a kink.
    kinks: [Vec<f64>; 2],
    costs: HashMap<(usize, [u64; 2]), f64>,
    tangents: HashMap<(usize, u64), (Enclosure, Enclosure)>,
    extent: f64,
    least: f64,
    error: f64,
}

/// `cost` is that of some site. Where rounding takes more than [`GAP`], the search ends as soon as
/// it has little left to gain, unless that little may prove `claim`.
pub(super) fn bound(demand: &DemandMap, cost: f64, claim: f64) -> Result<f64, Error> {
    let (problem, mut cells) = (demand.problem, first_cells(demand)?);
    let kinks = [0, 1].map(|axis| {
        let vertices = problem.rings().flatten().filter(|_| axis == 1);
        let points = vertices.chain(problem.customers.iter().map(|customer| &customer.0));
        let mut kinks = Vec::from_iter(points.map(|at| relative::<f64>(*at, problem.origin)[axis]));
        kinks.sort_by(f64::total_cmp);
        kinks
    });
    let mut search = CellSearch {
        paths: Paths::new(demand),
        straight: Surface::new(problem)?,
        densities: demand.densities.iter().map(|density| enclose(density).high()).collect(),
        shares: problem.customers.iter().map(|customer| enclose(&customer.1).high()).collect(),
        kinks,
        costs: HashMap::new(),
        tangents: HashMap::new(),
        extent: problem.size[0] + problem.size[1],
        least: cost,
        error: 0.0,
    };
    let DemandMap { map, homes, .. } = demand;
    let budget = STRIPS / (map.strips.len() + homes.len()) + SITES_PER_FACE * map.faces.len();
    // The bits of doubles that are not negative are in their order.
    let key =
        |bound: f64, index: usize| Reverse((if bound > 0.0 { bound.to_bits() } else { 0 }, index));
    let mut queue: BinaryHeap<_> = (0..cells.len()).map(|index| key(0.0, index)).collect();
    let mut bound = cost;
    while let Some(Reverse((bits, index))) = queue.pop() {
        let (before, (face, cell)) = (f64::from_bits(bits), std::mem::take(&mut cells[index]));
        problem.stop.check()?;
        let is_close = before >= search.least * (1.0 - GAP);
        if is_close || search.is_in_noise(bound.min(before), claim) || search.costs.len() > budget {
            bound = bound.min(before);
            break;
        }
        match search.visit(face, &cell) {
            (own, Some(halves)) => {
                for half in halves {
                    queue.push(key(own.max(before), cells.len()));
                    cells.push((face, half));
                }
            }
            (own, None) => bound = bound.min(own.max(before)),
        }
    }
    Ok(search.proven(bound))
}

/// The part of each face in each face of the allowed region, cut exactly and then rounded.
fn first_cells(demand: &DemandMap) -> Result<Vec<(usize, Polygon<f64>)>, Error> {
    let (map, origin) = (&demand.map, demand.problem.origin);
    let Some(allowed) = &demand.problem.allowed else {
        return Ok((0..map.faces.len()).map(|face| (face, shape(map, face, origin))).collect());
    };
    let (feasible, mut cells) = (TrapezoidMap::new(allowed.iter(), 0)?, Vec::new());
    for (index, face) in map.faces.iter().enumerate() {
        demand.problem.stop.check()?;
        let whole = shape::<Rational>(map, index, origin);
        for piece in feasible.faces.iter().filter(|it| it.x[0] <= face.x[1] && face.x[0] <= it.x[1])
        {
            let [west, east] = piece.x.map(|x| relative::<Rational>([x, 0.0], origin)[0].clone());
            let [_, cell] = whole.split_at(0, &west);
            let [mut cell, _] = cell.split_at(0, &east);
            for (edge, side) in piece.edges.iter().zip([1, 0]) {
                let [[ax, ay], [bx, by]] = edge.ends.map(|end| relative::<Rational>(end, origin));
                let above =
                    |[x, y]: &[Rational; 2]| (&bx - &ax) * (y - &ay) - (&by - &ay) * (x - &ax);
                cell = std::mem::take(&mut cell.split(above)[side]);
            }
            let rounded = Vec::from_iter(cell.0.iter().map(|at| at.each_ref().map(Number::to_f64)));
            cells.extend((!rounded.is_empty()).then_some((index, Polygon(rounded))));
        }
    }
    Ok(cells)
}

impl CellSearch<'_> {
    /// What is left of a bound once rounding is allowed for.
    fn proven(&self, bound: f64) -> f64 {
        // A corner drifts by under 4ε of the extent with each cut that made it, and moves a cost as
        // far.
        let drift = 1024.0 * f64::EPSILON * self.extent;
        (Enclosure::from(bound) - self.error.into() - drift.into()).low()
    }

    fn is_in_noise(&self, bound: f64, claim: f64) -> bool {
        let noise = self.error + self.straight.noise();
        let is_open = self.proven(bound).max(0.0) < claim && claim <= self.proven(self.least);
        noise > GAP * self.least && bound + 4.0 * noise >= self.least && !is_open
    }

    /// A cell's bound, and its halves if that is too low.
    fn visit(&mut self, face: usize, cell: &Polygon<f64>) -> (f64, Option<[Polygon<f64>; 2]>) {
        let spans = [0, 1].map(|axis| cell.span(axis));
        let places = spans.map(|[low, high]| [low.midpoint(high), low, high]);
        let tangents = [0, 1].map(|axis| places[axis].map(|at| (at, self.tangent(axis, at))));
        let line = |(at, (value, slope)): (f64, (Enclosure, Enclosure)), place: f64| {
            value + slope * (Enclosure::from(place) - at.into())
        };
        let straight = [0, 1].map(|axis| {
            let lowest = |tangent| spans[axis].map(|end| line(tangent, end).low());
            tangents[axis].map(lowest).iter().map(|[a, b]| a.min(*b)).fold(0.0, f64::max)
        });
        let straight = (straight[0] + straight[1]).next_down();
        if straight >= self.least * (1.0 - GAP) {
            return (straight, None);
        }

        // Three tangents along x, times three along y.
        let mut choices = [(f64::INFINITY, [0.0; 2]); 9];
        for &corner in &cell.0 {
            let cost = self.cost(face, corner);
            let losses = [0, 1].map(|axis| {
                let own = self.tangent(axis, corner[axis]).0;
                tangents[axis].map(|tangent| (own - line(tangent, corner[axis])).high())
            });
            for (index, choice) in choices.iter_mut().enumerate() {
                let loss = [losses[0][index % 3], losses[1][index / 3]];
                if cost - loss[0] - loss[1] < choice.0 {
                    *choice = (cost - loss[0] - loss[1], loss);
                }
            }
        }
        let (mut bound, mut loss) =
            choices.into_iter().fold(choices[0], |a, b| if b.0 > a.0 { b } else { a });
        let kinks = [0, 1].map(|axis| {
            let ([low, high], kinks) = (spans[axis], &self.kinks[axis]);
            let (start, end) =
                (kinks.partition_point(|it| *it <= low), kinks.partition_point(|it| *it < high));
            (start < end).then(|| kinks[start.midpoint(end)])
        });
        if kinks[1].is_some() {
            let half = (spans[1][1] - spans[1][0]) / 2.0;
            (bound, loss[1]) = (bound - half, loss[1] + half);
        }
        let axis = usize::from(loss[1] > loss[0]);
        let is_wide = spans[axis][1] - spans[axis][0] > NARROWEST * self.extent;
        let cut = kinks[axis].unwrap_or(places[axis][0]);
        let is_open = is_wide && bound < self.least * (1.0 - GAP);
        (bound.max(straight), is_open.then(|| cell.split_at(axis, &cut)))
    }

    fn tangent(&mut self, axis: usize, at: f64) -> (Enclosure, Enclosure) {
        *self.tangents.entry((axis, at.to_bits())).or_insert_with(|| self.straight.along(axis, at))
    }

    fn cost(&mut self, face: usize, at: Point) -> f64 {
        let key = (face, at.map(f64::to_bits));
        if let Some(cost) = self.costs.get(&key) {
            return *cost;
        }
        let measures = self.paths.measure(face, at);
        let spread =
            measures.strips.iter().map(|(ring, integral, _)| self.densities[*ring] * integral);
        let single = measures.customers.iter().zip(&self.shares).map(|(cost, share)| cost * share);
        let cost = spread.chain(single).map(Enclosure::from).sum::<Enclosure>();

        // With L the extent: a portal is off by under 4εL, so each adds under 8ε(L + cost) to a
        // path. A piece's corners are off by under 8εL in height, or 8ε of its face's width. That
        // and its own arithmetic move its area by under 32εL times the width.
        let reach = measures.longest + 2.0 * self.extent;
        let widths: f64 = measures.strips.iter().map(|it| self.densities[it.0] * it.2).sum();
        let steps = 8.0 * (measures.hops + 4) as f64 + 32.0 * self.extent * widths;
        // An enclosure, so that a NaN becomes an infinite error.
        self.error = self.error.max(Enclosure::from(f64::EPSILON * reach * steps).high());
        self.least = self.least.min(cost.high());
        self.costs.insert(key, cost.low());
        cost.low()
    }
}
