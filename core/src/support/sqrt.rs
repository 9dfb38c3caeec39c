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
    if cfg!(target_os = "none") { by_digits(value) } else { libm::sqrtf(value) }
}

/// Finds the root a binary digit at a time. Where there is no FPU and no long multiplication, that
/// is as quick as libm's way, and needs no table.
#[cfg(any(test, not(any(feature = "std", all(target_arch = "arm", target_abi = "eabihf")))))]
fn by_digits(value: f32) -> f32 {
    const ONE: u32 = 1 << 23;
    let bits = value.to_bits();
    if !(1..f32::INFINITY.to_bits()).contains(&bits) {
        return if bits > (-0.0_f32).to_bits() { f32::NAN } else { value };
    }
    // The exponent is biased twice, so that halving it leaves one bias.
    let (mut rest, mut exponent) = (bits % ONE + ONE, bits / ONE + 127);
    if bits < ONE {
        (rest, exponent) = (bits, 128);
        while rest < ONE {
            (rest, exponent) = (rest << 1, exponent - 1);
        }
    }
    rest <<= 1 + exponent % 2;
    // Twice the root so far. It gets one digit more than is kept.
    let (mut twice, mut digit) = (0, 2 * ONE);
    while digit != 0 {
        if twice + digit <= rest {
            rest -= twice + digit;
            twice += 2 * digit;
        }
        (rest, digit) = (rest << 1, digit >> 1);
    }
    // No root lies half way between two floats, so that digit alone says which way to round.
    f32::from_bits((exponent / 2 - 1) * ONE + (twice / 2).div_ceil(2))
}

#[inline(always)]
pub(super) fn double(value: f64) -> f64 {
    #[cfg(feature = "std")]
    return value.sqrt();
    #[cfg(not(feature = "std"))]
    return libm::sqrt(value);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_give_the_bits_of_the_hardware() {
        // Every mantissa under an even and an odd exponent, and a sample of all else.
        let whole = 1_f32.to_bits()..4_f32.to_bits();
        let edges = [-0.0, f32::INFINITY, -f32::INFINITY, f32::MAX].map(f32::to_bits);
        for bits in whole.chain((0..=u32::MAX).step_by(4099)).chain(0..1000).chain(edges) {
            let value = f32::from_bits(bits);
            let (found, root) = (by_digits(value), libm::sqrtf(value));
            assert!(
                found.to_bits() == root.to_bits() || found.is_nan() && root.is_nan(),
                "{value}"
            );
        }
    }
}
