//! What each instruction is translated to. Any that has no case here, or whose
//! operands do not suit its case, becomes a call of the step function.

use core::mem;

use super::{
    Progress, Translator, has_room_after,
    limits::{MOST_RETURN_ENTRIES, MOST_STACK_ENTRIES},
    sizes::{CELL, FUNCTION_ID},
};
use crate::consensus::{
    bytecode::{Instruction, Operand},
    opcode::Opcode,
    vm::{
        program::Address,
        tuned::{
            budget::{saved_by_translating, work},
            operation::Operation,
            operator::Operator,
            pending::Pending,
            registers::{Kind, Register},
            snapshot::Entry,
            translation::ExitKind,
        },
    },
};

/// An instruction's opcode, and its whole price.
#[derive(Clone, Copy)]
pub(super) struct Priced {
    opcode: Opcode,
    gas: u32,
}

/// By how much an instruction changes the RAM in use, or `None` if it was not
/// translated. Then it may have unboxed or spilled values, but no more.
pub(super) type RamChange = Option<i16>;

impl Translator<'_, '_> {
    pub(super) fn translate_instruction(&mut self) -> Progress {
        self.budget.spend(work::TRANSLATE);
        let Some(instruction) = self.run.program.instruction(self.here.pc) else {
            return Err(self.leave(ExitKind::Final));
        };
        self.spill_stack(MOST_STACK_ENTRIES)?;
        self.spill_returns(MOST_RETURN_ENTRIES)?;
        let priced = self.afford(instruction.opcode)?;
        match instruction.opcode {
            Opcode::If | Opcode::Else | Opcode::Then | Opcode::Jump | Opcode::JumpIf => {
                self.branch(&instruction, priced)
            }
            // With loops off, the step function tracks which functions run.
            Opcode::Call | Opcode::EndDefine if !self.run.policy.loops => {
                Err(self.leave(ExitKind::Final))
            }
            Opcode::Call => self.call(priced),
            Opcode::EndDefine => self.end_call(priced),
            opcode => {
                let next = self.here.pc.at(instruction.end as u32);
                match self.in_registers(&instruction)? {
                    Some(ram_change) => self.finish(priced, ram_change, next),
                    None => self.on_step_function(opcode, next)?,
                }
                self.join_if_jump_target()
            }
        }
    }

    /// Prices the instruction, and ends the trace if it might meet a limit.
    /// The reserve does not yet cover it, and it is about to be run.
    fn afford(&mut self, opcode: Opcode) -> Progress<Priced> {
        let price = self.price(opcode);
        if price > Pending::MOST_GAS {
            return Err(self.leave(ExitKind::Final));
        }
        let gas = price as u32;
        if has_room_after(self.here.pending, gas, self.run.state.meters()) {
            Ok(Priced { opcode, gas })
        } else {
            Err(self.leave(ExitKind::Unfinished))
        }
    }

    /// Counts an instruction that has been translated, and moves on to `next`.
    pub(super) fn finish(&mut self, priced: Priced, ram_change: i16, next: Address) {
        let saved = saved_by_translating(priced.opcode);
        self.here
            .pending
            .add_instruction(priced.gas, ram_change, saved);
        self.translation.reserve_for(&self.here.pending);
        self.move_on(next);
    }

    fn move_on(&mut self, next: Address) {
        self.translation.count_instruction();
        self.here.pc = next;
        self.here.path.length += 1;
        self.here.path.retries = 0;
    }

    fn in_registers(&mut self, instruction: &Instruction<'_>) -> Progress<RamChange> {
        use Opcode as O;
        match instruction.opcode {
            // The rules give `print` no effect. It is a mark for debuggers.
            O::Nop | O::Print => Ok(Some(0)),
            O::Int0 | O::Int1 | O::Int2 | O::Int4 | O::Long | O::Binary => {
                Ok(self.literal(instruction.operand))
            }
            O::Nil => {
                self.push(Register::ZERO, Kind::Nil);
                Ok(Some(CELL))
            }
            O::Recurse => {
                let functions = self.run.state.functions();
                Ok(self.push_function(functions.at(self.run.program, self.here.pc)))
            }

            O::Drop => self.drop_top(),
            O::Dup => self.dup(),
            O::TwoDup => self.two_dup(),
            O::Swap => self.lift(1),
            O::Rot => self.lift(2),
            O::Tuck => self.sink(2),
            O::PickN => self.pick_n(),
            O::TuckN => self.tuck_n(),
            O::ToR => self.move_to_returns(),
            O::FromR => self.move_from_returns(),
            O::CopyR => self.copy_from_returns(),

            O::Add => self.on_ints(Operator::Add),
            O::Sub => self.on_ints(Operator::Sub),
            O::Mul => self.on_ints(Operator::Mul),
            O::Div => self.on_ints(Operator::Div),
            O::Pow => self.on_ints(Operator::Pow),
            O::Lt => self.on_ints(Operator::Lt),
            O::Gt => self.on_ints(Operator::Gt),
            O::Rem => self.remainder(),
            O::Add64 => self.on_longs(Operator::Add64, Kind::Long),
            O::Sub64 => self.on_longs(Operator::Sub64, Kind::Long),
            O::Mul64 => self.on_longs(Operator::Mul64, Kind::Long),
            O::Div64 => self.on_longs(Operator::Div64, Kind::Long),
            O::Rem64 => self.on_longs(Operator::Rem64, Kind::Long),
            O::Lt64 => self.on_longs(Operator::Lt64, Kind::Int),
            O::Gt64 => self.on_longs(Operator::Gt64, Kind::Int),
            O::Widen => self.widen(),
            O::Narrow => self.narrow(),

            O::Eq => self.equal(2),
            O::EqKeep => self.equal(0),
            O::IsList => self.test_for_list(),
            O::Not => self.not(),
            O::And => self.on_truths(Operator::And),
            O::Or => self.on_truths(Operator::Or),
            O::Xor => self.on_truths(Operator::Xor),
            O::BitAnd => self.on_bits(Operator::BitAnd),
            O::BitOr => self.on_bits(Operator::BitOr),
            O::BitXor => self.on_bits(Operator::BitXor),

            O::Fetch => self.fetch(),
            O::Store => self.store(),
            _ => Ok(None),
        }
    }

    fn literal(&mut self, operand: Operand<'_>) -> RamChange {
        let (bits, kind) = match operand {
            Operand::Int(number) => (number.into(), Kind::Int),
            Operand::Long(number) => (number.cast_unsigned(), Kind::Long),
            Operand::Binary(bytes) => {
                if let Ok(int) = bytes.try_into() {
                    (u32::from_be_bytes(int).into(), Kind::Int)
                } else if let Ok(long) = bytes.try_into() {
                    (u64::from_be_bytes(long), Kind::Long)
                } else {
                    return self.push_function(self.run.state.functions().with_id(bytes));
                }
            }
            Operand::None | Operand::Distance(_) => return None,
        };
        self.try_push_constant(bits, kind).then_some(CELL)
    }

    /// A function stays defined, so its id needs no guard.
    fn push_function(&mut self, function: Option<u32>) -> RamChange {
        self.here.snapshot.push(Entry::Function(function?));
        Some(FUNCTION_ID)
    }

    /// Has the step function run the instruction. That charges for it, and
    /// leaves its results boxed.
    fn on_step_function(&mut self, opcode: Opcode, next: Address) -> Progress {
        self.spill_what_it_touches(opcode)?;
        let address = self.here.pc;
        let step = Operation::Interpret {
            address,
            opcode,
            byte: self.run.program.bytes(address)[address.offset()],
            pending: mem::take(&mut self.here.pending),
        };
        self.move_on(match opcode {
            Opcode::Return => self.run.program.script_end(),
            Opcode::Define | Opcode::Def => self.run.program.after_definition(address),
            _ => next,
        });
        let exit = self.exit_here(ExitKind::Final);
        self.emit_with_exit(step, Some(exit))
    }

    /// Also leaves the snapshot as it will be after the instruction.
    fn spill_what_it_touches(&mut self, opcode: Opcode) -> Progress {
        match opcode {
            // These reach below the operands that the table gives them.
            Opcode::StackSize | Opcode::PickN | Opcode::TuckN | Opcode::Host => {
                return self.spill_stack(0);
            }
            // `r>` and `r@` come here only when the snapshot has no returns.
            Opcode::ToR => self.spill_returns(0)?,
            Opcode::Fetch | Opcode::Store => match self.constant_on_top() {
                Some(named) => self.spill_variables(|slot| slot == named)?,
                None => self.spill_variables(|_| true)?,
            },
            _ => {}
        }
        let pops = opcode.pops() as usize;
        for position in (0..pops).rev() {
            self.spill(position)?;
        }
        self.here.snapshot.pop(pops);
        for _ in 0..opcode.pushes() {
            self.here.snapshot.push(Entry::Boxed);
        }
        Ok(())
    }
}
