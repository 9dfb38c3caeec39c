//! Seeded random numbers: the SplitMix64 generator.

use super::real::Real;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Random {
    pub(crate) state: u64,
}

impl Random {
    pub(crate) const fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    pub(crate) fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.state;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// Uniform in `0..limit`, for a limit below 2³².
    pub(crate) fn below(&mut self, limit: usize) -> usize {
        (((self.bits() >> 32) * (limit as u32 as u64)) >> 32) as usize
    }

    /// Uniform in [0, 1), in steps of 2⁻²⁴, which both float types hold exactly.
    pub(crate) fn fraction<T: Real>(&mut self) -> T {
        T::count((self.bits() >> 40) as usize) * T::of(1.0 / 16_777_216.0)
    }
}
