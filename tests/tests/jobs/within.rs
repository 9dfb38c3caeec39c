//! The median and facility location with a longest trip, or with customers that go unserved.

use minisum::instance::{Metric, Places, Rounding};
use minisum::locate::{self, Method, Options, Problem};
use minisum::show::Show;
use minisum::{ErrorKind, Instance, Point, Report, Status, read};
use minisum_core::Customer;
use minisum_core::locate::{self as core, center, median};
use minisum_core::space::{Plane, Radius};
use minisum_tests::{cases, close, sample, scattered};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::brute::{Small, small};
use crate::guarded;
use crate::ties::tied;

#[derive(Clone, Debug)]
struct Case {
    /// Without it, facility location.
    p: Option<usize>,
    open_cost: f64,
    existing: usize,
    /// In steps of the instance.
    within: Option<f64>,
    unserved_cost: Option<f64>,
    method: Method,
}

fn case() -> impl Strategy<Value = Case> {
    let length = || select(vec![0.0, 1.0, 2.0, 3.0, 3.0, 4.0, 5.0, 5.0, 7.0, 40.0]).prop_map(Some);
    let limits = prop_oneof![(length(), Just(None)), (Just(None), length()), (length(), length())];
    let methods = select(vec![Method::Quick, Method::Default, Method::Exact, Method::Exact]);
    let p = proptest::option::weighted(0.6, 1..6_usize);
    (p, select(vec![0.0, 0.3, 2.0, 30.0, 5e4]), 0..5_usize, limits, methods).prop_map(
        |(p, open_cost, existing, (within, unserved_cost), method)| Case {
            p,
            open_cost,
            existing: existing.saturating_sub(2).min(p.unwrap_or(1)),
            within,
            unserved_cost,
            method,
        },
    )
}

/// Solves a case, and holds the outcome against every set of sites.
fn check(case: &Case, small: &Small, step: f64, is_within: impl Fn(usize, usize, f64) -> bool) {
    let [within, unserved_cost] = [case.within, case.unserved_cost].map(|it| Some(it? * step));
    let radius = within.into_iter().chain(unserved_cost).fold(f64::INFINITY, f64::min);
    let p = case.p.map(|p| p.min(small.candidates()));
    let existing = case.existing.min(small.candidates());
    let costs =
        Vec::from_iter((0..small.candidates()).map(|j| case.open_cost * (1 + j % 2) as f64));
    let instance = small.instance.clone().with_open_costs(costs.clone()).unwrap();
    let outcome = |sites: &[usize]| {
        let (mut cost, mut unserved) = (0.0, Vec::new());
        for (i, (row, weight)) in small.distances.iter().zip(instance.weights()).enumerate() {
            let near = sites.iter().filter(|&&j| is_within(i, j, radius));
            let trip = near.map(|&j| row[j]).reduce(f64::min);
            cost += weight * trip.or(unserved_cost)?;
            unserved.extend(trip.is_none().then_some(i));
        }
        let opened = sites.iter().filter(|&&j| p.is_none() && j >= existing);
        let is_allowed =
            p.is_none_or(|p| p == sites.len()) && (0..existing).all(|j| sites.contains(&j));
        is_allowed.then(|| (cost + opened.map(|&j| costs[j]).sum::<f64>(), unserved))
    };
    let all = small.subsets().chain([Vec::new()]);
    let optimum = all.filter_map(|sites| Some(outcome(&sites)?.0)).reduce(f64::min);

    let mut options =
        p.map_or(Options::new(Problem::Facility), |p| Options::new(Problem::Median).p(p));
    options = (0..existing).fold(options, |options, j| options.existing(format!("#{j}")));
    options = within.into_iter().fold(options, Options::within);
    options = unserved_cost.into_iter().fold(options, Options::unserved_cost);
    let answer = locate::solve(&instance, &options.method(case.method));
    let Some(optimum) = optimum else {
        return assert_eq!(answer.unwrap_err().kind(), ErrorKind::Infeasible);
    };
    let answer = answer.unwrap();
    assert!(answer.warnings().iter().all(|it| it.as_str().contains("a hair more")));
    let report = answer.report();
    let sites = Vec::from_iter(report.sites.iter().filter_map(|site| site.index));
    let (cost, unserved) = outcome(&sites).unwrap();
    assert!(report.verified && close(report.cost.unwrap(), cost), "{}", answer.text());
    assert_eq!(report.get::<Vec<usize>>("unserved").unwrap().unwrap(), unserved);
    assert!(report.lower_bound.is_none_or(|bound| bound <= optimum * (1.0 + 1e-13)));
    if case.method == Method::Exact {
        assert!(report.status == Some(Status::Optimal), "{}", answer.text());
    }
    let stored = Report::parse(&json!(report).to_string()).unwrap();
    assert!(locate::verify(&instance, &stored).unwrap().holds());
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn ties_at_the_radius_go_as_in_exact_arithmetic(case in case(), tied in tied()) {
        check(&case, &tied.small, tied.step, |i, j, radius| tied.is_within(i, j, radius));
    }

    #[test]
    fn any_kind_of_distance_has_the_brute_force_optimum(
        case in case(),
        small in small(8),
        step in select(vec![0.5077, 9.1357, 731.13]),
    ) {
        check(&case, &small, step, |i, j, radius| small.distances[i][j] <= radius);
    }

    /// Whatever the multipliers are, as one that is above its unserved cost must not count in full.
    #[test]
    fn no_certificate_proves_more_than_the_optimum(
        tied in tied(),
        (within, cost) in (0..6, 0..9),
        multipliers in proptest::collection::vec(0.0..50.0, 40),
        closes_all: bool,
    ) {
        let Small { instance, distances } = &tied.small;
        let options = Options::new(Problem::Facility).open_cost(90.0).method(Method::Exact);
        let options = options.within(f64::from(within) * tied.step).unserved_cost(f64::from(cost) * tied.step);
        let mut result = json!(locate::solve(instance, &options).unwrap().report());
        let close = Vec::from_iter((0..tied.small.candidates()).filter(|_| closes_all));
        let root = json!({"multipliers": multipliers[..distances.len()], "close": close});
        result["certificate"] = json!({"bands": [{"kind": "cost", "nodes": [root]}]});
        (result["lower_bound"], result["status"]) = (json!(null), json!(null));
        let verdict = locate::verify(instance, &Report::parse(&result.to_string()).unwrap()).unwrap();
        prop_assert!(verdict.holds(), "{verdict:?}");
    }
}

#[test]
fn the_new_england_towns_have_the_optimum_that_highs_finds() {
    let towns = read::instance(sample("new_england_towns.csv"), &Default::default()).unwrap();
    let options = Options::new(Problem::Median).p(10).unserved_cost(30.0).method(Method::Exact);
    let report = guarded::sites(&towns, &options).unwrap().report().clone();
    assert!(close(report.cost.unwrap(), 243_879_330.148) && report.verified);
    assert_eq!(report.status, Some(Status::Optimal));
}

#[test]
fn too_few_sites_are_refused_with_the_number_that_it_takes() {
    // On a line, a site serves five of the hundred, and only one choice of twenty serves them all.
    let points = Places::at(Vec::from_iter((0..100).map(|x| Point::new(f64::from(x), 0.0))));
    let line = Instance::from_points(points, None, Metric::Euclidean, Rounding::None).unwrap();
    let options = Options::new(Problem::Median).within(2.0).method(Method::Quick);
    assert_eq!(guarded::sites(&line, &options.clone().p(20)).unwrap().report().cost, Some(120.0));
    for (options, needed) in [(options.clone().p(19), 20), (options.p(20).existing("#0"), 21)] {
        let error = locate::solve(&line, &options).unwrap_err();
        assert!(error.cause().contains(&format!("proven to take at least {needed};")), "{error}");
        assert!(error.kind() == ErrorKind::Infeasible && error.options().eq(["unserved_cost"]));
    }
}

#[test]
fn a_start_from_groups_keeps_the_limits() {
    let points = Places::at(Vec::from_iter(scattered(3000).map(|[x, y]| Point::new(x, y))));
    let instance = Instance::from_points(points, None, Metric::Euclidean, Rounding::None).unwrap();
    let quick = Options::new(Problem::Median).p(9).method(Method::Quick);
    for (options, radius) in [(quick.clone().within(0.25), 0.25), (quick.unserved_cost(0.1), 0.1)] {
        let answer = guarded::sites(&instance, &options).unwrap();
        assert!(answer.report().verified);
        assert!(answer.trips().all(|(site, trip)| trip <= radius || site == usize::MAX));
    }
}

#[test]
fn the_core_keeps_to_limits_in_the_least_memory_and_in_single_precision() {
    let towns = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
    let (plane, options) = (Plane::new(&towns).unwrap(), core::Options::default());
    let mut memory = [0xa5; core::bytes_needed_within::<Plane<f32>>(5, None)];
    let within = |length| options.within(Radius::new(length));
    let mut cost = |p, options| median::solve(&plane, p, &options, &mut memory).map(|it| it.cost());
    assert_eq!((cost(1, options), cost(1, within(10.0))), (Ok(23.0), Ok(31.0)));
    assert!(matches!(cost(2, within(3.0)), Err(core::Error::Unserved(_))));
    assert_eq!(cost(1, within(-1.0)), Err(core::Error::Amount));
    assert_eq!(cost(1, options.unserved_cost(f32::NAN)), Err(core::Error::Amount));
    assert_eq!(
        center::solve(&plane, 1, &within(9.0), &mut memory).err(),
        Some(core::Error::Limits)
    );

    let mut memory = [0xa5; median::bytes_needed::<Plane<f32>>(5, None)];
    let plan = median::solve(&plane, 1, &options.unserved_cost(1.0), &mut memory).unwrap();
    assert!(plan.cost() == 4.0 && plan.unserved().count() >= 2);
    let plan = median::solve(&plane, 1, &within(1.0).unserved_cost(6.0), &mut memory).unwrap();
    assert!(plan.cost() == 14.0 && plan.unserved().eq([3, 4]));
    assert!(plan.assignments().eq([1, 1, 1, usize::MAX, usize::MAX]));
}
