//! Any bytes, as a GeoPackage.

#![no_main]

mod layers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| layers::read(&[("a.gpkg", bytes)]));
