//! The fields that a block reads at its start. A read is dear, and one that only some spends reach
//! cannot serve a later one that all do.

use std::collections::HashMap;

use crate::tooling::lang::toll::{
    contract::{Condition, Id, Kind, Nodes, Statement},
    operations::Operation,
};

/// The fields that `block` first reads on some ways only, and then on all.
pub(super) fn early_reads(nodes: &Nodes, block: &[Statement]) -> Vec<Id> {
    let mut reads = Reads {
        nodes,
        is_certain: HashMap::new(),
        early: Vec::new(),
    };
    reads.block(block, true);
    reads.early
}

struct Reads<'a> {
    nodes: &'a Nodes,
    /// For the identity of each field read so far, whether every way has read it.
    is_certain: HashMap<Id, bool>,
    early: Vec<Id>,
}

impl Reads<'_> {
    fn block(&mut self, block: &[Statement], is_certain: bool) {
        for statement in block {
            match statement {
                Statement::Require(_, condition) => self.condition(condition, is_certain),
                Statement::Let { value, .. } => self.value(*value, is_certain),
                Statement::If { arms, otherwise } => {
                    for (index, (test, block)) in arms.iter().enumerate() {
                        self.value(*test, is_certain && index == 0);
                        self.block(block, false);
                    }
                    self.block(otherwise, is_certain && arms.is_empty());
                }
            }
        }
    }

    fn condition(&mut self, condition: &Condition, is_certain: bool) {
        if let Kind::Time { field, .. } = condition.kind {
            self.value(field, is_certain);
        }
        for value in condition.values() {
            self.value(value, is_certain);
        }
        let is_choice = matches!(condition.kind, Kind::Choice { .. });
        for operand in condition.operands() {
            self.condition(operand, is_certain && !is_choice);
        }
    }

    fn value(&mut self, id: Id, is_certain: bool) {
        let node = &self.nodes[id];
        match node.operation {
            Operation::Named => {}
            Operation::Field(_) => {
                let was_certain = self.is_certain.entry(node.identity).or_insert(is_certain);
                if is_certain && !*was_certain {
                    *was_certain = true;
                    self.early.push(id);
                }
            }
            _ => {
                let may_stop = matches!(node.operation, Operation::And | Operation::Or);
                for (index, operand) in node.operands.iter().enumerate() {
                    self.value(*operand, is_certain && !(may_stop && index > 0));
                }
            }
        }
    }
}
