//! Translating arithmetic, comparisons and logic.

use super::{Progress, Translator, instructions::RamChange, prices::reading, sizes::CELL};
use crate::consensus::vm::tuned::{
    operation::{Formula, Operation},
    operator::{Operator, long_divisor, reciprocal},
    registers::{Kind, Register},
    translation::ExitKind,
};

impl Translator<'_, '_> {
    pub(super) fn on_ints(&mut self, operator: Operator) -> Progress<RamChange> {
        match (self.kind(1), self.kind(0)) {
            (Some(Kind::Int), Some(Kind::Int)) => self.on_two(operator, 2, Kind::Int),
            _ => Ok(None),
        }
    }

    pub(super) fn on_longs(&mut self, operator: Operator, result: Kind) -> Progress<RamChange> {
        match (self.kind(1), self.kind(0)) {
            (Some(Kind::Long), Some(Kind::Long)) => self.on_two(operator, 2, result),
            _ => Ok(None),
        }
    }

    pub(super) fn remainder(&mut self) -> Progress<RamChange> {
        match (self.kind(1), self.kind(0)) {
            (Some(Kind::Int | Kind::Long), Some(Kind::Int)) => {
                self.on_two(Operator::Rem, 2, Kind::Int)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn on_truths(&mut self, operator: Operator) -> Progress<RamChange> {
        match (self.kind(1), self.kind(0)) {
            (Some(x), Some(y)) if x.is_number() && y.is_number() => {
                self.on_two(operator, 2, Kind::Int)
            }
            _ => Ok(None),
        }
    }

    /// The rules pad an int with zeros to match a long, as its register does.
    pub(super) fn on_bits(&mut self, operator: Operator) -> Progress<RamChange> {
        match (self.kind(1), self.kind(0)) {
            (Some(Kind::Int), Some(Kind::Int)) => self.on_two(operator, 2, Kind::Int),
            (Some(x), Some(y)) if x.is_number() && y.is_number() => {
                self.on_two(operator, 2, Kind::Long)
            }
            _ => Ok(None),
        }
    }

    /// `==` and `==2`, which put their flag in place of `consumed` values.
    pub(super) fn equal(&mut self, consumed: usize) -> Progress<RamChange> {
        let Some(top) = self.kind(0) else {
            return Ok(None);
        };
        match self.kind(1) {
            Some(lower) if lower == top => return self.on_two(Operator::Eq, consumed, Kind::Int),
            Some(_) => {
                self.unbox_two()?;
                self.here.snapshot.pop(consumed);
            }
            // As in `nil ==` on a list. Its price is the lesser of reading
            // either, which is known only if reading the top is free.
            None if consumed == 0 && self.boxed_value(1).is_some() && reading(top) == 0 => {
                self.unbox(0)?;
                self.emit_guard(Operation::GuardOtherKind(top))?;
                self.here.snapshot.extend_to(1);
            }
            None => return Ok(None),
        }
        // Values of different kinds are never equal.
        self.push(Register::ZERO, Kind::Int);
        Ok(Some(CELL - consumed as i16 * CELL))
    }

    pub(super) fn test_for_list(&mut self) -> Progress<RamChange> {
        let flag = match self.unbox(0)? {
            Some(top) if top.kind == Kind::Nil => Register::ONE,
            Some(_) => Register::ZERO,
            None => return Ok(None),
        };
        self.push(flag, Kind::Int);
        Ok(Some(CELL))
    }

    pub(super) fn not(&mut self) -> Progress<RamChange> {
        let Some(top) = self.unbox_number(0)? else {
            return Ok(None);
        };
        let operands = [top.register, Register::ZERO, Register::ZERO];
        self.compute(Operator::Eq, operands, 1, Kind::Int)
    }

    pub(super) fn widen(&mut self) -> Progress<RamChange> {
        match self.unbox(0)? {
            Some(top) if top.kind == Kind::Int => {
                self.here.snapshot.pop(1);
                self.push(top.register, Kind::Long);
                Ok(Some(0))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn narrow(&mut self) -> Progress<RamChange> {
        match self.unbox(0)? {
            Some(top) if top.kind == Kind::Long => {
                let operands = [top.register, Register::ZERO, Register::ZERO];
                self.compute(Operator::Narrow, operands, 1, Kind::Int)
            }
            _ => Ok(None),
        }
    }

    /// Applies `operator` to the top two values, whose kinds suit it.
    fn on_two(&mut self, operator: Operator, consumed: usize, result: Kind) -> Progress<RamChange> {
        let Some((x, y)) = self.unbox_two()? else {
            return Ok(None);
        };
        let cheaper = match x.kind {
            Kind::Int => self.without_division(operator, y.register),
            _ => self.without_long_division(operator, y.register),
        };
        let (operator, y, z) = cheaper.unwrap_or((operator, y.register, Register::ZERO));
        self.compute(operator, [x.register, y, z], consumed, result)
    }

    /// For the division of an int by a constant: a faster operator, with its y
    /// and z.
    fn without_division(
        &mut self,
        operator: Operator,
        y: Register,
    ) -> Option<(Operator, Register, Register)> {
        let divisor = self.bits(y);
        if !y.is_constant() || divisor == 0 {
            return None;
        }
        let mut constant = |bits: u64| self.translation.registers_mut().constant(bits);
        Some(match (operator, divisor.is_power_of_two()) {
            (Operator::Div, true) => {
                let shift = constant(divisor.ilog2().into())?;
                (Operator::ShiftRight, shift, Register::ZERO)
            }
            (Operator::Rem, true) => (Operator::BitAnd, constant(divisor - 1)?, Register::ZERO),
            (Operator::Div, false) => {
                (Operator::DivByReciprocal, constant(reciprocal(divisor))?, y)
            }
            (Operator::Rem, false) => {
                (Operator::RemByReciprocal, constant(reciprocal(divisor))?, y)
            }
            _ => return None,
        })
    }

    /// The same for a long.
    fn without_long_division(
        &mut self,
        operator: Operator,
        y: Register,
    ) -> Option<(Operator, Register, Register)> {
        let faster = match operator {
            Operator::Div64 => Operator::Div64ByReciprocal,
            Operator::Rem64 => Operator::Rem64ByReciprocal,
            _ => return None,
        };
        if !y.is_constant() {
            return None;
        }
        let (y, z) = long_divisor(self.bits(y))?;
        let registers = self.translation.registers_mut();
        Some((faster, registers.constant(y)?, registers.constant(z)?))
    }

    /// Puts the result of `operator` in place of `consumed` values.
    fn compute(
        &mut self,
        operator: Operator,
        [x, y, z]: [Register; 3],
        consumed: usize,
        kind: Kind,
    ) -> Progress<RamChange> {
        let Some(result) = operator.apply(self.bits(x), self.bits(y), self.bits(z)) else {
            // The step function is to report the fault.
            return Ok(None);
        };
        let ram_change = Some(CELL - consumed as i16 * CELL);
        if [x, y, z].into_iter().all(Register::is_constant)
            && let Some(constant) = self.translation.registers_mut().constant(result)
        {
            self.here.snapshot.pop(consumed);
            self.push(constant, kind);
            return Ok(ram_change);
        }
        // The exit is made while the operands are still on the stack, as the
        // step function will start the instruction again.
        let exit = operator.can_fail().then(|| self.exit_here(ExitKind::Final));
        self.here.snapshot.pop(consumed);
        let to = self.register_for_result([x, y]);
        let formula = Formula {
            operator,
            to,
            x,
            y,
            z,
        };
        self.emit_with_exit(Operation::Compute(formula), exit)?;
        self.fuse_multiply_and_add();
        self.push(to, kind);
        Ok(ram_change)
    }

    /// A result goes where an operand was if it can, and best where one was at
    /// the head. Then a loop ends with its numbers where it began, and its jump
    /// needs no moves.
    fn register_for_result(&self, operands: [Register; 2]) -> Register {
        let in_use = self.here.snapshot.registers_in_use();
        let at_head = self.here.path.head_registers;
        let free = operands.into_iter().filter(|x| in_use.leaves_free(*x));
        let best = free.min_by_key(|register| !at_head.contains(*register));
        best.unwrap_or(in_use.first_free())
    }

    /// Makes one operation of the last two, if they multiply and add, and
    /// nothing else needs the product.
    fn fuse_multiply_and_add(&mut self) {
        let [.., first, second] = self.recent[..] else {
            return;
        };
        let (Operation::Compute(product), Operation::Compute(sum)) =
            (first.operation, second.operation)
        else {
            return;
        };
        let addend = match (sum.x == product.to, sum.y == product.to) {
            (true, false) => sum.y,
            (false, true) => sum.x,
            _ => return,
        };
        if (product.operator, sum.operator) != (Operator::Mul, Operator::Add)
            || self.here.snapshot.registers_in_use().contains(product.to)
        {
            return;
        }
        self.retract();
        self.retract();
        let fused = Formula {
            operator: Operator::MulAdd,
            to: sum.to,
            z: addend,
            ..product
        };
        self.append(Operation::Compute(fused), None);
    }
}
