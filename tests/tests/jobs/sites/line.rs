//! Hundreds of customers on a line, where dynamic programming gives the optimum. So many get their
//! bound by primal–dual steps, and with few sites their start from groups.

use std::ops::ControlFlow;

use minisum::instance::{Metric, Places, Rounding};
use minisum::locate::{self, Options, Problem};
use minisum::{Instance, Point, Report};
use minisum_core::Customer;
use minisum_core::locate::{self as core, median};
use minisum_core::space::Plane;
use minisum_tests::cases;
use proptest::prelude::*;

/// Places in rising order, with their weights.
type Towns = Vec<(f64, f64)>;

fn towns() -> impl Strategy<Value = Towns> {
    let gap = prop_oneof![1 => Just(0.0), 20 => 0.0..1.0, 1 => 0.0..30.0];
    let weight = prop_oneof![2 => Just(0.0), 20 => 0.5..2.0, 1 => 0.0..200.0];
    prop::collection::vec((gap, weight), 260..640).prop_map(|mut towns: Towns| {
        (1..towns.len()).for_each(|at| towns[at].0 += towns[at - 1].0);
        towns
    })
}

/// The least travel with 1, 2, … `most` sites, if no trip counts for more than `cap`.
fn optima(towns: &Towns, most: usize, cap: f64) -> Vec<f64> {
    let n = towns.len();
    // For each site, the travel to it of all towns before each place.
    let travel = |&(site, _): &(f64, f64)| {
        let sums = towns.iter().scan(0.0, |sum, (x, weight)| {
            *sum += weight * (x - site).abs().min(cap);
            Some(*sum)
        });
        Vec::from_iter([0.0].into_iter().chain(sums))
    };
    let to = Vec::from_iter(towns.iter().map(travel));
    let between = |a: usize, b: usize| {
        let border = towns.partition_point(|it| it.0 < (towns[a].0 + towns[b].0) / 2.0).clamp(a, b);
        to[a][border] - to[a][a] + to[b][b] - to[b][border]
    };
    let steps = Vec::from_iter((0..n).map(|b| Vec::from_iter((0..b).map(|a| between(a, b)))));
    // The least travel of the towns before the last site.
    let mut before = Vec::from_iter((0..n).map(|b| to[b][b]));
    let mut optimum = || {
        let least = (0..n).map(|b| before[b] + to[b][n] - to[b][b]).fold(f64::MAX, f64::min);
        let next = |steps: &Vec<f64>| {
            steps.iter().zip(&before).map(|(step, sum)| step + sum).fold(f64::MAX, f64::min)
        };
        before = steps.iter().map(next).collect();
        least
    };
    (0..most).map(|_| optimum()).collect()
}

fn instance(towns: &Towns) -> Instance {
    let places = Places::at(Vec::from_iter(towns.iter().map(|it| Point::new(it.0, 0.0))));
    let instance = Instance::from_points(places, None, Metric::Euclidean, Rounding::None).unwrap();
    instance.with_weights(towns.iter().map(|it| it.1).collect()).unwrap()
}

/// A checked result, whose solver has claimed no more than the verifier found.
fn solve(instance: &Instance, options: &Options, mut calls: usize) -> Report {
    let watch = |_: &_| match calls.checked_sub(1).inspect(|&left| calls = left) {
        Some(_) => ControlFlow::Continue(()),
        None => ControlFlow::Break(()),
    };
    let answer = locate::solve_with(instance, options, watch).unwrap();
    assert!(answer.report().verified && minisum::show::Show::warnings(&answer).is_empty());
    answer.report().clone()
}

fn brackets(report: &Report, optimum: f64, gap: f64) -> bool {
    let (cost, bound) = (report.cost.unwrap(), report.lower_bound.unwrap_or(0.0));
    bound <= optimum * (1.0 + 1e-9) && optimum <= cost * (1.0 + 1e-9) && cost - bound <= gap * cost
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn a_median_is_bounded_as_closely_as_asked(
        towns in towns(),
        p in prop_oneof![1..5_usize, 5..60_usize],
        unserved in prop::option::weighted(0.3, 1.0..20.0),
    ) {
        let optimum = optima(&towns, p, unserved.unwrap_or(f64::MAX))[p - 1];
        let options = Options::new(Problem::Median).p(p).gap(0.002);
        let options = unserved.into_iter().fold(options, Options::unserved_cost);
        let report = solve(&instance(&towns), &options, usize::MAX);
        prop_assert!(brackets(&report, optimum, 0.002), "{report:?} for {optimum}");
    }

    #[test]
    fn facility_location_is_bounded_as_closely_as_asked(towns in towns(), cost in 300.0..5000.0) {
        let totals = optima(&towns, 120, f64::MAX).into_iter().zip(1..);
        let optimum = totals.map(|(sum, p)| sum + cost * f64::from(p)).fold(f64::MAX, f64::min);
        let options = Options::new(Problem::Facility).open_cost(cost).gap(0.002);
        prop_assert!(brackets(&solve(&instance(&towns), &options, usize::MAX), optimum, 0.002));
    }

    #[test]
    fn a_bound_is_true_at_whatever_step_it_is_stopped(towns in towns(), calls in 0..150_usize) {
        let report = solve(&instance(&towns), &Options::new(Problem::Median).p(12), calls);
        prop_assert!(brackets(&report, optima(&towns, 12, f64::MAX)[11], 1.0));
    }

    #[test]
    fn single_precision_bounds_a_median_too(towns in towns(), p in 2..30_usize) {
        let towns = Vec::from_iter(towns.iter().map(|it| Customer::new(it.0 as f32, 0.0, it.1 as f32)));
        let wide = towns.iter().map(|it| (it.at.x.into(), it.weight.into())).collect();
        let optimum = optima(&wide, p, f64::MAX)[p - 1] as f32;
        let mut memory = vec![0; core::bytes_wanted::<Plane<f32>>(towns.len(), None)];
        let options = core::Options::default().gap(0.01);
        let plan = median::solve(&Plane::new(&towns).unwrap(), p, &options, &mut memory).unwrap();
        prop_assert!((0.99 * optimum..=1.000_01 * optimum).contains(&plan.lower_bound().unwrap()));
    }
}

#[test]
fn lengths_of_twenty_magnitudes_still_get_a_close_bound() {
    let towns = Vec::from_iter((0..256).map(|k| (1.2_f64.powi(k - 255), 1.0)));
    // The far towns each get a site, and add nothing.
    let optimum = optima(&towns[..40].to_vec(), 20, f64::MAX)[19];
    let report = solve(&instance(&towns), &Options::new(Problem::Median).p(236), usize::MAX);
    assert!(brackets(&report, optimum, 1e-3), "{:?} for {optimum}", report.lower_bound);
}
