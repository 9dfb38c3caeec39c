//! Turns the Rust programs of each release, and those of the guide, into modules of tests.
//!
//! As targets of their own, those of a release would be formatted, linted, linked and run. As modules that nothing
//! calls, they are only type-checked. An error in a copy is on the same line of the original.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=released");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    let mut modules = String::new();
    for release in entries(Path::new("released"))?.iter().filter(|path| path.is_dir()) {
        let prefix = format!("release_{}", name(release));
        let helpers = format!("{prefix}_helpers");
        let mut programs = vec![
            (format!("{prefix}_names"), release.join("names.rs")),
            (helpers.clone(), release.join("source/tests/src/lib.rs")),
        ];
        for package in ["tests", "verifier"] {
            for test in entries(&release.join("source").join(package).join("tests"))? {
                let module = format!("{prefix}_{package}_{}", name(&test));
                programs.push((module, if test.is_dir() { test.join("main.rs") } else { test }));
            }
        }
        for (module, root) in programs {
            let rewrite = |text: String| {
                text.replace("crate::", &format!("crate::frozen::{module}::"))
                    .replace("minisum_tests::", &format!("crate::frozen::{helpers}::"))
                    // Without it a test is a plain function, which is compiled but not run.
                    .replace("#[test]", "")
            };
            let folder = out.join(&module);
            copy_sources(root.parent().expect("a file is in a folder"), &folder, &rewrite)?;
            let copy = folder.join(root.file_name().expect("a file has a name"));
            modules += &format!("#[path = {copy:?}]\nmod {module};\n");
        }
    }
    fs::write(out.join("frozen.rs"), modules)?;
    fs::write(out.join("guide.rs"), guide()?)
}

/// A module for each Rust block of the guide, and the list of their `main`s.
fn guide() -> io::Result<String> {
    println!("cargo::rerun-if-changed=../docs/guide.md");
    let (mut modules, mut mains) = (String::new(), String::new());
    let text = fs::read_to_string("../docs/guide.md")?;
    for (at, block) in text.split("```").filter_map(|block| block.strip_prefix("rust")).enumerate()
    {
        modules += &format!("mod block_{at} {{{}}}\n", block.replace("fn main", "pub fn main"));
        mains += &format!("block_{at}::main, ");
    }
    Ok(format!("{modules}const PROGRAMS: &[fn() -> minisum::Result<()>] = &[{mains}];"))
}

fn copy_sources(from: &Path, to: &Path, rewrite: &dyn Fn(String) -> String) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for path in entries(from)? {
        let copy = to.join(path.file_name().expect("an entry has a name"));
        if path.is_dir() {
            copy_sources(&path, &copy, rewrite)?;
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            fs::write(copy, rewrite(fs::read_to_string(path)?))?;
        }
    }
    Ok(())
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}

/// The last part of a path, as a part of an identifier.
fn name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().replace('-', "_")
}
