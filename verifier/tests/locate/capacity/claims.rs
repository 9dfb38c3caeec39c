//! What a result with capacities may claim, and what is refused.

use std::time::Duration;

use minisum_verifier::result::Claims;
use minisum_verifier::space::Space;
use minisum_verifier::{Error, Input, Instance, Stop, Verdict, verify};
use serde_json::{Value, json};

use super::Letters;

/// The example of `docs/certificates.md`.
fn example() -> Value {
    json!({
        "format": 2, "problem": "median", "options": {"p": 2, "capacity": 3},
        "sites": ["B", "D"], "assignments": [1, 1, 3, 3],
        "cost": 9, "lower_bound": 9, "status": "optimal",
        "certificate": {"tree": [
            {"multipliers": [7, 6, 7, 12], "branch": 1, "customer": 2},
            {"multipliers": [10, 10, 0, 16]},
            {}]},
    })
}

/// The example with some keys replaced, and with `options` added to.
fn with(changes: Value) -> Value {
    let mut result = example();
    for (key, value) in changes.as_object().unwrap() {
        match value.as_object().filter(|_| key == "options") {
            Some(options) => result[key].as_object_mut().unwrap().extend(options.clone()),
            None => result[key] = value.clone(),
        }
    }
    result
}

/// The same, without the example's claims.
fn bare(changes: Value) -> Value {
    let mut result = with(changes.clone());
    for key in ["cost", "lower_bound", "status", "certificate"] {
        result[key] = changes[key].clone();
    }
    result
}

fn check_on(result: &Value, loads: Option<&[f64]>, stop: Stop) -> Result<Verdict, Error> {
    let line = [0.0, 2.0, 3.0, 10.0f64];
    let entries = Vec::from_iter(line.iter().flat_map(|a| line.map(|b| (a - b).abs())));
    let (space, names) = (Space::matrix(entries, 4)?.with_stop(stop), Letters(4, Vec::new()));
    let instance = Instance::new(space, &[1.0, 2.0, 1.0, 2.0], &names, &names)?.with_loads(loads);
    verify(Input::Places(&instance), &Claims::parse(&result.to_string())?)
}

fn check(result: &Value) -> Result<Verdict, Error> {
    check_on(result, None, Stop::default())
}

#[track_caller]
fn assert_refused(verdict: Result<Verdict, Error>, cause: &str) {
    let found = verdict.map_or_else(|error| error.to_string(), |it| it.rejected().join("\n"));
    assert!(found.contains(cause), "{found:?} lacks {cause:?}");
}

#[test]
fn the_example_verifies_and_is_stored_as_it_was_read() {
    let verdict = check(&example()).unwrap();
    assert!(verdict.holds() && verdict.unchecked().next().is_none(), "{verdict:?}");
    let stored = json!(Claims::parse(&example().to_string()).unwrap().store().unwrap());
    assert_eq!((&stored["format"], &stored["assignments"]), (&json!(2), &json!([1, 1, 3, 3])));
    assert_eq!(check(&stored).unwrap(), verdict);
}

#[test]
fn each_false_claim_is_refused() {
    let split = |last: Value| json!({"options": {"split": true}, "assignments": [1, 1, 3, last]});
    let tree = |tree: Value| json!({"certificate": {"tree": tree}});
    let cases = [
        (json!({"cost": 3}), "cost: 3 is claimed, but the sites cost 9"),
        (json!({"lower_bound": 9.5}), "9.5 is above the 9"),
        (json!({"covered": 5}), "the weight served is 6"),
        (json!({"unserved": [0]}), r#"customer "A" is listed, but is served"#),
        (json!({"sites": ["B", "C", "D"]}), "there are 3 sites, but p is 2"),
        (json!({"assignments": null}), "assignments: they are needed"),
        (json!({"assignments": [1, 1, 3]}), "there are 3 for 4 customers"),
        (json!({"assignments": [1, 1, 1, 3]}), r#""B" has a load of 4, above its capacity of 3"#),
        (json!({"assignments": [0, 1, 3, 3]}), r#""A" goes to "A", which is not a site"#),
        (json!({"assignments": [4, 1, 3, 3]}), "goes to 4, which is no candidate"),
        (json!({"assignments": [null, 1, 3, 3]}), "everyone must be served"),
        (json!({"assignments": [[[1, 1]], 1, 3, 3]}), "the options have no split"),
        (json!({"assignments": ["B", 1, 3, 3]}), "is not a site's index"),
        (json!({"options": {"within": 6.5}}), r#""C" goes to "D", which is not within 6.5"#),
        (json!({"options": {"capacity": 4}}), "lower_bound: 9 is above"),
        (json!({"options": {"capacity": null}}), "missing field `bands`"),
        (split(json!([[3, 1]])), "add up to 1, below its load of 2"),
        (split(json!([[3, 2], [3, 1e-20]])), "add up to 2.0000000000000004, above its load"),
        (split(json!([[3, 2], [1, 0]])), "each must be above 0"),
        (split(json!([[3, 3], [3, -1]])), "each must be above 0"),
        (split(json!(3)), "node 0: customers may be split"),
        (tree(json!([])), "the tree has no nodes"),
        (tree(json!([{"branch": 0}, {}])), "a side of its branch is not covered"),
        (tree(json!([{}, {}])), "already complete"),
        (tree(json!([{"customer": 0}])), "needs a `branch`"),
        (tree(json!([{"branch": 0, "customer": 4}, {}, {}])), "there is no customer 4"),
        (tree(json!([{"close": [4]}])), "there is no candidate 4"),
        (tree(json!([{"multipliers": [1e300, 0, 0, 0]}])), "out of range"),
    ];
    for (changes, cause) in cases {
        assert_refused(check(&with(changes)), cause);
    }
}

#[test]
fn options_that_pose_no_problem_are_errors() {
    let cases = [
        (json!({"options": {"capacities": "seats"}}), "not both"),
        (json!({"options": {"capacity": null, "split": true}}), "a split needs a capacity"),
        (json!({"options": {"capacity": null, "load": "pupils"}}), "a load needs a capacity"),
        (json!({"options": {"capacity": null, "capacities": true}}), "has no capacities"),
        (json!({"options": {"load": true}}), "the input has no loads"),
        (json!({"options": {"load": false}}), "expected the name of a column, or true"),
        (json!({"options": {"capacity": -1}}), "the capacity -1 is not from 0"),
        (json!({"options": {"anywhere": true}}), "must be candidates"),
        (json!({"problem": "center"}), "center has no such option"),
        (json!({"problem": "rollout", "options": {"p": null}}), "rollout has no such option"),
    ];
    for (changes, cause) in cases {
        assert_refused(Err(check(&bare(changes)).unwrap_err()), cause);
    }
}

#[test]
fn loads_are_added_exactly() {
    let plan = |capacity: f64| bare(json!({"options": {"capacity": capacity, "load": true}}));
    let on = |capacity, loads: [f64; 4]| check_on(&plan(capacity), Some(&loads), Stop::default());
    assert_refused(on(0.3, [0.1, 0.2, 0.0, 0.0]), "0.30000000000000004, above its capacity of 0.3");
    assert_refused(on(1.0, [1.0, 1e-300, 0.0, 0.0]), "above its capacity of 1");
    assert!(on(0.2, [0.1, 0.1, 0.0, 0.2]).unwrap().holds());
}

#[test]
fn extreme_numbers_leave_a_bound_sound() {
    let amounts = [0.0f64, 5e-324, 1e-300, 0.1, 1e100];
    for (a, b) in amounts.into_iter().flat_map(|a| amounts.map(|b| (a, b))) {
        for (multiplier, problem) in [(1e280, "median"), (1e-320, "facility"), (9.0, "facility")] {
            for fractional in [false, true] {
                let all = [multiplier; 4];
                let root = json!({"multipliers": all, "fractional": fractional, "close": [0]});
                let mut result = bare(json!({"problem": problem, "certificate": {"tree": [root]}}));
                result["options"] = json!({"capacity": (2.0 * a.max(b)).min(1e100), "load": true});
                if problem == "facility" {
                    result["options"]["open_cost"] = json!(a);
                }
                // A bound above the plan's cost would be a refusal.
                let loads = [a, b, b, a].map(|it| if it > 1.0 { it / 2.0 } else { it });
                let verdict = check_on(&result, Some(&loads), Stop::default()).unwrap();
                assert!(verdict.holds() && verdict.lower_bound.is_some(), "{result}: {verdict:?}");
            }
        }
    }
}

#[test]
fn a_part_that_is_unserved_pays_its_fraction() {
    // A travels 2, C travels 7 although going unserved costs 4, and a quarter of D pays 2 × 4.
    let verdict = check(&bare(json!({
        "options": {"split": true, "unserved_cost": 4},
        "assignments": [1, [[1, 0.5], [1, 1.5]], [[3, 1]], [[3, 1.5]]],
        "cost": 11, "covered": 5.5, "unserved": [3],
    })));
    assert!(verdict.unwrap().holds());
}

#[test]
fn a_share_counts_the_parts_that_are_served() {
    let cover = |share: f64| {
        let options = json!({"p": null, "within": 2, "share": share, "split": true});
        let assignments = json!([[[1, 0.5]], 1, [[1, 0.5]], [[3, 1.5]]]);
        check(&bare(json!({"problem": "cover", "options": options, "assignments": assignments})))
    };
    assert_eq!(cover(0.75).unwrap().cost, Some(2.0));
    assert_refused(cover(0.75 + 1e-14), "they serve 0.75 of the weight");
}

#[test]
fn a_certificate_without_capacities_counts() {
    let bands = json!([{"kind": "cost", "nodes": [{"multipliers": [2, 1, 1, 8]}]}]);
    let verdict = check(&bare(json!({"certificate": {"bands": bands}}))).unwrap();
    assert_eq!((verdict.holds(), verdict.lower_bound), (true, Some(2.0)));
}

#[test]
fn without_capacities_assignments_are_not_checked() {
    let result = bare(json!({"options": {"capacity": null}, "assignments": "any"}));
    let verdict = check(&result).unwrap();
    assert!(verdict.holds() && verdict.unchecked().eq(["assignments"]));
}

#[test]
fn the_results_of_a_sweep_must_have_the_same_capacities() {
    let sweep = |capacity: f64| {
        let larger = json!({"options": {"p": 3, "capacity": capacity}, "sites": [0, 1, 3]});
        check(&json!({
            "problem": "sweep", "options": {"p": "1..3"}, "unsolved": [{"p": 1}],
            "results": [example(), bare(larger)],
        }))
    };
    assert!(sweep(3.0).unwrap().holds());
    assert_refused(sweep(4.0), "options.capacity: it is 4.0, but 3.0 in the first result");
}

#[test]
fn a_check_that_is_stopped_confirms_nothing() {
    let stop = Stop::default();
    stop.within(Duration::ZERO);
    let verdict = check_on(&example(), None, stop).unwrap();
    assert!(verdict.is_cut_short() && verdict.unchecked().any(|key| key == "assignments"));
}
