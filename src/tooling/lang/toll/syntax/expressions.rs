//! Expressions, from the loosest operator to the tightest.

use super::{
    cursor::{Parsed, Parser},
    lexer::Kind,
    tree::{Argument, Expression, Form},
};
use crate::tooling::lang::{
    source::Span,
    toll::operations::{Arithmetic, Comparison},
};

/// No value has more than this many `.`, `[i]` and `[i..j]` after it.
const MAX_SUFFIXES: usize = 8;

type Level<'a> = fn(&mut Parser<'a>) -> Parsed<Expression>;

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.nested(|parser| parser.run_of("or", Self::conjunction, Form::Or))
    }

    fn conjunction(&mut self) -> Parsed<Expression> {
        self.run_of("and", Self::negation, Form::And)
    }

    fn negation(&mut self) -> Parsed<Expression> {
        let start = self.peek().span;
        if !self.take("not") {
            return self.comparison();
        }
        let operand = self.nested(Self::negation)?;
        Ok(self.ending_here(start, Form::Not(operand.into())))
    }

    fn comparison(&mut self) -> Parsed<Expression> {
        let start = self.peek().span;
        let left = self.join()?;
        let Some(comparison) = Comparison::from_sign(self.ahead(0)) else {
            return Ok(left);
        };
        self.advance();
        let right = self.join()?;
        if Comparison::from_sign(self.ahead(0)).is_some() {
            let error = self
                .source
                .error(self.peek().span, "comparisons do not chain");
            return Err(error.with_hint("write `a < b and b < c`"));
        }
        Ok(self.ending_here(start, Form::Compare(comparison, [left, right].into())))
    }

    fn join(&mut self) -> Parsed<Expression> {
        self.run_of("++", Self::sum, Form::Join)
    }

    fn sum(&mut self) -> Parsed<Expression> {
        self.arithmetic(&[Arithmetic::Add, Arithmetic::Subtract], Self::product)
    }

    fn product(&mut self) -> Parsed<Expression> {
        use Arithmetic::{Divide, Multiply, Remainder};
        self.arithmetic(&[Multiply, Divide, Remainder], Self::negative)
    }

    fn negative(&mut self) -> Parsed<Expression> {
        let start = self.peek().span;
        if !self.take("-") {
            return self.with_suffixes();
        }
        let operand = self.nested(Self::negative)?;
        Ok(self.ending_here(start, Form::Negate(operand.into())))
    }

    fn run_of(
        &mut self,
        operator: &str,
        operand: Level<'a>,
        form: fn(Vec<Expression>) -> Form,
    ) -> Parsed<Expression> {
        let start = self.peek().span;
        let first = operand(self)?;
        if self.ahead(0) != operator {
            return Ok(first);
        }
        let mut operands = vec![first];
        while self.take(operator) {
            operands.push(operand(self)?);
        }
        Ok(self.ending_here(start, form(operands)))
    }

    fn arithmetic(&mut self, allowed: &[Arithmetic], operand: Level<'a>) -> Parsed<Expression> {
        let start = self.peek().span;
        let first = operand(self)?;
        let (mut operators, mut operands) = (Vec::new(), Vec::new());
        while let Some(&operator) = allowed.iter().find(|next| self.take(next.sign())) {
            operators.push(operator);
            operands.push(operand(self)?);
        }
        if operators.is_empty() {
            return Ok(first);
        }
        operands.insert(0, first);
        Ok(self.ending_here(start, Form::Arithmetic(operators, operands)))
    }

    fn with_suffixes(&mut self) -> Parsed<Expression> {
        let start = self.peek().span;
        let mut value = self.primary()?;
        for _ in 0..=MAX_SUFFIXES {
            let form = if self.take(".") {
                Form::Member(value.into(), self.word()?)
            } else if self.take("[") {
                self.index_or_slice(value)?
            } else {
                return Ok(value);
            };
            value = self.ending_here(start, form);
        }
        let message = format!("this passes the limit of {MAX_SUFFIXES} `.` and `[]` in a row");
        let error = self.source.error(self.last(), message);
        Err(error.with_hint("name an inner part with `let`"))
    }

    fn index_or_slice(&mut self, value: Expression) -> Parsed<Form> {
        let index = self.expression()?;
        let form = if self.take("..") {
            Form::Slice([value, index, self.expression()?].into())
        } else {
            Form::Index(value.into(), index.into())
        };
        self.expect("]", "write `array[i]` or `bytes[i..j]`")?;
        Ok(form)
    }

    fn primary(&mut self) -> Parsed<Expression> {
        let token = self.peek();
        let form = match (token.kind, self.ahead(0)) {
            (Kind::Number, _) => Form::Number(self.advance()),
            (Kind::Text, _) => Form::Text(self.text()?.into_bytes()),
            (Kind::Word, word @ ("true" | "false")) => {
                self.advance();
                Form::Bool(word == "true")
            }
            (Kind::Word, "coin" | "tx" | "state") => Form::Name(self.advance()),
            (Kind::Word, "not") => return Err(self.unexpected("a value", "write `(not …)`")),
            (Kind::Word, "require" | "let" | "if" | "else" | "and" | "or" | "of") => {
                return Err(self.unexpected("a value", "something is missing before this word"));
            }
            (Kind::Word, _) if self.ahead(1) == "(" => {
                Form::Call(self.advance(), self.arguments()?)
            }
            (Kind::Word, _) => Form::Name(self.advance()),
            _ if self.take("[") => Form::Array(self.list("]", Self::expression)?),
            _ if self.take("(") => {
                let inner = self.expression()?;
                self.expect(")", "close the parenthesis")?;
                return Ok(inner);
            }
            _ => return Err(self.unexpected("a value", "write a literal, a name or a call")),
        };
        let value = self.ending_here(token.span, form);
        if matches!(value.form, Form::Number(_) | Form::Name(_)) && self.take("of") {
            return self.count_of(value);
        }
        Ok(value)
    }

    /// What follows `K of`.
    fn count_of(&mut self, count: Expression) -> Parsed<Expression> {
        let start = count.span;
        let form = if self.take("signed") {
            Form::Signers
        } else {
            Form::Choice
        };
        self.expect("(", "write `K of signed(k1, k2)` or `K of (a, b)`")?;
        let operands = self.list(")", Self::expression)?;
        Ok(self.ending_here(start, form(count.into(), operands)))
    }

    pub(super) fn arguments(&mut self) -> Parsed<Vec<Argument>> {
        self.expect(
            "(",
            "arguments stand in parentheses, even if there are none",
        )?;
        self.list(")", |parser| {
            let mut name = None;
            if parser.ahead(1) == ":" {
                name = Some(parser.word()?);
                parser.advance();
            }
            let value = parser.expression()?;
            Ok(Argument { name, value })
        })
    }

    /// What follows `let`.
    pub(super) fn binding(&mut self) -> Parsed<(Span, Expression)> {
        let name = self.name()?;
        self.expect("=", "write `let name = value;`, with no type")?;
        let value = self.expression()?;
        self.end_statement()?;
        Ok((name, value))
    }

    /// A string, without its quotes and escapes.
    pub(super) fn text(&mut self) -> Parsed<String> {
        if self.peek().kind != Kind::Text {
            return Err(self.unexpected("text", "put it between double quotes"));
        }
        let written = self.source.literal(self.advance())?;
        let mut letters = written[1..written.len() - 1].chars();
        let mut text = String::new();
        while let Some(letter) = letters.next() {
            text.extend(if letter == '\\' {
                letters.next()
            } else {
                Some(letter)
            });
        }
        Ok(text)
    }

    fn ending_here(&self, start: Span, form: Form) -> Expression {
        let span = start.to(self.last());
        Expression { span, form }
    }
}
