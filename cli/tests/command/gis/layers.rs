//! Shapefiles, GeoPackage, KML, GeoJSON and WKT, as places.

use minisum::read::{self, Options};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::json;

use super::{assert_near, assert_site, assert_towns, desk, fixture, zip};
use crate::{Desk, assert_close};

/// Where `towns.dbf` has its first record, and how long each is.
const RECORDS: (usize, usize) = (97, 99);

/// The shapefile `towns`, with one of its files changed.
fn towns_with(extension: &str, change: impl FnOnce(&mut Vec<u8>)) -> Desk {
    let name = format!("towns.{extension}");
    let mut bytes = fixture(&name);
    change(&mut bytes);
    desk().with(&name, bytes)
}

fn without(extensions: &[&str]) -> Desk {
    let desk = desk();
    extensions
        .iter()
        .for_each(|it| std::fs::remove_file(desk.path(&format!("towns.{it}"))).unwrap());
    desk
}

fn atlas_after(statements: &str) -> Desk {
    let desk = desk();
    rusqlite::Connection::open(desk.path("atlas.gpkg")).unwrap().execute_batch(statements).unwrap();
    desk
}

fn kml(body: &str) -> String {
    format!(r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>"#)
}

fn placemark(name: &str, at: &str) -> String {
    format!(
        "<Placemark><name>{name}</name><Point><coordinates>{at}</coordinates></Point></Placemark>"
    )
}

#[test]
fn the_same_towns_cost_the_same_in_every_format() {
    let desk = desk()
        .with("towns.kmz", zip([("files/pin.png", vec![0]), ("doc.kml", fixture("towns.kml"))]));
    for file in [
        "towns.shp",
        "towns.dbf",
        "towns.shx",
        "towns.prj",
        "towns.kml",
        "towns.kmz",
        "towns.kmz:towns",
        "atlas.gpkg:towns",
        "atlas.gpkg --layer Towns",
        "atlas.gpkg.gz:towns",
        "20_seq.geojsons",
        "20_multipoint_lines.geojsonl",
    ] {
        let result = desk.verified(&format!("median {file} -p 2"));
        assert_towns(&result);
        assert_eq!(result["sites"][0]["id"], "Dunn", "{file}");
    }
    let atlas = std::fs::read(desk.path("atlas.gpkg")).unwrap();
    assert_towns(&desk.pipe_bytes("median - -p 2 --layer towns --json", &atlas).json());
}

#[test]
fn a_stream_takes_any_layer() {
    let desk = desk();
    let expected = desk.json("stream clean.csv --open-cost 1e6")["cost"].clone();
    for file in ["towns.shp", "towns.kml", "atlas.gpkg:towns", "20_seq.geojsons"] {
        assert_eq!(desk.verified(&format!("stream {file} --open-cost 1e6"))["cost"], expected);
    }
}

#[test]
fn layers_are_read_from_memory_with_their_sidecars() {
    let options = ["shp", "dbf", "prj"].iter().fold(Options::default(), |options, extension| {
        options.in_memory(format!("a.{extension}"), fixture(&format!("towns.{extension}")))
    });
    let options = options.in_memory("b.gpkg", fixture("atlas.gpkg.gz")).candidates("b.gpkg:tracts");
    let instance = read::instance("a.shp", &options).unwrap();
    assert!(instance.is_geographic());
    assert_eq!((instance.weights()[3], instance.candidates().id(1)), (45_000.0, "Twins"));
}

#[test]
fn a_polygon_stands_at_the_centroid_of_its_area() {
    let desk = desk();
    for file in ["tracts.shp", "atlas.gpkg:tracts"] {
        let result = desk.verified(&format!("median {file} -p 2"));
        assert_site(&result, [302_142.857_142_857, 4_701_535.714_285_715], 1e-6);
        assert_near(&result["sites"][1]["x"], 308_646.551_724_138, 1e-6);
        assert_near(&result["sites"][1]["y"], 4_701_620.689_655_173, 1e-6);
        desk.run(&format!("median {file} -p 2")).prints(&["each polygon stands at its centroid"]);
    }
}

#[test]
fn a_centroid_minds_holes_and_the_antimeridian_in_text_too() {
    // A square of 16 about (2, 2), less one of 4 about (3, 3), whichever way they run.
    let rings = json!([[[0, 0], [4, 0], [4, 4], [0, 4]], [[2, 2], [4, 2], [4, 4], [2, 4]]]);
    let polygon = json!({"type": "Polygon", "coordinates": rings});
    let ring = |side: &str, at: &str| {
        format!("<{side}><LinearRing><coordinates>{at}</coordinates></LinearRing></{side}>")
    };
    let rings =
        ring("innerBoundaryIs", "2,2 2,4 4,4 4,2") + &ring("outerBoundaryIs", "0,0 4,0 4,4 0,4");
    for text in [
        polygon.to_string(),
        json!({"type": "Feature", "geometry": polygon, "properties": {}}).to_string(),
        "SRID=4326;POLYGON((0 0,4 0,4 4,0 4),(2 2,4 2,4 4,2 4))".to_owned(),
        kml(&format!(
            "<Placemark><MultiGeometry><Polygon>{rings}</Polygon></MultiGeometry></Placemark>"
        )),
    ] {
        let desk = Desk::new().with("a", &text);
        assert_site(&desk.verified("median a -p 1"), [5.0 / 3.0; 2], 1e-12);
        desk.run("median a -p 1").prints(&["each polygon stands at its centroid"]);
    }
    let whole =
        json!({"type": "Polygon", "coordinates": [[[179, 0], [-177, 0], [-177, 2], [179, 2]]]});
    let cut = "MULTIPOLYGON(((179 0,180 0,180 2,179 2)),((-180 0,-177 0,-177 2,-180 2)))";
    for text in [whole.to_string(), format!("SRID=4326;{cut}")] {
        assert_site(&Desk::new().with("a", text).verified("median a -p 1"), [-179.0, 1.0], 1e-12);
    }
    Desk::new()
        .pipe("median - -p 1 --crs EPSG:4326", cut)
        .fails(2, &["antimeridian", "SRID=4326;"]);
}

#[test]
fn what_is_no_place_is_refused_with_its_cause() {
    let desk = desk();
    desk.run("median atlas.gpkg:roads -p 1").fails(2, &["feature 1", "a line is no place"]);
    desk.run("median 20_point_empty.csv -p 2").fails(2, &["line 8", "the geometry is empty"]);
    for (text, cause) in [
        ("MULTIPOINT(0 0,1 1)", "not 2"),
        ("POLYGON((0 0,1 1,2 2,0 0))", "area is zero"),
        ("GEOMETRYCOLLECTION(POINT(0 0),POLYGON((0 0,1 0,0 1)))", "points and polygons"),
        ("POLYGON((0 0 4 0,4 2,0 2))", "not valid WKT"),
    ] {
        desk.pipe("median - -p 1 --planar", text).fails(2, &["line 1", cause]);
    }
    // The type of the second shape becomes that of a null.
    let null = towns_with("shp", |shp| shp[100 + 36 + 8] = 0);
    null.run("median towns.shp -p 2").fails(2, &["towns.shp, feature 2", "no geometry"]);
}

#[test]
fn a_shapefile_says_what_it_lacks() {
    without(&["dbf"]).run("median towns.shp -p 2").warns(&[".dbf file is missing"]);
    assert_towns(&without(&["shx", "cpg"]).json("median towns.shp -p 2"));
    let desk = without(&["prj"]);
    desk.run("median towns.shp -p 2").fails(2, &[".prj", "--crs", "--planar"]);
    assert_towns(&desk.verified("median towns.shp -p 2 --crs EPSG:4326"));
    let desk = without(&["shp"]);
    desk.run("median towns.shx -p 2").fails(2, &["index of a shapefile"]);
    desk.run("median towns.prj -p 2").fails(2, &["a coordinate system", ".shp"]);
    desk.run("median towns.dbf -p 2").fails(2, &["name, population"]);
}

#[test]
fn a_shapefile_whose_parts_disagree_is_refused() {
    let run = |desk: Desk| desk.run("median towns.shp -p 2");
    run(desk().with("towns.dbf", fixture("tracts.dbf"))).fails(2, &["6 shapes", "2 records"]);
    run(desk().with("towns.shx", fixture("tracts.shx"))).fails(2, &["feature 2", ".shx"]);
    run(towns_with("shp", |shp| shp.truncate(280))).fails(2, &[".shp file is cut short"]);
    run(towns_with("dbf", |dbf| dbf.truncate(600))).fails(2, &[".dbf file is cut short"]);
}

#[test]
fn deleted_records_are_counted() {
    let desk = towns_with("dbf", |dbf| dbf[RECORDS.0 + 3 * RECORDS.1] = b'*');
    let run = desk.run("median towns.shp -p 5");
    run.warns(&["1 record", "deleted"]);
    assert!(run.out.contains("5 customers") && !run.out.contains("Dunn"), "{run:?}");
}

#[test]
fn names_are_decoded_by_the_code_page() {
    for (cpg, driver, flag, bytes, name) in [
        ("UTF-8", 0, "", &b"\xc3\x96lu"[..], "Ölu"),
        ("ANSI 1251", 0, "", b"\xce\xec\xf1\xea", "Омск"),
        ("932", 0, "", b"\x93\x8c\x8b\x9e", "東京"),
        ("88592", 0, "", b"\xa3\xf3d\xbc", "Łódź"),
        ("", 2, "", b"K\x94ln", "Köln"),
        ("", 87, "", b"K\xf6ln", "Köln"),
        ("UTF-8", 0, "--encoding koi8-r", b"\xef\xcd\xd3\xcb", "Омск"),
    ] {
        let desk = towns_with("dbf", |dbf| {
            dbf[29] = driver;
            dbf[RECORDS.0 + 3 * RECORDS.1 + 1..][..4].copy_from_slice(bytes);
        });
        let result = desk.with("towns.cpg", cpg).json(&format!("median towns.shp -p 2 {flag}"));
        assert_eq!(result["sites"][0]["id"], name);
    }
}

#[test]
fn one_of_several_layers_must_be_named() {
    let desk = desk();
    desk.run("median atlas.gpkg -p 2")
        .fails(2, &[r#""towns", "lots", "tracts", "roads";"#, "--layer"]);
    desk.run("median atlas.gpkg:town -p 2").fails(2, &[r#"no layer "town""#, r#""edges""#]);
    desk.run("median clean.csv:towns -p 2").fails(2, &["no layers"]);
    desk.run("median towns.shp:lots -p 2").fails(2, &[r#"no layer "lots""#]);
    assert_towns(&desk.with("a:b", fixture("clean.csv")).with("a", "").json("median a:b -p 2"));
}

#[test]
fn a_path_names_a_sheet() {
    let cell = |at: &str, value: u32| format!(r#"<c r="{at}"><v>{value}</v></c>"#);
    let row = |n: u32, x| {
        format!(r#"<row r="{n}">{}{}</row>"#, cell(&format!("A{n}"), x), cell(&format!("B{n}"), 0))
    };
    let desk = Desk::new().with("a.xlsx", crate::formats::archive(&(row(1, 0) + &row(2, 3)), &[]));
    assert_close(&desk.verified("median a.xlsx:Towns -p 1")["cost"], 3.0);
    desk.run("median a.xlsx:Depots -p 1").fails(2, &["Depots", "Towns"]);
}

#[test]
fn a_plain_table_of_a_geopackage_may_be_a_network() {
    assert_close(&desk().verified("median atlas.gpkg:edges -p 1")["cost"], 5.5);
}

#[test]
fn a_geopackage_is_left_as_it_is_and_its_log_is_read() {
    let desk = atlas_after("PRAGMA journal_mode = WAL");
    let files = || std::fs::read_dir(desk.path("")).unwrap().count();
    let before = files();
    assert_towns(&desk.json("median atlas.gpkg:towns -p 2"));
    assert_eq!(files(), before);
    let editor = rusqlite::Connection::open(desk.path("atlas.gpkg")).unwrap();
    editor.execute("DELETE FROM edges WHERE length = 2", []).unwrap();
    assert_close(&desk.json("median atlas.gpkg:edges -p 1")["cost"], 3.5);
    desk.run("median clean.csv -p 1 -o atlas.gpkg").fails(2, &["a program is editing it"]);
}

#[test]
fn a_geopackage_runs_no_view() {
    let desk = atlas_after(
        "DROP TABLE edges;
         CREATE VIEW edges AS WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x FROM n)
             SELECT x FROM n WHERE x = 0",
    );
    desk.run("median atlas.gpkg:edges -p 1").fails(2, &["is a view"]);
}

#[test]
fn kml_folders_are_layers() {
    let folder = |name: &str, body: String| format!("<Folder>{body}<name>{name}</name></Folder>");
    let north = folder("North", placemark("Fish &amp; <![CDATA[<Chips>]]>", " 0, 1, 0 "));
    let south = folder("South", placemark("B", "0,-1") + &placemark("C", "0,-2"));
    let desk = Desk::new().with("a.kml", kml(&folder("Both", north + &south)));
    desk.run("median a.kml -p 1").fails(2, &[r#""North", "South""#, "--layer"]);
    let result = desk.verified("median a.kml:South -p 1 --candidates a.kml:North");
    assert_eq!(result["sites"][0]["id"], "Fish & <Chips>");
    assert_close(&result["cost"], 5.0 * 6371.0088_f64.to_radians());
    assert_eq!(desk.json("median a.kml --layer Both -p 1")["sites"][0]["id"], "B");
}

#[test]
fn kml_gives_data_in_its_declared_encoding_and_refuses_what_is_broken() {
    let data = r#"<ExtendedData><Data name="weight"><value>3</value></Data></ExtendedData><Point>"#;
    let text = kml(&(placemark("A", "0,0") + &placemark("?", "0,1")).replace("<Point>", data));
    let mut bytes = br#"<?xml version="1.0" encoding="windows-1251"?>"#.to_vec();
    bytes.extend(text.bytes().map(|byte| if byte == b'?' { 0xdf } else { byte }));
    let desk = Desk::new().with("a.kml", bytes);
    assert_eq!(desk.json("median a.kml -p 2")["sites"][1]["id"], "Я");
    assert_close(&desk.json("median a.kml -p 1")["cost"], 3.0 * 6371.0088_f64.to_radians());

    let run = |text: &str| desk.pipe("median - -p 1", text);
    run(&text[..text.len() - 17]).fails(2, &["line 1", "cut short"]);
    run(&kml(&placemark("A", "8,5,47,3"))).fails(2, &["feature 1", "8,5,47,3"]);
    run(&kml(&"<Folder>".repeat(200))).fails(2, &["levels", "128"]);
    run(&kml("<NetworkLink/>")).fails(2, &["1 network link"]);
    run(&kml(&(placemark("A", "0,0") + "<NetworkLink/>"))).warns(&["1 network link"]);
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_shapefile_is_refused_or_gives_finite_places(
        changes in prop::collection::vec((0..3_usize, 0..308_usize, any::<u8>()), 1..4),
    ) {
        let extensions = ["shp", "shx", "dbf"];
        let mut files = extensions.map(|extension| fixture(&format!("tracts.{extension}")));
        for (file, at, byte) in changes {
            let at = at % files[file].len();
            files[file][at] = byte;
        }
        let options = extensions.iter().zip(files).fold(Options::default(), |all, (it, bytes)| {
            all.in_memory(format!("a.{it}"), bytes)
        });
        match read::instance("a.shp", &options) {
            Ok(instance) => prop_assert!(instance.customers().points().unwrap()[0].x.is_finite()),
            Err(error) => prop_assert!(error.file().is_some()),
        }
    }
}
