//! Translating `@` and `!`. A few variables with constant slots live in registers.

use super::{
    instructions::{CELL, Translated},
    operations::{Action, Kind, Register, Slot, ZERO},
    shadow::{Unboxed, Variable},
    translator::{Progress, Then, Translator},
};
use crate::consensus::value::Value;

const MOST_VARIABLES: usize = 8;

impl Translator<'_, '_> {
    pub(super) fn fetch(&mut self) -> Translated {
        let Some((register, slot)) = self.slot_on_top()? else {
            return Ok(None);
        };
        if let Some(index) = self.shadow.variable(slot) {
            let Unboxed { register, kind } = self.shadow.variables[index].value;
            self.pop(1);
            self.push(register, kind);
            return Ok(Some(0));
        }
        let variable = self.run.state.variables().get(slot as usize - 1);
        let is_open = variable.is_some();
        let Some(kind) = variable.map_or(Some(Kind::Nil), Kind::of) else {
            return Ok(None);
        };
        let (checked, exit) = (
            self.checked_slot(register),
            self.exit_here(Then::MayTranslate),
        );
        self.compute(
            |on| Action::Fetch {
                to: on.to,
                kind,
                slot: checked,
            },
            (register, register),
            1,
            kind,
            exit,
        )?;
        // Slots never close again, so one that is open now always will be.
        if let Some(value) = self.unbox(0)?.filter(|_| is_open) {
            self.keep(register, value);
        }
        Ok(Some(0))
    }

    pub(super) fn store(&mut self) -> Translated {
        let Some((register, slot)) = self.slot_on_top()? else {
            return Ok(None);
        };
        let Some(value) = self.unbox(1)? else {
            return Ok(None);
        };
        if let Some(index) = self.shadow.variable(slot) {
            let variable = &mut self.shadow.variables[index];
            (variable.value, variable.changed) = (value, true);
        } else if self
            .run
            .state
            .variables()
            .get(slot as usize - 1)
            .is_some_and(Value::is_one_cell)
        {
            self.emit_guard(Action::Store {
                from: value.register,
                kind: value.kind,
                slot: self.checked_slot(register),
            })?;
            self.keep(register, value);
        } else {
            return Ok(None);
        }
        self.pop(2);
        Ok(Some(-2 * CELL))
    }

    /// Gives the machine back the variables that are `chosen`.
    pub(super) fn spill_variables(&mut self, chosen: impl Fn(&Variable) -> bool) -> Progress {
        while let Some(index) = self.shadow.variables.iter().position(&chosen) {
            let Variable {
                slot_register,
                value,
                changed,
                ..
            } = self.shadow.variables.remove(index);
            if changed {
                let slot = Slot {
                    register: slot_register,
                    above: 0,
                };
                self.emit(Action::Store {
                    from: value.register,
                    kind: value.kind,
                    slot,
                })?;
            }
        }
        Ok(())
    }

    /// The register of the top value and its number, if it is a valid slot. A computed slot could be
    /// any variable's next time, so those from it up leave their registers.
    fn slot_on_top(&mut self) -> Progress<Option<(Register, u32)>> {
        let Some(Unboxed {
            register,
            kind: Kind::Int,
        }) = self.unbox(0)?
        else {
            return Ok(None);
        };
        let slot = self.code.registers.get(register) as u32;
        if register < ZERO {
            self.spill_variables(|variable| variable.slot >= slot)?;
        }
        Ok((1..=self.run.policy.max_variables)
            .contains(&slot)
            .then_some((register, slot)))
    }

    fn checked_slot(&self, register: Register) -> Slot {
        let highest_kept = self.shadow.variables.last().filter(|_| register < ZERO);
        Slot {
            register,
            above: highest_kept.map_or(0, |variable| variable.slot),
        }
    }

    /// Notes that the slot in `slot_register` holds `value`, if it is a constant and there is room.
    fn keep(&mut self, slot_register: Register, value: Unboxed) {
        let variables = &mut self.shadow.variables;
        if slot_register >= ZERO && variables.len() < MOST_VARIABLES {
            let slot = self.code.registers.get(slot_register) as u32;
            let place = variables.partition_point(|variable| variable.slot < slot);
            variables.insert(
                place,
                Variable {
                    slot,
                    slot_register,
                    value,
                    changed: false,
                },
            );
        }
    }
}
