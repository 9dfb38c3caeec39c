//! QEMU's RISC-V board `virt`, which prints through its UART.

use core::arch::{asm, global_asm};

const UART: *mut u8 = 0x1000_0000 as _;
/// Writing 0x5555 here ends the emulator.
const FINISHER: *mut u32 = 0x10_0000 as _;

// The emulator loads the statics and clears the others, so only the stack is left to set up.
global_asm!(".section .text.start", ".global start", "start:", "la sp, stack_top", "j {}", sym main);

extern "C" fn main() -> ! {
    crate::run_all();
    loop {
        // SAFETY: it is the device's register.
        unsafe { FINISHER.write_volatile(0x5555) };
    }
}

pub fn ticks() -> u32 {
    let instructions;
    // SAFETY: it only reads a counter.
    unsafe { asm!("rdinstret {}", out(reg) instructions) };
    instructions
}

/// Runs two million instructions.
pub fn idle() {
    // SAFETY: it changes only its own register.
    unsafe { asm!("2:", "addi {0}, {0}, -1", "bnez {0}, 2b", inout(reg) 1_000_000 => _) };
}

pub fn put(byte: u8) {
    // SAFETY: it is the device's register, and the emulator's is always ready.
    unsafe { UART.write_volatile(byte) };
}

pub fn end_of_statics() -> *mut u32 {
    unsafe extern "C" {
        static mut free_memory: u32;
    }
    &raw mut free_memory
}

#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: it only reads the register.
    unsafe { asm!("mv {}, sp", out(reg) pointer) };
    pointer
}
