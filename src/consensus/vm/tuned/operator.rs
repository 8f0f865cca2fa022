//! Arithmetic on the contents of registers.

use crate::consensus::vm::step::{divide_longs, power, remainder_of_longs};

/// A function of up to three registers: x, y and z. Where nothing else is
/// said, it does what the opcode of the same name does with x and y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
    Lt,
    Gt,
    Eq,
    And,
    Or,
    Xor,
    BitAnd,
    BitOr,
    BitXor,
    Add64,
    Sub64,
    Mul64,
    Div64,
    Rem64,
    Lt64,
    Gt64,
    Narrow,
    /// `x * y + z`, on ints.
    MulAdd,
    /// `x >> y`: a division of an int by a power of two.
    ShiftRight,
    /// `x / y` on ints, where z is the [`reciprocal`] of y.
    DivByReciprocal,
    /// `x % y`, likewise.
    RemByReciprocal,
}

impl Operator {
    /// In the order of their numbers, which stand for them as const generics.
    pub(super) const ALL: [Self; 27] = [
        Self::Add,
        Self::Sub,
        Self::Mul,
        Self::Div,
        Self::Rem,
        Self::Pow,
        Self::Lt,
        Self::Gt,
        Self::Eq,
        Self::And,
        Self::Or,
        Self::Xor,
        Self::BitAnd,
        Self::BitOr,
        Self::BitXor,
        Self::Add64,
        Self::Sub64,
        Self::Mul64,
        Self::Div64,
        Self::Rem64,
        Self::Lt64,
        Self::Gt64,
        Self::Narrow,
        Self::MulAdd,
        Self::ShiftRight,
        Self::DivByReciprocal,
        Self::RemByReciprocal,
    ];

    /// `None` where the step function would report a fault.
    #[inline]
    pub(super) fn apply(self, x: u64, y: u64, z: u64) -> Option<u64> {
        let (int_x, int_y) = (x as u32, y as u32);
        let (long_x, long_y) = (x.cast_signed(), y.cast_signed());
        Some(match self {
            Self::Add => int_x.wrapping_add(int_y).into(),
            Self::Sub => int_x.wrapping_sub(int_y).into(),
            Self::Mul => int_x.wrapping_mul(int_y).into(),
            Self::Div => int_x.checked_div(int_y)?.into(),
            // `rem` reads any binary as unsigned, so x may be a long too.
            Self::Rem => x.checked_rem(y)?,
            Self::Pow => power(int_x, int_y).into(),
            Self::Lt => (x < y).into(),
            Self::Gt => (x > y).into(),
            Self::Eq => (x == y).into(),
            Self::And => ((x != 0) & (y != 0)).into(),
            Self::Or => ((x != 0) | (y != 0)).into(),
            Self::Xor => ((x != 0) ^ (y != 0)).into(),
            Self::BitAnd => x & y,
            Self::BitOr => x | y,
            Self::BitXor => x ^ y,
            Self::Add64 => long_x.checked_add(long_y)?.cast_unsigned(),
            Self::Sub64 => long_x.checked_sub(long_y)?.cast_unsigned(),
            Self::Mul64 => long_x.checked_mul(long_y)?.cast_unsigned(),
            Self::Div64 => divide_longs(long_x, long_y).ok()?.cast_unsigned(),
            Self::Rem64 => remainder_of_longs(long_x, long_y).ok()?.cast_unsigned(),
            Self::Lt64 => (long_x < long_y).into(),
            Self::Gt64 => (long_x > long_y).into(),
            Self::Narrow => u32::try_from(x).ok()?.into(),
            Self::MulAdd => int_x.wrapping_mul(int_y).wrapping_add(z as u32).into(),
            Self::ShiftRight => int_x.wrapping_shr(int_y).into(),
            Self::DivByReciprocal => high_half_of_product(x, z),
            // The low half is the fraction of x / y, in units of 2^-64.
            Self::RemByReciprocal => high_half_of_product(x.wrapping_mul(z), y),
        })
    }

    /// Whether [`apply`](Self::apply) can give `None`.
    pub(super) const fn can_fail(self) -> bool {
        matches!(
            self,
            Self::Div
                | Self::Rem
                | Self::Add64
                | Self::Sub64
                | Self::Mul64
                | Self::Div64
                | Self::Rem64
                | Self::Narrow
        )
    }

    /// Whether loops tend to end with it: it counts, or it compares.
    pub(super) const fn often_ends_loop(self) -> bool {
        matches!(
            self,
            Self::Add | Self::Sub | Self::Lt | Self::Gt | Self::Eq | Self::Lt64 | Self::Gt64
        )
    }

    /// The operator that gives the same result with x and y swapped.
    pub(super) fn mirrored(self) -> Option<Self> {
        match self {
            Self::Add | Self::Mul | Self::MulAdd | Self::Add64 | Self::Mul64 => Some(self),
            Self::Eq | Self::And | Self::Or | Self::Xor => Some(self),
            Self::BitAnd | Self::BitOr | Self::BitXor => Some(self),
            Self::Lt => Some(Self::Gt),
            Self::Gt => Some(Self::Lt),
            Self::Lt64 => Some(Self::Gt64),
            Self::Gt64 => Some(Self::Lt64),
            _ => None,
        }
    }
}

/// 2^64 / `divisor`, rounded up, for a divisor from 2 to 2^32 - 1.
///
/// The rounding adds less than 1, so for an int x it adds less than 2^-32 to
/// x / divisor. That is less than 1 / divisor, and so changes neither the
/// quotient nor the remainder.
pub(super) fn reciprocal(divisor: u64) -> u64 {
    u64::MAX / divisor + 1
}

#[inline(always)]
fn high_half_of_product(x: u64, y: u64) -> u64 {
    ((u128::from(x) * u128::from(y)) >> 64) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    const INTS: [u64; 9] = [0, 1, 2, 3, 7, 10, 0x7fff_ffff, 0xffff_fffe, 0xffff_ffff];
    const LONGS: [u64; 4] = [1 << 32, i64::MAX as u64, 1 << 63, u64::MAX];

    #[test]
    fn each_operator_stands_at_its_number() {
        for (number, operator) in Operator::ALL.into_iter().enumerate() {
            assert_eq!(operator as usize, number);
        }
    }

    #[test]
    fn a_reciprocal_divides_exactly() {
        for divisor in INTS.into_iter().filter(|divisor| *divisor >= 2) {
            // An error would show first beside the largest multiple.
            let multiple = u64::from(u32::MAX) / divisor * divisor;
            for x in INTS.into_iter().chain([multiple - 1, multiple]) {
                let by = |operator: Operator| operator.apply(x, divisor, reciprocal(divisor));
                assert_eq!(by(Operator::DivByReciprocal), Some(x / divisor));
                assert_eq!(by(Operator::RemByReciprocal), Some(x % divisor));
            }
        }
    }

    #[test]
    fn what_is_said_of_each_operator_is_true() {
        let numbers = || INTS.into_iter().chain(LONGS);
        for operator in Operator::ALL {
            let mut has_failed = false;
            for (x, y) in numbers().flat_map(|x| numbers().map(move |y| (x, y))) {
                let result = operator.apply(x, y, 5);
                has_failed |= result.is_none();
                if let Some(mirrored) = operator.mirrored() {
                    assert_eq!(mirrored.apply(y, x, 5), result, "{operator:?}");
                }
            }
            assert_eq!(operator.can_fail(), has_failed, "{operator:?}");
        }
    }
}
