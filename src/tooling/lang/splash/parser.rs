//! SplashCode's tokens to commands.

use super::command::{Command, Operator};
use crate::{
    consensus::{bytecode::Label, opcode::Opcode},
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        display::suggest,
        emitter::Emitter,
        host::{
            HostFunction,
            literal::{Literal, LiteralError},
        },
        listing::{Listing, append},
        source::{Source, Span},
        text::is_blank,
    },
};

const fn arithmetic(on_ints: Opcode, on_floats: HostFunction) -> Command {
    Command::Arithmetic(Operator { on_ints, on_floats })
}

/// The words that are a command by themselves.
const PLAIN_WORDS: &[(&str, Command)] = &[
    ("ADD", arithmetic(Opcode::Add64, HostFunction::FloatAdd)),
    (
        "SUB",
        arithmetic(Opcode::Sub64, HostFunction::FloatSubtract),
    ),
    (
        "MUL",
        arithmetic(Opcode::Mul64, HostFunction::FloatMultiply),
    ),
    ("DIV", arithmetic(Opcode::Div64, HostFunction::FloatDivide)),
    ("DUP", Command::Pick(0)),
    ("DROP", Command::Drop),
    ("HASH", Command::Hash),
    ("FIN", Command::Fin),
    ("PRINT", Command::Print(HostFunction::Write)),
    ("PRINTLN", Command::Print(HostFunction::WriteLine)),
    ("INPUT", Command::Input),
    ("HEIGHT", Command::Height),
    ("TOTAL_COINS", Command::TotalCoins),
    ("CALLER", Command::Caller),
    ("TX_HASH", Command::TxHash),
    ("VERIFY_SIG", Command::VerifySignature),
    ("LESS", Command::Order(Opcode::Lt64)),
    ("GREATER", Command::Order(Opcode::Gt64)),
    ("VERIFY", Command::Verify),
];
const OTHER_WORDS: [&str; 12] = [
    "IF",
    "ENDIF",
    "FUNC",
    "ENDFUNC",
    "MARK",
    "GOTO",
    "PICK",
    "ROLL",
    "TX_INT",
    "TX_STRING",
    "TRUE",
    "FALSE",
];

pub(super) fn tokens(source: &Source) -> impl Iterator<Item = &str> {
    let tokens = source.text().lines().flat_map(|line| {
        let mut is_in_string = false;
        line.split(move |letter: char| {
            is_in_string ^= letter == '"';
            letter == ',' && !is_in_string
        })
    });
    tokens
        .map(|token| token.trim_matches(is_blank))
        .filter(|token| !token.is_empty())
}

/// `None` for a token that does not look like a literal.
pub(super) fn literal(source: &Source, token: &str) -> Result<Option<Literal>, Diagnostic> {
    let span = source.span_of(token);
    match Literal::parse(source.literal(span)?) {
        Ok(literal) => Ok(Some(literal)),
        Err(LiteralError::Unknown) => Ok(None),
        Err(error @ LiteralError::BadQuotes) => Err(source
            .error(span, error.to_string())
            .with_hint("close it on its line, and put a comma after it")),
        Err(error @ LiteralError::BadHex) => Err(source
            .error(span, error.to_string())
            .with_hint("write bytes as in `0xab01`, on one line")),
        Err(error) => Err(source
            .error(span, error.to_string())
            .with_hint("an INT is signed, and a FLOAT is finite")),
    }
}

pub(super) fn parse(source: &Source, out: &mut Emitter) -> Result<Listing<Command>, Diagnostic> {
    let (commands, open_ifs, open_funcs) = Default::default();
    let mut parser = Parser {
        source,
        tokens: &mut tokens(source),
        out,
        commands,
        open_ifs,
        open_funcs,
    };
    while let Some(token) = parser.tokens.next() {
        let (command, span) = parser.command(token)?;
        append(&mut parser.commands, command, span, source)?;
    }
    for (word, open) in [("IF", parser.open_ifs), ("FUNC", parser.open_funcs)] {
        if let Some((_, span)) = open.last() {
            let hint = format!("add `END{word}` after its body");
            return Err(source
                .error(*span, format!("this `{word}` has no end"))
                .with_hint(hint));
        }
    }
    Ok(parser.commands)
}

struct Parser<'a, 'p> {
    source: &'a Source,
    tokens: &'p mut dyn Iterator<Item = &'a str>,
    out: &'p mut Emitter,
    commands: Listing<Command>,
    /// The labels of the ends that are still to come.
    open_ifs: Listing<Label>,
    open_funcs: Listing<Label>,
}

impl<'a> Parser<'a, '_> {
    fn command(&mut self, token: &'a str) -> Result<(Command, Span), Diagnostic> {
        let span = self.source.span_of(token);
        let command = match token {
            "IF" => return Ok(self.open_if(span)),
            "ENDIF" | "ENDFUNC" => self.close(token, span)?,
            "TX_INT" => Command::TxInt(self.field(token, span)?),
            "TX_STRING" => Command::TxString(self.field(token, span)?),
            "FUNC" | "MARK" | "GOTO" => return self.with_name(token, span),
            "PICK" => Command::Pick(self.depth(token, span)?),
            "ROLL" => Command::Roll(self.depth(token, span)?),
            _ => match PLAIN_WORDS.iter().find(|(word, _)| *word == token) {
                Some((_, command)) => command.clone(),
                None => Command::Push(
                    literal(self.source, token)?.ok_or_else(|| self.unknown(token, span))?,
                ),
            },
        };
        Ok((command, span))
    }

    fn close(&mut self, word: &str, span: Span) -> Result<Command, Diagnostic> {
        let opener = word.trim_start_matches("END");
        let open = if opener == "IF" {
            &mut self.open_ifs
        } else {
            &mut self.open_funcs
        };
        let Some((end, _)) = open.pop() else {
            return Err(self
                .source
                .error(span, format!("this `{word}` ends nothing"))
                .with_hint(format!("remove it, or add the `{opener}` that it ends")));
        };
        Ok(Command::Place(end, None))
    }

    fn open_if(&mut self, span: Span) -> (Command, Span) {
        let end = self.out.label();
        self.open_ifs.push((end, span));
        let mut digest = [0; 32];
        if let [
            ..,
            (Command::Hash, hash),
            (Command::Push(Literal::String(text)), _),
        ] = &self.commands[..]
            && !text.iter().any(u8::is_ascii_uppercase)
            && hex::decode_to_slice(text, &mut digest).is_ok()
        {
            let span = hash.to(span);
            self.commands.truncate(self.commands.len() - 2);
            return (Command::IfHashIs(Box::new(digest), end), span);
        }
        (Command::If(end), span)
    }

    fn with_name(&mut self, word: &str, word_span: Span) -> Result<(Command, Span), Diagnostic> {
        let token = self.tokens.next().unwrap_or(self.source.slice(word_span));
        let span = self.source.span_of(token);
        let Some(Literal::String(name)) = literal(self.source, token)? else {
            let hint = format!("write it as `{word}, \"name\"`");
            return Err(self
                .source
                .error(span, format!("`{word}` needs a STRING after it"))
                .with_hint(hint));
        };
        let name = String::from_utf8_lossy(&name);
        let (label, span) = (self.out.named_label(&name, span), word_span.to(span));
        if word == "FUNC" {
            let end = self.out.label();
            self.open_funcs.push((end, span));
            append(&mut self.commands, Command::Func(end), span, self.source)?;
        }
        let command = match word {
            "GOTO" => Command::Goto(label),
            _ => Command::Place(label, Some(name.into())),
        };
        Ok((command, span))
    }

    /// Reads the operand of `PICK` or `ROLL`, and gives the number of values above the one it means.
    fn depth(&mut self, word: &str, word_span: Span) -> Result<u32, Diagnostic> {
        let place = self.number(word, word_span, 1);
        let hint = || format!("`{word}, 1` means the top of the stack");
        Ok(place.map_err(|error| error.with_hint(hint()))? - 1)
    }

    fn field(&mut self, word: &str, word_span: Span) -> Result<u32, Diagnostic> {
        let hint = || format!("write the field's number after it, as in `{word}, 8`");
        self.number(word, word_span, 0)
            .map_err(|error| error.with_hint(hint()))
    }

    fn number(&mut self, word: &str, word_span: Span, least: u32) -> Result<u32, Diagnostic> {
        let token = self.tokens.next().unwrap_or(self.source.slice(word_span));
        match token.parse() {
            Ok(number) if number >= least => Ok(number),
            _ => {
                let message = format!(
                    "`{word}` needs an INT from {least} to {} after it",
                    u32::MAX
                );
                Err(self.source.error(self.source.span_of(token), message))
            }
        }
    }

    fn unknown(&self, token: &str, span: Span) -> Diagnostic {
        self.source
            .error(span, format!("unknown word {}", quoted(token)))
            .with_hint("commas separate tokens, and a STRING stands in double quotes")
            .with_suggestion(suggest(
                token,
                PLAIN_WORDS.iter().map(|(word, _)| *word).chain(OTHER_WORDS),
            ))
    }
}
