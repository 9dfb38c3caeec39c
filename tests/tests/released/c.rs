//! Each release's C program and header, against today's static library.

use std::fs;
use std::path::Path;
use std::process::Command;

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_c_program_with_an_old_header_prints_what_it_did() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    // A test cannot depend on a static library, so it has to ask Cargo for one.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c");
    run(Command::new(env!("CARGO"))
        .current_dir(tests.join(".."))
        .args(["build", "--locked", "-p", "minisum-ffi", "--config", ".ci/quick.toml"])
        .arg("--target-dir")
        .arg(&target));

    let entries = fs::read_dir(tests.join("released")).unwrap().map(|entry| entry.unwrap().path());
    let releases: Vec<_> = entries.filter(|path| path.is_dir()).collect();
    assert!(!releases.is_empty());
    for release in releases {
        let program = target.join(release.file_name().unwrap());
        run(Command::new("cc")
            .arg("-std=c99")
            .arg(release.join("c/program.c"))
            .arg(target.join("debug/libminisum_ffi.a"))
            .args(["-lm", "-lpthread", "-ldl", "-o"])
            .arg(&program));
        let printed = run(&mut Command::new(&program));
        let expected = fs::read_to_string(release.join("c/expected.txt")).unwrap();
        for (printed, expected) in printed.lines().zip(expected.lines()) {
            assert_eq!(printed, expected, "{}", release.display());
        }
        assert_eq!(printed, expected, "{}", release.display());
    }
}
