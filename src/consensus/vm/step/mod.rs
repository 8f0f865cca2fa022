//! The step function, which defines what each instruction does.
//!
//! An instruction pays its base price, checks for enough operands, then for their types, then for
//! the rest; pays for their size; does its work; and has its RAM counted. Handlers look at their
//! operands before they take them, so that a fault leaves the stack as it was.

mod arithmetic;
mod chain;
mod control;
mod literals;
mod logic;
mod operands;
mod sequences;
mod shuffles;
mod signature;
mod variables;

pub(super) use arithmetic::{divide_longs, remainder_of_longs};

use super::{
    program::Address,
    run::{Run, Step},
};
use crate::consensus::{
    error::ErrorKind,
    opcode::{Opcode, ROWS},
    value::Value,
};

/// Takes the instruction's address. The program counter already points at the next byte.
type Handler = fn(&mut Run<'_>, Address) -> Step;

#[derive(Clone, Copy)]
struct Dispatch {
    handler: Handler,
    gas: u8,
    pops: u8,
}

/// By byte. A function for each opcode compiles to faster code than one large `match` does.
static DISPATCH: [Dispatch; 256] = {
    let mut table = [Dispatch {
        handler: |_, _| Err(ErrorKind::UnknownOpcode.into()),
        gas: 0,
        pops: 0,
    }; 256];
    let mut byte = 0;
    while byte < 256 {
        if let Some(row) = &ROWS[byte] {
            table[byte] = Dispatch {
                handler: handler(row.opcode),
                gas: row.gas,
                pops: row.pops,
            };
        }
        byte += 1;
    }
    table
};

impl Run<'_> {
    /// Runs the instruction at the program counter; false if that is at the end of the witness or
    /// the script. After a fault the counter still points at the instruction.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Step<bool> {
        let here = self.state.pc;
        let Some(byte) = self.program.code(here).bytes.get(here.offset()) else {
            return Ok(false);
        };
        self.step_at(here, *byte).map(|()| true)
    }

    /// [`step`](Self::step), for a caller that knows the address and its `byte`.
    #[inline(always)]
    pub(super) fn step_at(&mut self, here: Address, byte: u8) -> Step {
        self.state.pc = here.next();
        self.perform(here, &DISPATCH[usize::from(byte)])
            .inspect_err(|_| self.state.pc = here)
    }

    #[inline(always)]
    fn perform(&mut self, here: Address, dispatch: &Dispatch) -> Step {
        self.charge(dispatch.gas.into())?;
        if self.state.stack.len() < usize::from(dispatch.pops) {
            return Err(ErrorKind::StackUnderflow.into());
        }
        (dispatch.handler)(self, here)?;
        if self.state.meters.note_ram() {
            Ok(())
        } else {
            Err(ErrorKind::OutOfRam.into())
        }
    }
}

const fn handler(opcode: Opcode) -> Handler {
    use Opcode as O;
    match opcode {
        O::Int0 => |run, here| run.int_in_opcode(here),
        O::Int1 => |run, here| run.literal(here, |[byte]| Value::int(byte.into())),
        O::Int2 => {
            |run, here| run.literal(here, |bytes| Value::int(u16::from_be_bytes(bytes).into()))
        }
        O::Int4 => |run, here| run.literal(here, |bytes| Value::int(u32::from_be_bytes(bytes))),
        O::Long => |run, here| run.literal(here, |bytes| Value::long(i64::from_be_bytes(bytes))),
        O::Binary => |run, here| run.binary_literal(here),
        O::Nil => |run, _| run.give(Value::nil()),

        O::Print | O::Nop | O::Then => |_, _| Ok(()),
        O::Fail => |_, _| Err(ErrorKind::Failed.into()),
        O::Return => |run, _| run.go_to(run.program.script_end()),
        O::If => |run, here| run.branch(here),
        O::Else => |run, here| run.go_to(run.program.skip_target(here)),
        O::Jump => |run, here| run.jump(here, true),
        O::JumpIf => |run, here| run.take_truth().and_then(|truth| run.jump(here, truth)),
        O::Define => |run, here| run.define(here, false),
        O::Def => |run, here| run.define(here, true),
        O::Recurse => |run, here| run.recurse(here),
        O::Call => |run, here| run.call(here),
        O::EndDefine => |run, _| run.end_call(),

        O::Drop => |run, _| run.drop(),
        O::Dup => |run, _| run.dup(),
        O::TwoDup => |run, _| run.two_dup(),
        O::Swap => |run, _| run.swap(),
        O::Tuck => |run, _| run.tuck(),
        O::Rot => |run, _| run.rot(),
        O::TuckN => |run, _| run.tuck_n(),
        O::PickN => |run, _| run.pick_n(),
        O::ToR => |run, _| run.move_to_returns(),
        O::FromR => |run, _| run.move_from_returns(),
        O::CopyR => |run, _| run.copy_from_returns(),

        O::Add => |run, _| run.on_ints(|x, y| Ok(x.wrapping_add(y))),
        O::Sub => |run, _| run.on_ints(|x, y| Ok(x.wrapping_sub(y))),
        O::Mul => |run, _| run.on_ints(|x, y| Ok(x.wrapping_mul(y))),
        O::Div => |run, _| run.on_ints(|x, y| x.checked_div(y).ok_or(ErrorKind::DivisionByZero)),
        O::Pow => |run, _| run.on_ints(|x, y| Ok(arithmetic::power(x, y))),
        O::Gt => |run, _| run.on_ints(|x, y| Ok((x > y).into())),
        O::Lt => |run, _| run.on_ints(|x, y| Ok((x < y).into())),
        O::Rem => |run, _| run.remainder(),
        O::Add64 => |run, _| run.on_longs(|x, y| x.checked_add(y).ok_or(ErrorKind::Overflow)),
        O::Sub64 => |run, _| run.on_longs(|x, y| x.checked_sub(y).ok_or(ErrorKind::Overflow)),
        O::Mul64 => |run, _| run.on_longs(|x, y| x.checked_mul(y).ok_or(ErrorKind::Overflow)),
        O::Div64 => |run, _| run.on_longs(divide_longs),
        O::Rem64 => |run, _| run.on_longs(remainder_of_longs),
        O::Gt64 => |run, _| run.compare_longs(|x, y| x > y),
        O::Lt64 => |run, _| run.compare_longs(|x, y| x < y),
        O::Widen => |run, _| run.widen(),
        O::Narrow => |run, _| run.narrow(),

        O::EqKeep => |run, _| run.equal(0),
        O::Eq => |run, _| run.equal(2),
        O::Not => |run, _| {
            run.take_truth()
                .and_then(|truth| run.give(Value::flag(!truth)))
        },
        O::And => |run, _| run.on_truths(|x, y| x & y),
        O::Or => |run, _| run.on_truths(|x, y| x | y),
        O::Xor => |run, _| run.on_truths(|x, y| x ^ y),
        O::BitAnd => |run, _| run.on_bits(|x, y| x & y),
        O::BitOr => |run, _| run.on_bits(|x, y| x | y),
        O::BitXor => |run, _| run.on_bits(|x, y| x ^ y),

        O::Store => |run, _| run.store(),
        O::Fetch => |run, _| run.fetch(),

        O::Cons => |run, _| run.cons(),
        O::Car => |run, _| run.car(),
        O::Append => |run, _| run.append(),
        O::Split => |run, _| run.split(),
        O::Reverse => |run, _| run.reverse(),
        O::IsList => |run, _| run.give(Value::flag(run.top()?.is_list())),
        O::Length => |run, _| run.give_count(run.top()?.length()),

        O::StackSize => |run, _| run.give_count(run.state.stack.len() as u64),
        O::Gas => |run, _| run.give_count(run.state.meters.gas_left()),
        O::Ram => |run, _| run.give_count(run.state.meters.ram_left()),
        O::ManyVars => |run, _| run.give_count(run.slots_left()),
        O::ManyFuns => |run, _| run.give_count(run.state.functions.defined.len() as u64),

        O::Hash => |run, _| run.hash(),
        O::VerifySig => |run, here| run.verify_signature(here),
        O::VerifyMerkle => |run, _| run.verify_proof(),
        O::Height => |run, _| run.fact(|chain| chain.height().map(Value::int)),
        O::Slash => |run, _| run.fact(|chain| chain.slash().map(Value::flag)),
        O::TotalCoins => |run, _| run.fact(chain::total_coins),
        O::Oracle => |run, _| run.fact(|chain| chain.oracle_root().map(Value::digest)),
        O::Accounts => |run, _| run.fact(|chain| chain.accounts_root().map(Value::digest)),
        O::Channels => |run, _| run.fact(|chain| chain.channels_root().map(Value::digest)),
        O::TxHash => |run, _| run.fact(|chain| chain.tx_hash().map(Value::digest)),
        O::IdOfCaller => |run, _| run.caller(),
        O::Id2Addr => |run, _| run.address(|chain, id| chain.address_of_id(id)),
        O::Pub2Addr => |run, _| run.address(|chain, key| chain.address_of_key(key)),
        O::TxField => |run, _| run.tx_field(),
        O::Host => |run, _| run.host(),
    }
}
