//! Existing sites that an instance carries, which count as those that an option names.

use minisum::instance::{Metric, Rounding};
use minisum::locate::{self, Method, Options, Problem};
use minisum::{Against, Instance, Point, Report, rollout};
use minisum_tests::cases;
use proptest::prelude::*;

use crate::brute::{at_points, small};
use crate::guarded;

/// Customers at 0, 1, 2, 10 and 14 on a line, with the ids 1 to 5.
fn line() -> Instance {
    let points = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Point::new(x, 0.0));
    at_points(&points, None, Metric::Euclidean, Rounding::None).instance
}

fn indexes(report: &Report) -> Vec<Option<usize>> {
    report.sites.iter().map(|site| site.index).collect()
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn marked_sites_give_the_answer_of_named_ones(
        small in small(8).prop_filter("has room", |small| small.candidates() >= 3),
        problem in prop::sample::select(vec![Problem::Median, Problem::Center, Problem::Centdian, Problem::Facility]),
    ) {
        let options = Options::new(problem).p(3).open_cost(4.0).method(Method::Exact).existing("#2");
        let marked = small.instance.clone().with_existing(vec![0, 2, 0]).unwrap();
        let figures = |instance, options| {
            let report = guarded::sites(instance, &options).ok()?.report().clone();
            Some((indexes(&report), report.cost, report.lower_bound, report.verified))
        };
        prop_assert_eq!(figures(&marked, options.clone()), figures(&small.instance, options.existing("#0")));
    }
}

#[test]
fn a_roll_out_starts_with_the_named_sites_and_then_the_marked() {
    let marked = line().with_existing(vec![4, 0]).unwrap();
    let options = rollout::Options::default().steps(4).existing("3");
    let report = guarded::order(&marked, &options).unwrap().report().clone();
    assert_eq!(indexes(&report), [2, 4, 0, 3].map(Some));
    assert!(rollout::verify(&marked, &report).unwrap().holds());
    let other = line().with_existing(vec![1]).unwrap();
    assert!(!rollout::verify(&other, &report).unwrap().holds());
}

#[test]
fn sites_anywhere_keep_a_marked_site_in_its_place() {
    let marked = line().with_existing(vec![4]).unwrap();
    let answer = guarded::sites(&marked, &Options::new(Problem::Median).p(2).anywhere(true));
    let report = answer.unwrap().report().clone();
    // The other site serves 0, 1 and 2 from 1, and 10 goes to 14.
    assert!(report.verified && (report.cost.unwrap() - 6.0).abs() < 1e-6);
    assert_eq!(report.sites[0].index, Some(4));
    assert!(!locate::verify(&line().with_existing(vec![3]).unwrap(), &report).unwrap().holds());
}

#[test]
fn sites_anywhere_may_join_an_existing_site_that_is_no_customer() {
    let customers = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Point::new(x, 0.0));
    let candidates = [&customers[..], &[Point::new(13.0, 0.0)]].concat();
    let listed =
        at_points(&customers, Some(&candidates), Metric::Euclidean, Rounding::None).instance;
    let options = Options::new(Problem::Median).p(2).anywhere(true);
    assert!(locate::solve(&listed, &options).unwrap_err().cause().contains("`candidates`"));
    let marked = listed.with_existing(vec![5]).unwrap();
    let report = guarded::sites(&marked, &options).unwrap().report().clone();
    // 10 and 14 go to 13, and the others to 1.
    let figures = [report.cost, report.lower_bound].map(Option::unwrap);
    assert!(report.verified && figures.iter().all(|it| (it - 6.0).abs() < 1e-6), "{figures:?}");
    let options = rollout::Options::default().steps(2).against(Against::Plane);
    let order = guarded::order(&marked, &options).unwrap().report().clone();
    assert!(order.verified && (order.cost.unwrap() - 6.0).abs() < 1e-6);
}

#[test]
fn a_result_that_leaves_a_marked_site_closed_is_refuted() {
    let report = Report::parse(r#"{"problem": "median", "sites": [1, 4], "cost": 6}"#).unwrap();
    assert!(locate::verify(&line().with_existing(vec![4]).unwrap(), &report).unwrap().holds());
    let verdict = locate::verify(&line().with_existing(vec![3]).unwrap(), &report).unwrap();
    let fault = r#""4", which the input marks as existing, is left out"#;
    assert!(verdict.rejected()[0].contains(fault), "{verdict:?}");
}

#[test]
fn a_bound_that_assumes_further_sites_open_is_refuted() {
    // With 0 open two sites cost at least 7, and without it 6.
    let marked = line().with_existing(vec![0]).unwrap();
    let options = Options::new(Problem::Median).p(2).method(Method::Exact);
    let report = guarded::sites(&marked, &options).unwrap().report().clone();
    assert_eq!((report.cost, report.lower_bound.map(f64::round)), (Some(7.0), Some(7.0)));
    let verdict = locate::verify(&line(), &report).unwrap();
    assert!(verdict.rejected()[0].starts_with("lower_bound"), "{verdict:?}");
}

#[test]
fn too_few_sites_are_an_error_that_says_where_the_existing_ones_came_from() {
    let marked = line().with_existing(vec![0, 1]).unwrap();
    let error = locate::solve(&marked, &Options::new(Problem::Median).p(2).existing("5"));
    assert_eq!(
        error.unwrap_err().cause(),
        "`p` is 2, but must be at least 3, as it counts the 2 existing sites from the input and \
         those of `existing`"
    );
    let error = rollout::solve(&marked, &rollout::Options::default().steps(1)).unwrap_err();
    assert!(error.cause().ends_with("the 2 existing sites from the input"), "{error}");
    assert!(line().with_existing(vec![5]).unwrap_err().cause().contains("unknown candidate 5"));
}
