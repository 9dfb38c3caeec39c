//! Real layers, from the folder that `MINISUM_DATA` names.

use std::io::Write;

use super::assert_near;
use crate::Desk;

#[test]
fn public_layers_cost_what_gdal_and_numpy_find() {
    let Ok(folder) = std::env::var("MINISUM_DATA") else {
        // Written past the test harness, which hides the output of a test that passes.
        let _ = writeln!(std::io::stderr(), "skipped: set MINISUM_DATA to test gis/");
        return;
    };
    for (file, flags, cost) in [
        ("geodanet/crimes.shp", "", 610_764.308_552),
        ("soho/SohoPeople.shp", "", 68_030.459_047),
        ("soho/SohoPeople.shp", "--metric great-circle", 42.290_247_6),
        ("virginia/vautm17n.shp", "", 20_480_110.450_007),
        ("virginia/virginia.shp", "", 20_449.714_064),
        ("helsinki_population_grid_2020.gpkg", "", 67_939.618_531),
    ] {
        let result = Desk::new().json(&format!("median '{folder}/gis/{file}' -p 1 {flags}"));
        assert_near(&result["cost"], cost, cost * if flags.is_empty() { 1e-8 } else { 1e-5 });
    }
}
