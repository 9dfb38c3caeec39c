//! The header is what cbindgen makes of the source, with Cargo's version before it and the macros
//! of `src/sizes.h` after it. `UPDATE_HEADER=1` rewrites it.

use std::path::Path;

fn version_macros() -> String {
    format!(
        r#"
#define MINISUM_VERSION_MAJOR {}
#define MINISUM_VERSION_MINOR {}
#define MINISUM_VERSION_PATCH {}
#define MINISUM_VERSION_STRING "{}"

// A number that rises with each release: 1.2.3 is 1002003.
#define MINISUM_VERSION \
  (MINISUM_VERSION_MAJOR * 1000000UL + MINISUM_VERSION_MINOR * 1000UL + MINISUM_VERSION_PATCH)"#,
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
        env!("CARGO_PKG_VERSION"),
    )
}

#[test]
fn the_header_matches_the_source() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    config.after_includes = Some(version_macros());
    config.trailer = Some(include_str!("../src/sizes.h").into());
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs"));
    let (mut made, path) = (Vec::new(), folder.join("include/minisum.h"));
    builder.generate().unwrap().write(&mut made);
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&path, &made).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == made, "run this test with UPDATE_HEADER=1");
}
