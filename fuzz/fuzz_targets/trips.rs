//! Any bytes as a router's table or JSON, or as a list of records, with a second file after a `~`.
//!
//! What is read once must be read the same again under the decisions that were recorded.

#![no_main]

use minisum::read::{self, Format, Options};
use minisum::{Instance, Report};

fn facts(instance: &Instance) -> String {
    let (customers, candidates) = (instance.customers(), instance.candidates());
    format!(
        "{:?}",
        (
            customers,
            candidates,
            instance.weights(),
            instance.existing_sites(),
            instance.distances()
        )
    )
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |byte| *byte == b'~');
    let (main, second) = (parts.next().unwrap_or_default(), parts.next());
    let with_file = |options: Options| options.in_memory("second", second.unwrap_or_default());
    let mut options = with_file(Options::default());
    options = match second.map(|second| second.len() % 3) {
        None => options,
        Some(0) => options.nodes("second"),
        Some(1) => options.candidates("second"),
        Some(_) => options.existing_file("second"),
    };
    for options in
        [options.clone(), options.clone().format(Format::Od), options.format(Format::Matrix)]
    {
        let Ok(instance) = read::instance_from_bytes(main, &options) else { continue };
        let report = Report::new("median", instance.options(), Vec::new(), None, None);
        let recorded = with_file(Options::from_report(&report).unwrap());
        assert_eq!(facts(&read::instance_from_bytes(main, &recorded).unwrap()), facts(&instance));
    }
});
