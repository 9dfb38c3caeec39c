//! `--capacity`, `--capacities`, `--load` and `--split`.

mod inputs;
mod outputs;

use serde_json::json;

use crate::Desk;

/// With two sites that hold 2 each, C passes B on its way to D, or D comes to C: either costs 9.
const ROW: &str = "name,x,y\nA,0,0\nB,1,0\nC,2,0\nD,10,0\n";

fn row() -> Desk {
    Desk::new().with("row.csv", ROW)
}

#[test]
fn a_result_states_its_capacity_and_who_goes_where() {
    let desk = row();
    let result = desk.json("median row.csv -p 2 --capacity 2 --existing B --existing D");
    assert_eq!((&result["format"], &result["cost"]), (&json!(2), &json!(9.0)));
    assert_eq!(
        (&result["options"]["capacity"], &result["assignments"]),
        (&json!(2.0), &json!([1, 1, 3, 3]))
    );
    desk.verify("row.csv", &result).done();
    desk.verify("row.csv --capacity 2", &result).done();
    desk.verify("row.csv --capacity 3", &result).fails(1, &["options.capacity"]);
}

#[test]
fn each_goal_obeys_a_capacity() {
    let desk = row();
    for (command, cost) in [
        ("facility row.csv --open-cost 20 --capacity 2", 49.0),
        ("median row.csv -p 1 --capacity 2 --unserved-cost 4", 9.0),
        ("cover row.csv --within 3 --capacity 2", 3.0),
        ("cover row.csv --within 3 --capacity 2 --share 70%", 2.0),
        ("cover row.csv --within 3 --capacity 2.5 -p 1", 2.0),
        ("cover row.csv --within 3 --capacity 2.5 -p 1 --split", 1.5),
    ] {
        let result = desk.json(&format!("{command} --method exact"));
        assert_eq!(
            (&result["cost"], &result["status"]),
            (&json!(cost), &json!("optimal")),
            "{command}"
        );
        desk.verify("row.csv", &result).done();
    }
}

#[test]
fn the_flags_are_errors_where_they_have_no_meaning() {
    let desk = row();
    for flag in ["--capacity 9", "--capacities x", "--load x", "--split"] {
        let name = flag.split(' ').next().unwrap();
        let commands =
            ["center -p 1", "centdian -p 1", "median -p 1 --anywhere", "rollout", "trips"];
        for command in commands.into_iter().chain(["stream --open-cost 1", "weber"]) {
            desk.run(&format!("{command} row.csv {flag}")).fails(2, &[name]);
        }
        for problem in ["center", "rollout"] {
            let result = json!({"problem": problem, "sites": [0]});
            desk.verify(&format!("row.csv {flag}"), &result).fails(2, &[&name[2..]]);
        }
    }
    for command in ["median row.csv -p 1", "cover row.csv --within 1"] {
        for (flags, words) in [
            ("--capacity 9 --capacities x", "cannot be used with"),
            ("--load x", "--load needs --capacity or --capacities"),
            ("--split", "--split needs --capacity or --capacities"),
            ("--capacity -1", "--capacity -1 is negative"),
            ("--capacity inf", "not a finite number"),
            ("--capacities none", "--capacities needs a column"),
        ] {
            desk.run(&format!("{command} {flags}")).fails(2, &[words]);
        }
    }
}

#[test]
fn a_problem_without_a_plan_gets_its_cause() {
    let desk = Desk::new().with("a.csv", "name,x,y,weight\nA,0,0,900\nB,1,0,700\nC,9,0,700\n");
    for (command, words) in [
        (
            "median -p 2 --capacity 1000",
            &["the load is 2,300, and the 2 largest sites hold 2,000", "--unserved-cost"][..],
        ),
        ("facility --open-cost 1 --capacity 800", &["customer A", "900", "800", "--split"]),
        ("cover --within 2 --capacity 800", &["customer A", "--split", "--share"]),
        ("cover --within 2 --capacity 700 --split", &["the load is 2,300", "2,100"]),
        ("median -p 2 --capacity 1200", &["no choice of 2 sites", "proven", "--split"]),
        ("cover --within 2 --capacity 800 --share 90%", &["at most 60.8", "--share"]),
    ] {
        desk.run(&format!("{command} a.csv")).fails(2, words);
    }
}

#[test]
fn loads_that_fit_only_as_they_are_written_are_pointed_out() {
    let desk = Desk::new()
        .with("two.csv", "x,y,weight\n0,0,0.1\n1,0,0.2\n")
        .with("three.csv", "x,y,weight\n0,0,0.1\n1,0,0.2\n50,0,0.1\n")
        .with("full.csv", "x,y,weight\n0,0,0.1\n1,0,0.2\n2,0,0.25\n");
    let words = ["a hair", "raise --capacity a little"];
    desk.run("median two.csv -p 1 --capacity 0.3").fails(2, &words);
    desk.run("median three.csv -p 2 --capacity 0.3").fails(0, &words);
    desk.run("median full.csv -p 2 --capacity 0.3").fails(2, &words);
    assert_eq!(desk.run("median three.csv -p 2 --capacity 0.29").done().err, "");
}

#[test]
fn only_a_customer_that_is_beyond_the_radius_is_said_to_miss_it_by_a_hair() {
    let desk = Desk::new().with("roads.csv", "from,to,length\na,b,0.1\nb,c,0.2\n");
    let command = "median roads.csv -p 1 --existing a --capacity 1 --unserved-cost 1 --within";
    desk.run(&format!("{command} 0.3")).fails(0, &["customer c is left out at a hair more"]);
    assert_eq!(desk.run(&format!("{command} 0.4")).done().err, "");
}

#[test]
fn another_solvers_answer_is_posed_by_flags() {
    let desk = row();
    let answer =
        |assignments| json!({"problem": "median", "sites": ["B", "D"], "assignments": assignments});
    let run = desk.verify("row.csv --capacity 2 --bound", &answer(json!([1, 1, 3, 3])));
    run.prints(&["cost 9", "are optimal", "2 at each site"]);
    desk.verify("row.csv --capacity 2", &answer(json!([1, 1, 1, 3]))).fails(1, &["capacity"]);
    let run = desk.verify("row.csv --capacity 2", &answer(json!(null)));
    assert!(run.code != 0 && run.err.contains("assignments"), "{run:?}");
}

#[test]
fn a_split_that_is_not_pinned_gets_a_warning() {
    let desk = row();
    let result = desk.json("median row.csv -p 2 --capacity 2.5 --split");
    desk.verify("row.csv --capacity 2.5", &result).fails(0, &["be divided by its own --split"]);
    assert_eq!(desk.verify("row.csv --capacity 2.5 --split", &result).done().err, "");
}

#[test]
fn a_sweep_has_capacities_in_each_size() {
    let desk = row();
    let run = desk.run("median row.csv -p 1..3 --capacity 2 -o a.json -o a.geojson -o a.svg");
    run.prints(&["2 at each site", "p = 1: the load is 4"]);
    desk.run("verify row.csv a.json --capacity 2 -p 1..3 --bound").done();
    assert!(desk.read("a.geojson").contains(r#""load":2.0,"capacity":2.0"#));
    assert!(desk.read("a.svg").contains("capacity 2"));
    desk.run("cover row.csv --within 3 -p 1..3 --capacity 1.5 --split -o b.json").done();
    desk.run("verify row.csv b.json --bound").done();
}
