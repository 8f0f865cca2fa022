//! One instruction along one path: which kind it is, and those that only move values.

use super::explorer::Explorer;
use crate::{
    consensus::{
        bytecode::{Instruction, Operand},
        error::ErrorKind,
        gas,
        opcode::Opcode,
        value::Value,
    },
    tooling::analysis::{
        cost::Charge,
        findings::{Mark, Use},
        path::{Held, Memory, Path, Step, Stop},
        report::{GapKind, Role},
        values::{Origin, Shape, Span, TermId},
    },
};

/// How many values of a depth or a slot are followed one by one.
const MAX_INDEXES: i64 = 32;

impl Explorer<'_> {
    /// Gives whether other paths may come to the same place.
    pub(super) fn step(&mut self, path: &mut Path, instruction: &Instruction<'_>) -> Step<bool> {
        use Opcode as O;
        let opcode = instruction.opcode;
        path.ledger.pay(self.subject.policy.base_gas(opcode));
        path.reach(&mut self.terms, opcode.pops() as usize, self.here)?;
        match instruction.operand {
            Operand::Int(number) => self.give(path, Value::int(number)),
            Operand::Long(number) => self.give(path, Value::long(number)),
            Operand::Binary(bytes) => {
                self.give(path, Value::binary(bytes));
                self.made_at.insert(path.memory.peek(0).id, self.here);
            }
            Operand::None | Operand::Distance(_) => {}
        }
        match opcode {
            O::If
            | O::Else
            | O::Then
            | O::Jump
            | O::JumpIf
            | O::Call
            | O::EndDefine
            | O::Return => {
                return self.transfer(path, instruction).map(|()| true);
            }
            O::VerifySig => return self.verify_signature(path).map(|()| true),
            O::Int0 | O::Int1 | O::Int2 | O::Int4 | O::Long | O::Binary | O::Print | O::Nop => {}
            O::Define | O::Def | O::Recurse => self.name_function(path, opcode),
            O::Fail => return Err(ErrorKind::Failed.into()),
            O::Host => return Err(Stop::Gap(GapKind::HostCall)),
            O::Nil => self.give(path, Value::nil()),

            O::Drop => _ = path.pop(&self.terms)?,
            O::Dup | O::TwoDup => {
                for _ in 0..opcode.pops() {
                    path.push(&self.terms, path.memory.peek(opcode.pops() as usize - 1));
                }
            }
            O::Swap => path.memory.pick(1),
            O::Rot => path.memory.pick(2),
            O::Tuck => path.memory.tuck(2),
            O::PickN | O::TuckN | O::Fetch | O::Store => return self.for_each_index(path, opcode),
            O::ToR => {
                let moved = path.memory.move_to_returns()?;
                self.charge(path, Charge::Moving(moved.id));
            }
            O::FromR => {
                let moved = path.memory.move_from_returns()?;
                self.charge(path, Charge::Moving(moved.id));
            }
            O::CopyR => path.push(&self.terms, path.memory.top_of_returns()?),

            O::StackSize => self.stack_size(path)?,
            O::ManyVars => self.give(
                path,
                Value::int(self.subject.policy.max_variables - path.memory.highest_slot()),
            ),
            O::Gas | O::Ram | O::ManyFuns => {
                let mark = if opcode == O::ManyFuns {
                    self.mark_check(path)
                } else {
                    Mark::NONE
                };
                let id = self.terms.fresh(Origin::Meter, Shape::INT);
                path.push(&self.terms, Held::marked(id, mark));
            }
            _ => return self.operate(path, instruction),
        }
        Ok(false)
    }

    fn give(&mut self, path: &mut Path, value: Value) {
        let id = self.terms.constant(value);
        let mark = path.trail.take_lent();
        path.push(&self.terms, Held::marked(id, mark));
    }

    pub(super) fn charge(&self, path: &mut Path, charge: Charge) {
        path.ledger
            .charge(charge, self.subject.policy, &self.terms, &path.knowledge);
    }

    /// Takes a depth or a slot, and follows each that it may be. Gives whether there were several.
    fn for_each_index(&mut self, path: &mut Path, opcode: Opcode) -> Step<bool> {
        let index = self.take(path, Shape::INT, Some(Role::Int))?;
        path.trail
            .rely_on(&mut self.findings, index.mark, Use::Operand);
        let Span { low, high } = path.shape(&self.terms, index.id).number;
        if high - low >= MAX_INDEXES {
            return Err(Stop::Gap(GapKind::ComputedIndex));
        }
        let take = |this: &mut Self, path: &mut Path, number: i64| -> Step {
            path.suppose(
                &mut this.terms,
                index.id,
                Shape::INT.within(Span::only(number)),
            )?;
            match opcode {
                Opcode::PickN => this.pass_values(path, number as usize, Memory::pick),
                Opcode::TuckN => this.pass_values(path, number as usize, Memory::tuck),
                _ => this.use_slot(path, opcode, number as u32),
            }
        };
        for number in low..high {
            self.fork(path, |this, path| take(this, path, number))?;
        }
        take(self, path, high).map(|()| low < high)
    }

    fn pass_values(
        &mut self,
        path: &mut Path,
        depth: usize,
        shuffle: fn(&mut Memory, usize),
    ) -> Step {
        path.reach(&mut self.terms, depth.saturating_add(1), self.here)?;
        path.ledger.pay(depth as u64 * gas::PASSED_VALUE);
        shuffle(&mut path.memory, depth);
        self.spend(depth / 4)
    }

    fn use_slot(&mut self, path: &mut Path, opcode: Opcode, slot: u32) -> Step {
        if !(1..=self.subject.policy.max_variables).contains(&slot) {
            return Err(ErrorKind::OutOfRange.into());
        }
        if opcode == Opcode::Store {
            let held = path.pop(&self.terms)?;
            if path.memory.is_written(slot) {
                self.findings.comparisons.note_overwritten(slot);
            }
            let opened = path.store(&self.terms, slot, held);
            path.ledger.pay(opened * gas::SLOT);
        } else {
            path.push(&self.terms, path.memory.fetch(slot));
        }
        Ok(())
    }

    fn stack_size(&mut self, path: &mut Path) -> Step {
        let surplus = path.memory.height() as i64 - path.memory.inputs().len() as i64;
        let size = path
            .shape(&self.terms, TermId::WITNESS_COUNT)
            .number
            .plus(Span::only(surplus));
        let id = self.terms.shared(Origin::StackSize(surplus), Shape::INT);
        path.push(&self.terms, id.into());
        path.suppose(&mut self.terms, id, Shape::INT.within(size))
    }
}
