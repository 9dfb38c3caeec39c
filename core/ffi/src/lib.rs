//! The solvers of `minisum-core` as a C library. `include/minisum.h` declares it, and
//! `docs/c.md` shows how to link it.
//!
//! # Safety
//!
//! Every function checks its pointers for null and for alignment. The caller must see that each
//! points to as many items as its count says, and that no buffer that is written overlaps another.

#![cfg_attr(target_os = "none", no_std)]
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod borrow;
mod callback;
mod capacity;
mod cover;
mod encode;
mod layout;
mod locate;
mod record;
mod rollout;
mod solid;
mod space;
mod status;
mod stream;
mod trips;
mod version;
mod weber;

pub use {
    capacity::*, cover::*, encode::*, locate::*, record::*, rollout::*, solid::*, space::*,
    status::*, stream::*, trips::*, version::*, weber::*,
};

#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    #[cfg(feature = "link-check")]
    {
        unsafe extern "C" {
            safe fn a_panic_is_reachable() -> !;
        }
        a_panic_is_reachable()
    }
    #[cfg(not(feature = "link-check"))]
    loop {}
}
