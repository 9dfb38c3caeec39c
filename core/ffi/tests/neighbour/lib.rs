//! A second static library in Rust, with the symbols that each has for panics.

#![no_std]

#[unsafe(no_mangle)]
extern "C" fn neighbour_add(first: i32, second: i32) -> i32 {
    first.checked_add(second).unwrap()
}

#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
