//! The rules on small made-up crates, which shows that they can fail.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::imports::Crate;
use crate::rules;

/// A crate of these files. Texts for the same file are joined.
fn made_up(files: &[(&str, &str)]) -> Crate {
    let mut texts = BTreeMap::<PathBuf, String>::new();
    for (file, text) in files {
        texts.entry(file.into()).or_default().push_str(text);
    }
    Crate::read(Path::new("lib.rs"), &|file| texts.get(file).cloned())
}

/// The circles once code is added to a crate in which the file `top` imports the folder `low`.
fn circles(added: &[(&str, &str)]) -> Vec<String> {
    let files = [
        ("lib.rs", "mod low; mod side; mod top; pub use top::Top; pub use side::*;"),
        ("top.rs", "use crate::low::Low; pub struct Top; pub fn top() {}"),
        ("side.rs", "pub struct Side;"),
        ("low/mod.rs", "mod inner; pub use inner::Low;"),
        ("low/inner.rs", "pub struct Low;"),
    ];
    rules::circles(&made_up(&[&files, added].concat()))
}

#[test]
fn a_circle_is_reported_with_its_files() {
    let expected = "a circle through low:
  low/inner.rs imports crate::Top from top.rs
  top.rs imports crate::low::Low from low/inner.rs";
    assert_eq!(circles(&[("low/inner.rs", "use crate::Top;")]), [expected]);
}

#[test]
fn every_way_to_name_an_item_closes_a_circle() {
    for code in [
        "use crate::top::Top;",
        "use crate::{side::Side, top::{self as other}};",
        "use super::super::top::*;",
        "use crate::*; fn f(_: Top) {}",
        "pub use crate::Top; fn f(_: Top) {}",
        "fn f() { use crate::Top; }",
        "fn f() { crate::top::top() }",
        "fn f(_: Vec<super::super::Top>) {}",
        "fn f() { assert!(g([crate::Top])) }",
        "fn f() { m!(S { field: crate::Top, ..crate::Side }) }",
        "macro_rules! m { () => { $crate::top::top() } }",
        "m! { use crate::{Side, Top}; }",
        "#[arg(value_parser = crate::top::top)] struct S;",
        "mod nested { use super::super::super::Top; }",
        "#[cfg(not(test))] use crate::Top;",
    ] {
        assert_eq!(circles(&[("low/inner.rs", code)]).len(), 1, "{code}");
    }
}

#[test]
fn tests_docs_and_names_that_only_look_alike_close_no_circle() {
    for code in [
        "",
        "use crate::Side;",
        "use crate::*; fn f(_: Side) {}",
        "#[cfg(test)] mod tests { use crate::Top; }",
        "#[cfg(test)] mod absent;",
        "impl Low { #[cfg(test)] fn f(_: crate::Top) {} }",
        "/// See [`crate::Top`].\nfn f() {}",
        "use crate::*; fn f(top: u8) { m!(top, x.Top, \"crate::Top\") }",
    ] {
        assert_eq!(circles(&[("low/inner.rs", code)]), [""; 0], "{code}");
    }
}

#[test]
fn a_circle_may_be_long_and_pass_through_a_glob() {
    let found = circles(&[("low/inner.rs", "use crate::Side;"), ("side.rs", "use crate::Top;")]);
    assert_eq!(found[0].lines().count(), 4);
}

#[test]
fn files_may_import_each_other() {
    assert!(circles(&[("top.rs", "use crate::Side;"), ("side.rs", "use crate::Top;")]).is_empty());
}

#[test]
fn the_items_of_a_parent_count_as_a_file() {
    let child = ("low/inner.rs", "use crate::Root;");
    assert!(circles(&[child, ("lib.rs", "pub use low::Low; struct Root;")]).is_empty());
    assert_eq!(circles(&[child, ("lib.rs", "pub use low::Low; struct Root(Low);")]).len(), 1);
}

#[test]
fn a_circle_is_found_within_a_folder() {
    let found = circles(&[
        ("low/mod.rs", "mod deep;"),
        ("low/deep.rs", "mod leaf; pub use leaf::leaf;"),
        ("low/deep/leaf.rs", "pub fn leaf(_: crate::low::Low) {}"),
        ("low/inner.rs", "use super::deep::leaf;"),
    ]);
    assert!(found.len() == 1 && found[0].contains("from low/deep/leaf.rs"), "{found:?}");
}

/// What is out of order once code is added to a file of a small toolkit.
fn disorder(file: &str, code: &str) -> Vec<String> {
    rules::disorder(&made_up(&[
        ("lib.rs", "mod base; mod instance; mod read; mod show; mod engine; mod jobs;"),
        ("lib.rs", "pub use {base::Error, engine::Engine}; struct Root;"),
        ("base/mod.rs", "pub struct Error;"),
        ("instance/mod.rs", "pub use minisum_core::{Point, space::Plane};"),
        ("read/mod.rs", "pub struct Reader; pub use crate::base::Error;"),
        ("show/mod.rs", "pub struct Picture;"),
        ("engine/mod.rs", "pub struct Engine;"),
        ("jobs/mod.rs", "mod cover; mod locate; mod shared; pub use locate::solve;"),
        ("jobs/shared.rs", "pub struct Shared;"),
        ("jobs/cover/mod.rs", ""),
        ("jobs/locate/mod.rs", "pub fn solve() {}"),
        ("stray.rs", ""),
        (file, code),
    ]))
}

#[test]
fn imports_down_the_layers_are_in_order() {
    for (file, code) in [
        ("instance/mod.rs", "use crate::Error;"),
        ("read/mod.rs", "use crate::instance::Point; fn f() { minisum_core::Point::new(0, 0); }"),
        ("engine/mod.rs", "use crate::{read::Reader, show::Picture}; use minisum_core::locate;"),
        ("jobs/cover/mod.rs", "use {super::shared::Shared, crate::Engine};"),
    ] {
        assert_eq!(disorder(file, code), [""; 0], "{code}");
    }
}

#[test]
fn an_import_against_the_order_is_reported_with_its_file() {
    for (file, code) in [
        ("base/mod.rs", "use crate::instance;"),
        ("base/mod.rs", "use crate::Root;"),
        ("instance/mod.rs", "pub use crate::read::Reader;"),
        ("read/mod.rs", "use crate::show::Picture;"),
        ("show/mod.rs", "use crate::read::Reader;"),
        ("show/mod.rs", "use crate::read::Error;"),
        ("show/mod.rs", "fn f(_: crate::Engine) {}"),
        ("engine/mod.rs", "use crate::jobs::shared::Shared;"),
        ("read/mod.rs", "fn f() { minisum_core::weber::orientation(); }"),
        ("read/mod.rs", "use minisum_core::*;"),
        ("read/mod.rs", "use crate::instance::Plane;"),
        ("jobs/cover/mod.rs", "use super::locate;"),
        ("jobs/cover/mod.rs", "fn f() { super::solve() }"),
    ] {
        let found = disorder(file, code);
        assert!(found.len() == 1 && found[0].starts_with(file), "{code}: {found:?}");
    }
    assert_eq!(disorder("lib.rs", "mod stray;"), ["stray.rs is in no layer"]);
}

#[test]
fn a_forbidden_dependency_is_reported_with_its_manifest() {
    let package = |name: &str, dependencies: &[&str]| {
        let dependencies: Vec<_> = dependencies.iter().map(|it| json!({"name": it})).collect();
        json!({"name": name, "manifest_path": name, "dependencies": dependencies})
    };
    let packages = [
        package("minisum", &["minisum-toolkit", "ctrlc"]),
        package("minisum-core", &["libm"]),
        package("minisum-verifier", &["serde", "minisum-core"]),
        package("minisum-toolkit", &["minisum-core", "indicatif"]),
    ];
    assert_eq!(
        rules::forbidden_dependencies(&json!({"packages": packages})),
        ["minisum-verifier depends on minisum-core", "minisum-toolkit depends on indicatif"]
    );
}
