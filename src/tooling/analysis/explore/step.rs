//! One instruction along one path: those that move values, and the signature check.

use super::{
    Explorer, Step, Stop,
    path::{Held, Path, Signature},
};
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
        report::{GapKind, Role},
        shape::{Shape, Span},
        terms::{Origin, TermId},
    },
};

const ED25519_SIGNATURE: Shape = Shape::bytes(64);
const ED25519_KEY: Shape = Shape::bytes(32);
const NOT_EMPTY: Shape = Shape::BINARY.of_length(Span::at_least(1));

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
            Operand::Binary(bytes) => self.give(path, Value::binary(bytes)),
            Operand::None | Operand::Distance(_) => {}
        }
        match opcode {
            O::If | O::Else | O::Then | O::Jump | O::JumpIf | O::Call | O::EndDefine | O::Return => {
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
                    path.push(&self.terms, path.stack[path.stack.len() - opcode.pops() as usize]);
                }
            }
            O::Swap => pick(path, 1),
            O::Rot => pick(path, 2),
            O::Tuck => tuck(path, 2),
            O::PickN => self.take_depth(path).map(|depth| pick(path, depth))?,
            O::TuckN => self.take_depth(path).map(|depth| tuck(path, depth))?,
            O::ToR => path.returns.extend(path.stack.pop_back()),
            O::FromR => path.stack.push_back(path.returns.pop().ok_or(ErrorKind::StackUnderflow)?),
            O::CopyR => path.push(&self.terms, *path.returns.last().ok_or(ErrorKind::StackUnderflow)?),

            O::Fetch => {
                let slot = self.take_slot(path)?;
                path.push(&self.terms, path.variables.get(&slot).copied().unwrap_or(TermId::NIL.into()));
            }
            O::Store => {
                let slot = self.take_slot(path)?;
                let held = path.pop(&self.terms)?;
                let opened = path.store(&self.terms, slot, held);
                path.ledger.pay(opened * gas::SLOT);
            }

            O::StackSize => self.stack_size(path)?,
            O::ManyVars => {
                self.give(path, Value::int(self.subject.policy.max_variables - path.highest_slot()))
            }
            O::Gas | O::Ram | O::ManyFuns => {
                let marks = if opcode == O::ManyFuns { self.mark(path) } else { 0 };
                let id = self.terms.fresh(Origin::Meter, Shape::INT);
                path.push(&self.terms, Held { id, marks });
            }
            _ => return self.operate(path, opcode),
        }
        Ok(false)
    }

    fn give(&mut self, path: &mut Path, value: Value) {
        let id = self.terms.constant(value);
        path.push(&self.terms, id.into());
    }

    pub(super) fn charge(&self, path: &mut Path, charge: Charge) {
        path.ledger.charge(charge, self.subject.policy, &self.terms, &path.knowledge);
    }

    /// Takes an int that the analysis must know in order to go on.
    fn take_index(&mut self, path: &mut Path) -> Step<u32> {
        let index = path.pop_as(&mut self.terms, Shape::INT, Some(Role::Int))?;
        self.findings.decisive |= index.marks;
        let number = path.shape(&self.terms, index.id).number.point();
        number.map(|number| number as u32).ok_or(Stop::Gap(GapKind::ComputedIndex))
    }

    fn take_depth(&mut self, path: &mut Path) -> Step<usize> {
        let depth = self.take_index(path)? as usize;
        path.reach(&mut self.terms, depth.saturating_add(1), self.here)?;
        path.ledger.pay(depth as u64 * gas::PASSED_VALUE);
        self.spend(depth / 4)?;
        Ok(depth)
    }

    fn take_slot(&mut self, path: &mut Path) -> Step<u32> {
        let slot = self.take_index(path)?;
        let exists = (1..=self.subject.policy.max_variables).contains(&slot);
        if exists { Ok(slot) } else { Err(ErrorKind::OutOfRange.into()) }
    }

    fn stack_size(&mut self, path: &mut Path) -> Step {
        let surplus = path.stack.len() as i64 - path.inputs.len() as i64;
        let size = path.shape(&self.terms, TermId::WITNESS_COUNT).number.plus(Span::only(surplus));
        let id = self.terms.shared(Origin::StackSize(surplus), Shape::INT);
        path.push(&self.terms, id.into());
        path.suppose(&mut self.terms, id, Shape::INT.within(size))
    }

    /// Each outcome is a path of its own, so that sums and other mixes of flags stay exact.
    fn verify_signature(&mut self, path: &mut Path) -> Step {
        let key = path.pop_as(&mut self.terms, Shape::BINARY, Some(Role::PublicKey))?.id;
        let data = path.pop_as(&mut self.terms, Shape::BINARY, Some(Role::SignedData))?.id;
        let signature = path.pop_as(&mut self.terms, Shape::BINARY, Some(Role::Signature))?.id;
        let marks = self.mark(path);
        let conclude = |this: &mut Self, path: &mut Path, shape: Shape, valid: bool| -> Step {
            let id = this.terms.constant(Value::flag(valid));
            path.push(&this.terms, Held { id, marks });
            path.suppose(&mut this.terms, signature, shape)
        };
        self.fork(path, |this, path| conclude(this, path, Shape::bytes(0), false))?;

        let policy = self.subject.policy;
        path.ledger.pay(policy.signature_gas.saturating_sub(policy.base_gas(Opcode::VerifySig)));
        self.charge(path, Charge::Hashing(data));
        if !policy.strict_signatures {
            self.fork(path, |this, path| conclude(this, path, NOT_EMPTY, false))?;
        }

        conclude(self, path, NOT_EMPTY, true)?;
        if self.subject.ed25519 {
            path.require(&mut self.terms, signature, ED25519_SIGNATURE, ErrorKind::BadSignature)?;
            path.require(&mut self.terms, key, ED25519_KEY, ErrorKind::BadSignature)?;
        }
        if data != key {
            path.knowledge.vouch(&self.terms, data);
        }
        path.signatures.insert(Signature { place: self.here, data, key });
        Ok(())
    }
}

fn pick(path: &mut Path, depth: usize) {
    let picked = path.stack.remove(path.stack.len() - 1 - depth);
    path.stack.extend(picked);
}

fn tuck(path: &mut Path, depth: usize) {
    if let Some(top) = path.stack.pop_back() {
        path.stack.insert(path.stack.len() - depth, top);
    }
}
