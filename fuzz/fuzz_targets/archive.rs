//! Any bytes, as a zip or gzip file.

#![no_main]

mod layers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| layers::read(&[("a.zip", bytes)]));
