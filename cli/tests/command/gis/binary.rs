//! Shapes, attributes and well-known binary that are unusual or damaged, built byte by byte.

use super::{assert_site, assert_towns, desk, fixture};
use crate::Desk;

const SQUARE: [f64; 10] = [0.0, 0.0, 0.0, 2.0, 2.0, 2.0, 2.0, 0.0, 0.0, 0.0];

fn whole(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn real(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// `a.shp`, with one shape of a type that has a bounding box.
fn shapefile(kind: u32, counts: &[u32], coordinates: &[f64]) -> Desk {
    let record = [whole(&[kind]), vec![0; 32], whole(counts), real(coordinates)].concat();
    let words = |bytes: usize| (bytes as u32 / 2).to_be_bytes();
    let mut shp = fixture("tracts.shp")[..100].to_vec();
    shp[24..28].copy_from_slice(&words(108 + record.len()));
    shp.extend([&1_u32.to_be_bytes()[..], &words(record.len()), &record].concat());
    Desk::new().with("a.shp", shp)
}

fn wkb(kind: u32, counts: &[u32], coordinates: &[f64]) -> Vec<u8> {
    [vec![1], whole(&[kind]), whole(counts), real(coordinates)].concat()
}

/// `a.gpkg`, with one geometry behind a little-endian header.
fn geopackage(wkb: &[u8]) -> Desk {
    let desk = Desk::new();
    let database = rusqlite::Connection::open(desk.path("a.gpkg")).unwrap();
    let tables = "
        CREATE TABLE gpkg_contents AS SELECT 'a' table_name, 'features' data_type;
        CREATE TABLE gpkg_geometry_columns AS SELECT 'a' table_name, 'geom' column_name, -1 srs_id;
        CREATE TABLE a (fid INTEGER PRIMARY KEY, geom BLOB)";
    database.execute_batch(tables).unwrap();
    let blob = [b"GP\0\x01\0\0\0\0", wkb].concat();
    database.execute("INSERT INTO a VALUES (7, ?1)", [blob]).unwrap();
    desk
}

#[test]
fn a_shape_is_read_whatever_follows_its_points() {
    for desk in [
        shapefile(5, &[1, 5, 0], &SQUARE),
        shapefile(15, &[1, 5, 0], &[&SQUARE[..], &[9.0; 7]].concat()),
        shapefile(25, &[1, 5, 0], &SQUARE),
        shapefile(18, &[1], &[1.0, 1.0, 9.0, 9.0, 9.0]),
    ] {
        assert_site(&desk.json("median a.shp -p 1 --planar"), [1.0, 1.0], 1e-12);
    }
}

#[test]
fn a_shape_whose_counts_lie_is_refused() {
    for (kind, counts, cause) in [
        (5, &[0x7fff_ffff, 5, 0][..], "cut short"),
        (5, &[1, 0x1000_0005, 0], "cut short"),
        (8, &[0x1000_0001], "cut short"),
        (5, &[2, 5, 0, 0x7fff_ffff], "out of order"),
        (5, &[1, 5, 1], "out of order"),
        (31, &[1, 5, 0], "multipatch"),
        (6, &[1, 5, 0], "unknown type 6"),
    ] {
        let run = shapefile(kind, counts, &SQUARE).run("median a.shp -p 1 --planar");
        run.fails(2, &["feature 1", cause]);
    }
}

#[test]
fn the_index_finds_a_record_that_an_editor_moved_to_the_end() {
    let (mut shp, mut shx) = (fixture("towns.shp"), fixture("towns.shx"));
    let words = |file: &[u8]| (file.len() as u32 / 2).to_be_bytes();
    shx[100..104].copy_from_slice(&words(&shp));
    shp.extend_from_within(100..136);
    shp[100..136].fill(0xff);
    let length = words(&shp);
    shp[24..28].copy_from_slice(&length);
    assert_towns(
        &desk().with("towns.shp", shp).with("towns.shx", shx).json("median towns.shp -p 2"),
    );
}

#[test]
fn a_long_id_keeps_its_digits_in_a_table_with_padding_and_no_date() {
    let field = |name: &[u8], kind: u8, width: u8| {
        let mut field = [0; 32];
        field[..name.len()].copy_from_slice(name);
        (field[11], field[16]) = (kind, width);
        field
    };
    let mut dbf = [whole(&[3, 2]), vec![97, 0, 21, 0], vec![0; 20]].concat();
    dbf.extend([field(b"id", b'N', 16), field(b"picture", b'G', 1)].concat());
    dbf.extend(b"\r*1111111111111111     9007199254740993    ");
    let mut shp = fixture("towns.shp")[..172].to_vec();
    shp[24..28].copy_from_slice(&86_u32.to_be_bytes());
    let desk = Desk::new().with("a.shp", shp).with("a.dbf", dbf);
    assert_eq!(desk.json("median a.shp -p 1 --planar")["sites"][0]["id"], "9007199254740993");
}

#[test]
fn well_known_binary_is_read_in_each_dialect() {
    let point = wkb(1, &[], &[1.0, 1.0]);
    for geometry in [
        [&[0, 0, 0, 0, 1][..], &1_f64.to_be_bytes(), &1_f64.to_be_bytes()].concat(),
        wkb(3001, &[], &[1.0, 1.0, 9.0, 9.0]),
        wkb(0x8000_0001, &[], &[1.0, 1.0, 9.0]),
        [wkb(4, &[2], &[]), wkb(1, &[], &[f64::NAN; 2]), point.clone()].concat(),
        [wkb(12, &[1], &[]), wkb(3, &[1, 5], &SQUARE)].concat(),
        [wkb(7, &[1], &[]).repeat(128), point].concat(),
    ] {
        assert_site(&geopackage(&geometry).json("median a.gpkg -p 1"), [1.0, 1.0], 1e-12);
    }
}

#[test]
fn well_known_binary_that_is_not_read_names_its_feature() {
    for (geometry, cause) in [
        (wkb(7, &[1], &[]).repeat(100_000), "128"),
        (wkb(3, &[u32::MAX, u32::MAX], &SQUARE), "cut short"),
        (wkb(1, &[], &[f64::NAN; 2]), "empty"),
        (wkb(8, &[5], &SQUARE), "curved"),
        ([wkb(12, &[1], &[]), wkb(10, &[0], &[])].concat(), "curved"),
        (wkb(17, &[1, 5], &SQUARE), "triangle"),
        ([wkb(4, &[1], &[]), wkb(2, &[5], &SQUARE)].concat(), "damaged"),
        (wkb(4001, &[], &SQUARE), "type 4001"),
    ] {
        geopackage(&geometry).run("median a.gpkg -p 1").fails(2, &["feature 7", cause]);
    }
}
