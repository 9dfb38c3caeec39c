//! Layers as the regions of `weber`.

use serde_json::json;

use super::{assert_near, assert_site, desk, fixture};
use crate::assert_close;

const TRACTS: &str = "\
    POLYGON((300000 4700000,304000 4700000,304000 4703000,300000 4703000),\
            (300500 4700500,301500 4700500,301500 4702000,300500 4702000))\n\
    POLYGON((309000 4700000,312000 4700000,309000 4706000))\n\
    POLYGON((305000 4700000,308000 4700000,308000 4702000,305000 4702000),\
            (307000 4700500,307500 4700500,307500 4701500,307000 4701500))";

#[test]
fn a_layer_gives_the_answer_of_the_same_polygons_in_wkt() {
    let desk = desk().with("tracts.wkt", TRACTS);
    let expected = desk.json("weber tracts.wkt");
    for file in ["tracts.shp", "atlas.gpkg:tracts", "atlas.gpkg --layer tracts"] {
        assert_eq!(desk.verified(&format!("weber {file}"))["exact"], expected["exact"]);
    }
    desk.run("weber tracts.shp").prints(&["NAD_1983_UTM_Zone_19N", "in metres"]);
}

#[test]
fn a_layer_carries_weights() {
    // Dunn has more than half of all the people.
    let desk = desk();
    for file in ["towns.shp", "towns.kml", "atlas.gpkg:towns"] {
        let result = desk.verified(&format!("weber {file} --weight POPULATION"));
        assert_site(&result, [-72.625, 41.75], 1e-9);
    }
    desk.run("weber towns.shp --weight people").fails(2, &["feature 1 (Alby)", "name, population"]);
    desk.run("weber atlas.gpkg:roads").fails(2, &["feature 1", "a line has no area"]);
}

#[test]
fn a_region_in_any_system_of_degrees_is_projected() {
    let plain = "POLYGON((10 60,12 60,12 61,10 61))";
    let desk = desk().with("a.wkt", plain);
    for file in ["07_crs_weber.geojson", "07_srid_weber.wkt", "a.wkt --crs EPSG:4326"] {
        assert_near(&desk.verified(&format!("weber {file}"))["cost"], 55.176, 1e-3);
    }
    let doubtful = desk.pipe("weber -", &plain.replace("61", "60.5"));
    doubtful.warns(&["look like degrees", "--crs"]);
}

#[test]
fn a_stored_result_that_took_degrees_as_a_plane_verifies_and_says_so() {
    let desk = desk();
    for file in ["07_crs_weber.geojson", "07_srid_weber.wkt"] {
        let mut stored = desk.json(&format!("weber {file} --planar"));
        assert_eq!(stored["cost"], 0.75);
        stored["options"].as_object_mut().unwrap().remove("planar").unwrap();
        desk.verify(file, &stored).prints(&["its degrees are taken as a plane"]);
        let proposed = json!({"problem": "weber", "sites": [[11, 60.5]]});
        desk.verify(file, &proposed).prints(&["55.176"]);
    }
}

#[test]
fn heights_and_measures_need_no_tag() {
    let desk = desk().with("m.wkt", "POLYGONM((0 0 1,4 0 1,4 2 1,0 2 1,0 0 1))");
    for file in ["20_ewkt_4d.wkt", "20_ewkt_collection_3d.wkt", "m.wkt"] {
        assert_close(&desk.json(&format!("weber {file}"))["cost"], 1.5);
    }
}

#[test]
fn the_allowed_region_is_brought_into_the_system_of_the_demand() {
    let demand = String::from_utf8(fixture("grid_demand.geojson")).unwrap();
    let plot = String::from_utf8(fixture("degree_plot.geojson")).unwrap();
    let bare = json!({"type": "FeatureCollection", "features": plot.parse::<serde_json::Value>().unwrap()["features"]});
    let desk = desk()
        .with("far.geojson", demand.replace("177000", "187000").replace("179000", "189000"))
        .with("bare.geojson", bare.to_string())
        .with("grid.wkt", "POLYGON((317000 177000,319000 177000,319000 179000,317000 179000))");
    for files in [
        "grid_demand.geojson --allowed degree_plot.geojson",
        "grid_demand.geojson --allowed bare.geojson",
        "grid.wkt --crs EPSG:27700 --allowed bare.geojson",
    ] {
        let result = desk.verified(&format!("weber {files}"));
        assert_site(&result, [318_000.0, 178_000.0], 0.0);
        assert_close(&result["cost"], 1000.0);
    }
    // The plot's northern edge runs from (317494.373, 178567.451) to (318188.488, 178556.212).
    let result = desk.verified("weber far.geojson --allowed degree_plot.geojson");
    assert_site(&result, [317_983.808, 178_559.526], 0.01);
    desk.run("weber grid.wkt --allowed degree_plot.geojson").fails(2, &["unknown plane", "--crs"]);
    let plot = "POLYGON((-3.19 51.49,-3.18 51.49,-3.18 51.5))";
    desk.pipe("weber bare.geojson --allowed -", plot).warns(&["is taken to be", "longitude"]);
    desk.run("weber grid_demand.geojson --allowed grid.wkt").warns(&["grid.wkt", "is taken to be"]);
}

#[test]
fn a_flag_that_no_region_obeys_is_an_error() {
    let desk = desk();
    desk.run("weber tracts.shp --layer roads").fails(2, &["--layer"]);
    desk.run("weber tracts.shp --crs EPSG:27700").fails(2, &["--crs"]);
    desk.run("weber tracts.shp --crs EPSG:26919").is_quiet();
    desk.verified("weber towns.shp --weight population --allowed atlas.gpkg --layer tracts");
}
