//! `--within` and `--unserved-cost`, in the median and facility location.

use serde_json::json;

use crate::inputs::{inputs, solved};
use crate::{Desk, LINE};

fn line() -> Desk {
    Desk::new().with("line.csv", LINE)
}

#[test]
fn a_trip_of_just_the_radius_is_allowed() {
    // Without a limit C is best, at 35, and E travels 12.
    let (result, _) = solved(&line(), "line.csv -p 1 --within 10", 35.0);
    assert_eq!((&result["format"], &result["options"]["within"]), (&json!(2), &json!(10.0)));
    assert_eq!((&result["sites"][0]["index"], &result["unserved"]), (&json!(3), &json!([])));
    assert_eq!(result["covered"], 6.0);
}

#[test]
fn a_customer_goes_unserved_only_if_that_is_cheaper_or_it_is_out_of_reach() {
    let desk = line();
    for (limits, cost, unserved) in [
        ("--unserved-cost 4", 6.0, json!([])),
        ("--unserved-cost 3.5", 5.5, json!([3])),
        ("--unserved-cost 5 --within 3", 7.0, json!([3])),
    ] {
        assert_eq!(solved(&desk, &format!("line.csv -p 2 {limits}"), cost).0["unserved"], unserved);
    }
    let run = desk.run("median line.csv -p 2 --unserved-cost 5 --within 3 -o plan.svg -o plan.csv");
    run.prints(&["83.33% of the weight", "Left out", "D (1)", "+ the unserved costs"]);
}

#[test]
fn facility_location_opens_no_site_if_none_pays() {
    let desk = line();
    let command = "facility line.csv --open-cost 99 --unserved-cost 2";
    let run = desk.run(&format!("{command} -o a.svg -o a.csv -o a.geojson -o a.gpkg"));
    run.prints(&["0 sites", "optimal"]);
    let result = desk.json(command);
    assert_eq!((&result["cost"], &result["sites"]), (&json!(12.0), &json!([])));
    desk.verify("line.csv", &result).done();
}

#[test]
fn false_claims_about_the_unserved_are_refuted() {
    let desk = line();
    let honest = desk.json("median line.csv -p 2 --unserved-cost 5 --within 3");
    for (pointer, value, words) in [
        ("/unserved", json!([]), "\"D\" is unserved, but is not listed"),
        ("/unserved", json!([0, 3]), "\"A\" is listed, but is served"),
        ("/unserved", json!([3, 3]), "listed twice"),
        ("/unserved", json!([3, 9]), "no customer 9"),
        ("/covered", json!(6), "the weight served is 5"),
        ("/options/within", json!(4), "cost: 7 is claimed"),
        ("/options/unserved_cost", json!(null), "\"D\" has no site within 3"),
    ] {
        let mut result = honest.clone();
        *result.pointer_mut(pointer).unwrap() = value;
        desk.verify("line.csv", &result).fails(1, &[words]);
    }
    desk.verify("line.csv --within 2", &honest).fails(1, &["options.within"]);
    desk.verify("line.csv --unserved-cost 6", &honest).fails(1, &["options.unserved_cost"]);
}

#[test]
fn another_solvers_answer_is_checked_under_pinned_limits() {
    let (desk, result) = (line(), json!({"problem": "median", "sites": ["B", "E"]}));
    let run = desk.verify("line.csv --within 3 --unserved-cost 5 --bound", &result);
    run.prints(&["the sites cost 7", "leave out 1 customer", "the sites are optimal"]);
    desk.verify("line.csv --within 3", &result).fails(1, &["no site within 3"]);
    let run = desk.verify("line.csv --within 3 --bound", &result);
    run.fails(1, &["no site within 3"]);
}

#[test]
fn limits_are_errors_where_they_have_no_meaning() {
    let desk = line();
    for flag in ["--within", "--unserved-cost"] {
        for command in ["center -p 1", "centdian -p 1", "median -p 1 --anywhere", "rollout"] {
            desk.run(&format!("{command} line.csv {flag} 20")).fails(2, &[flag]);
        }
        desk.run(&format!("median line.csv -p 1 {flag} -1")).fails(2, &[flag, "negative"]);
        desk.run(&format!("median line.csv -p 1 {flag} inf")).fails(2, &[flag, "finite"]);
        let center = json!({"problem": "center", "sites": [0]});
        desk.verify(&format!("line.csv {flag} 20"), &center).fails(2, &["no such option"]);
    }
}

#[test]
fn customers_that_are_cut_off_are_named_and_may_go_unserved() {
    let desk = inputs()
        .with("line.csv", LINE)
        .with("plots.csv", "x,y\n1,0\n")
        .with("trips.csv", "from_id,to_id,cost\na,S,1\nb,S,2\n")
        .with("people.csv", "id,weight\na,1\nb,1\nc,5\n");
    let run = desk.run("median dead_ends.csv -p 1 --directed");
    run.fails(2, &["customer \"", "no route", "--unserved-cost"]);
    solved(&desk, "dead_ends.csv -p 1 --directed --unserved-cost 100", 125.0);
    let run = desk.run("median line.csv -p 1 --candidates plots.csv --within 5");
    run.fails(2, &["D", "no candidate within 5 (2 customers have none)", "--unserved-cost"]);
    let run = desk.run("median trips.csv -p 1 --nodes people.csv");
    run.fails(2, &["customer c has no route to any candidate", "--unserved-cost"]);
    solved(&desk, "trips.csv -p 1 --nodes people.csv --unserved-cost 10", 53.0);
    assert!(!desk.run("center dead_ends.csv -p 1 --directed").err.contains("--unserved-cost"));
}

#[test]
fn a_customer_that_rounding_leaves_out_is_pointed_out() {
    let desk = Desk::new()
        .with("roads.csv", "from,to,length\na,b,0.1\nb,c,0.2\n")
        .with("a.csv", "id\na\n");
    let command = "median roads.csv -p 1 --within 0.3";
    let words = ["customer c", "a hair more than 0.3", "raise --within a little"];
    desk.run(&format!("{command} --candidates a.csv")).fails(2, &words);
    desk.run(&format!("{command} --existing a")).fails(2, &words[1..]);
    desk.run(&format!("{command} --existing a --unserved-cost 1")).fails(0, &words);
}
