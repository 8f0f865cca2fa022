//! Puts an operation into the form that is run: it lays out the operands, and
//! chooses the handler that was compiled for just this case.

use super::{
    actions::{self, Fetch, InterpretOften, OpenAndStore, Put, Store, Take},
    dispatch::{Action, Fuses, Handler, JUMP, NEXT, Operands, SIMPLE_JUMP, Threaded, handler},
    formulas::{Compute, ComputeAndGuard, Forwarded, Guard, Immediate, Input, Loaded},
    fuel::Cost,
};
use crate::consensus::opcode::Opcode;
use crate::consensus::vm::tuned::{
    operation::{ExitId, Formula, Jump, OFTEN_INTERPRETED, Operation, Place, Side},
    operator::Operator,
    pending::Pending,
    registers::Kind,
};

const INT: usize = Kind::Int as usize;
const LONG: usize = Kind::Long as usize;
const NIL: usize = Kind::Nil as usize;

/// What an operation may leave out, or take on, because of those around it.
/// Only formulas heed the first three.
#[derive(Clone, Copy)]
pub(in crate::consensus::vm::tuned) struct Shortcuts {
    /// The operand that is the result of the operation before.
    pub(in crate::consensus::vm::tuned) forwarded: Option<Side>,
    /// What y holds, if it is a constant.
    pub(in crate::consensus::vm::tuned) immediate: Option<u64>,
    /// Whether nothing will load the result from its register.
    pub(in crate::consensus::vm::tuned) skips_store: bool,
    /// The jump to make afterwards. The operation must [fuse](fuses_with_jump).
    pub(in crate::consensus::vm::tuned) jump: Option<Jump>,
}

impl Shortcuts {
    pub(in crate::consensus::vm::tuned) const NONE: Self = Self {
        forwarded: None,
        immediate: None,
        skips_store: false,
        jump: None,
    };
}

/// Whether one handler can do `operation` and then a jump that settles `pending`.
pub(in crate::consensus::vm::tuned) fn fuses_with_jump(
    operation: Operation,
    pending: &Pending,
) -> bool {
    handlers(operation, &Shortcuts::NONE)
        .then_jump(pending)
        .is_some()
}

pub(in crate::consensus::vm::tuned) fn encode(
    operation: Operation,
    exit: ExitId,
    shortcuts: Shortcuts,
) -> Threaded {
    let handlers = handlers(operation, &shortcuts);
    let mut threaded = Threaded {
        handler: handlers.then_next,
        operands: operands(operation),
        exit,
        side_trace: Place::NOWHERE,
    };
    let operands = &mut threaded.operands;
    operands.immediate = shortcuts.immediate.unwrap_or(0);
    if let Some(jump) = shortcuts.jump {
        operands.target = jump.target;
        (operands.cost, operands.ram) = (Cost::of(&jump.pending), jump.pending.ram());
        threaded.handler = handlers
            .then_jump(&jump.pending)
            .expect("the caller has asked");
    }
    threaded
}

fn operands(operation: Operation) -> Operands {
    use Operation as O;
    let mut out = Operands::default();
    match operation {
        O::Nothing | O::Exit => {}
        O::Move(moves) => out.moves = moves,
        O::Compute(formula) | O::Guard(formula, _) | O::ComputeAndGuard(formula, _) => {
            (out.to, out.x, out.y, out.z) = (formula.to, formula.x, formula.y, formula.z);
        }
        O::GuardNewSlot(register) => out.x = register,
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
        O::OpenAndStore { from, slot, count } => {
            (out.x, out.y, out.small) = (from.register, slot, count);
        }
        O::PushFrame { resume } | O::PopFrame { resume } => out.address = resume,
        O::Interpret {
            address,
            byte,
            pending,
            ..
        } => {
            (out.address, out.small) = (address, byte);
            (out.cost, out.ram) = (Cost::of(&pending), pending.ram());
        }
    }
    out
}

/// The handlers of one action.
struct Handlers {
    then_next: Handler,
    then_simple_jump: Option<Handler>,
    then_any_jump: Option<Handler>,
}

impl Handlers {
    fn then_jump(&self, pending: &Pending) -> Option<Handler> {
        if pending.ram().changes_use() {
            self.then_any_jump
        } else {
            self.then_simple_jump
        }
    }
}

fn of<A: Action>() -> Handlers {
    let mut handlers = Handlers {
        then_next: handler::<A, NEXT>,
        then_simple_jump: None,
        then_any_jump: None,
    };
    // The tests are constants, so no handler is compiled that is not used.
    if const { !matches!(A::FUSES, Fuses::Never) } {
        handlers.then_simple_jump = Some(handler::<A, SIMPLE_JUMP>);
    }
    if const { matches!(A::FUSES, Fuses::WithAnyJump) } {
        handlers.then_any_jump = Some(handler::<A, JUMP>);
    }
    handlers
}

fn handlers(operation: Operation, shortcuts: &Shortcuts) -> Handlers {
    use Operation as O;
    match operation {
        O::Nothing => of::<actions::Nothing>(),
        O::Exit => of::<actions::Exit>(),
        O::Move(_) => of::<actions::Move>(),
        O::Compute(formula) | O::Guard(formula, _) | O::ComputeAndGuard(formula, _) => {
            by_operator(formula)(operation, shortcuts)
        }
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
        O::OpenAndStore { from, .. } => {
            by_kind::<OpenAndStore<INT>, OpenAndStore<LONG>, OpenAndStore<NIL>>(from.kind)
        }
        O::GuardNewSlot(_) => of::<actions::GuardNewSlot>(),
        O::PushFrame { .. } => of::<actions::PushFrame>(),
        O::PopFrame { .. } => of::<actions::PopFrame>(),
        O::Interpret { opcode, .. } => by_opcode(opcode),
    }
}

fn by_opcode(opcode: Opcode) -> Handlers {
    const CHOICES: [fn() -> Handlers; OFTEN_INTERPRETED.len()] = [
        of::<InterpretOften<0>>,
        of::<InterpretOften<1>>,
        of::<InterpretOften<2>>,
        of::<InterpretOften<3>>,
        of::<InterpretOften<4>>,
        of::<InterpretOften<5>>,
        of::<InterpretOften<6>>,
        of::<InterpretOften<7>>,
        of::<InterpretOften<8>>,
        of::<InterpretOften<9>>,
        of::<InterpretOften<10>>,
        of::<InterpretOften<11>>,
        of::<InterpretOften<12>>,
        of::<InterpretOften<13>>,
    ];
    match OFTEN_INTERPRETED.iter().position(|often| *often == opcode) {
        Some(index) => CHOICES[index](),
        None => of::<actions::Interpret>(),
    }
}

fn by_kind<Int: Action, Long: Action, Nil: Action>(kind: Kind) -> Handlers {
    match kind {
        Kind::Int => of::<Int>(),
        Kind::Long => of::<Long>(),
        Kind::Nil => of::<Nil>(),
    }
}

/// The first of three steps that turn a formula's choices into types.
fn by_operator(formula: Formula) -> fn(Operation, &Shortcuts) -> Handlers {
    use Operator as O;
    match formula.operator {
        O::Add => by_inputs::<{ O::Add as usize }>,
        O::Sub => by_inputs::<{ O::Sub as usize }>,
        O::Mul => by_inputs::<{ O::Mul as usize }>,
        O::Div => by_inputs::<{ O::Div as usize }>,
        O::Rem => by_inputs::<{ O::Rem as usize }>,
        O::Pow => by_inputs::<{ O::Pow as usize }>,
        O::Lt => by_inputs::<{ O::Lt as usize }>,
        O::Gt => by_inputs::<{ O::Gt as usize }>,
        O::Eq => by_inputs::<{ O::Eq as usize }>,
        O::And => by_inputs::<{ O::And as usize }>,
        O::Or => by_inputs::<{ O::Or as usize }>,
        O::Xor => by_inputs::<{ O::Xor as usize }>,
        O::BitAnd => by_inputs::<{ O::BitAnd as usize }>,
        O::BitOr => by_inputs::<{ O::BitOr as usize }>,
        O::BitXor => by_inputs::<{ O::BitXor as usize }>,
        O::Add64 => by_inputs::<{ O::Add64 as usize }>,
        O::Sub64 => by_inputs::<{ O::Sub64 as usize }>,
        O::Mul64 => by_inputs::<{ O::Mul64 as usize }>,
        O::Div64 => by_inputs::<{ O::Div64 as usize }>,
        O::Rem64 => by_inputs::<{ O::Rem64 as usize }>,
        O::Lt64 => by_inputs::<{ O::Lt64 as usize }>,
        O::Gt64 => by_inputs::<{ O::Gt64 as usize }>,
        O::Narrow => by_inputs::<{ O::Narrow as usize }>,
        O::MulAdd => by_inputs::<{ O::MulAdd as usize }>,
        O::ShiftRight => by_inputs::<{ O::ShiftRight as usize }>,
        O::DivByReciprocal => by_inputs::<{ O::DivByReciprocal as usize }>,
        O::RemByReciprocal => by_inputs::<{ O::RemByReciprocal as usize }>,
        O::Div64ByReciprocal => by_inputs::<{ O::Div64ByReciprocal as usize }>,
        O::Rem64ByReciprocal => by_inputs::<{ O::Rem64ByReciprocal as usize }>,
    }
}

fn by_inputs<const OPERATOR: usize>(operation: Operation, shortcuts: &Shortcuts) -> Handlers {
    let choose = match (shortcuts.forwarded, shortcuts.immediate) {
        (None, None) => by_use::<OPERATOR, Loaded, Loaded>,
        (None, Some(_)) => by_use::<OPERATOR, Loaded, Immediate>,
        (Some(Side::X), None) => by_use::<OPERATOR, Forwarded, Loaded>,
        (Some(Side::X), Some(_)) => by_use::<OPERATOR, Forwarded, Immediate>,
        (Some(Side::Y), _) => by_use::<OPERATOR, Loaded, Forwarded>,
    };
    choose(operation, shortcuts.skips_store)
}

fn by_use<const OPERATOR: usize, X: Input, Y: Input>(
    operation: Operation,
    skips_store: bool,
) -> Handlers {
    // As in `of`, the constants keep out handlers that are never used.
    match operation {
        Operation::Guard(_, truth) if const { Operator::ALL[OPERATOR].is_test() } => {
            by_truth::<Guard<OPERATOR, X, Y, true>, Guard<OPERATOR, X, Y, false>>(truth)
        }
        Operation::ComputeAndGuard(_, truth) if const { Operator::ALL[OPERATOR].is_counting() } => {
            by_truth::<ComputeAndGuard<OPERATOR, X, Y, true>, ComputeAndGuard<OPERATOR, X, Y, false>>(
                truth,
            )
        }
        Operation::Compute(_) if skips_store => of::<Compute<OPERATOR, X, Y, false>>(),
        Operation::Compute(_) => of::<Compute<OPERATOR, X, Y, true>>(),
        _ => unreachable!("the translator guards only these operators"),
    }
}

fn by_truth<True: Action, False: Action>(truth: bool) -> Handlers {
    if truth { of::<True>() } else { of::<False>() }
}
