//! Numbers as decimals, with no table, no long division and no panic.
//!
//! A float is m × 2ᵉ, which for a negative e is m × 5⁻ᵉ × 10ᵉ. So its digits come of multiplying by 2
//! or 5, a digit at a time. Seventeen of them tell any two doubles apart.

const SIGNIFICANT: usize = 17;
/// Cutting a thousand products to this many digits loses under 10⁻²⁰ in all. That is far within what
/// seventeen leave to spare, which is 5·10⁻¹⁸.
const KEPT: usize = 24;

/// A number is written without an exponent if that takes at most so many zeros.
const MOST_ZEROS: i32 = 6;

/// A number of 0 or more.
pub(super) struct Decimal {
    /// The lowest first, with no zeros above the highest.
    digits: [u8; KEPT + 1],
    len: usize,
    /// The power of ten of the lowest.
    exponent: i32,
}

impl Decimal {
    #[inline(never)]
    pub(super) fn whole(number: u64) -> Self {
        let mut decimal = Self { digits: [0; KEPT + 1], len: 0, exponent: 0 };
        let mut bits = number;
        for _ in 0..u64::BITS {
            decimal.multiply_and_add(2, (bits >> 63) as u8);
            bits <<= 1;
        }
        decimal
    }

    /// Of a finite number's magnitude, rounded.
    #[inline(never)]
    pub(super) fn real(number: f64) -> Self {
        const ONE: u64 = 1 << 52;
        let (bits, biased) = (number.to_bits() % ONE, (number.abs().to_bits() / ONE) as i32);
        let mut mantissa = if biased > 0 { bits + ONE } else { bits };
        let mut power = if mantissa > 0 { biased.max(1) - 1075 } else { 0 };
        // This spares an `f32` most of the work.
        while power < 0 && mantissa % 2 == 0 {
            (mantissa, power) = (mantissa / 2, power + 1);
        }
        let mut decimal = Self::whole(mantissa);
        for _ in 0..power.unsigned_abs() {
            decimal.multiply_and_add(if power > 0 { 2 } else { 5 }, 0);
            decimal.exponent -= i32::from(power < 0);
            if decimal.len > KEPT {
                decimal.drop_digit();
            }
        }
        let mut dropped = 0;
        while decimal.len > SIGNIFICANT {
            dropped = decimal.drop_digit();
        }
        decimal.multiply_and_add(1, u8::from(dropped >= 5));
        while decimal.len > 0 && decimal.digits[0] == 0 {
            decimal.drop_digit();
        }
        decimal
    }

    #[inline(never)]
    fn multiply_and_add(&mut self, factor: u8, mut carry: u8) {
        for digit in self.digits.iter_mut().take(self.len) {
            let sum = *digit * factor + carry;
            // This is sum / 10, which a small CPU would call a routine for.
            carry = ((u32::from(sum) * 205) >> 11) as u8;
            *digit = sum - 10 * carry;
        }
        if let Some(digit) = self.digits.get_mut(self.len).filter(|_| carry > 0) {
            (*digit, self.len) = (carry, self.len + 1);
        }
    }

    /// Removes the lowest digit, and returns it.
    #[inline(never)]
    fn drop_digit(&mut self) -> u8 {
        (self.len, self.exponent) = (self.len - 1, self.exponent + 1);
        self.digits.iter_mut().rev().fold(0, |higher, digit| core::mem::replace(digit, higher))
    }

    /// Writes it as JSON and the table reader both take it.
    pub(super) fn write(&self, put: &mut dyn FnMut(u8)) {
        let highest = self.exponent + self.len.max(1) as i32 - 1;
        if self.exponent <= MOST_ZEROS && highest >= -MOST_ZEROS {
            return self.write_from(self.exponent, put);
        }
        self.write_from(self.exponent - highest, put);
        put(b'e');
        if highest < 0 {
            put(b'-');
        }
        Self::whole(highest.unsigned_abs().into()).write_from(0, put);
    }

    /// Writes the digits, of which the lowest stands for this power of ten.
    #[inline(never)]
    fn write_from(&self, lowest: i32, put: &mut dyn FnMut(u8)) {
        // With just three decimals, a reader could take the point for a mark of thousands.
        let last = if lowest == -3 { -4 } else { lowest.min(0) };
        let mut power = (lowest + self.len as i32 - 1).max(0);
        while power >= last {
            if power == -1 {
                put(b'.');
            }
            put(b'0' + self.digits.get((power - lowest) as usize).copied().unwrap_or(0));
            power -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::string::{String, ToString};

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn text(decimal: Decimal) -> String {
        let mut text = String::new();
        decimal.write(&mut |byte| text.push(byte.into()));
        text
    }

    #[test]
    fn numbers_are_written_plainly() {
        for (number, expected) in [
            (0.0, "0"),
            (1500.0, "1500"),
            (0.5, "0.5"),
            (1.125, "1.1250"),
            (0.1_f32.into(), "0.10000000149011612"),
            (1e22, "1e22"),
            (5e-324, "4.9406564584124654e-324"),
            (f64::MAX, "1.7976931348623157e308"),
        ] {
            assert_eq!(text(Decimal::real(number)), expected);
        }
    }

    #[test]
    fn powers_of_two_and_ten_and_their_neighbours_read_back() {
        let tens = (-323..=308).map(|power| std::format!("1e{power}").parse::<f64>().unwrap());
        for middle in (1..2047).map(|biased| f64::from_bits(biased << 52)).chain(tens) {
            for number in [middle.next_down(), middle, middle.next_up()] {
                assert_eq!(text(Decimal::real(number)).parse(), Ok(number));
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 5000, ..Default::default() })]

        #[test]
        fn every_number_reads_back_as_itself(bits: u64) {
            prop_assert_eq!(text(Decimal::whole(bits)), bits.to_string());
            for number in [f64::from_bits(bits), f32::from_bits(bits as u32).into()] {
                if number.is_finite() {
                    prop_assert_eq!(text(Decimal::real(number)).parse(), Ok(number.abs()));
                }
            }
        }
    }
}
