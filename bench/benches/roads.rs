//! Networks and real streets, from the file to a verified plan, and beside SciPy and its solvers.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use minisum_bench::{Random, Run, data, file, number, wanted};
use tempfile::TempPath;

/// The shortest and the longest block of a generated town, in metres.
const BLOCKS: [f64; 2] = [20.0, 200.0];

fn main() {
    if ["grids", "mannheim", "million"].into_iter().any(wanted) {
        println!(
            "\n| Network | p | `quick`, s | MB | Above the bound, % | `--gap 0.01`, s | MB | Gap, % |"
        );
        println!("|---|---|---|---|---|---|---|---|");
    }
    if wanted("grids") {
        network("10,000 nodes", &grid(100, 100), 50);
        network("100,000 nodes", &grid(250, 400), 100);
    }
    if wanted("mannheim") {
        network("Mannheim", &data("networks/mannheim.csv.gz"), 100);
    }
    if wanted("million") {
        network("1,000,000 nodes", &grid(1000, 1000), 1000);
    }
    if wanted("porto-alegre") {
        porto_alegre();
    }
    if wanted("fasterpam") {
        beside("fasterpam", "--method quick", &[(50, 25), (100, 50), (150, 100)]);
    }
    if wanted("spopt") {
        beside("spopt", "--method exact", &[(10, 5), (15, 5), (20, 10)]);
    }
}

/// Two-way streets between the junctions of a grid, each of a random whole length.
fn grid(rows: usize, columns: usize) -> TempPath {
    let (mut text, mut random) = ("from,to,length\n".to_owned(), Random(1));
    for node in 0..rows * columns {
        let east = (node % columns + 1 < columns).then_some(node + 1);
        let south = (node / columns + 1 < rows).then_some(node + columns);
        for neighbour in east.into_iter().chain(south) {
            let length = BLOCKS[0] + (BLOCKS[1] - BLOCKS[0]) * random.uniform();
            writeln!(text, "{node},{neighbour},{length:.0}").expect("room in memory");
        }
    }
    file(&text)
}

fn median(input: &Path, flags: &str) -> Run {
    let run = Run::new("median", input, flags);
    assert!(run.result["verified"] == true, "{} {flags} is not verified", input.display());
    run
}

/// Every node is a customer and a candidate.
fn network(name: &str, edges: &Path, p: usize) {
    let quick = median(edges, &format!("-p {p} --method quick"));
    let proven = median(edges, &format!("-p {p} --gap 0.01"));
    println!(
        "| {name} | {p} | {:.2} | {:.0} | {:.2} | {:.2} | {:.0} | {:.2} |",
        quick.seconds,
        quick.megabytes,
        quick.above(proven.figure("/lower_bound")),
        proven.seconds,
        proven.megabytes,
        proven.gap(),
    );
}

/// A grid of the population, on the streets of an OpenStreetMap extract.
fn porto_alegre() {
    let (cells, roads) = ("osm/poa_hexgrid.csv", data("osm/porto_alegre.osm.pbf"));
    let text = std::fs::read_to_string(data(cells)).expect("the data is readable");
    let mut rows = text.lines().map(|line| Vec::from_iter(line.split(',')));
    let column = rows.next().and_then(|names| names.iter().position(|name| *name == "population"));
    let column = column.expect("a column of the population");
    let people: f64 = rows.map(|row| number(row[column])).sum();
    println!("\n| Porto Alegre, p = 8 | s | MB | Mean trip | Gap, % |\n|---|---|---|---|---|");
    for (travel, unit) in [("car", "min"), ("car", "m"), ("walk", "min"), ("walk", "m")] {
        let roads = format!("--roads {} --travel {travel} --unit {unit}", roads.display());
        let run = median(&data(cells), &format!("-p 8 --weight population {roads}"));
        let (Run { seconds, megabytes, .. }, mean) = (&run, run.figure("/cost") / people);
        println!(
            "| {travel} | {seconds:.2} | {megabytes:.0} | {mean:.1} {unit} | {:.2} |",
            run.gap()
        );
    }
}

/// Square grids of these sides, each with its p. `PYTHON` names an interpreter that has the peer.
fn beside(peer: &str, flags: &str, cases: &[(usize, usize)]) {
    let Some(python) = std::env::var_os("PYTHON") else {
        return println!("\n{peer} is skipped, as PYTHON is not set");
    };
    println!("\n| Nodes | p | `{flags}`, s | MB | SciPy, s | {peer}, s | MB | Our cost above, % |");
    println!("|---|---|---|---|---|---|---|---|");
    for &(side, p) in cases {
        let edges = grid(side, side);
        let run = median(&edges, &format!("-p {p} {flags}"));
        let mut script = Command::new(&python);
        script.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/paths.py"));
        let output =
            script.arg(peer).arg(&edges).arg(p.to_string()).output().expect("Python starts");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let figures =
            Vec::from_iter(String::from_utf8_lossy(&output.stdout).split_whitespace().map(number));
        let [paths, search, megabytes, cost] = figures[..] else {
            panic!("{peer} gave {figures:?}")
        };
        println!(
            "| {} | {p} | {:.2} | {:.0} | {paths:.2} | {search:.2} | {megabytes:.0} | {:.2} |",
            side * side,
            run.seconds,
            run.megabytes,
            run.above(cost),
        );
    }
}
