//! Translating `@` and `!`. A few variables with constant slots are kept in
//! registers. All others are read and written in the machine.

use super::{
    Progress, Translator,
    instructions::RamChange,
    limits::MOST_VARIABLES,
    sizes::{CELL, MOST_OPENED_SLOTS},
};
use crate::consensus::vm::tuned::{
    operation::{Formula, Operation, Slot},
    registers::{Kind, Register, Unboxed},
    snapshot::{Entry, Variable},
    translation::ExitKind,
};

impl Translator<'_, '_> {
    pub(super) fn fetch(&mut self) -> Progress<RamChange> {
        let Some((number, slot)) = self.slot_on_top()? else {
            return Ok(None);
        };
        if let Some(variable) = self.here.snapshot.variable(number) {
            self.here.snapshot.pop(1);
            self.here.snapshot.push(Entry::Unboxed(variable.value));
            return Ok(Some(0));
        }
        let in_machine = self.run.state.variables().get(number as usize - 1);
        let is_in_use = in_machine.is_some();
        let Some(kind) = in_machine.map_or(Some(Kind::Nil), Kind::of) else {
            return Ok(None);
        };
        let exit = self.exit_here(ExitKind::Guard);
        self.here.snapshot.pop(1);
        let register = self.free_register();
        let to = Unboxed { register, kind };
        self.emit_with_exit(Operation::Fetch { to, slot }, Some(exit))?;
        self.here.snapshot.push(Entry::Unboxed(to));
        // A slot that is in use now will be so for the rest of the run.
        if is_in_use {
            self.keep_in_register(number, slot, to);
        }
        Ok(Some(0))
    }

    pub(super) fn store(&mut self) -> Progress<RamChange> {
        let Some((number, slot)) = self.slot_on_top()? else {
            return Ok(None);
        };
        let Some(from) = self.unbox(1)? else {
            return Ok(None);
        };
        if let Some(old) = self.here.snapshot.variable(number) {
            self.here.snapshot.pop(2);
            self.here.snapshot.set_variable(Variable {
                value: from,
                is_dirty: true,
                ..old
            });
            self.redirect_last_result(from.register, old.value.register);
            return Ok(Some(-2 * CELL));
        }
        match self.run.state.variables().get(number as usize - 1) {
            Some(old) if old.is_one_cell() => {
                self.emit_guard(Operation::Store { from, slot })?;
                self.here.snapshot.pop(2);
                self.keep_in_register(number, slot, from);
                Ok(Some(-2 * CELL))
            }
            Some(_) => Ok(None),
            None => self.store_in_new_slot(from, slot.register),
        }
    }

    fn store_in_new_slot(&mut self, from: Unboxed, slot: Register) -> Progress<RamChange> {
        let Some(count) = self.slots_to_open() else {
            // The step function opens the slot. The guard lets later rounds, in
            // which it is open, have a faster trace.
            self.emit_guard(Operation::GuardNewSlot(slot))?;
            return Ok(None);
        };
        self.emit_guard(Operation::OpenAndStore { from, slot, count })?;
        self.here.snapshot.pop(2);
        Ok(Some((i16::from(count) - 2) * CELL))
    }

    /// How many slots a `!` would open now, if the trace is to count on that
    /// number, as for an array that is filled in even steps. It does not where
    /// a guard of this instruction has failed already.
    pub(super) fn slots_to_open(&self) -> Option<u8> {
        let slot = match self.here.snapshot.entry(0) {
            Entry::Unboxed(top) => top.boxed(self.translation.registers()).as_int()?,
            _ => self.boxed_value(0)?.as_int()?,
        };
        let count = u64::from(slot).checked_sub(self.run.state.variables().len() as u64)?;
        let count = u8::try_from(count).ok()?;
        ((1..=MOST_OPENED_SLOTS).contains(&count) && self.here.path.retries == 0).then_some(count)
    }

    /// Writes back the variables whose slot `is_chosen`, and forgets them.
    pub(super) fn spill_variables(&mut self, is_chosen: impl Fn(u32) -> bool) -> Progress {
        while let Some(variable) = self.here.snapshot.take_variable(&is_chosen) {
            if variable.is_dirty {
                let (from, register) = (variable.value, variable.slot_register);
                let slot = Slot { register, floor: 0 };
                // It needs no exit: the slot is in use, and holds one cell.
                self.emit(Operation::Store { from, slot })?;
            }
        }
        Ok(())
    }

    /// The top value as the number of a slot and as an operand, if it is a
    /// valid slot.
    fn slot_on_top(&mut self) -> Progress<Option<(u32, Slot)>> {
        let register = match self.unbox(0)? {
            Some(top) if top.kind == Kind::Int => top.register,
            _ => return Ok(None),
        };
        let number = self.bits(register) as u32;
        if number == 0 || number > self.run.policy.max_variables {
            return Ok(None);
        }
        let mut floor = 0;
        if !register.is_constant() {
            // A computed slot must not name a variable that is in a register.
            // One comparison shows that, once only lower ones are left there.
            self.spill_variables(|slot| slot >= number)?;
            let highest = self.here.snapshot.variables().last();
            floor = highest.map_or(0, |variable| variable.slot);
        }
        Ok(Some((number, Slot { register, floor })))
    }

    /// Notes that the slot holds `value`, if it is a constant and there is
    /// room.
    fn keep_in_register(&mut self, number: u32, slot: Slot, value: Unboxed) {
        if slot.register.is_constant() && self.here.snapshot.variables().len() < MOST_VARIABLES {
            self.here.snapshot.set_variable(Variable {
                slot: number,
                slot_register: slot.register,
                value,
                is_dirty: false,
            });
        }
    }

    /// If the last operation has computed `result`, has it write to `wanted`
    /// instead. So a variable stays in one register, and needs no move at the
    /// end of a loop.
    ///
    /// Only the present snapshot can tell the difference. Each exit belongs to an
    /// operation, so none comes after the last one's. And that is taken before
    /// the operation writes.
    fn redirect_last_result(&mut self, result: Register, wanted: Register) {
        let Some(Operation::Compute(formula)) = self.last_operation() else {
            return;
        };
        if formula.to != result || !self.here.snapshot.registers_in_use().leaves_free(wanted) {
            return;
        }
        let exit = self.retract();
        let redirected = Formula {
            to: wanted,
            ..formula
        };
        self.append(Operation::Compute(redirected), exit);
        let bits = self.bits(result);
        self.translation.registers_mut().set(wanted, bits);
        for register in self.here.snapshot.registers_mut() {
            if *register == result {
                *register = wanted;
            }
        }
    }
}
