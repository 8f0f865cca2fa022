//! A contract whose types are checked and whose constants are folded.

use std::ops::Index;

use super::{
    operations::{Binary, Operation, is_true},
    types::{Lengths, Type},
};
use crate::{
    consensus::{transaction::Field, value::Value},
    tooling::lang::source::Span,
};

/// An expression, as its place among the [`Nodes`]. Its operands come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Id(u32);

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) operation: Operation,
    pub(crate) operands: Vec<Id>,
    pub(crate) span: Span,
    /// What the bounds on gas assume of its value or, if that is an entry, of the entry's data.
    pub(crate) lengths: Lengths,
    /// The first node that does the same to the same values, whatever names they go by.
    pub(crate) identity: Id,
    pub(crate) traits: Traits,
}

/// What an expression is made of.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// Something that is not a constant, `state`, or `coin` without `.min_age`.
    pub(crate) is_from_spender: bool,
    /// It is an element of a parameter, perhaps one that the spender picks.
    pub(crate) is_element: bool,
    /// Its index, if the text names only the array that it is an element of.
    pub(crate) unwritten_index: Option<u32>,
    pub(crate) reads_state: bool,
    /// `tx.outputs` or `tx.outputs_hash`.
    pub(crate) reads_outputs: bool,
    /// Where it first reads those or `tx.fee`, which are the same for every input.
    pub(crate) shared_read: Option<Span>,
    /// To require it says something of an output.
    pub(crate) constrains_output: bool,
    /// What a bool comes to, if constants decide that. Unlike [`Nodes::truth`], it decides no byte.
    pub(crate) outcome: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes(Vec<Node>);

impl Nodes {
    pub(crate) fn next_id(&self) -> Id {
        Id(self.0.len() as u32)
    }

    pub(crate) fn push(&mut self, node: Node) -> Id {
        let id = self.next_id();
        self.0.push(node);
        id
    }

    pub(crate) fn get_mut(&mut self, id: Id) -> &mut Node {
        &mut self.0[id.0 as usize]
    }

    pub(crate) fn constant(&self, id: Id) -> Option<&Value> {
        match &self[id].operation {
            Operation::Constant(Binary(value)) => Some(value),
            _ => None,
        }
    }

    /// What a bool comes to unless it rejects, if constants decide that.
    pub(crate) fn truth(&self, id: Id) -> Option<bool> {
        let node = self.definition(id);
        let last = node.operands.last().and_then(|last| self.constant(*last));
        match &node.operation {
            Operation::Constant(Binary(value)) => Some(is_true(value)),
            // Folding leaves a constant operand only at the end, and only if it decides.
            Operation::And | Operation::Or => last.map(is_true),
            _ => None,
        }
    }

    /// The node itself or, if it is a name, what that stands for.
    pub(crate) fn definition(&self, id: Id) -> &Node {
        &self[self[id].identity]
    }

    /// The same, as this very name's `let` has it. It takes a step for each name on the way.
    pub(crate) fn behind_names(&self, id: Id) -> &Node {
        let mut node = &self[id];
        while node.operation == Operation::Named {
            node = &self[node.operands[0]];
        }
        node
    }

    /// Whether the spender has no say in it, but to pick among a parameter's elements.
    pub(crate) fn is_fixed(&self, id: Id) -> bool {
        let traits = self[id].traits;
        traits.is_element || !traits.is_from_spender
    }
}

impl Index<Id> for Nodes {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.0[id.0 as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeLock {
    After,
    Before,
    Aged,
}

impl TimeLock {
    pub(crate) fn field(self) -> Field {
        match self {
            Self::After => Field::MIN_HEIGHT,
            Self::Before => Field::MAX_HEIGHT,
            Self::Aged => Field::MIN_AGE,
        }
    }

    pub(crate) fn holds(self, field: u32, bound: i64) -> bool {
        match self {
            Self::After | Self::Aged => i64::from(field) >= bound,
            Self::Before => i64::from(field) < bound,
        }
    }

    /// Whether any value of the field meets it.
    pub(crate) fn can_hold(self, bound: i64) -> bool {
        self.holds(0, bound) || self.holds(u32::MAX, bound)
    }
}

/// What a `require` asks, or a part of that.
#[derive(Debug)]
pub(crate) struct Condition {
    pub(crate) span: Span,
    pub(crate) kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    /// Constants make every way through it require `false`.
    Impossible,
    Bool(Id),
    Signed(Id),
    Signers {
        count: u32,
        keys: Vec<Id>,
    },
    Time {
        lock: TimeLock,
        field: Id,
        bound: Id,
    },
    Revealed(Id),
    Attested {
        key: Id,
        message: Id,
    },
    Member {
        root: Id,
        leaf: Id,
    },
    All(Vec<Condition>),
    Choice {
        count: u32,
        operands: Vec<Condition>,
    },
}

impl Condition {
    pub(crate) fn is_impossible(&self) -> bool {
        matches!(self.kind, Kind::Impossible)
    }

    /// The conditions that it is made of.
    pub(crate) fn operands(&self) -> &[Condition] {
        match &self.kind {
            Kind::All(operands) | Kind::Choice { operands, .. } => operands,
            _ => &[],
        }
    }

    /// The expressions that it takes itself.
    pub(crate) fn values(&self) -> Vec<Id> {
        match &self.kind {
            Kind::Impossible | Kind::All(_) | Kind::Choice { .. } => Vec::new(),
            Kind::Bool(id) | Kind::Signed(id) | Kind::Revealed(id) => vec![*id],
            Kind::Signers { keys, .. } => keys.clone(),
            Kind::Time { bound, .. } => vec![*bound],
            Kind::Attested { key, message } => vec![*key, *message],
            Kind::Member { root, leaf } => vec![*root, *leaf],
        }
    }
}

/// A block that cannot be met is one `require` that is impossible, and nothing else.
pub(crate) type Block = Vec<Statement>;

#[derive(Debug)]
pub(crate) enum Statement {
    Require(Span, Condition),
    /// Evaluates a value that is no constant.
    Let {
        name: Span,
        value: Id,
    },
    /// There are no arms if constants select the last block.
    If {
        arms: Vec<(Id, Block)>,
        otherwise: Block,
    },
}

/// Where a block requires `false`, if it does so on every way.
pub(crate) fn impossibility(block: &[Statement]) -> Option<Span> {
    match block {
        [Statement::Require(_, condition)] if condition.is_impossible() => Some(condition.span),
        _ => None,
    }
}

/// A parameter, an argument or a field of `state`.
#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub(crate) name: Span,
    pub(crate) ty: Type,
}

#[derive(Debug)]
pub(crate) struct Path {
    pub(crate) name: Span,
    pub(crate) is_open: bool,
    pub(crate) is_hidden: bool,
    pub(crate) arguments: Vec<(Declared, Id)>,
    pub(crate) body: Block,
}

#[derive(Debug)]
pub(crate) struct Contract {
    pub(crate) name: Span,
    pub(crate) parameters: Vec<(Declared, Value)>,
    pub(crate) state: Vec<Declared>,
    pub(crate) paths: Vec<Path>,
    pub(crate) nodes: Nodes,
}
