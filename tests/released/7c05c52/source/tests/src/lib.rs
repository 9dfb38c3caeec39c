//! What the tests across crates share.

use std::io::Write;
use std::path::PathBuf;

/// A file of the public benchmark data, or `None` when `MINISUM_DATA` is not set.
pub fn data(path: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("MINISUM_DATA");
    if folder.is_none() {
        // Written past the test harness, which hides the output of a test that passes.
        let _ = writeln!(std::io::stderr(), "skipped: set MINISUM_DATA to test {path}");
    }
    folder.map(|folder| PathBuf::from(folder).join(path))
}

/// A file in `cli/samples`.
pub fn sample(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../cli/samples").join(name)
}

/// The rows of a file of reference figures, or none when `MINISUM_DATA` is not set.
pub fn reference(name: &str) -> Vec<Vec<String>> {
    let Some(path) = data(&format!("reference/{name}")) else { return Vec::new() };
    let text = std::fs::read_to_string(path).expect("the reference file is readable");
    text.lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect()
}

/// Settings that make a property quick and repeatable.
pub fn cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |n| n.parse().expect("a count"));
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// Whether two figures agree to one part in 10⁹.
pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

/// Points that are spread over the unit square as if at random.
pub fn scattered(count: usize) -> impl Iterator<Item = [f64; 2]> {
    let plastic = 1.324_717_957_244_746_f64;
    (1..=count).map(move |i| [1, 2].map(|power| ((i * i) as f64 / plastic.powi(power)).fract()))
}
