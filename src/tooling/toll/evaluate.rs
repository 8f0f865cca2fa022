//! The values of expressions in one spend.

use std::collections::HashMap;

use crate::{
    consensus::{
        context::{Context, ContextError},
        error::NodeFailure,
        transaction::{Field, FieldType},
        value::Value,
    },
    tooling::lang::{
        source::Span,
        toll::{
            contract::{Id, Nodes},
            operations::{Entries, Fault, Operation, is_true, number},
        },
    },
};

/// How many bytes the operations of one path may take in. It bounds the planner's time and memory,
/// which gas does not, as the planner also weighs operands that no spend could afford.
pub(super) const MAX_OPERAND_BYTES: u64 = 1 << 28;
/// An operation on so few bytes is not counted, so that one large operand does not stop the others.
const SMALL_BYTES: u64 = 256;

/// Why an expression has no value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    Rejects(Fault, Span),
    /// The context does not give this field, or gives it with another type than the standard one.
    NoField(u32),
    /// It passes [`MAX_OPERAND_BYTES`].
    TooLarge(Span),
}

pub(super) struct Evaluator<'a> {
    nodes: &'a Nodes,
    pub(super) facts: &'a dyn Context,
    values: HashMap<Id, Result<Value, Halt>>,
    operand_bytes: u64,
    /// Once the context has failed, no result counts.
    pub(super) failure: Option<NodeFailure>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(
        nodes: &'a Nodes,
        facts: &'a dyn Context,
        arguments: impl Iterator<Item = (Id, Value)>,
    ) -> Self {
        Self {
            nodes,
            facts,
            values: arguments.map(|(id, value)| (id, Ok(value))).collect(),
            operand_bytes: 0,
            failure: None,
        }
    }

    /// A `let` is asked for before its uses, so this recurses no deeper than one expression.
    pub(super) fn value(&mut self, id: Id) -> Result<Value, Halt> {
        if let Some(known) = self.values.get(&id) {
            return known.clone();
        }
        let value = self.compute(id);
        self.values.insert(id, value.clone());
        value
    }

    /// The bytes of a key or a digest.
    pub(super) fn bytes_32(&mut self, id: Id) -> Option<[u8; 32]> {
        (*self.value(id).ok()?.as_bytes()?).try_into().ok()
    }

    fn compute(&mut self, id: Id) -> Result<Value, Halt> {
        let node = &self.nodes[id];
        let rejects = |fault: Fault| Halt::Rejects(fault, node.span);
        let mut operands = Vec::new();
        for operand in &node.operands {
            let value = self.value(*operand)?;
            match node.operation {
                Operation::And if !is_true(&value) => return Ok(value),
                Operation::Or if is_true(&value) => return Ok(value),
                _ => operands.push(value),
            }
        }
        let taken: u64 = operands.iter().map(Value::length).sum();
        if node.operation != Operation::Named && taken > SMALL_BYTES {
            self.operand_bytes += taken;
            if self.operand_bytes > MAX_OPERAND_BYTES {
                return Err(Halt::TooLarge(node.span));
            }
        }
        match (&node.operation, &operands[..]) {
            (Operation::Field(field), _) => self.field(field.number()),
            (Operation::Entry(entries), [index]) => match u32::try_from(number(index)) {
                Ok(index) if index < Entries::MAX_INDEX => {
                    self.field(entries.first_field() + index)
                }
                _ => Err(rejects(Fault::Index)),
            },
            (Operation::SentEntry(number), [inputs]) => {
                let first = Entries::Outputs.first_field() + number;
                self.field(first.wrapping_add(inputs.as_int().unwrap_or_default()))
            }
            (operation, _) => {
                let result = operation.apply(&operands);
                result
                    .expect("each argument has been given")
                    .map_err(rejects)
            }
        }
    }

    pub(super) fn field(&mut self, number: u32) -> Result<Value, Halt> {
        let answer = self.facts.tx_field(number);
        let field = Field::from_number(number);
        let is_standard =
            |value: &Value| field.is_some_and(|field| has_type(value, field.value_type()));
        self.answered(answer)
            .filter(is_standard)
            .ok_or(Halt::NoField(number))
    }

    pub(super) fn answered<T>(&mut self, answer: Result<T, ContextError>) -> Option<T> {
        match answer {
            Err(ContextError::Node(failure)) => {
                self.failure = Some(failure);
                None
            }
            other => other.ok(),
        }
    }
}

fn has_type(value: &Value, ty: FieldType) -> bool {
    use FieldType::{Bytes, CoinEntry, Digest, Int, Long, OutputEntry};
    let is_entry = |types: &[FieldType]| {
        value.as_list().is_some_and(|elements| {
            [0, types.len()].contains(&elements.len())
                && elements
                    .zip(types)
                    .all(|(element, ty)| has_type(element, *ty))
        })
    };
    match ty {
        Int => value.as_int().is_some(),
        Long => value.as_long().is_some(),
        Digest => !value.is_list() && value.length() == 32,
        OutputEntry => is_entry(&[Long, Digest, Bytes]),
        CoinEntry => is_entry(&[Long, Digest, Bytes, Digest, Digest]),
        Bytes => !value.is_list(),
    }
}
