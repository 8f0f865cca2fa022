//! Facts, fields of `state`, elements and slices.

use super::scope::{Checked, Checker, Typed};
use crate::{
    consensus::transaction::{Field, FieldType},
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        display::suggest,
        source::Span,
        toll::{
            contract::Id,
            limits::MAX_VALUE_BYTES,
            operations::{Entries, Fault, Operation, number},
            syntax::tree::{Expression, Form},
            types::{DIGEST_BYTES, Lengths, Type},
        },
    },
};

/// What the bounds on gas take an output's data to be: up to a standard chain's `max_data`.
const DATA: Lengths = Lengths::up_to(1_024);

/// The first five are also the elements of a coin's entry, and the first three those of an output's.
const OF_COIN: &[(&str, Field, Type)] = &[
    ("amount", Field::COIN_AMOUNT, Type::Int),
    ("address", Field::COIN_ADDRESS, Type::Address),
    ("data", Field::COIN_DATA, Type::Bytes(Lengths::ANY)),
    ("id", Field::COIN_ID, Type::Digest),
    ("line", Field::COIN_LINE, Type::Digest),
    ("min_age", Field::MIN_AGE, Type::Int),
];

const OF_TX: &[(&str, Field, Type)] = &[
    ("index", Field::INPUT_INDEX, Type::Int),
    ("input_count", Field::INPUT_COUNT, Type::Int),
    ("output_count", Field::OUTPUT_COUNT, Type::Int),
    ("fee", Field::FEE, Type::Int),
    ("gas", Field::TX_GAS, Type::Int),
    ("min_height", Field::MIN_HEIGHT, Type::Int),
    ("max_height", Field::MAX_HEIGHT, Type::Int),
    ("outputs_hash", Field::OUTPUTS_HASH, Type::Digest),
    ("chain", Field::CHAIN_ID, Type::Digest),
];

impl Checker<'_> {
    pub(super) fn member(&mut self, owner: &Expression, name: Span, span: Span) -> Checked<Typed> {
        if let Form::Index(list, index) = &owner.form
            && let Some(entries) = self.entries(list)
        {
            return self.entry_part(entries, index, name, span);
        }
        let facts = match &owner.form {
            Form::Name(word) if self.text(*word) == "state" => return self.state_field(name, span),
            Form::Name(word) if self.text(*word) == "coin" => OF_COIN,
            Form::Name(word) if self.text(*word) == "tx" => OF_TX,
            _ => {
                let ty = self.value(owner)?.ty;
                let hint =
                    "only `coin`, `tx`, `state`, `tx.outputs[i]` and `tx.coins[i]` have fields";
                return Err(self.error(name, format!("a `{ty}` has no fields"), hint));
            }
        };
        let (_, field, ty) = &facts[self.position(facts, name)?];
        let mut id = self.field(*field, span)?;
        if field.value_type() == FieldType::Int {
            id = self.result(Operation::Widen, vec![id], Type::Int, span)?.id;
        }
        Ok(Typed { id, ty: ty.clone() })
    }

    /// A field as the VM gives it.
    pub(super) fn field(&mut self, field: Field, span: Span) -> Checked<Id> {
        let lengths = match field.value_type() {
            FieldType::Int => Lengths::exactly(4),
            FieldType::Long => Lengths::exactly(8),
            FieldType::Digest => Lengths::exactly(DIGEST_BYTES),
            _ => DATA,
        };
        self.apply(Operation::Field(field), Vec::new(), lengths, span)
    }

    fn position(&self, facts: &[(&str, Field, Type)], name: Span) -> Checked<usize> {
        let names = || facts.iter().map(|(name, ..)| *name);
        let position = names().position(|known| known == self.text(name));
        position.ok_or_else(|| self.unknown_field(name, names().collect()))
    }

    fn unknown_field(&self, name: Span, known: Vec<&str>) -> Diagnostic {
        let text = self.text(name);
        let message = format!("there is no field {} here", quoted(text));
        let hint = match text {
            _ if known.is_empty() => "declare it first: `state { name: type }`".to_owned(),
            "outputs" | "coins" => format!("read a field of one, as in `tx.{text}[0].amount`"),
            "height" => "use `after(h)` or `before(h)`; a script cannot see the height".to_owned(),
            _ => match suggest(text, known.iter().copied()) {
                Some(similar) => format!("did you mean {}?", quoted(similar)),
                None => format!("the fields are {}", known.join(", ")),
            },
        };
        self.error(name, message, hint)
    }

    /// Which list `expression` is, if it is `tx.outputs` or `tx.coins`.
    fn entries(&self, expression: &Expression) -> Option<Entries> {
        let Form::Member(owner, name) = &expression.form else {
            return None;
        };
        match (self.text(owner.span), self.text(*name)) {
            ("tx", "outputs") => Some(Entries::Outputs),
            ("tx", "coins") => Some(Entries::Coins),
            _ => None,
        }
    }

    fn entry_part(
        &mut self,
        entries: Entries,
        index: &Expression,
        name: Span,
        span: Span,
    ) -> Checked<Typed> {
        let parts = &OF_COIN[..entries.elements()];
        let position = self.position(parts, name)?;
        let index = self.index_below(index, Entries::MAX_INDEX)?;
        let entry = self.apply(Operation::Entry(entries), vec![index], DATA, span)?;
        let ty = parts[position].2.clone();
        let lengths = if ty.lengths().varies() {
            DATA
        } else {
            ty.lengths()
        };
        let id = self.apply(Operation::Part(position), vec![entry], lengths, span)?;
        Ok(Typed { id, ty })
    }

    fn index_below(&mut self, index: &Expression, count: u32) -> Checked<Id> {
        let id = self.typed(index, &Type::Int)?;
        let known = self.nodes.constant(id).map(number);
        if known.is_some_and(|known| !(0..i64::from(count)).contains(&known)) {
            self.always_rejects(Fault::Index, index.span)?;
        }
        Ok(id)
    }

    /// Where a field of `state` begins in the coin's data, and its type.
    pub(crate) fn state_offset(&self, name: Span) -> Checked<(u32, Type)> {
        let field = self.state_fields.get(self.text(name)).cloned();
        field.ok_or_else(|| {
            let known = self.state.iter().map(|field| self.text(field.name));
            self.unknown_field(name, known.collect())
        })
    }

    fn state_field(&mut self, name: Span, span: Span) -> Checked<Typed> {
        let (from, ty) = self.state_offset(name)?;
        let data = self.state_data(span)?;
        let id = self.piece(data, from, from + ty.lengths().most, span)?;
        Ok(Typed { id, ty })
    }

    /// The coin's data, which must have the length of `state`.
    pub(super) fn state_data(&mut self, span: Span) -> Checked<Id> {
        let lengths = Lengths::exactly(self.state_bytes);
        let data = self.apply(
            Operation::Field(Field::COIN_DATA),
            Vec::new(),
            lengths,
            span,
        )?;
        self.apply(
            Operation::State(self.state_bytes),
            vec![data],
            lengths,
            span,
        )
    }

    pub(super) fn piece(&mut self, bytes: Id, from: u32, to: u32, span: Span) -> Checked<Id> {
        let lengths = Lengths::exactly(to - from);
        self.apply(Operation::Slice(from, to), vec![bytes], lengths, span)
    }

    pub(super) fn slice(
        &mut self,
        [bytes, from, to]: &[Expression; 3],
        span: Span,
    ) -> Checked<Typed> {
        let (bytes, lengths) = self.bytes(bytes)?;
        let from = self.constant_int(from, "the start of a slice")?;
        let to = self.constant_int(to, "the end of a slice")?;
        let is_in_order = 0 <= from && from <= to && to <= i64::from(MAX_VALUE_BYTES);
        if !is_in_order && self.is_reachable {
            let hint = format!("`b[i..j]` needs 0 <= i <= j <= {MAX_VALUE_BYTES}");
            return Err(self.error(span, format!("{from}..{to} is out of range"), hint));
        }
        if to > i64::from(lengths.most) {
            self.always_rejects(Fault::Slice, span)?;
        }
        // Only unreachable code is changed by this, and it still needs a type.
        let clamp = |number: i64| number.clamp(0, MAX_VALUE_BYTES.into()) as u32;
        let (from, length) = (clamp(from), clamp(to.saturating_sub(from)));
        Ok(Typed {
            id: self.piece(bytes, from, from + length, span)?,
            ty: Type::bytes(length),
        })
    }

    pub(super) fn index(
        &mut self,
        array: &Expression,
        index: &Expression,
        span: Span,
    ) -> Checked<Typed> {
        if self.entries(array).is_some() {
            let hint = "read one of its fields: `.amount`, `.address` or `.data`";
            return Err(self.error(span, "an output or a coin is not a value", hint));
        }
        let Typed { id, ty } = self.value(array)?;
        let Type::Array(element, count) = ty else {
            let hint = "only an array has elements; of bytes, take a slice `b[i..j]`";
            return Err(self.error(array.span, format!("a `{ty}` has no elements"), hint));
        };
        let index = self.index_below(index, count)?;
        let known = self.nodes.constant(index).map(number);
        let width = element.record_bytes();
        let record = match known.filter(|known| (0..i64::from(count)).contains(known)) {
            Some(known) => {
                self.piece(id, known as u32 * width, (known as u32 + 1) * width, span)?
            }
            None => {
                let lengths = Lengths {
                    least: width,
                    most: width * count,
                };
                let operation = Operation::RecordsFrom { count, width };
                let rest = self.apply(operation, vec![id, index], lengths, span)?;
                self.piece(rest, 0, width, span)?
            }
        };
        let id = if element.lengths().varies() {
            self.apply(Operation::Unpad, vec![record], element.lengths(), span)?
        } else {
            record
        };
        self.nodes.get_mut(id).traits.is_element = true;
        Ok(Typed { id, ty: *element })
    }

    /// Each key of an array of them.
    pub(super) fn keys_of(&mut self, array: Id, count: u32, span: Span) -> Checked<Vec<Id>> {
        let key = |index: u32| {
            let id = self.piece(
                array,
                index * DIGEST_BYTES,
                (index + 1) * DIGEST_BYTES,
                span,
            )?;
            let traits = &mut self.nodes.get_mut(id).traits;
            (traits.is_element, traits.unwritten_index) = (true, Some(index));
            Ok(id)
        };
        (0..count).map(key).collect()
    }
}
