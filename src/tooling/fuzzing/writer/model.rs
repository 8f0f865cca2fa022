//! What the writer knows of the code so far.

use crate::Value;

/// How deep blocks nest.
pub(super) const MAX_NESTING: u32 = 4;
/// About the most times that one statement runs.
pub(super) const MAX_RUNS: u32 = 1_200;

/// What is known of a value. Ints and longs are binaries too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Int,
    Long,
    Binary,
    List,
    Any,
}

impl Kind {
    /// Weighted for picking.
    pub(super) const MIX: [Self; 8] = [
        Self::Int,
        Self::Int,
        Self::Int,
        Self::Long,
        Self::Binary,
        Self::List,
        Self::Any,
        Self::Int,
    ];

    pub(super) fn of(value: &Value) -> Self {
        match value.length() {
            _ if value.is_list() => Self::List,
            4 => Self::Int,
            8 => Self::Long,
            _ => Self::Binary,
        }
    }

    /// The most that is known of a value that may be any of `kinds`.
    pub(super) fn common(kinds: &[Self]) -> Self {
        let covers = |common: &Self| -> bool { kinds.iter().all(|kind| kind.is(*common)) };
        [Self::Int, Self::Long, Self::Binary, Self::List]
            .into_iter()
            .find(covers)
            .unwrap_or(Self::Any)
    }

    pub(super) fn is(self, wanted: Self) -> bool {
        self == wanted
            || wanted == Self::Any
            || wanted == Self::Binary && matches!(self, Self::Int | Self::Long)
    }
}

/// Where a loop keeps its count.
#[derive(Clone, Copy, Debug)]
pub(super) enum Counter {
    Slot(u32),
    /// At this index of the stack.
    Stack(usize),
    /// On top of the return stack, when that has this height.
    Returns(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recursion {
    /// It takes and leaves its shape.
    None,
    /// It takes a count on top of its shape, and calls itself that many times.
    Linear,
    /// The same, but it calls itself twice at each level.
    Tree,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub(super) id: [u8; 32],
    /// The variable that holds its id.
    pub(super) slot: Option<u32>,
    pub(super) shape: Vec<Kind>,
    pub(super) recursion: Recursion,
    /// The rounds of its own loops and calls.
    pub(super) cost: u32,
}

/// What holds at one place in the code. What a block adds to it is forgotten at the block's end.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    /// The values below this height may be copied, but not changed.
    pub(super) floor: usize,
    pub(super) returns: Vec<Kind>,
    /// One bit for each typed variable that has been written.
    pub(super) written: u32,
    pub(super) functions: Vec<Function>,
    /// Of the innermost loop or recursion, and how far it counts.
    pub(super) counter: Option<(Counter, u32)>,
    /// About how often this place is reached.
    pub(super) runs: u32,
    pub(super) nesting: u32,
    pub(super) in_function: bool,
}
