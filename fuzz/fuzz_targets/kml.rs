//! Any bytes, as KML or, as the seeds lead there too, as GeoJSON or WKT.

#![no_main]

mod layers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| layers::read(&[("a.kml", bytes)]));
