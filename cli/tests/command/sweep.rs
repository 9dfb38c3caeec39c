//! Ranges of p.

use serde_json::Value;

use crate::{Desk, LINE};

#[test]
fn a_range_gives_a_table_a_chart_a_layer_and_results_that_verify() {
    let desk = Desk::new().with("line.csv", LINE);
    desk.run("median line.csv -p 1..3 -o s.json -o s.csv -o s.svg -o s.geojson -o s.gpkg").prints(
        &[
            "Median: 1 to 3 sites for 5 customers",
            "    2     6            6  optimal               29",
            "yes: exact arithmetic confirms each cost and bound",
        ],
    );
    assert!(desk.read("s.csv").starts_with("p,cost,lower_bound,gap,gain,status,verified\n1,35,"));
    assert!(desk.read("s.svg").contains("Lower bound"));
    assert_eq!(desk.read("s.geojson").matches(r#""p":3"#).count(), 3);
    desk.run("verify line.csv s.json -p 1..3").prints(&["3 results of one median problem"]);
    desk.run("verify line.csv s.json -p 1..4").fails(1, &["there is no result for 4"]);
    desk.run("verify line.csv s.json -p 2").fails(1, &["there is a result for 1"]);
    desk.run("verify line.csv s.json --metric manhattan").fails(1, &["options.metric"]);
    let sweep: Value = serde_json::from_str(&desk.read("s.json")).unwrap();
    desk.verify("line.csv", &sweep["results"][1]).done();
    assert_eq!(desk.json("verify line.csv s.json")["results"][1]["cost"], 6.0);
}

#[test]
fn a_bad_range_is_an_error_that_says_what_is_expected() {
    let desk = Desk::new().with("line.csv", LINE);
    for (p, words) in [
        ("3..1", "as in 1..3"),
        ("0..3", "starts from 1"),
        ("1..", "both ends"),
        ("1-3", "such as 1..20"),
        ("1..9", "-p is 1..9, but must end by 5"),
    ] {
        desk.run(&format!("center line.csv -p {p}")).fails(2, &[words]);
    }
}

#[test]
fn sizes_without_an_answer_are_named_and_the_others_are_solved() {
    let desk =
        Desk::new().with("line.csv", LINE).with("islands.csv", "from,to,length\na,b,1\nc,d,2\n");
    desk.run("median islands.csv -p 1..3 -o s.json -o s.csv")
        .prints(&["2 to 3 sites", "No answer  p = 1: no choice of 1 site serves everyone"]);
    assert!(desk.read("s.csv").contains("\n1,,,,,unsolved,false\n2,3,"));
    desk.run("verify islands.csv s.json -p 1..3").prints(&["unsolved"]);
    desk.run("median islands.csv -p 1..1").fails(2, &["no choice of 1 site"]);

    desk.run("median line.csv -p 1..3 --within 4 -o s.json")
        .prints(&["No answer  p = 1: no choice"]);
    desk.run("verify line.csv s.json -p 1..3 --within 4").prints(&["unsolved"]);

    let run = desk.run("center line.csv -p 1..3 --existing A --existing E -o s.json");
    run.prints(&["p = 1: -p counts the 2 existing sites"]);
    assert!(run.err.contains("there is no answer for p = 1"));
    desk.run("verify line.csv s.json -p 1..3").done();
}
