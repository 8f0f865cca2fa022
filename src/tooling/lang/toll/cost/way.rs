//! A way through the steps, and what decides it.

use crate::{
    consensus::value::Value,
    tooling::lang::{
        source::Span,
        toll::{
            contract::Id,
            steps::{Need, Size, Step, When},
        },
    },
};

/// What a walk is told about the spend.
pub(crate) trait Circumstances {
    /// Whether an arm is taken, or `None` if either may be.
    fn decide(&mut self, when: When) -> Option<bool>;

    /// The length of a value or, if it is an entry, of its data.
    fn length(&mut self, id: Id) -> u64;

    /// Whether a need is met, and what the witness gets for it either way.
    fn supply(&mut self, need: &Need) -> (bool, Option<Datum>);

    fn size(&mut self, size: &Size) -> u64 {
        size.fixed + size.varying.iter().map(|id| self.length(*id)).sum::<u64>()
    }
}

/// A value of the witness.
#[derive(Clone, Debug)]
pub(crate) enum Datum {
    Known(Value),
    /// Only its length is known.
    Sized(u64),
}

impl Datum {
    pub(crate) const fn int(number: u32) -> Self {
        Self::Known(Value::int(number))
    }

    pub(crate) fn length(&self) -> u64 {
        match self {
            Self::Known(value) => value.length(),
            Self::Sized(length) => *length,
        }
    }
}

/// What a spender does not have.
#[derive(Debug)]
pub(crate) enum Lack<'a> {
    Need(&'a Need, Span),
    /// So many more of some alternatives, each with all that it lacks.
    Among(u32, Vec<Vec<Lack<'a>>>),
}

/// The steps that one spend runs.
#[derive(Debug, Default)]
pub(crate) struct Way<'a> {
    pub(crate) gas: u64,
    /// The bytes of the witness.
    pub(crate) bytes: u64,
    /// How far it is from being possible: 0 if the spender has all that it needs.
    pub(crate) shortfall: u64,
    pub(crate) lacks: Vec<Lack<'a>>,
    /// Each step that has none within it, with what it takes from the witness.
    pub(crate) trace: Vec<(&'a Step, Option<Datum>)>,
}

impl<'a> Way<'a> {
    pub(super) fn charge(&mut self, gas: u64) {
        self.gas = self.gas.saturating_add(gas);
    }

    pub(super) fn append(&mut self, rest: Way<'a>) {
        self.charge(rest.gas);
        self.bytes += rest.bytes;
        self.shortfall += rest.shortfall;
        self.lacks.extend(rest.lacks);
        self.trace.extend(rest.trace);
    }
}
