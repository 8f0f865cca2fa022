//! Why a script is rejected, and the node's own failure, which is no verdict.

use alloc::boxed::Box;
use core::{error::Error, fmt};

use super::opcode::Opcode;

macro_rules! error_kinds {
    ($($variant:ident $name:literal $meaning:literal;)*) => {
        /// The kind of a [`Rejection`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum ErrorKind {
            $(#[doc = concat!("`", $name, "`: ", $meaning, ".")] $variant,)*
        }

        impl ErrorKind {
            /// Every kind.
            pub const ALL: &'static [ErrorKind] = &[$(Self::$variant),*];

            /// Its name in the specification and in JSON, such as `out_of_gas`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it means, in a few words for people.
            pub const fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* }
            }
        }
    };
}

error_kinds! {
    ScriptTooLarge "script_too_large" "the code is longer than the policy allows";
    UnknownOpcode "unknown_opcode" "this byte is no instruction";
    Truncated "truncated" "an immediate runs off the end of the code";
    Unbalanced "unbalanced" "conditionals or definitions do not nest";
    BadJump "bad_jump" "the jump does not land on an instruction of its own body";
    FunctionForbidden "function_forbidden" "the policy switches functions off";
    LoopForbidden "loop_forbidden" "the policy switches loops off";
    OpcodeForbidden "opcode_forbidden" "the policy denies this opcode";
    WitnessNotData "witness_not_data" "a witness may only push data and define functions";
    OutOfGas "out_of_gas" "the gas limit is used up";
    OutOfRam "out_of_ram" "more RAM is in use than the policy allows";
    StackUnderflow "stack_underflow" "the stack holds too few values";
    TypeMismatch "type_mismatch" "an operand has the wrong type or size";
    DivisionByZero "division_by_zero" "the divisor is zero";
    Overflow "overflow" "the result does not fit its type";
    OutOfRange "out_of_range" "there is no such slot, byte or element";
    TooDeep "too_deep" "lists nest more than 64 deep";
    UnknownFunction "unknown_function" "no function with this id has been defined";
    TooManyFunctions "too_many_functions" "more functions are defined than the policy allows";
    Unavailable "unavailable" "the chain has no such fact or host function";
    BadSignature "bad_signature" "a signature is neither valid nor empty";
    Failed "failed" "the script gave up";
    FalseResult "false_result" "the script did not leave a true binary on top";
    UncleanStack "unclean_stack" "the script left more than one value";
    WitnessNotCanonical "witness_not_canonical" "the witness is not in its one canonical form";
}

impl ErrorKind {
    /// The kind with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// One of the two pieces of code in a spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Part {
    /// What locks the coin.
    Script,
    /// What the spender supplies. It runs first.
    Witness,
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Script => "script",
            Self::Witness => "witness",
        })
    }
}

/// Why a spend is refused. That it is refused is consensus; these details are for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rejection {
    /// What went wrong.
    pub kind: ErrorKind,
    /// In which code.
    pub part: Part,
    /// At which byte of that code. A verdict on the final stack stands at the script's end.
    pub offset: usize,
    /// The instruction at fault, if there is one.
    pub opcode: Option<Opcode>,
    /// The gas used until then; after `out_of_gas`, all of it.
    pub gas_used: u64,
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} at {} offset {}", self.kind, self.part, self.offset)?;
        if let Some(opcode) = self.opcode {
            write!(out, " (`{opcode}`)")?;
        }
        write!(out, ": {}", self.kind.meaning())
    }
}

impl Error for Rejection {}

/// The node could not reach a verdict: its database failed, it lacks a fact that the chain has,
/// or its policy is invalid. The spend is neither valid nor invalid.
#[derive(Debug)]
pub struct NodeFailure(Box<dyn Error + Send + Sync>);

impl NodeFailure {
    /// Wraps an error or a message.
    pub fn new(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self(cause.into())
    }

    /// What was wrapped, to downcast.
    pub fn cause(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.0
    }
}

impl fmt::Display for NodeFailure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "no verdict: {}", self.0)
    }
}

impl Error for NodeFailure {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source()
    }
}
