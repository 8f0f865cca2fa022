//! A deterministic script VM, metered in gas and RAM, that decides whether a spend is accepted.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod consensus;
mod tooling;

pub use consensus::{
    block, bytecode,
    bytecode::script::{Script, ScriptRef},
    context::{Answer, Context, ContextError, Facts, HostCall, SignatureCheck},
    crypto,
    error::{ErrorKind, NodeFailure, Part, Rejection},
    opcode::{Opcode, OpcodeSet},
    policy::{Policy, PolicyError},
    value::{Bytes, Elements, Value},
    vm::{Engine, Machine, Mode, Outcome, RunState, Stepper, Verdict, execute, verify},
};
#[cfg(feature = "cases")]
pub use tooling::cases;
#[cfg(feature = "fuzzing")]
pub use tooling::fuzzing;
#[cfg(feature = "compilers")]
pub use tooling::lang;
#[cfg(feature = "wallet")]
pub use tooling::wallet;
#[cfg(feature = "workbench")]
pub use tooling::{analysis, workbench};
