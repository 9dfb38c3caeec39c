//! Files as people save them.

use std::io::Write;

use crate::{Desk, assert_close};

const CLEAN: &str = "name,lat,lon,population\nZürich,47.375,8.5,1500\nBern,47,7.5,1234\n";

/// Bern's weight times its distance from Zürich, by the haversine formula.
fn cost() -> f64 {
    let half = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let shrink = 47.375_f64.to_radians().cos() * 47_f64.to_radians().cos();
    1234.0 * 2.0 * 6371.0088 * (half(0.375) + shrink * half(1.0)).sqrt().asin()
}

#[track_caller]
fn reads_as_clean(bytes: impl AsRef<[u8]>, flags: &str) {
    let desk = Desk::new().with("input", bytes);
    let result = desk.json(&format!("median input -p 1 {flags}"));
    assert_eq!(result["sites"][0]["id"], "Zürich");
    assert_close(&result["cost"], cost());
    desk.verify("input", &result).done();
}

#[test]
fn encodings_and_line_endings_change_nothing() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    reads_as_clean(CLEAN, "");
    reads_as_clean(format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")), "");
    reads_as_clean(CLEAN.replace('\n', "\r").trim_end(), "");
    reads_as_clean(utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes), "");
    reads_as_clean(utf16(CLEAN, u16::to_be_bytes), "");
    reads_as_clean(CLEAN.chars().map(|c| c as u8).collect::<Vec<_>>(), "");
}

#[test]
fn layouts_and_spellings_change_nothing() {
    for text in [
        "sep=;\nname;lat;lon;population\nZürich;47,375;8,5;1.500\nBern;47;7,5;1.234\n",
        "name\tlat\tlon\tpop_2020\nZürich\t47.375\t8.5\t1,500\nBern\t47\t7.5\t1,234\n",
        "Towns, by latitude\n,,\n Note , Town , LATITUDE , Lng , Demand\n\nx, \"Zürich\", 47.375 , 8.5, 1 500\n,,,,\n\"a, b\",Bern,47,7.5,1'234\n",
        "name,Lat (°),Lon (°),pop\nZürich,47°22'30\"N,8.5 E,1500\nBern,47 N,7°30'E,1234\n",
        "WKT,name,weight\nSRID=4326;POINT (8.5 47.375),Zürich,1500\nSRID=4326;Point Z (7.5 47 540),Bern,1234\n",
        r#"{"name": "Zürich", "lat": 47.375, "lon": 8.5, "weight": 1500}
           {"weight": "1234", "lon": 7.5, "lat": 47, "name": "Bern"}"#,
        r#"{"type": "FeatureCollection", "features": [
            {"type": "Feature", "properties": {"name": "Zürich", "pop": 1500}, "geometry": {"type": "Point", "coordinates": [8.5, 47.375]}},
            {"type": "Feature", "properties": {"pop": 1234, "name": "Bern"}, "geometry": {"type": "Point", "coordinates": [7.5, 47, 540]}}]}"#,
    ] {
        reads_as_clean(text, "");
    }
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    for (text, flag, flags) in [
        ("Zürich,47.375,8.5,1500\nBern,47,7.5,1234\n", "--lat", "--lat 2 --lon 3 --weight 4"),
        (
            "name,B,L,n\nZürich,47.375,8.5,1500\nBern,47,7.5,1234\n",
            "--lat",
            "--lat B --lon L --weight n",
        ),
        (
            "name,lat,lon,pop,demand\nZürich,47.375,8.5,1,1500\nBern,47,7.5,1,1234\n",
            "--weight",
            "--weight demand",
        ),
        (
            "name;lat;lon;pop\nZürich;47°22'30\";8°30';1,500\nBern;47;7°30';1,234\n",
            "--decimal",
            "--decimal point",
        ),
        (
            "WKT,name,pop\nPOINT (8.5 47.375),Zürich,1500\nPOINT (7.5 47),Bern,1234\n",
            "--planar",
            "--metric great-circle",
        ),
    ] {
        Desk::new().pipe("median - -p 1", text).fails(2, &[flag]);
        reads_as_clean(text, flags);
    }
}

pub(crate) fn workbook(rows: &[&[&str]]) -> Vec<u8> {
    let cell = |(column, text): (u8, &&str), row| match text.parse::<f64>() {
        Ok(_) => format!(r#"<c r="{}{row}"><v>{text}</v></c>"#, column as char),
        _ => format!(r#"<c r="{}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#, column as char),
    };
    let row = |(row, cells): (u32, &&[&str])| {
        format!(
            r#"<row r="{row}">{}</row>"#,
            (b'B'..).zip(*cells).map(|c| cell(c, row)).collect::<String>()
        )
    };
    archive(&(2..).zip(rows).map(row).collect::<String>(), &[])
}

/// A workbook of these rows and shared texts. Each part's sizes follow it, in a data descriptor.
pub(crate) fn archive(rows: &str, shared: &[&str]) -> Vec<u8> {
    let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    let shared: String = shared.iter().map(|text| format!("<si><t>{text}</t></si>")).collect();
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind, target| {
        format!(
            r#"<Relationships><Relationship Id="r1" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let mut archive = zip::ZipWriter::new_stream(Vec::new());
    for (name, content) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml")),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook xmlns:r="{kinds}"><sheets><sheet name="Towns" sheetId="1" r:id="r1"/></sheets></workbook>"#
            ),
        ),
        ("xl/sharedStrings.xml", format!("<sst>{shared}</sst>")),
        ("xl/worksheets/sheet1.xml", sheet),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_with_a_title_reads_as_its_table() {
    let header = &["Name", "Lat", "Lon", "Population"][..];
    reads_as_clean(
        workbook(&[
            &["Towns"],
            header,
            &["Zürich", "47.375", "8.5", "1500"],
            &["Bern", "47", "7.5", "1234"],
        ]),
        "",
    );
    let desk = Desk::new().with("a.xlsx", workbook(&[header, &["Bern", "47", "east", "1"]]));
    desk.run("median a.xlsx -p 1").fails(2, &["a.xlsx, row 3", "east"]);
    desk.run("median a.xlsx -p 1 --sheet Other").fails(2, &["Towns"]);
}

/// A workbook whose directory says that its sheet unpacks to this many bytes.
fn stating(size: u32) -> Desk {
    let mut bytes = workbook(&[&["x", "y"], &["1", "2"], &["3", "4"]]);
    let entry = bytes.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    bytes[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
    Desk::new().with("a.xlsx", bytes)
}

#[test]
fn a_workbook_with_data_descriptors_is_held_to_the_limit() {
    stating(3 << 30).run("median a.xlsx -p 1").fails(2, &["a.xlsx", "limit of 2 GiB"]);
}

#[test]
fn a_workbook_is_not_unpacked_beyond_its_stated_size() {
    stating(100).run("median a.xlsx -p 1").fails(2, &["a.xlsx", "larger than its declared"]);
}

#[test]
fn a_long_text_that_cells_share_is_read_from_each() {
    let name = "Llanfair".repeat(10);
    let row = |row, x| {
        format!(r#"<row r="{row}"><c t="s"><v>0</v></c><c><v>{x}</v></c><c><v>0</v></c></row>"#)
    };
    let rows = [row(1, 0), row(2, 1), row(3, 5)].concat();
    let result = Desk::new().with("a.xlsx", archive(&rows, &[&name])).json("median a.xlsx -p 1");
    assert_eq!(
        (&result["sites"][0]["index"], &result["sites"][0]["id"]),
        (&1.into(), &name.into())
    );
}

#[test]
fn a_layer_reads_the_same_in_any_order_of_members() {
    let point = |x| format!(r#"{{"coordinates": [{x}, 0], "type": "Point"}}"#);
    let feature = |x| format!(r#"{{"geometry": {}, "type": "Feature"}}"#, point(x));
    for (kind, list) in [
        ("FeatureCollection", format!(r#""features": [{}]"#, [0, 3, 7].map(feature).join(","))),
        ("GeometryCollection", format!(r#""geometries": [{}]"#, [0, 3, 7].map(point).join(","))),
        ("MultiPoint", r#""coordinates": [[0, 0], [3, 0, 9], [7, 0]]"#.to_owned()),
    ] {
        let kind = format!(r#""type": "{kind}""#);
        let crs = r#""crs": {"properties": {"name": "EPSG:3857"}}"#;
        let run = |text: String| Desk::new().pipe("median - -p 1 --json", &text);
        assert_close(&run(format!("{{{kind}, {crs}, {list}}}")).json()["cost"], 7.0);
        assert_close(&run(format!("{{{list}, {kind}, {crs}}}")).json()["cost"], 7.0);
        run(format!("{{{kind}, {list}, {list}}}")).fails(2, &["duplicate"]);
        run(format!("{{{kind}, {list}}} 1")).fails(2, &["trailing"]);
        run(format!("{{{kind}}}")).fails(2, &["not valid GeoJSON"]);
    }
}

#[test]
fn features_are_named_by_their_ids_only_if_all_have_one() {
    let middle = |last: &str| {
        let features = [
            (0, r#""id": "a", "properties": {"b": "", "pop": 1}"#),
            (3, r#""id": "b", "properties": {"pop": 1, "a": null}"#),
            (7, &format!(r#"{last} "properties": {{"c": true, "pop": 1}}"#)),
        ];
        let features = features.map(|(x, rest)| {
            let geometry = format!(r#"{{"type": "Point", "coordinates": [{x}, 0]}}"#);
            format!(r#"{{"type": "Feature", "geometry": {geometry}, {rest}}}"#)
        });
        let layer =
            format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, features.join(","));
        Desk::new().pipe("median - -p 1 --json", &layer).json()["sites"][0]["id"].take()
    };
    assert_eq!(middle(r#""id": "c","#), "b");
    assert_eq!(middle(""), "2");
}

#[test]
fn every_layout_of_a_tsplib_matrix_gives_the_same_distances() {
    for (layout, entries) in [
        ("FULL_MATRIX", "99 1 2 4  1 99 8 16  2 8 99 32  4 16 32 99"),
        ("UPPER_ROW", "1 2 4  8 16  32"),
        ("LOWER_ROW", "1  2 8  4 16 32"),
        ("UPPER_DIAG_ROW", "99 1 2 4  99 8 16  99 32  99"),
        ("LOWER_DIAG_ROW", "99  1 99  2 8 99  4 16 32 99"),
    ] {
        let head = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT:";
        let desk =
            Desk::new().with("a.tsp", format!("{head} {layout}\nEDGE_WEIGHT_SECTION\n{entries}"));
        for (site, cost) in [7, 25, 42, 52].into_iter().enumerate() {
            let result = serde_json::json!({"problem": "median", "sites": [site], "cost": cost});
            desk.verify("a.tsp", &result).done();
        }
        let desk = desk.with("sites.csv", "id\n4\n2\n3\n");
        assert_close(&desk.json("median a.tsp -p 1 --candidates sites.csv")["cost"], 25.0);
    }
}

#[test]
fn the_text_says_what_was_used_and_what_was_not() {
    let run = Desk::new().pipe("median - -p 1 --unit mi", &CLEAN.replace("population", "pupils"));
    run.prints(&["lon and lat", "\"pupils\" not used", "great circle, in mi"]);
}

#[test]
fn deep_nesting_is_refused() {
    for text in
        [format!("{{\"a\":\n{}", "[".repeat(100_000)), "GEOMETRYCOLLECTION(".repeat(100_000) + ")"]
    {
        Desk::new().pipe("median - -p 1", &text).fails(2, &["limit"]);
    }
}
