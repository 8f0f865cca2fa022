//! The tests in a contract's file.

use super::{
    cursor::{Parsed, Parser},
    tree::{Expectation, Form, Test, TestStatement},
};

impl Parser<'_> {
    /// All the `test "name" { … }` and `setup { … }` that come next.
    pub(super) fn tests(&mut self) -> Parsed<Vec<Test>> {
        let mut tests = Vec::new();
        loop {
            let name = if self.take("test") {
                Some(self.text()?)
            } else if self.take("setup") {
                None
            } else {
                return Ok(tests);
            };
            let span = self.last();
            let body = self.block(Self::test_statement)?;
            tests.push(Test { span, name, body });
        }
    }

    fn test_statement(&mut self) -> Parsed<TestStatement> {
        if self.take("let") {
            let (name, value) = self.binding()?;
            return Ok(TestStatement::Let(name, value));
        }
        if matches!(self.ahead(0), "accept" | "refuse") && self.ahead(1) != "=" {
            return self.expectation().map(TestStatement::Expect);
        }
        let first = self.expression()?;
        let statement = if matches!(first.form, Form::Call(..)) {
            TestStatement::Add(first)
        } else {
            let hint = "a test sets values with `name = value;`, and has `accept path();` or `refuse path();`";
            self.expect("=", hint)?;
            TestStatement::Set(first, self.expression()?)
        };
        self.end_statement()?;
        Ok(statement)
    }

    fn expectation(&mut self) -> Parsed<Expectation> {
        let is_accepted = self.ahead(0) == "accept";
        let start = self.advance();
        let path = self.word()?;
        let arguments = self.arguments()?;
        let mut evidence = Vec::new();
        if self.take("with") {
            evidence.push(self.expression()?);
            while self.take(",") && self.ahead(0) != ";" {
                evidence.push(self.expression()?);
            }
        }
        let mut refused_at = None;
        if !is_accepted && self.take("at") {
            refused_at = Some(self.text()?);
        }
        self.end_statement()?;
        Ok(Expectation {
            span: start.to(self.last()),
            is_accepted,
            path,
            arguments,
            evidence,
            refused_at,
        })
    }
}
