//! Real streets, against one best site as other programs find it.
//!
//! The costs on OpenStreetMap are from pyosmium and SciPy's Dijkstra, on every segment and by the
//! manual's rules. Those on GraphML and a shapefile are from NetworkX, with Shapely for snapping.

use std::io::Write;

use serde_json::Value;

use crate::Desk;

fn folder() -> Option<String> {
    let folder = std::env::var("MINISUM_DATA").ok();
    if folder.is_none() {
        // Written past the test harness, which hides the output of a test that passes.
        let _ = writeln!(std::io::stderr(), "skipped: set MINISUM_DATA to test osm/");
    }
    folder
}

#[track_caller]
fn assert_cost(result: &Value, expected: f64) {
    let cost = result["cost"].as_f64().unwrap();
    assert!((cost / expected - 1.0).abs() < 2e-5, "{cost} is not {expected}");
    assert_eq!(result["verified"], true);
}

#[test]
fn bautzen_costs_what_scipy_finds() {
    let desk = Desk::of_folder("roads");
    for (flags, cost) in [("", 6.020_026_5), ("--travel walk --unit m", 2_808.241_08)] {
        assert_cost(
            &desk.json(&format!("median bautzen.csv -p 1 --roads bautzen.osm.pbf {flags}")),
            cost,
        );
    }
}

#[test]
fn brazilian_grids_cost_what_scipy_finds() {
    let Some(folder) = folder() else { return };
    for (grid, city, flags, cost) in [
        ("poa", "porto_alegre", "--travel walk --unit m", 3_638_537_580.7),
        ("poa", "porto_alegre", "", 6_221_910.03),
        ("spo", "sao_paulo", "--unit m", 1_460_790_508.6),
        ("spo", "sao_paulo", "--travel walk", 14_827_536.8),
    ] {
        let files =
            format!("'{folder}/osm/{grid}_hexgrid.csv' --roads '{folder}/osm/{city}.osm.pbf'");
        assert_cost(
            &Desk::new().json(&format!("median {files} --weight population -p 1 {flags}")),
            cost,
        );
    }
}

#[test]
fn gozo_is_reached_by_its_ferry() {
    let Some(folder) = folder() else { return };
    let towns = "name,lon,lat\nValletta,14.5146,35.8989\nMdina,14.4031,35.8858\n\
                 Marsaxlokk,14.5436,35.8419\nMellieha,14.3622,35.9564\nVictoria,14.2394,36.0444\n\
                 Nadur,14.2931,36.0375\n";
    let line = format!("median - -p 1 --unit m --json --roads '{folder}/osm/malta.osm.pbf'");
    assert_cost(&Desk::new().pipe(&line, towns).json(), 90_162.230_3);
}

#[test]
fn a_graph_of_osmnx_and_a_shapefile_cost_what_networkx_finds() {
    let Some(folder) = folder() else { return };
    let corners = "lon,lat\n-122.2476037,37.8262501\n-122.2322968,37.8294433\n\
                   -122.2223827,37.8275873\n-122.2243752,37.8230431\n-122.2138585,37.8185311\n";
    let line = format!("median - -p 1 --unit m --json --roads '{folder}/osm/piedmont.graphml'");
    assert_cost(&Desk::new().pipe(&line, corners).json(), 6_535.182);

    let [crimes, schools, streets] =
        ["crimes", "schools", "streets"].map(|name| format!("'{folder}/gis/geodanet/{name}.shp'"));
    let line = format!("median {crimes} -p 1 --candidates {schools} --roads {streets}");
    assert_cost(&Desk::new().json(&line), 928_718.741_5);
    Desk::new().run(&format!("median {streets} -p 1")).fails(2, &["a line is no place", "--roads"]);
}
