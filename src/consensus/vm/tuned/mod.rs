//! The tuned path: a tracing translator that runs hot code on numbers in
//! registers. No result depends on it.
//!
//! The [`translator`] follows the run, and records the way that it goes as a
//! *trace* of [`operation`]s. So it sees the real types and the real
//! directions of branches. What it assumes, it checks with a *guard*. A guard
//! that fails takes a *side exit*, whose [`snapshot`] tells how to rebuild
//! the machine as the step function would have left it. An exit that is taken
//! often gets a trace of its own. Traces end in a jump to a *head*, such as
//! the start of a loop.
//!
//! Three rules keep it safe.
//!
//! 1. It reports no fault of its own. All but arithmetic, shuffles, variables
//!    and control is done by calling the step function, and an instruction
//!    that would fail is left to that too.
//! 2. It meets no limit. Gas and RAM are [`pending`] along a trace, and a
//!    trace starts only while the meters have room for the costliest one.
//! 3. It cannot lose much time. All that it does is counted as *work*, and
//!    is paid in advance from a [`budget`].
//!
//! The [`tuner`] passes the run to and fro between the two paths, and is the
//! place to start reading.
//!
//! | word | meaning |
//! |---|---|
//! | address | where an instruction is in the script or witness |
//! | place | where an operation is in the translated code |
//! | point | a moment in a trace: an address, a snapshot, and what is pending |
//! | path | how a trace came to a point since the last head |
//! | position | how far below the top a value is, as the script sees the stack |
//! | depth | the same on the machine's stack, which lacks the values in registers |
//! | entry | a snapshot's note of one value; of a head, the way in for the step function |
//! | `Stop` | why a slice of translated code has ended |
//! | `Ending` | why translating has ended |
//! | `Halt` | why the whole run has ended; a `Failure` is one from within a slice |

// Each module uses only those above it.

mod budget;
mod registers;

mod operator;
mod pending;

mod operation;
mod snapshot;

mod executor;

mod translation;

mod translator;

mod tuner;

pub use tuner::Engine;
pub(super) use tuner::run_to_end;
