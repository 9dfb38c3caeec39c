//! Sites anywhere on the globe, in each command that has them.

use serde_json::json;

use crate::{Desk, assert_close};

/// Kilometres in a degree of a great circle.
const DEGREE: f64 = 6371.0088 * std::f64::consts::PI / 180.0;

/// Three towns a degree from the north pole, and four a degree from where the antimeridian crosses
/// the equator.
const POLAR: &str = "lon,lat\n0,89\n120,89\n-120,89\n";
const PACIFIC: &str = "179,0\n-179,0\n180,1\n180,-1\n";

#[test]
fn the_centre_is_proven_and_a_false_claim_about_it_is_refuted() {
    let desk = Desk::new().with("a.csv", POLAR);
    desk.run("median a.csv -p 1 --anywhere").prints(&["anywhere on the globe", "(optimal)"]);
    let result = desk.json("median a.csv -p 1 --anywhere --unit mi");
    assert_close(&result["cost"], 3.0 * DEGREE / 1.609344);
    desk.verify("a.csv", &result).prints(&["anywhere on the globe"]);

    let cost = result["cost"].as_f64().unwrap();
    let mut raised = result.clone();
    raised["lower_bound"] = json!(cost * (1.0 + 1e-8));
    desk.verify("a.csv", &raised).fails(1, &["lower_bound"]);
    let mut moved = result;
    (moved["sites"], moved["cost"]) = (json!([[0, 89.9]]), json!(null));
    desk.verify("a.csv", &moved).fails(1, &["status"]);
}

#[test]
fn each_size_of_a_sweep_has_its_sites_between_the_towns() {
    let desk = Desk::new().with("a.csv", format!("{POLAR}{PACIFIC}"));
    let sweep = desk.json("median a.csv -p 1..2 --anywhere --gap 0.1%");
    assert_close(&sweep["results"][1]["cost"], 7.0 * DEGREE);
    assert!(sweep["results"][1]["lower_bound"].as_f64().unwrap() > 6.99 * DEGREE);
    desk.verify("a.csv", &sweep).done();
}

#[test]
fn an_existing_site_stays_while_a_new_one_goes_between_the_towns() {
    let desk = Desk::new().with("a.csv", format!("{POLAR}{PACIFIC}"));
    let desk = desk.with("open.csv", "lon,lat\n0,90\n");
    let result = desk.json("median a.csv -p 2 --anywhere --existing-file open.csv --gap 0.1%");
    assert_close(&result["cost"], 7.0 * DEGREE);
    assert_eq!(result["sites"][0]["y"], 90.0);
    desk.verify("a.csv", &result).done();
}

#[test]
fn a_roll_out_is_held_against_the_best_sites_on_the_globe() {
    let desk = Desk::new().with("a.csv", POLAR);
    // From one town to another, by the law of cosines.
    let (sin, cos) = 1_f64.to_radians().sin_cos();
    let side = (cos * cos - sin * sin / 2.0).acos().to_degrees();
    for (method, ratio) in [("mwd", 2.0 * side / 3.0), ("greedy", 1.0)] {
        let result =
            desk.json(&format!("rollout a.csv --steps 1 --against plane --method {method}"));
        assert_close(&result["ratio"]["low"], ratio);
        assert!(result["ratio"]["high"].as_f64().unwrap() < 1.001 * ratio);
        desk.verify("a.csv", &result).done();
    }
}

/// The search over arcs stops below its bound.
#[test]
fn a_stored_certificate_for_chords_still_proves_its_bound() {
    Desk::of_folder("cases").run("verify chords.csv chords.json").prints(&["lower_bound"]);
}
