//! Bounded views of a state that may be tall or huge.

use std::io::{self, Write};

use super::sites::Sites;
use crate::{
    Opcode, Policy, RunState, Value,
    lang::{printable, show_value},
    transaction::{Field, FieldType},
};

/// Enough for a key or a digest.
pub(super) const VALUE_CHARS: usize = 66;
const PRINT_CHARS: usize = 1_024;
const ROW_VALUES: usize = 5;
const ROW_VALUE_CHARS: usize = 12;

/// The top `count` values, top last.
pub(super) fn top(stack: &[Value], count: usize, chars: usize) -> Vec<String> {
    stack[stack.len().saturating_sub(count)..]
        .iter()
        .map(|value| show_value(value, chars))
        .collect()
}

/// The top of a stack on one line.
pub(super) fn row(stack: &[Value]) -> String {
    let values = top(stack, ROW_VALUES, ROW_VALUE_CHARS).join("  ");
    match stack.len().saturating_sub(ROW_VALUES) {
        0 if stack.is_empty() => "(empty)".into(),
        0 => values,
        hidden => format!("({hidden} more)  {values}"),
    }
}

/// What `opcode` shows, if it is `print`.
pub(super) fn print(opcode: Opcode, state: &RunState) -> Option<String> {
    (opcode == Opcode::Print).then(|| {
        state
            .stack()
            .last()
            .map_or("(empty)".into(), |value| show_value(value, PRINT_CHARS))
    })
}

/// The standard field that `opcode` is about to read. Only a policy with canonical witnesses, as
/// `standard` is, is taken to be for the standard transaction.
pub(super) fn field(opcode: Opcode, state: &RunState, policy: &Policy) -> Option<Field> {
    if opcode != Opcode::TxField || !policy.canonical_witness {
        return None;
    }
    Field::from_number(state.stack().last()?.as_int()?)
}

/// A field's name and type.
pub(super) fn typed(field: Field) -> String {
    let value_type = match field.value_type() {
        FieldType::Int => "int",
        FieldType::Long => "long",
        FieldType::Digest => "32 bytes",
        FieldType::Bytes => "bytes",
        FieldType::OutputEntry => "[amount, address, data] or []",
        FieldType::CoinEntry => "[amount, address, data, id, line] or []",
    };
    format!("{field}: {value_type}")
}

/// The names and values of the variables among the first `slots` that are not the empty list.
pub(super) fn variables<'a>(
    sites: &'a Sites<'_>,
    state: &'a RunState,
    slots: usize,
) -> impl Iterator<Item = (String, &'a Value)> {
    let numbered = state.variables().iter().take(slots).zip(1..);
    numbered
        .filter(|(value, _)| !(value.is_list() && value.length() == 0))
        .map(|(value, slot)| (sites.variable_name(slot), value))
}

/// The calls in progress, innermost first.
pub(super) fn calls<'a>(sites: &'a Sites<'_>, state: &'a RunState) -> impl Iterator<Item = String> {
    let callers = state.calls().rev().filter_map(|call| sites.visited(call));
    callers.map(|site| format!("{} at {}", site.owner(), site.place()))
}

/// Writes what a step printed, marked so that it cannot pass for a line of ours.
pub(super) fn write_printed(
    out: &mut dyn Write,
    print: Option<&str>,
    output: Option<&str>,
) -> io::Result<()> {
    if let Some(value) = print {
        writeln!(out, "print: {value}")?;
    }
    output
        .unwrap_or_default()
        .lines()
        .try_for_each(|line| writeln!(out, "output: {}", printable(line)))
}
