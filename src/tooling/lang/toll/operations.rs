//! What an expression can do, and what that gives. The compiler folds constants by this, and the
//! planner works out a spend by it.

use std::hash::{Hash, Hasher};

use super::types::INT_BYTES;
use crate::consensus::{crypto::sha256, transaction::Field, value::Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Arithmetic {
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }

    fn apply(self, left: i64, right: i64) -> Result<i64, Fault> {
        let result = match self {
            Self::Divide | Self::Remainder if right == 0 => return Err(Fault::DivisionByZero),
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            // The least int leaves 0 when divided by -1, although the quotient overflows.
            Self::Remainder => Some(left.wrapping_rem(right)),
        };
        result.ok_or(Fault::Overflow)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub(crate) fn from_sign(sign: &str) -> Option<Self> {
        Some(match sign {
            "==" => Self::Equal,
            "!=" => Self::Unequal,
            "<" => Self::Less,
            "<=" => Self::AtMost,
            ">" => Self::Greater,
            ">=" => Self::AtLeast,
            _ => return None,
        })
    }

    fn holds(self, left: &Value, right: &Value) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Less => number(left) < number(right),
            Self::AtMost => number(left) <= number(right),
            Self::Greater => number(left) > number(right),
            Self::AtLeast => number(left) >= number(right),
        }
    }
}

/// The two lists of entries that a transaction has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Entries {
    Outputs,
    Coins,
}

impl Entries {
    /// No index from here on has a field.
    pub(crate) const MAX_INDEX: u32 = 1 << 30;

    /// How many elements an entry has.
    pub(crate) fn elements(self) -> usize {
        match self {
            Self::Outputs => 3,
            Self::Coins => 5,
        }
    }

    /// The number of the field that holds the first entry.
    pub(crate) fn first_field(self) -> u32 {
        match self {
            Self::Outputs => 1 << 30,
            Self::Coins => 1 << 31,
        }
    }
}

/// The output that a payment counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Payee {
    Paired,
    /// This many after the last that is paired.
    Sent(u32),
}

/// A binary that can be a map's key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Binary(pub(crate) Value);

impl Hash for Binary {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.as_bytes().as_deref().hash(hasher);
    }
}

/// Values are as the VM holds them, so a conversion is no operation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Constant(Binary),
    /// By where it is declared, so that no two are the same.
    Argument(usize),
    /// A use of a `let`, whose value is the operand.
    Named,
    Field(Field),
    /// The entry at an index, or the empty list.
    Entry(Entries),
    /// The entry of the output that is this many after the operand, which is the number of inputs.
    SentEntry(u32),
    /// An element of an entry.
    Part(usize),
    /// The operand, which must have this length.
    State(u32),
    /// From an int of the VM to one of Toll.
    Widen,
    /// An operator between each two operands, from the left.
    Arithmetic(Vec<Arithmetic>),
    Min,
    Max,
    Compare(Comparison),
    Not,
    And,
    Or,
    Join,
    Length,
    Slice(u32, u32),
    Sha256,
    /// An array from the record at an index to its end.
    RecordsFrom {
        count: u32,
        width: u32,
    },
    /// The bytes of a record that begins with their length.
    Unpad,
    /// Of data, address, amount and entry: whether the entry pays that. A fifth operand is
    /// evaluated only so that it can reject.
    Pays(Payee),
}

/// Why an expression rejects the spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Overflow,
    DivisionByZero,
    Index,
    Slice,
    NegativeAmount,
    StateLength,
}

impl Fault {
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Overflow => "the result does not fit an int",
            Self::DivisionByZero => "this divides by 0",
            Self::Index => "the index is out of range",
            Self::Slice => "the slice goes past the end of the bytes",
            Self::NegativeAmount => "the amount to pay is negative",
            Self::StateLength => "the coin's data does not have the length of `state`",
        }
    }
}

/// An int's value. The types make sure that it is one.
pub(crate) fn number(value: &Value) -> i64 {
    value.as_long().unwrap_or_default()
}

pub(crate) fn is_true(value: &Value) -> bool {
    value.truth() == Some(true)
}

impl Operation {
    /// The result, if the operands alone decide it.
    pub(crate) fn apply(&self, operands: &[Value]) -> Option<Result<Value, Fault>> {
        Some(match (self, operands) {
            (Self::Constant(Binary(value)), []) | (Self::Named, [value]) => Ok(value.clone()),
            (Self::Part(index), [entry]) => part(entry, *index).ok_or(Fault::Index),
            (Self::State(length), [data]) if data.length() == u64::from(*length) => {
                Ok(data.clone())
            }
            (Self::State(_), _) => Err(Fault::StateLength),
            (Self::Widen, [int]) => Ok(Value::long(int.as_int().unwrap_or_default().into())),
            (Self::Arithmetic(operators), [first, rest @ ..]) => {
                let mut steps = operators.iter().zip(rest);
                let result = steps.try_fold(number(first), |left, (operator, right)| {
                    operator.apply(left, number(right))
                });
                result.map(Value::long)
            }
            (Self::Min, [left, right]) => Ok(Value::long(number(left).min(number(right)))),
            (Self::Max, [left, right]) => Ok(Value::long(number(left).max(number(right)))),
            (Self::Compare(comparison), [left, right]) => {
                Ok(Value::flag(comparison.holds(left, right)))
            }
            (Self::Not, [operand]) => Ok(Value::flag(!is_true(operand))),
            (Self::And, _) => Ok(Value::flag(operands.iter().all(is_true))),
            (Self::Or, _) => Ok(Value::flag(operands.iter().any(is_true))),
            (Self::Join, _) => Ok(join(operands)),
            (Self::Length, [bytes]) => Ok(Value::long(bytes.length() as i64)),
            (Self::Slice(from, to), [bytes]) => slice(bytes, *from, *to),
            (Self::Sha256, [bytes]) => Ok(Value::binary(&sha256(
                &bytes.as_bytes().unwrap_or_default(),
            ))),
            (Self::RecordsFrom { count, width }, [array, index]) => {
                match u32::try_from(number(index)) {
                    Ok(index) if index < *count => slice(array, index * width, count * width),
                    _ => Err(Fault::Index),
                }
            }
            (Self::Unpad, [record]) => unpad(record),
            (Self::Pays(_), [data, address, amount, entry, ..]) => {
                pays(data, address, amount, entry)
            }
            _ => return None,
        })
    }
}

pub(crate) fn part(entry: &Value, index: usize) -> Option<Value> {
    entry.as_list()?.nth(index).cloned()
}

pub(crate) fn join(parts: &[Value]) -> Value {
    let mut joined = Vec::new();
    for part in parts {
        joined.extend_from_slice(&part.as_bytes().unwrap_or_default());
    }
    Value::binary(&joined)
}

pub(crate) fn slice(value: &Value, from: u32, to: u32) -> Result<Value, Fault> {
    let bytes = value.as_bytes().unwrap_or_default();
    let piece = bytes.get(from as usize..to as usize).ok_or(Fault::Slice)?;
    Ok(Value::binary(piece))
}

pub(crate) fn unpad(record: &Value) -> Result<Value, Fault> {
    let length = slice(record, 0, INT_BYTES)?.as_int().unwrap_or_default();
    slice(record, INT_BYTES, INT_BYTES.saturating_add(length))
}

fn pays(data: &Value, address: &Value, amount: &Value, entry: &Value) -> Result<Value, Fault> {
    if number(amount) < 0 {
        return Err(Fault::NegativeAmount);
    }
    let is_paid = part(entry, 0).is_some_and(|paid| number(&paid) >= number(amount))
        && part(entry, 1).as_ref() == Some(address)
        && part(entry, 2).as_ref() == Some(data);
    Ok(Value::flag(is_paid))
}
