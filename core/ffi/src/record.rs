//! A solver's plan, kept in the caller's struct so that a later call can encode it.

use core::mem::MaybeUninit;
use core::ptr;

use crate::status::*;

/// Private to the library. It points into the memory that was lent, so that must be as the solver
/// left it when the plan is encoded.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumRecord {
    words: [MaybeUninit<usize>; 23],
    /// The size of the plan's type, mixed with a constant, or 0 while there is none.
    seal: usize,
}

impl MinisumRecord {
    const fn seal<P>() -> usize {
        0x706c_6100 ^ size_of::<P>()
    }

    pub(crate) fn clear(&mut self) {
        self.seal = 0;
    }

    pub(crate) fn keep<P: Copy>(&mut self, plan: &P) {
        const { assert!(size_of::<P>() <= size_of::<[usize; 23]>()) };
        let to = (&raw mut self.words).cast::<u8>();
        unsafe { ptr::copy_nonoverlapping(ptr::from_ref(plan).cast(), to, size_of::<P>()) };
        self.seal = Self::seal::<P>();
    }

    /// `P` must be the type that the struct around it keeps.
    pub(crate) unsafe fn plan<P: Copy>(&self) -> Outcome<P> {
        match self.seal == Self::seal::<P>() {
            true => Ok(unsafe { (&raw const self.words).cast::<P>().read_unaligned() }),
            false => Err(Failure(MINISUM_INVALID)),
        }
    }
}
