//! False claims that must be refused, and true answers that must not be. The files are in `cases`.

use serde_json::{Value, json};

use crate::{Desk, LINE, assert_close};

fn cases() -> Desk {
    Desk::of_folder("cases")
}

#[test]
fn false_claims_are_refuted_by_name() {
    let desk = cases();
    for (files, words) in [
        ("points.geojson far_site.json", &["cost:"][..]),
        ("twins.csv twins.json", &["sites: the existing candidate 1 is left out"]),
        ("twins.csv twins_rollout.json", &["at step 2, the existing candidate 1 is left out"]),
        ("pmed.txt too_many.json", &["there are 4 sites, but p is 1"]),
        ("heavy.csv stream_keys.json", &["opened_at:", "max_sites:", "saturated:", "skipped:"]),
        ("heavy.csv stream_bounded.json", &["status: bounded"]),
        ("towns.csv aliases.json", &["lon 10", r#"is "A", not "B""#]),
        ("pmed.txt coordinates_on_network.json", &["has no coordinates"]),
        ("region.geojson projection.json", &["projection.longitude", "projection.unit"]),
        ("unit.wkt cells.json", &["certificate: there are 0 multipliers"]),
    ] {
        desk.run(&format!("verify {files}")).fails(1, words);
    }
}

#[test]
fn existing_sites_are_enforced_from_the_input_whether_stated_or_pinned() {
    let desk = Desk::new()
        .with("a.csv", "id,x,y,built\nA,0,0,1\nB,1,0,0\nC,2,0,0\nD,10,0,0\n")
        .with("open.csv", "id,x,y\nA,0,0\n");
    let result = |options: &Value, sites: [&str; 2]| {
        json!({"problem": "median", "options": options, "sites": sites}).to_string()
    };
    let left_out = [r#""A", which the input marks as existing, is left out"#];
    for (options, flags) in [
        (json!({"columns": {"existing": "built"}}), ""),
        (json!({"existing_file": "open.csv"}), ""),
        (json!({}), "--existing-column built"),
        (json!({}), "--existing-file open.csv"),
    ] {
        let command = format!("verify a.csv - {flags}");
        desk.pipe(command.trim(), &result(&options, ["A", "D"])).done();
        desk.pipe(command.trim(), &result(&options, ["B", "D"])).fails(1, &left_out);
    }
    // With A open two sites cost 3, and without it 2.
    let mut plan = desk.run("median a.csv -p 2 --existing-column built --json").json();
    assert_eq!((&plan["format"], &plan["cost"]), (&json!(2), &json!(3.0)));
    plan["options"] = json!({"p": 2});
    desk.verify("a.csv", &plan).fails(1, &["lower_bound"]);
}

#[test]
fn existing_sites_at_one_point_hold_if_each_has_its_site() {
    let options = json!({"p": 3, "existing": ["A", "B"], "anywhere": true});
    let sites = json!([[0, 0], [-0.0, 0], [100, 0]]);
    let result = json!({"problem": "median", "options": options, "sites": sites, "cost": 1});
    cases().verify("twins.csv", &result).done();
}

#[test]
fn an_option_that_the_problem_lacks_is_an_error() {
    let desk = cases();
    desk.run("verify towns.csv idle_options.json")
        .fails(2, &["idle_options.json, options.center_weight"]);
    desk.run("verify towns.csv idle_p.json").fails(2, &["options.p: facility has no such option"]);
    desk.run("verify towns.csv unknown_keys.json --open-cost 1").fails(2, &["options.open_cost"]);
    for (file, problem, options, key) in [
        ("towns.csv", "median", json!({"exisiting": ["C"]}), "options.exisiting"),
        ("towns.csv", "median", json!({"weight": "x"}), "options.weight"),
        ("towns.csv", "median", json!({"columns": {"wieght": "x"}}), "options.columns.wieght"),
        ("towns.csv", "rollout", json!({"p": 1}), "options.p"),
        ("towns.csv", "stream", json!({"open_cost": 1, "existing": ["A"]}), "options.existing"),
        ("unit.wkt", "weber", json!({"metric": "euclidean"}), "options.metric"),
    ] {
        let result = json!({"problem": problem, "options": options, "sites": [[0, 0]]});
        desk.verify(file, &result).fails(2, &[key]);
    }
}

#[test]
fn an_option_that_no_file_obeys_is_an_error() {
    let desk = Desk::new()
        .with("a.csv", LINE)
        .with("roads.csv", "from,to,weight\nA,B,2\nB,C,3\n")
        .with("table.csv", ",A,B\nA,0,1\nB,1,0\n");
    desk.run("median roads.csv -p 1 -o r.json --weight weight").done();
    for (line, flag) in [
        ("stream a.csv --open-cost 9 --nodes a.csv", "--nodes"),
        ("stream a.csv --open-cost 9 --directed", "--directed"),
        ("median roads.csv -p 1 --weight people", "--weight"),
        ("verify roads.csv - --weight people", "--weight"),
        ("facility table.csv --open-cost 1 --open-costs rent", "--open-costs"),
    ] {
        desk.pipe(line, r#"{"problem": "median", "sites": ["B"]}"#).fails(2, &[flag]);
    }
    desk.run("median a.csv -p 1 --length x").fails(2, &["--length is not used"]);
    desk.run("facility a.csv --open-cost 3 --open-costs x -o r.json").done();
    let verdict = desk.json("verify a.csv r.json");
    assert!(verdict["unchecked"].as_array().unwrap().contains(&json!("options.columns.open_cost")));
}

#[test]
fn flags_for_the_spelling_of_tables_do_not_stop_the_check_of_a_region() {
    let desk = cases();
    desk.run("weber unit.wkt -o r.json").done();
    for (flag, value) in [("--decimal", "point"), ("--delimiter", ";"), ("--format", "wkt")] {
        desk.run(&format!("verify unit.wkt r.json {flag} {value}"))
            .fails(0, &[&format!("{flag} is not used for a region")]);
    }
}

#[test]
fn null_means_absent() {
    for keys in [r#""options": null"#, r#""format": null"#, r#""options": {"p": null}"#] {
        let result = format!(r#"{{"problem": "median", "sites": [[0.5, 7]], {keys}}}"#);
        cases().pipe("verify towns.csv -", &result).prints(&["anywhere = true"]);
    }
}

#[test]
fn a_site_off_the_globe_is_refuted() {
    let square = json!({"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [4, 1], [0, 1]]]});
    let desk = Desk::new().with("a.geojson", square.to_string());
    for site in [[1e20, 0.5], [3.3e200, 0.5], [1.0, 91.0]] {
        let result = json!({"problem": "weber", "sites": [site]});
        desk.verify("a.geojson", &result).fails(1, &["out of range"]);
    }
}

#[test]
fn a_stream_of_sites_at_customers_has_one_at_the_first() {
    let options = json!({"open_cost": 1, "model": "customers"});
    let desk = Desk::new().with("a.csv", LINE);
    let result = |sites| json!({"problem": "stream", "options": options, "sites": sites});
    desk.verify("a.csv", &result([0, 4])).done();
    desk.verify("a.csv", &result([1, 4])).fails(1, &["none is at the first customer"]);
}

#[test]
fn a_key_that_is_given_twice_is_an_error() {
    for result in [
        r#"{"problem": "median", "sites": [{"id": "B", "id": "A"}]}"#,
        r#"{"problem": "median", "sites": [0], "options": {"p": 2, "p": 1}}"#,
    ] {
        cases().pipe("verify towns.csv -", result).fails(2, &["is given twice"]);
    }
}

#[test]
fn keys_that_are_not_checked_are_named() {
    let desk = cases();
    desk.run("verify towns.csv unknown_keys.json")
        .prints(&["unchecked: gap, lowerBound, objective, optimal, ratio\n"]);
    let site = json!({"id": "A", "name": "Main depot", "x": 0, "y": 0, "lon": 0, "load": 3});
    let result = json!({"problem": "median", "sites": [site], "options": {"method": "pam"}});
    let verdict = desk.pipe("verify towns.csv - --json", &result.to_string()).json();
    assert_eq!(verdict["unchecked"], json!(["options.method", "sites[].load", "sites[].name"]));
}

#[test]
fn every_option_that_shapes_the_problem_is_printed() {
    let desk = cases();
    desk.run("verify heavy.csv stream_hidden_round.json")
        .prints(&["rounded down", r#"round = "floor""#]);
    desk.run("verify heavy.csv stream_hidden_weight.json")
        .prints(&[r#"columns = {"weight":"none"}"#]);
    desk.run("verify towns.csv off_candidates.json").prints(&["anywhere = true"]);
    assert_eq!(desk.json("verify towns.csv off_candidates.json")["options"]["anywhere"], true);
}

#[test]
fn a_bound_among_the_candidates_says_that_it_holds_only_there() {
    let desk = cases();
    desk.run("verify square.csv stream_region.json")
        .prints(&["among the 4 candidates; it holds only there"]);
    desk.run("verify heavy.csv stream_candidates.json")
        .prints(&["among the 1 candidate; it holds only there", r#"candidates = "far.csv""#]);
}

#[test]
fn a_flag_pins_an_option() {
    let desk = Desk::new().with("a.csv", LINE).with("a.wkt", "POLYGON ((0 0, 1 0, 0 1))");
    for (line, agrees, differs, key) in [
        ("median a.csv -p 2", "-p 2", "-p 3", "options.p"),
        ("median a.csv -p 2", "--metric euclidean", "--metric manhattan", "options.metric"),
        ("median a.csv -p 2 --weight none", "--weight none", "--weight x", "columns.weight"),
        (
            "center a.csv -p 3 --existing A --existing E",
            "--existing E --existing A",
            "--existing C",
            "options.existing",
        ),
        ("facility a.csv --open-cost 3", "--open-cost 3", "--open-cost 4", "options.open_cost"),
        ("rollout a.csv --steps 2", "-p 2", "--against plane", "options.against"),
        (
            "stream a.csv --open-cost 3 --model region",
            "--model region",
            "--model customers",
            "options.model",
        ),
        ("weber a.wkt", "--distance straight", "--distance geodesic", "options.distance"),
    ] {
        let file = line.split(' ').nth(1).unwrap();
        desk.run(&format!("{line} -o r.json")).done();
        desk.run(&format!("verify {file} r.json {agrees}")).done();
        desk.run(&format!("verify {file} r.json {differs}")).fails(1, &[key]);
    }
    cases().run("verify pmed.txt too_many.json -p 4").prints(&["p = 4", "the sites are optimal"]);
    let bare = json!({"problem": "median", "sites": ["B", "E"]});
    desk.pipe("verify a.csv - -p 1", &bare.to_string()).fails(1, &["2 sites, but p is 1"]);
}

#[test]
fn a_thin_region_has_its_true_cost_and_optimum() {
    let desk = cases();
    // Along a segment, the mean distance is a half from its end and a quarter from its middle.
    let verdict = desk.json("verify sliver.wkt sliver.json");
    assert_close(&verdict["cost"], 0.5);
    assert_close(&verdict["lower_bound"], 0.25);
    desk.run("verify sliver.wkt sliver.json").prints(&["100% more than the optimum"]);
    for line in ["strip.wkt --orientations 8", "two_plots.wkt --rotate 10"] {
        let result = desk.json(&format!("weber {line}"));
        assert_eq!((&result["status"], &result["verified"]), (&json!("optimal"), &json!(true)));
        desk.verify(line.split(' ').next().unwrap(), &result).done();
    }
    // Of the 94 units of area, the hole would have added 6 at a mean x of 5.5.
    assert_close(&desk.json("verify flat.wkt flat.json")["cost"], (500.0 - 33.0) / 94.0);
}

#[test]
fn a_claim_beyond_the_proof_is_a_warning_and_the_result_is_true() {
    let run = cases().pipe_unguarded("weber sliver.wkt --orientations 3 --json", "");
    assert!(run.err.contains(crate::OVERCLAIM), "{run:?}");
    let result: Value = run.json();
    assert_close(&result["cost"], 0.25);
    assert!(result["lower_bound"].as_f64().unwrap() <= 0.25 + 1e-15);
}

#[test]
fn small_files_cannot_ask_for_endless_work() {
    let frame = "POLYGON ((0 0, 1 0, 1 1, 0 1), (1e-6 1e-6, 1e-6 0.999999, 0.999999 0.999999, 0.999999 1e-6))";
    let desk = cases().with("frame.wkt", frame);
    let certificate = json!({"cells": 16384, "multipliers": vec![0; 100]});
    let result = json!({"problem": "weber", "sites": [[0, 0], [1, 1]], "certificate": certificate});
    desk.verify("frame.wkt", &result).fails(1, &["more lumps"]);

    let mut result = desk.json("weber unit.wkt");
    result["exact"]["x"]["polynomial"] = (1..3000).map(|it| (it * it % 997).to_string()).collect();
    desk.verify("unit.wkt", &result).fails(1, &["exact.x"]);

    // t⁸ − 2(10⁹⁰⁰t − 1)² has two roots that agree in their first 2,700 digits.
    let mut polynomial = vec!["0".to_owned(); 9];
    polynomial[0] = "-2".into();
    polynomial[1] = format!("4{}", "0".repeat(900));
    polynomial[2] = format!("-2{}", "0".repeat(1800));
    polynomial[8] = "1".into();
    result["exact"]["x"] = json!({"polynomial": polynomial, "interval": ["0", "1"]});
    desk.verify("unit.wkt", &result).fails(1, &["the interval holds 2 roots"]);
}
