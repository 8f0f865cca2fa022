//! The step function, which defines what each instruction does.
//!
//! An instruction pays its base price, checks for enough operands, then for their types, then for
//! the rest; pays for their size; does its work; and has its RAM counted. Handlers look at their
//! operands before they take them, so that a fault leaves the stack as it was.

mod arithmetic;
mod chain;
mod control;
mod logic;
mod sequences;
mod shuffles;
mod variables;

pub(super) use arithmetic::{divide_longs, remainder_of_longs};

use super::{
    program::Address,
    run::{Run, Step},
};
use crate::consensus::{
    bytecode::Operand,
    error::ErrorKind,
    opcode::{Opcode, ROWS},
    value::{Bytes, Value},
};

/// Where a step has left the run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Onward,
    /// After a backward jump, a call or a return: at code that may run many times.
    Again,
    /// At the end of the witness or the script. No instruction has run.
    EndOfCode,
}

impl Run<'_> {
    /// Runs the instruction at the program counter. After a fault the counter still points at it.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Step<Flow> {
        let here = self.state.pc;
        let byte = self.program.code(here).bytes.get(here.offset());
        let Some(row) = byte.and_then(|byte| ROWS[usize::from(*byte)].as_ref()) else {
            return Ok(Flow::EndOfCode);
        };
        self.charge(row.gas.into())?;
        if self.state.stack.len() < usize::from(row.pops) {
            return Err(ErrorKind::StackUnderflow.into());
        }
        let (next, flow) = self.perform(row.opcode, here)?;
        if !self.state.meters.note_ram() {
            return Err(ErrorKind::OutOfRam.into());
        }
        self.state.pc = next;
        Ok(flow)
    }

    /// [`step`](Self::step), for all callers but the main loop, which has it inlined.
    #[inline(never)]
    pub(super) fn step_once(&mut self) -> Step {
        self.step().map(|_| ())
    }

    #[inline(always)]
    fn perform(&mut self, opcode: Opcode, here: Address) -> Step<(Address, Flow)> {
        use Opcode as O;
        match opcode {
            O::Int0 | O::Int1 | O::Int2 | O::Int4 | O::Long | O::Binary => return Ok(self.literal(here)),
            O::Return => return Ok((self.program.script_end(), Flow::Onward)),
            O::If => return self.branch(here),
            O::Else => return Ok((self.program.skip_target(here), Flow::Onward)),
            O::Jump => return Ok(self.jump(here, true)),
            O::JumpIf => return self.jump_if(here),
            O::Define => return self.define(here, false),
            O::Def => return self.define(here, true),
            O::Call => return self.call(here),
            O::EndDefine => return self.end_call(),
            O::Recurse => self.recurse(here),
            O::Print | O::Nop | O::Then => Ok(()),
            O::Fail => Err(ErrorKind::Failed.into()),

            O::Drop => self.drop(),
            O::Dup => self.dup(),
            O::TwoDup => self.two_dup(),
            O::Swap => self.swap(),
            O::Tuck => self.tuck(),
            O::Rot => self.rot(),
            O::TuckN => self.tuck_n(),
            O::PickN => self.pick_n(),
            O::ToR => self.move_to_returns(),
            O::FromR => self.move_from_returns(),
            O::CopyR => self.copy_from_returns(),

            O::Add => self.on_ints(|x, y| Ok(x.wrapping_add(y))),
            O::Sub => self.on_ints(|x, y| Ok(x.wrapping_sub(y))),
            O::Mul => self.on_ints(|x, y| Ok(x.wrapping_mul(y))),
            O::Div => self.on_ints(|x, y| x.checked_div(y).ok_or(ErrorKind::DivisionByZero)),
            O::Pow => self.on_ints(|x, y| Ok(arithmetic::power(x, y))),
            O::Gt => self.on_ints(|x, y| Ok((x > y).into())),
            O::Lt => self.on_ints(|x, y| Ok((x < y).into())),
            O::Rem => self.remainder(),
            O::Add64 => self.on_longs(|x, y| x.checked_add(y).map(Value::long).ok_or(ErrorKind::Overflow)),
            O::Sub64 => self.on_longs(|x, y| x.checked_sub(y).map(Value::long).ok_or(ErrorKind::Overflow)),
            O::Mul64 => self.on_longs(|x, y| x.checked_mul(y).map(Value::long).ok_or(ErrorKind::Overflow)),
            O::Div64 => self.on_longs(|x, y| divide_longs(x, y).map(Value::long)),
            O::Rem64 => self.on_longs(|x, y| remainder_of_longs(x, y).map(Value::long)),
            O::Gt64 => self.on_longs(|x, y| Ok(Value::flag(x > y))),
            O::Lt64 => self.on_longs(|x, y| Ok(Value::flag(x < y))),
            O::Widen => self.widen(),
            O::Narrow => self.narrow(),

            O::EqKeep => self.equal(0),
            O::Eq => self.equal(2),
            O::Not => self.on_truths(|[x]| !x),
            O::And => self.on_truths(|[x, y]| x & y),
            O::Or => self.on_truths(|[x, y]| x | y),
            O::Xor => self.on_truths(|[x, y]| x ^ y),
            O::BitAnd => self.on_bits(|x, y| x & y),
            O::BitOr => self.on_bits(|x, y| x | y),
            O::BitXor => self.on_bits(|x, y| x ^ y),

            O::Store => self.store(),
            O::Fetch => self.fetch(),

            O::Nil => self.give(Value::nil()),
            O::Cons => self.cons(),
            O::Car => self.car(),
            O::Append => self.append(),
            O::Split => self.split(),
            O::Reverse => self.reverse(),
            O::IsList => self.give(Value::flag(self.top()?.is_list())),
            O::Length => self.give_count(self.top()?.length()),

            O::StackSize => self.give_count(self.state.stack.len() as u64),
            O::Gas => self.give_count(self.state.meters.gas_left()),
            O::Ram => self.give_count(self.state.meters.ram_left()),
            O::ManyVars => {
                self.give_count(u64::from(self.policy.max_variables) - self.state.variables.len() as u64)
            }
            O::ManyFuns => self.give_count(self.state.functions.defined.len() as u64),

            O::Hash => self.hash(),
            O::VerifySig => self.verify_signature(here),
            O::VerifyMerkle => self.verify_proof(),
            O::Height => self.fact(|chain| chain.height().map(Value::int)),
            O::Slash => self.fact(|chain| chain.slash().map(Value::flag)),
            O::TotalCoins => self.fact(chain::total_coins),
            O::Oracle => self.fact(|chain| chain.oracle_root().map(Value::digest)),
            O::Accounts => self.fact(|chain| chain.accounts_root().map(Value::digest)),
            O::Channels => self.fact(|chain| chain.channels_root().map(Value::digest)),
            O::TxHash => self.fact(|chain| chain.tx_hash().map(Value::digest)),
            O::IdOfCaller => self.caller(),
            O::Id2Addr => self.address(|chain, id| chain.address_of_id(id)),
            O::Pub2Addr => self.address(|chain, key| chain.address_of_key(key)),
            O::TxField => self.tx_field(),
            O::Host => self.host(),
        }?;
        Ok((here.next(), Flow::Onward))
    }

    #[inline(always)]
    fn literal(&mut self, here: Address) -> (Address, Flow) {
        let Some(instruction) = self.program.instruction(here) else { return (here, Flow::EndOfCode) };
        match instruction.operand {
            Operand::Int(number) => self.state.push(Value::int(number)),
            Operand::Long(number) => self.state.push(Value::long(number)),
            Operand::Binary(bytes) => {
                self.state.push(self.program.code(here).layout.literal(here.offset(), bytes))
            }
            Operand::None | Operand::Distance(_) => {}
        }
        (here.at(instruction.end as u32), Flow::Onward)
    }

    #[inline(always)]
    fn give(&mut self, value: Value) -> Step {
        self.state.push(value);
        Ok(())
    }

    #[inline(always)]
    fn give_count(&mut self, count: u64) -> Step {
        self.give(Value::int(u32::try_from(count).unwrap_or(u32::MAX)))
    }

    /// The top `N` values, with the top last.
    #[inline(always)]
    fn operands<const N: usize>(&self) -> Step<&[Value; N]> {
        Ok(self.state.stack.last_chunk().ok_or(ErrorKind::StackUnderflow)?)
    }

    #[inline(always)]
    fn operands_mut<const N: usize>(&mut self) -> Step<&mut [Value; N]> {
        Ok(self.state.stack.last_chunk_mut().ok_or(ErrorKind::StackUnderflow)?)
    }

    #[inline(always)]
    fn top(&self) -> Step<&Value> {
        self.operands().map(|[top]| top)
    }

    #[inline(always)]
    fn top_int(&self) -> Step<u32> {
        Ok(self.top()?.as_int().ok_or(ErrorKind::TypeMismatch)?)
    }

    #[inline(always)]
    fn take(&mut self) -> Step<Value> {
        Ok(self.state.pop().ok_or(ErrorKind::StackUnderflow)?)
    }

    /// The lengths of the top `N` values, which must be binaries.
    #[inline(always)]
    fn binary_lengths<const N: usize>(&self) -> Step<[u64; N]> {
        let operands = self.operands::<N>()?;
        if operands.iter().any(Value::is_list) {
            return Err(ErrorKind::TypeMismatch.into());
        }
        Ok(operands.each_ref().map(Value::length))
    }
}

/// The bytes of the top `N` values, once [`Run::binary_lengths`] has passed them.
#[inline(always)]
fn binaries<const N: usize>(stack: &[Value]) -> Step<[Bytes<'_>; N]> {
    let operands: &[Value; N] = stack.last_chunk().ok_or(ErrorKind::StackUnderflow)?;
    Ok(core::array::from_fn(|index| operands[index].as_bytes().unwrap_or_default()))
}
