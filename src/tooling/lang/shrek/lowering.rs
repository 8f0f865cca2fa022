//! SHREK's commands to bytecode.

use std::collections::HashSet;

use super::command::{BuiltIn, Command};
use crate::{
    consensus::{bytecode::Label, error::ErrorKind, opcode::Opcode::*},
    tooling::lang::{
        compiled::Compiled,
        diagnostic::{Diagnostic, quoted},
        emitter::Emitter,
        host::HostFunction,
        idioms::SIGN,
        language::Language,
        listing::{Listing, line_comments},
        source::Source,
    },
};

const FIRST_EMBEDDER_FUNCTION: u32 = BuiltIn::ALL.len() as u32;
const NEGATIVE_FUNCTION: &str = "there is no function with a negative number";

/// Where a jump goes: to a label, or to the fault for a name that has none.
type Target<'a> = Result<Label, &'a str>;

pub(super) fn lower(
    commands: &Listing<Command<'_>>,
    source: &Source,
) -> Result<Compiled, Diagnostic> {
    let defined = defined_labels(commands);
    let mut out = Emitter::new(source);
    out.read_comments(line_comments(source, "#"));
    for &(command, span) in commands {
        out.at(span)?;
        match command {
            Command::Push(value) => _ = out.int(value.cast_unsigned()),
            Command::Bump(step) => _ = out.int(step.cast_unsigned()).op(Add),
            Command::Pop => _ = out.op(Drop),
            Command::Call(Some(number)) => call(number, &mut out),
            Command::Call(None) => computed_call(&mut out),
            Command::Label(name) => _ = out.define_label(name, span)?,
            Command::Jump(kind, name) => {
                let target = if defined.contains(name) {
                    Ok(out.named_label(name, span))
                } else {
                    let warning = Diagnostic::warning(not_defined(name))
                        .with_code("undefined_label")
                        .at(source.locate(span));
                    out.warn(warning.with_hint("the run fails if this jump is taken"));
                    Err(name)
                };
                match kind {
                    Some(kind) => jump(kind.cast_unsigned(), target, &mut out),
                    None => out.search(&[0, 1, 2, 3], &mut |out, kind| {
                        out.op(Drop);
                        jump(kind, target, out);
                    }),
                }
            }
        }
    }
    out.finish(Language::Shrek)
}

fn defined_labels<'a>(commands: &Listing<Command<'a>>) -> HashSet<&'a str> {
    let names = commands.iter().filter_map(|(command, _)| match command {
        Command::Label(name) => Some(*name),
        _ => None,
    });
    names.collect()
}

fn not_defined(label: &str) -> String {
    format!("the label {} is not defined", quoted(label))
}

fn jump(kind: u32, target: Target<'_>, out: &mut Emitter) {
    match kind {
        0 => {}
        1 => _ = out.ops(&[Dup, Not]),
        2 => _ = out.is_negative(),
        _ => {
            out.fail("the jump type is not 0, 1 or 2");
            return;
        }
    }
    match target.map_err(not_defined) {
        Ok(label) if kind == 0 => _ = out.jump(label),
        Ok(label) => _ = out.jump_if(label),
        Err(message) if kind == 0 => _ = out.fail(message),
        Err(message) => _ = out.fail_if(message),
    }
}

fn call(number: i32, out: &mut Emitter) {
    match BuiltIn::from_number(number) {
        Some(function) => built_in(function, out),
        None if number < 0 => _ = out.fail(NEGATIVE_FUNCTION),
        None => {
            out.on_fault(
                ErrorKind::Unavailable,
                format!("there is no function {number}"),
            );
            out.int(number.cast_unsigned()).op(Host);
        }
    }
}

/// Written out at each use, so that a fault has its own line and no jump goes backward.
fn computed_call(out: &mut Emitter) {
    let numbers: Vec<u32> = (0..=FIRST_EMBEDDER_FUNCTION).chain([SIGN]).collect();
    out.search(&numbers, &mut |out, number| {
        if number == FIRST_EMBEDDER_FUNCTION {
            out.on_fault(
                ErrorKind::Unavailable,
                "there is no function with this number",
            )
            .op(Host);
        } else {
            out.op(Drop);
            call(number.cast_signed(), out);
        }
    });
}

fn built_in(function: BuiltIn, out: &mut Emitter) {
    match function {
        BuiltIn::Input => _ = out.call_host(HostFunction::ReadBytes),
        BuiltIn::Output => {
            out.op(Dup);
            out.call_host(HostFunction::FormatInt)
                .call_host(HostFunction::WriteLine);
        }
        BuiltIn::Add => _ = out.op(Add),
        BuiltIn::Subtract => _ = out.op(Sub),
        BuiltIn::Multiply => _ = out.op(Mul),
        BuiltIn::Divide => _ = out.divide_signed(Div, Div64),
        BuiltIn::Remainder => _ = out.divide_signed(Rem, Rem64),
        BuiltIn::Double => _ = out.ops(&[Dup, Add]),
        BuiltIn::Negate => _ = out.negate(),
        BuiltIn::Square => _ = out.ops(&[Dup, Mul]),
        BuiltIn::Clone => _ = out.op(Dup),
    }
}
