//! A Cortex-M board, which prints through its debugger.

pub use cortex_m_rt::heap_start as end_of_statics;
use cortex_m_semihosting::{debug, syscall1};

#[cortex_m_rt::entry]
fn main() -> ! {
    if !cfg!(silent) {
        start_timer();
    }
    crate::run_all();
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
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

#[inline(always)]
pub fn stack_pointer() -> usize {
    cortex_m::register::msp::read() as usize
}
