//! How much fee a wallet offers.

const MILLION: u128 = 1_000_000;

/// The fee that a [`TransactionBuilder`](super::TransactionBuilder) leaves.
///
/// ```
/// use tollscript::wallet::Fee;
///
/// assert_eq!(Fee::per_million_gas(100).for_gas(45_040), 5);
/// assert_eq!(Fee::fixed(7).for_gas(45_040), 7);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fee {
    fixed: u64,
    per_million_gas: u64,
}

impl Fee {
    /// This amount, whatever the gas.
    pub const fn fixed(amount: u64) -> Self {
        Self {
            fixed: amount,
            per_million_gas: 0,
        }
    }

    /// This amount for each 1,000,000 of the transaction's gas, in proportion and rounded up.
    pub const fn per_million_gas(amount: u64) -> Self {
        Self {
            fixed: 0,
            per_million_gas: amount,
        }
    }

    /// The fee of a transaction with this much gas.
    pub fn for_gas(self, gas: u128) -> u128 {
        let by_gas = gas.saturating_mul(self.per_million_gas.into());
        by_gas.div_ceil(MILLION) + u128::from(self.fixed)
    }
}
