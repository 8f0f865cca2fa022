//! Instructions that move and copy values.

use crate::consensus::{
    error::ErrorKind,
    gas,
    value::Value,
    vm::{
        run::{Run, Step},
        state::{RunState, lift, push_within, sink},
    },
};

impl Run<'_> {
    #[inline(always)]
    pub(super) fn drop(&mut self) -> Step {
        self.take().map(Value::release)
    }

    #[inline(always)]
    pub(super) fn dup(&mut self) -> Step {
        self.give(self.top()?.clone())
    }

    #[inline(always)]
    pub(super) fn two_dup(&mut self) -> Step {
        let [a, b] = self.operands()?;
        let (a, b) = (a.clone(), b.clone());
        self.state.push(a);
        self.give(b)
    }

    #[inline(always)]
    pub(super) fn swap(&mut self) -> Step {
        let [a, b] = self.operands_mut()?;
        a.swap(b);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tuck(&mut self) -> Step {
        sink(self.operands_mut::<3>()?, 0);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn rot(&mut self) -> Step {
        lift(self.operands_mut::<3>()?, 0);
        Ok(())
    }

    pub(super) fn tuck_n(&mut self) -> Step {
        let place = self.take_depth()?;
        if let Some(top) = self.state.stack.pop() {
            self.state.stack.insert(place, top);
        }
        Ok(())
    }

    pub(super) fn pick_n(&mut self) -> Step {
        let place = self.take_depth()?;
        let picked = self.state.stack.remove(place);
        self.state.stack.push(picked);
        Ok(())
    }

    /// Takes n, pays for passing n values, and gives the index of the value under the top n.
    #[inline(always)]
    fn take_depth(&mut self) -> Step<usize> {
        let passed = u64::from(self.top_int()?);
        let place = (self.state.stack.len() as u64)
            .checked_sub(passed + 2)
            .ok_or(ErrorKind::StackUnderflow)?;
        self.charge(passed * gas::PASSED_VALUE)?;
        self.state.discard(1);
        Ok(place as usize)
    }

    /// Moving values between the stacks is how a script reaches those that have left the cache. So
    /// the move pays for that, and the words that touch them stay cheap.
    #[inline(always)]
    fn pay_for_distance(&mut self, source: fn(&RunState) -> &[Value]) -> Step {
        let price = gas::distance(self.state.meters.ram);
        if price > 0
            && source(self.state)
                .last()
                .is_some_and(|moved| !moved.is_one_cell())
        {
            self.charge(price)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn move_to_returns(&mut self) -> Step {
        self.pay_for_distance(|state| &state.stack)?;
        let value = self.state.stack.pop().ok_or(ErrorKind::StackUnderflow)?;
        push_within(&mut self.state.returns, value, self.state.meters.max_ram);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn move_from_returns(&mut self) -> Step {
        self.pay_for_distance(|state| &state.returns)?;
        let value = self.state.returns.pop().ok_or(ErrorKind::StackUnderflow)?;
        push_within(&mut self.state.stack, value, self.state.meters.max_ram);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn copy_from_returns(&mut self) -> Step {
        self.give(
            self.state
                .returns
                .last()
                .ok_or(ErrorKind::StackUnderflow)?
                .clone(),
        )
    }
}
