//! Gzip and zip, and formats that are refused by name.

use std::io::{BufRead, BufReader, Write};

use super::{assert_near, assert_towns, desk, fixture, gzip, zip};
use crate::Desk;

/// The files of a shapefile, under another path and with extensions in capitals.
fn shapefile(name: &str, path: &str) -> [(String, Vec<u8>); 4] {
    ["shp", "shx", "dbf", "prj"].map(|extension| {
        (format!("{path}.{}", extension.to_uppercase()), fixture(&format!("{name}.{extension}")))
    })
}

#[test]
fn any_text_may_be_gzipped_in_several_members() {
    for name in ["clean.csv", "towns.kml", "07_crs_uri.geojson", "20_seq.geojsons"] {
        let text = fixture(name);
        let desk = Desk::new().with("a.gz", [gzip(&text[..50]), gzip(&text[50..])].concat());
        assert_towns(&desk.verified("median a.gz -p 2"));
        desk.verified("stream a.gz --open-cost 1e6");
    }
    let desk = Desk::new().with("a.gz", gzip(fixture("20_ewkt_4d.wkt")));
    assert_eq!(desk.verified("weber a.gz")["cost"], 1.5);
}

#[test]
fn a_gzip_file_that_is_not_whole_is_an_error() {
    let packed = gzip(fixture("clean.csv"));
    let mut changed = packed.clone();
    changed[packed.len() - 6] ^= 1;
    for (bytes, cause) in [
        (packed[..packed.len() - 4].to_vec(), "cut short"),
        (packed[..packed.len() / 2].to_vec(), "cut short"),
        (changed, "damaged"),
        (gzip(gzip(&packed)), "more than 2 times"),
    ] {
        let desk = Desk::new().with("a.gz", bytes);
        desk.run("median a.gz -p 2").fails(2, &["a.gz", cause]);
        desk.run("stream a.gz --open-cost 1 --skip-bad").fails(2, &["a.gz", cause]);
    }
}

#[test]
fn a_gzipped_stream_decides_before_the_next_customer() {
    let desk = Desk::new();
    let mut child = desk.command("stream - --open-cost 1 --events").spawn().unwrap();
    let mut events = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut packer = flate2::write::GzEncoder::new(child.stdin.take().unwrap(), Default::default());
    for customer in 0..3 {
        writeln!(packer, "[{}, 7]", 100 * customer).and_then(|()| packer.flush()).unwrap();
        let event: serde_json::Value = events.next().unwrap().unwrap().parse().unwrap();
        assert_eq!(event["customer"], customer);
    }
    drop(packer.finish().unwrap());
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_zip_archive_gives_its_only_file_of_data() {
    let junk = ["__MACOSX/data/._Towns.SHP", "data/.DS_Store", "README.txt"];
    let junk = junk.map(|name| (name.to_owned(), b"junk".to_vec()));
    let desk = Desk::new()
        .with("shapes.zip", zip(junk.clone().into_iter().chain(shapefile("towns", "data/Towns"))))
        .with("table.zip", zip(junk.into_iter().chain([("a/b.csv".into(), fixture("clean.csv"))])))
        .with("text.zip", zip([("towns.txt", fixture("clean.csv"))]))
        .with("atlas.zip", zip([("atlas.gpkg.gz", fixture("atlas.gpkg.gz"))]));
    let linked =
        [("doc.kml", b"<kml><NetworkLink/></kml>".to_vec()), ("a/b.kml", fixture("towns.kml"))];
    let desk = desk.with("linked.kmz", zip(linked));
    for file in ["linked.kmz", "shapes.zip", "table.zip", "text.zip", "atlas.zip:towns"] {
        assert_towns(&desk.verified(&format!("median {file} -p 2")));
    }
    desk.run("median table.zip -p 2").prints(&[r#""a/b.csv" in the archive"#]);
}

#[test]
fn the_files_of_a_zip_archive_are_layers() {
    let archive = zip([shapefile("towns", "towns"), shapefile("feet", "old/feet")].concat());
    let desk = Desk::new().with("a.zip", &archive).with("cut.zip", &archive[..archive.len() - 30]);
    desk.run("median a.zip -p 2").fails(2, &[r#""towns", "feet""#, "--layer"]);
    let result = desk.verified("median a.zip --layer towns -p 2 --candidates a.zip:feet");
    assert_near(&result["cost"], super::TOWNS_COST, 0.1);
    desk.run("median cut.zip -p 2").fails(2, &["cannot read this zip archive"]);
}

#[test]
fn other_formats_are_refused_by_name() {
    let desk = desk();
    rusqlite::Connection::open(desk.path("a.db"))
        .unwrap()
        .execute("CREATE TABLE a (b)", [])
        .unwrap();
    let esri = r#"{"geometryType": "esriGeometryPoint", "features": []}"#;
    let files: [(&[u8], &str); 19] = [
        (b"PAR1\x15\x04\x15", "Parquet"),
        (b"ARROW1\0\0", "Feather"),
        (b"fgb\x03fgb\x01", "FlatGeobuf"),
        (&std::fs::read(desk.path("a.db")).unwrap(), "no GeoPackage"),
        (&zip([("mimetype", "a"), ("content.xml", "b")]), ".ods"),
        (&zip([("a.gdb/a00000001.gdbtable", "a")]), "geodatabase"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
        (b"II*\0\x08\0\0\0", "GeoTIFF"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"\x93NUMPY\x01\0", "NumPy"),
        (b"\x28\xb5\x2f\xfd\x04", "zstd"),
        (b"BZh91AY&SY", "bzip2"),
        (b"\xfd7zXZ\0\0", "xz"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
        (b"<?xml version='1.0'?>\n<ogr:FeatureCollection/>", "GML"),
        (b"<gpx version='1.1'/>", "GPX"),
        (br#"{"type": "Topology", "objects": {}, "arcs": []}"#, "TopoJSON"),
        (esri.as_bytes(), "Esri JSON"),
    ];
    for (bytes, name) in files {
        for line in ["median - -p 1", "stream - --open-cost 1", "weber -"] {
            desk.pipe_bytes(line, bytes).fails(2, &[name, "which is not read here; "]);
        }
    }
    std::fs::create_dir(desk.path("a.gdb")).unwrap();
    desk.run("median a.gdb -p 1").fails(2, &["a.gdb", "geodatabase", "GeoPackage"]);
}

#[test]
fn a_table_that_starts_like_another_format_is_a_table() {
    for first in ["<id>", "PAR1", "0", "BZh"] {
        let table = format!("{first},x,y\na,0,0\nb,3,4\n");
        assert_eq!(Desk::new().pipe("median - -p 1 --json", &table).json()["cost"], 5.0);
    }
}
