//! Knowing a file's coordinate system, and bringing files into one.

use serde_json::json;

use super::{TOWNS_COST, assert_near, assert_site, assert_towns, desk, fixture, point_in};
use crate::{Desk, assert_close};

const ESRI_BRITISH_GRID: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",
    DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],
    UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],
    PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],
    PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],
    PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]"#;

/// Its datum has the ellipsoid of WGS 84, but is 300 m off.
const ESRI_GREEK_GRID: &str = r#"PROJCS["Greek_Grid",GEOGCS["GCS_GGRS_1987",
    DATUM["D_GGRS_1987",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],
    UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],
    PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],
    PARAMETER["Central_Meridian",24.0],PARAMETER["Scale_Factor",0.9996],
    PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;

const CARDIFF: [f64; 2] = [-3.18, 51.5];
const CARDIFF_IN_GRID: [f64; 2] = [318_188.488, 178_556.212];

fn pair(customer: String, candidate: String) -> Desk {
    Desk::new().with("a", customer).with("b", candidate)
}

const BOTH: &str = "median a -p 1 --candidates b";

#[test]
fn every_name_for_degrees_is_known() {
    let desk = desk();
    for file in ["07_crs_4674.geojson", "07_crs_uri.geojson", "07_srid_4269.csv"] {
        assert_towns(&desk.verified(&format!("median {file} -p 2")));
    }
    let layer = String::from_utf8(fixture("07_crs_4674.geojson")).unwrap();
    for name in [
        "EPSG:4267",
        "epsg:7844",
        "urn:ogc:def:crs:EPSG:6.6:6668",
        "http://www.opengis.net/gml/srs/epsg.xml#4490",
        "EPSG:4171+5720",
        "WGS84",
        "CRS:84",
        "urn:ogc:def:crs:OGC:1.3:CRS84",
        "http://www.opengis.net/def/crs/OGC/0/CRS84h",
    ] {
        let text = layer.replace("urn:ogc:def:crs:EPSG::4674", name);
        assert_towns(&desk.pipe("median - -p 2 --json", &text).json());
    }
}

#[test]
fn a_crs_is_found_in_every_form_and_place() {
    let desk = desk();
    assert_near(&desk.verified("median 20_crs_code.geojson -p 2")["cost"], 232_405_719.0, 1.0);
    let link =
        json!({"type": "link", "properties": {"href": "https://example.org/epsg/27700/proj4/"}});
    let feature = |x: u32, crs: &serde_json::Value| {
        let geometry = json!({"type": "Point", "crs": crs, "coordinates": [x, 0]});
        json!({"type": "Feature", "geometry": geometry, "properties": {}})
    };
    let [a, b] = [0, 7].map(|x| feature(x, &link));
    let collection = json!({"type": "FeatureCollection", "features": [a, b]});
    for text in [collection.to_string(), format!("{a}\n{b}\n")] {
        desk.pipe("median - -p 1", &text).prints(&["British National Grid (EPSG:27700)", " 7 m"]);
    }
    let mixed = format!("{a}\n{}\n", feature(7, &json!(null)));
    desk.pipe("median - -p 1", &mixed).fails(2, &["feature 2", "EPSG:27700", "one system"]);
    let mixed = "SRID=4326;POINT(0 0)\nSRID=27700;POINT(1 1)\n";
    desk.pipe("median - -p 1", mixed).fails(2, &["SRID=4326 and SRID=27700"]);
}

#[test]
fn a_projected_layer_is_measured_in_its_own_unit() {
    let desk = desk();
    assert_close(&desk.verified("median feet.shp -p 2")["cost"], 8_023_350_779.989_366);
    desk.run("median feet.shp -p 2").prints(&["Massachusetts", "in US survey feet", "Mean ft"]);
    desk.run("median feet.shp -p 2 --unit km").fails(2, &["--unit"]);
    let miles = desk.verified("median feet.shp -p 2 --metric great-circle --unit mi");
    assert_near(&miles["cost"], TOWNS_COST / 1.609344, 0.1);
}

#[test]
fn transformations_agree_with_pyproj() {
    for (system, degrees, planar, tolerance) in [
        ("EPSG:27700", CARDIFF, CARDIFF_IN_GRID, 0.01),
        (ESRI_BRITISH_GRID, CARDIFF, CARDIFF_IN_GRID, 0.01),
        (ESRI_GREEK_GRID, [23.7, 38.0], [473_511.081, 4_205_569.56], 0.01),
        ("EPSG:28992", [5.1, 52.1], [135_321.218, 456_900.428], 0.1),
        ("EPSG:2056", [8.5, 47.4], [2_680_120.182, 1_250_450.279], 0.01),
        ("EPSG:2263", [-73.9, 40.7], [1_011_978.077, 194_321.166], 0.01),
        ("EPSG:3857", [-0.14, 51.5], [-15_584.729, 6_710_219.083], 0.01),
        ("EPSG:3035", [24.9, 60.2], [5_142_477.849, 4_208_976.226], 0.01),
        ("EPSG:27572", [2.35, 48.85], [600_990.892, 2_427_961.512], 0.01),
        ("EPSG:5070", [-100.5, 40.0], [-380_659.55, 1_895_991.721], 0.01),
        // For NAD27, pyproj takes a shift for the east of the United States.
        ("EPSG:26717", [-80.5, 38.0], [543_881.42, 4_205_721.178], 5.0),
    ] {
        let (plane, globe) = (point_in(system, planar), point_in("CRS84", degrees));
        assert_site(&pair(plane.clone(), globe.clone()).verified(BOTH), planar, tolerance);
        assert_site(&pair(globe, plane).verified(BOTH), degrees, tolerance * 2e-5);
    }
}

#[test]
fn candidates_are_brought_into_the_system_of_the_customers() {
    let desk = desk();
    let result = desk.verified("median atlas.gpkg:towns -p 2 --candidates atlas.gpkg:lots");
    assert_near(&result["cost"], TOWNS_COST, 0.1);
    let result = desk.verified("median feet.shp -p 2 --candidates clean.csv");
    assert_near(&result["cost"], 8_023_350_779.99, 100.0);
    let desk = pair(point_in("EPSG:27700", CARDIFF_IN_GRID), point_in("CRS84", CARDIFF));
    desk.run(BOTH).prints(&["brought from WGS 84 (EPSG:4326) into OSGB", "without a datum grid"]);
}

#[test]
fn the_candidates_of_a_stream_and_existing_sites_are_brought_in_too() {
    let table = format!("x,y\n{},{}\n", CARDIFF_IN_GRID[0], CARDIFF_IN_GRID[1]);
    let desk = pair(table, point_in("CRS84", CARDIFF));
    for line in ["stream a --open-cost 1 --candidates b", "median a -p 1 --existing-file b"] {
        let line = format!("{line} --crs EPSG:27700");
        assert_site(&desk.verified(&line), CARDIFF_IN_GRID, 0.01);
        desk.run(&format!("{line} -o o.geojson")).prints(&["in metres"]);
        assert_site(&desk.json("median o.geojson:sites -p 1"), CARDIFF, 1e-7);
    }
}

#[test]
fn a_flag_that_no_layer_obeys_is_an_error() {
    let desk = desk();
    desk.run("median feet.shp -p 2 --crs EPSG:27700").fails(2, &["--crs"]);
    desk.run("median feet.shp -p 2 --crs EPSG:2249").is_quiet();
    desk.run("median towns.kml -p 2 --layer lots").fails(2, &["--layer"]);
    desk.run("median atlas.gpkg:towns -p 2 --encoding big5").fails(2, &["--encoding"]);
    desk.verified("median towns.shp -p 2 --candidates atlas.gpkg --layer lots");
}

#[test]
fn two_spellings_of_one_system_change_no_coordinate() {
    let at = [318_188.123_456_789, 178_556.987_654_321];
    let desk = pair(point_in("EPSG:27700", at), point_in(ESRI_BRITISH_GRID, at));
    assert_site(&desk.verified(BOTH), at, 0.0);
    assert!(!desk.run(BOTH).out.contains("brought"));
}

#[test]
fn a_projection_need_not_be_supported_until_it_is_transformed() {
    let (grid, at) = ("EPSG:27200", [2_667_000.0, 6_482_000.0]);
    pair(point_in(grid, at), point_in(grid, at)).run(BOTH).prints(&["New Zealand", "in metres"]);
    let mixed = pair(point_in(grid, at), point_in("CRS84", [174.7, -36.8]));
    mixed.run(BOTH).fails(2, &["b: ", "EPSG:27200", "not supported", "one system"]);
    let astray = pair(point_in("EPSG:32631", [5e5, 0.0]), point_in("CRS84", [93.0, 0.0]));
    astray.run(BOTH).fails(2, &["(93, 0)", "has no place in"]);
}

#[test]
fn a_system_that_is_not_understood_is_never_guessed() {
    let run = |system, at, flags: &str| {
        Desk::new().pipe(&format!("median - -p 1 {flags}"), &point_in(system, at))
    };
    run("ESRI:102003", [1e6, 1e6], "").prints(&["ESRI:102003", "the unit of the coordinates"]);
    run("EPSG:9782", [2.35, 48.85], "").fails(2, &["EPSG:9782 is not known", "--crs", "--planar"]);
    run("EPSG:9782", [2.35, 48.85], "--crs EPSG:4326").prints(&["great circle"]);
    run("EPSG:4807", [0.5, 54.0], "").fails(2, &["not in degrees"]);
    run("EPSG:4978", [4e6, 2e5], "").fails(2, &["centre of the Earth"]);
    desk().run("median clean.csv -p 1 --crs EPSG:99999").fails(2, &["--crs names no known system"]);
}

#[test]
fn a_file_without_a_system_is_never_joined_in_silence() {
    let table = format!("x,y\n{},{}\n", CARDIFF_IN_GRID[0], CARDIFF_IN_GRID[1]);
    let desk = pair(point_in("EPSG:27700", CARDIFF_IN_GRID), table.clone());
    desk.run(BOTH).warns(&["states no coordinate system", "EPSG:27700", "--crs"]);
    desk.run(&format!("{BOTH} --crs EPSG:27700")).is_quiet();
    pair("lat,lon\n51.5,-3.18\n".into(), table).run(BOTH).fails(2, &["--crs"]);
}

#[test]
fn crs_is_for_x_and_y_while_lat_and_lon_stay_degrees() {
    let table = format!("x,y\n{},{}\n", CARDIFF_IN_GRID[0], CARDIFF_IN_GRID[1]);
    let line = format!("{BOTH} --crs EPSG:27700");
    let geojson = json!({"type": "Point", "coordinates": CARDIFF}).to_string();
    for degrees in ["lat,lon\n51.5,-3.18\n".to_owned(), geojson] {
        assert_site(&pair(table.clone(), degrees.clone()).verified(&line), CARDIFF_IN_GRID, 0.01);
        assert_site(&pair(degrees, table.clone()).verified(&line), CARDIFF, 1e-7);
    }
    let undeclared = json!({"type": "Point", "coordinates": CARDIFF_IN_GRID}).to_string();
    let desk = Desk::new();
    desk.pipe("median - -p 1", &undeclared).fails(2, &["--crs"]);
    desk.pipe("median - -p 1 --crs EPSG:27700", &undeclared).prints(&["in metres"]);
}

#[test]
fn web_mercator_comes_with_its_factor() {
    // 60° north, where it doubles each length.
    let desk = Desk::new().with("a.csv", "x,y\n0,8399737.89\n1000,8399737.89\n");
    desk.run("median a.csv -p 1 --crs EPSG:3857").warns(&["Web Mercator", " 2 times", "--metric"]);
    let line = "median a.csv -p 1 --crs EPSG:3857 --metric great-circle --unit m";
    desk.run(line).is_quiet();
    assert_near(&desk.verified(line)["cost"], 500.0 * 6371.0088 / 6378.137, 0.01);
}

#[test]
fn x_and_y_that_look_like_degrees_get_a_warning() {
    let desk = desk();
    for file in ["07_point_x.csv", "xy_degrees.csv"] {
        desk.run(&format!("median {file} -p 2")).warns(&["look like degrees", "--crs EPSG:4326"]);
    }
    assert_towns(&desk.verified("median 07_point_x.csv -p 2 --crs EPSG:4326"));
    desk.run("median 07_point_x.csv -p 2 --crs EPSG:27700").warns(&["look like degrees"]);
    for flag in ["--planar", "--metric euclidean"] {
        desk.run(&format!("median 07_point_x.csv -p 2 {flag}")).is_quiet();
    }
    for rows in ["0.123,0.876\n0.95,0.911", "2.5,3\n4,4.5", "40,50\n41,52", "3.141,80.2\n75.5,9.27"]
    {
        desk.pipe("median - -p 1", &format!("x,y\n{rows}\n")).is_quiet();
    }
}
