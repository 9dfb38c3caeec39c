//! What all boards share.

use core::hint::black_box;

use super::{end_of_statics, stack_pointer};
use crate::Job;

const PAINT: u32 = 0x5a5a_a5a5;

/// Nothing defines the function, so the image links only if no code can panic.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}

/// Lends the job the start of RAM.
pub fn run(job: &Job) {
    // SAFETY: these bytes lie between the statics and the stack.
    let memory = unsafe { core::slice::from_raw_parts_mut(end_of_statics().cast(), job.0) };
    black_box(job.1)(black_box(memory));
}

/// Lends the job the start of RAM and paints the rest, to see how far down its stack comes.
pub fn measure_stack(job: &Job) -> Option<usize> {
    let start = end_of_statics();
    let (bottom, top) = (start.wrapping_add(job.0.div_ceil(4)), stack_pointer());
    let free = top.checked_sub(bottom.addr() + 32)? / 4;
    // SAFETY: all these words lie between the statics and the stack, and no interrupt is enabled.
    unsafe {
        (0..free).for_each(|word| bottom.add(word).write_volatile(PAINT));
        black_box(job.1)(black_box(core::slice::from_raw_parts_mut(start.cast(), job.0)))?;
        let clean = (0..free).find(|word| bottom.add(*word).read_volatile() != PAINT)?;
        (clean > 0).then(|| top - bottom.addr() - 4 * clean)
    }
}
