//! What stands in a `require`.

use std::collections::HashMap;

use super::{
    calls::is_condition,
    scope::{Checked, Checker},
};
use crate::tooling::lang::{
    source::Span,
    toll::{
        contract::{Condition, Id, Kind, TimeLock},
        operations::number,
        syntax::tree::{Argument, Expression, Form},
        types::{DIGEST_BYTES, Type},
    },
};

impl Checker<'_> {
    pub(crate) fn condition(&mut self, expression: &Expression) -> Checked<Condition> {
        let span = expression.span;
        let kind = match &expression.form {
            Form::And(operands) => return self.all(operands, span),
            Form::Or(operands) if self.needs_evidence(expression) => self.choice(1, operands)?,
            Form::Choice(count, operands) => {
                let count = self.count(count, operands.len())?;
                self.choice(count, operands)?
            }
            Form::Signers(count, keys) => self.signers(count, keys)?,
            Form::Call(name, arguments) if self.needs_evidence(expression) => {
                self.evidence(*name, arguments, span)?
            }
            _ => {
                let id = self.typed(expression, &Type::Bool)?;
                match self.nodes.truth(id) {
                    Some(false) => Kind::Impossible,
                    _ => Kind::Bool(id),
                }
            }
        };
        if self.is_reachable && self.is_never_met(&kind) {
            self.never_met.push(span);
        }
        Ok(Condition { span, kind })
    }

    fn is_never_met(&self, kind: &Kind) -> bool {
        match *kind {
            Kind::Bool(test) => self.nodes[test].traits.outcome == Some(false),
            Kind::Time { lock, bound, .. } => {
                let known = self.nodes.constant(bound).map(number);
                known.is_some_and(|known| !lock.can_hold(known))
            }
            _ => false,
        }
    }

    fn needs_evidence(&self, expression: &Expression) -> bool {
        match &expression.form {
            Form::And(operands) | Form::Or(operands) => {
                operands.iter().any(|operand| self.needs_evidence(operand))
            }
            Form::Call(name, _) => is_condition(self.text(*name)),
            Form::Choice(..) | Form::Signers(..) => true,
            _ => false,
        }
    }

    fn all(&mut self, expressions: &[Expression], span: Span) -> Checked<Condition> {
        let mut operands = Vec::new();
        let mut impossible = None;
        for expression in expressions {
            let check = |checker: &mut Self| checker.condition(expression);
            let operand = self.reachable_if(impossible.is_none(), check)?;
            if operand.is_impossible() {
                impossible.get_or_insert(operand);
            } else {
                operands.push(operand);
            }
        }
        let kind = Kind::All(operands);
        Ok(impossible.unwrap_or(Condition { span, kind }))
    }

    fn choice(&mut self, count: u32, expressions: &[Expression]) -> Checked<Kind> {
        let operands = expressions.iter().map(|operand| self.condition(operand));
        let operands = operands.collect::<Checked<Vec<_>>>()?;
        let signers = operands.iter().filter_map(|operand| match operand.kind {
            Kind::Signed(key) => Some(key),
            _ => None,
        });
        self.check_distinct(signers)?;
        let possible = operands.iter().filter(|operand| !operand.is_impossible());
        if possible.count() < count as usize {
            return Ok(Kind::Impossible);
        }
        Ok(Kind::Choice { count, operands })
    }

    fn signers(&mut self, count: &Expression, expressions: &[Expression]) -> Checked<Kind> {
        let keys = match expressions {
            [only] => self.key_or_keys(only)?,
            _ => {
                let keys = expressions.iter().map(|key| self.typed(key, &Type::Key));
                keys.collect::<Checked<_>>()?
            }
        };
        let count = self.count(count, keys.len())?;
        self.check_distinct(keys.iter().copied())?;
        Ok(Kind::Signers { count, keys })
    }

    pub(crate) fn key_or_keys(&mut self, expression: &Expression) -> Checked<Vec<Id>> {
        if matches!(expression.form, Form::Number(_)) {
            return Ok(vec![self.typed(expression, &Type::Key)?]);
        }
        let value = self.value(expression)?;
        match &value.ty {
            Type::Key => Ok(vec![value.id]),
            Type::Array(element, count) if **element == Type::Key => {
                self.keys_of(value.id, *count, expression.span)
            }
            Type::Array(found, _) => Err(self.mismatch(&Type::Key, found, expression.span)),
            found => Err(self.mismatch(&Type::Key, found, expression.span)),
        }
    }

    /// The K of `K of`.
    fn count(&mut self, expression: &Expression, operands: usize) -> Checked<u32> {
        let count = self.constant_int(expression, "the K of `K of`")?;
        if (1..=operands as i64).contains(&count) {
            return Ok(count as u32);
        }
        if !self.is_reachable {
            return Ok(1);
        }
        let message = format!("{count} of {operands} is out of range");
        let hint = "K is from 1 to the number of operands";
        Err(self.error(expression.span, message, hint))
    }

    fn check_distinct(&self, keys: impl Iterator<Item = Id>) -> Checked<()> {
        let mut seen = HashMap::new();
        for id in keys.filter(|_| self.is_reachable) {
            let node = &self.nodes[id];
            if let Some(key) = self.nodes.constant(id)
                && let Some(first) = seen.insert(node.identity, node.span)
            {
                let key = hex::encode(key.as_bytes().unwrap_or_default());
                let message = format!("the key 0x{key} stands twice among these signers");
                let error = self.error(node.span, message, "give each signer a key of their own");
                if first == node.span {
                    return Err(error);
                }
                return Err(error.also_at(self.source.locate(first), "this is the same key"));
            }
        }
        Ok(())
    }

    fn evidence(&mut self, name: Span, arguments: &[Argument], span: Span) -> Checked<Kind> {
        Ok(match self.text(name) {
            "signed" => {
                let [key] = self.positional(name, arguments)?;
                Kind::Signed(self.typed(key, &Type::Key)?)
            }
            "revealed" => {
                let [digest] = self.positional(name, arguments)?;
                Kind::Revealed(self.typed(digest, &Type::Digest)?)
            }
            "attested" => self.attested(self.positional(name, arguments)?)?,
            "member" => {
                let [root, leaf] = self.positional(name, arguments)?;
                Kind::Member {
                    root: self.typed(root, &Type::Digest)?,
                    leaf: self.as_bytes(leaf)?.id,
                }
            }
            time_lock => {
                let lock = match time_lock {
                    "after" => TimeLock::After,
                    "before" => TimeLock::Before,
                    _ => TimeLock::Aged,
                };
                let [bound] = self.positional(name, arguments)?;
                let bound = self.typed(bound, &Type::Int)?;
                let known = self.nodes.constant(bound).map(number);
                if known.is_some_and(|known| lock.holds(0, known) && lock.holds(u32::MAX, known)) {
                    return Ok(Kind::All(Vec::new()));
                }
                let field = self.field(lock.field(), span)?;
                Kind::Time { lock, field, bound }
            }
        })
    }

    fn attested(&mut self, [key, statement]: [&Expression; 2]) -> Checked<Kind> {
        let key = self.typed(key, &Type::Key)?;
        let (message, lengths) = self.bytes(statement)?;
        if !lengths.allows(DIGEST_BYTES) {
            return Ok(Kind::Attested { key, message });
        }
        let hint = if lengths.varies() {
            "begin it with a label, and fix its length: `\"label\" ++ bytes(sha256(x))`"
        } else {
            "begin it with a label, as in `\"price \" ++ x`"
        };
        let message = "an attested message may not have 32 bytes, as it could be a spend's";
        Err(self.error(statement.span, message, hint))
    }
}
