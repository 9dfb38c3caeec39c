//! `minisum weber` on boundaries that overlap, cross or leave gaps.

use serde_json::Value;

use crate::{Desk, Run, assert_close};

const LEFT: &str = "POLYGON ((0 0, 1 0, 1 1, 0 1))";

fn weber(region: &str, flags: &str) -> Run {
    Desk::new().pipe(&format!("weber - --json {flags}"), region)
}

#[track_caller]
fn warns(run: &Run, words: &[&str]) {
    assert!(words.iter().all(|word| run.done().err.contains(word)), "{words:?} in {}", run.err);
}

/// Their exact forms hold only for the very rings that they were made for.
#[test]
fn stored_results_for_a_repaired_layer_still_verify() {
    let desk = Desk::of_folder("cases");
    let results = desk.read("wards.jsonl");
    let results: Vec<Value> = results.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    // By shapely, which closes no gaps: even demand, and then weighted, each in both distances.
    let costs = [0.831467, 0.831467, 0.745219, 0.745219];
    assert_eq!(results.len(), costs.len());
    for (result, cost) in results.iter().zip(costs) {
        warns(&desk.verify("wards.geojson", result), &["repaired rings that cross in feature 3"]);
        assert!((result["cost"].as_f64().unwrap() - cost).abs() < 1e-5);
    }
    let moved = desk.read("wards.geojson").replace("50.0171", "50.01710000000001");
    desk.with("moved", moved).verify("moved", &results[0]).fails(1, &["exact"]);
}

#[test]
fn a_sliver_is_counted_once_and_its_area_is_stated() {
    // The right square reaches into the left by a triangle with a base of 1 and a height of 10⁻⁵.
    let region = format!("{LEFT}\nPOLYGON ((1 0, 2 0, 2 1, 1 1, 0.99999 0.5))");
    for flags in ["", "--distance geodesic"] {
        let run = weber(&region, flags);
        warns(&run, &["polygons overlap", "0.000005 (0.00025% of the region)"]);
        assert_eq!(run.json()["exact"]["cost"]["text"], "3/4");
    }
}

#[test]
fn a_gap_is_closed_only_if_it_is_a_hairline_that_parts_the_region_for_travel() {
    let beside = |x: f64| format!("{LEFT}\nPOLYGON (({x} 0, 2 0, 2 1, {x} 1))");
    let closed = weber(&beside(1.00001), "--distance geodesic");
    warns(&closed, &["closed gaps", "0.00001 (0.0005% of the region)"]);
    assert_eq!(closed.json()["exact"]["cost"]["text"], "3/4");
    assert_eq!(weber(&beside(1.00001), "").done().err, "");
    weber(&beside(1.001), "--distance geodesic").fails(2, &["separate parts"]);
}

#[test]
fn a_crack_that_travel_can_go_around_stays_open_with_a_warning() {
    let run =
        weber(&format!("{LEFT}\nPOLYGON ((1 0, 2 0, 2 1, 1.000001 1))"), "--distance geodesic");
    warns(&run, &["goes around 1 crack"]);
    // Each square is 1 from the corner that they share.
    assert!((run.json()["cost"].as_f64().unwrap() - 1.0).abs() < 1e-6);
}

#[test]
fn a_wedge_is_closed_as_far_as_it_is_a_hairline_and_the_rest_is_named() {
    let wedge = |top: f64| format!("{LEFT}\nPOLYGON ((0.99999 0, 2 0, 2 1, {top} 1, 1 0.001))");
    let run = weber(&wedge(1.00011), "--distance geodesic");
    warns(&run, &["closed gaps", "goes around 1 crack", "runs for 0.1 near"]);
    // The top tenth stays open, and no path from the middle has to turn for it.
    assert!((run.json()["cost"].as_f64().unwrap() - 0.75).abs() < 1e-4);
    assert!(!weber(&wedge(1.00009), "--distance geodesic").done().err.contains("goes around"));
}

#[test]
fn a_thin_wall_stays_though_other_polygons_repeat_it_or_cut_it_short() {
    let cost = |region: &str| weber(region, "--distance geodesic").json()["cost"].clone();
    let walled = |from: u32, to: u32| {
        format!(
            "POLYGON ((0 0, 99 0, 99 99, 0 99), (50 {from}, 50.001 {from}, 50.001 {to}, 50 {to}))"
        )
    };
    let slit = "POLYGON ((0 0, 99 0, 99 99, 50.001 99, 50.001 1, 50 1, 50 99, 0 99))".to_owned();
    for region in [walled(1, 98), slit] {
        assert_close(&cost(&format!("{region}\n{region}")), cost(&region).as_f64().unwrap());
    }
    let door = |y: u32| format!("POLYGON ((40 {y}, 60 {y}, 60 {0}, 40 {0}))", y + 2);
    let cut = cost(&[walled(1, 98), door(0), door(97)].join("\n"));
    assert_close(&cut, cost(&walled(2, 97)).as_f64().unwrap());
}

#[test]
fn slivers_that_outnumber_the_features_do_not_stop_a_repair() {
    let block = |x: u32, y: f64, width: u32, height: f64| {
        let (west, east, north) = (500_000 + x, 500_000 + x + width, y + height);
        format!("POLYGON (({west} {y}, {east} {y}, {east} {north}, {west} {north}))\n")
    };
    let wards = [block(0, 5.4e6, 1000, 1e3), block(999, 5.4e6, 1001, 1e3)].concat();
    let slivers = [0, 10, 20].map(|x| block(x, 5.401e6, 5, 1e-3)).concat();
    let run = weber(&(wards + &slivers), "");
    assert!((run.json()["cost"].as_f64().unwrap() - 750.0).abs() < 1e-4);
}

#[test]
fn a_bow_tie_whose_other_half_lies_in_a_neighbour_is_named() {
    let region =
        "POLYGON ((0 0, 10 0, 10 10, 0 10))\nPOLYGON ((10 5, 20 0, 20 10, 10 5, 2 1, 2 9))";
    warns(&weber(region, ""), &["line 2", "inside out is cut out of the polygon"]);
}

#[test]
fn a_twist_is_mended_if_it_is_tiny_and_otherwise_refused_at_its_crossing() {
    let twisted = |by: u32| format!("POLYGON ((0 0, 100 0, 100 100, -{by} 100, 0 {}))", 100 + by);
    warns(&weber(&twisted(4), ""), &["repaired rings", "8 (0.0799% of the region)"]);
    weber(&twisted(5), "").fails(2, &["line 1", "rings cross at (0, 100)"]);
}

#[test]
fn a_bow_tie_is_refused_at_its_crossing_however_it_lies() {
    for ring in ["0 0, 2 2, 2 0, 0 2", "0 0, 2 0, 0 2, 2 2", "0 0, 1 0, 1 3, 3 3, 3 1, 0 1"] {
        let region = format!("POLYGON ((5 5, 6 5, 6 6))\nPOLYGON (({ring}))");
        weber(&region, "").fails(2, &["line 2", "rings cross at (1, 1)"]);
    }
}

#[test]
fn vertices_in_no_order_are_refused_as_a_tangle() {
    let vertices = Vec::from_iter(
        (1..=10_000_u64).map(|k| format!("{} {}", k * k % 99_991, k * k * k % 100_003)),
    );
    weber(&format!("POLYGON (({}))", vertices.join(",")), "").fails(2, &["out of order"]);
}

#[test]
fn holes_that_share_an_edge_leave_a_line_between_them_that_is_named() {
    for holes in ["(1 1, 2 1, 2 3, 1 3), (2 1, 3 1, 3 3, 2 3)", "(1 1, 3 1, 3 3), (1 1, 3 3, 1 3)"]
    {
        let region = format!("POLYGON ((0 0, 4 0, 4 4, 0 4), {holes})");
        let run = weber(&region, "");
        warns(&run, &["no width at (2, 2)", "a site may stand there"]);
        // From (2, 2): (16 × 2 − 4 × 1) / 12.
        assert_close(&run.json()["cost"], 7.0 / 3.0);
        warns(&weber(&region, "--distance geodesic"), &["no width at (2, 2)", "travel passes"]);

        let desk = Desk::new().with("holed", &region).with("left", LEFT);
        warns(&desk.run("weber left --allowed holed"), &["holed: line 1 has no width"]);
        assert_eq!(desk.run("weber holed --allowed left").done().err, "");

        // A repair makes one hole of them. From (2, 1): (16 × 9/4 − 4 × 3/2) / 12.
        let run = weber(&format!("{region}\n{LEFT}"), "");
        warns(&run, &["takes that out of the region"]);
        assert_close(&run.json()["cost"], 2.5);
    }
}

#[test]
fn a_hole_that_lies_in_another_polygon_is_never_passed_over() {
    let beside = |x: f64| {
        format!(
            "POLYGON ((0 0, 2 0, 2 2, 0 2), (3 1, 3.5 1, 3 1.5))\nPOLYGON (({x} 0, 4 0, 4 2, 2 2))"
        )
    };
    warns(&weber(&beside(2.0), ""), &["line 1", "hole is outside", "cut out of the polygon"]);
    weber(&beside(1.9), "").fails(2, &["line 1", "hole is outside"]);
}
