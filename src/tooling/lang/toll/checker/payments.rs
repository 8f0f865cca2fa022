//! `pays`, `continues` and `sends`.

use std::collections::BTreeMap;

use super::scope::{Checked, Checker, Typed};
use crate::{
    consensus::{transaction::Field, value::Value},
    tooling::lang::{
        source::Span,
        toll::{
            contract::Id,
            limits::MAX_SENT,
            operations::{Fault, Operation, Payee, number},
            syntax::tree::{Argument, Expression},
            types::Type,
        },
    },
};

impl Checker<'_> {
    pub(super) fn pays(
        &mut self,
        name: Span,
        arguments: &[Argument],
        span: Span,
    ) -> Checked<Typed> {
        let (address, amount, data) = if arguments.len() == 3 {
            let [address, amount, data] = self.positional(name, arguments)?;
            (address, amount, Some(data))
        } else {
            let [address, amount] = self.positional(name, arguments)?;
            (address, amount, None)
        };
        let address = self.typed(address, &Type::Address)?;
        let amount = self.amount(amount)?;
        let data = match data {
            Some(data) => self.bytes(data)?.0,
            None => self.constant(Value::binary(&[]), span)?,
        };
        self.payment(Payee::Paired, [data, address, amount], None, span)
    }

    pub(super) fn continues(
        &mut self,
        name: Span,
        arguments: &[Argument],
        span: Span,
    ) -> Checked<Typed> {
        let (amount, fields) = arguments.split_at(arguments.len().min(1));
        let [amount] = self.positional(name, amount)?;
        let amount = self.amount(amount)?;
        let address = self.field(Field::COIN_ADDRESS, span)?;
        if fields.is_empty() {
            let data = self.field(Field::COIN_DATA, span)?;
            return self.payment(Payee::Paired, [data, address, amount], None, span);
        }

        let mut named = BTreeMap::new();
        let mut changes = Vec::new();
        for field in fields {
            let field_name = field.name.ok_or_else(|| self.wrong_arguments(name))?;
            if let Some(first) = named.insert(self.text(field_name), field_name) {
                let error = self.error(field_name, "this field is given twice", "give it once");
                return Err(error.also_at(self.source.locate(first), "first given here"));
            }
            let (from, ty) = self.state_offset(field_name)?;
            changes.push((
                from,
                from + ty.lengths().most,
                self.typed(&field.value, &ty)?,
            ));
        }
        changes.sort_by_key(|(from, to, _)| (*from, *to));

        let state = self.state_data(span)?;
        let (mut parts, mut done) = (Vec::new(), 0);
        for (from, to, value) in changes {
            if done < from {
                parts.push(self.piece(state, done, from, span)?);
            }
            parts.push(value);
            done = to;
        }
        if done < self.state_bytes {
            parts.push(self.piece(state, done, self.state_bytes, span)?);
        }
        let data = self.joined(&parts, span)?;
        // Even if every field is named, data of another length is not this contract's.
        self.payment(Payee::Paired, [data, address, amount], Some(state), span)
    }

    pub(super) fn sends(
        &mut self,
        [n, address, amount]: [&Expression; 3],
        span: Span,
    ) -> Checked<Typed> {
        let given = self.constant_int(n, "the number of a `sends`")?;
        let number = given.clamp(0, MAX_SENT.into());
        if number != given && self.is_reachable {
            let hint = format!("it counts the outputs that are not paired, from 0 to {MAX_SENT}");
            return Err(self.error(n.span, format!("{given} is out of range"), hint));
        }
        let address = self.typed(address, &Type::Address)?;
        let amount = self.amount(amount)?;
        let data = self.field(Field::COIN_ID, span)?;
        self.payment(
            Payee::Sent(number as u32),
            [data, address, amount],
            None,
            span,
        )
    }

    fn amount(&mut self, expression: &Expression) -> Checked<Id> {
        let id = self.typed(expression, &Type::Int)?;
        if self
            .nodes
            .constant(id)
            .is_some_and(|amount| number(amount) < 0)
        {
            self.always_rejects(Fault::NegativeAmount, expression.span)?;
        }
        Ok(id)
    }

    fn payment(
        &mut self,
        payee: Payee,
        [data, address, amount]: [Id; 3],
        state: Option<Id>,
        span: Span,
    ) -> Checked<Typed> {
        let mut entry = self.field(Field::PAIRED_OUTPUT, span)?;
        if let Payee::Sent(number) = payee {
            let lengths = self.nodes[entry].lengths;
            let inputs = self.field(Field::INPUT_COUNT, span)?;
            entry = self.apply(Operation::SentEntry(number), vec![inputs], lengths, span)?;
        }
        let operands = [data, address, amount, entry].into_iter().chain(state);
        self.result(Operation::Pays(payee), operands.collect(), Type::Bool, span)
    }
}
