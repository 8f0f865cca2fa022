//! Literals, names and operators.

use super::scope::{Checked, Checker, Typed};
use crate::{
    consensus::value::Value,
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        source::Span,
        toll::{
            contract::Id,
            limits::MAX_VALUE_BYTES,
            literals::ADDRESS_SYMBOLS,
            operations::{Arithmetic, Comparison, Operation, join, number},
            syntax::tree::{Expression, Form},
            types::{DIGEST_BYTES, Lengths, Type},
        },
    },
};

impl Checker<'_> {
    pub(crate) fn value(&mut self, expression: &Expression) -> Checked<Typed> {
        let span = expression.span;
        if let Some((value, ty)) = self.literals.plain(expression)? {
            self.check_length(ty.lengths(), span)?;
            let id = self.constant(value, span)?;
            return Ok(Typed { id, ty });
        }
        match &expression.form {
            Form::Name(name) => self.name(*name),
            Form::Member(owner, name) => self.member(owner, *name, span),
            Form::Index(array, index) => self.index(array, index, span),
            Form::Slice(parts) => self.slice(parts, span),
            Form::Call(name, arguments) => self.call(*name, arguments, span),
            Form::Negate(operand) => {
                let zero = self.constant(Value::long(0), span)?;
                let operands = vec![zero, self.typed(operand, &Type::Int)?];
                let operation = Operation::Arithmetic(vec![Arithmetic::Subtract]);
                self.result(operation, operands, Type::Int, span)
            }
            Form::Arithmetic(operators, operands) => self.arithmetic(operators, operands, span),
            Form::Join(parts) => self.join(parts, span),
            Form::Compare(comparison, sides) => self.compare(*comparison, sides, span),
            Form::Not(operand) => {
                let operands = vec![self.typed(operand, &Type::Bool)?];
                self.result(Operation::Not, operands, Type::Bool, span)
            }
            Form::And(operands) => self.logic(Operation::And, operands, span),
            Form::Or(operands) => self.logic(Operation::Or, operands, span),
            Form::Signers(..) | Form::Choice(..) => Err(self.misplaced_condition(span)),
            _ => Err(self.error(
                span,
                "an array can only be a parameter",
                "make it one, or write the keys out as in `2 of signed(a, b, c)`",
            )),
        }
    }

    pub(super) fn misplaced_condition(&self, span: Span) -> Diagnostic {
        self.error(
            span,
            "this is a condition, which needs evidence, and not a value",
            "it stands only in a `require`, joined by `and`, `or` and `K of`, and never under `not`",
        )
    }

    /// A value of the type that is `wanted`, as which a literal is read.
    pub(crate) fn typed(&mut self, expression: &Expression, wanted: &Type) -> Checked<Id> {
        let span = expression.span;
        if let Some(value) = self.literals.named_bytes(expression, wanted)? {
            let id = self.constant(value, span)?;
            if *wanted == Type::Key {
                self.check_keys(id, span)?;
            }
            return Ok(id);
        }
        let Typed { id, ty } = self.value(expression)?;
        if !ty.fits(wanted) {
            return Err(self.mismatch(wanted, &ty, span));
        }
        Ok(id)
    }

    pub(super) fn mismatch(&self, wanted: &Type, found: &Type, span: Span) -> Diagnostic {
        let is_bytes = |ty: &Type| matches!(ty, Type::Bytes(_));
        let hint = match (wanted, found) {
            (_, Type::Array(..)) => "take one element, as in `array[0]`".to_owned(),
            (Type::Bool, _) => "compare it with something, as in `x != 0`".to_owned(),
            (_, Type::Bool) => "a bool can only be tested: use `if`".to_owned(),
            (Type::Address, Type::Key) => {
                "a key is not an address; take its owner's address as a parameter".to_owned()
            }
            (Type::Bytes(_), _) if is_bytes(found) => {
                "take a slice, as in `b[0..8]`, or change the type".to_owned()
            }
            (Type::Bytes(_), _) => "write `bytes(x)` for its bytes".to_owned(),
            _ if is_bytes(found) => {
                let length = wanted.lengths().most;
                format!("`{wanted}(b)` makes one of exactly {length} bytes")
            }
            _ if wanted.is_named_bytes() && found.is_named_bytes() => {
                format!("they are not interchangeable; if you mean it, write `{wanted}(bytes(x))`")
            }
            _ => format!("give a value of type `{wanted}`"),
        };
        self.error(span, format!("expected `{wanted}`, found `{found}`"), hint)
    }

    /// Bytes of any type, and the lengths that the type allows.
    pub(super) fn bytes(&mut self, expression: &Expression) -> Checked<(Id, Lengths)> {
        match self.value(expression)? {
            Typed {
                id,
                ty: Type::Bytes(lengths),
            } => Ok((id, lengths)),
            Typed { ty, .. } => {
                Err(self.mismatch(&Type::Bytes(Lengths::ANY), &ty, expression.span))
            }
        }
    }

    /// An int that must be known now. `what` names it in a message.
    pub(super) fn constant_int(&mut self, expression: &Expression, what: &str) -> Checked<i64> {
        let id = self.typed(expression, &Type::Int)?;
        self.nodes.constant(id).map(number).ok_or_else(|| {
            let hint = "a constant is made of literals, parameters and `let`s of constants";
            self.error(expression.span, format!("{what} must be a constant"), hint)
        })
    }

    /// The result of an operation, whose type has one length.
    pub(super) fn result(
        &mut self,
        operation: Operation,
        operands: Vec<Id>,
        ty: Type,
        span: Span,
    ) -> Checked<Typed> {
        let id = self.apply(operation, operands, ty.lengths(), span)?;
        Ok(Typed { id, ty })
    }

    fn name(&mut self, span: Span) -> Checked<Typed> {
        if let Some(value) = self.look_up(span) {
            return Ok(value);
        }
        let name = self.text(span);
        if matches!(name, "coin" | "tx" | "state") {
            let hint = "name one of its fields, as in `coin.amount`, `tx.fee` or `state.owner`";
            return Err(self.error(span, format!("{} is not a value", quoted(name)), hint));
        }
        if name.len() <= ADDRESS_SYMBOLS || !name.contains('1') {
            return Err(self.unknown_name(span));
        }
        let address = self.literals.address(name, span)?;
        Ok(Typed {
            id: self.constant(address, span)?,
            ty: Type::Address,
        })
    }

    /// Only the constants at the start are folded, as another order could overflow elsewhere.
    fn arithmetic(
        &mut self,
        operators: &[Arithmetic],
        expressions: &[Expression],
        span: Span,
    ) -> Checked<Typed> {
        let mut operands = vec![self.typed(&expressions[0], &Type::Int)?];
        let mut left_to_do = Vec::new();
        for (&operator, expression) in operators.iter().zip(&expressions[1..]) {
            operands.push(self.typed(expression, &Type::Int)?);
            left_to_do.push(operator);
            if operands.iter().all(|id| self.nodes.constant(*id).is_some()) {
                let operation = Operation::Arithmetic(std::mem::take(&mut left_to_do));
                let so_far = span.to(expression.span);
                operands = vec![self.result(operation, operands, Type::Int, so_far)?.id];
            }
        }
        match operands[..] {
            [id] => Ok(Typed { id, ty: Type::Int }),
            _ => self.result(Operation::Arithmetic(left_to_do), operands, Type::Int, span),
        }
    }

    fn join(&mut self, expressions: &[Expression], span: Span) -> Checked<Typed> {
        let mut parts = Vec::new();
        let mut total = Lengths::exactly(0);
        let mut varying = None;
        for expression in expressions {
            let (id, lengths) = self.bytes(expression)?;
            if lengths.varies()
                && let Some(first) = varying.replace(expression.span)
            {
                let message =
                    "two parts of this join vary in length, so it reads in more than one way";
                let hint = "give one a fixed length, or join `bytes(sha256(part))` in its place";
                let error = self.error(expression.span, message, hint);
                return Err(error.also_at(self.source.locate(first), "this one varies too"));
            }
            total = total.joined(lengths);
            parts.push(id);
        }
        self.check_length(total, span)?;
        Ok(Typed {
            id: self.joined(&parts, span)?,
            ty: Type::Bytes(total),
        })
    }

    /// One or more parts as one value, with each run of constants folded.
    pub(super) fn joined(&mut self, parts: &[Id], span: Span) -> Checked<Id> {
        let mut operands = Vec::new();
        let mut rest = parts;
        while let Some(&first) = rest.first() {
            let constant = |id: &Id| self.nodes.constant(*id).cloned();
            let run: Vec<Value> = rest.iter().map_while(constant).collect();
            operands.push(match run.len() {
                0 | 1 => first,
                _ => self.constant(join(&run), span)?,
            });
            rest = &rest[run.len().max(1)..];
        }
        if let [only] = operands[..] {
            return Ok(only);
        }
        let of_parts = operands.iter().map(|id| self.nodes[*id].lengths);
        let lengths = of_parts.fold(Lengths::exactly(0), Lengths::joined);
        self.apply(Operation::Join, operands, lengths, span)
    }

    fn check_length(&self, lengths: Lengths, span: Span) -> Checked<()> {
        let is_any_length = lengths.most == Lengths::ANY.most;
        let stated = if is_any_length {
            lengths.least
        } else {
            lengths.most
        };
        if stated <= MAX_VALUE_BYTES {
            return Ok(());
        }
        let message = format!("this value passes the limit of {MAX_VALUE_BYTES} bytes");
        Err(self.error(span, message, "commit to long data by its `sha256`"))
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        [left, right]: &[Expression; 2],
        span: Span,
    ) -> Checked<Typed> {
        let operands = if !matches!(comparison, Comparison::Equal | Comparison::Unequal) {
            vec![
                self.typed(left, &Type::Int)?,
                self.typed(right, &Type::Int)?,
            ]
        } else if may_spell_named_bytes(left) {
            // The literal takes its type from the other side.
            let (right, ty) = self.comparable(right)?;
            vec![self.typed(left, &ty)?, right]
        } else {
            let (left, ty) = self.comparable(left)?;
            vec![left, self.typed(right, &ty)?]
        };
        self.result(Operation::Compare(comparison), operands, Type::Bool, span)
    }

    /// One side of `==`, and the type that the other must fit.
    fn comparable(&mut self, side: &Expression) -> Checked<(Id, Type)> {
        let Typed { id, ty } = self.value(side)?;
        match ty {
            Type::Array(..) => {
                let hint = "compare their elements, as in `a[0] == b[0]`";
                Err(self.error(side.span, "arrays cannot be compared", hint))
            }
            Type::Bytes(_) => Ok((id, Type::Bytes(Lengths::ANY))),
            _ => Ok((id, ty)),
        }
    }

    /// `and` or `or` of bools. A constant that does not decide is dropped, and one that does is the
    /// last operand.
    fn logic(
        &mut self,
        operation: Operation,
        expressions: &[Expression],
        span: Span,
    ) -> Checked<Typed> {
        let deciding = operation == Operation::Or;
        let mut operands = Vec::new();
        let mut is_decided = false;
        for expression in expressions {
            let check = |checker: &mut Self| checker.typed(expression, &Type::Bool);
            let id = self.reachable_if(!is_decided, check)?;
            if !is_decided && self.nodes.constant(id).is_none() {
                operands.push(id);
            }
            is_decided |= self.nodes.truth(id) == Some(deciding);
        }
        if is_decided || operands.is_empty() {
            operands.push(self.constant(Value::flag(is_decided == deciding), span)?);
        }
        match operands[..] {
            [id] => Ok(Typed { id, ty: Type::Bool }),
            _ => self.result(operation, operands, Type::Bool, span),
        }
    }
}

fn may_spell_named_bytes(expression: &Expression) -> bool {
    match &expression.form {
        Form::Number(digits) => digits.range().len() >= 2 * DIGEST_BYTES as usize,
        Form::Text(_) => true,
        _ => false,
    }
}
