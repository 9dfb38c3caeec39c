//! The demand projected on a normal, in exact arithmetic: for regions that are too thin, or too
//! small beside their extent, for the rounding errors of [`super::surface`].
//!
//! With u = n·x − t, Green's theorem turns the integral of |u| into that of u|u|/2 along the edges,
//! against a coordinate that is not parallel to u. The integral of the sign of u comes from |u|.

use malachite::base::num::arithmetic::traits::{Abs, Square};
use malachite::{Integer, Rational};
use rayon::prelude::*;

use super::Problem;
use super::moments::RUN;
use super::number::{Grid, enclose};
use super::surface::{Tangent, normals};
use crate::space::{Point, rational};
use crate::{Enclosure, Error, error};

/// About what a run of edges takes.
const RUN_BYTES: usize = 400;

/// As [`super::surface::Surface`], but slower, and with no error until its sums are enclosed.
pub(super) struct ExactSurface<'a> {
    problem: &'a Problem,
    profiles: Vec<(Point, ExactProfile<'a>)>,
}

impl<'a> ExactSurface<'a> {
    pub(super) fn new(problem: &'a Problem) -> Result<Self, Error> {
        let runs: usize = problem.rings().map(|ring| ring.len().div_ceil(RUN)).sum();
        error::room((runs * RUN_BYTES).saturating_mul(problem.directions.0))?;
        let profile = |normal| (normal, ExactProfile::new(problem, normal));
        Ok(Self { problem, profiles: normals(problem).into_par_iter().map(profile).collect() })
    }

    /// The sum of the profiles at a site, in the problem's own coordinates.
    pub(super) fn cost(&self, site: Point) -> Enclosure {
        self.each(&site.map(rational)).into_iter().map(|(value, _)| value).sum()
    }

    /// The sum at a point relative to the origin, and a plane that touches it there.
    pub(super) fn touch(&self, at: Point) -> (Enclosure, Tangent) {
        let found = self.each(&[0, 1].map(|k| rational(at[k]) + rational(self.problem.origin[k])));
        let cost: Enclosure = found.iter().map(|(value, _)| *value).sum();
        let slope = [0, 1].map(|k| {
            let parts = found.iter().zip(&self.profiles);
            parts.map(|((_, slope), (normal, _))| *slope * normal[k].into()).sum::<Enclosure>()
        });
        let constant = cost - slope[0] * at[0].into() - slope[1] * at[1].into();
        (cost, Tangent { constant, slope })
    }

    fn each(&self, site: &[Rational; 2]) -> Vec<(Enclosure, Enclosure)> {
        let wanted = self.profiles.par_iter().filter(|_| !self.problem.stop.is_due());
        wanted.map(|(_, profile)| profile.touch(site)).collect()
    }
}

struct ExactProfile<'a> {
    problem: &'a Problem,
    normal: [Integer; 2],
    /// The shift that makes the normal whole.
    shift: i64,
    /// The coordinate that edges are integrated against.
    axis: usize,
    tracts: Vec<Vec<EdgeRun<'a>>>,
}

/// Neighbouring edges, which are mostly all on one side of a place.
struct EdgeRun<'a> {
    ring: &'a [Point],
    start: usize,
    span: [Integer; 2],
    sums: Sums,
}

/// Over edges that rise by h from the place a to the place b: Σ h, Σ h(a + b), Σ h(a² + ab + b²).
#[derive(Default)]
struct Sums([Integer; 3]);

impl Sums {
    fn of([a, b, rise]: &[Integer; 3]) -> Self {
        let both = a + b;
        Self([rise.clone(), rise * &both, rise * (both.square() - a * b)])
    }

    fn add(&mut self, other: &Self, is_positive: bool) {
        for (sum, term) in self.0.iter_mut().zip(&other.0) {
            if is_positive { *sum += term } else { *sum -= term }
        }
    }
}

impl<'a> ExactProfile<'a> {
    fn new(problem: &'a Problem, normal: Point) -> Self {
        let grid = Grid::of(normal.into_iter());
        let mut profile = Self {
            problem,
            normal: normal.map(|part| grid.whole(part)),
            shift: grid.shift,
            axis: usize::from(normal[0].abs() >= normal[1].abs()),
            tracts: Vec::new(),
        };
        for tract in problem.tracts.iter().take_while(|_| !problem.stop.is_due()) {
            let starts =
                |ring: &'a Vec<Point>| (0..ring.len()).step_by(RUN).map(move |it| (ring, it));
            let runs = tract.rings.iter().flat_map(starts).map(|(ring, at)| profile.run(ring, at));
            profile.tracts.push(runs.collect());
        }
        profile
    }

    fn run(&self, ring: &'a [Point], start: usize) -> EdgeRun<'a> {
        let first = self.place(ring[start]);
        let (mut span, mut sums) = ([first.clone(), first], Sums::default());
        for edge in self.edges(ring, start) {
            sums.add(&Sums::of(&edge), true);
            let [_, end, _] = edge;
            span = [end.clone().min(span[0].clone()), end.max(span[1].clone())];
        }
        EdgeRun { ring, start, span, sums }
    }

    /// The places of each edge's ends, and its rise.
    fn edges(&self, ring: &[Point], start: usize) -> impl Iterator<Item = [Integer; 3]> {
        let grid = self.problem.grid;
        (start..ring.len().min(start + RUN)).map(move |index| {
            let (a, b) = (ring[index], ring[(index + 1) % ring.len()]);
            [self.place(a), self.place(b), grid.whole(b[self.axis]) - grid.whole(a[self.axis])]
        })
    }

    /// n·x, on both grids.
    fn place(&self, at: Point) -> Integer {
        (0..2).map(|k| self.problem.grid.whole(at[k]) * &self.normal[k]).sum()
    }

    /// The mean of |n·(x − site)| over the demand, and a slope that it has along n.
    fn touch(&self, site: &[Rational; 2]) -> (Enclosure, Enclosure) {
        let shift = self.problem.grid.shift;
        let place = (0..2).map(|k| &site[k] * Rational::from(&self.normal[k])).sum::<Rational>();
        let place = place << shift;
        // The area of a unit of u by a unit of the other coordinate, with its orientation.
        let across = Rational::from(&self.normal[1 - self.axis]) << (2 * shift);
        let across = if self.axis == 1 { across } else { -across };
        let spread = self.tracts.iter().zip(&self.problem.densities).map(|(runs, density)| {
            self.integrals(runs, &place).map(|integral| integral * density / &across)
        });
        let single = self.problem.customers.iter().map(|(at, share)| {
            let away = Rational::from(self.place(*at)) - &place;
            let share = if away <= 0u32 { -share } else { share.clone() };
            [away * &share, share]
        });
        let enclosed = |[value, sign]: [Rational; 2]| {
            (enclose(&(value >> (shift + self.shift))), enclose(&-sign))
        };
        let (values, slopes): (Vec<_>, Vec<_>) = spread.chain(single).map(enclosed).unzip();
        (values.into_iter().sum(), slopes.into_iter().sum())
    }

    /// The integrals of u|u|/2 and of |u| along a tract's edges.
    fn integrals(&self, runs: &[EdgeRun], place: &Rational) -> [Rational; 2] {
        let (mut sums, mut sixths, mut halves) =
            (Sums::default(), Rational::default(), Rational::default());
        for run in runs {
            if run.span[1] <= *place || run.span[0] >= *place {
                sums.add(&run.sums, run.span[0] >= *place);
                continue;
            }
            for edge in self.edges(run.ring, run.start) {
                if (edge[0] < *place) == (edge[1] < *place) {
                    sums.add(&Sums::of(&edge), edge[0] >= *place);
                    continue;
                }
                let [a, b, rise] = edge.map(Rational::from);
                let (rate, a, b) = (rise / (&b - &a), a - place, b - place);
                let [from, to] = [&a, &b].map(|end| end * end.abs());
                sixths += (&to * b - &from * a) * &rate;
                halves += (to - from) * rate;
            }
        }
        let [rise, first, second] = sums.0.map(Rational::from);
        let moved = &rise * place;
        sixths += second + (&moved - &first) * place * rational(3.0);
        halves += first - (moved << 1u32);
        [sixths / rational(6.0), halves >> 1u32]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::weber::Tract;
    use crate::weber::surface::Surface;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, ..crate::seeded() })]

        #[test]
        fn the_surface_in_doubles_encloses_the_exact_one(
            heights in prop::collection::vec(0.1..1.0, 2..150),
            thinness in 0..12,
            (count, degrees) in (2..6_usize, 1.0..89.0),
            at in [-1.0..2.0, -1.0..2.0],
        ) {
            let (last, scale) = (heights.len() as f64 - 1.0, 0.1_f64.powi(thinness));
            let top = heights.iter().zip(0..).map(|(y, x)| [1.0 - f64::from(x) / last, y * scale]);
            let tract = Tract::new(vec![[[0.0, 0.0], [1.0, 0.0]].into_iter().chain(top).collect()], 3.0);
            let problem = Problem::new(vec![tract], vec![([0.3, 0.7], 1.0)])?;
            let problem = problem.with_directions(count, degrees)?;
            let (rough, exact) = (Surface::new(&problem)?, ExactSurface::new(&problem)?);
            let (value, truth) = (rough.touch(at).0, exact.touch(at).0);
            // The surface's factor allows for the normals not being of length 1.
            let value = value * Enclosure::between(1.0 - 1e-13, 1.0 + 1e-13);
            prop_assert!(value.contains(truth.low()) && value.contains(truth.high()));
            let plane = exact.touch([0.4, 0.1]).1;
            prop_assert!(plane.at(at.map(Enclosure::from)).low() <= truth.high());
        }
    }
}
