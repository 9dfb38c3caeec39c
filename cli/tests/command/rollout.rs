//! Roll-outs.

use serde_json::json;

use crate::{Desk, LINE, assert_close};

#[test]
fn the_text_makes_its_promise_and_says_how_many_steps() {
    let run = Desk::new().with("a.csv", LINE).run("rollout a.csv -o a.svg -o b.csv -o a.geojson");
    run.prints(&["wherever you stop", "until all are served at no cost", "exact arithmetic"]);
}

#[test]
fn a_users_order_is_certified_and_a_false_ratio_refuted() {
    let desk = Desk::new().with("a.csv", LINE);
    // A and B cost 1 + 9 + 2 × 13 = 36, and the best two cost 6.
    let mut theirs = json!({"problem": "rollout", "sites": ["A", "B"]});
    assert_close(
        &desk.pipe("verify a.csv - --json", &theirs.to_string()).json()["ratio"]["high"],
        6.0,
    );
    theirs["ratio"] = json!({"low": 6, "high": 6});
    desk.verify("a.csv", &theirs).done();
    for claim in [json!({"low": 1, "high": 5.99}), json!({"low": 6.01, "high": 7}), json!(2)] {
        theirs["ratio"] = claim;
        desk.verify("a.csv", &theirs).fails(1, &["ratio:"]);
    }
}

#[test]
fn tampering_with_a_step_is_named() {
    let desk = Desk::new().with("a.csv", LINE);
    let honest = desk.json("rollout a.csv --steps 3");
    for (pointer, value, claim) in [
        ("/steps/1/cost", json!(5), "steps:"),
        ("/steps/1/lower_bound", json!(6.1), "steps:"),
        ("/certificate/steps/1/witness", json!([0, 1, 4]), "certificate:"),
        ("/sites/1", honest["sites"][0].clone(), "sites:"),
    ] {
        let mut result = honest.clone();
        *result.pointer_mut(pointer).unwrap() = value;
        desk.verify("a.csv", &result).fails(1, &[claim]);
    }
}

#[test]
fn what_cannot_be_done_says_what_can() {
    let desk = Desk::new().with("a.csv", LINE).with("roads.csv", "from,to,length\na,b,1\n");
    desk.run("rollout a.csv --steps 6").fails(2, &["from 1 to 5"]);
    desk.run("rollout roads.csv --against plane").fails(2, &["network"]);
    desk.run("rollout TOWNS --against plane --round nearest").fails(2, &["--round none"]);
    desk.run("median TOWNS -p 2 --anywhere --round nearest").fails(2, &["--round none"]);
}

#[test]
fn an_order_ends_once_all_are_served_at_no_cost_unless_more_steps_are_asked_for() {
    let desk = Desk::new().with("a.csv", "x,y,weight\n0,0,1\n0,0,2\n5,0,0\n9,0,1\n9,0,1\n");
    for (flags, steps) in
        [("", 2), ("--steps 4", 4), ("--existing #0 --existing #3 --existing #2", 3)]
    {
        let result = desk.json(&format!("rollout a.csv {flags}"));
        assert_eq!(result["sites"].as_array().unwrap().len(), steps, "{flags}");
        assert_eq!(
            (result["cost"].as_f64(), result["options"]["steps"].as_u64()),
            (Some(0.0), Some(steps as u64))
        );
        desk.verify("a.csv", &result).done();
    }
}
