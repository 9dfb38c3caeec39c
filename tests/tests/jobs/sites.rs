//! Median, center, centdian and facility location.

mod globe;
mod line;

use std::ops::ControlFlow;

use minisum::instance::Rounding;
use minisum::locate::{self, Method, Options, Problem};
use minisum::{Instance, Report, Status, read};
use minisum_tests::{cases, close, data, reference, sample};
use proptest::prelude::*;
use serde_json::Value;

use crate::brute::{Small, small};
use crate::guarded;

#[derive(Clone, Debug)]
struct Case {
    small: Small,
    problem: Problem,
    p: usize,
    factor: f64,
    existing: Vec<usize>,
}

impl Case {
    fn options(&self) -> Options {
        let options =
            Options::new(self.problem).p(self.p).center_weight(self.factor).open_cost(self.factor);
        self.existing.iter().fold(options, |options, site| options.existing(format!("#{site}")))
    }

    fn cost(&self, sites: &[usize]) -> Option<f64> {
        let (sum, longest) = self.small.travel(sites);
        let is_allowed = (self.problem == Problem::Facility || sites.len() == self.p)
            && self.existing.iter().all(|site| sites.contains(site));
        (is_allowed && longest.is_finite()).then(|| match self.problem {
            Problem::Median => sum,
            Problem::Center => longest,
            Problem::Centdian => sum + self.factor * longest,
            _ => sum + self.factor * (sites.len() - self.existing.len()) as f64,
        })
    }

    fn optimum(&self) -> Option<f64> {
        self.small.subsets().filter_map(|sites| self.cost(&sites)).reduce(f64::min)
    }

    /// Solves, checks all that holds for any method, and returns the result.
    fn solve(&self, options: &Options) -> Option<Report> {
        let answer = guarded::sites(&self.small.instance, options);
        let Some(optimum) = self.optimum() else {
            assert!(answer.unwrap_err().cause().contains("has no route"));
            return None;
        };
        let report = answer.unwrap().report().clone();
        let sites: Vec<_> = report.sites.iter().map(|site| site.index.unwrap()).collect();
        assert!(close(report.cost.unwrap(), self.cost(&sites).unwrap()));
        assert!(report.lower_bound.is_none_or(|bound| bound <= optimum * (1.0 + 1e-13)));
        let verdict = locate::verify(&self.small.instance, &report).unwrap();
        assert!(report.verified && verdict.holds(), "{verdict:?}");
        Some(report)
    }
}

fn case() -> impl Strategy<Value = Case> {
    let problems = vec![Problem::Median, Problem::Center, Problem::Centdian, Problem::Facility];
    let factors = prop::sample::select(vec![0.0, 0.3, 1.0, 7.0, 5e4]);
    (small(10), prop::sample::select(problems), 0..60_usize, factors, 0..6_usize).prop_map(
        |(small, problem, p, factor, existing)| {
            let p = 1 + p % small.candidates().min(if p < 40 { 4 } else { 10 });
            let existing = (0..existing.saturating_sub(3).min(p)).collect();
            Case { small, problem, p, factor, existing }
        },
    )
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn exact_proves_the_brute_force_optimum(case in case()) {
        if let Some(report) = case.solve(&case.options().method(Method::Exact)) {
            prop_assert!(close(report.cost.unwrap(), case.optimum().unwrap()));
            prop_assert_eq!(report.status, Some(Status::Optimal), "{:?} {:?}", report.cost, report.lower_bound);
        }
    }

    #[test]
    fn bound_never_exceeds_the_brute_force_optimum(case in case(), gap in prop::sample::select(vec![0.0, 0.1])) {
        let report = case.solve(&case.options().gap(gap));
        prop_assert!(report.is_none_or(|report| report.lower_bound.is_some()));
    }

    #[test]
    fn quick_gives_a_true_cost_and_no_bound(case in case()) {
        let report = case.solve(&case.options().method(Method::Quick));
        prop_assert!(report.is_none_or(|report| report.status == Some(Status::Feasible)));
    }

    #[test]
    fn an_unchecked_result_passes_the_check_later(case in case()) {
        if let Ok(answer) = guarded::sites(&case.small.instance, &case.options().verify(false)) {
            let verdict = locate::verify(&case.small.instance, answer.report()).unwrap();
            prop_assert!(!answer.report().verified && verdict.holds(), "{:?}", verdict);
        }
    }

    #[test]
    fn a_solve_that_is_stopped_still_verifies(case in case(), mut calls in 0..40) {
        let stop = |_: &_| {
            calls -= 1;
            if calls < 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        match guarded::answer(locate::solve_with(&case.small.instance, &case.options().method(Method::Exact), stop)) {
            Ok(answer) => prop_assert!(answer.report().verified),
            Err(error) => prop_assert!(error.cause().contains("route"), "{}", error),
        }
    }

    #[test]
    fn rounding_the_relaxation_gives_a_certified_bound(case in case(), top in any::<bool>()) {
        let case = Case { problem: Problem::Centdian, ..case };
        if case.small.distances.concat().iter().all(|distance| distance.is_finite()) {
            let report = case.solve(&case.options().method(if top { Method::LpTop } else { Method::LpBottom }));
            prop_assert!(report.unwrap().lower_bound.is_some());
        }
    }
}

fn towns() -> Instance {
    read::instance(sample("new_england_towns.csv"), &read::Options::default()).unwrap()
}

fn proven(instance: &Instance, options: Options) -> Report {
    let report = guarded::sites(instance, &options.method(Method::Exact)).unwrap().report().clone();
    assert_eq!((report.status, report.verified), (Some(Status::Optimal), true));
    report
}

#[test]
fn the_towns_have_the_optima_that_highs_found() {
    for (problem, p, optimum, sites) in [
        (Problem::Median, 1, 1407834499.04, &["Natick, MA"][..]),
        (Problem::Median, 2, 915647021.004, &["Mid-Cambridge, MA", "Southington, CT"]),
        (Problem::Center, 1, 414.32667732, &["Lovell, ME"]),
    ] {
        let report = proven(&towns(), Options::new(problem).p(p));
        let mut names: Vec<_> = report.sites.iter().map(|site| site.id.clone().unwrap()).collect();
        names.sort();
        assert_eq!(names, sites);
        assert!(close(report.cost.unwrap(), optimum));
    }
}

#[test]
fn networks_have_their_published_optima() {
    for row in reference("orlib.csv").iter().take(12) {
        let file = data(&format!("orlib/{}.txt", row[0])).unwrap();
        let instance = read::instance(file, &read::Options::default()).unwrap();
        for (problem, optimum) in [(Problem::Median, &row[3]), (Problem::Center, &row[4])] {
            assert_eq!(
                proven(&instance, Options::new(problem)).cost,
                optimum.parse().ok(),
                "{row:?}"
            );
        }
    }
}

#[test]
fn every_kind_of_tsplib_distance_gives_the_centdian_and_its_relaxation() {
    for row in reference("tsplib_centdian.csv").iter().filter(|row| row[2] == "4") {
        let file = data(&format!("tsplib/{}.tsp", row[0])).unwrap();
        let instance = read::instance(file, &read::Options::default()).unwrap();
        let options = Options::new(Problem::Centdian).p(4);
        assert_eq!(proven(&instance, options.clone()).cost, row[3].parse().ok(), "{row:?}");
        if instance.customers().len() < 80 {
            let rounded = guarded::sites(&instance, &options.method(Method::LpTop)).unwrap();
            let (bound, relaxed) =
                (rounded.report().lower_bound.unwrap(), row[4].parse::<f64>().unwrap());
            assert!((relaxed * 0.9999..=relaxed + 1.0).contains(&bound), "{row:?}: {bound}");
        }
    }
}

#[test]
fn the_default_comes_close_to_a_published_median_and_its_relaxation() {
    let Some(file) = data("tsplib/rl1304.tsp") else { return };
    let instance = read::instance(file, &read::Options::default().round(Rounding::Floor)).unwrap();
    let answer = guarded::sites(&instance, &Options::new(Problem::Median).p(20)).unwrap();
    assert!((1412108.0..1412108.0 * 1.001).contains(&answer.report().cost.unwrap()));
    assert!((1412108.0 * 0.995..=1412108.0).contains(&answer.report().lower_bound.unwrap()));
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let bytes = |threads, problem| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut bytes = Vec::new();
        let options = Options::new(problem).p(60).open_cost(1e6);
        pool.install(|| guarded::sites(&towns(), &options).unwrap().report().write(&mut bytes))
            .unwrap();
        bytes
    };
    for problem in [Problem::Median, Problem::Facility] {
        assert!(bytes(1, problem) == bytes(2, problem));
    }
}

/// A matrix whose relaxation has a gap, and its proof as JSON.
fn branched() -> (Instance, Value) {
    let entries = minisum_tests::scattered(900).map(|[x, _]| (100.0 * x).floor()).collect();
    let instance =
        Instance::from_matrix(minisum::instance::Places::numbered(30), None, entries).unwrap();
    let report = proven(&instance, Options::new(Problem::Median).p(3));
    let json = serde_json::to_string(&report).unwrap();
    (instance, serde_json::from_str(&json).unwrap())
}

#[test]
fn a_tree_that_was_tampered_with_is_refuted() {
    let (instance, proof) = branched();
    let holds = |change: &dyn Fn(&mut Vec<Value>)| {
        let mut proof = proof.clone();
        change(proof["certificate"]["bands"][0]["nodes"].as_array_mut().unwrap());
        locate::verify(&instance, &Report::parse(&proof.to_string()).unwrap()).unwrap().holds()
    };
    assert!(holds(&|nodes| assert!(nodes.len() >= 3)));
    assert!(!holds(&|nodes| drop(nodes.pop())));
    assert!(!holds(
        &|nodes| nodes[0]["branch"] = ((nodes[0]["branch"].as_u64().unwrap() + 1) % 30).into()
    ));
    assert!(!holds(&|nodes| {
        nodes
            .iter_mut()
            .filter_map(|node| node.pointer_mut("/multipliers/0"))
            .for_each(|first| *first = 1e4.into());
    }));
}

#[test]
fn a_crowd_that_is_solved_in_groups_gets_the_closed_form_optimum() {
    use minisum::instance::{Metric, Places, Rounding};
    // Three far-apart grids of 85 × 85, in each of which the mean of |i| + |j| is 2 × 42 × 43 / 85.
    let point =
        |n: i32| minisum::Point::new(f64::from(n % 85 + n / 7225 * 9000), f64::from(n / 85 % 85));
    let places = Places::at(Vec::from_iter((0..3 * 7225).map(point)));
    let instance =
        minisum::Instance::from_points(places, None, Metric::Manhattan, Rounding::None).unwrap();
    let options = minisum::locate::Options::new(minisum::locate::Problem::Median).p(3).gap(0.01);
    let report = guarded::sites(&instance, &options).unwrap().report().clone();
    let optimum = f64::from(3 * 85 * 2 * 42 * 43);
    assert!(report.verified && report.gap().unwrap() <= 0.01);
    assert!((report.lower_bound.unwrap()..=report.cost.unwrap()).contains(&optimum));
}

#[test]
fn a_lone_far_customer_is_not_lost_in_a_group() {
    use minisum::instance::{Metric, Places};
    // Each row of a grid of 45 × 45 is 2 × (1 + … + 22) from its middle, and so is each column.
    let grid = (0..45 * 45).map(|n| minisum::Point::new(f64::from(n % 45), f64::from(n / 45)));
    for weight in [1.0, 1e100] {
        let places =
            Places::at(Vec::from_iter(grid.clone().chain([minisum::Point::new(-1e6, 0.0)])));
        let instance = Instance::from_points(places, None, Metric::Manhattan, Rounding::None);
        let instance = instance.unwrap().with_weights(vec![weight; 45 * 45 + 1]).unwrap();
        let options = Options::new(Problem::Median).p(2).method(Method::Quick);
        let cost = guarded::sites(&instance, &options).unwrap().report().cost.unwrap();
        assert!((1.0 - 1e-9..1.01).contains(&(cost / weight / f64::from(2 * 45 * 22 * 23))));
    }
}

#[test]
fn the_bound_that_the_core_claims_survives_the_check_where_it_uses_a_working_set() {
    let towns = read::instance(sample("new_england_towns.csv"), &Default::default()).unwrap();
    for problem in [Problem::Center, Problem::Facility, Problem::Median] {
        let [claimed, proven] = [false, true].map(|verify| {
            let options = Options::new(problem).p(10).open_cost(2e7).verify(verify);
            guarded::sites(&towns, &options).unwrap().report().lower_bound.unwrap()
        });
        assert!(proven > 0.0 && claimed <= proven * (1.0 + 1e-9), "{claimed} is not {proven}");
    }
}
