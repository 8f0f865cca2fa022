//! Finds a way on which no condition of some kind is required, without listing the ways.

use crate::tooling::lang::{
    diagnostic::Diagnostic,
    source::{Source, Span},
    toll::contract::{Condition, Kind, Nodes, Statement},
};

/// How many turns of a way a message shows.
const SHOWN_TURNS: usize = 8;

/// The branches and selections that make a way, in order.
#[derive(Debug, Default)]
pub(super) struct Way(Vec<(Span, &'static str)>);

impl Way {
    fn then(mut self, rest: Self) -> Self {
        self.0.extend(rest.0);
        self
    }

    fn turn(span: Span, label: &'static str) -> Self {
        Self(vec![(span, label)])
    }

    pub(super) fn show(&self, source: &Source, mut diagnostic: Diagnostic) -> Diagnostic {
        for (span, label) in self.0.iter().take(SHOWN_TURNS) {
            diagnostic = diagnostic.also_at(source.locate(*span), *label);
        }
        match self.0.len().saturating_sub(SHOWN_TURNS) {
            0 => diagnostic,
            more => diagnostic.with_note(format!("the way has {more} more turns")),
        }
    }
}

/// Looks for a way that requires nothing for which `counts` holds.
pub(super) struct Search<'a> {
    pub(super) nodes: &'a Nodes,
    pub(super) counts: &'a dyn Fn(&Condition) -> bool,
}

impl Search<'_> {
    pub(super) fn through_block(&self, block: &[Statement]) -> Option<Way> {
        let mut way = Way::default();
        for statement in block {
            let rest = match statement {
                Statement::Require(_, condition) => self.through(condition)?,
                Statement::Let { .. } => continue,
                Statement::If { arms, otherwise } => {
                    let mut tests = Way::default();
                    let mut rest = None;
                    for (test, block) in arms {
                        rest = self.through_block(block);
                        let label = match rest {
                            Some(_) => "when this is true",
                            None => "when this is false",
                        };
                        tests.0.push((self.nodes[*test].span, label));
                        if rest.is_some() {
                            break;
                        }
                    }
                    tests.then(rest.or_else(|| self.through_block(otherwise))?)
                }
            };
            way = way.then(rest);
        }
        Some(way)
    }

    pub(super) fn through(&self, condition: &Condition) -> Option<Way> {
        match &condition.kind {
            Kind::Impossible => None,
            Kind::All(operands) => {
                let extend = |way: Way, operand| Some(way.then(self.through(operand)?));
                operands.iter().try_fold(Way::default(), extend)
            }
            Kind::Choice { count, operands } => {
                let choose = |operand: &Condition| {
                    let rest = self.through(operand)?;
                    Some(Way::turn(operand.span, "when the spender chooses this").then(rest))
                };
                let count = *count as usize;
                let chosen: Vec<Way> = operands.iter().filter_map(choose).take(count).collect();
                (chosen.len() == count).then(|| chosen.into_iter().fold(Way::default(), Way::then))
            }
            _ => (!(self.counts)(condition)).then(Way::default),
        }
    }
}
