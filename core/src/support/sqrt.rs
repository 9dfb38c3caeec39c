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
pub(super) fn single(mut value: f32) -> f32 {
    // SAFETY: the instruction reads and writes only this register.
    unsafe {
        core::arch::asm!("vsqrt.f32 {0}, {0}", inout(sreg) value, options(pure, nomem, nostack));
    }
    value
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
