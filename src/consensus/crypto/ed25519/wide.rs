//! The little arithmetic on 256 bits that Euclid's algorithm needs.

/// A number below 2^256.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct U256 {
    pub(super) high: u128,
    pub(super) low: u128,
}

impl U256 {
    pub(super) fn from_le_bytes(bytes: &[u8; 32]) -> Self {
        let (halves, _) = bytes.as_chunks::<16>();
        Self {
            high: u128::from_le_bytes(halves[1]),
            low: u128::from_le_bytes(halves[0]),
        }
    }

    /// The 64 bits from bit `lowest` up, which is from 1 to 255.
    pub(super) fn bits_from(self, lowest: u32) -> u64 {
        if lowest >= 128 {
            (self.high >> (lowest - 128)) as u64
        } else {
            (self.high << (128 - lowest) | self.low >> lowest) as u64
        }
    }

    pub(super) fn wrapping_mul(self, factor: u64) -> Self {
        let factor = u128::from(factor);
        // Neither overflows: (2^64 - 1)^2 + 2^64 - 1 is below 2^128.
        let bottom = u128::from(self.low as u64) * factor;
        let middle = (self.low >> 64) * factor + (bottom >> 64);
        Self {
            high: self.high.wrapping_mul(factor).wrapping_add(middle >> 64),
            low: self.low.wrapping_mul(factor),
        }
    }

    pub(super) fn wrapping_sub(self, other: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        let high = self.high.wrapping_sub(other.high);
        Self {
            high: high.wrapping_sub(borrow.into()),
            low,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carries_and_borrows_cross_the_middle() {
        let number = |high, low| U256 { high, low };
        let doubled = number(0, u128::MAX).wrapping_mul(2);
        assert_eq!(doubled, number(1, u128::MAX - 1));
        assert_eq!(
            doubled.wrapping_sub(number(0, u128::MAX)),
            number(0, u128::MAX)
        );
        assert_eq!(doubled.bits_from(126), 0b111);
        assert_eq!(doubled.bits_from(128), 1);
    }
}
