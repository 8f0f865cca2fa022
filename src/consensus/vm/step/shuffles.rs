//! Instructions that move and copy values.

use crate::consensus::{
    error::ErrorKind,
    gas,
    vm::{
        run::{Run, Step},
        state::push_within,
    },
};

impl Run<'_> {
    #[inline(always)]
    pub(super) fn drop(&mut self) -> Step {
        self.take().map(drop)
    }

    #[inline(always)]
    pub(super) fn dup(&mut self) -> Step {
        self.give(self.top()?.clone())
    }

    #[inline(always)]
    pub(super) fn two_dup(&mut self) -> Step {
        let [a, b] = self.operands()?.clone();
        self.state.push(a);
        self.give(b)
    }

    #[inline(always)]
    pub(super) fn swap(&mut self) -> Step {
        self.operands_mut::<2>()?.swap(0, 1);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tuck(&mut self) -> Step {
        let values = self.operands_mut::<3>()?;
        values.swap(1, 2);
        values.swap(0, 1);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn rot(&mut self) -> Step {
        let values = self.operands_mut::<3>()?;
        values.swap(0, 1);
        values.swap(1, 2);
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
        let place =
            (self.state.stack.len() as u64).checked_sub(passed + 2).ok_or(ErrorKind::StackUnderflow)?;
        self.charge(passed * gas::PASSED_VALUE)?;
        self.take()?;
        Ok(place as usize)
    }

    #[inline(always)]
    pub(super) fn move_to_returns(&mut self) -> Step {
        let value = self.state.stack.pop().ok_or(ErrorKind::StackUnderflow)?;
        push_within(&mut self.state.returns, value, self.state.meters.max_ram);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn move_from_returns(&mut self) -> Step {
        let value = self.state.returns.pop().ok_or(ErrorKind::StackUnderflow)?;
        push_within(&mut self.state.stack, value, self.state.meters.max_ram);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn copy_from_returns(&mut self) -> Step {
        self.give(self.state.returns.last().ok_or(ErrorKind::StackUnderflow)?.clone())
    }
}
