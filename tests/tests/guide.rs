//! The guide's Rust programs. They have a process of their own, as they write to its folder.

use std::{env, fs};

include!(concat!(env!("OUT_DIR"), "/guide.rs"));

#[test]
fn every_program_in_the_guide_runs() {
    let (folder, towns) = (tempfile::tempdir().unwrap(), "new_england_towns.csv");
    env::set_current_dir(&folder).unwrap();
    fs::create_dir_all("cli/samples").unwrap();
    fs::copy(minisum_tests::sample(towns), format!("cli/samples/{towns}")).unwrap();
    PROGRAMS.iter().for_each(|main| main().unwrap());
    let shown = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/guide.svg");
    assert!(fs::read("plan.svg").unwrap() == fs::read(shown).unwrap(), "the map differs");
}
