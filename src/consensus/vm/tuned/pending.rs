//! Metering in translated code. It is done once for a whole trace, and not for
//! each instruction.

use crate::consensus::vm::meters::Meters;

/// What some instructions do to the RAM in use.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RamEffect {
    change: i16,
    /// The most that `change` has been, from which the peak follows.
    rise: u16,
}

impl RamEffect {
    pub(super) fn changes_use(self) -> bool {
        self.change != 0
    }

    /// Puts it on the meters. A [`Reserve`] has shown that it breaks no limit.
    #[inline(always)]
    pub(super) fn apply(self, meters: &mut Meters) {
        self.raise_peak(meters);
        meters.change_ram(self.change.into());
    }

    /// All of [`apply`](Self::apply), unless it [changes the RAM in
    /// use](Self::changes_use).
    #[inline(always)]
    pub(super) fn raise_peak(self, meters: &mut Meters) {
        let highest = meters.ram() + u64::from(self.rise);
        if highest > meters.ram_peak() {
            unlikely();
            meters.raise_ram_peak(highest);
        }
    }
}

/// Marks its path as the less likely one. That also keeps the test before it a
/// branch: as a conditional move it would hold up all that follows.
#[cold]
#[inline(always)]
pub(super) fn unlikely() {}

/// What has been run, but is not yet on the meters or in the budget.
///
/// The fields cannot overflow: the translator bounds the length of a trace,
/// and what one instruction adds. `translator::limits` has the sums.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pending {
    gas: u32,
    ram: RamEffect,
    work: u16,
    saved: u16,
}

impl Pending {
    /// The highest price that an instruction may add.
    pub(super) const MOST_GAS: u64 = 1 << 20;

    /// Adds an instruction, which spares the step function the work `saved`.
    pub(super) fn add_instruction(&mut self, gas: u32, ram_change: i16, saved: u16) {
        self.gas += gas;
        self.ram.change += ram_change;
        self.ram.rise = self.ram.rise.max(self.ram.change.max(0).cast_unsigned());
        self.saved += saved;
    }

    pub(super) fn add_work(&mut self, work: u16) {
        self.work += work;
    }

    /// Takes back the work of an operation that is removed.
    pub(super) fn remove_work(&mut self, work: u16) {
        self.work -= work;
    }

    #[inline(always)]
    pub(super) fn work(&self) -> u64 {
        self.work.into()
    }

    #[inline(always)]
    pub(super) fn saved(&self) -> u64 {
        self.saved.into()
    }

    pub(super) fn gas(&self) -> u64 {
        self.gas.into()
    }

    pub(super) fn ram(&self) -> RamEffect {
        self.ram
    }

    /// Puts it on the meters. A [`Reserve`] has shown that it breaks no limit.
    #[inline(always)]
    pub(super) fn settle(&self, meters: &mut Meters) {
        meters.charge_unchecked(self.gas());
        self.ram.apply(meters);
    }
}

/// The most that is ever pending, in any trace of a run.
///
/// It is checked wherever the meters are settled. While they have this much
/// room, translated code gets to its next settlement without meeting a limit.
/// Once they have not, the step function takes over, and meets the limit at
/// the very instruction that the rules say.
#[derive(Clone, Copy, Default)]
pub(super) struct Reserve {
    gas: u64,
    ram: u64,
}

impl Reserve {
    /// Grows to cover `pending`.
    pub(super) fn cover(&mut self, pending: &Pending) {
        self.gas = self.gas.max(pending.gas.into());
        self.ram = self.ram.max(pending.ram.rise.into());
    }

    #[inline(always)]
    pub(super) fn fits(&self, meters: &Meters) -> bool {
        meters.gas_left() >= self.gas && self.fits_ram(meters)
    }

    #[inline(always)]
    pub(super) fn fits_ram(&self, meters: &Meters) -> bool {
        meters.ram() + self.ram <= meters.max_ram()
    }

    /// The gas that can be used before it no longer fits.
    #[inline(always)]
    pub(super) fn spare_gas(&self, meters: &Meters) -> u64 {
        meters.gas_left().saturating_sub(self.gas)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::consensus::policy::Policy;

    /// `dup dup drop`, if a `dup` cost more than a byte can hold.
    fn up_two_and_down_one() -> Pending {
        let mut pending = Pending::default();
        for (gas, ram_change) in [(1_000, 16), (1_000, 16), (6, -16)] {
            pending.add_instruction(gas, ram_change, 0);
        }
        pending
    }

    #[test]
    fn settling_finds_the_peak_on_the_way() {
        let mut meters = Meters::new(&Policy::contract());
        up_two_and_down_one().settle(&mut meters);
        assert_eq!(
            (meters.gas_used(), meters.ram(), meters.ram_peak()),
            (2_006, 16, 32)
        );
    }

    #[test]
    fn the_reserve_needs_room_for_that_peak() {
        let mut reserve = Reserve::default();
        reserve.cover(&up_two_and_down_one());
        let fits = |max_gas, max_ram| {
            reserve.fits(&Meters::new(&Policy {
                max_gas,
                max_ram,
                ..Policy::contract()
            }))
        };
        assert!(fits(2_006, 32) && !fits(2_005, 32) && !fits(2_006, 31));
    }
}
