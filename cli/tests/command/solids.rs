//! `minisum weber` on a solid.

mod files;

use serde_json::json;

use crate::{Desk, LINE, assert_close};

/// A box of 2 by 4 by 6, whose best site is its middle, at a cost of 3.
const BOX: &str = "v 0 0 0\nv 2 0 0\nv 0 4 0\nv 2 4 0\nv 0 0 6\nv 2 0 6\nv 0 4 6\nv 2 4 6\n\
    f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
const HALL: &str = include_str!("../../samples/hall.obj");

fn desk() -> Desk {
    let square = "POLYGON ((0 0, 2 0, 2 4, 0 4))";
    Desk::new().with("box.obj", BOX).with("hall.obj", HALL).with("floor.wkt", square)
}

#[test]
fn the_site_is_given_as_text_json_and_csv() {
    let desk = desk();
    let run = desk.run("weber box.obj -o site.json -o site.csv");
    run.prints(&["12 triangles around a volume of 48", "1, 2, 3", "Exact z", "optimal"]);
    assert_eq!(run.err, "");
    assert_eq!(desk.read("site.csv"), "site,x,y,z,mean_distance\n1,1,2,3,3\n");
    let result: serde_json::Value = serde_json::from_str(&desk.read("site.json")).unwrap();
    assert_eq!(result["sites"], json!([{"x": 1.0, "y": 2.0, "z": 3.0}]));
    assert_eq!([&result["format"], &result["options"]["dimensions"]], [2, 3]);
    desk.run("verify box.obj site.json").prints(&["exact: the optimum costs 3"]);
}

#[test]
fn the_picture_marks_the_site_in_three_views() {
    let desk = desk();
    desk.run("weber box.obj -o site.svg").done();
    let picture = desk.read("site.svg");
    for label in
        ["x →  y ↑", "x →  z ↑", "y →  z ↑", ">1.00, 2.00<", ">1.00, 3.00<", ">2.00, 3.00<"]
    {
        assert!(picture.contains(label), "{label} in {picture}");
    }
}

#[test]
fn a_solid_is_no_layer() {
    for file in ["site.geojson", "site.gpkg"] {
        let desk = desk();
        desk.run(&format!("weber box.obj -o {file}")).fails(2, &[file, "on no map"]);
        assert!(!desk.path(file).exists());
    }
}

#[test]
fn flags_that_have_no_meaning_for_a_solid_are_errors() {
    let desk = desk().with("site.json", r#"{"problem": "weber", "sites": [[1, 2, 3]]}"#);
    for flag in [
        "--distance geodesic",
        "-p 2",
        "--allowed floor.wkt",
        "--weight people",
        "--orientations 4",
        "--rotate 10",
        "--layer roof",
        "--crs EPSG:27700",
        "--planar",
        "--unit m",
    ] {
        let name = flag.split(' ').next().unwrap();
        desk.run(&format!("weber box.obj {flag}")).fails(2, &[name, "for a region"]);
        desk.run(&format!("verify box.obj site.json {flag}")).fails(2, &[name]);
    }
    desk.run("weber box.obj --seed 1").fails(2, &["--seed"]);
}

#[test]
fn the_flags_for_effort_are_obeyed() {
    let desk = desk();
    let best = desk.json("weber hall.obj --threads 1");
    assert_eq!(desk.json("weber hall.obj --threads 3"), best);
    let unchecked = desk.json("weber hall.obj --no-verify");
    assert_eq!((&unchecked["verified"], &unchecked["sites"]), (&json!(false), &best["sites"]));
    let rough = desk.json("weber hall.obj --gap 50%");
    assert_eq!(rough["status"], "bounded");
    for result in [best, unchecked, rough] {
        desk.verify("hall.obj", &result).done();
    }
}

#[test]
fn any_point_of_a_solid_can_be_priced() {
    let at = |site: [i32; 3]| json!({"problem": "weber", "sites": [site]});
    desk().verify("box.obj", &at([0, 0, 0])).prints(&["100% more than the optimum"]);
    desk().verify("box.obj", &at([1, 2, 7])).fails(1, &["(1, 2, 7) is outside the solid"]);
}

#[test]
fn a_result_is_never_checked_in_other_dimensions_than_its_own() {
    let desk = desk().with("line.csv", LINE);
    desk.verify("floor.wkt", &desk.json("weber box.obj")).fails(2, &["flat region"]);
    desk.verify("box.obj", &desk.json("weber floor.wkt")).fails(2, &["the input is a solid"]);
    for site in [json!([1, 2, 0]), json!({"x": 1, "y": 2, "z": 0})] {
        let result = json!({"problem": "weber", "sites": [site]});
        desk.verify("floor.wkt", &result).fails(2, &["flat region"]);
    }
    desk.verify("line.csv", &json!({"problem": "median", "sites": [[1, 0, 5]]}))
        .fails(2, &["site"]);
}

#[test]
fn the_height_of_a_place_is_never_confirmed() {
    let result = json!({"problem": "median", "sites": [{"x": 1, "y": 0, "z": 5}]});
    desk().with("line.csv", LINE).verify("line.csv", &result).prints(&["unchecked: sites[].z"]);
}

#[test]
fn a_mesh_is_mended_alike_for_solving_and_for_verifying() {
    let desk = Desk::new().with("open.obj", BOX.replace("f 1 3 4 2\n", ""));
    let run = desk.run("weber open.obj --json");
    assert_close(&run.json()["cost"], 3.0);
    for run in [&run, desk.verify("open.obj", &run.json()).done()] {
        assert!(run.err.contains("filled 1 flat hole; at line 1"), "{}", run.err);
    }
}
