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
    /// `x / z` on ints, where y is the [`reciprocal`] of z.
    DivByReciprocal,
    /// `x % z`, likewise.
    RemByReciprocal,
    /// `x / d` on longs, where y and z are the [`long_divisor`] d.
    Div64ByReciprocal,
    /// `x % d`, likewise.
    Rem64ByReciprocal,
}

impl Operator {
    /// In the order of their numbers, which stand for them as const generics.
    pub(super) const ALL: [Self; 29] = [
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
        Self::Div64ByReciprocal,
        Self::Rem64ByReciprocal,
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
            Self::DivByReciprocal => high_half_of_product(x, y),
            // The low half is the fraction of x / z, in units of 2^-64.
            Self::RemByReciprocal => high_half_of_product(x.wrapping_mul(y), z),
            Self::Div64ByReciprocal => long_quotient(long_x, y, z),
            Self::Rem64ByReciprocal => {
                let divisor = z >> SHIFT_BITS;
                x.wrapping_sub(long_quotient(long_x, y, z).wrapping_mul(divisor))
            }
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

    /// Whether a `Guard` may use it. None of these can fail.
    pub(super) const fn is_test(self) -> bool {
        matches!(
            self,
            Self::Lt | Self::Gt | Self::Eq | Self::Lt64 | Self::Gt64 | Self::BitAnd
        )
    }

    /// Whether loops tend to count with it, and so to end with it. Neither of
    /// these can fail.
    pub(super) const fn is_counting(self) -> bool {
        matches!(self, Self::Add | Self::Sub)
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

/// The low bits of a [`long_divisor`]'s z, which hold a shift.
const SHIFT_BITS: u32 = 6;

/// The y and z with which to divide a long by `divisor`, if that is from 2 to
/// 2^58 - 1. Such a division cannot fail.
///
/// Let 2^s < `divisor` <= 2^(s + 1). Then y is 2^(64 + s) / `divisor`, rounded
/// down, plus 1, which is below 2^64. And z holds both the divisor and s.
///
/// y is too large by at most 1. So x * y / 2^(64 + s) lies beyond x / divisor,
/// away from zero, by at most 2^-(s + 1). That is at most 1 / divisor, and less
/// for a positive x. Rounding down therefore gives a positive x its quotient,
/// and a negative x one less than its quotient.
pub(super) fn long_divisor(divisor: u64) -> Option<(u64, u64)> {
    if !(2..1 << (64 - SHIFT_BITS)).contains(&divisor) {
        return None;
    }
    let shift = (divisor - 1).ilog2();
    let reciprocal = ((1_u128 << (64 + shift)) / u128::from(divisor)) as u64 + 1;
    Some((reciprocal, (divisor << SHIFT_BITS) | u64::from(shift)))
}

#[inline(always)]
fn long_quotient(x: i64, y: u64, z: u64) -> u64 {
    let high_half = ((i128::from(x) * i128::from(y)) >> 64) as i64;
    let shift = z % (1 << SHIFT_BITS);
    ((high_half >> shift) + i64::from(x < 0)).cast_unsigned()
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
                let by = |operator: Operator| operator.apply(x, reciprocal(divisor), divisor);
                assert_eq!(by(Operator::DivByReciprocal), Some(x / divisor));
                assert_eq!(by(Operator::RemByReciprocal), Some(x % divisor));
            }
        }
    }

    #[test]
    fn a_long_reciprocal_divides_exactly() {
        let powers = (1..58).map(|exponent| 1_i64 << exponent);
        let divisors =
            powers.flat_map(|power| [power, power + 1, power + power / 3, power - 1 + power]);
        for divisor in divisors {
            let (y, z) = long_divisor(divisor as u64).unwrap();
            let multiple = i64::MAX / divisor * divisor;
            let positive = [0, 1, divisor - 1, divisor, multiple - 1, multiple, i64::MAX];
            for x in positive.into_iter().flat_map(|x| [x, -x, -x - 1]) {
                let by = |operator: Operator| operator.apply(x as u64, y, z).map(u64::cast_signed);
                assert_eq!(by(Operator::Div64ByReciprocal), Some(x / divisor));
                assert_eq!(by(Operator::Rem64ByReciprocal), Some(x % divisor));
            }
        }
    }

    #[test]
    fn other_long_divisors_get_no_reciprocal() {
        for divisor in [0, 1, 1 << 58, i64::MAX, i64::MIN, -2, -1] {
            assert_eq!(long_divisor(divisor.cast_unsigned()), None);
        }
    }

    #[test]
    fn what_is_said_of_each_operator_is_true() {
        let numbers = || INTS.into_iter().chain(LONGS);
        for operator in Operator::ALL {
            let mut has_failed = false;
            for (x, y) in numbers().flat_map(|x| numbers().map(move |y| (x, y))) {
                has_failed |= operator.apply(x, y, 5).is_none();
            }
            assert_eq!(operator.can_fail(), has_failed, "{operator:?}");
            assert!(!(has_failed && (operator.is_test() || operator.is_counting())));
        }
    }
}
