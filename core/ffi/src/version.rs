//! The library's version.

const fn number(digits: &str) -> u32 {
    match u32::from_str_radix(digits, 10) {
        Ok(number) if number < 1000 => number,
        _ => panic!("a part of the version has more than three digits"),
    }
}

/// The `MINISUM_VERSION` of the library that was linked, which may be later than the header's.
#[unsafe(no_mangle)]
pub extern "C" fn minisum_version() -> u32 {
    const {
        number(env!("CARGO_PKG_VERSION_MAJOR")) * 1_000_000
            + number(env!("CARGO_PKG_VERSION_MINOR")) * 1000
            + number(env!("CARGO_PKG_VERSION_PATCH"))
    }
}
