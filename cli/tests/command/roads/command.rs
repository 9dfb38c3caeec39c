//! The flags, the result that records them, and checking it.

use serde_json::json;

use super::{Osm, STEP, STREET, assert_near, table};
use crate::Desk;

/// Two banks of a river, with a bridge at the far end. `p0` is just across from `p1`.
fn river() -> Osm {
    Osm::default().way(STREET, &[(0.0, 0.0), (10.0, 0.0), (10.0, 1.0), (0.0, 1.0)])
}

fn desk() -> Desk {
    let homes = table(&[(0.0, 0.0), (0.0, 1.0), (8.0, 1.0)]);
    Desk::new().with("town.osm", river().text()).with("homes.csv", homes)
}

#[test]
fn each_job_travels_on_the_roads_and_its_result_verifies() {
    let desk = desk();
    for (job, cost) in [
        ("median -p 1", 21.0 * STEP),
        ("center -p 1", 13.0 * STEP),
        ("facility --open-cost 1000", 2000.0 + 8.0 * STEP),
        ("cover --within 900", 2.0),
    ] {
        let result = desk.json(&format!("{job} homes.csv --roads town.osm --unit m"));
        assert_near(result["cost"].as_f64().unwrap(), cost);
        desk.verify("homes.csv", &result).done();
    }
    for job in ["centdian -p 1", "rollout", "median -p 1..2", "cover --within 15 -p 1..2"] {
        let result = desk.json(&format!("{job} homes.csv --roads town.osm --travel walk"));
        desk.verify("homes.csv", &result).prints(&["roads_digest"]);
    }
}

#[test]
fn a_result_records_the_defaults_and_needs_format_2() {
    let result = desk().json("median homes.csv -p 1 --roads town.osm --max-snap 80");
    let options =
        ["roads", "travel", "unit", "max_snap", "metric"].map(|key| &result["options"][key]);
    assert_eq!(
        json!([result["format"], options]),
        json!([2, ["town.osm", "car", "min", 80.0, null]])
    );
}

#[test]
fn candidates_and_existing_sites_join_the_roads_too() {
    let desk = desk()
        .with("lots.csv", "id,lon,lat,open\nsouth,0.001,-0.001,0\nbridge,0.011,0.0005,1\n")
        .with("open.csv", "id,lon,lat\nnorth,0.001,0.002\n");
    for (flags, steps) in [
        ("-p 1 --candidates lots.csv", 11.5 + 11.5 + 3.5),
        ("-p 2 --candidates lots.csv --existing-column open", 2.0 + 11.5 + 3.5),
        ("-p 1 --existing-file open.csv", 21.0 + 2.0 + 8.0),
    ] {
        let result = desk.json(&format!("median homes.csv --roads town.osm --unit m {flags}"));
        assert_near(result["cost"].as_f64().unwrap(), steps * STEP);
        desk.verify("homes.csv", &result).done();
    }
}

#[test]
fn a_result_for_another_network_is_refuted() {
    let desk = desk();
    let mut result = desk.json("median homes.csv -p 1 --roads town.osm");
    // A side street changes no trip, and a footway not even the network.
    let side = [(10.0, 0.0), (12.0, 0.0)];
    let desk = desk
        .with("side.osm", river().way(STREET, &side).text())
        .with("path.osm", river().way("highway=footway", &side).text());
    let verify = |flags, result: &_| desk.verify(&format!("homes.csv {flags}"), result);
    verify("--roads side.osm", &result)
        .fails(1, &["roads_digest: the result is for another network"]);
    verify("--roads path.osm --max-snap 5", &result).done();
    verify("--travel walk", &result).fails(1, &["options.travel"]);
    verify("--unit km", &result).fails(1, &["options.unit"]);

    result["options"]["travel"] = json!("bike");
    verify("", &result).fails(1, &["another network"]);
    result["options"] = json!({"p": 1, "roads_digest": "0"});
    verify("", &result).fails(2, &["options.roads_digest", "names none"]);
}

#[test]
fn another_solvers_answer_is_checked_on_the_roads_that_flags_name() {
    let answer = |site| json!({"problem": "median", "sites": [site], "status": "optimal"});
    let verify =
        |site| desk().verify("homes.csv --roads town.osm --travel walk --bound", &answer(site));
    verify("p2").done();
    verify("p1").fails(1, &["status"]);
}

#[test]
fn roads_are_found_beside_a_moved_result_and_never_overwritten() {
    let desk = desk();
    let mut result = desk.json("median homes.csv -p 1 --roads town.osm");
    result["options"]["roads"] = json!("elsewhere/town.osm");
    desk.verify("homes.csv", &result).done();

    let desk =
        desk.with("streets.geojson", r#"{"type": "LineString", "coordinates": [[0, 0], [1, 0]]}"#);
    desk.run("median homes.csv -p 1 --roads streets.geojson -o streets.geojson")
        .fails(2, &["streets.geojson"]);
    assert!(desk.read("streets.geojson").contains("[[0, 0], [1, 0]]"));
}

#[test]
fn a_layer_of_roads_is_chosen_by_its_name() {
    let folder = |name, end| {
        format!(
            "<Folder><name>{name}</name><Placemark><LineString><coordinates>0,0 {end},0 {end},0.001 0,0.001</coordinates></LineString></Placemark></Folder>"
        )
    };
    let desk = desk()
        .with("city.kml", format!("<kml>{}{}</kml>", folder("near", 0.01), folder("far", 0.02)));
    for (flags, steps) in [("city.kml:near", 21.0), ("city.kml --layer far", 41.0)] {
        let result = desk.json(&format!("median homes.csv -p 1 --unit m --roads {flags}"));
        assert_near(result["cost"].as_f64().unwrap(), steps * STEP);
        desk.verify("homes.csv", &result).done();
    }
}

#[test]
fn flags_of_roads_are_refused_where_they_have_no_meaning() {
    let desk = desk()
        .with("edges.csv", "from,to,length\nA,B,1\n")
        .with("plot.geojson", r#"{"type": "Polygon", "coordinates": [[[0,0],[1,0],[0,1],[0,0]]]}"#);
    for (line, words) in [
        ("median homes.csv -p 1 --travel walk", "--travel needs --roads"),
        ("median homes.csv -p 1 --max-snap 9", "--max-snap needs --roads"),
        ("median homes.csv -p 1 --unit min", "--unit min is for travel on --roads"),
        ("median homes.csv -p 1 --roads town.osm --max-snap -1", "--max-snap -1 is negative"),
        ("median homes.csv -p 1 --roads town.osm --metric manhattan", "--metric and --roads"),
        ("median homes.csv -p 1 --roads town.osm --round up", "--round is for points"),
        ("median homes.csv -p 1 --roads town.osm --planar", "--planar is not for these roads"),
        ("median homes.csv -p 1 --roads town.osm --directed", "--directed is for edge lists"),
        ("median homes.csv -p 1 --roads town.osm --anywhere", "--anywhere needs points in a plane"),
        ("median homes.csv -p 1 --roads town.osm:roads", "this file has no layers"),
        ("median homes.csv -p 1 --roads nowhere.osm", "nowhere.osm: "),
        ("median edges.csv -p 1 --roads town.osm", "this file gives its own distances"),
        ("median town.osm -p 1", "give it with --roads"),
        ("stream homes.csv --open-cost 1 --roads town.osm", "a stream measures straight lines"),
        ("stream homes.csv --open-cost 1 --unit min", "--unit min is for travel on --roads"),
        ("weber plot.geojson --unit min", "--unit min is for travel on --roads"),
        ("weber plot.geojson --roads town.osm", "--roads"),
    ] {
        desk.run(line).fails(2, &[words]);
    }
    Desk::of_folder("roads").run("median bautzen.osm.pbf -p 1").fails(2, &["PBF", "with --roads"]);
    let region = desk.json("weber plot.geojson");
    desk.verify("plot.geojson --roads town.osm", &region).fails(2, &["options.roads"]);
}
