//! Any bytes, as OBJ or STL. What is accepted must get an answer that verifies, or a clean error.

#![no_main]

use minisum::weber::{Options, Solid, solid};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::default();
    if let Ok(solid) = Solid::from_bytes(bytes, &options)
        && let Ok(answer) = solid::solve(&solid, &options)
    {
        assert!(answer.report().verified, "{:?}", answer.verdict());
    }
});
