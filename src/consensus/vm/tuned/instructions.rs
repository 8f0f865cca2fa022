//! What each instruction is translated to. Any that has no case here, or whose operands are not
//! the numbers that its case takes, runs on the step function.

use super::{
    joins::Arrival,
    operations::{Action, Binary, FIRST_EXIT, FIRST_NON_INT, Kind, Register, Test, ZERO},
    shadow::{Entry, Unboxed},
    translator::{Progress, RETURN_ENTRIES, STACK_ENTRIES, Then, Translator},
};
use crate::consensus::{
    bytecode::{Instruction, Operand},
    gas,
    opcode::Opcode,
    value::{CELL_RAM, binary_ram},
    vm::program::Address,
};

pub(super) const CELL: i64 = CELL_RAM as i64;
pub(super) const FUNCTION_ID: i64 = binary_ram(32) as i64;

/// The change in RAM of an instruction that was translated, or `None` if it was not.
pub(super) type Translated = Progress<Option<i64>>;

impl Translator<'_, '_> {
    pub(super) fn translate_instruction(&mut self) -> Progress {
        let Some(instruction) = self.run.program.instruction(self.pc) else {
            return Err(self.leave(Then::AlwaysPlain));
        };
        self.spill_stack(STACK_ENTRIES)?;
        self.spill_returns(RETURN_ENTRIES)?;
        let opcode = instruction.opcode;
        let next = self.pc.at(instruction.end as u32);
        let gas = self.run.policy.base_gas(opcode);
        let arrival = match opcode {
            Opcode::If | Opcode::Else | Opcode::Then | Opcode::Jump | Opcode::JumpIf => {
                self.branch(&instruction, gas)?
            }
            // With loops off, only the step function keeps track of which functions are running.
            Opcode::Call | Opcode::EndDefine if !self.run.policy.loops => {
                return Err(self.leave(Then::AlwaysPlain));
            }
            Opcode::Call => self.call(gas)?,
            Opcode::EndDefine => self.end_call(gas)?,
            _ => {
                match self.in_registers(&instruction)? {
                    Some(ram_change) => self.count(gas, ram_change, next),
                    None => self.on_step_function(opcode, next)?,
                }
                Arrival::InLine
            }
        };
        self.arrive(arrival)
    }

    fn in_registers(&mut self, instruction: &Instruction<'_>) -> Translated {
        use {Kind::*, Opcode as O};
        match instruction.opcode {
            O::Int0 | O::Int1 | O::Int2 | O::Int4 | O::Long | O::Binary => {
                self.literal(instruction.operand)
            }
            O::Recurse => {
                Ok(self.push_function(self.run.state.functions().at(self.run.program, self.pc)))
            }
            O::Nil => self.push_constant(0, Nil).map(|()| Some(CELL)),
            O::IsList => self.is_list(),
            O::Nop | O::Print => Ok(Some(0)),

            O::Drop => Ok(self.unbox(0)?.map(|_| self.pop(1)).map(|()| -CELL)),
            O::Dup => Ok(self
                .unbox(0)?
                .map(|top| self.push(top.register, top.kind))
                .map(|()| CELL)),
            O::TwoDup => {
                let pair = self.unbox_two()?;
                Ok(pair
                    .map(|(x, y)| self.shadow.stack.extend([x, y].map(Entry::Unboxed)))
                    .map(|()| 2 * CELL))
            }
            O::Swap => self.rotate(0, 1, true),
            O::Rot => self.rotate(0, 2, true),
            O::Tuck => self.rotate(0, 2, false),
            O::PickN => self.rotate_by_constant(true),
            O::TuckN => self.rotate_by_constant(false),
            O::ToR => Ok(self
                .unbox(0)?
                .map(|top| self.shadow.returns.push(top))
                .map(|()| self.pop(1))
                .map(|()| 0)),
            O::FromR => self.take_from_returns(false),
            O::CopyR => self.take_from_returns(true),

            O::Add => self.arithmetic(Int, Action::Add, false),
            O::Sub => self.arithmetic(Int, Action::Sub, false),
            O::Mul => self.arithmetic(Int, Action::Mul, false),
            O::Div => self.arithmetic(Int, Action::Div, true),
            O::Rem => self.arithmetic(Int, Action::Rem, true),
            O::Add64 => self.arithmetic(Long, Action::Add64, true),
            O::Sub64 => self.arithmetic(Long, Action::Sub64, true),
            O::Mul64 => self.arithmetic(Long, Action::Mul64, true),
            O::Div64 => self.arithmetic(Long, Action::Div64, true),
            O::Rem64 => self.arithmetic(Long, Action::Rem64, true),
            O::BitAnd => self.arithmetic(self.number_kind(), Action::BitAnd, false),
            O::BitOr => self.arithmetic(self.number_kind(), Action::BitOr, false),
            O::BitXor => self.arithmetic(self.number_kind(), Action::BitXor, false),
            O::Widen => self.convert(Int, Long),
            O::Narrow => self.convert(Long, Int),

            O::Lt => self.compare(Int, Test::Below, false, 2),
            O::Gt => self.compare(Int, Test::Below, true, 2),
            O::Lt64 => self.compare(Long, Test::Less, false, 2),
            O::Gt64 => self.compare(Long, Test::Less, true, 2),
            O::Eq => self.equal(2),
            O::EqKeep => self.equal(0),
            O::Not => self.compare_with_zero(Test::Equal),
            O::And => self.on_truths(Action::BitAnd),
            O::Or => self.on_truths(Action::BitOr),
            O::Xor => self.on_truths(Action::BitXor),

            O::Fetch => self.fetch(),
            O::Store => self.store(),
            _ => Ok(None),
        }
    }

    /// Gives the step function the operands that it will look at, and takes its results as held.
    fn on_step_function(&mut self, opcode: Opcode, next: Address) -> Progress {
        let (pops, pushes) = (opcode.pops() as usize, opcode.pushes() as usize);
        let slot = self.constant_on_top().map(|number| number as u32);
        if matches!(
            opcode,
            Opcode::StackSize | Opcode::PickN | Opcode::TuckN | Opcode::Host
        ) {
            self.spill_stack(0)?;
        } else {
            (0..pops).rev().try_for_each(|above| self.put(above))?;
            self.pop(pops);
            self.shadow.stack.extend((0..pushes).map(|_| Entry::Held));
        }
        match opcode {
            Opcode::ToR => self.spill_returns(0)?,
            Opcode::Fetch | Opcode::Store => {
                self.spill_variables(|variable| Some(variable.slot) == slot || slot.is_none())?
            }
            _ => {}
        }
        let byte = self.run.program.bytes(self.pc)[self.pc.offset()];
        let action = Action::Step {
            at: self.pc,
            byte,
            tally: core::mem::take(&mut self.shadow.tally),
        };
        let next = match opcode {
            Opcode::Return => self.run.program.script_end(),
            Opcode::Define | Opcode::Def => self.run.program.after_definition(self.pc),
            _ => next,
        };
        self.count(0, 0, next);
        let exit = self.exit_here(Then::AlwaysPlain);
        self.emit_with_exit(action, exit)
    }

    fn literal(&mut self, operand: Operand<'_>) -> Translated {
        let (bits, kind) = match operand {
            Operand::Int(number) => (number.into(), Kind::Int),
            Operand::Long(number) => (number.cast_unsigned(), Kind::Long),
            Operand::Binary(&[a, b, c, d]) => (u32::from_be_bytes([a, b, c, d]).into(), Kind::Int),
            Operand::Binary(bytes) => match bytes.try_into() {
                Ok(long) => (u64::from_be_bytes(long), Kind::Long),
                Err(_) => return Ok(self.push_function(self.run.state.functions().with_id(bytes))),
            },
            Operand::None | Operand::Distance(_) => return Ok(None),
        };
        self.push_constant(bits, kind)?;
        Ok(Some(CELL))
    }

    fn push_function(&mut self, function: Option<u32>) -> Option<i64> {
        self.shadow.stack.push(Entry::Function(function?));
        Some(FUNCTION_ID)
    }

    /// The kind to try for an instruction that takes ints or longs alike.
    fn number_kind(&self) -> Kind {
        if self.kind(0) == Some(Kind::Long) {
            Kind::Long
        } else {
            Kind::Int
        }
    }

    /// The register of the top value, if that is an int or a long.
    pub(super) fn top_number(&mut self) -> Progress<Option<Register>> {
        Ok(self
            .unbox(0)?
            .filter(|top| top.kind != Kind::Nil)
            .map(|top| top.register))
    }

    /// The top value, if it is an int that is the same every time.
    fn constant_on_top(&self) -> Option<u64> {
        match self.shadow.entry(0) {
            Entry::Unboxed(Unboxed {
                register: constant @ ZERO..,
                kind: Kind::Int,
            }) => Some(self.code.registers.get(constant)),
            _ => None,
        }
    }

    fn is_list(&mut self) -> Translated {
        let Some(top) = self.unbox(0)? else {
            return Ok(None);
        };
        self.push_constant((top.kind == Kind::Nil).into(), Kind::Int)?;
        Ok(Some(CELL))
    }

    /// Under `dropped` entries that go, moves a value up or down past `passed` others.
    fn rotate(&mut self, dropped: usize, passed: usize, upwards: bool) -> Translated {
        let lowest = dropped + passed;
        let height = self.shadow.held_among(lowest + 1);
        if self.run.state.stack().len() < height {
            return Ok(None);
        }
        for above in dropped..=lowest {
            self.unbox(above)?;
        }
        if self.shadow.stack.len() <= lowest {
            self.emit_guard(Action::ExitIfShorter {
                height: self.shadow.held_among(lowest + 1) as u8,
            })?;
            self.entry_mut(lowest);
        }
        self.pop(dropped);
        let moved = self.shadow.entry(if upwards { passed } else { 0 });
        if let (Entry::Held, held @ 2..) = (moved, self.shadow.held_among(passed + 1)) {
            let depth = held as u8 - 1;
            self.emit(if upwards {
                Action::Lift { depth }
            } else {
                Action::Sink { depth }
            })?;
        }
        let start = self.shadow.stack.len() - 1 - passed;
        self.shadow.stack[start..].rotate_left(if upwards { 1 } else { passed });
        Ok(Some(dropped as i64 * -CELL))
    }

    fn rotate_by_constant(&mut self, upwards: bool) -> Translated {
        let Some(passed) = self
            .constant_on_top()
            .filter(|passed| *passed < STACK_ENTRIES as u64)
        else {
            return Ok(None);
        };
        let translated = self.rotate(1, passed as usize, upwards)?;
        if translated.is_some() {
            self.shadow.tally.gas += (passed * gas::PASSED_VALUE) as u16;
        }
        Ok(translated)
    }

    fn take_from_returns(&mut self, copy: bool) -> Translated {
        let number = match (
            self.shadow.returns.pop(),
            self.run.state.return_stack().last().and_then(Kind::of),
        ) {
            (Some(number), _) => number,
            (None, Some(kind)) => {
                let register = self.free_register(&[]);
                self.emit_guard(Action::TakeReturn { to: register, kind })?;
                Unboxed { register, kind }
            }
            (None, None) => return Ok(None),
        };
        self.shadow.stack.push(Entry::Unboxed(number));
        self.shadow.returns.extend(copy.then_some(number));
        Ok(Some(if copy { CELL } else { 0 }))
    }

    fn operands(&mut self, kind: Kind) -> Progress<Option<(Register, Register)>> {
        let pair = self
            .unbox_two()?
            .filter(|(x, y)| x.kind == kind && y.kind == kind);
        Ok(pair.map(|(x, y)| (x.register, y.register)))
    }

    fn arithmetic(
        &mut self,
        kind: Kind,
        action: fn(Binary) -> Action,
        can_fail: bool,
    ) -> Translated {
        let Some(operands) = self.operands(kind)? else {
            return Ok(None);
        };
        let exit = if can_fail {
            self.exit_here(Then::AlwaysPlain)
        } else {
            FIRST_EXIT
        };
        self.compute(action, operands, 2, kind, exit)?;
        Ok(Some(-CELL))
    }

    fn convert(&mut self, from: Kind, to: Kind) -> Translated {
        let Some(number) = self.unbox(0)?.filter(|number| number.kind == from) else {
            return Ok(None);
        };
        if to == Kind::Int {
            let exit = self.exit_here(Then::AlwaysPlain);
            self.emit_with_exit(
                Action::ExitIf(Test::NotBelow, number.register, FIRST_NON_INT),
                exit,
            )?;
        }
        self.pop(1);
        self.push(number.register, to);
        Ok(Some(0))
    }

    fn compare(&mut self, kind: Kind, test: Test, swapped: bool, consumed: usize) -> Translated {
        let Some((x, y)) = self.operands(kind)? else {
            return Ok(None);
        };
        let operands = if swapped { (y, x) } else { (x, y) };
        self.compute(
            |on| Action::Flag(on, test),
            operands,
            consumed,
            Kind::Int,
            FIRST_EXIT,
        )?;
        Ok(Some((1 - consumed as i64) * CELL))
    }

    /// Values of different kinds differ, and comparing with one cell has no further price.
    fn equal(&mut self, consumed: usize) -> Translated {
        let Some(top) = self.unbox(0)? else {
            return Ok(None);
        };
        match self.unbox(1)? {
            Some(lower) if lower.kind == top.kind => {
                return self.compare(top.kind, Test::Equal, false, consumed);
            }
            Some(_) => self.pop(consumed),
            None if consumed == 0 && self.held(1).is_some() => {
                self.emit_guard(Action::ExitIfKind {
                    kind: top.kind,
                    depth: 0,
                })?;
                self.entry_mut(1);
            }
            None => return Ok(None),
        }
        self.push_constant(0, Kind::Int)?;
        Ok(Some((1 - consumed as i64) * CELL))
    }

    fn compare_with_zero(&mut self, test: Test) -> Translated {
        let Some(top) = self.top_number()? else {
            return Ok(None);
        };
        self.compute(
            |on| Action::Flag(on, test),
            (top, ZERO),
            1,
            Kind::Int,
            FIRST_EXIT,
        )?;
        Ok(Some(0))
    }

    fn on_truths(&mut self, action: fn(Binary) -> Action) -> Translated {
        if self
            .unbox_two()?
            .is_none_or(|(x, y)| x.kind == Kind::Nil || y.kind == Kind::Nil)
        {
            return Ok(None);
        }
        for _ in 0..2 {
            self.compare_with_zero(Test::Unequal)?;
            self.rotate(0, 1, true)?;
        }
        self.arithmetic(Kind::Int, action, false)
    }
}
