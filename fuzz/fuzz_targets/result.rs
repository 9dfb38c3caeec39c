//! Any text, as a result for a small instance. No bound that it gets confirmed may be false.

#![no_main]

use minisum::Report;
use minisum::verify::{self, Checked};

const POINTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../cli/samples/five_points.csv");
const REGION: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../cli/samples/horseshoe.wkt");

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(mut report) = Report::parse(text) else { return };
    // These name other files, which a fuzzer should not open.
    let is_file = |key: &str| ["candidates", "nodes", "allowed", "existing_file"].contains(&key);
    report.options.retain(|key, _| !is_file(key));
    if report.results().iter().any(|result| result.options.keys().any(|key| is_file(key))) {
        return;
    }
    let input = if report.problem == "weber" { REGION } else { POINTS };
    if let Ok(Checked { verdict, .. }) = verify::run(input, &report, &Default::default())
        && let Some((cost, bound)) = verdict.cost.zip(verdict.lower_bound)
    {
        assert!(!verdict.holds() || bound <= cost * (1.0 + 1e-9), "{verdict:?}");
    }
});
