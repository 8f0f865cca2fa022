//! Every way of a path that is not `open` has a pinned signer.

use std::collections::{HashMap, HashSet};

use super::ways::Search;
use crate::{
    consensus::{
        crypto::{KeyFault, Scheme},
        value::Value,
    },
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        source::{Source, Span},
        toll::{
            contract::{Condition, Id, Kind, Nodes, Path, Statement},
            limits::Work,
            operations::{Comparison, Operation},
        },
    },
};

pub(super) fn check_signed(
    source: &Source,
    nodes: &Nodes,
    path: &Path,
    scheme: Scheme,
    work: &mut Work,
) -> Result<(), Diagnostic> {
    let mut pins = Pins {
        nodes,
        scheme,
        work,
        in_force: HashMap::new(),
        pinned_signers: HashSet::new(),
        loose_key: None,
    };
    pins.block(&path.body);
    pins.work.check(source, path.name)?;

    let counts = &|condition: &Condition| pins.pinned_signers.contains(&condition.span.range());
    let Some(way) = Search { nodes, counts }.through_block(&path.body) else {
        return Ok(());
    };
    let name = quoted(source.slice(path.name));
    let message = format!("anyone can spend by {name}: it has a way without a pinned signer");
    let error = way.show(source, source.error(path.name, message));
    Err(match pins.loose_key {
        Some(key) => error
            .also_at(source.locate(key), "the spender may pick this key")
            .with_hint("beside the `signed`, require `k == owner`, `sha256(k) == digest`, `member(root, k)` or an `attested`; or mark the path `open`"),
        None => error.with_hint("require `signed(k)` on that way, or mark the path `open`"),
    })
}

/// Finds the signers whose keys are pinned where they stand.
struct Pins<'a> {
    nodes: &'a Nodes,
    scheme: Scheme,
    work: &'a mut Work,
    /// For each value's identity, how many of the tests in scope pin it.
    in_force: HashMap<Id, usize>,
    pinned_signers: HashSet<std::ops::Range<usize>>,
    /// The first key of a signer that is not pinned.
    loose_key: Option<Span>,
}

impl Pins<'_> {
    fn block(&mut self, block: &[Statement]) {
        let mut pinned = Vec::new();
        for statement in block {
            if let Statement::Require(_, condition) = statement {
                self.collect(condition, &mut pinned);
            }
        }
        self.under(&pinned, |pins| {
            for statement in block {
                match statement {
                    Statement::Require(_, condition) => pins.condition(condition),
                    Statement::Let { .. } => {}
                    Statement::If { arms, otherwise } => {
                        arms.iter().for_each(|(_, block)| pins.block(block));
                        pins.block(otherwise);
                    }
                }
            }
        });
    }

    fn under(&mut self, pinned: &[Id], visit: impl FnOnce(&mut Self)) {
        for id in pinned {
            *self.in_force.entry(*id).or_default() += 1;
        }
        visit(self);
        for id in pinned {
            *self.in_force.entry(*id).or_default() -= 1;
        }
    }

    fn condition(&mut self, condition: &Condition) {
        match &condition.kind {
            Kind::All(operands) => operands.iter().for_each(|operand| self.condition(operand)),
            // A test in one operand pins nothing in another, which may be chosen without it.
            Kind::Choice { operands, .. } => {
                for operand in operands {
                    let mut pinned = Vec::new();
                    self.collect(operand, &mut pinned);
                    self.under(&pinned, |pins| pins.condition(operand));
                }
            }
            Kind::Signed(key) => self.signers(1, &[*key], condition.span),
            Kind::Signers { count, keys } => self.signers(*count, keys, condition.span),
            _ => {}
        }
    }

    fn signers(&mut self, count: u32, keys: &[Id], span: Span) {
        let is_pinned = |key: Id| {
            let tests = self.in_force.get(&self.nodes[key].identity);
            self.nodes.is_fixed(key) || tests.is_some_and(|tests| *tests > 0)
        };
        let loose: Vec<Id> = keys
            .iter()
            .copied()
            .filter(|key| !is_pinned(*key))
            .collect();
        if loose.len() < count as usize {
            self.pinned_signers.insert(span.range());
        } else {
            self.loose_key.get_or_insert(self.nodes[loose[0]].span);
        }
    }

    /// Adds the identities of the values that `condition` or its `and` operands pin.
    fn collect(&mut self, condition: &Condition, pinned: &mut Vec<Id>) {
        let nodes = self.nodes;
        match &condition.kind {
            Kind::All(operands) => operands
                .iter()
                .for_each(|operand| self.collect(operand, pinned)),
            Kind::Bool(test) => {
                let test = nodes.definition(*test);
                if let (Operation::Compare(Comparison::Equal), &[left, right]) =
                    (&test.operation, &test.operands[..])
                {
                    self.collect_equal(left, right, pinned);
                    self.collect_equal(right, left, pinned);
                }
            }
            Kind::Member {
                root: by,
                leaf: statement,
            }
            | Kind::Attested {
                key: by,
                message: statement,
            } if nodes.is_fixed(*by) => {
                self.collect_parts(*statement, pinned);
            }
            _ => {}
        }
    }

    /// Adds what `value == other` pins of `value`.
    fn collect_equal(&self, value: Id, other: Id, pinned: &mut Vec<Id>) {
        if !self.nodes.is_fixed(other) || self.nodes.is_fixed(value) {
            return;
        }
        let value = self.nodes.definition(value);
        if value.operation == Operation::Sha256 {
            pinned.extend([value.identity, self.nodes[value.operands[0]].identity]);
        } else if !self.is_weak_key(other) {
            pinned.push(value.identity);
        }
    }

    /// Whether it is a constant for which anyone can sign. In `bytes(k) == 0x00…` it is no `key`, so
    /// the checker has not refused it.
    fn is_weak_key(&self, id: Id) -> bool {
        let bytes = self.nodes.constant(id).and_then(Value::as_bytes);
        bytes.is_some_and(|bytes| self.scheme.check_key(&bytes) == Err(KeyFault::Weak))
    }

    /// The value and, if it is a join, its parts, however they are grouped or named.
    fn collect_parts(&mut self, value: Id, pinned: &mut Vec<Id>) {
        let mut seen = HashSet::new();
        let mut waiting = vec![value];
        while let Some(id) = waiting.pop().filter(|_| !self.work.is_spent()) {
            self.work.add(1);
            let node = self.nodes.definition(id);
            if seen.insert(node.identity) {
                pinned.push(node.identity);
                if node.operation == Operation::Join {
                    waiting.extend(&node.operands);
                }
            }
        }
    }
}
