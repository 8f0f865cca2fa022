//! Lays a native program out as one file of C: constants, `runtime.c`, and a function for each part.

use std::collections::BTreeSet;

use super::parser::{MEMORY_BYTES, NOTHING_TO_TEST, OUTSIDE_MEMORY, OVERFLOW};
use crate::{
    consensus::error::ErrorKind,
    tooling::lang::display::{cut, printable},
};

/// As many as the RAM of the `program` policy holds, so that what runs on the VM runs here.
pub(super) const STACK_VALUES: i64 = 1 << 24;
/// C promises string literals of 4,095 bytes, and an escaped character takes up to 10.
const NAME_CHARS: usize = 400;

/// A place in the program. 0 is its start, to which nothing jumps.
pub(super) type Label = usize;

pub(super) enum Statement {
    Text(String),
    Place(Label),
    Goto {
        condition: Option<String>,
        target: Label,
    },
}

/// `part_of` gives the part that holds each label.
pub(super) fn write(name: &str, parts: &[Vec<Statement>], part_of: &[usize]) -> String {
    let mut entries = vec![BTreeSet::new(); parts.len()];
    for (index, part) in parts.iter().enumerate() {
        for statement in part {
            if let Statement::Goto { target, .. } = *statement
                && part_of[target] != index
            {
                entries[part_of[target]].insert(target);
            }
        }
    }
    let mut lines = constants(name);
    lines.push(include_str!("runtime.c").into());
    for (index, part) in parts.iter().enumerate() {
        lines.extend(opening(index, &entries[index]));
        lines.extend(
            part.iter()
                .map(|statement| line(statement, |label| part_of[label] == index)),
        );
        lines.push("}\n".into());
    }
    // Calls through a table keep the compiler from making one function of the parts again.
    lines.push("static size_t (*const PART_OF[])(size_t) = {".into());
    lines.extend(part_of.iter().map(|index| format!("    part_{index},")));
    lines.push(
        "};\n\nstatic size_t run_from(size_t label) {\n    return PART_OF[label](label);\n}\n"
            .into(),
    );
    lines.join("\n")
}

fn constants(name: &str) -> Vec<String> {
    let too_many = format!("the stack holds more than {STACK_VALUES} values");
    let faults = [
        (
            "TOO_FEW",
            ErrorKind::StackUnderflow,
            ErrorKind::StackUnderflow.meaning(),
        ),
        (
            "NOTHING_TO_TEST",
            ErrorKind::StackUnderflow,
            NOTHING_TO_TEST,
        ),
        ("TOO_MANY", ErrorKind::OutOfRam, &too_many),
        ("TOO_LARGE", ErrorKind::Overflow, OVERFLOW),
        ("OUTSIDE_MEMORY", ErrorKind::Failed, OUTSIDE_MEMORY),
    ];
    let name = string_literal(&printable(&cut(name, NAME_CHARS)));
    let mut lines = vec![
        format!("#define STACK_VALUES {STACK_VALUES}"),
        format!("#define MEMORY_BYTES {MEMORY_BYTES}"),
        format!("#define SOURCE_NAME {name}"),
    ];
    for (constant, kind, message) in faults {
        let text = string_literal(&format!("error[{kind}]: {message}"));
        lines.push(format!("#define {constant} {text}"));
    }
    lines
}

/// All but plain characters are in octal, which rules out quotes, trigraphs and line ends.
fn string_literal(text: &str) -> String {
    let escaped = text.bytes().map(|byte| {
        if byte.is_ascii_alphanumeric() || b" .,:_[]".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("\\{byte:03o}")
        }
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// The start of a part's function, which other parts enter at `entries`.
fn opening(index: usize, entries: &BTreeSet<Label>) -> Vec<String> {
    // Where `base` is a constant, the compiler drops the checks of the stack.
    let base = if entries.is_empty() {
        "0"
    } else {
        "saved_base"
    };
    let mut lines = vec![
        format!("static size_t part_{index}(size_t entry) {{"),
        format!("    ptrdiff_t base = {base};"),
        "    int64_t result;".into(),
        "    switch (entry) {".into(),
    ];
    lines.extend(
        entries
            .iter()
            .map(|label| format!("    case {label}: goto place_{label};")),
    );
    lines.push("    default: break;\n    }".into());
    lines
}

fn line(statement: &Statement, is_here: impl Fn(Label) -> bool) -> String {
    match statement {
        Statement::Text(text) => format!("    {text}"),
        Statement::Place(label) => format!("place_{label}:"),
        Statement::Goto { condition, target } => {
            let jump = if is_here(*target) {
                format!("goto place_{target};")
            } else {
                format!("LEAVE({target});")
            };
            match condition {
                Some(condition) => format!("    if ({condition}) {jump}"),
                None => format!("    {jump}"),
            }
        }
    }
}
