//! Ranges of p, against brute force, and sweeps that are not what they claim to be.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use minisum::instance::{Metric, Places, Rounding};
use minisum::locate::{self, Method, Options, Problem};
use minisum::{ErrorKind, Instance, Point, Report, Result, Verdict, read, verify};
use minisum_tests::{close, scattered};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::{brute, guarded};

const LINE: &str = "id,x,y,weight\nA,0,0,1\nB,1,0,1\nC,2,0,1\nD,10,0,1\nE,14,0,2\n";

fn costs(report: &Report) -> Vec<f64> {
    report.results().iter().map(|result| result.cost.unwrap()).collect()
}

fn scattered_points(count: usize) -> Instance {
    let points = Vec::from_iter(scattered(count).map(|[x, y]| Point::new(x, y)));
    Instance::from_points(Places::at(points), None, Metric::Euclidean, Rounding::None).unwrap()
}

proptest! {
    #![proptest_config(minisum_tests::cases(60))]

    #[test]
    fn each_size_has_the_brute_force_optimum_or_has_no_answer(
        small in brute::small(6),
        problem in prop::sample::select(vec![Problem::Median, Problem::Center, Problem::Centdian]),
        existing in 0..3_usize,
    ) {
        let (all, existing) = (small.candidates(), existing.min(small.candidates()));
        let options = (0..existing).fold(Options::new(problem), |it, j| it.existing(format!("#{j}")));
        let optimum = |p: usize| {
            let is_allowed = |sites: &Vec<usize>| sites.len() == p && (0..existing).all(|j| sites.contains(&j));
            let travels = small.subsets().filter(is_allowed).map(|sites| small.travel(&sites));
            travels.filter(|travel| travel.1.is_finite()).map(|(sum, longest)| match problem {
                Problem::Median => sum,
                Problem::Center => longest,
                _ => sum + longest,
            }).reduce(f64::min)
        };
        let sweep = match locate::sweep(&small.instance, &options.method(Method::Exact), 1..=all) {
            Ok(sweep) => sweep,
            Err(error) => {
                prop_assert_eq!((error.kind(), optimum(all)), (ErrorKind::Infeasible, None));
                return Ok(());
            }
        };
        prop_assert!(sweep.report().verified);
        prop_assert!(sweep.unsolved().map(|size| size.0).eq((1..=all).filter(|&p| optimum(p).is_none())));
        prop_assert_eq!(sweep.report().results().len() + sweep.unsolved().count(), all);
        for result in sweep.report().results() {
            prop_assert!(close(result.cost.unwrap(), optimum(result.sites.len()).unwrap()));
            prop_assert!(locate::verify(&small.instance, result).unwrap().holds());
        }
    }
}

#[test]
fn the_cost_never_rises_even_for_a_method_that_chooses_badly() {
    let instance = scattered_points(24);
    let all = [
        Options::new(Problem::Center).method(Method::Quick),
        Options::new(Problem::Centdian).center_weight(20.0).method(Method::Quick),
        Options::new(Problem::Median).anywhere(true).method(Method::Quick),
        Options::new(Problem::Centdian).method(Method::LpBottom),
    ];
    for options in all {
        let sweep = guarded::answer(locate::sweep(&instance, &options, 1..=8)).unwrap();
        assert!(sweep.report().verified);
        assert!(costs(sweep.report()).is_sorted_by(|a, b| a >= b), "{options:?}");
    }
}

#[test]
fn a_callback_that_stops_keeps_the_sizes_so_far() {
    let instance = scattered_points(40);
    let sweep = locate::sweep_with(&instance, &Options::new(Problem::Median), 1..=9, |progress| {
        if progress.steps == Some((3, 9)) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let sweep = sweep.unwrap();
    assert!(sweep.report().verified && sweep.report().results().len() == 3);
    assert!(sweep.unsolved().map(|size| size.0).eq(4..=9));
}

#[test]
fn a_hard_size_leaves_time_for_the_others() {
    let (instance, start) = (scattered_points(500), Instant::now());
    let options = Options::new(Problem::Center).method(Method::Exact);
    let sweep = locate::sweep(&instance, &options.time_limit(Duration::from_secs(1)), 30..=32);
    assert_eq!(sweep.unwrap().report().results().len(), 3);
    assert!(start.elapsed() < Duration::from_secs(10));
}

fn check(result: &Value, options: verify::Options) -> Result<Verdict> {
    let input = read::Options::default().in_memory("input", LINE.as_bytes());
    Ok(verify::run("input", &Report::parse(&result.to_string())?, &options.input(input))?.verdict)
}

fn honest() -> Value {
    let instance = read::instance_from_bytes(LINE.as_bytes(), &Default::default()).unwrap();
    json!(locate::sweep(&instance, &Options::new(Problem::Median), 1..=3).unwrap().report())
}

#[test]
fn a_sweep_is_refuted_unless_its_results_are_true_and_of_one_problem() {
    let (honest, plain) = (honest(), verify::Options::default);
    assert_eq!((&honest["format"], &honest["problem"]), (&json!(2), &json!("sweep")));
    assert_eq!(check(&honest, plain()).unwrap().results().len(), 3);
    let bare = |problem, options| json!({"problem": problem, "options": options, "sites": [1, 4]});
    let like = |key: &str, value: Value| {
        let mut options = honest["results"][1]["options"].clone();
        options[key] = value;
        bare("median", options)
    };
    let lies = [
        ("/results/1/cost", json!(5), "p = 2: cost"),
        ("/results/2/lower_bound", json!(9), "p = 3: lower_bound"),
        ("/results/1", honest["results"][0].clone(), "p must rise"),
        ("/results/1", bare("center", honest["results"][1]["options"].clone()), "p = 2: problem"),
        ("/results/1", like("metric", json!("manhattan")), "p = 2: options.metric"),
        ("/results/1", like("existing", json!(["B"])), "p = 2: options.existing"),
        ("/results/1", like("candidates", json!("other.csv")), "p = 2: options.candidates"),
    ];
    for (pointer, value, words) in lies {
        let mut sweep = honest.clone();
        *sweep.pointer_mut(pointer).unwrap() = value;
        let verdict = check(&sweep, plain()).unwrap();
        assert!(verdict.rejected().iter().any(|it| it.contains(words)), "{words}: {verdict:?}");
    }
}

#[test]
fn what_is_no_sweep_is_refused_by_the_verifier_alone_too() {
    let (honest, median) = (honest(), json!({"problem": "median", "sites": [0]}));
    let of = |results: Value| json!({"problem": "sweep", "results": results});
    let with = |key: &str, value: Value| {
        let mut sweep = honest.clone();
        sweep[key] = value;
        sweep
    };
    let cases = [
        of(json!([])),
        of(json!([honest])),
        of(json!([median, {"problem": "sweep", "sites": [], "results": [median]}])),
        of(json!([{"problem": "facility", "options": {"open_cost": 1}, "sites": [0]}])),
        of(json!([median, {"problem": "rollout", "sites": [0, 1]}])),
        json!({"problem": "sweep", "sites": [0]}),
        with("cost", json!(1)),
        with("options", json!({"metric": "manhattan"})),
        with("options", json!({"p": "3..1"})),
        with("format", json!(3)),
    ];
    for case in cases {
        assert!(check(&case, Default::default()).is_err(), "{case}");
        assert!(alone(&case).is_err(), "{case}");
    }
    assert!(alone(&honest).unwrap().holds());
}

/// The verifier's verdict, with no toolkit before it.
fn alone(result: &Value) -> Result<Verdict, minisum_verifier::Error> {
    use minisum_verifier::space::{Metric, Rounding, Ruler, Space};

    let instance = read::instance_from_bytes(LINE.as_bytes(), &Default::default()).unwrap();
    let (names, ruler) = (instance.customers(), Ruler::new(Metric::Euclidean, Rounding::None)?);
    let points = Vec::from_iter(names.points().unwrap().iter().map(|at| [at.x, at.y]));
    let space = Space::points(ruler, points.clone(), points)?;
    let exact = minisum_verifier::Instance::new(space, instance.weights(), names, names)?;
    let claims = minisum_verifier::result::Claims::parse(&result.to_string())?;
    minisum_verifier::verify(minisum_verifier::Input::Places(&exact), &claims)
}

#[test]
fn a_pinned_range_needs_a_result_for_each_size_that_surely_has_an_answer() {
    let holds = |sweep: &Value, p: &str| {
        check(sweep, verify::Options::default().pin("p", p)).unwrap().holds()
    };
    let mut sweep = honest();
    assert!(holds(&sweep, "1..3") && !holds(&sweep, "1..4") && !holds(&sweep, "2..3"));
    assert!(!holds(&sweep["results"][0], "1..1"));
    sweep["results"].as_array_mut().unwrap().remove(0);
    sweep["unsolved"] = json!([{"p": 1, "because": "it is hard"}]);
    assert!(holds(&sweep, "2..3") && !holds(&sweep, "1..3"));
    for result in sweep["results"].as_array_mut().unwrap() {
        result["options"]["within"] = json!(1e100);
    }
    assert!(holds(&sweep, "2..3") && !holds(&sweep, "1..3"));
    sweep["unsolved"][0]["p"] = json!(2);
    assert!(!holds(&sweep, "2..3"));
}

#[test]
fn another_solvers_sweep_gets_a_bound_for_each_size() {
    let median = |sites| json!({"problem": "median", "sites": sites});
    let sweep = json!({"problem": "sweep", "results": [median(json!([0])), median(json!([1, 4]))]});
    let verdict = check(&sweep, verify::Options::default().bound(true)).unwrap();
    let figures =
        verdict.results().iter().map(|it| (it.cost.unwrap(), it.lower_bound.unwrap().round()));
    assert_eq!(Vec::from_iter(figures), [(41.0, 35.0), (6.0, 6.0)]);
}
