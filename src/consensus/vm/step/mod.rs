//! The step function, which defines what each instruction does.
//!
//! An instruction pays its base price; checks that its operands are there, then their types, then
//! its other conditions; pays for their size; does its work; and has the RAM checked. The first and
//! last of these are done here, and the rest by its handler. Handlers look at their operands before
//! they take them, so that a fault leaves the stack as it was.

mod arithmetic;
mod chain;
mod control;
mod host;
mod literals;
mod logic;
mod operands;
mod sequences;
mod shuffles;
mod signature;
mod variables;

pub(super) use arithmetic::{divide_longs, power, remainder_of_longs};

use super::{
    program::Address,
    run::{Run, RunResult},
};
use crate::consensus::{
    error::ErrorKind,
    opcode::{Opcode, ROWS},
    value::Value,
};

/// Takes the instruction's address. The program counter already points at the next byte.
type Handler = fn(&mut Run<'_>, Address) -> RunResult;

#[derive(Clone, Copy)]
struct Dispatch {
    handler: Handler,
    base_gas: u32,
}

/// By byte. A function for each opcode compiles to faster code than one large `match` does.
static DISPATCH: [Dispatch; 256] = {
    let mut table = [Dispatch {
        handler: |_, _| unreachable!("the loader refuses a byte that is no opcode"),
        base_gas: 0,
    }; 256];
    let mut byte = 0;
    while byte < 256 {
        if let Some(row) = &ROWS[byte] {
            table[byte] = Dispatch {
                handler: handler(row.opcode),
                base_gas: row.gas,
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
    pub(super) fn step(&mut self) -> RunResult<bool> {
        let here = self.state.pc();
        let Some(&byte) = self.program.bytes(here).get(here.offset()) else {
            return Ok(false);
        };
        self.step_at(here, byte)?;
        Ok(true)
    }

    /// Does [`step`](Self::step) at least `wait` times, and on until one goes backwards. Gives how
    /// many steps there were, or `None` at the end of the script. Going from the witness to the
    /// script counts as a step backwards.
    ///
    /// It looks up the next byte's handler before it calls the present one. In code without a
    /// pattern the processor mispredicts each call, and finds that out sooner with the handler at
    /// hand. Such code is the slowest for its gas.
    #[inline(never)]
    pub(super) fn step_until_backwards(&mut self, wait: u64) -> RunResult<Option<u64>> {
        let mut steps = 0;
        loop {
            let mut here = self.state.pc();
            let (start, code) = (here.at(0), self.program.bytes(here));
            // It finds nothing at the end of this part, or in the other one. It gives a copy, as a
            // reference would leave a load for later.
            let look_up = |address: Address| {
                let byte = code.get(address.distance_from(start))?;
                Some(DISPATCH[usize::from(*byte)])
            };
            let mut upcoming = look_up(here);
            while let Some(dispatch) = upcoming {
                upcoming = look_up(here.next());
                self.step_by(here, &dispatch)?;
                steps += 1;
                here = here.next();
                if self.state.pc() != here {
                    // The instruction was longer than a byte, or has jumped. Its direction is
                    // asked last, as a script can make that hard to predict.
                    if steps >= wait && self.state.pc() < here {
                        return Ok(Some(steps));
                    }
                    here = self.state.pc();
                    upcoming = look_up(here);
                }
            }
            if here.part() == start.part() {
                if !self.enter_script() {
                    return Ok(None);
                }
                steps += 1;
                if steps >= wait {
                    return Ok(Some(steps));
                }
            }
        }
    }

    /// [`step`](Self::step), for a caller that knows the address and its `byte`.
    #[inline(always)]
    pub(super) fn step_at(&mut self, here: Address, byte: u8) -> RunResult {
        self.step_by(here, &DISPATCH[usize::from(byte)])
    }

    #[inline(always)]
    fn step_by(&mut self, here: Address, dispatch: &Dispatch) -> RunResult {
        self.state.set_pc(here.next());
        let result = self.perform(here, dispatch);
        if result.is_err() {
            self.state.set_pc(here);
        }
        result
    }

    #[inline(always)]
    fn perform(&mut self, here: Address, dispatch: &Dispatch) -> RunResult {
        self.state.charge(dispatch.base_gas.into())?;
        (dispatch.handler)(self, here)?;
        self.state.meters_mut().check_ram()?;
        Ok(())
    }
}

const fn handler(opcode: Opcode) -> Handler {
    use Opcode as O;
    match opcode {
        O::Int0 => literals::int0,
        O::Int1 => literals::int1,
        O::Int2 => literals::int2,
        O::Int4 => literals::int4,
        O::Long => literals::long,
        O::Binary => literals::binary,
        O::Nil => |run, _| operands::push(run.state, Value::nil()),

        O::Print | O::Nop | O::Then => |_, _| Ok(()),
        O::Fail => |_, _| Err(ErrorKind::Failed.into()),
        O::Return => |run, _| control::go_to(run.state, run.program.script_end()),
        O::If => control::branch,
        O::Else => |run, here| control::go_to(run.state, run.program.skip_target(here)),
        O::Jump => control::jump,
        O::JumpIf => control::jump_if,
        O::Define => control::define,
        O::Def => control::define_and_push_id,
        O::Recurse => control::push_own_id,
        O::Call => control::call,
        O::EndDefine => |run, _| control::end_call(run.state),

        O::Drop => |run, _| shuffles::drop(run.state),
        O::Dup => |run, _| shuffles::dup(run.state),
        O::TwoDup => |run, _| shuffles::two_dup(run.state),
        O::Swap => |run, _| shuffles::swap(run.state),
        O::Tuck => |run, _| shuffles::tuck(run.state),
        O::Rot => |run, _| shuffles::rot(run.state),
        O::TuckN => |run, _| shuffles::tuck_n(run.state),
        O::PickN => |run, _| shuffles::pick_n(run.state),
        O::ToR => |run, _| shuffles::to_return_stack(run.state),
        O::FromR => |run, _| shuffles::from_return_stack(run.state),
        O::CopyR => |run, _| shuffles::copy_from_return_stack(run.state),

        O::Add => |run, _| arithmetic::on_ints(run.state, |x, y| Ok(x.wrapping_add(y))),
        O::Sub => |run, _| arithmetic::on_ints(run.state, |x, y| Ok(x.wrapping_sub(y))),
        O::Mul => |run, _| arithmetic::on_ints(run.state, |x, y| Ok(x.wrapping_mul(y))),
        O::Div => |run, _| arithmetic::on_ints(run.state, arithmetic::divide_ints),
        O::Pow => |run, _| arithmetic::on_ints(run.state, |x, y| Ok(arithmetic::power(x, y))),
        O::Gt => |run, _| arithmetic::on_ints(run.state, |x, y| Ok((x > y).into())),
        O::Lt => |run, _| arithmetic::on_ints(run.state, |x, y| Ok((x < y).into())),
        O::Rem => |run, _| arithmetic::remainder(run.state),
        O::Add64 => |run, _| arithmetic::on_longs(run.state, arithmetic::add_longs),
        O::Sub64 => |run, _| arithmetic::on_longs(run.state, arithmetic::subtract_longs),
        O::Mul64 => |run, _| arithmetic::on_longs(run.state, arithmetic::multiply_longs),
        O::Div64 => |run, _| arithmetic::on_longs(run.state, divide_longs),
        O::Rem64 => |run, _| arithmetic::on_longs(run.state, remainder_of_longs),
        O::Gt64 => |run, _| arithmetic::compare_longs(run.state, |x, y| x > y),
        O::Lt64 => |run, _| arithmetic::compare_longs(run.state, |x, y| x < y),
        O::Widen => |run, _| arithmetic::widen(run.state),
        O::Narrow => |run, _| arithmetic::narrow(run.state),

        O::EqKeep => |run, _| logic::equal_keeping_operands(run.state),
        O::Eq => |run, _| logic::equal(run.state),
        O::Not => |run, _| logic::not(run.state),
        O::And => |run, _| logic::on_truths(run.state, |x, y| x & y),
        O::Or => |run, _| logic::on_truths(run.state, |x, y| x | y),
        O::Xor => |run, _| logic::on_truths(run.state, |x, y| x ^ y),
        O::BitAnd => |run, _| logic::on_bits(run.state, |x, y| x & y),
        O::BitOr => |run, _| logic::on_bits(run.state, |x, y| x | y),
        O::BitXor => |run, _| logic::on_bits(run.state, |x, y| x ^ y),

        O::Store => |run, _| variables::store(run.state, run.policy),
        O::Fetch => |run, _| variables::fetch(run.state, run.policy),

        O::Cons => |run, _| sequences::cons(run.state),
        O::Car => |run, _| sequences::car(run.state),
        O::Append => |run, _| sequences::append(run.state),
        O::Split => |run, _| sequences::split(run.state),
        O::Reverse => |run, _| sequences::reverse(run.state),
        O::IsList => |run, _| sequences::is_list(run.state),
        O::Length => |run, _| sequences::length(run.state),

        O::StackSize => |run, _| push_count(run, run.state.stack().len() as u64),
        O::Gas => |run, _| push_count(run, run.state.meters().gas_left()),
        O::Ram => |run, _| push_count(run, run.state.meters().ram_left()),
        O::ManyVars => |run, _| push_count(run, variables::slots_left(run.state, run.policy)),
        O::ManyFuns => |run, _| push_count(run, run.state.functions().count()),

        O::Hash => |run, _| chain::hash(run.state),
        O::VerifySig => |run, here| run.verify_signature(here),
        O::VerifyMerkle => |run, _| chain::verify_merkle(run),
        O::Height => |run, _| operands::push(run.state, Value::int(run.context.height()?)),
        O::Slash => |run, _| operands::push(run.state, Value::flag(run.context.slash()?)),
        O::TotalCoins => |run, _| chain::total_coins(run),
        O::Oracle => |run, _| chain::push_digest(run.state, run.context.oracle_root()?),
        O::Accounts => |run, _| chain::push_digest(run.state, run.context.accounts_root()?),
        O::Channels => |run, _| chain::push_digest(run.state, run.context.channels_root()?),
        O::TxHash => |run, _| chain::push_digest(run.state, run.context.tx_hash()?),
        O::IdOfCaller => |run, _| chain::caller(run),
        O::Id2Addr => |run, _| chain::address(run, |context, id| context.address_of_id(id)),
        O::Pub2Addr => |run, _| chain::address(run, |context, key| context.address_of_key(key)),
        O::TxField => |run, _| chain::tx_field(run),
        O::Host => |run, _| host::call(run),
    }
}

fn push_count(run: &mut Run<'_>, count: u64) -> RunResult {
    operands::push(run.state, operands::count(count))
}
