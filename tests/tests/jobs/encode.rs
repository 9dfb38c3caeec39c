//! What the core's encoder sends from `f32`, read back and checked as `minisum verify` does.

use std::ops::ControlFlow;

use minisum::{Report, verify};
use minisum_core::capacity::{self, Capacity};
use minisum_core::cover::{self, Coverage};
use minisum_core::encode::{Answer, Encoder, Error, Problem};
use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{Method, Options, centdian, center, facility, median};
use minisum_core::space::{Matrix, Metric, Plane, Radius, Rounding, Space, Sphere};
use minisum_core::stream::{self, Rule, Stream};
use minisum_core::{Customer, Point, rollout};
use minisum_tests::{cases, scattered};
use minisum_verifier::Verdict;
use proptest::prelude::*;

fn try_sending(
    room: usize,
    write: impl FnOnce(&mut Encoder) -> Result<(), Error>,
) -> Result<String, Error> {
    let mut sent = Vec::new();
    let mut send = |bytes: &[u8]| {
        assert!((1..=room.max(1)).contains(&bytes.len()));
        sent.extend_from_slice(bytes);
        ControlFlow::Continue(())
    };
    write(&mut Encoder::new(&mut vec![0; room], &mut send))?;
    Ok(String::from_utf8(sent).unwrap())
}

fn sent(write: impl FnOnce(&mut Encoder) -> Result<(), Error>) -> String {
    try_sending(7, write).unwrap()
}

fn verdict(input: &str, candidates: Option<String>, result: &str) -> Verdict {
    let folder = tempfile::tempdir().unwrap();
    let (path, other) = (folder.path().join("input.csv"), folder.path().join("other.csv"));
    std::fs::write(&path, input).unwrap();
    let mut report = result.to_owned();
    if let Some(candidates) = candidates {
        std::fs::write(&other, candidates).unwrap();
        report = report.replace("\"candidates.csv\"", &serde_json::json!(other).to_string());
    }
    let checked = verify::run(&path, &Report::parse(&report).unwrap(), &verify::Options::default());
    let verdict = checked.unwrap_or_else(|error| panic!("{error}\n{input}\n{result}")).verdict;
    assert!(verdict.holds(), "{:?}\n{input}\n{result}", verdict.rejected());
    assert!(verdict.unchecked().all(|key| key == "device"), "{verdict:?}");
    verdict
}

/// The verifier must find the solver's cost, and at least its bound.
fn check<S: Space<Real = f32>>(
    space: &S,
    problem: Problem<f32>,
    answer: &(impl Answer<f32> + ?Sized),
    (cost, bound): (f32, Option<f32>),
) {
    let input = try_sending(7, |to| to.customers(&problem));
    let input = input.unwrap_or_else(|_| sent(|to| to.matrix(space, &problem)));
    let candidates = problem.has_candidates_file().then(|| sent(|to| to.candidates(&problem)));
    let result = sent(|to| to.result(&problem, answer));
    let verdict = verdict(&input, candidates, &result);
    let (exact, slack) = (verdict.cost.unwrap(), 1e-4 * f64::from(cost));
    assert!((exact - f64::from(cost)).abs() <= slack, "{exact}\n{input}\n{result}");
    let least = f64::from(bound.unwrap_or(0.0)) - slack;
    assert!(verdict.lower_bound.unwrap_or(0.0) >= least, "{verdict:?}\n{input}\n{result}");
}

/// `reach` is a length that leaves some customers without a site.
fn check_every_family<S: Space<Real = f32>>(space: &S, reach: f32, existing: &[usize]) {
    let amounts =
        |count, least: f32| Vec::from_iter((0..count).map(|at| least * (1.0 + at as f32 / 7.0)));
    let (costs, rooms) =
        (amounts(space.candidate_count(), reach), amounts(space.candidate_count(), 5.5));
    let (loads, memory) = (amounts(space.customer_count(), 0.7), &mut vec![0; 1 << 19]);

    let exact = &Options::new().method(Method::Exact).existing(existing);
    let (quick, limited) = (
        &exact.method(Method::Quick),
        &exact.within(Radius::new(reach)).unserved_cost(2.0 * reach),
    );
    for options in [exact, quick, limited] {
        let plan = median::solve(space, 2, options, memory).unwrap();
        check(space, Problem::median(space, 2, options), &plan, (plan.cost(), plan.lower_bound()));
    }
    for cost in [OpenCost::Same(reach), OpenCost::Each(&costs)] {
        let plan = facility::solve(space, cost, exact, memory).unwrap();
        check(
            space,
            Problem::facility(space, cost, exact),
            &plan,
            (plan.cost(), plan.lower_bound()),
        );
    }
    let plan = center::solve(space, 3, exact, memory).unwrap();
    check(space, Problem::center(space, 3, exact), &plan, (plan.cost(), plan.lower_bound()));
    let plan = centdian::solve(space, 2, 2.5, exact, memory).unwrap();
    check(space, Problem::centdian(space, 2, 2.5, exact), &plan, (plan.cost(), plan.lower_bound()));

    let (options, order) = (&rollout::Options::default().existing(existing), &mut [0; 3][..]);
    rollout::greedy::solve(space, options, order, memory).unwrap();
    let cost = rollout::mwd::Steps::new(space, order, memory).unwrap().cost();
    check(space, Problem::rollout(space, 3, options), order, (cost, None));

    let (radius, list) = (Radius::new(reach), &mut vec![0; 1 << 14]);
    let coverage = Coverage::new(space, radius, list).unwrap();
    let options = &cover::Options::default().method(Method::Exact).existing(existing);
    let each = OpenCost::Each(&costs);
    for goal in [cover::Goal::Everyone(each), cover::Goal::Share(0.3, each), cover::Goal::Sites(2)]
    {
        match cover::solve(&coverage, goal, options, memory) {
            Ok(plan) => check(
                space,
                Problem::cover(space, radius, goal, options),
                &plan,
                (plan.cost(), plan.lower_bound()),
            ),
            Err(_) => assert!(coverage.unreachable().count() > 0),
        }
    }

    let whole =
        &capacity::Options::default().effort(5).existing(existing).unserved_cost(3.0 * reach);
    for (goal, room, options) in [
        (capacity::Goal::Median(2), Capacity::Same(6.5), whole),
        (capacity::Goal::Facility(each), Capacity::Each(&rooms), &whole.loads(&loads).split(true)),
    ] {
        let plan = capacity::solve(space, goal, room, options, memory).unwrap();
        check(
            space,
            Problem::capacity(space, goal, room, options),
            &plan,
            (plan.cost(), plan.lower_bound()),
        );
    }
}

fn towns() -> impl Strategy<Value = Vec<Customer<f32>>> {
    let town = (-40.0..40.0_f32, -40.0..40.0_f32, 0.5..3.0_f32);
    prop::collection::vec(town.prop_map(|(x, y, weight)| Customer::new(x, y, weight)), 6..14)
}

proptest! {
    #![proptest_config(cases(6))]

    #[test]
    fn results_in_the_plane_verify(towns in towns(), others in towns(), kind in 0..3_usize) {
        let metric = [Metric::Euclidean, Metric::Manhattan, Metric::PseudoEuclidean][kind];
        let plane = Plane::new(&towns).unwrap().with_metric(metric);
        check_every_family(&plane, 25.3, &[]);
        let others: Vec<Point<f32>> = others.iter().map(|town| town.at).collect();
        let rounding = [Rounding::Floor, Rounding::Nearest, Rounding::Up][kind];
        check_every_family(&plane.with_rounding(rounding).with_candidates(&others).unwrap(), 25.3, &[4]);
    }

    #[test]
    fn results_on_the_sphere_verify(towns in towns(), unit in prop::sample::select(&[1.0, 0.001, 1.609344][..])) {
        let globe = Sphere::new(&towns).unwrap().with_radius((6371.0088_f64 / unit) as f32).unwrap();
        check_every_family(&globe, (2600.0 / unit) as f32, &[1]);
    }

    #[test]
    fn results_on_a_matrix_verify(mut lengths in prop::collection::vec(1.0..50.0_f32, 40)) {
        lengths[9] = f32::INFINITY;
        let matrix = Matrix::new(&[1.0, 2.0, 0.3, 1.0, 1.5, 1.0, 2.0, 1.0], &lengths).unwrap();
        check_every_family(&matrix, 25.3, &[2]);
    }
}

fn many() -> Vec<Customer<f32>> {
    scattered(120).map(|[x, y]| Customer::new(x as f32, y as f32, 1.0 + x as f32)).collect()
}

#[test]
fn a_cover_with_cuts_and_reductions_verifies() {
    let (towns, list, memory) = (many(), &mut vec![0; 1 << 16], &mut vec![0; 1 << 21]);
    let (plane, options) = (&Plane::new(&towns).unwrap(), &cover::Options::default());
    let mut results = String::new();
    for radius in [0.11, 0.16, 0.2].map(Radius::new) {
        let coverage = Coverage::new(plane, radius, list).unwrap();
        for goal in [cover::Goal::Everyone(OpenCost::Same(1.0)), cover::Goal::Sites(9)] {
            let plan = cover::solve(&coverage, goal, options, memory).unwrap();
            let problem = Problem::cover(plane, radius, goal, options);
            check(plane, problem, &plan, (plan.cost(), plan.lower_bound()));
            results += &sent(|to| to.result(&problem, &plan));
        }
    }
    for step in ["reduce", "divisor", "bound"] {
        assert!(results.contains(step), "{step}");
    }
}

#[test]
fn a_share_that_f32_rounds_up_verifies() {
    let towns = Vec::from_iter((0..20).map(|at| Customer::new(at as f32 * 10.0, 0.0, 1.0)));
    let (plane, radius) = (&Plane::new(&towns).unwrap(), Radius::new(1.0));
    let (list, memory, options) =
        (&mut [0; 1 << 13], &mut vec![0; 1 << 17], &cover::Options::default());
    let coverage = Coverage::new(plane, radius, list).unwrap();
    for (share, sites) in [(0.3, 6.0), (0.6, 12.0), (0.8, 16.0), (0.85, 17.0), (1.0, 20.0)] {
        let goal = cover::Goal::Share(share, OpenCost::Same(1.0));
        let plan = cover::solve(&coverage, goal, options, memory).unwrap();
        check(plane, Problem::cover(plane, radius, goal, options), &plan, (sites, Some(sites)));
    }
}

#[test]
fn a_stream_verifies_under_each_model() {
    let towns = many();
    let places: Vec<_> = towns.iter().step_by(5).map(|town| town.at).collect();
    let options = stream::Options::new(2.0_f32);
    for options in [options, options.rule(Rule::Meyerson).manhattan(), options.candidates(&places)]
    {
        let mut memory = vec![0; stream::bytes_needed(&options)];
        let (mut stream, mut input) =
            (Stream::new(&options, &mut memory).unwrap(), "x,y,weight\n".to_owned());
        for &town in &towns {
            stream.serve(town).unwrap();
            input += &sent(|to| to.customer(town));
        }
        let plane = Plane::new(&towns).unwrap().with_candidates(&places).unwrap();
        let candidates = sent(|to| to.candidates(&Problem::anywhere(&plane, 1)));
        let verdict = verdict(&input, Some(candidates), &sent(|to| to.stream(&stream)));
        let exact = verdict.proven().arrival_cost.unwrap().high();
        assert!((exact / f64::from(stream.arrival_cost()) - 1.0).abs() < 1e-5);
    }
}

#[test]
fn the_buffer_changes_no_byte_and_a_stop_ends_the_sending() {
    let (towns, options, memory) = (many(), &Options::new().effort(1), &mut vec![0; 1 << 16]);
    let plane = &Plane::new(&towns).unwrap();
    let (plan, problem) =
        (median::solve(plane, 4, options, memory).unwrap(), Problem::median(plane, 4, options));
    let whole = sent(|to| to.result(&problem, &plan));
    for room in [0, 1, whole.len(), 1 << 20] {
        assert_eq!(try_sending(room, |to| to.result(&problem, &plan)).unwrap(), whole);
    }
    let mut calls = 0;
    let mut send = |_: &[u8]| {
        calls += 1;
        ControlFlow::Break(())
    };
    assert_eq!(Encoder::new(&mut [0; 8], &mut send).result(&problem, &plan), Err(Error::Stopped));
    assert_eq!(calls, 1);
}

#[test]
fn what_a_result_cannot_state_is_refused() {
    let (towns, options, memory) = (many(), &Options::new().effort(1), &mut vec![0; 1 << 16]);
    let moon = &Sphere::new(&towns).unwrap().with_radius(1737.4).unwrap();
    let plan = median::solve(moon, 2, options, memory).unwrap();
    let outcome = |problem| try_sending(0, |to| to.result(&problem, &plan));
    assert_eq!(outcome(Problem::median(moon, 2, options)), Err(Error::Unstatable));
    assert_eq!(outcome(Problem::anywhere(moon, 2)), Err(Error::Mismatch));
}
