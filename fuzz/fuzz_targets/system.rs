//! Any text, as the name or the definition of a system that points are brought into and out of.

#![no_main]

use minisum::read::{self, Options};
use serde_json::json;

libfuzzer_sys::fuzz_target!(|name: &str| {
    let crs = json!({"type": "name", "properties": {"name": name}});
    let own = json!({"type": "Point", "crs": crs, "coordinates": [318_000, 178_000]}).to_string();
    let files = Options::default().in_memory("own", own.as_bytes());
    let files = files.in_memory("degrees", *b"lat,lon\n51.5,-3.2\n");
    for [customers, candidates] in [["own", "degrees"], ["degrees", "own"]] {
        match read::instance(customers, &files.clone().candidates(candidates)) {
            Ok(instance) => {
                let at = instance.candidates().points().unwrap()[0];
                assert!(at.x.is_finite() && at.y.is_finite());
            }
            Err(error) => assert!(error.file().is_some(), "{error}"),
        }
    }
});
