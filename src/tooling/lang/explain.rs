//! Tells a rejection in terms of the source.

use super::{
    compiled::Compiled,
    diagnostic::{Diagnostic, quoted},
    display::show_value,
    language::Language,
};
use crate::consensus::{
    error::{ErrorKind, Part, Rejection},
    opcode::Opcode,
    policy::Policy,
    vm::RunState,
};

const SHOWN_CALLS: usize = 5;
const SHOWN_VALUES: usize = 4;
/// Enough for a key or a digest.
const VALUE_CHARS: usize = 66;

/// Explains `rejection` at its source line, with the macros and calls that led there, the top of
/// the stack and, for a limit, how much was allowed.
///
/// `state` is how the run left the [`Machine`](crate::Machine) or [`Stepper`](crate::Stepper). For
/// code without a source, use [`Compiled::from_bytecode`].
///
/// ```
/// use tollscript::lang::{Language, Options, Source, compile, explain};
/// use tollscript::{Facts, Machine, Mode, Policy};
///
/// let script = compile(&Source::new("lock.fs", "7\n0 /"), Language::Forth, &Options::default())?;
/// let (mut machine, policy) = (Machine::new(), Policy::transaction());
/// let verdict = machine.run(Mode::Verify, script.bytecode(), &[], &Facts::default(), &policy)?;
/// let why = explain(&verdict.into_result().unwrap_err(), machine.state(), &policy, &script, None);
/// assert_eq!(why.location().unwrap().to_string(), "lock.fs:2:3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn explain(
    rejection: &Rejection,
    state: &RunState,
    policy: &Policy,
    script: &Compiled,
    witness: Option<&Compiled>,
) -> Diagnostic {
    let Rejection {
        kind, part, offset, ..
    } = *rejection;
    let code_of = |part: Part| -> Option<&Compiled> {
        if part == Part::Script {
            Some(script)
        } else {
            witness
        }
    };
    let code = code_of(part);
    let own_message = code.and_then(|code| code.fault_message(offset, kind));
    let mut diagnostic =
        Diagnostic::error(own_message.unwrap_or(kind.meaning())).with_code(kind.name());

    // A length is no reason to disassemble all of it.
    let shown = code.filter(|code| kind != ErrorKind::ScriptTooLarge || code.listing.is_none());
    diagnostic = match shown.filter(|code| code.location(offset).is_some()) {
        Some(code) => diagnostic.at_offset(code, offset),
        None => diagnostic.with_note(format!("at offset {offset} of the {part}")),
    };
    diagnostic = with_calls(diagnostic, state, code_of);

    // The opcodes that another language is lowered to would mean nothing to its author.
    let is_forth = code.is_none_or(|code| code.language() == Language::Forth);
    let notes = [
        operands(rejection).filter(|_| is_forth),
        limit(rejection, state, policy, code),
        has_run(rejection).then(|| top_of_stack(state)),
    ];
    diagnostic = notes
        .into_iter()
        .flatten()
        .fold(diagnostic, Diagnostic::with_note);
    if script.language() == Language::Toll && is_of_the_spend(kind) {
        let hint =
            "`tollscript spend` makes a witness for these facts, or says what each path lacks";
        return diagnostic.with_hint(hint);
    }
    diagnostic.with_hint(
        missing_function(kind, state, script).unwrap_or_else(|| hint(rejection, is_forth).into()),
    )
}

fn with_calls<'a>(
    mut diagnostic: Diagnostic,
    state: &RunState,
    code_of: impl Fn(Part) -> Option<&'a Compiled>,
) -> Diagnostic {
    if state.calls().len() > 1 {
        diagnostic = diagnostic.with_note(format!("{} calls are in progress", state.calls().len()));
    }
    // The first place that is marked counts as the fault's own.
    if diagnostic.location().is_none() {
        return diagnostic;
    }
    let mut calls: Vec<(Part, usize)> = state.calls().rev().take(SHOWN_CALLS).collect();
    calls.dedup();
    for (part, offset) in calls {
        if let Some(call) = code_of(part).and_then(|code| code.locations(offset).last()) {
            diagnostic = diagnostic.also_at(call, "called from here");
        }
    }
    diagnostic
}

/// Whether a fault of Toll's code comes from the witness or the facts, and not from a limit.
fn is_of_the_spend(kind: ErrorKind) -> bool {
    use ErrorKind::*;
    matches!(
        kind,
        Failed
            | FalseResult
            | BadSignature
            | OutOfRange
            | StackUnderflow
            | TypeMismatch
            | UnknownFunction
            | UncleanStack
    )
}

/// False for the faults that are found before anything runs.
fn has_run(rejection: &Rejection) -> bool {
    use ErrorKind::*;
    match rejection.kind {
        ScriptTooLarge | UnknownOpcode | Truncated | Unbalanced | BadJump => false,
        FunctionForbidden | OpcodeForbidden | WitnessNotData => false,
        LoopForbidden => rejection.opcode == Some(Opcode::Call),
        OutOfGas => rejection.opcode.is_some(),
        _ => true,
    }
}

fn top_of_stack(state: &RunState) -> String {
    let stack = state.stack();
    if stack.is_empty() {
        return "the stack is empty".to_owned();
    }
    let hidden = stack.len().saturating_sub(SHOWN_VALUES);
    let mut shown = Vec::from_iter((hidden > 0).then(|| format!("({hidden} more)")));
    shown.extend(
        stack[hidden..]
            .iter()
            .map(|value| show_value(value, VALUE_CHARS)),
    );
    if shown.iter().map(String::len).sum::<usize>() <= VALUE_CHARS {
        format!("the stack, top last: {}", shown.join("  "))
    } else {
        format!("the stack, top last:\n  {}", shown.join("\n  "))
    }
}

fn operands(rejection: &Rejection) -> Option<String> {
    use ErrorKind::*;
    let opcode = rejection.opcode?;
    matches!(rejection.kind, StackUnderflow | TypeMismatch | OutOfRange)
        .then(|| format!("`{opcode}` is ( {} )", opcode.stack_picture()))
}

fn limit(
    rejection: &Rejection,
    state: &RunState,
    policy: &Policy,
    code: Option<&Compiled>,
) -> Option<String> {
    Some(match (rejection.kind, rejection.opcode) {
        (ErrorKind::OutOfGas, None) => {
            format!(
                "`max_gas` allows {}, which does not pay for the bytes of the code",
                policy.max_gas
            )
        }
        (ErrorKind::OutOfGas, _) => format!("`max_gas` allows {}", policy.max_gas),
        (ErrorKind::OutOfRam, _) => {
            format!(
                "`max_ram` allows {} bytes; the peak before this was {}",
                policy.max_ram,
                state.ram_peak()
            )
        }
        (ErrorKind::ScriptTooLarge, _) => {
            let length =
                code.map(|code| format!("; the {} has {}", rejection.part, code.bytecode().len()));
            format!(
                "`max_script_bytes` allows {}{}",
                policy.max_script_bytes,
                length.unwrap_or_default()
            )
        }
        (ErrorKind::TooManyFunctions, _) => {
            format!("`max_functions` allows {}", policy.max_functions)
        }
        (ErrorKind::OutOfRange, Some(Opcode::Store | Opcode::Fetch)) => {
            format!(
                "`max_variables` allows the slots from 1 to {}",
                policy.max_variables
            )
        }
        (ErrorKind::OpcodeForbidden, Some(opcode)) if policy.deny.contains(opcode) => {
            format!("`deny` lists `{opcode}`")
        }
        (ErrorKind::OpcodeForbidden, _) => {
            "`host` is off, and printing, reading and floats need it".to_owned()
        }
        _ => return None,
    })
}

fn missing_function(kind: ErrorKind, state: &RunState, script: &Compiled) -> Option<String> {
    let id = state
        .stack()
        .last()
        .filter(|_| kind == ErrorKind::UnknownFunction)?
        .as_bytes()?;
    let function = script
        .functions()
        .iter()
        .find(|function| function.id()[..] == id[..])?;
    let name = function.name();
    Some(if function.is_hidden() {
        format!(
            "{} is hidden, so the witness must say {}",
            quoted(name),
            quoted(&format!("include {name}"))
        )
    } else {
        format!(
            "the definition of {} has not run yet; move it before this call",
            quoted(name)
        )
    })
}

fn hint(rejection: &Rejection, is_forth: bool) -> &'static str {
    use ErrorKind::*;
    match (rejection.kind, rejection.opcode) {
        (FunctionForbidden, _) => "use a policy with `functions` on, such as `contract`",
        (LoopForbidden, _) => "use a policy with `loops` on, such as `contract`",
        (OpcodeForbidden, _) => "the `program` policy allows every opcode",
        (WitnessNotData, _) => "work the value out beforehand, and write it as a literal",
        (WitnessNotCanonical, Some(Opcode::Define)) => {
            "a witness starts with its functions, by rising id; each must be called, and not be in the script"
        }
        (WitnessNotCanonical, _) => {
            "use the shortest literals, and no `swap`, `reverse` or `def` outside a function"
        }
        (OutOfGas, _) => "look for a loop that does not end, or raise the limit",
        (OutOfRam, _) => "look for a stack or a value that keeps growing, or raise the limit",
        (Unavailable, Some(Opcode::Host)) => "the embedder has no host function with this number",
        (Unavailable, _) => "the context must supply the fact that is read here",
        (BadSignature, _) => {
            "check the key, the signed data and the order of the witness; an absent signer gives `0x`"
        }
        (UncleanStack, _) => "`clean_stack` wants one value: look for spare values in the witness",
        (FalseResult, _) => {
            "a spend is accepted only if the last value is a binary that is not all zeros"
        }
        (ScriptTooLarge | TooManyFunctions, _) => "shorten the code, or raise the limit",
        (UnknownOpcode | Truncated | Unbalanced | BadJump, _) => {
            "no policy runs this code; is it whole, and is it bytecode?"
        }
        (DivisionByZero, _) => "test the divisor first",
        (TooDeep, _) => "keep the values in a flatter list",
        (UnknownFunction, _) => {
            "a definition must run, in the witness or the script, before its id is called"
        }
        (Overflow, _) if is_forth => {
            "a long is from -2^63 to 2^63 - 1, and an int from 0 to 2^32 - 1"
        }
        (OutOfRange, Some(Opcode::Car | Opcode::Split)) if is_forth => "test the `length` first",
        (StackUnderflow, Some(Opcode::FromR | Opcode::CopyR)) if is_forth => {
            "it is the return stack that is empty; `>r` fills it"
        }
        (StackUnderflow, _) if is_forth => {
            "does the witness supply every value that the script needs?"
        }
        (TypeMismatch, Some(Opcode::Cons | Opcode::Car | Opcode::Reverse)) if is_forth => {
            "a list must be on top"
        }
        (TypeMismatch, _) if is_forth => {
            "an int has 4 bytes, a long has 8, and an unset variable is the empty list"
        }
        (StackUnderflow, _) => {
            "push the values that this needs before it, on every way that leads here"
        }
        (Overflow, _) => "test the operands first, or work with smaller numbers",
        _ => "trace or debug the run to see how it came here, and with which values",
    }
}
