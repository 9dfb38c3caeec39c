//! Sites with capacities, in a median, in facility location and in a cover.

mod oracle;
mod published;
mod random;

use std::ops::ControlFlow;

use minisum::instance::{Metric, Places, Rounding};
use minisum::locate::{self, Method, Options, Problem};
use minisum::{ErrorKind, Instance, Point, Report, Status, cover, read, rollout, trips};
use minisum_tests::scattered;
use serde_json::json;

fn line(positions: &[f64], weights: &[f64]) -> Instance {
    let places = Places::at(Vec::from_iter(positions.iter().map(|&x| Point::new(x, 0.0))));
    let instance = Instance::from_points(places, None, Metric::Euclidean, Rounding::None);
    instance.unwrap().with_weights(weights.into()).unwrap()
}

fn square(count: usize) -> Instance {
    let places = Places::at(Vec::from_iter(scattered(count).map(|[x, y]| Point::new(x, y))));
    Instance::from_points(places, None, Metric::Euclidean, Rounding::None).unwrap()
}

fn median(p: usize) -> Options {
    Options::new(Problem::Median).p(p)
}

#[test]
fn loose_capacities_change_neither_the_answer_nor_its_certificate() {
    let instance = square(80);
    let [plain, loose] = [median(4), median(4).capacity(60.0)]
        .map(|options| json!(locate::solve(&instance, &options).unwrap().report()));
    let [all, limited] = [cover::Options::new(0.3), cover::Options::new(0.3).capacity(60.0)]
        .map(|options| json!(cover::solve(&instance, &options).unwrap().report()));
    for key in ["sites", "cost", "lower_bound", "certificate", "verified"] {
        assert_eq!((&plain[key], &all[key]), (&loose[key], &limited[key]));
    }
}

#[test]
fn a_divided_customer_has_all_its_parts_and_the_trip_of_the_largest() {
    let instance = line(&[0.0, 1.0, 10.0], &[6.0, 5.0, 1.0]);
    let options = median(2).existing("#0").existing("#2").capacity(8.0).split(true);
    let answer = locate::solve(&instance, &options).unwrap();
    let parts = answer.parts().map(|it| (it.customer, it.site, it.load, it.distance));
    assert!(parts.eq([(0, 0, 6.0, 0.0), (1, 1, 3.0, 9.0), (1, 0, 2.0, 1.0), (2, 1, 1.0, 0.0)]));
    assert!(answer.trips().eq([(0, 0.0), (1, 9.0), (1, 0.0)]));
    assert_eq!(answer.report().cost, Some(29.0));
}

#[test]
fn progress_never_shows_a_cost_below_the_optimum() {
    let instance = line(&[0.0, 1.0, 2.0, 10.0], &[1.0; 4]);
    let mut least = f64::INFINITY;
    let answer = locate::solve_with(&instance, &median(2).capacity(2.0), |progress| {
        least = least.min(progress.cost.unwrap_or(f64::INFINITY));
        ControlFlow::Continue(())
    });
    assert!(answer.unwrap().report().cost == Some(9.0) && least >= 9.0);
}

#[test]
fn a_search_that_is_stopped_at_once_still_has_a_plan_that_fits() {
    let instance = square(300);
    let options = median(10).capacity(33.0);
    let answer = locate::solve_with(&instance, &options, |_| ControlFlow::Break(())).unwrap();
    assert!(answer.report().verified);
}

#[test]
fn a_sweep_skips_the_sizes_that_cannot_hold_the_load_and_its_cost_never_rises() {
    let instance = square(40);
    let options = median(1).capacity(12.0).method(Method::Quick);
    let medians = locate::sweep(&instance, &options, 2..=8).unwrap();
    assert!(medians.unsolved().map(|size| size.0).eq([2, 3]));
    let options = cover::Options::new(0.3).capacity(7.0).method(cover::Method::Quick);
    let covers = cover::sweep(&instance, &options, 1..=7).unwrap();
    for sweep in [medians, covers] {
        let results = sweep.report().results();
        assert!(sweep.report().verified && results.is_sorted_by(|a, b| a.cost >= b.cost));
    }
}

#[test]
fn loads_that_cannot_be_packed_are_proven_so() {
    // The sites hold 10 and the load is 9, but no site takes two customers.
    let (instance, options) = (line(&[0.0, 1.0, 2.0], &[3.0; 3]), median(2).capacity(5.0));
    let error = locate::solve(&instance, &options).unwrap_err();
    assert!(error.kind() == ErrorKind::Infeasible && error.options().any(|it| it == "split"));
    assert_eq!(locate::solve(&instance, &options.split(true)).unwrap().report().cost, Some(3.0));
}

#[test]
fn a_job_that_cannot_obey_capacities_refuses_them() {
    let plain = line(&[0.0, 1.0], &[1.0; 2]);
    let limited = plain.clone().with_capacities(vec![1.0; 2]).unwrap();
    for error in [
        locate::solve(&limited, &Options::new(Problem::Center).p(2)).unwrap_err(),
        locate::solve(&limited, &Options::new(Problem::Centdian).p(2)).unwrap_err(),
        locate::solve(&limited, &median(2).anywhere(true)).unwrap_err(),
        locate::solve(&limited, &median(2).capacity(1.0)).unwrap_err(),
        rollout::solve(&limited, &Default::default()).unwrap_err(),
        trips::Table::new(&limited).unwrap_err(),
    ] {
        assert!(error.options().any(|it| it == "capacities"), "{error}");
    }
    let loaded = plain.clone().with_loads(vec![1.0; 2]).unwrap();
    assert!(locate::solve(&loaded, &median(1)).unwrap_err().options().any(|it| it == "load"));
    assert!(plain.clone().with_capacities(vec![1.0]).is_err());
    assert!(plain.with_loads(vec![1.0, f64::NAN]).is_err());
}

#[test]
fn a_result_is_held_to_the_capacities_of_its_instance() {
    let plain = line(&[0.0, 1.0, 2.0, 10.0], &[1.0; 4]);
    let limited = plain.clone().with_capacities(vec![2.0; 4]).unwrap();
    let [without, with] = [&plain, &limited]
        .map(|instance| locate::solve(instance, &median(2)).unwrap().report().clone());
    assert_eq!((&with.options["capacities"], with.status), (&json!(true), Some(Status::Optimal)));
    assert!(!locate::verify(&limited, &without).is_ok_and(|verdict| verdict.holds()));
    assert!(locate::verify(&plain, &with).unwrap_err().options().eq(["capacities"]));

    let bare = json!({"problem": "median", "sites": [0, 2], "assignments": [0, 0, 2, 2]});
    let bare = Report::parse(&bare.to_string()).unwrap();
    assert_eq!(locate::verify_with(&limited, &bare, &with).unwrap().lower_bound, with.lower_bound);
}

#[test]
fn a_result_for_one_column_of_capacities_is_refuted_for_another() {
    let read = |column| {
        let options = read::Options::default().column(read::Role::Capacity, column);
        read::instance_from_bytes(b"x,y,seats,beds\n0,0,2,2\n3,4,2,2\n", &options).unwrap()
    };
    let report = locate::solve(&read("seats"), &median(1)).unwrap().report().clone();
    assert!(locate::verify(&read("seats"), &report).unwrap().holds());
    let verdict = locate::verify(&read("beds"), &report).unwrap();
    assert!(verdict.rejected()[0].starts_with("options.capacities"), "{verdict:?}");
}
