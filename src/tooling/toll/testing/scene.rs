//! The transaction that a test builds up. The contract's coin is its first input.

use super::made_up::MadeUp;
use crate::{
    consensus::{
        context::Facts,
        crypto::sha256,
        transaction::{Address, Body, Chain, Coin, Input, Output, Spending},
        value::Value,
    },
    tooling::{
        lang::{
            Diagnostic, Source,
            source::Span,
            toll::{
                checker::Checker,
                operations::{Operation, Payee, number},
                syntax::tree::{Expression, Form},
                types::{Lengths, Type},
            },
        },
        toll::contract::Contract,
    },
};

const COIN_AMOUNT: u64 = 1_000;
/// The most inputs, and the most outputs. Each statement goes through them all.
const MAX_ENTRIES: usize = 256;
const ANY_BYTES: Type = Type::Bytes(Lengths::ANY);

pub(super) struct Scene<'a, 'b> {
    source: &'a Source,
    pub(super) checker: Checker<'a>,
    pub(super) made_up: &'b mut MadeUp<'a>,
    body: Body,
    coins: Vec<Coin>,
}

impl<'a, 'b> Scene<'a, 'b> {
    /// A field of `state` is made up by its name if it can be, and is zeros otherwise.
    pub(super) fn new(
        source: &'a Source,
        contract: &Contract,
        checker: Checker<'a>,
        made_up: &'b mut MadeUp<'a>,
    ) -> Result<Self, Diagnostic> {
        let mut coin = Output::new(contract.address(Chain::STANDARD_POLICY), COIN_AMOUNT);
        for field in &contract.program().contract.state {
            let value = made_up.value(source.slice(field.name), &field.ty, field.name)?;
            field
                .ty
                .write_record(&value.unwrap_or(Value::binary(&[])), &mut coin.data);
        }
        let (body, coins) = (Body::default(), Vec::new());
        let mut scene = Self {
            source,
            checker,
            made_up,
            body,
            coins,
        };
        scene.add_coin(coin);
        Ok(scene)
    }

    fn add_coin(&mut self, output: Output) {
        let id = sha256(format!("tollscript test coin {}", self.coins.len()).as_bytes());
        self.coins.push(Coin {
            id,
            output,
            height: 0,
            line: id,
        });
        self.body.inputs.push(Input {
            coin: id,
            gas_limit: 0,
            min_age: 0,
        });
    }

    /// Fails if no block could hold the transaction, as a script alone does not see that.
    pub(super) fn check_heights(&self, spend: Span) -> Result<(), Diagnostic> {
        let (min, max) = (self.body.min_height, self.body.max_height);
        if min <= max {
            return Ok(());
        }
        let message = format!("no block can hold this spend: its heights are from {min} to {max}");
        let error = self.source.error(spend, message);
        Err(error.with_hint("keep `tx.min_height` at or below `tx.max_height`"))
    }

    pub(super) fn facts(&self) -> Facts {
        let spending = Spending::new(&Chain::new([0; 32]), &self.body, self.coins.clone());
        let facts = spending.and_then(|spending| spending.facts(0, self.body.min_height));
        facts.expect("each input has its coin")
    }

    pub(super) fn value(
        &mut self,
        expression: &Expression,
        ty: &Type,
    ) -> Result<Value, Diagnostic> {
        let facts = self.facts();
        self.made_up
            .typed(expression, ty, &mut self.checker, &facts)
    }

    fn bytes(&mut self, expression: &Expression, ty: &Type) -> Result<Vec<u8>, Diagnostic> {
        Ok(self
            .value(expression, ty)?
            .as_bytes()
            .unwrap_or_default()
            .to_vec())
    }

    fn bytes_32(&mut self, expression: &Expression, ty: &Type) -> Result<[u8; 32], Diagnostic> {
        Ok(self.bytes(expression, ty)?.try_into().unwrap_or_default())
    }

    fn unsigned<T: TryFrom<i64>>(&mut self, expression: &Expression) -> Result<T, Diagnostic> {
        let number = number(&self.value(expression, &Type::Int)?);
        number.try_into().map_err(|_| {
            let error = self
                .source
                .error(expression.span, format!("{number} is out of range"));
            error.with_hint("amounts, heights and ages are from 0, and the last two below 2^32")
        })
    }

    /// `target = value;`, where the target is a fact.
    pub(super) fn set(
        &mut self,
        target: &Expression,
        value: &Expression,
    ) -> Result<(), Diagnostic> {
        let (owner, field) = match &target.form {
            Form::Member(owner, field) => (self.source.slice(owner.span), *field),
            _ => ("", target.span),
        };
        match (owner, self.source.slice(field)) {
            ("coin", "amount") => self.coins[0].output.amount = self.unsigned(value)?,
            ("coin", "data") => self.coins[0].output.data = self.bytes(value, &ANY_BYTES)?,
            ("coin", "line") => self.coins[0].line = self.bytes_32(value, &Type::Digest)?,
            ("coin", "min_age") => self.body.inputs[0].min_age = self.unsigned(value)?,
            ("tx", "min_height") => self.body.min_height = self.unsigned(value)?,
            ("tx", "max_height") => self.body.max_height = self.unsigned(value)?,
            ("tx", "outputs") if matches!(&value.form, Form::Array(none) if none.is_empty()) => {
                self.body.outputs.clear();
            }
            ("state", _) => {
                let (from, ty) = self.checker.state_offset(field)?;
                let bytes = self.bytes(value, &ty)?;
                let (from, data) = (from as usize, &mut self.coins[0].output.data);
                data.resize(data.len().max(from + bytes.len()), 0);
                data[from..from + bytes.len()].copy_from_slice(&bytes);
            }
            _ => {
                let hint = "it can set a parameter, a field of `state`, `coin.amount`, `.data`, `.line` and `.min_age`, `tx.min_height` and `.max_height`, and `tx.outputs = []`";
                return Err(self
                    .source
                    .error(target.span, "a test cannot set this")
                    .with_hint(hint));
            }
        }
        Ok(())
    }

    /// `input(…);` and `output(…);` add one. A payment sets the output that it would count.
    pub(super) fn add(&mut self, call: &Expression) -> Result<(), Diagnostic> {
        let (function, arguments) = match &call.form {
            Form::Call(function, arguments) => (self.source.slice(*function), &arguments[..]),
            _ => ("", &[][..]),
        };
        match (function, arguments) {
            ("pays" | "continues" | "sends", _) => self.pay(call),
            ("input" | "output", [address, amount, data @ ..]) if data.len() <= 1 => {
                let address = Address(self.bytes_32(&address.value, &Type::Address)?);
                let mut output = Output::new(address, self.unsigned(&amount.value)?);
                if let [data] = data {
                    output.data = self.bytes(&data.value, &ANY_BYTES)?;
                }
                if function == "output" {
                    return self.put_output(self.body.outputs.len(), output, call.span);
                }
                self.check_room(self.coins.len(), call.span)?;
                self.add_coin(output);
                Ok(())
            }
            _ => {
                let hint = "write `pays(…)`, `continues(…)`, `sends(…)`, `input(address, amount)` or `output(address, amount)`; the last two may also take data";
                Err(self
                    .source
                    .error(call.span, "this adds nothing to the transaction")
                    .with_hint(hint))
            }
        }
    }

    fn pay(&mut self, call: &Expression) -> Result<(), Diagnostic> {
        let facts = self.facts();
        let resolved = self.made_up.resolved(call, &mut self.checker, &facts)?;
        let id = self.checker.typed(&resolved, &Type::Bool)?;
        // This refuses a negative amount.
        self.made_up.evaluate(id, &self.checker, &facts)?;
        let node = &self.checker.nodes[id];
        let term = |index: usize| {
            self.made_up
                .evaluate(node.operands[index], &self.checker, &facts)
        };
        let bytes = |index: usize| Ok(term(index)?.as_bytes().unwrap_or_default().to_vec());
        let output = Output {
            data: bytes(0)?,
            address: Address(bytes(1)?.try_into().unwrap_or_default()),
            amount: number(&term(2)?).unsigned_abs(),
        };
        let index = match node.operation {
            Operation::Pays(Payee::Sent(number)) => self.coins.len() + number as usize,
            _ => 0,
        };
        self.put_output(index, output, call.span)
    }

    /// Any gap before it is filled with outputs of nothing.
    fn put_output(&mut self, index: usize, output: Output, span: Span) -> Result<(), Diagnostic> {
        self.check_room(index, span)?;
        let outputs = &mut self.body.outputs;
        outputs.resize(outputs.len().max(index + 1), Output::new(Address::BURN, 0));
        outputs[index] = output;
        Ok(())
    }

    fn check_room(&self, index: usize, span: Span) -> Result<(), Diagnostic> {
        if index < MAX_ENTRIES {
            return Ok(());
        }
        let message = format!("this passes a test's limit of {MAX_ENTRIES} inputs or outputs");
        Err(self
            .source
            .error(span, message)
            .with_hint("test with fewer"))
    }
}
