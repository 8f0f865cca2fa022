//! The debugger's commands, and their help.

use std::io::{self, Write};

use crate::lang::{diagnostic::quoted, suggest};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Step,
    Instruction,
    Over,
    Next,
    Finish,
    Continue,
    Back,
    BackInstruction,
    Reverse,
    Goto,
    Break,
    Delete,
    Watch,
    Unwatch,
    Stack,
    Calls,
    Variables,
    List,
    Help,
    Quit,
}

/// The verb, its name, its short name, its argument and its help.
const COMMANDS: [(Verb, &str, &str, &str, &str); 20] = [
    (
        Verb::Step,
        "step",
        "s",
        "[N]",
        "run one word or statement, into calls",
    ),
    (
        Verb::Instruction,
        "stepi",
        "si",
        "[N]",
        "run one instruction",
    ),
    (
        Verb::Over,
        "over",
        "o",
        "[N]",
        "run one word or statement, over calls",
    ),
    (
        Verb::Next,
        "next",
        "n",
        "[N]",
        "run to the next line, over calls",
    ),
    (
        Verb::Finish,
        "finish",
        "f",
        "",
        "run until this function returns",
    ),
    (
        Verb::Continue,
        "continue",
        "c",
        "[N]",
        "run to a breakpoint, a watchpoint or the end",
    ),
    (Verb::Back, "back", "bk", "[N]", "undo one `step`"),
    (
        Verb::BackInstruction,
        "backi",
        "bi",
        "[N]",
        "undo one instruction",
    ),
    (
        Verb::Reverse,
        "reverse",
        "r",
        "[N]",
        "go back to a breakpoint, a watchpoint or the start",
    ),
    (
        Verb::Goto,
        "goto",
        "g",
        "STEP",
        "go to just after a step of the trace; 0 is the start",
    ),
    (
        Verb::Break,
        "break",
        "b",
        "[[FILE:]LINE]",
        "set a breakpoint, or list them; FILE may be `witness`",
    ),
    (
        Verb::Delete,
        "delete",
        "d",
        "[[FILE:]LINE]",
        "remove a breakpoint, or all",
    ),
    (
        Verb::Watch,
        "watch",
        "w",
        "[NAME]",
        "stop when this variable or #SLOT changes, or list those watched",
    ),
    (
        Verb::Unwatch,
        "unwatch",
        "u",
        "[NAME]",
        "remove a watchpoint, or all",
    ),
    (
        Verb::Stack,
        "stack",
        "st",
        "[N]",
        "show the top of the stack and the return stack",
    ),
    (
        Verb::Calls,
        "calls",
        "bt",
        "[N]",
        "show the calls in progress",
    ),
    (
        Verb::Variables,
        "vars",
        "v",
        "[NAME]",
        "show the variables, or one at length",
    ),
    (
        Verb::List,
        "list",
        "l",
        "[N]",
        "show the source around this line",
    ),
    (Verb::Help, "help", "h", "", "show this"),
    (Verb::Quit, "quit", "q", "", "leave"),
];

impl Verb {
    /// Whether an empty line repeats it.
    pub(super) fn repeats(self) -> bool {
        use Verb::*;
        matches!(
            self,
            Step | Instruction | Over | Next | Finish | Continue | Back | BackInstruction | Reverse
        )
    }
}

/// Splits a line into its verb and its argument, or says what is wrong.
pub(super) fn parse(line: &str) -> Result<(Verb, &str), String> {
    let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let is_it = |name: &str| -> bool { word.eq_ignore_ascii_case(name) };
    match COMMANDS
        .iter()
        .find(|(_, name, short, ..)| is_it(name) || is_it(short))
    {
        Some((_, name, _, "", _)) if !argument.is_empty() => {
            Err(format!("`{name}` takes no argument"))
        }
        Some((verb, ..)) => Ok((*verb, argument.trim())),
        None => Err(match suggest(word, COMMANDS.map(|(_, name, ..)| name)) {
            Some(name) => format!(
                "there is no command {}; did you mean `{name}`?",
                quoted(word)
            ),
            None => format!("there is no command {}; `help` lists them", quoted(word)),
        }),
    }
}

pub(super) fn write_help(out: &mut dyn Write) -> io::Result<()> {
    for (_, name, short, argument, help) in COMMANDS {
        writeln!(
            out,
            "{short:>3}  {:21} {help}",
            format!("{name} {argument}")
        )?;
    }
    writeln!(out, "An empty line repeats the last move.")
}

pub(super) fn number(argument: &str) -> Result<u64, String> {
    argument
        .replace('_', "")
        .parse()
        .map_err(|_| match argument {
            "" => "a number is missing".to_owned(),
            _ => format!("{} is not a whole number below 2^64", quoted(argument)),
        })
}

/// A number from 1; `default`, unless that is 0, stands in for none.
pub(super) fn count(argument: &str, default: u64) -> Result<u64, String> {
    match argument {
        "" if default > 0 => Ok(default),
        _ => Some(number(argument)?)
            .filter(|count| *count > 0)
            .ok_or("the number must be 1 or more".to_owned()),
    }
}
