//! Error codes.

use core::ffi::c_char;

use minisum_core::{capacity, cover, locate, space, stream, weber};

/// `MINISUM_OK`, or what went wrong. Later releases may add codes.
pub type MinisumStatus = i32;

/// Done.
pub const MINISUM_OK: MinisumStatus = 0;
/// A pointer is null.
pub const MINISUM_NULL: MinisumStatus = 1;
/// A pointer is not aligned for what it points to.
pub const MINISUM_MISALIGNED: MinisumStatus = 2;
/// The memory or a buffer is too short.
pub const MINISUM_SHORT: MinisumStatus = 3;
/// A struct's size is too small, or it sets a field or a constant that this library lacks.
pub const MINISUM_UNSUPPORTED: MinisumStatus = 4;
/// A coordinate, weight, distance, count or option is not valid.
pub const MINISUM_INVALID: MinisumStatus = 5;
/// No answer serves everyone, or none was found that does.
pub const MINISUM_UNREACHABLE: MinisumStatus = 6;
/// A snapshot is damaged, or was made with other options.
pub const MINISUM_SNAPSHOT: MinisumStatus = 7;
/// Rings cross or run the wrong way.
pub const MINISUM_RINGS: MinisumStatus = 8;
/// A mesh is open, flat or inside out.
pub const MINISUM_MESH: MinisumStatus = 9;
/// The function that sends asked to stop.
pub const MINISUM_STOPPED: MinisumStatus = 10;

/// Says what a status means, in a static string. It is never null, even for an unknown status.
#[unsafe(no_mangle)]
pub extern "C" fn minisum_status_text(status: MinisumStatus) -> *const c_char {
    let text = match status {
        MINISUM_OK => c"done",
        MINISUM_NULL => c"a pointer is null",
        MINISUM_MISALIGNED => c"a pointer is not aligned",
        MINISUM_SHORT => c"the memory or a buffer is too short",
        MINISUM_UNSUPPORTED => c"a struct's size, a field or a constant is not supported",
        MINISUM_INVALID => c"a coordinate, weight, distance, count or option is not valid",
        MINISUM_UNREACHABLE => c"no answer was found that serves everyone",
        MINISUM_SNAPSHOT => c"the snapshot is damaged, or was made with other options",
        MINISUM_RINGS => c"rings cross or run the wrong way",
        MINISUM_MESH => c"the mesh is open, flat or inside out",
        MINISUM_STOPPED => c"the function that sends asked to stop",
        _ => c"unknown status",
    };
    text.as_ptr()
}

/// A status that is not `MINISUM_OK`.
pub(crate) struct Failure(pub(crate) MinisumStatus);

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) fn status(outcome: Outcome) -> MinisumStatus {
    outcome.map_or_else(|failure| failure.0, |()| MINISUM_OK)
}

/// The option that a constant names.
pub(crate) fn pick<T: Copy>(constant: u32, options: &[T]) -> Outcome<T> {
    options.get(constant as usize).copied().ok_or(Failure(MINISUM_UNSUPPORTED))
}

impl From<space::Error> for Failure {
    fn from(error: space::Error) -> Self {
        Self(if matches!(error, space::Error::Memory(_)) { MINISUM_SHORT } else { MINISUM_INVALID })
    }
}

impl From<locate::Error> for Failure {
    fn from(error: locate::Error) -> Self {
        Self(match error {
            locate::Error::Memory(_) => MINISUM_SHORT,
            locate::Error::Unreachable(_) | locate::Error::Unserved(_) => MINISUM_UNREACHABLE,
            _ => MINISUM_INVALID,
        })
    }
}

impl From<cover::Error> for Failure {
    fn from(error: cover::Error) -> Self {
        Self(match error {
            cover::Error::Memory(_) => MINISUM_SHORT,
            cover::Error::Unreachable(_) => MINISUM_UNREACHABLE,
            _ => MINISUM_INVALID,
        })
    }
}

impl From<capacity::Error> for Failure {
    fn from(error: capacity::Error) -> Self {
        Self(match error {
            capacity::Error::Memory(_) => MINISUM_SHORT,
            capacity::Error::Unserved(_) => MINISUM_UNREACHABLE,
            _ => MINISUM_INVALID,
        })
    }
}

impl From<stream::Error> for Failure {
    fn from(error: stream::Error) -> Self {
        use stream::Error::{Damaged, Memory, OtherOptions, TooLarge, Version};
        Self(match error {
            Memory(_) => MINISUM_SHORT,
            Damaged | Version(_) | OtherOptions | TooLarge => MINISUM_SNAPSHOT,
            _ => MINISUM_INVALID,
        })
    }
}

impl From<weber::Error> for Failure {
    fn from(error: weber::Error) -> Self {
        use weber::Error::{Crossing, CustomerOutside, Disconnected, InsideOut, Memory, Overlap};
        use weber::Error::{NoVolume, Open, Pierced, Shells};
        Self(match error {
            Memory(_) => MINISUM_SHORT,
            Disconnected | CustomerOutside(_) => MINISUM_UNREACHABLE,
            Crossing(..) | InsideOut(_) | Overlap(_) => MINISUM_RINGS,
            Open(..) | NoVolume | Pierced(..) | Shells(_) => MINISUM_MESH,
            _ => MINISUM_INVALID,
        })
    }
}
