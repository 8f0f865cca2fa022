//! Puts an operation into the form that is run: it lays out the operands, and
//! chooses the handler that was compiled for just this case.

use super::{
    actions::{self, Compute, Fetch, Guard, Put, Read, Store, Take},
    dispatch::{Action, Handler, JUMP, NEXT, Operands, SIMPLE_JUMP, Threaded, handler, is_simple},
};
use crate::consensus::vm::tuned::{
    operation::{ExitId, Formula, Jump, Operation},
    operator::Operator,
    registers::{Kind, Register},
};

const INT: usize = Kind::Int as usize;
const LONG: usize = Kind::Long as usize;
const NIL: usize = Kind::Nil as usize;

/// `previous` is the result register of the operation before, if there is no
/// other way to this one.
pub(in crate::consensus::vm::tuned) fn encode(
    operation: Operation,
    exit: ExitId,
    previous: Option<Register>,
) -> Threaded {
    let operation = with_previous_as_x(operation, previous);
    let handler = handlers(operation, previous).then_next;
    Threaded::new(handler, operands(operation), exit)
}

/// As [`encode`], with `jump` after it. `None` if no handler does both.
pub(in crate::consensus::vm::tuned) fn encode_with_jump(
    operation: Operation,
    exit: ExitId,
    previous: Option<Register>,
    jump: Jump,
) -> Option<Threaded> {
    let operation = with_previous_as_x(operation, previous);
    let [then_simple_jump, then_jump] = handlers(operation, previous).then_jumps?;
    let handler = if is_simple(&jump) {
        then_simple_jump
    } else {
        then_jump
    };
    let operands = Operands {
        jump,
        ..operands(operation)
    };
    Some(Threaded::new(handler, operands, exit))
}

/// Only x can be forwarded, so this swaps x and y where that helps.
fn with_previous_as_x(mut operation: Operation, previous: Option<Register>) -> Operation {
    if let Operation::Compute(formula) | Operation::ComputeAndGuard(formula, _) = &mut operation
        && previous == Some(formula.y)
        && let Some(mirrored) = formula.operator.mirrored()
    {
        (formula.operator, formula.x, formula.y) = (mirrored, formula.y, formula.x);
    }
    operation
}

fn operands(operation: Operation) -> Operands {
    use Operation as O;
    let mut out = Operands::default();
    match operation {
        O::Nothing | O::Exit => {}
        O::Move(moves) => out.jump.moves = moves,
        O::Compute(formula) | O::ComputeAndGuard(formula, _) => {
            (out.to, out.x, out.y, out.z) = (formula.to, formula.x, formula.y, formula.z);
        }
        O::Guard(register, _) | O::GuardNewSlot(register) => out.x = register,
        O::GuardOtherKind(kind) => out.kind = kind,
        O::GuardDepth { depth } | O::Lift { depth } | O::Sink { depth } => out.small = depth,
        O::Take { to, depth } => (out.to, out.small) = (to.register, depth),
        O::Put { from, depth } => (out.x, out.small) = (from.register, depth),
        O::TakeFunction { function } => out.number = function,
        O::PutFunction { function, depth } => (out.number, out.small) = (function, depth),
        O::TakeReturn { to } => (out.to, out.kind) = (to.register, to.kind),
        O::PutReturn { from } => (out.x, out.kind) = (from.register, from.kind),
        O::Fetch { to, slot } => {
            (out.to, out.y, out.number) = (to.register, slot.register, slot.floor);
        }
        O::Store { from, slot } => {
            (out.x, out.y, out.number) = (from.register, slot.register, slot.floor);
        }
        O::PushFrame { resume } | O::PopFrame { resume } => out.address = resume,
        O::Step {
            address,
            byte,
            pending,
        } => (out.address, out.small, out.jump.pending) = (address, byte, pending),
    }
    out
}

/// The handlers of one action.
struct Handlers {
    then_next: Handler,
    /// With a simple jump after it, and with any jump.
    then_jumps: Option<[Handler; 2]>,
}

fn of<A: Action>() -> Handlers {
    Handlers {
        then_next: handler::<A, NEXT>,
        // The test is a constant, so no handler is compiled that is not used.
        then_jumps: if A::FUSES_WITH_JUMP {
            Some([handler::<A, SIMPLE_JUMP>, handler::<A, JUMP>])
        } else {
            None
        },
    }
}

fn handlers(operation: Operation, previous: Option<Register>) -> Handlers {
    use Operation as O;
    match operation {
        O::Nothing => of::<actions::Nothing>(),
        O::Exit => of::<actions::Exit>(),
        O::Move(_) => of::<actions::Move>(),
        O::Compute(formula) => of_formula(formula, previous, None),
        O::ComputeAndGuard(formula, truth) => of_formula(formula, previous, Some(truth)),
        O::Guard(x, truth) if previous == Some(x) => guarded::<Read<true>>(Some(truth)),
        O::Guard(_, truth) => guarded::<Read<false>>(Some(truth)),
        O::GuardDepth { .. } => of::<actions::GuardDepth>(),
        O::GuardOtherKind(_) => of::<actions::GuardOtherKind>(),
        O::Take { to, depth: 0 } => {
            by_kind::<Take<INT, true>, Take<LONG, true>, Take<NIL, true>>(to.kind)
        }
        O::Take { to, .. } => {
            by_kind::<Take<INT, false>, Take<LONG, false>, Take<NIL, false>>(to.kind)
        }
        O::Put { from, depth: 0 } => {
            by_kind::<Put<INT, true>, Put<LONG, true>, Put<NIL, true>>(from.kind)
        }
        O::Put { from, .. } => {
            by_kind::<Put<INT, false>, Put<LONG, false>, Put<NIL, false>>(from.kind)
        }
        O::TakeFunction { .. } => of::<actions::TakeFunction>(),
        O::PutFunction { .. } => of::<actions::PutFunction>(),
        O::Lift { depth: 1 } | O::Sink { depth: 1 } => of::<actions::Swap>(),
        O::Lift { .. } => of::<actions::Lift>(),
        O::Sink { .. } => of::<actions::Sink>(),
        O::TakeReturn { .. } => of::<actions::TakeReturn>(),
        O::PutReturn { .. } => of::<actions::PutReturn>(),
        O::Fetch { to, .. } => by_kind::<Fetch<INT>, Fetch<LONG>, Fetch<NIL>>(to.kind),
        O::Store { from, .. } => by_kind::<Store<INT>, Store<LONG>, Store<NIL>>(from.kind),
        O::GuardNewSlot(_) => of::<actions::GuardNewSlot>(),
        O::PushFrame { .. } => of::<actions::PushFrame>(),
        O::PopFrame { .. } => of::<actions::PopFrame>(),
        O::Step { .. } => of::<actions::Step>(),
    }
}

fn by_kind<Int: Action, Long: Action, Nil: Action>(kind: Kind) -> Handlers {
    match kind {
        Kind::Int => of::<Int>(),
        Kind::Long => of::<Long>(),
        Kind::Nil => of::<Nil>(),
    }
}

/// The handlers of `A`, with a guard on its result if there is a `truth`.
fn guarded<A: Action>(truth: Option<bool>) -> Handlers {
    match truth {
        None => of::<A>(),
        Some(true) => of::<Guard<A, true>>(),
        Some(false) => of::<Guard<A, false>>(),
    }
}

fn computing<const OPERATOR: usize>(is_forwarded: bool, truth: Option<bool>) -> Handlers {
    if is_forwarded {
        guarded::<Compute<OPERATOR, true>>(truth)
    } else {
        guarded::<Compute<OPERATOR, false>>(truth)
    }
}

fn of_formula(formula: Formula, previous: Option<Register>, truth: Option<bool>) -> Handlers {
    use Operator as O;
    let choose = match formula.operator {
        O::Add => computing::<{ O::Add as usize }>,
        O::Sub => computing::<{ O::Sub as usize }>,
        O::Mul => computing::<{ O::Mul as usize }>,
        O::Div => computing::<{ O::Div as usize }>,
        O::Rem => computing::<{ O::Rem as usize }>,
        O::Pow => computing::<{ O::Pow as usize }>,
        O::Lt => computing::<{ O::Lt as usize }>,
        O::Gt => computing::<{ O::Gt as usize }>,
        O::Eq => computing::<{ O::Eq as usize }>,
        O::And => computing::<{ O::And as usize }>,
        O::Or => computing::<{ O::Or as usize }>,
        O::Xor => computing::<{ O::Xor as usize }>,
        O::BitAnd => computing::<{ O::BitAnd as usize }>,
        O::BitOr => computing::<{ O::BitOr as usize }>,
        O::BitXor => computing::<{ O::BitXor as usize }>,
        O::Add64 => computing::<{ O::Add64 as usize }>,
        O::Sub64 => computing::<{ O::Sub64 as usize }>,
        O::Mul64 => computing::<{ O::Mul64 as usize }>,
        O::Div64 => computing::<{ O::Div64 as usize }>,
        O::Rem64 => computing::<{ O::Rem64 as usize }>,
        O::Lt64 => computing::<{ O::Lt64 as usize }>,
        O::Gt64 => computing::<{ O::Gt64 as usize }>,
        O::Narrow => computing::<{ O::Narrow as usize }>,
        O::MulAdd => computing::<{ O::MulAdd as usize }>,
        O::ShiftRight => computing::<{ O::ShiftRight as usize }>,
        O::DivByReciprocal => computing::<{ O::DivByReciprocal as usize }>,
        O::RemByReciprocal => computing::<{ O::RemByReciprocal as usize }>,
    };
    choose(previous == Some(formula.x), truth)
}
