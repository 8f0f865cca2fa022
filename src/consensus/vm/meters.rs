//! Gas and RAM, counted by rule.

use crate::consensus::policy::Policy;

/// The RAM of a call in progress.
pub(crate) const CALL_RAM: u64 = 16;
/// The RAM of a defined function.
pub(crate) const FUNCTION_RAM: u64 = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Meters {
    max_gas: u64,
    pub(super) gas_at_hand: u64,
    pub(super) max_ram: u64,
    pub(super) ram: u64,
    pub(super) ram_peak: u64,
}

impl Meters {
    pub(super) fn new(policy: &Policy) -> Self {
        Self {
            max_gas: policy.max_gas,
            gas_at_hand: policy.max_gas,
            max_ram: policy.max_ram,
            ..Self::default()
        }
    }

    pub(super) fn gas_left(&self) -> u64 {
        self.gas_at_hand
    }

    pub(super) fn gas_used(&self) -> u64 {
        self.max_gas - self.gas_left()
    }

    pub(super) fn ram_left(&self) -> u64 {
        self.max_ram.saturating_sub(self.ram)
    }

    /// Pays from the gas at hand, or changes nothing.
    #[inline(always)]
    pub(super) fn try_charge(&mut self, gas: u64) -> bool {
        let Some(left) = self.gas_at_hand.checked_sub(gas) else {
            return false;
        };
        self.gas_at_hand = left;
        true
    }

    /// Pays from all the gas that is left, or uses it up.
    pub(super) fn charge_in_full(&mut self, gas: u64) -> bool {
        let paid = self.try_charge(gas);
        if !paid {
            self.gas_at_hand = 0;
        }
        paid
    }

    /// Notes the RAM in use after an instruction; false if it is too much.
    #[inline(always)]
    pub(super) fn note_ram(&mut self) -> bool {
        // The peak is within the limit, so most instructions need one comparison.
        if self.ram > self.ram_peak {
            if self.ram > self.max_ram {
                return false;
            }
            self.ram_peak = self.ram;
        }
        true
    }
}
