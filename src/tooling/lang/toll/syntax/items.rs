//! A file, its contract, and the contract's paths and statements.

use super::{
    cursor::{Parsed, Parser},
    lexer::{Kind, tokens},
    tree::{Contract, Declaration, Expression, File, Path, Statement},
};
use crate::tooling::lang::{
    display::suggest,
    source::{Source, Span},
    toll::{
        limits::MAX_VALUE_BYTES,
        types::{Lengths, Type},
    },
};

const CONTRACT_FORM: &str = "a file has one `contract Name(parameters) { … }`, and any tests";
const PATH_FORM: &str =
    "write `path name(arguments) { … }`, perhaps after `open`, `hidden` or `open hidden`";

pub(crate) fn parse_file(source: &Source) -> Parsed<File> {
    let (tokens, comments) = tokens(source)?;
    let mut parser = Parser::new(source, tokens);
    parser.edition()?;
    let mut tests = parser.tests()?;
    parser.expect("contract", CONTRACT_FORM)?;
    let contract = parser.contract()?;
    tests.extend(parser.tests()?);
    if parser.peek().kind != Kind::End {
        return Err(parser.unexpected("a test or the end", CONTRACT_FORM));
    }
    Ok(File {
        contract,
        tests,
        comments,
    })
}

/// A source that is one expression.
pub(crate) fn parse_value(source: &Source) -> Parsed<Expression> {
    let mut parser = Parser::new(source, tokens(source)?.0);
    let value = parser.expression()?;
    if parser.peek().kind != Kind::End {
        let hint = "give one literal; a number is written `1_000`, and an array `[a, b]`";
        return Err(parser.unexpected("the end", hint));
    }
    Ok(value)
}

impl Parser<'_> {
    /// `toll 1;` may open a file. A later number will ask for new words or other bytes.
    fn edition(&mut self) -> Parsed<()> {
        if self.take("toll") {
            self.expect("1", "this release knows only `toll 1;`")?;
            self.end_statement()?;
        }
        Ok(())
    }

    fn contract(&mut self) -> Parsed<Contract> {
        let name = self.word()?;
        self.expect("(", CONTRACT_FORM)?;
        let parameters = self.list(")", |parser| parser.declaration(Self::name))?;
        self.expect("{", CONTRACT_FORM)?;
        let (mut state, mut paths) = (None, Vec::new());
        while !self.take("}") {
            if state.is_none() && self.take("state") {
                self.expect("{", "write `state { name: type, … }`")?;
                state = Some(self.list("}", |parser| parser.declaration(Self::word))?);
            } else {
                paths.push(self.path()?);
            }
        }
        Ok(Contract {
            name,
            parameters,
            state: state.unwrap_or_default(),
            paths,
        })
    }

    fn path(&mut self) -> Parsed<Path> {
        let is_open = self.take("open");
        let is_hidden = self.take("hidden");
        let hint = match self.ahead(0) {
            "state" => "a contract has one `state`; put all the fields in it",
            "test" | "setup" | "" => "close the contract with `}`; tests stand after it",
            _ => PATH_FORM,
        };
        self.expect("path", hint)?;
        let name = self.word()?;
        self.expect("(", PATH_FORM)?;
        Ok(Path {
            name,
            is_open,
            is_hidden,
            arguments: self.list(")", |parser| parser.declaration(Self::name))?,
            body: self.block(Self::statement)?,
        })
    }

    fn declaration(&mut self, name: fn(&mut Self) -> Parsed<Span>) -> Parsed<Declaration> {
        let name = name(self)?;
        self.expect(":", "write `name: type`")?;
        Ok(Declaration {
            name,
            ty: self.ty()?,
        })
    }

    fn ty(&mut self) -> Parsed<Type> {
        const BYTES_FORM: &str =
            "write `bytes[N]` for exactly N bytes, or `bytes[..N]` for at most N";
        const ARRAY_FORM: &str = "write `[type; N]`, with N from 1";
        let start = self.peek().span;
        let simple = [
            Type::Int,
            Type::Bool,
            Type::Key,
            Type::Address,
            Type::Digest,
        ];
        let names = ["int", "bool", "key", "address", "digest", "bytes"];
        if let Some((ty, _)) = simple
            .into_iter()
            .zip(names)
            .find(|(_, name)| self.take(name))
        {
            return Ok(ty);
        }
        let ty = if self.take("bytes") {
            self.expect("[", BYTES_FORM)?;
            let lengths = if self.take("..") {
                Lengths::up_to
            } else {
                Lengths::exactly
            };
            let length = self.size(0, BYTES_FORM)?;
            Type::Bytes(lengths(length))
        } else if self.take("[") {
            let element = self.nested(Self::ty)?;
            self.expect(";", ARRAY_FORM)?;
            Type::Array(element.into(), self.size(1, ARRAY_FORM)?)
        } else {
            let hint =
                "the types are int, bool, bytes[N], bytes[..N], key, address, digest and [T; N]";
            let error = self.unexpected("a type", hint);
            return Err(error.with_suggestion(suggest(self.ahead(0), names)));
        };
        self.expect("]", "close the bracket")?;
        let count = if let Type::Array(_, count) = ty {
            count
        } else {
            0
        };
        if ty.lengths().most.max(count) > MAX_VALUE_BYTES {
            let message = format!("this type passes the limit of {MAX_VALUE_BYTES} bytes");
            let error = self.source.error(start.to(self.last()), message);
            return Err(error.with_hint("commit to long data by its `sha256` or a Merkle root"));
        }
        Ok(ty)
    }

    /// The N of a type. One that is too great for a `u32` is left for the limit to refuse.
    fn size(&mut self, least: u32, hint: &str) -> Parsed<u32> {
        let digits = self.ahead(0).replace('_', "");
        let is_number =
            self.peek().kind == Kind::Number && digits.bytes().all(|digit| digit.is_ascii_digit());
        let size = digits.parse().unwrap_or(u32::MAX);
        if !is_number || size < least {
            return Err(self.unexpected("a size", hint));
        }
        self.advance();
        Ok(size)
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let start = self.peek().span;
        if self.take("require") {
            let condition = self.expression()?;
            self.end_statement()?;
            Ok(Statement::Require(start.to(self.last()), condition))
        } else if self.take("let") {
            let (name, value) = self.binding()?;
            Ok(Statement::Let(name, value))
        } else if self.take("if") {
            self.branches()
        } else {
            let hint = "the statements are `require …;`, `let name = …;` and `if … { }`";
            let error = self.unexpected("a statement or `}`", hint);
            Err(error.with_suggestion(suggest(self.ahead(0), ["require"])))
        }
    }

    /// What follows `if`.
    fn branches(&mut self) -> Parsed<Statement> {
        let mut arms = Vec::new();
        loop {
            arms.push((self.expression()?, self.block(Self::statement)?));
            if !self.take("else") {
                return Ok(Statement::If(arms, Vec::new()));
            }
            if !self.take("if") {
                return Ok(Statement::If(arms, self.block(Self::statement)?));
            }
        }
    }
}
