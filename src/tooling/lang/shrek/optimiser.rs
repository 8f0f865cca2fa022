//! Constant folding. A label is a command, so nothing is folded across one.

use super::command::{BuiltIn, Command};
use crate::tooling::lang::listing::Listing;

/// Folds the last command into those before it, for as long as that works.
pub(super) fn fold(commands: &mut Listing<Command<'_>>) {
    while let Some((replaced, folded)) = folded_end(commands) {
        let start = commands.len() - replaced;
        // A fault is the last command's, so its span takes in only what touches it.
        let spans = commands.drain(start..).map(|(_, span)| span);
        let span = spans.reduce(|left, right| {
            if left.range().end == right.range().start {
                left.to(right)
            } else {
                right
            }
        });
        commands.extend(span.map(|span| (folded, span)));
    }
}

/// How many commands at the end can become one, and that one.
fn folded_end<'a>(commands: &Listing<Command<'a>>) -> Option<(usize, Command<'a>)> {
    use Command::*;
    let from_end = |back: usize| -> Option<Command<'a>> {
        commands.iter().nth_back(back).map(|(command, _)| *command)
    };
    Some(match (from_end(2), from_end(1)?, from_end(0)?) {
        (_, Push(value), Bump(step)) => (2, Push(value.wrapping_add(step))),
        (_, Bump(first), Bump(second)) => (2, Bump(first.wrapping_add(second))),
        (_, Push(kind), Jump(None, label)) => (2, Jump(Some(kind), label)),
        (_, Push(number), Call(None)) => (2, Call(Some(number))),
        (lower, Push(y), Call(Some(number))) => match (BuiltIn::from_number(number)?, lower) {
            (BuiltIn::Clone, _) => (1, Push(y)),
            (BuiltIn::Double, _) => (2, Push(y.wrapping_mul(2))),
            (BuiltIn::Negate, _) => (2, Push(y.wrapping_neg())),
            (BuiltIn::Square, _) => (2, Push(y.wrapping_mul(y))),
            (BuiltIn::Add, Some(Push(x))) => (3, Push(x.wrapping_add(y))),
            (BuiltIn::Subtract, Some(Push(x))) => (3, Push(x.wrapping_sub(y))),
            (BuiltIn::Multiply, Some(Push(x))) => (3, Push(x.wrapping_mul(y))),
            (BuiltIn::Divide, Some(Push(x))) if y != 0 => (3, Push(x.wrapping_div(y))),
            (BuiltIn::Remainder, Some(Push(x))) if y != 0 => (3, Push(x.wrapping_rem(y))),
            _ => return None,
        },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use proptest::{
        collection::vec,
        prelude::*,
        sample::select,
        test_runner::{Config, RngSeed},
    };

    use super::super::{compile, compile_with};
    use crate::{
        ErrorKind, Policy, Value, execute,
        lang::{Compiled, Source, StandardHost},
    };

    /// Each `L` becomes the next label. Loops are left out, as folding changes where gas runs out.
    fn program() -> impl Strategy<Value = String> {
        let push = |number: usize| -> String { format!("S{} ", "R".repeat(number)) };
        let piece = prop_oneof![
            6 => (0..13_usize).prop_map(push),
            6 => (0..12_usize).prop_map(move |number| push(number) + "E "),
            // 2^31, which is the least value, and -1.
            1 => Just([push(2), "SRRRRRRRRRE ".repeat(4), "SRRRRRRRRRRE SRR SRRRRRE SRRRRE ".into()].concat()),
            1 => Just("SR SRRRRRRRRE ".to_owned()),
            4 => select(&["R", "H", "E", "L", "L", "SK", "SRK", "SRRK", "K"][..]).prop_map(str::to_owned),
        ];
        vec(piece, 0..24).prop_map(|pieces| {
            let mut name = "S".to_owned();
            let mut text = "SRRR SRRRRRRR SRR ".to_owned();
            for piece in pieces {
                text += piece.trim_end_matches('L');
                if piece.ends_with(['K', 'L']) {
                    text += &format!("!{name}! ");
                }
                if piece == "L" {
                    name.push('H');
                }
            }
            text
        })
    }

    fn result(program: &Compiled) -> (Result<Vec<Value>, ErrorKind>, Vec<u8>) {
        let host = StandardHost::new(&b"ab\n"[..], Vec::new());
        let verdict = execute(program.bytecode(), &[], &host, &Policy::program()).unwrap();
        let stack = verdict
            .into_result()
            .map(|outcome| outcome.stack)
            .map_err(|rejection| rejection.kind);
        (stack, host.into_writer())
    }

    proptest! {
        #![proptest_config(Config { cases: 1_000, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

        #[test]
        fn folding_never_changes_a_result(text in program()) {
            let source = Source::new("test.shrek", &text);
            let (folded, plain) = (compile(&source).unwrap(), compile_with(&source, |_| {}).unwrap());
            prop_assert!(folded.bytecode().len() < plain.bytecode().len());
            prop_assert_eq!(result(&folded), result(&plain));
        }
    }
}
