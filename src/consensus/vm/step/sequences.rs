//! Building lists and binaries, and taking them apart.
//!
//! No result here is more than two cells larger than its operands, which are already counted. So
//! none can be large unchecked.

use core::mem;

use super::operands::binaries;
use crate::consensus::{
    error::ErrorKind,
    gas,
    value::{CELL_RAM, MAX_DEPTH, Repr, Value},
    vm::{
        run::{Run, Step},
        state::push_within,
    },
};

impl Run<'_> {
    #[inline(always)]
    pub(super) fn cons(&mut self) -> Step {
        let [head, Value(Repr::List(tail))] = self.operands_mut()? else {
            return Err(ErrorKind::TypeMismatch.into());
        };
        if head.depth() >= MAX_DEPTH {
            return Err(ErrorKind::TooDeep.into());
        }
        tail.push_front(mem::replace(head, Value::int(0)));
        self.swap()?;
        mem::forget(self.state.stack.pop());
        self.state.meters.ram += CELL_RAM;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn car(&mut self) -> Step {
        let [top] = self.operands_mut()?;
        let Repr::List(list) = &mut top.0 else {
            return Err(ErrorKind::TypeMismatch.into());
        };
        let head = list.pop_front().ok_or(ErrorKind::OutOfRange)?;
        let tail = mem::replace(top, head);
        push_within(&mut self.state.stack, tail, self.state.meters.max_ram);
        self.state.meters.ram -= CELL_RAM;
        Ok(())
    }

    pub(super) fn reverse(&mut self) -> Step {
        let Repr::List(list) = &self.top()?.0 else {
            return Err(ErrorKind::TypeMismatch.into());
        };
        self.charge(gas::elements(list.length().into(), self.state.meters.ram))?;
        if let [Value(Repr::List(list))] = self.operands_mut()? {
            *list = list.take().reverse();
        }
        Ok(())
    }

    pub(super) fn append(&mut self) -> Step {
        if let [Value(Repr::List(front)), Value(Repr::List(_))] = self.operands()? {
            self.charge(gas::elements(front.length().into(), self.state.meters.ram))?;
            if let (Repr::List(back), Repr::List(front)) = (self.take()?.0, self.take()?.0) {
                self.state.push(Value(Repr::List(front.append(back))));
            }
            return Ok(());
        }
        let [front_length, back_length] = self.binary_lengths()?;
        self.charge(gas::bytes(front_length + back_length))?;
        let [front, back] = binaries(&self.state.stack)?;
        let joined = Value::binary_with(front.len() + back.len(), |joined| {
            joined[..front.len()].copy_from_slice(&front);
            joined[front.len()..].copy_from_slice(&back);
        });
        self.state.replace(2, joined);
        Ok(())
    }

    pub(super) fn split(&mut self) -> Step {
        let count = self.top_int()?;
        let [whole, _] = self.operands()?;
        if u64::from(count) > whole.length() {
            return Err(ErrorKind::OutOfRange.into());
        }
        // Cutting a list goes over its first part twice, as the depth of each link is found backwards.
        self.charge(if whole.is_list() {
            gas::elements(2 * u64::from(count), self.state.meters.ram)
        } else {
            gas::bytes(whole.length())
        })?;
        self.state.discard(1);
        let (first, rest) = match self.take()? {
            Value(Repr::List(mut rest)) => (
                Value(Repr::List(rest.split_off_front(count))),
                Value(Repr::List(rest)),
            ),
            binary => {
                let bytes = binary.as_bytes().unwrap_or_default();
                let (first, rest) = bytes.split_at(count as usize);
                (Value::binary(first), Value::binary(rest))
            }
        };
        self.state.push(rest);
        self.give(first)
    }
}
