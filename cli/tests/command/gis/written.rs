//! The layers that are written, and names for people.

use rusqlite::Connection;
use serde_json::Value;

use super::{assert_near, assert_towns, desk, point_in};
use crate::{Desk, LINE, assert_close};

fn layer(desk: &Desk, name: &str) -> Value {
    desk.read(name).parse().unwrap()
}

fn query<T: rusqlite::types::FromSql>(desk: &Desk, query: &str) -> T {
    Connection::open(desk.path("o.gpkg")).unwrap().query_row(query, [], |row| row.get(0)).unwrap()
}

#[test]
fn geojson_is_written_in_wgs84_and_is_read_back() {
    let desk = desk();
    desk.run("median feet.shp -p 2 -o o.geojson").done();
    assert_eq!(layer(&desk, "o.geojson").get("crs"), None);
    assert_towns(&desk.verified("median o.geojson:customers -p 2"));
    desk.run("median o.geojson --layer sites -p 2").prints(&["2 customers", "Dunn"]);

    desk.run("median 21_projected_out.geojson -p 2 -o o.geojson").done();
    let alby = &layer(&desk, "o.geojson")["features"][2]["geometry"]["coordinates"];
    assert_near(&alby[0], -18.454_090_59, 1e-7);
    assert_near(&alby[1], 52.557_441_84, 1e-7);
    desk.run("median o.geojson -p 2").warns(&["this is a plan", "--layer"]);
}

#[test]
fn geojson_that_cannot_be_in_wgs84_says_so_and_is_read_back() {
    let desk =
        Desk::new().with("line.csv", LINE).with("a", point_in("EPSG:27200", [2667e3, 6482e3]));
    desk.run("median line.csv -p 2 -o o.geojson").done();
    assert_close(&desk.verified("median o.geojson:customers -p 2")["cost"], 6.0);
    desk.run("median a -p 1 -o o.geojson").done();
    let written = layer(&desk, "o.geojson");
    assert_eq!(written["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::27200");
    assert_eq!(written["features"][0]["geometry"]["coordinates"][0], 2667e3);
    desk.run("median o.geojson:sites -p 1").prints(&["EPSG:27200"]);
}

#[test]
fn a_geopackage_keeps_the_system_and_is_read_back() {
    let desk = desk().with("line.csv", LINE);
    for (file, system) in [
        ("clean.csv", 4326),
        ("21_projected_out.geojson", 27700),
        ("feet.shp", 100_000),
        ("line.csv", -1),
    ] {
        let first = desk.json(&format!("median {file} -p 2 -o o.gpkg"));
        assert_eq!(query::<i64>(&desk, "SELECT max(srs_id) FROM gpkg_geometry_columns"), system);
        let again = desk.verified("median o.gpkg:customers -p 2 --candidates o.gpkg:sites");
        assert_eq!(again["cost"], first["cost"], "{file}");
    }
}

#[test]
fn every_job_writes_a_geopackage_in_its_system() {
    let desk = desk();
    for (line, sites, column) in [
        ("center atlas.gpkg:lots -p 2", 2, "customers"),
        ("rollout atlas.gpkg:lots --steps 3", 3, "step"),
        ("stream atlas.gpkg:lots --open-cost 1", 6, "opened_at"),
        ("weber atlas.gpkg:tracts", 1, "mean_distance"),
    ] {
        desk.run(&format!("{line} -o o.gpkg")).prints(&["EPSG:26919"]);
        let count = format!("SELECT count({column}) FROM sites WHERE length(geom) = 29");
        assert_eq!(query::<i64>(&desk, &count), sites, "{line}");
        assert_eq!(query::<i64>(&desk, "SELECT min(srs_id) FROM gpkg_contents"), 26919);
        assert_eq!(query::<String>(&desk, "PRAGMA integrity_check"), "ok");
    }
    desk.run("median atlas.gpkg:edges -p 1 -o o.gpkg").done();
    assert_eq!(query::<String>(&desk, "SELECT max(data_type) FROM gpkg_contents"), "attributes");
    assert_eq!(query::<f64>(&desk, "SELECT sum(distance) FROM customers"), 5.5);
}

#[test]
fn text_in_a_geopackage_stays_text() {
    let desk = Desk::new().with("a.csv", "id,name,x,y\n007,'); DROP TABLE sites; --,0,0\n");
    desk.run("median a.csv -p 1 -o o.gpkg").done();
    assert_eq!(query::<String>(&desk, "SELECT id FROM sites"), "007");
    assert_eq!(query::<String>(&desk, "SELECT name FROM sites"), "'); DROP TABLE sites; --");
}

#[test]
fn a_file_that_a_layer_is_read_from_is_not_overwritten() {
    let desk = desk();
    for line in [
        "median atlas.gpkg:towns -p 1",
        "median clean.csv -p 1 --candidates ./atlas.gpkg:lots",
        "weber tracts.shp --allowed atlas.gpkg:tracts",
    ] {
        desk.run(&format!("{line} -o atlas.gpkg")).fails(2, &["this is an input"]);
    }
}

#[test]
fn a_name_that_repeats_is_shown_with_its_id() {
    let desk = desk().with("twins.csv", "name,x,y\nUnion,0,0\nUnion,9,0\n");
    for line in ["median same_names.csv -p 3", "rollout same_names.csv --steps 3"] {
        let run = desk.run(&format!("{line} -o o.svg"));
        run.prints(&["Union (101)", "Union (102)", "Lake  "]);
        assert!(desk.read("o.svg").contains("Union (102)"));
    }
    desk.run("stream same_names.csv --open-cost 1 --candidates same_names.csv")
        .prints(&["Union (102)"]);
    desk.run("median twins.csv -p 2").prints(&["Union (#0)", "Union (#1)"]);
}
