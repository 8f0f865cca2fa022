//! The code of expressions.

use super::generator::Generator;
use crate::{
    consensus::{
        opcode::Opcode::{self, *},
        transaction::Field,
        value::Value,
    },
    tooling::lang::toll::{
        contract::Id,
        operations::{Arithmetic, Comparison, Entries, Fault, Operation, number},
        steps::{Charge, Reason, Size, Step, When},
    },
};

impl Generator<'_> {
    /// Leaves the value of `id` on top.
    pub(super) fn value(&mut self, id: Id) -> &mut Self {
        use Operation::{Entry, Field, Join, Part, SentEntry, Sha256, Slice, State, Unpad};
        let node = &self.nodes[id];
        self.at(node.span, |code| {
            if let Some(variable) = code.holder(id) {
                code.add(Step::Load(variable));
                return;
            }
            code.compute(id);
            // These cost more to do again than to keep.
            if let Field(_) | Entry(_) | SentEntry(_) | Part(_) | State(_) | Slice(..) | Unpad
            | Join | Sha256 = node.operation
            {
                let variable = code.hold(id, None);
                code.add(Step::Keep(variable));
            }
        });
        self
    }

    /// Leaves a flag that is 1 if the bool `id` is `truth`.
    pub(super) fn test(&mut self, id: Id, truth: bool) {
        if self.flag(id) != truth {
            self.op(Not);
        }
    }

    /// Rejects unless the bool `id` is true.
    pub(super) fn require(&mut self, id: Id) {
        if matches!(self.nodes[id].operation, Operation::Pays(_)) && self.holder(id).is_none() {
            self.require_payment(id);
        } else if self.flag(id) {
            self.add(Step::Check(Reason::Unmet));
        } else {
            self.add(Step::Refuse(Reason::Unmet));
        }
    }

    /// Leaves a flag, and gives the truth for which that is 1.
    fn flag(&mut self, id: Id) -> bool {
        let node = &self.nodes[id];
        match (&node.operation, &node.operands[..]) {
            _ if self.holder(id).is_some() => {}
            (Operation::Not, &[operand]) => return !self.flag(operand),
            (&Operation::Compare(comparison), &[left, right]) => {
                return self.at(node.span, |code| code.compare(comparison, left, right));
            }
            _ => {}
        }
        self.value(id);
        true
    }

    fn compare(&mut self, comparison: Comparison, left: Id, right: Id) -> bool {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        let charge = Charge::Comparing(self.size(left), self.size(right));
        self.value(left).value(right);
        match comparison {
            Equal | Unequal => self.charged(Eq, charge),
            Less | AtLeast => self.op(Lt64),
            Greater | AtMost => self.op(Gt64),
        };
        matches!(comparison, Equal | Less | Greater)
    }

    /// Leaves the value of `id`, which no variable holds.
    pub(super) fn compute(&mut self, id: Id) {
        let nodes = self.nodes;
        let operands = &nodes[id].operands[..];
        match &nodes[id].operation {
            Operation::Constant(constant) => _ = self.constant(&constant.0),
            Operation::Argument(_) | Operation::Named => {
                unreachable!("a variable holds it from its declaration to the end of its block")
            }
            Operation::Field(Field::PAIRED_OUTPUT) | Operation::SentEntry(_) => {
                self.payee(id, self.size(id), Some(id));
            }
            Operation::Field(field) => {
                let charge = Charge::Field(self.size(id));
                self.int(field.number()).charged(TxField, charge);
            }
            Operation::Entry(entries) => self.entry(*entries, operands[0], id),
            Operation::Part(position) => {
                self.value(operands[0]);
                for _ in 0..*position {
                    self.ops(&[Car, Swap, Drop]);
                }
                self.ops(&[Car, Drop]);
            }
            Operation::State(length) => {
                self.value(operands[0]).op(Length).int(*length).op(Eq);
                self.add(Step::Check(Reason::Fault(Fault::StateLength)));
            }
            Operation::Widen => _ = self.value(operands[0]).op(Widen),
            Operation::Arithmetic(operators) => {
                self.value(operands[0]);
                for (operator, operand) in operators.iter().zip(&operands[1..]) {
                    self.value(*operand).op(checked_opcode(*operator));
                }
            }
            Operation::Min => self.extreme(operands, Gt64, When::Greater(operands[0], operands[1])),
            Operation::Max => self.extreme(operands, Lt64, When::Greater(operands[1], operands[0])),
            Operation::Compare(_) | Operation::Not => self.test(id, true),
            Operation::And => self.until(false, operands),
            Operation::Or => self.until(true, operands),
            Operation::Join => {
                let mut size = self.value(operands[0]).size(operands[0]);
                for part in &operands[1..] {
                    size.add(self.size(*part));
                    self.value(*part)
                        .charged(Append, Charge::Bytes(size.clone()));
                }
            }
            Operation::Length => _ = self.value(operands[0]).ops(&[Length, Swap, Drop, Widen]),
            Operation::Slice(from, to) => self.slice(operands[0], *from, *to),
            Operation::Sha256 => {
                let charge = Charge::Hashing(self.size(operands[0]));
                self.value(operands[0]).charged(Hash, charge);
            }
            Operation::RecordsFrom { count, width } => {
                let charge = Charge::Bytes(self.size(operands[0]));
                self.value(operands[0]).index(operands[1], *count);
                self.int(*width).op(Mul).charged(Split, charge).op(Drop);
            }
            Operation::Unpad => {
                let record = nodes[operands[0]].lengths.most;
                self.value(operands[0]).int(4);
                self.charged(Split, Charge::Bytes(Size::fixed(record)));
                self.charged(Split, Charge::Bytes(Size::fixed(record - 4)));
                self.ops(&[Swap, Drop]);
            }
            Operation::Pays(_) => self.payment(id),
        }
    }

    /// Leaves an int below `count`. The words that follow wrap, so this comes first.
    fn index(&mut self, index: Id, count: u32) -> &mut Self {
        self.value(index).ops(&[Narrow, Dup]).int(count).op(Lt);
        self.add(Step::Check(Reason::Fault(Fault::Index)))
    }

    fn entry(&mut self, entries: Entries, index: Id, id: Id) {
        let first = entries.first_field();
        match self.nodes.constant(index) {
            Some(known) => self.int(first + number(known) as u32),
            None => self.index(index, Entries::MAX_INDEX).int(first).op(Add),
        };
        let charge = Charge::Entry {
            elements: entries.elements(),
            data: self.size(id),
            optional: None,
        };
        self.charged(TxField, charge);
    }

    fn slice(&mut self, bytes: Id, from: u32, to: u32) {
        let size = self.value(bytes).size(bytes);
        if !size.varying.is_empty() || size.fixed != u64::from(to) {
            self.int(to)
                .charged(Split, Charge::Bytes(size))
                .ops(&[Swap, Drop]);
        }
        if from > 0 {
            let charge = Charge::Bytes(Size::fixed(to));
            self.int(from).charged(Split, charge).op(Drop);
        }
    }

    /// The first operand, or the second if `prefers_second` gives 1.
    fn extreme(&mut self, operands: &[Id], prefers_second: Opcode, when: When) {
        self.value(operands[0])
            .value(operands[1])
            .ops(&[TwoDup, prefers_second]);
        self.if_else(when, |code| _ = code.op(Swap), |_| {})
            .op(Drop);
    }

    /// Evaluates bools until one is `deciding`.
    fn until(&mut self, deciding: bool, operands: &[Id]) {
        let (first, last) = operands.split_at(operands.len() - 1);
        let arm = |code: &mut Self, &operand: &Id| {
            let test = |code: &mut Self| code.test(operand, deciding);
            let body = |code: &mut Self| _ = code.int(deciding.into());
            code.arm(When::Is(operand, deciding), test, body)
        };
        self.branch(first, arm, |code| _ = code.value(last[0]));
    }

    /// Reads the entry of the output that a payment counts.
    fn payee(&mut self, entry: Id, data: Size, optional: Option<Id>) {
        let node = &self.nodes[entry];
        match node.operation {
            Operation::SentEntry(number) => {
                let field = Entries::Outputs.first_field() + number;
                self.value(node.operands[0]).int(field).op(Add)
            }
            _ => self.int(Field::PAIRED_OUTPUT.number()),
        };
        let elements = Entries::Outputs.elements();
        self.charged(
            TxField,
            Charge::Entry {
                elements,
                data,
                optional,
            },
        );
    }

    /// Leaves a payment's data, address and amount.
    fn terms(&mut self, operands: &[Id]) {
        self.value(operands[0]);
        // If the data keeps a field of the state, its length has been tested by now.
        if let Some(&state) = operands.get(4)
            && self.holder(state).is_none()
        {
            self.value(state).op(Drop);
        }
        self.value(operands[1]).value(operands[2]);
        let amount = self.nodes.definition(operands[2]);
        let may_be_negative = !matches!(
            amount.operation,
            Operation::Constant(_)
                | Operation::Field(_)
                | Operation::Part(_)
                | Operation::Widen
                | Operation::Length
        );
        if may_be_negative {
            self.op(Dup).constant(&Value::long(0)).op(Lt64);
            self.add(Step::Refuse(Reason::Fault(Fault::NegativeAmount)));
        }
    }

    /// A missing output stops this at its first `car`.
    fn require_payment(&mut self, id: Id) {
        let operands = &self.nodes[id].operands[..];
        let (data, entry) = (self.size(operands[0]), operands[3]);
        self.terms(operands);
        if self.holder(entry).is_some() {
            self.value(entry);
        } else {
            self.payee(entry, data.clone(), None);
            let variable = self.hold(entry, None);
            self.add(Step::Keep(variable));
        }
        let (address, unmet) = (self.size(operands[1]), Reason::Unmet);
        self.ops(&[Car, Tuck, Gt64]).add(Step::Refuse(unmet));
        self.ops(&[Car, Tuck])
            .charged(Eq, Charge::Comparing(address.clone(), address));
        self.add(Step::Check(unmet));
        self.ops(&[Car, Drop])
            .charged(Eq, Charge::Comparing(data.clone(), data));
        self.add(Step::Check(unmet));
    }

    fn payment(&mut self, id: Id) {
        let operands = &self.nodes[id].operands[..];
        let (address, entry) = (self.size(operands[1]), operands[3]);
        let data = Charge::Comparing(self.size(operands[0]), self.size(entry));
        self.terms(operands);
        let compare = |code: &mut Self| {
            code.ops(&[Car, Tuck, Gt64, Not, ToR, Car, Tuck]);
            code.charged(Eq, Charge::Comparing(address.clone(), address));
            code.ops(&[ToR, Car, Drop]).charged(Eq, data);
            code.ops(&[FromR, And, FromR, And]);
        };
        let missing = |code: &mut Self| _ = code.ops(&[Drop; 4]).int(0);
        self.value(entry)
            .op(Length)
            .if_else(When::Exists(entry), compare, missing);
    }
}

fn checked_opcode(operator: Arithmetic) -> Opcode {
    match operator {
        Arithmetic::Add => Add64,
        Arithmetic::Subtract => Sub64,
        Arithmetic::Multiply => Mul64,
        Arithmetic::Divide => Div64,
        Arithmetic::Remainder => Rem64,
    }
}
