//! Gas and RAM, counted as the rules say and never by what the machine really uses.

use crate::consensus::{error::ErrorKind, policy::Policy};

/// The RAM of a call in progress.
pub(crate) const CALL_RAM: u64 = 16;
/// The RAM of a defined function.
pub(crate) const FUNCTION_RAM: u64 = 64;

/// Gas is checked as it is charged. RAM may pass its limit within an instruction, and is checked
/// after it. The limit is at most 2^30 and a value's size is far below 2^63, so no sum overflows.
#[derive(Clone, Debug, Default)]
pub(super) struct Meters {
    max_gas: u64,
    gas_left: u64,
    max_ram: u64,
    ram: u64,
    /// Never above `max_ram`.
    ram_peak: u64,
}

impl Meters {
    #[inline]
    pub(super) fn new(policy: &Policy) -> Self {
        Self {
            max_gas: policy.max_gas,
            gas_left: policy.max_gas,
            max_ram: policy.max_ram,
            ram: 0,
            ram_peak: 0,
        }
    }

    #[inline(always)]
    pub(super) fn gas_left(&self) -> u64 {
        self.gas_left
    }

    #[inline(always)]
    pub(super) fn gas_used(&self) -> u64 {
        self.max_gas - self.gas_left
    }

    #[inline(always)]
    pub(super) fn max_ram(&self) -> u64 {
        self.max_ram
    }

    /// The RAM in use.
    #[inline(always)]
    pub(super) fn ram(&self) -> u64 {
        self.ram
    }

    #[inline(always)]
    pub(super) fn ram_left(&self) -> u64 {
        self.max_ram.saturating_sub(self.ram)
    }

    #[inline(always)]
    pub(super) fn ram_peak(&self) -> u64 {
        self.ram_peak
    }

    /// Pays `gas`. A charge that is too large uses up all that is left.
    #[inline(always)]
    pub(super) fn charge(&mut self, gas: u64) -> Result<(), ErrorKind> {
        if gas > self.gas_left {
            self.gas_left = 0;
            return Err(ErrorKind::OutOfGas);
        }
        self.gas_left -= gas;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn add_ram(&mut self, ram: u64) {
        self.ram += ram;
    }

    #[inline(always)]
    pub(super) fn free_ram(&mut self, ram: u64) {
        self.ram -= ram;
    }

    /// Holds the RAM in use after an instruction against the limit, and records a new peak.
    #[inline(always)]
    pub(super) fn check_ram(&mut self) -> Result<(), ErrorKind> {
        // The peak is within the limit, so most instructions need one comparison.
        if self.ram > self.ram_peak {
            if self.ram > self.max_ram {
                return Err(ErrorKind::OutOfRam);
            }
            self.ram_peak = self.ram;
        }
        Ok(())
    }
}

/// For the tuned path, which accounts for many instructions at once, and has made sure beforehand
/// that they break no limit.
impl Meters {
    #[inline(always)]
    pub(super) fn charge_unchecked(&mut self, gas: u64) {
        self.gas_left -= gas;
    }

    #[inline(always)]
    pub(super) fn change_ram(&mut self, change: i64) {
        self.ram = self.ram.wrapping_add_signed(change);
    }

    #[inline(always)]
    pub(super) fn raise_ram_peak(&mut self, ram: u64) {
        if ram > self.ram_peak {
            self.ram_peak = ram;
        }
    }
}
