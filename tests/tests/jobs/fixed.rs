//! Solvers whose method and metric are types, and the interval of their callback.

use std::ops::ControlFlow;

use minisum_core::fixed::{Bounded, Euclidean, Exact, Manhattan, Quick};
use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{Error, Method, Options, Progress, centdian, center, facility, median};
use minisum_core::space::{Matrix, Metric, Plane, Radius, Space};
use minisum_core::{Customer, Point, Serial};
use minisum_tests::{cases, scattered};
use proptest::prelude::*;

fn go_on(_: &Progress<f32>) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn towns(count: usize) -> Vec<Customer<f32>> {
    scattered(count).map(|[x, y]| Customer::new(x as f32, y as f32, (1.0 + x * y) as f32)).collect()
}

/// The least `cost` of any sites, given their number, their sum of weight × distance, and their
/// longest trip.
fn brute_force(space: &impl Space<Real = f32>, cost: impl Fn(u32, f32, f32) -> Option<f32>) -> f32 {
    let cost_of = |set: u32| {
        let sites = || (0..space.candidate_count()).filter(move |site| set >> site & 1 == 1);
        let trip = |at| sites().map(|site| space.distance(at, site)).fold(f32::INFINITY, f32::min);
        let customers = 0..space.customer_count();
        let sum = customers.clone().map(|at| space.weight(at) * trip(at)).sum();
        cost(set.count_ones(), sum, customers.map(trip).fold(0.0, f32::max))
    };
    (1..1 << space.candidate_count()).filter_map(cost_of).fold(f32::INFINITY, f32::min)
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn fixed_solvers_without_an_index_prove_the_brute_force_optimum(
        towns in prop::collection::vec((0.0..9.0_f32, 0.0..9.0_f32, 0.0..3.0_f32), 5..40),
        places in prop::collection::vec((0.0..9.0_f32, 0.0..9.0_f32), 4..9),
    ) {
        let towns: Vec<_> = towns.iter().map(|&(x, y, weight)| Customer::new(x, y, weight)).collect();
        let places: Vec<_> = places.iter().map(|&(x, y)| Point::new(x, y)).collect();
        let apart = Plane::fixed(Manhattan, &towns).unwrap().with_candidates(&places).unwrap();
        let shared = Plane::fixed(Manhattan, &towns[..towns.len().min(9)]).unwrap();
        let (options, memory) = (&Options::new(), &mut vec![0; 1 << 17]);
        for space in &[apart.without_index(), shared.without_index()] {
            let check = |plan: minisum_core::locate::Plan<f32>, best: f32| {
                assert!((plan.cost() - best).abs() <= 1e-4 * best, "{} for {best}", plan.cost());
                assert!((0.999 * best..=1.00001 * best).contains(&plan.lower_bound().unwrap()));
            };
            let best = brute_force(space, |p, sum, _| (p == 3).then_some(sum));
            check(median::solve_fixed(Exact, space, 3, options, memory, go_on).unwrap(), best);
            let best = brute_force(space, |p, sum, _| Some(sum + 4.0 * p as f32));
            check(facility::solve_fixed(Exact, space, OpenCost::Same(4.0), options, memory, go_on).unwrap(), best);
            let best = brute_force(space, |p, _, longest| (p == 2).then_some(longest));
            check(center::solve_fixed(Exact, space, 2, options, memory, go_on).unwrap(), best);
            let best = brute_force(space, |p, sum, longest| (p == 2).then_some(sum + 3.0 * longest));
            check(centdian::solve_fixed(Exact, space, 2, 3.0, options, memory, go_on).unwrap(), best);
        }
    }
}

#[test]
fn a_fixed_method_and_metric_give_the_plan_of_the_chosen_ones() {
    let (towns, memory) = (towns(90), &mut vec![0; median::bytes_needed::<Plane<f32>>(90, None)]);
    let (fixed, chosen) = (Plane::fixed(Euclidean, &towns).unwrap(), Plane::new(&towns).unwrap());
    assert_eq!(
        Plane::fixed(Manhattan, &towns).unwrap().distance(1, 2),
        chosen.with_metric(Metric::Manhattan).distance(1, 2)
    );
    for p in 1..9 {
        let options = Options::new().seed(p as u64).method(Method::Exact);
        let quick = format!("{:?}", median::solve_fixed(Quick, &fixed, p, &options, memory, go_on));
        assert_eq!(
            quick,
            format!("{:?}", median::solve(&chosen, p, &options.method(Method::Quick), memory))
        );
        let plan = median::solve_fixed(Bounded, &fixed, p, &options, memory, go_on).unwrap();
        let figures = (plan.cost(), plan.lower_bound());
        let plan = median::solve(&chosen, p, &options.method(Method::Bounded), memory).unwrap();
        assert_eq!(figures, (plan.cost(), plan.lower_bound()));
    }
}

#[test]
fn a_fixed_solver_refuses_limits_and_still_minds_missing_routes() {
    let (far, memory) = (f32::INFINITY, &mut vec![0; 1 << 14]);
    let lengths = [0.0, 0.0, far, 5.0, 5.0, 5.0];
    let matrix = Matrix::new(&[1.0; 3], &lengths).unwrap();
    let mut solve = |options: Options<f32>| {
        median::solve_fixed(Quick, &matrix, 1, &options, memory, go_on).map(|plan| plan.cost())
    };
    assert_eq!(solve(Options::new()), Ok(15.0));
    assert_eq!(solve(Options::new().within(Radius::new(9.0))), Err(Error::Limits));
    assert_eq!(solve(Options::new().unserved_cost(9.0)), Err(Error::Limits));
}

#[test]
fn a_shorter_interval_gives_more_calls_and_the_same_plan() {
    let (towns, memory) = (towns(300), &mut vec![0; 1 << 20]);
    let plane = Plane::new(&towns).unwrap();
    for method in [Method::Quick, Method::Bounded] {
        let [often, seldom] = [1000, 100_000].map(|steps| {
            let (options, mut calls) = (Options::new().method(method).interval(steps), 0);
            let plan = median::solve_with(&plane, 7, &options, memory, &Serial, |progress| {
                calls += 1;
                go_on(progress)
            });
            let plan = plan.unwrap();
            (calls, (plan.sites().collect::<Vec<_>>(), plan.cost(), plan.lower_bound()))
        });
        assert_eq!(often.1, seldom.1);
        assert!(often.0 > 10 * seldom.0, "{} and {} calls", often.0, seldom.0);
    }
}

#[test]
fn a_stop_ends_a_quick_search_within_a_few_intervals() {
    let (towns, memory) = (towns(300), &mut vec![0; 1 << 16]);
    let (plane, options) = (Plane::new(&towns).unwrap(), Options::new().interval(1000));
    let [stopped, whole] = [20, usize::MAX].map(|most| {
        let mut calls = 0;
        let plan = median::solve_fixed(Quick, &plane, 7, &options, memory, |_| {
            calls += 1;
            if calls < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        assert_eq!(plan.unwrap().sites().len(), 7);
        calls
    });
    assert!(stopped < 40 && whole > 400, "{stopped} and {whole} calls");
}
