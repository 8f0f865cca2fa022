//! What the standard transaction promises of the answers to `tx_field`.

use super::shape::{Shape, Span};
use crate::consensus::{
    transaction::{Field, FieldType},
    value::Value,
};

const AMOUNT: Shape = Shape::LONG.within(Span::at_least(0));
/// An input or an output takes 44 bytes or more, so a transaction with more would take 11 GB.
const COUNT: Shape = Shape::INT.within(Span::new(0, 1 << 28));
const OUTPUT_ELEMENTS: i64 = 3;
const COIN_ELEMENTS: i64 = 5;

fn field(number: i64) -> Option<Field> {
    Field::from_number(u32::try_from(number).ok()?)
}

/// What holds of the answer to each of `numbers`.
pub(crate) fn field_shape(numbers: Span) -> Shape {
    let is_one_kind = numbers.point().is_some() || numbers.low >= Field::FIRST_ENTRY.into();
    let Some(highest) = field(numbers.high).filter(|_| is_one_kind) else {
        return Shape::ANY;
    };
    if [Field::INPUT_INDEX, Field::INPUT_COUNT, Field::OUTPUT_COUNT].contains(&highest) {
        return COUNT;
    }
    match highest.value_type() {
        FieldType::Int => Shape::INT,
        FieldType::Long => AMOUNT,
        FieldType::Digest => Shape::DIGEST,
        FieldType::Bytes => Shape::BINARY,
        FieldType::OutputEntry => Shape::LIST.of_length(Span::new(0, OUTPUT_ELEMENTS)),
        FieldType::CoinEntry => Shape::LIST.of_length(Span::new(0, COIN_ELEMENTS)),
    }
}

/// What holds of the element at `position` of an entry: amount, address, data, id and line.
pub(super) fn element_shape(position: usize) -> Shape {
    match position {
        0 => AMOUNT,
        2 => Shape::BINARY,
        _ => Shape::DIGEST,
    }
}

/// Whether each of `numbers` is `unavailable`.
pub(crate) fn is_reserved_field(numbers: Span) -> bool {
    numbers.low > Field::EXTRA.number().into() && numbers.high < Field::FIRST_OF_CHAIN.into()
}

/// Whether the coin or the chain settles each of `numbers`. The spender writes all the others.
pub(crate) fn is_beyond_spender(numbers: Span) -> bool {
    numbers.high <= Field::COIN_LINE.number().into()
        || numbers.point() == Some(Field::CHAIN_ID.number().into())
        || (numbers.low >= Field::FIRST_OF_CHAIN.into() && numbers.high < Field::FIRST_ENTRY.into())
}

/// Whether a standard transaction could answer field `number` with `value`.
pub(crate) fn is_standard_answer(number: u32, value: &Value) -> bool {
    let numbers = Span::only(number.into());
    let shape = field_shape(numbers);
    let elements = value.as_list().filter(|_| !shape.may_be_binary);
    let mut elements = elements.into_iter().flatten().enumerate();
    !is_reserved_field(numbers)
        && shape.holds(value)
        && elements.all(|(position, element)| element_shape(position).holds(element))
}
