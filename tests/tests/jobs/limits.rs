//! A deadline reaches each phase of each job, and what is then claimed is still true.

use std::fmt::Write;
use std::ops::ControlFlow;

use minisum::instance::{Metric, Places, Rounding};
use minisum::locate::{self, Problem};
use minisum::show::Show;
use minisum::weber::{self, Distance, District};
use minisum::{Deadline, Instance, Phase, Point, Progress, Report, read, rollout, stream, verify};
use minisum_tests::{close, scattered};

fn towns(count: usize) -> Instance {
    let places = Places::at(Vec::from_iter(scattered(count).map(|[x, y]| Point::new(x, y))));
    Instance::from_points(places, None, Metric::Euclidean, Rounding::None).unwrap()
}

/// A callback that lets the time run out as a phase begins.
fn abandon_at(phase: Phase, deadline: &Deadline) -> impl FnMut(&Progress) -> ControlFlow<()> {
    move |progress| {
        if progress.phase == phase {
            deadline.abandon();
        }
        ControlFlow::Continue(())
    }
}

#[track_caller]
fn assert_cut_short(answer: &dyn Show) {
    let why: Option<String> = answer.report().get("unverified_because").unwrap();
    assert!(!answer.report().verified && why.unwrap().contains("the check was cut short"));
    assert!(answer.text().contains("no: the check was cut short"), "{}", answer.text());
}

#[test]
fn a_check_that_is_cut_short_verifies_nothing_and_can_be_made_later() {
    let (instance, deadline) = (towns(50), Deadline::default());
    let options = locate::Options::new(Problem::Median).p(3).deadline(deadline.clone());
    let answer =
        locate::solve_with(&instance, &options, abandon_at(Phase::Check, &deadline)).unwrap();
    assert_cut_short(&answer);
    assert!(locate::verify(&instance, answer.report()).unwrap().holds());

    let deadline = Deadline::default();
    let options = rollout::Options::default().steps(4).deadline(deadline.clone());
    let answer =
        rollout::solve_with(&instance, &options, abandon_at(Phase::Check, &deadline)).unwrap();
    assert_cut_short(&answer);
    assert!(rollout::verify(&instance, answer.report()).unwrap().holds());

    let yard = "POLYGON ((0 0, 9 0, 9 7, 0 7), (2 2, 2 4, 5 4, 5 2))";
    let one = weber::Options::default;
    for plain in
        [one(), one().orientations(3), one().distance(Distance::Geodesic), one().sites(2).gap(0.1)]
    {
        let (district, deadline) = (District::parse(yard, &plain).unwrap(), Deadline::default());
        let options = plain.clone().deadline(deadline.clone());
        let answer =
            weber::solve_with(&district, &options, abandon_at(Phase::Check, &deadline)).unwrap();
        assert_cut_short(&answer);
        assert!(weber::verify(&district, &plain, answer.report()).unwrap().holds());
    }
}

#[test]
fn a_streams_check_is_cut_short_too() {
    let rows =
        scattered(2000).fold("x,y\n".to_owned(), |rows, [x, y]| rows + &format!("{x},{y}\n"));
    let (input, deadline) =
        (read::Options::default().in_memory("a", rows.as_bytes()), Deadline::default());
    let options = stream::Options::new(1.0).deadline(deadline.clone());
    let answer = stream::run_with("a", &input, &options, |event| match event {
        stream::Event::Certifying(progress) => abandon_at(Phase::Check, &deadline)(progress),
        _ => ControlFlow::Continue(()),
    });
    assert_cut_short(&answer.unwrap());
}

#[test]
fn a_true_result_does_not_hold_if_there_was_no_time_to_check_it() {
    let report = Report::parse(r#"{"problem": "median", "sites": [0], "cost": 5}"#).unwrap();
    let (input, deadline) =
        (read::Options::default().in_memory("a", *b"x,y\n0,0\n3,4\n"), Deadline::default());
    let options = verify::Options::default().input(input).deadline(deadline.clone());
    assert!(verify::run("a", &report, &options).unwrap().verdict.holds());
    deadline.abandon();
    let verdict = verify::run("a", &report, &options).unwrap().verdict;
    assert!(verdict.is_cut_short() && !verdict.holds() && verdict.rejected().is_empty());
    assert!(verdict.unchecked().any(|key| key == "cost"));
}

#[test]
fn a_search_that_gives_up_its_pricing_still_claims_only_what_is_true() {
    let instance = towns(17_000);
    for options in [
        locate::Options::new(Problem::Median).p(2),
        locate::Options::new(Problem::Facility).open_cost(50.0),
    ] {
        let deadline = Deadline::default();
        let options = options.deadline(deadline.clone());
        let answer =
            locate::solve_with(&instance, &options, abandon_at(Phase::Search, &deadline)).unwrap();
        assert_eq!(answer.report().lower_bound, Some(0.0));
        assert!(locate::verify(&instance, answer.report()).unwrap().holds());
    }
}

#[test]
fn a_roll_out_with_no_time_left_is_ordered_by_the_quickest_method() {
    let (instance, deadline) = (towns(300), Deadline::default());
    deadline.abandon();
    let options = rollout::Options::default().steps(20).existing("#7").existing("#3");
    let late = rollout::solve(&instance, &options.clone().deadline(deadline)).unwrap();
    let quickest =
        rollout::solve(&instance, &options.method(rollout::Method::Mwd).gap(0.5)).unwrap();
    assert_eq!(late.report().sites, quickest.report().sites);
    assert!(late.warnings()[0].as_str().contains("the time ran out"));
    assert!(rollout::verify(&instance, late.report()).unwrap().holds());
}

#[test]
fn a_network_without_time_for_all_its_paths_is_solved_without_them() {
    let count = 2000_usize;
    let mut road = "from,to,length\n".to_owned();
    (1..count).for_each(|node| writeln!(road, "{},{node},1", node - 1).unwrap());
    let instance = read::instance_from_bytes(road.as_bytes(), &Default::default()).unwrap();
    let deadline = Deadline::default();
    let options =
        locate::Options::new(Problem::Median).p(2).existing("#0").deadline(deadline.clone());
    // One thread, so that the paths come in several batches.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let solve = || locate::solve_with(&instance, &options, abandon_at(Phase::Paths, &deadline));
    let report = pool.install(solve).unwrap().report().clone();
    let sites = Vec::from_iter(report.sites.iter().map(|site| site.index.unwrap()));
    assert_eq!((sites.len(), sites[0]), (2, 0));
    let cost_with =
        |site: usize| (0..count).map(|node| node.min(node.abs_diff(site))).sum::<usize>();
    assert!(report.lower_bound <= (1..count).map(cost_with).min().map(|best| best as f64));
    assert!(close(report.cost.unwrap(), cost_with(sites[1]) as f64));
}
