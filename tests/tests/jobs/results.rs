//! Stored results, through the verifier's typed claims and its one way in.

use std::fs;
use std::path::{Path, PathBuf};

use minisum::{Report, verify};
use minisum_verifier::result::{Claims, Names};
use minisum_verifier::space::{Metric, Rounding, Ruler, Space};
use minisum_verifier::weber::{Problem, Tract};
use minisum_verifier::{Error, Input, Instance};
use serde_json::{Value, json};

#[expect(dead_code, reason = "its `main` is for people")]
#[path = "../../../verifier/examples/check.rs"]
mod example;

fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("released/7c05c52").join(name)
}

fn text(name: &str) -> String {
    fs::read_to_string(released(name)).unwrap()
}

/// Each stored result's name, and that of its input.
fn results() -> Vec<(String, String)> {
    let index: Value = serde_json::from_str(&text("index.json")).unwrap();
    let input = |command: &Value| command.as_str().unwrap().split(' ').nth(1).unwrap().to_owned();
    index["results"]
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, it)| (name.clone(), input(it)))
        .collect()
}

#[test]
fn typed_claims_store_the_json_that_they_were_read_from() {
    for (name, _) in results() {
        let stored = Claims::parse(&text(&name)).unwrap().store().unwrap();
        let json = |text: String| serde_json::from_str::<Value>(&text).unwrap();
        assert_eq!(json(serde_json::to_string(&stored).unwrap()), json(text(&name)), "{name}");
    }
}

#[test]
fn one_function_of_the_library_checks_a_result_of_every_job() {
    for (name, input) in results() {
        let mut report = Report::read(released(&name)).unwrap();
        let holds = |report: &Report| {
            verify::run(released(&input), report, &Default::default()).unwrap().verdict.holds()
        };
        assert!(holds(&report), "{name}");
        report.cost = report.cost.map(|cost| cost * 0.999 - 1e-6);
        assert!(!holds(&report), "{name}");
    }
}

#[test]
fn the_verifier_alone_confirms_true_results_and_refutes_false_ones() {
    for (name, input) in [
        ("00-median.json", "points.csv"),
        ("01-median.json", "points.csv"),
        ("03-median.json", "points.csv"),
        ("07-center.json", "points.csv"),
        ("10-centdian.json", "points.csv"),
        ("14-rollout.json", "few.csv"),
        ("17-stream.json", "first.csv"),
    ] {
        let mut result: Value = serde_json::from_str(&text(name)).unwrap();
        assert!(example::check(&text(input), &result.to_string()).unwrap().holds(), "{name}");
        result["lower_bound"] = json!(result["cost"].as_f64().unwrap() + 1.0);
        let verdict = example::check(&text(input), &result.to_string()).unwrap();
        assert!(verdict.rejected()[0].starts_with("lower_bound:"), "{name}: {verdict:?}");
    }
    // This one has candidates of its own, which the example does not read.
    assert!(example::check(&text("points.csv"), &text("02-median.json")).is_err());
}

#[test]
fn the_verifier_alone_confirms_no_problem_that_is_ill_posed() {
    for result in [
        json!({"problem": "tsp", "sites": [0]}),
        json!({"problem": "median", "sites": []}),
        json!({"problem": "median", "sites": [0], "options": {"existing": ["c1", "c2"]}}),
        json!({"problem": "center", "sites": [[1, 2]], "options": {"anywhere": true}}),
        json!({"problem": "centdian", "sites": [0], "options": {"center_weight": -1}}),
        json!({"problem": "facility", "sites": [0]}),
        json!({"problem": "facility", "sites": [0], "options": {"open_cost": -1}}),
        json!({"problem": "rollout", "sites": []}),
        json!({"problem": "rollout", "sites": [0, 1], "ratio": 1}),
        json!({"problem": "stream", "sites": [0]}),
        json!({"problem": "weber", "sites": [[1, 2]]}),
    ] {
        let verdict = example::check(&text("few.csv"), &result.to_string());
        assert!(!verdict.is_ok_and(|verdict| verdict.holds()), "{result}");
    }
}

#[test]
fn a_regions_travel_is_what_the_result_states() {
    let ring = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
    let horseshoe = Tract::new(vec![ring.map(|at| at.map(f64::from)).to_vec()], 1.0);
    let demand = Problem::new(vec![horseshoe], Vec::new()).unwrap();
    let cost = |options: Value| {
        let result = json!({"problem": "weber", "sites": [[0, 3]], "options": options});
        let claims = Claims::parse(&result.to_string()).unwrap();
        minisum_verifier::verify(Input::Region(demand.clone().into(), None), &claims)
            .map(|it| it.cost)
    };
    // The seven unit squares' mean distances add up to 22. Going round the gap adds 3 and 1 for
    // the two upper squares of the far arm.
    assert!(minisum_tests::close(cost(json!({})).unwrap().unwrap(), 22.0 / 7.0));
    let geodesic = cost(json!({"distance": "geodesic"})).unwrap().unwrap();
    assert!(minisum_tests::close(geodesic, 26.0 / 7.0));
    let turned = cost(json!({"distance": "geodesic", "rotate": 10}));
    assert!(matches!(turned, Err(Error::Input(_))));
    let straight = Claims::parse(r#"{"problem": "weber", "sites": [[0, 3]]}"#).unwrap();
    let posed_twice = Input::Region(demand.geodesic().into(), None);
    assert!(minisum_verifier::verify(posed_twice, &straight).is_err());
}

#[test]
fn names_that_hide_where_a_candidate_is_are_refused() {
    struct Unplaced;
    impl Names for Unplaced {
        fn count(&self) -> usize {
            1
        }
        fn id(&self, _: usize) -> &str {
            "a"
        }
    }
    let ruler = Ruler::new(Metric::Euclidean, Rounding::None).unwrap();
    let space = Space::points(ruler, vec![[4.0, 0.0]], vec![[4.0, 0.0]]).unwrap();
    assert!(Instance::new(space, &[1.0], &Unplaced, &Unplaced).is_err());
}

#[test]
fn a_bare_answer_off_the_candidates_holds_once_stored_again() {
    let claims = Claims::parse(r#"{"problem": "median", "sites": [[3, 1]]}"#).unwrap();
    let stored = serde_json::to_string(&claims.store().unwrap()).unwrap();
    assert!(example::check(&text("few.csv"), &stored).unwrap().holds());
}

#[test]
fn a_bound_that_is_no_number_is_rejected() {
    for name in ["00-median.json", "01-median.json"] {
        let mut report = Report::read(released(name)).unwrap();
        (report.lower_bound, report.status) = (Some(f64::NAN), None);
        let checked = verify::run(released("points.csv"), &report, &Default::default()).unwrap();
        assert!(checked.verdict.rejected()[0].starts_with("lower_bound:"), "{name}");
    }
}
