//! The slips by which an output is counted twice, or a coin is given away or lost.

use std::collections::{BTreeMap, HashSet};

use super::ways::Search;
use crate::{
    consensus::{transaction::Field, value::Value},
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        source::{Source, Span},
        toll::{
            contract::{Condition, Contract, Id, Kind, Nodes, Path, Statement},
            limits::Work,
            operations::{Comparison, Operation, Payee},
        },
    },
};

/// For each output that some way requires to be paid, a payment that counts it.
type Payments = BTreeMap<Payee, Id>;

/// No way may require two payments of one output.
pub(super) fn check_counted_once(
    source: &Source,
    nodes: &Nodes,
    path: &Path,
    work: &mut Work,
) -> Result<(), Diagnostic> {
    Counter {
        source,
        nodes,
        work,
    }
    .block(&path.body)
    .map(drop)
}

struct Counter<'a> {
    source: &'a Source,
    nodes: &'a Nodes,
    work: &'a mut Work,
}

impl Counter<'_> {
    fn block(&mut self, block: &[Statement]) -> Result<Payments, Diagnostic> {
        let mut payments = Payments::new();
        for statement in block {
            let more = match statement {
                Statement::Require(_, condition) => self.condition(condition)?,
                Statement::Let { .. } => continue,
                Statement::If { arms, otherwise } => {
                    let mut of_any = self.block(otherwise)?;
                    for (_, block) in arms {
                        of_any.extend(self.block(block)?);
                    }
                    of_any
                }
            };
            self.add(&mut payments, more)?;
        }
        Ok(payments)
    }

    fn condition(&mut self, condition: &Condition) -> Result<Payments, Diagnostic> {
        if let Kind::Bool(test) = condition.kind {
            return self.required_by(test);
        }
        let mut payments = Payments::new();
        for operand in condition.operands() {
            let more = self.condition(operand)?;
            match condition.kind {
                Kind::Choice { count: 1, .. } => payments.extend(more),
                _ => self.add(&mut payments, more)?,
            }
        }
        Ok(payments)
    }

    /// The payments that a bool is, through names and `and`.
    fn required_by(&mut self, test: Id) -> Result<Payments, Diagnostic> {
        let mut payments = Payments::new();
        let mut seen = HashSet::new();
        let mut waiting = vec![test];
        while let Some(id) = waiting.pop() {
            let node = &self.nodes[id];
            if !node.traits.constrains_output || !seen.insert(id) {
                continue;
            }
            self.work.add(1 + node.operands.len());
            self.work.check(self.source, node.span)?;
            match node.operation {
                Operation::Pays(payee) => self.add(&mut payments, [(payee, id)].into())?,
                Operation::Named | Operation::And => waiting.extend(node.operands.iter().rev()),
                _ => {}
            }
        }
        Ok(payments)
    }

    /// Adds payments that a way can require together with those so far.
    fn add(&self, payments: &mut Payments, more: Payments) -> Result<(), Diagnostic> {
        for (payee, second) in more {
            let first = *payments.entry(payee).or_insert(second);
            if first == second {
                continue;
            }
            let (message, hint) = match payee {
                Payee::Paired => (
                    "a way requires a second `pays` or `continues`, but a coin has one paired output",
                    "make the other payments with `sends(0, …)`, `sends(1, …)` and so on",
                ),
                Payee::Sent(_) => (
                    "a way requires a second `sends` with this number, so one output counts twice",
                    "give each `sends` of a way its own number",
                ),
            };
            let error = self.source.error(self.nodes[second].span, message);
            let first = self.source.locate(self.nodes[first].span);
            return Err(error.also_at(first, "this is the first").with_hint(hint));
        }
        Ok(())
    }
}

/// The warning for an `open` way that constrains no output.
pub(super) fn given_away(source: &Source, nodes: &Nodes, path: &Path) -> Option<Diagnostic> {
    let counts = &|condition: &Condition| {
        let constrains = |id: &Id| nodes[*id].traits.constrains_output;
        condition.values().iter().any(constrains)
    };
    let way = Search { nodes, counts }.through_block(&path.body)?;
    let name = quoted(source.slice(path.name));
    let message = format!("the open path {name} has a way that constrains no output");
    let warning = Diagnostic::warning(message)
        .at(source.locate(path.name))
        .with_code("open_way")
        .with_note("whoever can take that way may send the coin anywhere")
        .with_hint("require a `pays` or `continues`, or write `// allow: open_way`");
    Some(way.show(source, warning))
}

/// Whether every path reads `state`.
pub(crate) fn needs_state(contract: &Contract) -> bool {
    let reads_state = |id: Id| contract.nodes[id].traits.reads_state.then_some(());
    let path_reads_state = |path: &Path| find_in_block(&path.body, &reads_state, None).is_some();
    contract.paths.iter().all(path_reads_state)
}

/// The warning for a contract that no coin without its data can leave.
pub(super) fn lost_plain_payments(source: &Source, contract: &Contract) -> Option<Diagnostic> {
    if !needs_state(contract) {
        return None;
    }
    let message = "every path reads `state`, so a plain payment to this contract is lost";
    let mut warning = Diagnostic::warning(message).at(source.locate(contract.name));
    if let Some(field) = contract.state.first() {
        warning = warning.also_at(source.locate(field.name), "a plain payment has no data");
    }
    let hint = "add a path that does not read it, or write `// allow: needs_state`";
    Some(warning.with_code("needs_state").with_hint(hint))
}

/// The warning for a read that two coins of one transaction could both count.
pub(super) fn shared_with_other_coins(
    source: &Source,
    nodes: &Nodes,
    path: &Path,
) -> Option<Diagnostic> {
    let counts = &|condition: &Condition| match condition.kind {
        Kind::Bool(test) => is_one_input(nodes, test),
        _ => false,
    };
    let shared_read = |id: Id| nodes[id].traits.shared_read;
    let read: Span = find_in_block(&path.body, &shared_read, Some(&Search { nodes, counts }))?;
    let message = "every input sees this, so two coins could both count it";
    let warning = Diagnostic::warning(message)
        .at(source.locate(read))
        .also_at(source.locate(path.name), "in this path")
        .with_code("shared_output")
        .with_hint("require `tx.input_count == 1`, use `pays` or `sends`, or write `// allow: shared_output`");
    Some(warning)
}

fn is_one_input(nodes: &Nodes, test: Id) -> bool {
    let is_one = |id: &Id| nodes.constant(*id) == Some(&Value::long(1));
    let is_input_count = |id: &Id| {
        let node = nodes.definition(*id);
        node.operation == Operation::Widen
            && nodes[node.operands[0]].operation == Operation::Field(Field::INPUT_COUNT)
    };
    let test = nodes.definition(test);
    test.operation == Operation::Compare(Comparison::Equal)
        && test.operands.iter().any(is_one)
        && test.operands.iter().any(is_input_count)
}

/// The first thing that `find` gives for an expression. It passes over each part through which
/// `guard` finds no way.
fn find_in_block<T>(
    block: &[Statement],
    find: &dyn Fn(Id) -> Option<T>,
    guard: Option<&Search<'_>>,
) -> Option<T> {
    if let Some(guard) = guard {
        guard.through_block(block)?;
    }
    block.iter().find_map(|statement| match statement {
        Statement::Require(_, condition) => find_in_condition(condition, find, guard),
        Statement::Let { value, .. } => find(*value),
        Statement::If { arms, otherwise } => arms
            .iter()
            .find_map(|(test, block)| find(*test).or_else(|| find_in_block(block, find, guard)))
            .or_else(|| find_in_block(otherwise, find, guard)),
    })
}

fn find_in_condition<T>(
    condition: &Condition,
    find: &dyn Fn(Id) -> Option<T>,
    guard: Option<&Search<'_>>,
) -> Option<T> {
    if let Some(guard) = guard {
        guard.through(condition)?;
    }
    let mut operands = condition.operands().iter();
    let own = condition.values().into_iter().find_map(find);
    own.or_else(|| operands.find_map(|operand| find_in_condition(operand, find, guard)))
}
