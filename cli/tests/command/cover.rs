//! `minisum cover`.

use serde_json::{Value, json};

use crate::{Desk, LINE};

const PLOTS: &str = "name,x,y,open_cost\nWest,1,0,5\nMiddle,6,0,20\nEast,12,0,4\n";

fn desk() -> Desk {
    Desk::new().with("line.csv", LINE).with("plots.csv", PLOTS)
}

#[test]
fn the_text_says_who_is_covered_and_what_could_be_better() {
    let desk = desk();
    desk.run("cover line.csv --within 4").prints(&[
        "Cover: 2 sites for 5 customers",
        "everyone within 4, with the fewest sites",
        "100% of the weight",
        "no fewer sites will do",
    ]);
    desk.run("cover line.csv --within 1 -p 2").prints(&[
        "83.33% of the weight: 5 of 6, in 4 of 5 customers",
        "D (1)",
        "1 (the weight that is left out)",
        "no plan with 2 sites covers more",
    ]);
    desk.run("cover line.csv --within 4 --existing A")
        .prints(&["2: 1 new, and 1 existing", "1 (the number of new sites)"]);
}

#[test]
fn a_result_states_its_problem_and_verifies_under_its_own_flags_alone() {
    let desk = desk();
    let result = desk.json("cover line.csv --within 1 --share 83.3% -o plan.json");
    assert_eq!((&result["format"], &result["options"]["share"]), (&json!(2), &json!(0.833)));
    assert_eq!((&result["cost"], &result["covered"]), (&json!(2.0), &json!(5.0)));
    assert_eq!(result["unserved"], json!([3]));
    desk.run("verify line.csv plan.json --within 1 --share 0.833").prints(&["sites are optimal"]);
    assert!(
        desk.run("verify line.csv plan.json --within 1").done().err.contains("its own --share")
    );
    desk.run("verify line.csv plan.json --within 2").fails(1, &["options.within"]);
    desk.run("verify line.csv plan.json --share 90%").fails(1, &["options.share"]);
    desk.run("verify line.csv plan.json -p 2").fails(2, &["give one of them"]);
    desk.run("verify line.csv plan.json --anywhere").fails(2, &["no such option"]);
    desk.run("median line.csv -p 2 -o median.json").done();
    desk.run("verify line.csv median.json --share 0.5").fails(2, &["no such option"]);
}

#[test]
fn another_solvers_cover_needs_a_radius_and_may_get_a_bound() {
    let (desk, bare) = (desk(), r#"{"problem": "cover", "sites": ["A", "D", "E"]}"#);
    desk.pipe("verify line.csv -", bare).fails(2, &["give it with --within"]);
    desk.pipe("verify line.csv - --within 4 --bound", bare)
        .prints(&["the number of new sites is 3", "no answer costs less than 2"]);
    desk.pipe("verify line.csv - --within 1 -p 3 --bound", bare).prints(&["left out is 1"]);
    desk.pipe("verify line.csv - --within 1", bare).fails(1, &["\"C\" has no site within 1"]);
}

#[test]
fn opening_costs_come_from_the_flag_or_else_the_column() {
    let desk = desk();
    let cost = |flags: &str| {
        let result =
            desk.json(&format!("cover line.csv --candidates plots.csv --within 8 {flags}"));
        desk.verify("line.csv", &result).done();
        result["cost"].as_f64().unwrap()
    };
    assert_eq!(["", "--open-cost 2.5", "--existing East", "-p 1"].map(cost), [9.0, 2.5, 5.0, 0.0]);
}

#[test]
fn a_goal_that_cannot_be_met_says_why_and_what_would_work() {
    let desk = desk();
    for (flags, words) in [
        ("--candidates plots.csv --within 1", &["customer D", "--share", "-p"][..]),
        ("--candidates plots.csv --within 1 --share 0.6", &["only 50%", "--within"]),
        ("--within 1 --share 95", &["write 95%"]),
        ("--within 1 --share 0", &["above 0"]),
        ("--within 1 --share 0.5 -p 2", &["give one of them"]),
        ("--within 1 --open-cost 3 -p 1..2", &["--open-cost has no use"]),
        ("--within 1 -p 6", &["from 1 to 5"]),
        ("--within 1 -p 1 --existing A --existing B", &["counts the 2 existing sites"]),
        ("--within -1", &["--within"]),
        ("--within nan", &["--within"]),
        ("", &["--within"]),
    ] {
        desk.run(&format!("cover line.csv {flags}")).fails(2, words);
    }
}

#[test]
fn tables_layers_and_pictures_tell_the_unserved_apart() {
    let desk = desk().with("times.csv", ",X,Y\n<b>,3,9\n=c,9,9\n");
    desk.run("cover line.csv --within 1 -p 1 -o a.csv -o a.geojson -o a.gpkg -o a.svg").done();
    assert!(desk.read("a.csv").contains("site,site_index,distance,served\nA,0,0,1,B,1,1,true\n"));
    assert!(desk.read("a.csv").ends_with("E,14,0,2,,,,false\n"));
    let layer: Value = serde_json::from_str(&desk.read("a.geojson")).unwrap();
    let last = &layer["features"][5]["properties"];
    assert_eq!((&last["served"], &last["site"]), (&json!(false), &Value::Null));
    assert!(["within 1", "2 unserved"].iter().all(|words| desk.read("a.svg").contains(words)));
    desk.run("cover times.csv --format matrix --within 5 -p 1 -o b.svg -o b.csv").prints(&["=c"]);
    assert!(desk.read("b.svg").contains("(unserved)") && desk.read("b.csv").contains("\n'=c,"));
}

#[test]
fn a_pair_that_only_rounding_keeps_apart_is_named() {
    let desk = Desk::new()
        .with("points.csv", "x,y\n0.1,0\n0.4,0\n0.7,0\n")
        .with("edges.csv", "from,to,length\nA,B,0.1\nB,C,0.2\n");
    for file in ["points.csv", "edges.csv"] {
        let warns =
            |radius| desk.run(&format!("cover {file} --within {radius}")).done().err.clone();
        assert!(warns("0.3").contains("a hair more than 0.3"), "{file}");
        assert!(!warns("0.31").contains("a hair"), "{file}");
    }
}

#[test]
fn a_plan_may_have_no_site() {
    let desk = Desk::new().with("idle.csv", "x,y,weight\n0,0,0\n5,0,0\n");
    let result = desk.json("cover idle.csv --within 1 --share 1 -o a.csv -o a.gpkg -o a.svg");
    assert_eq!((&result["sites"], &result["status"]), (&json!([]), &json!("optimal")));
    desk.verify("idle.csv", &result).done();
    desk.run("cover idle.csv --within 1 --share 1")
        .prints(&["0 sites", "none of which has weight"]);
}

#[test]
fn a_range_gives_the_coverage_of_each_size() {
    let desk = desk();
    desk.run("cover line.csv --within 1 -p 1..3 -o s.json -o s.csv -o s.svg").prints(&[
        "Sites  Covered    Share  Upper bound      Gap  Last site gains",
        "    2        5   83.33%            5  optimal                2",
    ]);
    assert!(
        desk.read("s.csv").contains("share,upper_bound,gap,gain,status,verified\n1,3,3,3,0.5,3,")
    );
    desk.run("verify line.csv s.json -p 1..3 --within 1 --bound").prints(&["one cover problem"]);
    desk.run("verify line.csv s.json --within 2").fails(1, &["options.within"]);
}

#[test]
fn san_francisco_gives_the_published_figures() {
    let Some(data) = std::env::var_os("MINISUM_DATA") else {
        use std::io::Write;
        // Written past the test harness, which hides the output of a test that passes.
        return drop(writeln!(std::io::stderr(), "skipped: set MINISUM_DATA to test real covers"));
    };
    let file = "trips/SF_network_distance_candidateStore_16_censusTract_205_new.csv";
    let desk =
        Desk::new().with("sf.csv", std::fs::read(std::path::Path::new(&data).join(file)).unwrap());
    let line =
        "cover sf.csv --within 5000 --format od --from DestinationName --to name --length distance";
    let (all, most) = (desk.json(line), desk.json(&format!("{line} -p 4")));
    assert_eq!((&all["cost"], &most["covered"]), (&json!(8.0), &json!(875_247.0)));
    assert!([all, most].iter().all(|it| it["status"] == "optimal" && it["verified"] == true));
}
