//! The actions that apply an operator. Each is compiled for every operator, and
//! for every way to get x and y.

use core::marker::PhantomData;

use super::dispatch::{Action, Fuses, Scope};
use crate::consensus::vm::tuned::{operator::Operator, pending::unlikely, registers::Register};

/// A way to get the value of a register.
pub(super) trait Input {
    const IS_FORWARDED: bool = false;

    fn read(scope: &Scope<'_, '_>, register: Register) -> u64;
}

pub(super) struct Loaded;

impl Input for Loaded {
    #[inline(always)]
    fn read(scope: &Scope<'_, '_>, register: Register) -> u64 {
        scope.registers.get(register)
    }
}

/// It is the result of the operation before. That spares the wait for a
/// register that has only just been written.
pub(super) struct Forwarded;

impl Input for Forwarded {
    const IS_FORWARDED: bool = true;

    #[inline(always)]
    fn read(scope: &Scope<'_, '_>, _: Register) -> u64 {
        scope.previous
    }
}

/// It is a constant, of which the operation has a copy.
pub(super) struct Immediate;

impl Input for Immediate {
    #[inline(always)]
    fn read(scope: &Scope<'_, '_>, _: Register) -> u64 {
        scope.operands.immediate
    }
}

/// x, y and z.
#[inline(always)]
fn inputs<X: Input, Y: Input>(scope: &Scope<'_, '_>) -> [u64; 3] {
    [
        X::read(scope, scope.operands.x),
        Y::read(scope, scope.operands.y),
        Loaded::read(scope, scope.operands.z),
    ]
}

/// Without `IS_STORED`, the result is only forwarded.
pub(super) struct Compute<const OPERATOR: usize, X, Y, const IS_STORED: bool>(PhantomData<(X, Y)>);

impl<const OPERATOR: usize, X: Input, Y: Input, const IS_STORED: bool> Action
    for Compute<OPERATOR, X, Y, IS_STORED>
{
    const FUSES: Fuses = if IS_STORED {
        Fuses::WithSimpleJump
    } else {
        Fuses::Never
    };

    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let [x, y, z] = inputs::<X, Y>(&scope);
        let operator = const { Operator::ALL[OPERATOR] };
        let Some(result) = operator.apply(x, y, z) else {
            unlikely();
            // The exit needs the operands, and one that was forwarded may
            // never have been stored.
            if X::IS_FORWARDED {
                scope.registers.set(scope.operands.x, x);
            }
            if Y::IS_FORWARDED {
                scope.registers.set(scope.operands.y, y);
            }
            return None;
        };
        if IS_STORED {
            scope.registers.set(scope.operands.to, result);
        }
        Some(result)
    }
}

pub(super) struct ComputeAndGuard<const OPERATOR: usize, X, Y, const TRUTH: bool>(
    PhantomData<(X, Y)>,
);

impl<const OPERATOR: usize, X: Input, Y: Input, const TRUTH: bool> Action
    for ComputeAndGuard<OPERATOR, X, Y, TRUTH>
{
    const FUSES: Fuses = Fuses::WithSimpleJump;

    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let result = Compute::<OPERATOR, X, Y, true>::perform(scope)?;
        ((result != 0) == TRUTH).then_some(result)
    }
}

pub(super) struct Guard<const OPERATOR: usize, X, Y, const TRUTH: bool>(PhantomData<(X, Y)>);

impl<const OPERATOR: usize, X: Input, Y: Input, const TRUTH: bool> Action
    for Guard<OPERATOR, X, Y, TRUTH>
{
    const FUSES: Fuses = Fuses::WithSimpleJump;

    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let [x, y, z] = inputs::<X, Y>(&scope);
        let operator = const { Operator::ALL[OPERATOR] };
        let flag = operator.apply(x, y, z)?;
        // What was just tested is likely to be used next, so x is the result.
        ((flag != 0) == TRUTH).then_some(x)
    }
}
