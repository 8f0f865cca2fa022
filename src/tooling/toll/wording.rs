//! Says what a way lacks, in the contract's own words.

use super::{
    contract::Contract,
    evaluate::{Evaluator, Halt, MAX_OPERAND_BYTES},
};
use crate::{
    consensus::{transaction::Field, value::Value},
    tooling::lang::{
        display::cut,
        source::Span,
        toll::{
            contract::{Id, TimeLock},
            cost::way::Lack,
            operations::{Operation, Payee, number},
            steps::Need,
            syntax::one_line,
            types::Type,
        },
    },
};

/// How many items of one list are spelt out.
const SHOWN_ITEMS: usize = 8;
const SHOWN_CHARS: usize = 80;
/// Of an attestation's message or an output's data, which the spender has to copy.
const SHOWN_DIGITS: usize = 2 * 1_024;

/// `1,000`
pub(super) fn grouped(number: i64) -> String {
    let digits = number.unsigned_abs().to_string();
    let mut text = String::from(if number < 0 { "-" } else { "" });
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `bound` is a number, or the text of an expression.
pub(super) fn time_lock(lock: TimeLock, bound: &str) -> String {
    match lock {
        TimeLock::After => format!("height {bound} or more"),
        TimeLock::Before => format!("a height below {bound}"),
        TimeLock::Aged => format!("an age of {bound} or more"),
    }
}

impl Contract {
    /// The start of a piece of the source, on one line.
    pub(super) fn excerpt(&self, span: Span) -> String {
        one_line(self.text(span), SHOWN_CHARS)
    }

    /// All of it, for those who pay or sign by what they read.
    pub(super) fn in_full(&self, span: Span) -> String {
        one_line(self.text(span), usize::MAX)
    }

    /// An expression as the source has it. One of an array's keys gets its index.
    pub(super) fn name_of(&self, id: Id) -> String {
        let node = &self.program().contract.nodes[id];
        match node.traits.unwritten_index {
            Some(index) => format!("{}[{index}]", self.excerpt(node.span)),
            None => self.excerpt(node.span),
        }
    }
}

pub(super) struct Wording<'a, 'b> {
    pub(super) contract: &'a Contract,
    pub(super) evaluator: &'a mut Evaluator<'b>,
}

impl Wording<'_, '_> {
    pub(super) fn lacks(&mut self, lacks: &[Lack<'_>]) -> Vec<String> {
        let mut texts = self.listed(lacks, Self::lack);
        texts.dedup();
        texts
    }

    fn listed<T>(&mut self, items: &[T], word: impl Fn(&mut Self, &T) -> String) -> Vec<String> {
        let shown = items.iter().take(SHOWN_ITEMS);
        let mut texts: Vec<String> = shown.map(|item| word(self, item)).collect();
        if items.len() > SHOWN_ITEMS {
            texts.push(format!("{} more", items.len() - SHOWN_ITEMS));
        }
        texts
    }

    fn lack(&mut self, lack: &Lack<'_>) -> String {
        match lack {
            Lack::Need(need, span) => self
                .need(need, *span)
                .unwrap_or_else(|halt| self.halt(halt)),
            Lack::Among(count, alternatives) => {
                let texts = self.listed(alternatives, |wording, lacks| {
                    match &wording.lacks(lacks)[..] {
                        [only] => only.clone(),
                        several => format!("({})", several.join(" and ")),
                    }
                });
                format!("{count} of ({})", texts.join(", "))
            }
        }
    }

    fn need(&mut self, need: &Need, span: Span) -> Result<String, Halt> {
        let written = self.contract.excerpt(span);
        Ok(match *need {
            Need::Value(id) => self.evaluator.value(id).map(|_| written)?,
            Need::True(id) => {
                self.evaluator.value(id)?;
                self.payment(id)?.unwrap_or(format!("`{written}` to hold"))
            }
            Need::Time(lock, bound) => {
                let bound = number(&self.evaluator.value(bound)?);
                self.evaluator.field(lock.field().number())?;
                time_lock(lock, &grouped(bound))
            }
            Need::Signature(seat) => format!("a signature by {}", self.named(seat.key)?),
            Need::Secret(digest) => format!("the secret of {}", self.named(digest)?),
            Need::Attestation { key, message } => {
                let message = hex_of(&self.evaluator.value(message)?, SHOWN_DIGITS);
                format!("an attestation of {message} by {}", self.named(key)?)
            }
            Need::Proof { root, leaf } => {
                format!(
                    "the leaves of {}, with {} among them",
                    self.named(root)?,
                    self.named(leaf)?
                )
            }
            Need::Choose { .. } => "another choice".to_owned(),
            _ => format!("`{written}` to hold"),
        })
    }

    /// The output that `id` wants, if it is a payment.
    fn payment(&mut self, id: Id) -> Result<Option<String>, Halt> {
        // Its `definition` may be on another way, whose `let`s have not been evaluated in order.
        let node = self.contract.program().contract.nodes.behind_names(id);
        let (Operation::Pays(payee), &[data, address, amount, ..]) =
            (&node.operation, &node.operands[..])
        else {
            return Ok(None);
        };
        let output = match payee {
            Payee::Paired => "the paired output".to_owned(),
            Payee::Sent(number) => format!("output `tx.input_count + {number}`"),
        };
        let amount = grouped(number(&self.evaluator.value(amount)?));
        let address = self.evaluator.value(address)?;
        let address = self.contract.literal(&address, &Type::Address);
        let data = match self.evaluator.value(data)? {
            data if data.length() == 0 => "no data".to_owned(),
            data => format!("the data {}", hex_of(&data, SHOWN_DIGITS)),
        };
        let written = self.contract.excerpt(node.span);
        Ok(Some(format!(
            "{output} for `{written}`: at least {amount} to {address}, with {data}"
        )))
    }

    /// An expression and the start of its value.
    fn named(&mut self, id: Id) -> Result<String, Halt> {
        let written = self.contract.name_of(id);
        let value = hex_of(&self.evaluator.value(id)?, 8);
        Ok(if written.starts_with("0x") {
            value
        } else {
            format!("{written} ({value})")
        })
    }

    pub(super) fn halt(&self, halt: Halt) -> String {
        match halt {
            Halt::Rejects(fault, span) => {
                format!(
                    "a value for `{}`, but {}",
                    self.contract.excerpt(span),
                    fault.meaning()
                )
            }
            Halt::TooLarge(span) => format!(
                "a value for `{}`, but the path passes the planner's limit of {} MiB of operands",
                self.contract.excerpt(span),
                MAX_OPERAND_BYTES >> 20
            ),
            Halt::NoField(number) => match Field::from_number(number) {
                Some(field) => format!("the fact {field} (`tx_field` {number})"),
                None => format!("`tx_field` {number}"),
            },
        }
    }
}

fn hex_of(value: &Value, digits: usize) -> String {
    let bytes = value.as_bytes().unwrap_or_default();
    let start = &bytes[..bytes.len().min(digits)];
    format!("0x{}", cut(&hex::encode(start), digits))
}
