//! Simplelang's lines to commands.

use std::{collections::HashMap, iter::Peekable};

use super::command::{Argument, Command, Program, Variable};
use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    display::suggest,
    listing::{append, is_integer, without_comment},
    source::{Source, Span},
    text::is_blank,
};

/// How each command is written.
const FORMS: &[&str] = &[
    "ADD &variable VALUE",
    "REV &variable",
    "DEL &variable",
    "INP &variable",
    "PRT VALUE",
    "PUSH VALUE",
    "POP &variable",
    "JMP CONDITION LINE",
    "CALL LINE",
    "RET VALUE",
    "#declare_and_skip &variable",
    "#end_of_declaration",
    "#print_declarated_variables",
];
/// Each stands for the line that is its index further on.
const POSITIONS: [&str; 3] = ["%HERE%", "%NEXT%", "%AFTER_NEXT%"];

pub(super) fn parse(source: &Source) -> Result<Program<'_>, Diagnostic> {
    let program = Program {
        lines: Vec::new(),
        names: Vec::new(),
    };
    let mut parser = Parser {
        source,
        program,
        variables: HashMap::new(),
        skipping: Vec::new(),
    };
    for text in source.text().lines() {
        let code = without_comment(text).trim_matches(is_blank);
        let mut words = code
            .split(is_blank)
            .filter(|word| !word.is_empty())
            .peekable();
        let span = source.span_of(code);
        let command = match words.next() {
            Some(name) => parser.command(&mut Line { name, words, span })?,
            None => Command::Nothing,
        };
        append(&mut parser.program.lines, command, span, source)?;
    }
    // Jumping to these ends the program anyway, and they must not change its bytes.
    while parser
        .program
        .lines
        .pop_if(|(_, span)| span.range().is_empty())
        .is_some()
    {}
    match parser.skipping.first() {
        Some(line) => Err(source
            .error(parser.program.lines[*line].1, "this declaration has no end")
            .with_hint("add a line `#end_of_declaration` after its body")),
        None => Ok(parser.program),
    }
}

struct Parser<'a> {
    source: &'a Source,
    program: Program<'a>,
    variables: HashMap<&'a str, Variable>,
    /// The lines of each `#declare_and_skip` since the last `#end_of_declaration`.
    skipping: Vec<usize>,
}

/// A line's first word, and those still to be read.
struct Line<'a, Words: Iterator<Item = &'a str>> {
    name: &'a str,
    words: Peekable<Words>,
    span: Span,
}

fn name_in(form: &str) -> &str {
    form.split_once(' ').map_or(form, |(name, _)| name)
}

fn is_variable(word: &str) -> bool {
    word.len() > 1 && word.starts_with('&')
}

impl<'a> Parser<'a> {
    fn command(
        &mut self,
        line: &mut Line<'a, impl Iterator<Item = &'a str>>,
    ) -> Result<Command, Diagnostic> {
        let command = match line.name {
            "ADD" => Command::Add(self.variable(line)?, self.argument(line)?),
            "REV" => Command::Negate(self.variable(line)?),
            "DEL" => Command::Delete(self.variable(line)?),
            "INP" => Command::Input(self.variable(line)?),
            "PRT" => Command::Print(self.argument(line)?),
            "PUSH" => Command::Push(self.argument(line)?),
            "POP" if line.words.peek().is_none() => Command::Pop(None),
            "POP" => match self.argument(line)? {
                Argument::Variable(variable) => Command::Pop(Some(variable)),
                Argument::Constant(_) => Command::Pop(None),
            },
            "JMP" => Command::Jump {
                condition: self.argument(line)?,
                target: self.argument(line)?,
            },
            "CALL" => Command::Call(self.argument(line)?),
            "RET" => Command::Return(self.argument(line)?),
            "#declare_and_skip" => {
                let here = self.program.lines.len();
                self.skipping.push(here);
                Command::DeclareAndSkip {
                    variable: self.variable(line)?,
                    end: here,
                }
            }
            "#end_of_declaration" => self.end_declarations(),
            "#print_declarated_variables" => Command::PrintVariables,
            name if is_variable(name) => Command::Declare(self.intern(name)?, self.argument(line)?),
            name => return Err(self.unknown_command(name)),
        };
        match line.words.next() {
            Some(spare) => Err(self.misuse(
                line.name,
                self.source.span_of(spare),
                "this is one argument too many",
            )),
            None => Ok(command),
        }
    }

    fn unknown_command(&self, name: &str) -> Diagnostic {
        let hint =
            "a line starts with a command in capitals, a `&variable`, a `#directive` or `//`";
        let message = format!("unknown command {}", quoted(name));
        let names = FORMS.iter().map(|form| name_in(form));
        self.source
            .error(self.source.span_of(name), message)
            .with_hint(hint)
            .with_suggestion(suggest(name, names))
    }

    fn end_declarations(&mut self) -> Command {
        let here = self.program.lines.len();
        for line in self.skipping.drain(..) {
            if let (Command::DeclareAndSkip { end, .. }, _) = &mut self.program.lines[line] {
                *end = here;
            }
        }
        Command::Nothing
    }

    fn word(
        &self,
        line: &mut Line<'a, impl Iterator<Item = &'a str>>,
    ) -> Result<&'a str, Diagnostic> {
        line.words
            .next()
            .ok_or_else(|| self.misuse(line.name, line.span, "an argument is missing"))
    }

    fn variable(
        &mut self,
        line: &mut Line<'a, impl Iterator<Item = &'a str>>,
    ) -> Result<Variable, Diagnostic> {
        match self.word(line)? {
            name if is_variable(name) => self.intern(name),
            other => Err(self.misuse(
                line.name,
                self.source.span_of(other),
                "this must be a variable",
            )),
        }
    }

    fn argument(
        &mut self,
        line: &mut Line<'a, impl Iterator<Item = &'a str>>,
    ) -> Result<Argument, Diagnostic> {
        let word = self.word(line)?;
        if is_variable(word) {
            return self.intern(word).map(Argument::Variable);
        }
        if let Some(ahead) = POSITIONS.iter().position(|position| *position == word) {
            return Ok(Argument::Constant(
                (self.program.lines.len() + ahead) as i32,
            ));
        }
        let fault = match word.parse() {
            Ok(value) => return Ok(Argument::Constant(value)),
            Err(_) if is_integer(word) => "does not fit in 32 bits",
            Err(_) => "is not a value",
        };
        let hint =
            "a value is a signed 32-bit number, a `&variable`, %HERE%, %NEXT% or %AFTER_NEXT%";
        let message = format!("{} {fault}", quoted(word));
        Err(self
            .source
            .error(self.source.span_of(word), message)
            .with_hint(hint)
            .with_suggestion(suggest(word, POSITIONS)))
    }

    /// Names are printed, so they must be exactly what was typed.
    fn intern(&mut self, name: &'a str) -> Result<Variable, Diagnostic> {
        self.source.literal(self.source.span_of(name))?;
        let names = &mut self.program.names;
        Ok(*self.variables.entry(name).or_insert_with(|| {
            names.push(name);
            names.len() - 1
        }))
    }

    fn misuse(&self, command: &str, span: Span, message: &str) -> Diagnostic {
        let form = FORMS
            .iter()
            .find(|form| name_in(form) == command)
            .unwrap_or(&"&variable VALUE");
        self.source
            .error(span, message)
            .with_hint(format!("the form is `{form}`"))
    }
}
