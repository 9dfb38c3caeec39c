//! A Cortex-M board, which prints through its debugger. There is no allocator.

use core::hint::black_box;

use cortex_m_semihosting::{debug, syscall1};

use crate::Job;

const PAINT: u32 = 0x5a5a_a5a5;

#[cortex_m_rt::entry]
fn main() -> ! {
    start_timer();
    crate::run_all();
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
}

/// Nothing defines the function, so the image links only if no code can panic.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}

/// The board's 32-bit timer: that of the MPS2 where there is an FPU, and else the nRF51's.
const TIMER: *mut u32 = if cfg!(target_abi = "eabihf") { 0x4000_0000 } else { 0x4000_8000 } as _;

fn start_timer() {
    let writes: &[(usize, u32)] = match cfg!(target_abi = "eabihf") {
        // Reload, value, enable.
        true => &[(0x8, u32::MAX), (0x4, u32::MAX), (0x0, 1)],
        // 32 bits, no prescaler, start.
        false => &[(0x508, 3), (0x510, 0), (0x0, 1)],
    };
    for &(offset, value) in writes {
        // SAFETY: these are the timer's registers.
        unsafe { TIMER.byte_add(offset).write_volatile(value) };
    }
}

pub fn ticks() -> u32 {
    // SAFETY: these are the timer's registers.
    unsafe {
        if cfg!(target_abi = "eabihf") {
            return !TIMER.byte_add(0x4).read_volatile();
        }
        TIMER.byte_add(0x40).write_volatile(1);
        TIMER.byte_add(0x540).read_volatile()
    }
}

/// Runs two million instructions.
pub fn idle() {
    // SAFETY: it changes only its own register and the flags.
    unsafe { core::arch::asm!("2:", "subs {0}, #1", "bne 2b", inout(reg) 1_000_000 => _) };
}

pub fn put(byte: u8) {
    // SAFETY: the debugger reads one byte at the address.
    unsafe { syscall1!(WRITEC, &raw const byte) };
}

/// Lends the job the start of RAM and paints the rest, to see how far down its stack comes.
pub fn measure_stack(job: &Job) -> Option<usize> {
    let start = cortex_m_rt::heap_start();
    let (bottom, top) =
        (start.wrapping_add(job.0.div_ceil(4)), cortex_m::register::msp::read() as usize);
    let free = top.checked_sub(bottom.addr() + 32)? / 4;
    // SAFETY: all these words lie between the statics and the stack, and no interrupt is enabled.
    unsafe {
        (0..free).for_each(|word| bottom.add(word).write_volatile(PAINT));
        black_box(job.1)(black_box(core::slice::from_raw_parts_mut(start.cast(), job.0)))?;
        let clean = (0..free).find(|word| bottom.add(*word).read_volatile() != PAINT)?;
        (clean > 0).then(|| top - bottom.addr() - 4 * clean)
    }
}
