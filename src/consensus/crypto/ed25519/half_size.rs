//! Writes a challenge k as a fraction ±ρ/τ modulo the group order ℓ, with ρ and τ below 2^128.
//!
//! The use of such a fraction is from Pornin, "Optimized lattice basis reduction in dimension 2,
//! and fast Schnorr and EdDSA signature verification" (2020). Here it is found by Euclid's
//! algorithm on ℓ and k, stopped half way.
//!
//! Only [`Fraction::checked`] must be right. A fault in the search can cost time, never a verdict.

use curve25519_dalek::{Scalar, scalar::HalfWidthScalar};

use super::wide::U256;

/// ℓ
const GROUP_ORDER: U256 = U256 {
    high: 1 << 124,
    low: 0x14de_f9de_a2f7_9cd6_5812_631a_5cf5_d3ed,
};

/// A round takes nearly 32 bits off the remainders, so five nearly always do.
const MAX_ROUNDS: usize = 8;

/// ρ and τ, with τ ≠ 0 and τk ≡ ±ρ (mod ℓ).
pub(super) struct Fraction {
    numerator: HalfWidthScalar,
    denominator: HalfWidthScalar,
    is_negative: bool,
}

impl Fraction {
    /// `None` if the rounds run out. They do if there is a quotient of about 2^32 or more, past
    /// which no round can step. Fewer than one hash in a million has one.
    pub(super) fn of(k: &Scalar) -> Option<Self> {
        let mut euclid = Euclid::start(k);
        for _ in 0..MAX_ROUNDS {
            let Row { remainder, factor } = euclid.latest;
            if remainder.high == 0 {
                return Self::checked(k, remainder.low, factor, euclid.latest_is_negative);
            }
            euclid.round();
        }
        None
    }

    /// The only way to make a fraction.
    fn checked(k: &Scalar, numerator: u128, denominator: u128, is_negative: bool) -> Option<Self> {
        let fraction = Self {
            numerator: numerator.into(),
            denominator: denominator.into(),
            is_negative,
        };
        let product = fraction.denominator.as_scalar() * k;
        let magnitude = if is_negative { -product } else { product };
        // τ is below 2^128 and so below ℓ: it is 0 modulo ℓ only if it is 0.
        let is_right =
            denominator != 0 && magnitude.as_bytes() == fraction.numerator.as_scalar().as_bytes();
        is_right.then_some(fraction)
    }

    /// ρ
    pub(super) fn numerator(&self) -> HalfWidthScalar {
        self.numerator
    }

    /// τ
    pub(super) fn denominator(&self) -> HalfWidthScalar {
        self.denominator
    }

    pub(super) fn is_negative(&self) -> bool {
        self.is_negative
    }
}

/// A row of the extended algorithm: `factor · k ≡ ±remainder`. The sign alternates by row.
#[derive(Clone, Copy)]
struct Row {
    remainder: U256,
    factor: u128,
}

/// The last two rows. `latest.factor · previous.remainder` never exceeds ℓ, so the factor is still
/// below 2^128 when the remainder first falls below 2^128.
struct Euclid {
    previous: Row,
    latest: Row,
    latest_is_negative: bool,
}

impl Euclid {
    fn start(k: &Scalar) -> Self {
        Self {
            previous: Row {
                remainder: GROUP_ORDER,
                factor: 0,
            },
            latest: Row {
                remainder: U256::from_le_bytes(k.as_bytes()),
                factor: 1,
            },
            latest_is_negative: false,
        }
    }

    /// Lehmer's method: takes many steps on the remainders' top 64 bits alone, and then applies
    /// them to the whole rows at once. The latest remainder must be 2^128 or more.
    fn round(&mut self) {
        let high_bits = self.previous.remainder.high | self.latest.remainder.high;
        let dropped_bits = 256 - high_bits.leading_zeros() - 64;
        let mut previous = Estimate {
            top: self.previous.remainder.bits_from(dropped_bits),
            times_previous: 1,
            times_latest: 0,
        };
        let mut latest = Estimate {
            top: self.latest.remainder.bits_from(dropped_bits),
            times_previous: 0,
            times_latest: 1,
        };

        // While a top is 2^32 or more, its multipliers are below 2^32. They bound what the dropped
        // bits can add or take away, so the whole remainder cannot be negative.
        let least_top = 1 << 32;
        // The top of 2^127. To go on below that would only make the factor grow.
        let half_way = 1 << 127u32.saturating_sub(dropped_bits);
        let mut odd_steps = false;
        while latest.top >= half_way {
            let (quotient, top) = (previous.top / latest.top, previous.top % latest.top);
            if top < least_top {
                break;
            }
            let next = Estimate {
                top,
                times_previous: previous.times_previous + quotient * latest.times_previous,
                times_latest: previous.times_latest + quotient * latest.times_latest,
            };
            (previous, latest) = (latest, next);
            odd_steps = !odd_steps;
        }

        // After no step `previous` is +1 times the old previous row, and `latest` +1 times the old
        // latest. Each step makes `previous` what `latest` was, and gives `latest` the other signs.
        (self.previous, self.latest) = (
            self.whole_row(previous, odd_steps),
            self.whole_row(latest, !odd_steps),
        );
        self.latest_is_negative ^= odd_steps;
    }

    /// The row that `estimate` stands for. Remainders subtract, one way round or the other by
    /// turns. Factors have opposite signs, so their magnitudes add.
    fn whole_row(&self, estimate: Estimate, latest_is_added: bool) -> Row {
        let (previous, latest) = (self.previous, self.latest);
        // The products may wrap, as their difference fits.
        let of_previous = previous.remainder.wrapping_mul(estimate.times_previous);
        let of_latest = latest.remainder.wrapping_mul(estimate.times_latest);
        let remainder = if latest_is_added {
            of_latest.wrapping_sub(of_previous)
        } else {
            of_previous.wrapping_sub(of_latest)
        };
        let factor = u128::wrapping_add(
            previous.factor.wrapping_mul(estimate.times_previous.into()),
            latest.factor.wrapping_mul(estimate.times_latest.into()),
        );
        Row { remainder, factor }
    }
}

/// A row within a round: the top of its remainder, and the magnitudes by which the round's first
/// two rows make it.
#[derive(Clone, Copy)]
struct Estimate {
    top: u64,
    times_previous: u64,
    times_latest: u64,
}

/// Challenges with huge quotients at every depth, with the most steps, and at the edges of sizes.
#[cfg(test)]
pub(super) fn hard_challenges() -> alloc::vec::Vec<Scalar> {
    let mut challenges = alloc::vec![Scalar::ZERO];
    let mut power = Scalar::ONE;
    for exponent in 0..253 {
        if exponent % 9 == 0 || (125..131).contains(&exponent) || exponent > 250 {
            let third = power * Scalar::from(3u8).invert();
            challenges.extend([power, -power, power - Scalar::ONE, third]);
            challenges.extend([power.invert(), (power + Scalar::ONE).invert()]);
        }
        power += power;
    }
    // The ratio of two Fibonacci numbers in a row has no quotient but 1.
    let (mut smaller, mut larger) = (Scalar::ONE, Scalar::ONE);
    for step in 0..360 {
        (smaller, larger) = (larger, smaller + larger);
        if step % 20 == 0 {
            challenges.extend([larger, larger * smaller.invert()]);
        }
    }
    // ℓ divided by the golden ratio, which takes the most steps.
    let golden = "41ae19ac97696362967a415a8246ee4d83dcce0506cc395fc1a7f4979b77e309";
    let golden = hex::decode(golden).unwrap();
    challenges.push(Scalar::from_canonical_bytes(golden.try_into().unwrap()).unwrap());
    challenges
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha512};

    use super::*;

    #[test]
    fn the_group_order_is_the_curves() {
        let less_one = GROUP_ORDER.wrapping_sub(U256 { high: 0, low: 1 });
        assert_eq!(U256::from_le_bytes((-Scalar::ONE).as_bytes()), less_one);
    }

    /// A search that always gave up would change no verdict, so no other test would see it.
    #[test]
    fn the_search_succeeds_on_hashes_and_on_the_longest_chain() {
        for number in 0..5_000u32 {
            let hash = Sha512::digest(number.to_be_bytes());
            let k = Scalar::from_bytes_mod_order_wide(&hash.into());
            assert!(Fraction::of(&k).is_some(), "{k:?}");
        }
        assert!(Fraction::of(hard_challenges().last().unwrap()).is_some());
    }

    #[test]
    fn a_huge_quotient_ends_the_search() {
        let k = Scalar::from(u128::MAX) * Scalar::from(u64::MAX);
        assert!(Fraction::of(&k).is_none());
    }

    #[test]
    fn a_wrong_fraction_is_refused() {
        let k = Scalar::from(3u8) * Scalar::from(5u8).invert();
        assert!(Fraction::checked(&k, 3, 5, false).is_some());
        assert!(Fraction::checked(&-k, 3, 5, true).is_some());
        assert!(Fraction::checked(&k, 3, 5, true).is_none());
        assert!(Fraction::checked(&k, 4, 5, false).is_none());
        // This one fits every k, and would make every signature valid.
        assert!(Fraction::checked(&k, 0, 0, false).is_none());
    }
}
