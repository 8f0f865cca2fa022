//! A contract as the person who pays into it needs to see it.

use std::collections::HashSet;

use super::{
    contract::Contract,
    wording::{grouped, time_lock},
};
use crate::{
    consensus::value::Value,
    tooling::lang::toll::{
        contract::{Condition, Declared, Id, Kind, Statement},
        cost::{bounds::extreme_way, walk::Goal},
        operations::{Operation, number},
        types::Type,
    },
};

/// What a contract is, in words for people.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The contract's name.
    pub name: String,
    /// Each parameter's name, and its value as a literal.
    pub parameters: Vec<(String, String)>,
    /// The name and type of each field that a coin's data must have.
    pub state: Vec<(String, String)>,
    /// The paths, in order.
    pub paths: Vec<PathSummary>,
}

/// One path of a [`Summary`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathSummary {
    /// Its name.
    pub name: String,
    /// Whether it is marked `open`.
    pub is_open: bool,
    /// Whether it is marked `hidden`.
    pub is_hidden: bool,
    /// Each argument's name and type.
    pub arguments: Vec<(String, String)>,
    /// Who must sign, whichever way is taken; `None` if there is a way on which nobody must.
    pub signers: Option<String>,
    /// The time locks that hold whichever way is taken; `None` if there is a way without any.
    pub when: Option<String>,
    /// All that it requires, which shows the signers and times that go together. A `let` stands
    /// in it by its name.
    pub requires: Option<String>,
    /// No spend by it takes more gas, while no output's data is over 1,024 bytes and no more than
    /// 256 KiB of RAM are in use.
    pub most_gas: u64,
}

impl Contract {
    /// Says for each path who must sign, when, and the most gas.
    pub fn summary(&self) -> Summary {
        let contract = &self.program().contract;
        let typed =
            |declared: &Declared| (self.text(declared.name).to_owned(), declared.ty.to_string());
        let valued = |(declared, value): &(Declared, Value)| {
            (
                self.text(declared.name).to_owned(),
                self.literal(value, &declared.ty),
            )
        };
        let names = contract.parameters.iter();
        let parameters = &HashSet::from_iter(names.map(|(declared, _)| self.text(declared.name)));
        let paths = contract.paths.iter().enumerate().map(|(number, path)| {
            let of = |topic| {
                Teller {
                    contract: self,
                    parameters,
                    topic,
                }
                .block(&path.body)
                .text()
            };
            let dearest = extreme_way(self.program(), number, &self.policy, Goal::Dearest);
            PathSummary {
                name: self.path_name(number),
                is_open: path.is_open,
                is_hidden: path.is_hidden,
                arguments: path
                    .arguments
                    .iter()
                    .map(|(argument, _)| typed(argument))
                    .collect(),
                signers: of(Topic::Signers),
                when: of(Topic::Times),
                requires: of(Topic::Everything),
                most_gas: dearest.gas.min(self.policy.max_gas),
            }
        });
        Summary {
            name: self.text(contract.name).to_owned(),
            parameters: contract.parameters.iter().map(valued).collect(),
            state: contract.state.iter().map(typed).collect(),
            paths: paths.collect(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Topic {
    Signers,
    Times,
    Everything,
}

/// What is required, of one topic.
#[derive(PartialEq, Eq)]
enum Formula {
    Nothing,
    Impossible,
    /// Text that needs no parentheses.
    Simple(String),
    /// Text with an `and` or an `or` at its top.
    Compound(String),
}

impl Formula {
    /// `count` of `operands`.
    fn among(count: usize, mut operands: Vec<Self>) -> Self {
        let free = operands
            .iter()
            .filter(|operand| **operand == Self::Nothing)
            .count();
        let count = count.saturating_sub(free);
        operands.retain(|operand| matches!(operand, Self::Simple(_) | Self::Compound(_)));
        let is_all = count == operands.len();
        if count > operands.len() {
            return Self::Impossible;
        }
        if is_all || count == 1 {
            operands.dedup();
        }
        match (count, operands.len()) {
            (0, _) => Self::Nothing,
            (_, 1) => operands.remove(0),
            _ => {
                let texts: Vec<String> = operands.into_iter().map(Self::enclosed).collect();
                let has_or = texts.iter().any(|text| text.ends_with(" or more"));
                match count {
                    _ if is_all => Self::Compound(texts.join(" and ")),
                    // "height 5 or more" would run into a plain `or`.
                    1 if has_or => Self::Compound(texts.join(", or ")),
                    1 => Self::Compound(texts.join(" or ")),
                    _ => Self::Simple(format!("{count} of ({})", texts.join(", "))),
                }
            }
        }
    }

    fn enclosed(self) -> String {
        match self {
            Self::Compound(text) => format!("({text})"),
            other => other.text().unwrap_or_else(|| "true".to_owned()),
        }
    }

    fn text(self) -> Option<String> {
        match self {
            Self::Nothing => None,
            Self::Impossible => Some("false".to_owned()),
            Self::Simple(text) | Self::Compound(text) => Some(text),
        }
    }
}

struct Teller<'a> {
    contract: &'a Contract,
    parameters: &'a HashSet<&'a str>,
    topic: Topic,
}

impl Teller<'_> {
    fn block(&self, block: &[Statement]) -> Formula {
        let mut parts = Vec::new();
        for statement in block {
            match statement {
                Statement::Require(_, condition) => self.add_operands(condition, &mut parts),
                Statement::Let { .. } => {}
                Statement::If { arms, otherwise }
                    if self.topic == Topic::Everything && !arms.is_empty() =>
                {
                    let arm = |(test, block): &(Id, Vec<Statement>)| {
                        format!(
                            "if {} then {}",
                            self.written(*test),
                            self.block(block).enclosed()
                        )
                    };
                    let mut texts: Vec<String> = arms.iter().map(arm).collect();
                    let otherwise =
                        Some(self.block(otherwise)).filter(|rest| *rest != Formula::Nothing);
                    texts.extend(otherwise.map(Formula::enclosed));
                    parts.push(Formula::Compound(texts.join(" else ")));
                }
                Statement::If { arms, otherwise } => {
                    let blocks = arms.iter().map(|(_, block)| block).chain([otherwise]);
                    parts.push(Formula::among(
                        1,
                        blocks.map(|block| self.block(block)).collect(),
                    ));
                }
            }
        }
        Formula::among(parts.len(), parts)
    }

    /// Adds the `and` operands of `condition`.
    fn add_operands(&self, condition: &Condition, parts: &mut Vec<Formula>) {
        let written = || self.contract.in_full(condition.span);
        parts.push(match (&condition.kind, self.topic) {
            (Kind::All(operands), _) => {
                return operands
                    .iter()
                    .for_each(|operand| self.add_operands(operand, parts));
            }
            (Kind::Impossible, _) => Formula::Impossible,
            (Kind::Choice { count, operands }, _) => {
                let operand = |operand: &Condition| {
                    let mut parts = Vec::new();
                    self.add_operands(operand, &mut parts);
                    Formula::among(parts.len(), parts)
                };
                Formula::among(*count as usize, operands.iter().map(operand).collect())
            }
            (Kind::Signed(key), Topic::Signers) => Formula::Simple(self.signer(*key)),
            (Kind::Signers { count, keys }, Topic::Signers) => {
                Formula::Simple(self.signers(*count, keys))
            }
            (Kind::Time { lock, bound, .. }, Topic::Times) => {
                let known = self.contract.program().contract.nodes.constant(*bound);
                let bound =
                    known.map_or_else(|| self.written(*bound), |known| grouped(number(known)));
                Formula::Simple(time_lock(*lock, &bound))
            }
            (Kind::Bool(_), Topic::Everything) if written().contains(" or ") => {
                Formula::Compound(written())
            }
            (_, Topic::Everything) => Formula::Simple(written()),
            _ => Formula::Nothing,
        });
    }

    fn signers(&self, count: u32, keys: &[Id]) -> String {
        let nodes = &self.contract.program().contract.nodes;
        match *keys {
            [first, ..] if nodes[first].traits.unwritten_index.is_some() => {
                format!("{count} of the {} {}", keys.len(), self.written(first))
            }
            [only] => self.signer(only),
            _ => {
                let each = Vec::from_iter(keys.iter().map(|key| self.signer(*key)));
                format!("{count} of ({})", each.join(", "))
            }
        }
    }

    /// A name alone may mislead, unless it is a parameter's, whose value the summary gives.
    fn signer(&self, key: Id) -> String {
        let (nodes, written) = (&self.contract.program().contract.nodes, self.written(key));
        let first_word = written.split(['[', ' ']).next().unwrap_or_default();
        match nodes.constant(key) {
            Some(_) if self.parameters.contains(first_word) || written.starts_with("0x") => written,
            Some(value) => format!("{written} ({})", self.contract.literal(value, &Type::Key)),
            None if !nodes.is_fixed(key) => format!("{written} (given by the spender)"),
            None if nodes[key].operation == Operation::Named => {
                let meaning = self.contract.excerpt(nodes.definition(key).span);
                format!("{written} ({meaning})")
            }
            None => written,
        }
    }

    fn written(&self, id: Id) -> String {
        self.contract
            .in_full(self.contract.program().contract.nodes[id].span)
    }
}
