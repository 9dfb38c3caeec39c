//! OBJ and STL, as programs save them, and damaged.

use std::io::Write;

use super::BOX;
use crate::{Desk, assert_close};

const BINARY: &[u8] = include_bytes!("../../meshes/blender.stl");
const TEXT: &str = include_str!("../../meshes/openscad.stl");
const FRAME_COST: f64 = 43.0 / 16.0;

/// The file has no extension, so its content must tell what it is.
#[track_caller]
fn assert_read(content: impl AsRef<[u8]>, cost: f64) {
    let run = Desk::new().with("mesh", content).run("weber mesh --json");
    assert_close(&run.json()["cost"], cost);
    assert_eq!(run.err, "");
}

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, words: &[&str]) {
    Desk::new()
        .with(name, content)
        .run(&format!("weber {name}"))
        .fails(2, &[&[name], words].concat());
}

#[test]
fn the_files_of_four_programs_give_one_answer() {
    let desk = Desk::of_folder("meshes");
    for name in "assimp.obj assimp.stl blender.obj blender.stl blender_text.stl openscad.stl \
                 trimesh.obj trimesh.stl"
        .split(' ')
    {
        assert_read(std::fs::read(desk.path(name)).unwrap(), FRAME_COST);
    }
}

#[test]
fn obj_is_read_in_any_spelling() {
    let utf_16 = format!("\u{feff}{BOX}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [
        BOX.replace('\n', "\r\n").into(),
        BOX.replace('\n', "\r").into(),
        BOX.replace(' ', "\t ").replace('\n', " # a remark\n").into(),
        BOX.replace("f 1 3 4 2", "g floor\nusemtl stone\nf -8 -6 \\\n -5 -7").into(),
        BOX.replace("f 1 3 4 2", "vt 0 0\nvn 0 0 -1\nf 1/1/1 3/1/1 4/1/1 2/1/1").into(),
        BOX.replace("v 2 4 6", "v 2e0 +4. 6.0 1.0\nv 9 9 9").into(),
        [b"# Geb\xe4ude\nmtllib missing.mtl\n", BOX.as_bytes()].concat(),
        utf_16,
    ] {
        assert_read(content, 3.0);
    }
}

#[test]
fn binary_stl_may_have_a_title_like_that_of_text() {
    assert_read([b"solid frame\n", &BINARY[12..]].concat(), FRAME_COST);
}

#[test]
fn text_stl_may_be_in_capitals_and_hold_several_solids() {
    assert_read(TEXT.to_uppercase(), FRAME_COST);
    assert_read(TEXT.replacen("endfacet", "endfacet\nendsolid\nsolid rest", 1), FRAME_COST);
}

#[test]
fn text_stl_keeps_the_digits_of_surveyed_points() {
    let moved = |line: &str| match line.trim().strip_prefix("vertex ") {
        Some(numbers) => format!("vertex 600000{}\n", numbers.replacen(' ', ".25 ", 1)),
        None => format!("{line}\n"),
    };
    let result = Desk::new()
        .with("far.stl", String::from_iter(TEXT.lines().map(moved)))
        .json("weber far.stl");
    assert_close(&result["cost"], FRAME_COST);
    assert!([0.25, 0.75].contains(&result["sites"][0]["x"].as_f64().unwrap().fract()));
}

#[test]
fn a_mesh_may_be_gzipped_or_piped() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(BINARY).unwrap();
    assert_read(packed.finish().unwrap(), FRAME_COST);
    assert_close(&Desk::new().pipe("weber - --json", BOX).json()["cost"], 3.0);
}

#[test]
fn lines_and_points_are_counted_in_a_warning() {
    let run =
        Desk::new().with("box.obj", format!("{BOX}l 1 2 8\np 1\n")).run("weber box.obj --json");
    assert_close(&run.json()["cost"], 3.0);
    assert!(run.err.contains("left out 2 statements"), "{}", run.err);
}

#[test]
fn a_bad_obj_file_is_refused_with_its_line() {
    for (right, wrong, words) in [
        ("v 0 4 0", "v 0 4", ["line 3", "three numbers"]),
        ("v 0 4 0", "v 0 4,5 0", ["line 3", "three numbers"]),
        ("v 0 4 0", "v 0 4 1.#QNAN0", ["line 3", "three numbers"]),
        ("v 0 4 0", "v 0 4 0 2", ["line 3", "fourth number"]),
        ("v 0 4 0", "v 0 nan 0", ["line 9", "not a number"]),
        ("v 0 4 0", "v 0 1e31 0", ["line 9", "1e30"]),
        ("f 5 6 8 7", "f 5 6 8 9", ["line 10", "does not have"]),
        ("f 5 6 8 7", "f 5 6 8 -9", ["line 10", "does not have"]),
        ("f 5 6 8 7", "f 5 6 8 0", ["line 10", "does not have"]),
        ("f 5 6 8 7", "f 5 6 8 x", ["line 10", "numbers of its vertices"]),
        ("f 5 6 8 7", "f 5 6", ["line 10", "three vertices"]),
        ("f 5 6 8 7", "f 5 6 7 8", ["line 10", "crosses itself"]),
        ("f 5 6 8 7", "cstype bspline", ["line 10", "curved surfaces"]),
        ("f 5 6 8 7", "call roof.obj", ["line 10", "found call"]),
        ("f 5 6 8 7\nf 1 2 6 5", "", ["line ", "open at the edge from ("]),
    ] {
        assert_refused("box.obj", BOX.replace(right, wrong), &words);
    }
    assert_refused("empty.obj", "", &["is empty"]);
    assert_refused("cloud.obj", "v 0 0 0\nv 1 1 1\n", &["no face"]);
}

#[test]
fn a_mesh_that_is_of_no_use_is_named_as_one() {
    assert_refused("scan.ply", "ply\nformat ascii 1.0\n", &["a PLY mesh", "as OBJ or STL"]);
    Desk::new().with("box.obj", BOX).run("median box.obj -p 1").fails(2, &["this is a mesh"]);
}

#[test]
fn a_bad_stl_file_is_refused_with_its_place() {
    assert_refused("cut.stl", &BINARY[..1000], &["1,684 bytes, not 1,000"]);
    let mut endless = BINARY.to_vec();
    endless[146..150].copy_from_slice(&f32::INFINITY.to_le_bytes());
    assert_refused("endless.stl", endless, &["triangle 2", "not a number"]);
    assert_refused("cut.stl", &TEXT[..TEXT.rfind("endsolid").unwrap()], &["line 225", "cut short"]);
    assert_refused(
        "odd.stl",
        TEXT.replacen("vertex ", "vertex 1 ", 1),
        &["line 4", "three numbers"],
    );
    assert_refused(
        "odd.stl",
        TEXT.replacen("endloop", "", 1),
        &["line 8", "expected three vertices"],
    );
}
