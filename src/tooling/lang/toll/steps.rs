//! Generated code before it is bytes: instructions in their structure, with what each costs beyond
//! its base price and what a spender must bring for it. The assembler, the bounds on gas and the
//! planner all read these same steps, so they cannot disagree about the script.

use super::{
    contract::{Id, TimeLock},
    operations::Fault,
};
use crate::{
    consensus::{opcode::Opcode, value::Value},
    tooling::lang::source::Span,
};

#[derive(Debug)]
pub(crate) enum Step {
    Op(Opcode),
    Push(Value),
    /// `slot !`. Until slots are allotted, these three have the number of a variable.
    Store(u32),
    /// `slot @`
    Load(u32),
    /// `dup slot !`, or nothing if it is never loaded. None is left once slots are allotted.
    Keep(u32),
    /// `if else fail then`
    Check(Reason),
    /// `if fail then`
    Refuse(Reason),
    Branch(Branch),
    Select(Select),

    // The rest are no code.
    /// What follows comes from here.
    At(Span),
    /// The flag on top is the script's result.
    Verdict(Reason),
    /// The `call` before this runs a hidden path.
    Enter(usize),
    /// The further gas of the next instruction.
    Charge(Charge),
    Need(Need, Span),
}

/// What it means if a check fails.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reason {
    Unmet,
    Fault(Fault),
    BadPath,
    BadArgument,
    BadChoice,
    BadSecret,
    SameKey,
}

/// `test if body else test if body else otherwise then then`, with no `else` for an empty
/// `otherwise`.
#[derive(Debug)]
pub(crate) struct Branch {
    pub(crate) arms: Vec<Arm>,
    pub(crate) otherwise: Vec<Step>,
}

#[derive(Debug)]
pub(crate) struct Arm {
    /// It ends with the `if`.
    pub(crate) test: Vec<Step>,
    pub(crate) when: When,
    pub(crate) body: Vec<Step>,
}

/// When an arm is taken.
#[derive(Clone, Copy, Debug)]
pub(crate) enum When {
    Is(Id, bool),
    Greater(Id, Id),
    /// The entry is not the empty list.
    Exists(Id),
    PathBelow(usize),
    /// As the spender likes.
    Chosen,
}

/// Conditionals in a row, of which the spender takes exactly `count`. Each has an `else` only if
/// its second part is not empty.
#[derive(Debug)]
pub(crate) struct Select {
    pub(crate) count: u32,
    pub(crate) parts: Vec<(Arm, Vec<Step>)>,
    /// A `K of signed`, which must cost the same whoever signs.
    pub(crate) is_signers: bool,
}

/// A length in bytes: a fixed part, and the lengths of some values or of some entries' data.
#[derive(Clone, Debug, Default)]
pub(crate) struct Size {
    pub(crate) fixed: u64,
    pub(crate) varying: Vec<Id>,
}

impl Size {
    pub(crate) const fn fixed(length: u32) -> Self {
        Self {
            fixed: length as u64,
            varying: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, more: Self) {
        self.fixed += more.fixed;
        self.varying.extend(more.varying);
    }
}

#[derive(Debug)]
pub(crate) enum Charge {
    Bytes(Size),
    Hashing(Size),
    Comparing(Size, Size),
    /// Of a message of this size.
    Signature(Size),
    /// The values that `pickn` passes.
    Passing(u32),
    /// A field that is a binary.
    Field(Size),
    /// A field that is an entry. `optional` is its node if a spend can go on without it.
    Entry {
        elements: usize,
        data: Size,
        optional: Option<Id>,
    },
}

/// What must be so for a spend to go on. From `Argument` on, each is a value of the witness.
#[derive(Debug)]
pub(crate) enum Need {
    /// Nothing: it marks the start of a `require`.
    Reached,
    /// Nothing: it marks the start of an operand that the spender has chosen.
    Chosen,
    Impossible,
    /// The expression does not reject.
    Value(Id),
    True(Id),
    Time(TimeLock, Id),
    /// The spender gives this entry of a choice this value.
    Choose {
        entry: u32,
        value: u32,
    },
    Argument(Id),
    /// An entry of a choice, with its value if no `Choose` is reached.
    Entry {
        entry: u32,
        default: u32,
    },
    Signature(Seat),
    /// The int 0, for a key of a `K of signed` that does not sign.
    NoSignature(Seat),
    Secret(Id),
    Attestation {
        key: Id,
        message: Id,
    },
    Proof {
        root: Id,
        leaf: Id,
    },
}

/// One key of a `signed` or a `K of signed`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seat {
    pub(crate) key: Id,
    pub(crate) place: u32,
    /// The first place of its condition.
    pub(crate) group: u32,
}

impl Step {
    pub(crate) fn is_code(&self) -> bool {
        use Step::{At, Charge, Enter, Need, Verdict};
        !matches!(self, At(_) | Verdict(_) | Enter(_) | Charge(_) | Need(..))
    }

    /// The lists of steps within it, in the order of the code.
    pub(crate) fn inner_mut(&mut self) -> Vec<&mut Vec<Step>> {
        let mut inner = Vec::new();
        match self {
            Self::Branch(Branch { arms, otherwise }) => {
                for arm in arms {
                    inner.extend([&mut arm.test, &mut arm.body]);
                }
                inner.push(otherwise);
            }
            Self::Select(select) => {
                for (arm, otherwise) in &mut select.parts {
                    inner.extend([&mut arm.test, &mut arm.body, otherwise]);
                }
            }
            _ => {}
        }
        inner
    }
}

/// Whether `steps` give any bytes.
pub(crate) fn has_code(steps: &[Step]) -> bool {
    steps.iter().any(Step::is_code)
}
