//! The straight cost as a function of the site, and planes that are nowhere above it.
//!
//! With K directions, a vector v is tan(π/2K) Σ |n·v| long, over the K normals n. So the cost is a
//! sum of convex functions of one variable. Points here are relative to the problem's origin.

use rayon::prelude::*;

use super::Problem;
use super::moments::RUN;
use super::number::enclose;
use super::rings::edges;
use crate::space::{Point, sine};
use crate::{Enclosure, Error, error};

/// About what a vertex takes in each profile.
const VERTEX_BYTES: usize = 36;

/// How many runs make a longer one. A query opens only those that lie across its place.
const BUNDLE: usize = 8;

/// Neighbouring edges, with their span along a normal, their mass and their moment.
struct EdgeTree {
    children: Children,
    span: [f64; 2],
    moments: [Enclosure; 2],
}

enum Children {
    /// Their ends as `[place, height]`, and their density.
    Edges(Vec<[Point; 2]>, Enclosure),
    Runs(Vec<EdgeTree>),
}

/// Demand projected on a normal. The projections are rounded, and `touch` allows for that.
struct Profile {
    normal: Point,
    runs: Vec<EdgeTree>,
    customers: Vec<(f64, Enclosure)>,
}

pub(super) struct Surface {
    profiles: Vec<Profile>,
    /// What the sum of the profiles is multiplied by.
    pub(super) factor: Enclosure,
    extent: f64,
    /// The most by which a projection is off, and the most demand that this moves.
    rounding: f64,
    moved: f64,
}

/// A plane that is nowhere above the surface.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tangent {
    pub(super) constant: Enclosure,
    pub(super) slope: [Enclosure; 2],
}

impl Tangent {
    pub(super) fn at(&self, [x, y]: [Enclosure; 2]) -> Enclosure {
        self.constant + self.slope[0] * x + self.slope[1] * y
    }

    /// `share` of the way to another plane. That is below the surface too.
    pub(super) fn toward(&self, other: &Self, share: f64) -> Self {
        let (share, rest) = (Enclosure::from(share), Enclosure::from(1.0) - share.into());
        let mix = |a: Enclosure, b: Enclosure| a * rest + b * share;
        let slope = [0, 1].map(|k| mix(self.slope[k], other.slope[k]));
        Self { constant: mix(self.constant, other.constant), slope }
    }
}

/// The cosine of half the angle between directions. The sine's error and its argument's are 8ε.
pub(super) fn half_step_cosine(count: usize) -> Enclosure {
    Enclosure::from(sine(90.0 - 90.0 / count as f64)) * widened(1.0, 16.0 * f64::EPSILON)
}

fn widened(value: f64, by: f64) -> Enclosure {
    Enclosure::from(value) + Enclosure::between(-by, by)
}

/// The normals of the directions of travel. Off the axes, each part of one is off by under 32ε.
pub(super) fn normals(problem: &Problem) -> Vec<Point> {
    let (count, rotation) = problem.directions;
    if problem.is_along_axes() {
        return vec![[1.0, 0.0], [0.0, 1.0]];
    }
    let angles = (0..count).map(|k| rotation + 180.0 * k as f64 / count as f64);
    let angles = angles.map(|angle| angle - 180.0 * (angle / 180.0).round());
    angles.map(|angle| [-sine(angle), sine(90.0 - angle.abs())]).collect()
}

impl Surface {
    pub(super) fn new(problem: &Problem) -> Result<Self, Error> {
        let (count, mut factor) = (problem.directions.0, Enclosure::from(1.0));
        error::room((problem.points().count() * VERTEX_BYTES).saturating_mul(count))?;
        if !problem.is_along_axes() {
            // The normals' errors change a length by under 92ε of itself, and an area by as much.
            let sine = Enclosure::from(sine(90.0 / count as f64));
            factor = sine / half_step_cosine(count) * widened(1.0, 256.0 * f64::EPSILON);
        }
        let extent = problem.size[0] + problem.size[1];
        // Along the axes, a projection is one subtraction.
        let rounding = if problem.is_along_axes() { 1.0 } else { 8.0 } * f64::EPSILON * extent;
        let rim = |rings: &[Vec<Point>]| -> f64 {
            let lengths = rings.iter().flat_map(|ring| edges(ring));
            lengths.map(|[a, b]| (a[0] - b[0]).abs() + (a[1] - b[1]).abs() + rounding).sum()
        };
        let tracts = problem.tracts.iter().zip(&problem.densities);
        let rims: f64 = tracts.map(|(it, density)| rim(&it.rings) * enclose(density).high()).sum();
        let profile = |normal| problem.stop.check().map(|()| Profile::new(problem, normal));
        let profiles = normals(problem).into_par_iter().map(profile).collect::<Result<_, _>>()?;
        Ok(Self { profiles, factor, extent, rounding, moved: 2.0 * rounding * rims })
    }

    /// About what a cost within the demand's box loses to rounding.
    pub(super) fn noise(&self) -> f64 {
        let each = 3.0 * self.moved * self.extent + self.rounding;
        each * self.profiles.len() as f64 * self.factor.high()
    }

    /// The sum of the profiles at a point, and a plane that touches it there.
    pub(super) fn touch(&self, at: Point) -> (Enclosure, Tangent) {
        let (mut cost, mut plane) = (Enclosure::ZERO, Tangent::default());
        for (index, Profile { normal, .. }) in self.profiles.iter().enumerate() {
            let exact = Enclosure::from(normal[0]) * at[0].into()
                + Enclosure::from(normal[1]) * at[1].into();
            let (value, slope) = self.along(index, exact.low());
            cost = cost + value + Enclosure::between(-1.0, 1.0) * (exact - exact.low().into());
            plane.constant = plane.constant + value - slope * exact.low().into();
            plane.slope = [0, 1].map(|k| plane.slope[k] + slope * normal[k].into());
        }
        (cost, plane)
    }

    /// One profile's value at a place, and a slope that it has there.
    pub(super) fn along(&self, index: usize, place: f64) -> (Enclosure, Enclosure) {
        let (value, slope) = self.profiles[index].touch(place);
        let error = self.moved * (place.abs() + 2.0 * self.extent) + self.rounding;
        (value + widened(0.0, error), slope + widened(0.0, self.moved))
    }
}

impl Profile {
    fn new(problem: &Problem, normal @ [nx, ny]: Point) -> Self {
        let place = |at: Point| (at[0] - problem.origin[0]) * nx + (at[1] - problem.origin[1]) * ny;
        let mut runs = Vec::new();
        for (tract, density) in problem.tracts.iter().zip(&problem.densities) {
            let density = enclose(density);
            for ring in &tract.rings {
                let height = |at: Point| (at[1] - ring[0][1]) * nx - (at[0] - ring[0][0]) * ny;
                let turned = edges(ring).map(|[a, b]| [b, a].map(|at| [place(at), height(at)]));
                let turned: Vec<_> = turned.collect();
                runs.extend(turned.chunks(RUN).map(|run| EdgeTree::new(run, density)));
            }
        }
        while runs.len() > BUNDLE {
            let (count, mut rest) = (runs.len().div_ceil(BUNDLE), runs.into_iter());
            runs = (0..count).map(|_| EdgeTree::of(rest.by_ref().take(BUNDLE).collect())).collect();
        }
        let customers = problem.customers.iter().map(|(at, share)| (place(*at), enclose(share)));
        Self { normal, runs, customers: customers.collect() }
    }

    fn touch(&self, place: f64) -> (Enclosure, Enclosure) {
        let customers = self.customers.iter().map(|&(at, share)| {
            let share = if at <= place { -share } else { share };
            [share, share * at.into()]
        });
        let [mass, moment] = total(self.runs.iter().map(|run| run.signed(place)).chain(customers));
        (moment - mass * place.into(), -mass)
    }
}

impl EdgeTree {
    fn new(edges: &[[Point; 2]], density: Enclosure) -> Self {
        let places = || edges.iter().flatten().map(|end| end[0]);
        let span = [places().fold(f64::MAX, f64::min), places().fold(f64::MIN, f64::max)];
        let moments = under(edges, f64::MIN).map(|it| density * it);
        Self { children: Children::Edges(edges.to_vec(), density), span, moments }
    }

    fn of(runs: Vec<Self>) -> Self {
        let widen =
            |[low, high]: [f64; 2], run: &Self| [low.min(run.span[0]), high.max(run.span[1])];
        let span = runs.iter().fold([f64::MAX, f64::MIN], widen);
        let moments = total(runs.iter().map(|run| run.moments));
        Self { span, moments, children: Children::Runs(runs) }
    }

    /// Its mass and moment, with what is before `place` counted negatively.
    fn signed(&self, place: f64) -> [Enclosure; 2] {
        match &self.children {
            _ if self.span[1] <= place => self.moments.map(|it| -it),
            _ if place <= self.span[0] => self.moments,
            Children::Edges(edges, density) => under(edges, place).map(|it| *density * it),
            Children::Runs(runs) => total(runs.iter().map(|run| run.signed(place))),
        }
    }
}

fn total(parts: impl Iterator<Item = [Enclosure; 2]>) -> [Enclosure; 2] {
    let parts = Vec::from_iter(parts);
    [0, 1].map(|k| parts.iter().map(|part| part[k]).sum())
}

/// The mass and the moment under edges, with what is before `place` counted negatively.
///
/// Edges on one side are summed in plain doubles, and the error is bounded once.
fn under(edges: &[[Point; 2]], place: f64) -> [Enclosure; 2] {
    let (mut cut, mut sums, mut sizes) = ([Enclosure::ZERO; 2], [0.0; 2], [0.0; 2]);
    for &edge @ [[ax, ay], [bx, by]] in edges {
        if (ax < place) != (bx < place) {
            let parts = across(edge, place);
            cut = [cut[0] + parts[0], cut[1] + parts[1]];
            continue;
        }
        let (width, height) = (if ax < place { ax - bx } else { bx - ax }, ay + by);
        sums[0] += width * height;
        sums[1] += width * (ax * (ay + height) + bx * (by + height));
        // The small number stands for what underflow takes.
        let (size, tiny) = (ay.abs() + by.abs(), 1e-300);
        sizes[0] += width.abs() * size + tiny;
        sizes[1] += width.abs() * (2.0 * (ax.abs() + bx.abs()) * size + tiny) + tiny;
    }
    // A term takes six roundings and the sum one more for each edge, each of ε/2.
    let error = (edges.len() + 8) as f64 * f64::EPSILON / 2.0;
    let shares = [0.5.into(), Enclosure::around(1.0 / 6.0)];
    [0, 1].map(|k| cut[k] + widened(sums[k], error * sizes[k]) * shares[k])
}

/// As [`under`], for an edge that has one end before `place`.
fn across(edge: [Point; 2], place: f64) -> [Enclosure; 2] {
    let part = |[ax, ay]: [Enclosure; 2], [bx, by]: [Enclosure; 2], is_before: bool| {
        let (width, height) = (if is_before { ax - bx } else { bx - ax }, ay + by);
        let moment = width * (ax * (ay + height) + bx * (by + height));
        [width * height * 0.5.into(), moment * Enclosure::around(1.0 / 6.0)]
    };
    let ([a, b], is_before) = (edge.map(|end| end.map(Enclosure::from)), edge[0][0] < place);
    let place = Enclosure::from(place);
    let cut = [place, a[1] + (b[1] - a[1]) * ((place - a[0]) / (b[0] - a[0]))];
    let (one, other) = (part(a, cut, is_before), part(cut, b, !is_before));
    [one[0] + other[0], one[1] + other[1]]
}

#[cfg(test)]
mod tests {
    use malachite::Rational;
    use proptest::prelude::*;

    use super::*;
    use crate::space::rational;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn plain_sums_enclose_the_exact_ones(
            edges in prop::collection::vec([[-1.0..1.0, -1.0..1.0], [-1.0..1.0, -1.0..1.0]], 1..64),
            powers in [-600..90, -600..90],
        ) {
            let scaled = |end: Point| [0, 1].map(|k| end[k] * 2_f64.powi(powers[k]));
            let edges = Vec::from_iter(edges.iter().map(|edge| edge.map(scaled)));
            let mut exact = [Rational::default(), Rational::default()];
            for edge in &edges {
                // Simpson's rule is exact for y and for xy along a line.
                let [[ax, ay], [bx, by]] = edge.map(|end| end.map(rational));
                let (width, height) = (&bx - &ax, &ay + &by);
                exact[0] += &width * &height / Rational::from(2);
                exact[1] += width * ((&ax + &bx) * height + ax * ay + bx * by) / Rational::from(6);
            }
            for (found, exact) in under(&edges, f64::MIN).into_iter().zip(exact) {
                prop_assert!(rational(found.low()) <= exact && exact <= rational(found.high()));
            }
        }
    }
}
