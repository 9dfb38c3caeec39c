//! Programs that were written for a release, against today's crates.

mod c;
mod signatures;

/// Each release's list of names and its own tests, as `build.rs` gathers them.
#[allow(warnings, clippy::all)]
mod frozen {
    include!(concat!(env!("OUT_DIR"), "/frozen.rs"));
}
