//! From C's pointers to references. The crate's page says what makes each call safe.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::{ptr, slice};

use crate::status::*;

/// The alignment of lent memory.
pub(crate) const ALIGN: usize = 8;

/// A `repr(C)` struct that starts with its size, for which any bytes, and zeros, are a value.
pub(crate) unsafe trait Versioned: Copy {
    /// Its size in the first release. When a field is added, this becomes that field's offset.
    const LEAST: usize = size_of::<Self>();
}

fn check<T>(start: *const T, len: usize) -> Outcome {
    Err(Failure(match () {
        () if start.is_null() => MINISUM_NULL,
        () if !start.is_aligned() => MINISUM_MISALIGNED,
        () if len > isize::MAX as usize / size_of::<T>() => MINISUM_INVALID,
        () => return Ok(()),
    }))
}

pub(crate) unsafe fn items<'a, T>(start: *const T, len: usize) -> Outcome<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(start, len).map(|()| unsafe { slice::from_raw_parts(start, len) })
}

pub(crate) unsafe fn items_mut<'a, T>(start: *mut T, len: usize) -> Outcome<&'a mut [T]> {
    if len == 0 {
        return Ok(&mut []);
    }
    check(start, len).map(|()| unsafe { slice::from_raw_parts_mut(start, len) })
}

/// An array that the caller may leave out.
pub(crate) unsafe fn optional<'a, T>(start: *const T, len: usize) -> Outcome<&'a [T]> {
    unsafe { items(start, if start.is_null() { 0 } else { len }) }
}

pub(crate) unsafe fn one<'a, T>(item: *mut T) -> Outcome<&'a mut T> {
    check(item, 1).map(|()| unsafe { &mut *item })
}

pub(crate) unsafe fn memory<'a>(start: *mut c_void, len: usize) -> Outcome<&'a mut [u8]> {
    match start.addr() % ALIGN {
        0 if start.is_null() => Err(Failure(MINISUM_NULL)),
        0 => unsafe { items_mut(start.cast(), len) },
        _ => Err(Failure(MINISUM_MISALIGNED)),
    }
}

/// Takes an array off the front of aligned memory, which stays aligned.
pub(crate) fn carve<'a, T: Copy>(
    memory: &mut &'a mut [u8],
    len: usize,
    fill: T,
) -> Outcome<&'a mut [T]> {
    const { assert!(align_of::<T>() <= ALIGN) };
    let halves = core::mem::take(memory).split_at_mut_checked(carved::<T>(len));
    let (front, rest) = halves.ok_or(Failure(MINISUM_SHORT))?;
    *memory = rest;
    let slots = unsafe { items_mut(front.as_mut_ptr().cast::<MaybeUninit<T>>(), len) }?;
    slots.fill(MaybeUninit::new(fill));
    unsafe { items_mut(slots.as_mut_ptr().cast(), len) }
}

/// The bytes that [`carve`] takes.
pub(crate) const fn carved<T>(len: usize) -> usize {
    len.saturating_mul(size_of::<T>()).saturating_add(ALIGN - 1) / ALIGN * ALIGN
}

unsafe fn size<T: Versioned>(from: *const T) -> Outcome<usize> {
    // A later field may have raised the alignment that an older caller knows. The rest is copied.
    check(from.cast::<usize>(), 1)?;
    let size = unsafe { from.cast::<usize>().read() };
    if (T::LEAST..=4096).contains(&size) { Ok(size) } else { Err(Failure(MINISUM_UNSUPPORTED)) }
}

/// Fields that an older caller lacks are zero. Those that a newer one has must be.
pub(crate) unsafe fn read<T: Versioned>(from: *const T) -> Outcome<T> {
    let (size, mut value) = (unsafe { size(from) }?, MaybeUninit::<T>::zeroed());
    let known = size.min(size_of::<T>());
    if unsafe { items(from.cast::<u8>().add(known), size - known) }?.iter().any(|byte| *byte != 0) {
        return Err(Failure(MINISUM_UNSUPPORTED));
    }
    unsafe {
        ptr::copy_nonoverlapping(from.cast::<u8>(), value.as_mut_ptr().cast(), known);
        Ok(value.assume_init())
    }
}

/// Lets `fill` change a copy of the caller's struct, and writes back the fields that it has.
pub(crate) unsafe fn update<T: Versioned>(
    to: *mut T,
    fill: impl FnOnce(&mut T) -> Outcome,
) -> Outcome {
    let (known, mut value) = (unsafe { size(to) }?.min(size_of::<T>()), unsafe { read(to) }?);
    let outcome = fill(&mut value);
    unsafe { ptr::copy_nonoverlapping((&raw const value).cast::<u8>(), to.cast(), known) };
    outcome
}

/// Answers a query for a size.
pub(crate) unsafe fn answer(to: *mut usize, bytes: Outcome<usize>) -> MinisumStatus {
    status(bytes.and_then(|bytes| unsafe { one(to) }.map(|to| *to = bytes)))
}
