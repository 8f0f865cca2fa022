//! A place among the tokens, and the ways to go on from it.

use super::lexer::{Kind, Token};
use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    source::{Source, Span},
    toll::limits::MAX_NESTING,
};

/// The words that cannot be names. All others, `key` and `min` among them, are known by their place.
const RESERVED: &[&str] = &[
    "require", "let", "if", "else", "and", "or", "not", "of", "true", "false", "coin", "tx",
    "state",
];

pub(super) type Parsed<T> = Result<T, Diagnostic>;

pub(super) struct Parser<'a> {
    pub(super) source: &'a Source,
    /// Never empty, as the last is the end.
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(source: &'a Source, tokens: Vec<Token>) -> Self {
        Self {
            source,
            tokens,
            next: 0,
            depth: 0,
        }
    }

    fn token(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub(super) fn peek(&self) -> Token {
        self.token(self.next)
    }

    /// The text of the token that is `distance` after the next.
    pub(super) fn ahead(&self, distance: usize) -> &'a str {
        self.source.slice(self.token(self.next + distance).span)
    }

    pub(super) fn advance(&mut self) -> Span {
        self.next += 1;
        self.last()
    }

    /// The token that was taken last.
    pub(super) fn last(&self) -> Span {
        self.token(self.next.saturating_sub(1)).span
    }

    pub(super) fn take(&mut self, text: &str) -> bool {
        let is_next = self.ahead(0) == text;
        self.next += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, text: &str, hint: &str) -> Parsed<()> {
        if self.take(text) {
            return Ok(());
        }
        Err(self.unexpected(&quoted(text), hint))
    }

    /// A missing `;` is shown where it belongs, which is seldom the line of the next token.
    pub(super) fn end_statement(&mut self) -> Parsed<()> {
        if self.take(";") {
            return Ok(());
        }
        if self.ahead(0) == "=" {
            return Err(self.unexpected("`;`", "compare with `==`"));
        }
        let message = format!("expected `;` after this, found {}", self.found());
        let error = self.source.error(self.last(), message);
        Err(error.with_hint("a statement ends with `;`"))
    }

    fn found(&self) -> String {
        match self.peek().kind {
            Kind::End => "the end".to_owned(),
            _ => quoted(self.ahead(0)),
        }
    }

    pub(super) fn unexpected(&self, wanted: &str, hint: &str) -> Diagnostic {
        let message = format!("expected {wanted}, found {}", self.found());
        self.source.error(self.peek().span, message).with_hint(hint)
    }

    /// Any word.
    pub(super) fn word(&mut self) -> Parsed<Span> {
        if self.peek().kind != Kind::Word {
            let hint = "a name has letters, digits and `_`, and does not begin with a digit";
            return Err(self.unexpected("a name", hint));
        }
        Ok(self.advance())
    }

    /// A word that is not reserved.
    pub(super) fn name(&mut self) -> Parsed<Span> {
        if RESERVED.contains(&self.ahead(0)) {
            return Err(self.unexpected("a name", "this word is Toll's own; choose another"));
        }
        self.word()
    }

    /// Items with commas between them, and perhaps after them, up to and with `closer`.
    pub(super) fn list<T>(
        &mut self,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(closer) {
            items.push(item(self)?);
            if !self.take(",") && self.ahead(0) != closer {
                let wanted = format!("`,` or {}", quoted(closer));
                return Err(self.unexpected(&wanted, "put a comma between two items"));
            }
        }
        Ok(items)
    }

    /// Statements between braces.
    pub(super) fn block<T>(&mut self, statement: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("{", "statements stand between `{` and `}`")?;
        self.nested(|parser| {
            let mut statements = Vec::new();
            while !parser.take("}") {
                statements.push(statement(parser)?);
            }
            Ok(statements)
        })
    }

    /// Parses one level further in.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            let message = format!("the nesting passes the limit of {MAX_NESTING} levels here");
            let error = self.source.error(self.peek().span, message);
            return Err(error.with_hint("name an inner part with `let`, or use `else if`"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }
}
