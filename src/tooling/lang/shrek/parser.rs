//! SHREK's letters to commands.

use std::iter;

use super::command::Command;
use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    source::{Source, Span},
    text::is_blank,
};

const LETTERS: [char; 5] = ['S', 'H', 'R', 'E', 'K'];
const LABEL_FORM: &str =
    "a label is one or more of the letters SHREK between two `!`, such as `!HK!`";

pub(super) fn commands(
    source: &Source,
) -> impl Iterator<Item = Result<(Command<'_>, Span), Diagnostic>> {
    let mut parser = Parser {
        source,
        rest: source.text(),
    };
    iter::from_fn(move || {
        parser.skip_blanks();
        parser
            .rest
            .chars()
            .next()
            .map(|letter| parser.command(letter))
    })
}

struct Parser<'a> {
    source: &'a Source,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start_matches(is_blank);
        while self.rest.starts_with('#') {
            self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            self.rest = self.rest.trim_start_matches(is_blank);
        }
    }

    fn take(&mut self, bytes: usize) -> Span {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        self.source.span_of(taken)
    }

    fn command(&mut self, letter: char) -> Result<(Command<'a>, Span), Diagnostic> {
        if letter == '!' {
            return self
                .label()
                .map(|(name, span)| (Command::Label(name), span));
        }
        let span = self.take(letter.len_utf8());
        let command = match letter {
            'S' => Command::Push(0),
            'H' => Command::Pop,
            'R' => Command::Bump(1),
            'E' => Command::Call(None),
            'K' => return self.jump(span),
            _ => {
                let message = format!("{} is not a SHREK command", quoted(self.source.slice(span)));
                let hint =
                    "the commands are the capitals S, H, R, E and K, and a comment starts with `#`";
                return Err(self.source.error(span, message).with_hint(hint));
            }
        };
        Ok((command, span))
    }

    fn jump(&mut self, letter: Span) -> Result<(Command<'a>, Span), Diagnostic> {
        self.skip_blanks();
        if !self.rest.starts_with('!') {
            return Err(self
                .source
                .error(letter, "`K` needs a label after it")
                .with_hint(LABEL_FORM));
        }
        self.label()
            .map(|(name, span)| (Command::Jump(None, name), letter.to(span)))
    }

    /// The text starts with `!`. The name that is given includes both.
    fn label(&mut self) -> Result<(&'a str, Span), Diagnostic> {
        let after_letters = self.rest[1..].trim_start_matches(LETTERS);
        let opened = self.rest.len() - after_letters.len();
        if opened == 1 || !after_letters.starts_with('!') {
            let span = self.take(opened);
            return Err(self
                .source
                .error(span, "this label is not complete")
                .with_hint(LABEL_FORM));
        }
        let span = self.take(opened + 1);
        Ok((self.source.slice(span), span))
    }
}
