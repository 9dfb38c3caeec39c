//! Running with little memory, or little room for files.

use std::process::Command;

use serde_json::json;

use crate::formats::archive;
use crate::{Desk, Run, TOWNS, assert_close};

/// Runs the command on a file named `input`, with 48 MiB for its data.
fn capped(input: impl AsRef<[u8]>, line: &str) -> Run {
    limited(&Desk::new().with("input", input), "-d 49152", line)
}

fn limited(desk: &Desk, limit: &str, line: &str) -> Run {
    let output = Command::new("sh")
        .args([
            "-c",
            &format!(r#"ulimit {limit} && exec "$@""#),
            "sh",
            env!("CARGO_BIN_EXE_minisum"),
        ])
        .args(line.split(' '))
        .args(["--threads", "1", "--json"])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    Run::from(output)
}

const MEDIAN: &str = "median input -p 1 --method quick";

/// The cost of one site for `count` customers that take turns at 0 and at 1.
fn assert_read(run: &Run, count: u32) {
    assert_close(&run.json()["cost"], f64::from(count / 2));
}

#[track_caller]
fn is_refused(input: impl AsRef<[u8]>) {
    capped(input, MEDIAN).fails(2, &["input", "does not fit in memory"]);
}

fn tsplib(kind: &str, nodes: u32) -> String {
    let height = if kind.ends_with("3D") { " 0" } else { "" };
    let lines: String =
        (1..=nodes).map(|node| format!("{node} {} 0{height}\n", node % 2)).collect();
    format!("DIMENSION: {nodes}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{lines}")
}

#[test]
fn properties_that_a_feature_lacks_take_no_memory() {
    let feature = |at: u32| {
        let geometry = format!(r#"{{"type": "Point", "coordinates": [{}, 0]}}"#, at % 2);
        format!(r#"{{"type": "Feature", "geometry": {geometry}, "properties": {{"k{at}k": 1}}}}"#)
    };
    let features = Vec::from_iter((0..4000).map(feature)).join(",");
    let layer = format!(r#"{{"type": "FeatureCollection", "features": [{features}]}}"#);
    let run = capped(layer, &format!("{MEDIAN} --planar"));
    assert_read(&run, 4000);
    assert!(run.err.contains(r#"numeric columns "k0k""#), "{run:?}");
}

/// A workbook of 1,000 places, each with one more cell.
fn workbook(cell: impl Fn(u32) -> String, shared: &str) -> Vec<u8> {
    let text = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let header = format!(r#"<row r="1">{}{}{}{}</row>"#, text("x"), text("y"), text("id"), cell(1));
    let row = |row| {
        let [x, y, id] = [row % 2, 0, row].map(|value| format!("<c><v>{value}</v></c>"));
        format!(r#"<row r="{row}">{x}{y}{id}{}</row>"#, cell(row))
    };
    archive(&(header + &(2..=1001).map(row).collect::<String>()), &[shared])
}

#[test]
fn cells_that_a_sheet_lacks_take_no_memory() {
    let far = |row| format!(r#"<c r="XFD{row}" t="s"><v>0</v></c>"#);
    assert_read(&capped(workbook(far, "note"), MEDIAN), 1000);
}

#[test]
fn a_text_that_cells_share_takes_memory_once() {
    let shared = |_| r#"<c t="s"><v>0</v></c>"#.to_owned();
    assert_read(&capped(workbook(shared, &"note".repeat(16_000)), MEDIAN), 1000);
}

#[test]
fn distances_that_cannot_be_tabulated_are_an_error() {
    for kind in ["GEO", "EUC_3D", "MAX_2D"] {
        // 19,000² distances of 8 bytes.
        capped(tsplib(kind, 19_000), MEDIAN).fails(2, &["input", "2,755 MiB", "19,000 nodes"]);
    }
    let head = "DIMENSION: 3000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW";
    is_refused(format!("{head}\nEDGE_WEIGHT_SECTION\n{}", ("1 ".repeat(2999) + "\n").repeat(1500)));
}

#[test]
fn a_square_matrix_needs_room_only_once() {
    // 31 MiB.
    assert_read(&capped(tsplib("MAX_2D", 2000), MEDIAN), 2000);
}

#[test]
fn rows_that_do_not_fit_are_an_error() {
    let long = "a".repeat(1000);
    is_refused(
        format!("x,y{}\n", ",a".repeat(998)) + &format!("1,2{}\n", ",".repeat(998)).repeat(6000),
    );
    is_refused(format!("{{\"x\": 1, \"y\": 2, \"id\": \"{long}\"}}\n").repeat(28_000));
    is_refused("POINT (1 2)\n".repeat(1_200_000));
    is_refused(format!(
        r#"{{"type": "MultiPoint", "coordinates": [{}[1,2]]}}"#,
        "[1,2],".repeat(1_200_000)
    ));
    let edges = (0..600_000).map(|at| format!("{} {} 1\n", 2 * at + 1, 2 * at + 2));
    is_refused("1200000 600000 1\n".to_owned() + &edges.collect::<String>());
}

#[test]
fn a_file_that_does_not_fit_is_an_error() {
    is_refused(" ".repeat(50 << 20));
    is_refused((" ".repeat(1023) + "\n").repeat(50 << 10));
}

#[test]
fn a_search_of_the_plane_that_outgrows_memory_is_an_error() {
    // Between the two corners the gain is level, so no box is ever ruled out. The customers on the
    // grid reach next to nowhere, which gives each box a list of its own.
    let multipliers = [vec![20.0; 20_000], vec![1e-9; 10_000]].concat();
    let plane = json!({"multipliers": multipliers, "tolerance": 0});
    let grid: String =
        (0..10_000).map(|k| format!("{}e-2,{}e-2\n", k % 100 * 5, k / 100 * 5)).collect();
    let options = json!({"p": 1, "anywhere": true, "metric": "manhattan"});
    let result = json!({"problem": "median", "options": options, "sites": [0],
        "certificate": {"bands": [], "plane": plane}});
    let desk = Desk::new().with("input", "x,y\n".to_owned() + &"0,0\n5,5\n".repeat(10_000) + &grid);
    let desk = desk.with("r.json", result.to_string());
    limited(&desk, "-d 49152", "verify input r.json").fails(2, &["MiB of memory"]);
}

#[test]
fn a_file_that_outgrows_its_limit_leaves_the_earlier_one_and_no_draft() {
    let desk = Desk::new().with("a.csv", std::fs::read(TOWNS).unwrap()).with("r.csv", "earlier");
    limited(&desk, "-f 1", "median a.csv -p 1 -o r.csv").fails(2, &["r.csv", "cannot write"]);
    assert_eq!(desk.read("r.csv"), "earlier");
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2);
}

#[test]
fn a_stray_coordinate_in_a_faulty_region_takes_little_memory() {
    let zigzag: String = (0..200).map(|k| format!("{} {}, ", k % 7, k * k % 11)).collect();
    capped(format!("POLYGON (({zigzag}3 1e29, 0 0))"), "weber input").fails(2, &["rings cross"]);
}
