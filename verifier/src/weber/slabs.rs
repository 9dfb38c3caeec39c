//! The exact straight cost along an axis, by Green's theorem over the edges.

use malachite::{Integer, Rational};
use rayon::prelude::*;

use super::Problem;
use super::cubic::{CubicTerms, Cubics, EdgeLine};
use super::moments::{self, RUN};
use super::number::{Grid, sum};
use super::rings::edges;
use crate::space::{Point, rational};

/// Neighbouring edges, which are mostly all on one side of a slab.
struct EdgeRun {
    edges: Vec<[Point; 2]>,
    span: [f64; 2],
    moments: [Integer; 2],
}

pub(super) fn along(problem: &Problem, axis: usize) -> Cubics<'_> {
    let grid = problem.grid;
    let runs = |rings: &[Vec<Point>]| {
        // Areas count under edges that run leftward, and a mirror image runs the other way round.
        let turned =
            |edge: [Point; 2]| [edge[1 - axis], edge[axis]].map(|it| [it[axis], it[1 - axis]]);
        let all: Vec<_> = rings.iter().flat_map(|ring| edges(ring)).map(turned).collect();
        all.par_chunks(RUN).map(|edges| EdgeRun::new(edges, grid)).collect::<Vec<_>>()
    };
    let tracts: Vec<_> = problem.tracts.par_iter().map(|tract| runs(&tract.rings)).collect();
    let derive = move |slab: [f64; 2]| {
        let wanted = tracts.par_iter().zip(&problem.densities).filter(|_| !problem.stop.is_due());
        let spread = wanted.map(|(runs, density)| {
            let density = (density >> (2 * grid.shift)) / Rational::from(6);
            terms(runs, slab, grid).map(|terms| sum(&terms) * &density)
        });
        let mut terms = CubicTerms::default();
        for tract in spread.collect::<Vec<_>>() {
            terms.iter_mut().zip(tract).for_each(|(terms, term)| terms.push(term));
        }
        for (at, share) in &problem.customers {
            let share = if at[axis] <= slab[0] { -share } else { share.clone() };
            terms[0].push((&share * rational(at[axis])) << grid.shift);
            terms[1].push(-share);
        }
        terms
    };
    Cubics::new(problem.points().map(|point| point[axis]), grid, Box::new(derive))
}

impl EdgeRun {
    fn new(edges: &[[Point; 2]], grid: Grid) -> Self {
        let places = || edges.iter().flatten().map(|end| end[0]);
        let span = [places().fold(f64::MAX, f64::min), places().fold(f64::MIN, f64::max)];
        let [mass, moment] = moments::under(edges, grid);
        Self { edges: edges.to_vec(), span, moments: [mass * Integer::from(3), moment] }
    }
}

/// Six times the integral of |x − t| under the edges.
fn terms(runs: &[EdgeRun], [low, high]: [f64; 2], grid: Grid) -> CubicTerms {
    let (mut whole, mut terms) = ([Integer::default(), Integer::default()], CubicTerms::default());
    let mut add = |EdgeRun { span, moments: [mass, moment], .. }: &EdgeRun| {
        let sign = Integer::from(if span[1] <= low { -1 } else { 1 });
        whole[0] += moment * &sign;
        whole[1] -= mass * sign;
    };
    let is_across = |run: &EdgeRun| run.span[0] < high && low < run.span[1];
    for run in runs {
        if !is_across(run) {
            add(run);
            continue;
        }
        for edge in &run.edges {
            let single = EdgeRun::new(&[*edge], grid);
            add(&single);
            if is_across(&single) {
                let line = EdgeLine::through(*edge, grid);
                let width = line.delta.unsigned_abs_ref();
                for (terms, term) in terms.iter_mut().zip(line.kink(&grid.whole(single.span[0]))) {
                    terms.push(Rational::from_integers(term, width.into()));
                }
            }
        }
    }
    terms.iter_mut().zip(whole).for_each(|(terms, term)| terms.push(term.into()));
    terms
}
