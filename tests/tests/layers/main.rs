//! Imports run one way, within each crate and between them.

mod examples;
mod imports;
mod modules;
mod rules;

use std::fs;
use std::path::Path;
use std::process::Command;

use imports::Crate;

const WORKSPACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn read(root: &str) -> Crate {
    Crate::read(Path::new(root), &|file| fs::read_to_string(Path::new(WORKSPACE).join(file)).ok())
}

#[track_caller]
fn assert_none(messages: Vec<String>) {
    assert!(messages.is_empty(), "\n{}\n", messages.join("\n"));
}

#[test]
fn no_circle_passes_through_a_folder_of_the_core() {
    assert_none(rules::circles(&read("core/src/lib.rs")));
    assert_none(rules::circles(&read("core/ffi/src/lib.rs")));
}

#[test]
fn no_circle_passes_through_a_folder_of_the_verifier() {
    assert_none(rules::circles(&read("verifier/src/lib.rs")));
}

#[test]
fn no_circle_passes_through_a_folder_of_the_toolkit() {
    assert_none(rules::circles(&read("toolkit/src/lib.rs")));
}

#[test]
fn no_circle_passes_through_a_folder_of_the_command() {
    assert_none(rules::circles(&read("cli/src/lib.rs")));
    assert_none(rules::circles(&read("cli/src/main.rs")));
}

#[test]
fn the_toolkit_imports_in_the_order_of_its_layers() {
    assert_none(rules::disorder(&read("toolkit/src/lib.rs")));
}

#[test]
fn no_crate_depends_on_one_above_it() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--offline", "--format-version", "1"])
        .current_dir(WORKSPACE)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_none(rules::forbidden_dependencies(&serde_json::from_slice(&output.stdout).unwrap()));
}

#[test]
fn the_toolkit_names_no_flag() {
    let is_flag = |word: &str| {
        let word = word.trim_start_matches(['"', '`', '(']);
        word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic))
    };
    for module in read("toolkit/src/lib.rs").modules.values() {
        let text = fs::read_to_string(Path::new(WORKSPACE).join(&module.file)).unwrap();
        let flag = text.split_whitespace().find(|word| is_flag(word));
        assert_eq!(flag, None, "{}", module.file.display());
    }
}

#[test]
fn the_manual_lists_each_file_of_the_verifier_that_bounds_its_own_rounding() {
    let text = |file: &Path| fs::read_to_string(Path::new(WORKSPACE).join(file)).unwrap();
    let manual = text(Path::new("docs/certificates.md"));
    for module in read("verifier/src/lib.rs").modules.values() {
        let (code, name) = (text(&module.file), module.file.strip_prefix("verifier/src").unwrap());
        let rounds =
            ["EPSILON", "MARGIN", "next_up", "next_down"].iter().any(|it| code.contains(it));
        assert!(!rounds || manual.contains(&format!("`{}`", name.display())), "{name:?}");
    }
}
