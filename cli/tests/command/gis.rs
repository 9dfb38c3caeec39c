//! GIS layers and coordinate systems. Expected figures are from GDAL, pyproj, Shapely and NumPy.

mod binary;
mod layers;
mod packing;
mod public;
mod regions;
mod systems;
mod written;

use std::io::{Read, Write};

use serde_json::{Value, json};

use crate::{Desk, Run};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/gis");

/// The cost of the best two sites for the six towns, along great circles.
const TOWNS_COST: f64 = 2_441_669.43;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{FIXTURES}/{name}")).unwrap()
}

/// A desk with all the fixtures, and `atlas.gpkg` unpacked.
fn desk() -> Desk {
    let names = std::fs::read_dir(FIXTURES).unwrap().map(|entry| entry.unwrap().file_name());
    let names = names.map(|name| name.into_string().unwrap());
    let mut atlas = Vec::new();
    flate2::read::GzDecoder::new(&fixture("atlas.gpkg.gz")[..]).read_to_end(&mut atlas).unwrap();
    names.fold(Desk::new().with("atlas.gpkg", atlas), |desk, name| desk.with(&name, fixture(&name)))
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

fn zip(members: impl IntoIterator<Item = (impl ToString, impl AsRef<[u8]>)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(name.to_string(), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// One point, in the system of this name.
fn point_in(system: &str, at: [f64; 2]) -> String {
    let crs = json!({"type": "name", "properties": {"name": system}});
    json!({"type": "Point", "crs": crs, "coordinates": at}).to_string()
}

impl Desk {
    /// Solves, and has the result verified without any flags. The input is the second word.
    #[track_caller]
    fn verified(&self, line: &str) -> Value {
        let result = self.json(line);
        self.verify(line.split(' ').nth(1).unwrap(), &result).done();
        result
    }

    fn pipe_bytes(&self, line: &str, input: &[u8]) -> Run {
        let file = self.path("piped");
        std::fs::write(&file, input).unwrap();
        self.command(line).stdin(std::fs::File::open(file).unwrap()).output().unwrap().into()
    }
}

impl Run {
    #[track_caller]
    fn warns(&self, words: &[&str]) {
        self.fails(0, words);
    }

    #[track_caller]
    fn is_quiet(&self) {
        assert_eq!(self.done().err, "");
    }
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[track_caller]
fn assert_site(result: &Value, [x, y]: [f64; 2], tolerance: f64) {
    assert_near(&result["sites"][0]["x"], x, tolerance);
    assert_near(&result["sites"][0]["y"], y, tolerance);
}

#[track_caller]
fn assert_towns(result: &Value) {
    assert_near(&result["cost"], TOWNS_COST, 0.01);
}
