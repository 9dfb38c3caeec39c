//! The core's covering solver on sparse instances with real gaps, in both precisions and any memory.

#[path = "../../../toolkit/src/engine/steps.rs"]
mod steps;

use std::ops::ControlFlow;

use minisum_core::Real;
use minisum_core::cover::{self, Coverage, Goal, Options};
use minisum_core::locate::Method;
use minisum_core::locate::facility::OpenCost;
use minisum_core::space::{Matrix, Radius};
use minisum_tests::cases;
use minisum_verifier::cover::{self as exact, Problem, Step};
use minisum_verifier::space::Space;
use proptest::collection::vec;
use proptest::prelude::*;

#[derive(Clone, Debug)]
struct Case {
    /// For each customer, a bit for each of its candidates.
    masks: Vec<u64>,
    weights: Vec<f32>,
    costs: Vec<f32>,
    goal: exact::Goal,
}

/// How a solve is held back.
#[derive(Clone, Copy, Debug)]
struct Means {
    effort: u32,
    /// Beyond the least memory. `None` is plenty.
    spare: Option<usize>,
    calls: usize,
}

const PLENTY: Means = Means { effort: 100, spare: None, calls: usize::MAX };

impl Case {
    fn distances<T: From<f32>>(&self) -> Vec<T> {
        let row = |j| self.masks.iter().map(move |mask| T::from(2.0 - (mask >> j & 1) as f32));
        (0..self.costs.len()).flat_map(row).collect()
    }

    fn optimum(&self) -> f64 {
        let total: f32 = self.weights.iter().sum();
        let cost = |sites: u64| {
            let left_out = || self.masks.iter().zip(&self.weights).filter(|it| it.0 & sites == 0);
            let lost = left_out().fold(0.0, |sum, it| sum + it.1);
            let opening = self.costs.iter().zip(0..).filter(|it| sites >> it.1 & 1 == 1);
            let opening = opening.fold(0.0, |sum, it| sum + it.0);
            match self.goal {
                exact::Goal::Sites(p) => (sites.count_ones() as usize == p).then_some(lost),
                exact::Goal::Share(it) => (total - lost >= it as f32 * total).then_some(opening),
                _ => (left_out().count() == 0).then_some(opening),
            }
        };
        (0..1 << self.costs.len()).filter_map(cost).fold(f32::INFINITY, f32::min).into()
    }

    /// The cost and the bound, both confirmed, and the steps of the proof.
    fn solve<T: Real + From<f32> + Into<f64>>(&self, means: Means) -> (f64, f64, Vec<Step>) {
        let (count, most) = (self.masks.len(), self.costs.len());
        let reals = |values: &[f32]| Vec::from_iter(values.iter().map(|&it| T::from(it)));
        let (weights, costs, distances) =
            (reals(&self.weights), reals(&self.costs), self.distances());
        let mut list =
            vec![0; Coverage::bytes_needed::<Matrix<T>>(count, Some(most), count * most)];
        let matrix = Matrix::new(&weights, &distances).unwrap();
        let coverage = Coverage::new(&matrix, Radius::new(1.0.into()), &mut list).unwrap();
        let goal = match self.goal {
            exact::Goal::Sites(p) => Goal::Sites(p),
            exact::Goal::Share(it) => Goal::Share((it as f32).into(), OpenCost::Each(&costs)),
            _ => Goal::Everyone(OpenCost::Each(&costs)),
        };
        let pairs = self.masks.iter().map(|mask| mask.count_ones() as usize).sum();
        let bytes = means.spare.map(|spare| cover::bytes_needed::<T>(count, most, pairs) + spare);
        let mut memory = vec![0xa5; bytes.unwrap_or(cover::bytes_wanted(&coverage))];
        let (options, mut calls) =
            (Options::default().method(Method::Exact).effort(means.effort), 0);
        let plan = cover::solve_with(&coverage, goal, &options, &mut memory, |_| {
            calls += 1;
            if calls > means.calls { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let plan = plan.unwrap();

        let space = Space::matrix_by_candidate(self.distances::<f64>(), count).unwrap();
        let [weights, costs] =
            [weights, costs].map(|it| Vec::from_iter(it.into_iter().map(T::into)));
        let coverage = exact::Coverage::new(&space, 1.0).unwrap();
        let problem = Problem::new(&coverage, &weights, self.goal).unwrap();
        let problem = problem.clone().with_open_costs(&costs).unwrap_or(problem);
        let outcome = problem.check(&Vec::from_iter(plan.sites())).unwrap();
        let (cost, bound): (f64, f64) = (plan.cost().into(), plan.lower_bound().unwrap().into());
        assert!(outcome.cost == cost.into() && plan.unserved().eq(outcome.unserved));
        let certificate = steps::certificate(plan.certificate().unwrap().steps());
        let proven = problem.bound(&certificate).unwrap();
        assert!(bound <= proven && proven <= cost, "{bound}, {proven}, {cost}");
        (cost, bound, certificate.steps)
    }
}

/// Each customer has two or three of the candidates, within one of two halves.
fn case(customers: usize, candidates: usize) -> impl Strategy<Value = Case> {
    let half = candidates / 2;
    let mask = (vec(0..half, 2..=3), 0..2_usize)
        .prop_map(move |(own, side)| own.iter().fold(0, |mask, j| mask | 1 << (j + side * half)));
    let amounts = |len| prop_oneof![Just(vec![1.0; len]), vec((0..9_u8).prop_map(f32::from), len)];
    let goal = prop_oneof![
        Just(exact::Goal::Everyone),
        prop::sample::select(vec![0.75, 0.875, 1.0]).prop_map(exact::Goal::Share),
        (1..=half).prop_map(exact::Goal::Sites),
    ];
    (vec(mask, customers), amounts(customers), amounts(candidates), goal)
        .prop_map(|(masks, weights, costs, goal)| Case { masks, weights, costs, goal })
}

proptest! {
    #![proptest_config(cases(48))]

    #[test]
    fn the_exact_method_proves_the_brute_force_optimum(case in case(28, 12)) {
        let optimum = case.optimum();
        for (cost, bound, _) in [case.solve::<f64>(PLENTY), case.solve::<f32>(PLENTY)] {
            prop_assert_eq!((cost, bound), (optimum, optimum));
        }
    }

    #[test]
    fn a_solver_that_is_short_of_memory_or_time_still_proves_its_bound(
        case in case(120, 40),
        effort in prop::sample::select(vec![0, 100]),
        spare in prop::option::of(prop_oneof![Just(0), 0..60_000_usize]),
        calls in prop_oneof![0..20_usize, 0..2000_usize],
    ) {
        case.solve::<f64>(Means { effort, spare, calls });
    }
}

/// The lines of the affine space over three elements, in so many dimensions.
fn steiner_triples(dimensions: u32) -> Vec<u64> {
    let third = |a: u32, b: u32| -> u32 {
        (0..dimensions)
            .map(|it| 3_u32.pow(it))
            .map(|unit| (6 - a / unit % 3 - b / unit % 3) % 3 * unit)
            .sum()
    };
    let pairs = (0..3_u32.pow(dimensions)).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs
        .filter(|&(a, b)| third(a, b) < b)
        .map(|(a, b)| 1 << a | 1 << b | 1 << third(a, b))
        .collect()
}

/// What is left of a cover holds no line, and the largest such sets have 4 of 9 and 9 of 27 points.
/// The relaxation opens only a third of them.
#[test]
fn a_wide_gap_is_closed_by_parts_cuts_and_branches() {
    let small = steiner_triples(2).into_iter().map(|mask| mask << 27);
    let masks = Vec::from_iter(steiner_triples(3).into_iter().chain(small));
    let (weights, costs) = (vec![1.0; masks.len()], vec![1.0; 36]);
    let case = Case { masks, weights, costs, goal: exact::Goal::Everyone };
    let (cost, bound, steps) = case.solve::<f64>(Means { spare: Some(16 << 20), ..PLENTY });
    assert_eq!((cost, bound), (23.0, 23.0));
    assert!(steps.iter().any(|step| matches!(step, Step::Parts(_))));
    assert!(steps.iter().any(|step| matches!(step, Step::Cuts(_))));
    assert!(steps.iter().any(|step| matches!(step, Step::Branch(_))));
}
