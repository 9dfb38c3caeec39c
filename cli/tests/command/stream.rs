//! Streams.

use std::io::{BufRead, BufReader, Write};
use std::ops::ControlFlow;
use std::process::Child;

use minisum::stream::{self, Event, Options};
use serde_json::{Value, json};

use crate::{Desk, assert_close};

const RULES: [&str; 4] = ["quadtree", "meyerson", "fotakis", "savings"];

fn point(index: usize) -> [f64; 2] {
    [0.754_877_666, 0.569_840_291].map(|step| ((index * index) as f64 * step).fract())
}

fn rows(range: std::ops::Range<usize>) -> String {
    range.map(point).fold("x,y\n".to_owned(), |text, [x, y]| text + &format!("{x},{y}\n"))
}

#[test]
fn both_costs_are_those_of_brute_force() {
    let desk = Desk::new().with("a.csv", rows(0..300)).with("c.csv", rows(900..940));
    let models = [
        "",
        "--model customers --place last",
        "--candidates c.csv",
        "--bounds 0,0,1,1 --place mean",
    ];
    for (rule, model) in RULES.iter().flat_map(|rule| models.map(|model| (rule, model))) {
        let result = desk.json(&format!("stream a.csv --open-cost 0.5 --method {rule} {model}"));
        let sites = result["sites"].as_array().unwrap();
        let trip = |customer: usize, time: usize| {
            let open =
                sites.iter().filter(|site| site["opened_at"].as_u64().unwrap() <= time as u64);
            let [x, y] = point(customer);
            open.map(|site| {
                (site["x"].as_f64().unwrap() - x).hypot(site["y"].as_f64().unwrap() - y)
            })
            .fold(f64::MAX, f64::min)
        };
        assert_close(
            &result["arrival_cost"],
            0.5 * sites.len() as f64 + (0..300).map(|i| trip(i, i)).sum::<f64>(),
        );
        assert_close(
            &result["cost"],
            0.5 * sites.len() as f64 + (0..300).map(|i| trip(i, 300)).sum::<f64>(),
        );
        desk.verify("a.csv", &result).done();
    }
}

#[test]
fn a_run_split_in_two_equals_an_unbroken_one() {
    for rule in RULES {
        let (desk, line) = (
            Desk::new().with("a.csv", rows(0..400)),
            format!("--open-cost 0.3 --method {rule} --json"),
        );
        let whole = desk.run(&format!("stream a.csv {line}")).json();
        desk.pipe(&format!("stream - {line} --state s"), &rows(0..137)).done();
        let split = desk.pipe(&format!("stream - {line} --state s"), &rows(137..400)).json();
        assert!(["sites", "arrival_cost", "customers"].iter().all(|key| whole[key] == split[key]));
        assert_eq!((&split["cost"], &split["verified"]), (&Value::Null, &json!(false)));
        desk.verify("a.csv", &split).done();
    }
}

#[test]
fn a_decision_comes_before_the_next_customer_and_a_kill_leaves_a_snapshot() {
    let desk = Desk::new();
    let mut child = desk.command("stream - --open-cost 1 --events --state s").spawn().unwrap();
    let (mut stdin, mut events) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for customer in 0..3 {
        writeln!(stdin, r#"{{"lat": {customer}, "lon": 7}}"#).unwrap();
        let event: Value = serde_json::from_str(&events.next().unwrap().unwrap()).unwrap();
        assert_eq!((&event["customer"], &event["site"]), (&json!(customer), &json!(customer)));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let held = desk.json("stream - --open-cost 1 --state s")["customers"].as_u64().unwrap();
    assert!((1..=3).contains(&held));
}

#[test]
fn a_bad_line_stops_the_run_after_a_save_or_is_counted() {
    let desk = Desk::new().with("a.csv", "x,y\n0,0\n1,1\n2,oops\n3,3\n");
    desk.run("stream a.csv --open-cost 1 --state s").fails(2, &["a.csv, line 4", "oops"]);
    assert_eq!(desk.json("stream - --open-cost 1 --state s")["customers"], 2);
    let result = desk.json("stream a.csv --open-cost 1 --skip-bad");
    assert_eq!((&result["customers"], &result["skipped"]), (&json!(3), &json!(1)));
    desk.verify("a.csv", &result).done();
}

#[test]
fn a_damaged_or_foreign_snapshot_is_refused_and_left_alone() {
    let desk = Desk::new().with("a.csv", rows(0..20));
    desk.run("stream a.csv --open-cost 1 --state s").done();
    let mut bytes = std::fs::read(desk.path("s")).unwrap();
    desk.run("stream a.csv --open-cost 2 --state s").fails(2, &["other options"]);
    assert_eq!(std::fs::read(desk.path("s")).unwrap(), bytes);
    bytes[70] ^= 1;
    let desk = desk.with("s", &bytes);
    desk.run("stream a.csv --open-cost 1 --state s").fails(2, &["damaged"]);
    assert_eq!(std::fs::read(desk.path("s")).unwrap(), bytes);
}

#[test]
fn a_certified_ratio_brackets_the_offline_optimum_and_resists_tampering() {
    let desk = Desk::new().with("a.csv", rows(0..200));
    let optimum =
        desk.json("facility a.csv --open-cost 0.5 --method exact")["cost"].as_f64().unwrap();
    let honest = desk.json("stream a.csv --open-cost 0.5 --method savings --certify -o a.svg");
    let figure = |result: &Value, pointer| result.pointer(pointer).unwrap().as_f64().unwrap();
    let ratio = figure(&honest, "/cost") / optimum;
    assert!(
        figure(&honest, "/ratio/low") <= ratio * (1.0 + 1e-12)
            && ratio <= figure(&honest, "/ratio/high")
    );
    let plane = desk.json("stream a.csv --open-cost 0.5 --method savings --against plane");
    assert!((0.9 * optimum..optimum).contains(&figure(&plane, "/lower_bound")));
    desk.verify("a.csv", &plane).done();
    for (pointer, factor, claim) in [
        ("/arrival_cost", 0.999_999, "arrival_cost:"),
        ("/ratio/high", 0.99, "ratio:"),
        ("/lower_bound", 1.01, "lower_bound:"),
    ] {
        let mut result = honest.clone();
        *result.pointer_mut(pointer).unwrap() = json!(figure(&honest, pointer) * factor);
        desk.verify("a.csv", &result).fails(1, &[claim]);
    }
}

#[test]
fn a_full_stream_says_so_and_loses_no_customer() {
    let result =
        Desk::new().with("a.csv", rows(0..200)).json("stream a.csv --open-cost 0.01 --max-sites 3");
    assert_eq!(
        (&result["saturated"], &result["customers"], &result["verified"]),
        (&json!(true), &json!(200), &json!(true))
    );
    assert_eq!(result["sites"].as_array().unwrap().len(), 3);
}

#[test]
fn by_default_sites_stand_at_towns_and_cost_at_most_1_7_times_the_optimum() {
    let text = std::fs::read_to_string(crate::TOWNS).unwrap();
    let (header, towns) = text.split_once('\n').unwrap();
    let reversed = towns.lines().rev().fold(header.to_owned(), |all, town| all + "\n" + town);
    let desk = Desk::new().with("reversed.csv", reversed);
    for open_cost in [2e5, 2e6, 2e7, 2e8] {
        let offline = desk.json(&format!("facility TOWNS --open-cost {open_cost} --gap 1%"));
        for file in ["TOWNS", "reversed.csv"] {
            let result = desk.json(&format!("stream {file} --open-cost {open_cost}"));
            let ratio = result["cost"].as_f64().unwrap() / offline["lower_bound"].as_f64().unwrap();
            assert!(ratio <= 1.7, "{file} at {open_cost}: {ratio}");
            for site in result["sites"].as_array().unwrap() {
                let [lat, lon] = ["y", "x"].map(|axis| site[axis].as_f64().unwrap());
                assert!(towns.contains(&format!(",{lat},{lon},")), "{site}");
            }
        }
    }
}

#[test]
fn a_snapshot_resumes_under_its_own_settings_with_no_flag() {
    for (header, flags) in [
        ("x,y", "--place centre"),
        ("x,y", "--place mean --model customers --threshold 0.7 --bounds 0,0,1,2"),
        ("x,y", "--method meyerson --seed 4294967303 --metric manhattan"),
        ("x,y", "--method fotakis --metric great-circle"),
        ("lon,lat", "--method savings --unit mi"),
        ("lon,lat", "--metric euclidean"),
    ] {
        let rows = |range| rows(range).replace("x,y", header);
        let (desk, line) = (Desk::new(), format!("stream - --json --open-cost 0.4 {flags}"));
        let whole = desk.pipe(&line, &rows(0..90)).json();
        desk.pipe(&format!("{line} --state s"), &rows(0..40)).done();
        for rest in [rows(40..90), String::new()] {
            let mut split = desk.pipe("stream - --json --state s", &rest).json();
            // An empty input has no columns to record.
            split["options"]["reading"] = whole["options"]["reading"].clone();
            for key in ["options", "sites", "arrival_cost", "customers"] {
                assert_eq!(split[key], whole[key], "{flags}");
            }
        }
    }
}

#[test]
fn a_flag_that_contradicts_the_snapshot_is_named_with_both_values() {
    let places = |range| rows(range).replace("x,y", "lon,lat");
    let desk = Desk::new().with("a.csv", places(0..20)).with("c.csv", places(20..30));
    desk.run("stream a.csv --open-cost 30 --seed 5 --state s").done();
    let bytes = std::fs::read(desk.path("s")).unwrap();
    for (flag, words) in [
        ("--open-cost 2.5", "--open-cost is 30, not 2.5"),
        ("--method savings", "--method is quadtree, not savings"),
        ("--model customers", "--model is region, not customers"),
        ("--place centre", "--place is last, not centre"),
        ("--threshold 1", "--threshold is 1.8, not 1"),
        ("--bounds 0,0,1,1", "--bounds is none, not 0,0,1,1"),
        ("--seed 0", "--seed is 5, not 0"),
        ("--metric manhattan", "--metric is great-circle, not manhattan"),
        ("--unit mi", "--unit is km, not mi"),
        ("--planar", "--metric great-circle, not --planar"),
        ("--candidates c.csv", "without --candidates"),
    ] {
        desk.run(&format!("stream a.csv --state s {flag}")).fails(2, &[words, "left as it is"]);
        assert_eq!(std::fs::read(desk.path("s")).unwrap(), bytes);
    }
    desk.run("stream a.csv --state t").fails(2, &["no snapshot", "--open-cost"]);
    desk.run("stream a.csv").fails(2, &["--open-cost"]);
    desk.run("stream a.csv --state t --open-cost 30 --candidates c.csv").done();
    desk.run("stream a.csv --state t").fails(2, &["with --candidates"]);
    desk.run("stream a.csv --state t --candidates a.csv").fails(2, &["other --candidates"]);
    desk.run("stream a.csv --state t --candidates c.csv").done();
}

/// Starts a stream on a pipe, and waits until it has read `input` and written a line of `errors`
/// or else of events.
fn running(desk: &Desk, state: &str, input: &str, errors: bool) -> Child {
    let line = format!("stream - --open-cost 1 --events --skip-bad --state {state}");
    let mut child = desk.command(&line).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
    let mut line = String::new();
    match errors {
        true => BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap(),
        false => BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap(),
    };
    child
}

fn files(desk: &Desk) -> usize {
    std::fs::read_dir(desk.path("")).unwrap().count()
}

#[cfg(unix)]
#[test]
fn a_second_stream_on_one_snapshot_is_refused_under_any_name() {
    let desk = Desk::new().with("a.csv", rows(0..5));
    std::os::unix::fs::symlink("s", desk.path("soft")).unwrap();
    let refused = |name: &str| {
        let line = format!("stream a.csv --open-cost 1 --state {name}");
        desk.run(&line).fails(2, &["another stream"]);
    };
    // A bad line shows that it runs, before there is a snapshot.
    let mut first = running(&desk, "s", "x,y\noops,0\n", true);
    ["s", "./s", "soft"].into_iter().for_each(refused);
    // The first customer is saved before the second is served.
    first.stdin.as_mut().unwrap().write_all(b"0,0\n1,1\n").unwrap();
    BufReader::new(first.stdout.as_mut().unwrap()).lines().nth(1).unwrap().unwrap();
    ["s", "./s", "soft"].into_iter().for_each(refused);
    std::os::unix::fs::symlink("s", desk.path("s.json")).unwrap();
    desk.run("median a.csv -p 1 -o s.json").fails(2, &["another stream"]);
    assert!(first.wait_with_output().unwrap().status.success());

    std::fs::hard_link(desk.path("s"), desk.path("hard")).unwrap();
    let resumed = running(&desk, "soft", "x,y\n2,2\n", false);
    ["s", "soft", "hard"].into_iter().for_each(refused);
    assert!(resumed.wait_with_output().unwrap().status.success());
    assert_eq!(desk.json("stream - --state s")["customers"], 3);
    assert_eq!(files(&desk), 5);
}

#[test]
fn a_killed_stream_leaves_no_lock() {
    for name in ["s".to_owned(), "s".repeat(255)] {
        let desk = Desk::new().with("a.csv", rows(0..5));
        for customers in [5, 10] {
            let mut child = running(&desk, &name, "x,y\noops,0\n", true);
            child.kill().unwrap();
            child.wait().unwrap();
            let result = desk.json(&format!("stream a.csv --open-cost 1 --state {name}"));
            assert_eq!((&result["customers"], files(&desk)), (&json!(customers), 2));
        }
    }
}

#[test]
fn of_streams_that_race_for_a_snapshot_each_is_refused_or_keeps_its_customers() {
    let desk = Desk::new().with("a.csv", rows(0..50));
    let start = |_| desk.command("stream a.csv --open-cost 1 --state s").spawn().unwrap();
    let ends = Vec::from_iter((0..8).map(start)).into_iter().map(Child::wait_with_output);
    let done = ends.filter(|end| end.as_ref().unwrap().status.success()).count();
    assert_eq!(desk.json("stream - --state s")["customers"], 50 * done);
    assert_eq!(files(&desk), 2);
}

#[test]
fn a_closed_pipe_cuts_the_stream_short_and_its_result_says_so() {
    // More events than a pipe holds, so it cannot end before its reader does.
    let desk = Desk::new().with("a.csv", rows(0..20_000));
    let line = "stream a.csv --open-cost 1 --events --certify -o r.json -o r.svg";
    let mut child = desk.command(line).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let end = child.wait_with_output().unwrap();
    let errors = String::from_utf8(end.stderr).unwrap();
    assert!(end.status.success(), "{errors}");
    assert!(errors.contains("standard output was closed: the stream was cut short"), "{errors}");
    assert!(desk.read("r.svg").contains("cut short"));

    let result: Value = serde_json::from_str(&desk.read("r.json")).unwrap();
    let why = result["unverified_because"].as_str().unwrap();
    assert!(why.contains("cut short") && why.contains("nor certified"));
    assert_eq!(result["verified"], false);
    assert!(["cost", "lower_bound", "ratio"].iter().all(|key| result[key].is_null()));
    let served = result["customers"].as_u64().unwrap() as usize;
    desk.with("served.csv", rows(0..served)).verify("served.csv", &result).done();
}

#[test]
fn a_stop_at_the_last_customer_does_not_cut_the_stream_short() {
    let desk = Desk::new().with("a.csv", rows(0..5));
    for (last, is_whole) in [(3, false), (4, true)] {
        let (input, options) = (Default::default(), Options::new(1.0));
        let answer = stream::run_with(desk.path("a.csv"), &input, &options, |event| match event {
            Event::Served(decision) if decision.customer == last => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        });
        let answer = answer.unwrap();
        assert_eq!((answer.is_cut_short(), answer.report().verified), (!is_whole, is_whole));
        assert_eq!(answer.report().get("customers").unwrap(), Some(last + 1));
    }
}

#[test]
fn a_stop_before_the_first_customer_does_not_call_the_input_empty() {
    let desk = Desk::new();
    let mut child = desk.command("stream - --open-cost 1 --time-limit 0").spawn().unwrap();
    let _open = child.stdin.take();
    let errors = child.wait_with_output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&errors).contains("cut short before its first customer"));
}

#[test]
fn a_stream_whose_sites_stand_anywhere_is_held_against_an_optimum_anywhere() {
    let desk = Desk::new().with("a.csv", "x,y\n0,0\n2,0\n0,2\n2,2\n");
    // One site in the middle is best, and no corner is as good.
    let optimum = 100.0 + 4.0 * 2_f64.sqrt();
    for flags in ["--certify", "--against sites", "--against plane", "--certify --no-verify"] {
        let run = desk.run(&format!(
            "stream a.csv --open-cost 100 --place centre --bounds 0,0,2,2 {flags} --json"
        ));
        let result = run.json();
        assert_close(&result["cost"], optimum);
        assert!((0.98 * optimum..=optimum).contains(&result["lower_bound"].as_f64().unwrap()));
        assert_eq!(
            (&result["ratio"]["low"], &result["options"]["against"]),
            (&json!(1.0), &json!("plane"))
        );
        assert_eq!(run.err.contains("warning"), flags == "--against sites");
        desk.verify("a.csv", &result).prints(&["any number of sites anywhere"]);
    }
}

#[test]
fn on_the_sphere_too_the_bound_holds_for_sites_between_the_customers() {
    // Three towns a degree from the pole, which is the best place for one site.
    let desk = Desk::new().with("a.csv", "lon,lat\n0,89\n120,89\n-120,89\n");
    let optimum = 500.0 + 3.0 * 6371.0088_f64.to_radians();
    let result = desk.json("stream a.csv --open-cost 500 --certify");
    assert!(
        (0.98 * optimum..=optimum).contains(&result["lower_bound"].as_f64().unwrap()),
        "{result}"
    );
    desk.verify("a.csv", &result).done();
}
