//! Metering in translated code. It is done once for a whole trace, and not for
//! each instruction.

use crate::consensus::vm::meters::Meters;

/// What has been run, but is not yet on the meters or in the budget.
///
/// The fields cannot overflow: the translator bounds the length of a trace,
/// and what one instruction adds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pending {
    gas: u32,
    ram_change: i16,
    /// The most that `ram_change` has been, from which the peak follows.
    ram_rise: u16,
    work: u16,
    saved: u16,
}

impl Pending {
    /// The highest price that an instruction may add.
    pub(super) const MOST_GAS: u64 = 1 << 20;

    /// Adds an instruction, which spares the step function the work `saved`.
    pub(super) fn add_instruction(&mut self, gas: u32, ram_change: i16, saved: u16) {
        self.gas += gas;
        self.ram_change += ram_change;
        self.ram_rise = self.ram_rise.max(self.ram_change.max(0).cast_unsigned());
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

    pub(super) fn changes_ram(&self) -> bool {
        self.ram_change != 0
    }

    /// Puts it on the meters. A [`Reserve`] has shown that it breaks no limit.
    #[inline(always)]
    pub(super) fn settle(&self, meters: &mut Meters) {
        self.settle_gas_and_peak(meters);
        meters.change_ram(self.ram_change.into());
    }

    /// All of [`settle`](Self::settle), unless it [changes the
    /// RAM](Self::changes_ram) in use.
    #[inline(always)]
    pub(super) fn settle_gas_and_peak(&self, meters: &mut Meters) {
        meters.raise_ram_peak(meters.ram() + u64::from(self.ram_rise));
        meters.charge_unchecked(self.gas.into());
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
        self.ram = self.ram.max(pending.ram_rise.into());
    }

    #[inline(always)]
    pub(super) fn fits(&self, meters: &Meters) -> bool {
        self.fits_gas(meters) && meters.ram() + self.ram <= meters.max_ram()
    }

    #[inline(always)]
    pub(super) fn fits_gas(&self, meters: &Meters) -> bool {
        meters.gas_left() >= self.gas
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
