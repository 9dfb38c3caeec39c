//! Square roots, by the hardware where it has them. All round correctly, so the bits are the same.

#[cfg(feature = "std")]
#[inline(always)]
pub(super) fn single(value: f32) -> f32 {
    value.sqrt()
}

/// Every ARM target that passes floats in registers has this instruction, but libm does not use it.
#[cfg(all(not(feature = "std"), target_arch = "arm", target_abi = "eabihf"))]
#[expect(unsafe_code)]
#[inline(always)]
pub(super) fn single(value: f32) -> f32 {
    // Rust passes no operand in a float register unless the FPU has doubles too.
    let mut bits = value.to_bits();
    // SAFETY: these instructions read and write only the two registers.
    unsafe {
        core::arch::asm!(
            "vmov s15, {0}",
            "vsqrt.f32 s15, s15",
            "vmov {0}, s15",
            inout(reg) bits,
            out("s15") _,
            options(pure, nomem, nostack),
        );
    }
    f32::from_bits(bits)
}

#[cfg(not(any(feature = "std", all(target_arch = "arm", target_abi = "eabihf"))))]
#[inline(always)]
pub(super) fn single(value: f32) -> f32 {
    libm::sqrtf(value)
}

#[inline(always)]
pub(super) fn double(value: f64) -> f64 {
    #[cfg(feature = "std")]
    return value.sqrt();
    #[cfg(not(feature = "std"))]
    return libm::sqrt(value);
}
