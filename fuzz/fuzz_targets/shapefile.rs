//! Any bytes, as the files of a shapefile.

#![no_main]

mod layers;

/// The byte between one file and the next.
const BETWEEN: u8 = 0xa5;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let names = ["a.shp", "a.dbf", "a.cpg", "a.shx", "a.prj"];
    let files = Vec::from_iter(names.into_iter().zip(bytes.split(|byte| *byte == BETWEEN)));
    layers::read(&files);
    if let Some(table) = files.get(1) {
        layers::read(&[*table]);
    }
});
