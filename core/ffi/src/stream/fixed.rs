//! Streams of one rule and one metric, which link no other.

use core::ffi::c_void;

use minisum_core::Real;
use minisum_core::fixed::{
    Euclidean, FixedMetric, FixedRule, Fotakis, GreatCircle, Meyerson, Quadtree, Savings,
};
use minisum_core::stream::Stream;

use super::{MinisumStreamOptions, install};
use crate::borrow::items;
use crate::status::*;

unsafe fn open<T: Real>(
    (rule, metric): (impl FixedRule, impl FixedMetric),
    options: *const MinisumStreamOptions<T>,
    memory: *mut c_void,
    bytes: usize,
) -> MinisumStatus {
    status(unsafe {
        install(options, Ok(&[]), (memory, bytes), |options, _, memory| {
            Stream::fixed(rule, metric, options, memory)
        })
    })
}

unsafe fn restore<T: Real>(
    (rule, metric): (impl FixedRule, impl FixedMetric),
    options: *const MinisumStreamOptions<T>,
    snapshot: *const u8,
    len: usize,
    memory: *mut c_void,
    bytes: usize,
) -> MinisumStatus {
    status(unsafe {
        install(options, items(snapshot, len), (memory, bytes), |options, snapshot, memory| {
            Stream::restore_fixed(rule, metric, options, snapshot, memory)
        })
    })
}

/// Starts a stream as `minisum_stream_open_f32` does, but links only this rule and this metric, and
/// no code that reads a snapshot. The options must have the same two, or it is `MINISUM_INVALID`.
/// The other `minisum_stream_` functions serve any stream, and link no rule themselves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_quadtree_euclidean_f32(
    options: *const MinisumStreamOptions<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Quadtree, Euclidean), options, memory, memory_bytes) }
}

/// As `minisum_stream_open_quadtree_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_quadtree_euclidean_f64(
    options: *const MinisumStreamOptions<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Quadtree, Euclidean), options, memory, memory_bytes) }
}

/// Resumes such a stream from a snapshot, whichever function opened the stream that wrote it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_quadtree_euclidean_f32(
    options: *const MinisumStreamOptions<f32>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { restore((Quadtree, Euclidean), options, snapshot, snapshot_len, memory, memory_bytes) }
}

/// As `minisum_stream_restore_quadtree_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_quadtree_euclidean_f64(
    options: *const MinisumStreamOptions<f64>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { restore((Quadtree, Euclidean), options, snapshot, snapshot_len, memory, memory_bytes) }
}

/// Starts a stream of `MINISUM_MEYERSON` and `MINISUM_EUCLIDEAN`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_meyerson_euclidean_f32(
    options: *const MinisumStreamOptions<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Meyerson, Euclidean), options, memory, memory_bytes) }
}

/// As `minisum_stream_open_meyerson_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_meyerson_euclidean_f64(
    options: *const MinisumStreamOptions<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Meyerson, Euclidean), options, memory, memory_bytes) }
}

/// Resumes a stream of `MINISUM_MEYERSON` and `MINISUM_EUCLIDEAN`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_meyerson_euclidean_f32(
    options: *const MinisumStreamOptions<f32>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { restore((Meyerson, Euclidean), options, snapshot, snapshot_len, memory, memory_bytes) }
}

/// As `minisum_stream_restore_meyerson_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_meyerson_euclidean_f64(
    options: *const MinisumStreamOptions<f64>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { restore((Meyerson, Euclidean), options, snapshot, snapshot_len, memory, memory_bytes) }
}

/// Starts a stream of `MINISUM_FOTAKIS` and `MINISUM_EUCLIDEAN`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_fotakis_euclidean_f32(
    options: *const MinisumStreamOptions<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Fotakis, Euclidean), options, memory, memory_bytes) }
}

/// As `minisum_stream_open_fotakis_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_fotakis_euclidean_f64(
    options: *const MinisumStreamOptions<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Fotakis, Euclidean), options, memory, memory_bytes) }
}

/// Resumes a stream of `MINISUM_FOTAKIS` and `MINISUM_EUCLIDEAN`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_fotakis_euclidean_f32(
    options: *const MinisumStreamOptions<f32>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { restore((Fotakis, Euclidean), options, snapshot, snapshot_len, memory, memory_bytes) }
}

/// As `minisum_stream_restore_fotakis_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_fotakis_euclidean_f64(
    options: *const MinisumStreamOptions<f64>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { restore((Fotakis, Euclidean), options, snapshot, snapshot_len, memory, memory_bytes) }
}

/// Starts a stream of `MINISUM_SAVINGS` and `MINISUM_EUCLIDEAN`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_savings_euclidean_f32(
    options: *const MinisumStreamOptions<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Savings, Euclidean), options, memory, memory_bytes) }
}

/// As `minisum_stream_open_savings_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_savings_euclidean_f64(
    options: *const MinisumStreamOptions<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Savings, Euclidean), options, memory, memory_bytes) }
}

/// Resumes a stream of `MINISUM_SAVINGS` and `MINISUM_EUCLIDEAN`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_savings_euclidean_f32(
    options: *const MinisumStreamOptions<f32>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { restore((Savings, Euclidean), options, snapshot, snapshot_len, memory, memory_bytes) }
}

/// As `minisum_stream_restore_savings_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_savings_euclidean_f64(
    options: *const MinisumStreamOptions<f64>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { restore((Savings, Euclidean), options, snapshot, snapshot_len, memory, memory_bytes) }
}

/// Starts a stream of `MINISUM_QUADTREE` and `MINISUM_GREAT_CIRCLE`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_quadtree_great_circle_f32(
    options: *const MinisumStreamOptions<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Quadtree, GreatCircle), options, memory, memory_bytes) }
}

/// As `minisum_stream_open_quadtree_great_circle_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_quadtree_great_circle_f64(
    options: *const MinisumStreamOptions<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Quadtree, GreatCircle), options, memory, memory_bytes) }
}

/// Resumes a stream of `MINISUM_QUADTREE` and `MINISUM_GREAT_CIRCLE`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_quadtree_great_circle_f32(
    options: *const MinisumStreamOptions<f32>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe {
        restore((Quadtree, GreatCircle), options, snapshot, snapshot_len, memory, memory_bytes)
    }
}

/// As `minisum_stream_restore_quadtree_great_circle_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_quadtree_great_circle_f64(
    options: *const MinisumStreamOptions<f64>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe {
        restore((Quadtree, GreatCircle), options, snapshot, snapshot_len, memory, memory_bytes)
    }
}

/// Starts a stream of `MINISUM_MEYERSON` and `MINISUM_GREAT_CIRCLE`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_meyerson_great_circle_f32(
    options: *const MinisumStreamOptions<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Meyerson, GreatCircle), options, memory, memory_bytes) }
}

/// As `minisum_stream_open_meyerson_great_circle_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_meyerson_great_circle_f64(
    options: *const MinisumStreamOptions<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { open((Meyerson, GreatCircle), options, memory, memory_bytes) }
}

/// Resumes a stream of `MINISUM_MEYERSON` and `MINISUM_GREAT_CIRCLE`, and links no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_meyerson_great_circle_f32(
    options: *const MinisumStreamOptions<f32>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe {
        restore((Meyerson, GreatCircle), options, snapshot, snapshot_len, memory, memory_bytes)
    }
}

/// As `minisum_stream_restore_meyerson_great_circle_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_restore_meyerson_great_circle_f64(
    options: *const MinisumStreamOptions<f64>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe {
        restore((Meyerson, GreatCircle), options, snapshot, snapshot_len, memory, memory_bytes)
    }
}
