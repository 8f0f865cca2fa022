//! The checker's state: the names in scope, and the nodes that it has made.

use std::collections::{HashMap, HashSet};

use crate::{
    consensus::{
        crypto::{KeyFault, Scheme},
        transaction::Field,
        value::Value,
    },
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        display::suggest,
        source::{Source, Span},
        toll::{
            contract::{Declared, Id, Node, Nodes, Traits},
            limits::Work,
            literals::Literals,
            operations::{Binary, Entries, Fault, Operation},
            types::{DIGEST_BYTES, Lengths, Type},
        },
    },
};

pub(crate) type Checked<T> = Result<T, Diagnostic>;

/// An expression and its type.
#[derive(Clone, Debug)]
pub(crate) struct Typed {
    pub(crate) id: Id,
    pub(crate) ty: Type,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Parameter,
    Argument,
    Let,
}

#[derive(Debug)]
struct Binding {
    name: Span,
    role: Role,
    value: Typed,
    is_used: bool,
}

#[derive(Debug)]
pub(crate) struct Checker<'a> {
    pub(super) source: &'a Source,
    pub(super) literals: Literals<'a>,
    scheme: Scheme,
    pub(crate) nodes: Nodes,
    identities: HashMap<(Operation, Vec<Id>), Id>,
    /// The constants that are known to be sound keys.
    sound_keys: HashSet<Id>,
    /// In the order of their declarations.
    bindings: Vec<Binding>,
    by_name: HashMap<&'a str, usize>,
    pub(super) state: Vec<Declared>,
    /// Where each field of `state` begins in the data, by its name, with its type.
    pub(super) state_fields: HashMap<&'a str, (u32, Type)>,
    pub(super) state_bytes: u32,
    /// False where constants make the code unreachable.
    pub(super) is_reachable: bool,
    pub(super) work: Work,
    unused: Vec<(Span, Role)>,
    /// The conditions that no spend meets, though they are not the constant `false`.
    pub(super) never_met: Vec<Span>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(source: &'a Source, scheme: Scheme, prefix: Option<&'a str>) -> Self {
        Self {
            source,
            literals: Literals { source, prefix },
            scheme,
            nodes: Nodes::default(),
            identities: HashMap::new(),
            sound_keys: HashSet::new(),
            bindings: Vec::new(),
            by_name: HashMap::new(),
            state: Vec::new(),
            state_fields: HashMap::new(),
            state_bytes: 0,
            is_reachable: true,
            work: Work::default(),
            unused: Vec::new(),
            never_met: Vec::new(),
        }
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    pub(super) fn error(
        &self,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        self.source.error(span, message).with_hint(hint)
    }

    pub(super) fn named_twice(&self, first: Span, second: Span) -> Diagnostic {
        let message = format!("the name {} is already taken", quoted(self.text(second)));
        self.error(second, message, "give one of them another name")
            .also_at(self.source.locate(first), "first given here")
    }

    /// Gives `value` a name, which may not hide another.
    pub(crate) fn bind(&mut self, name: Span, role: Role, value: Typed) -> Checked<()> {
        if let Some(&first) = self.by_name.get(self.text(name)) {
            return Err(self.named_twice(self.bindings[first].name, name));
        }
        self.by_name.insert(self.text(name), self.bindings.len());
        self.bindings.push(Binding {
            name,
            role,
            value,
            is_used: false,
        });
        Ok(())
    }

    pub(super) fn forget(&mut self, name: Span) {
        self.by_name.remove(self.text(name));
    }

    /// A use of the name at `span`, if it is in scope.
    pub(super) fn look_up(&mut self, span: Span) -> Option<Typed> {
        let binding = &mut self.bindings[*self.by_name.get(self.source.slice(span))?];
        binding.is_used = true;
        let Typed { id, ty } = binding.value.clone();
        let mut node = Node {
            operation: Operation::Named,
            operands: vec![id],
            span,
            ..self.nodes[id]
        };
        if let Some(value) = self.nodes.constant(id) {
            node.operation = Operation::Constant(Binary(value.clone()));
            node.operands.clear();
        }
        // The read is judged where the `let` stands.
        node.traits.shared_read = None;
        let id = self.nodes.push(node);
        Some(Typed { id, ty })
    }

    pub(super) fn unknown_name(&self, span: Span) -> Diagnostic {
        let name = self.text(span);
        let known = self.bindings.iter().map(|known| self.text(known.name));
        let error = self
            .source
            .error(span, format!("there is no name {}", quoted(name)));
        if self.state_fields.contains_key(name) {
            return error.with_hint(format!("write {}", quoted(&format!("state.{name}"))));
        }
        error
            .with_hint("declare it as a parameter or an argument, or with `let` before this")
            .with_suggestion(suggest(name, known))
    }

    /// Runs `check`, after which the names that it bound are gone.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer = self.bindings.len();
        let checked = check(self)?;
        for binding in self.bindings.drain(outer..) {
            self.by_name.remove(self.source.slice(binding.name));
            if !binding.is_used {
                self.unused.push((binding.name, binding.role));
            }
        }
        Ok(checked)
    }

    /// Runs `check`, within which constants may make code unreachable.
    pub(super) fn reachable_if<T>(
        &mut self,
        is_reachable: bool,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let outer = self.is_reachable;
        self.is_reachable &= is_reachable;
        let checked = check(self);
        self.is_reachable = outer;
        checked
    }

    /// The names that nothing used, in the order of the text.
    pub(super) fn take_unused(&mut self) -> Vec<(Span, Role)> {
        self.unused.sort_by_key(|(name, _)| name.range().start);
        std::mem::take(&mut self.unused)
    }

    pub(crate) fn constant(&mut self, value: Value, span: Span) -> Checked<Id> {
        self.work.add_bytes(value.length());
        let lengths = Lengths::exactly(value.length() as u32);
        self.add(
            Operation::Constant(Binary(value)),
            Vec::new(),
            lengths,
            span,
        )
    }

    /// A node for `operation`, or the constant that it folds to.
    pub(super) fn apply(
        &mut self,
        operation: Operation,
        operands: Vec<Id>,
        lengths: Lengths,
        span: Span,
    ) -> Checked<Id> {
        let constant = |id: &Id| self.nodes.constant(*id).cloned();
        let constants: Option<Vec<Value>> = operands.iter().map(constant).collect();
        // The others take time by the length of their result, which `constant` counts.
        if let (Operation::Sha256 | Operation::Compare(_), Some([bytes, ..])) =
            (&operation, constants.as_deref())
        {
            self.work.add_bytes(bytes.length());
        }
        match constants.and_then(|constants| operation.apply(&constants)) {
            Some(Ok(value)) => return self.constant(value, span),
            Some(Err(fault)) => self.always_rejects(fault, span)?,
            None => {}
        }
        self.add(operation, operands, lengths, span)
    }

    /// A fault that constants make certain is an error, unless they also make its place unreachable.
    pub(super) fn always_rejects(&self, fault: Fault, span: Span) -> Checked<()> {
        if !self.is_reachable {
            return Ok(());
        }
        let hint = "it would reject every spend that comes here; change the constants, or test them first with `if`";
        Err(self.error(span, fault.meaning(), hint))
    }

    fn add(
        &mut self,
        operation: Operation,
        operands: Vec<Id>,
        lengths: Lengths,
        span: Span,
    ) -> Checked<Id> {
        self.work.add(1);
        self.work.check(self.source, span)?;
        let of_operands = operands.iter().map(|id| self.nodes[*id].identity).collect();
        let entry = self.identities.entry((operation.clone(), of_operands));
        let identity = *entry.or_insert(self.nodes.next_id());
        let traits = self.traits(&operation, &operands, span);
        Ok(self.nodes.push(Node {
            operation,
            operands,
            span,
            lengths,
            identity,
            traits,
        }))
    }

    fn traits(&self, operation: &Operation, operands: &[Id], span: Span) -> Traits {
        let of_operands = || operands.iter().map(|id| self.nodes[*id].traits);
        let is_from_spender = match operation {
            Operation::Field(field) => field.number() > Field::COIN_LINE.number(),
            Operation::Argument(_) | Operation::Entry(_) => true,
            _ => false,
        };
        let reads_outputs = matches!(
            operation,
            Operation::Entry(Entries::Outputs) | Operation::Field(Field::OUTPUTS_HASH)
        );
        let is_shared = reads_outputs || *operation == Operation::Field(Field::FEE);
        Traits {
            is_from_spender: is_from_spender || of_operands().any(|of| of.is_from_spender),
            is_element: false,
            unwritten_index: None,
            reads_state: matches!(operation, Operation::State(_))
                || of_operands().any(|of| of.reads_state),
            reads_outputs: reads_outputs || of_operands().any(|of| of.reads_outputs),
            shared_read: of_operands()
                .find_map(|of| of.shared_read)
                .or(is_shared.then_some(span)),
            constrains_output: match operation {
                Operation::Pays(_) => true,
                Operation::And => of_operands().any(|of| of.constrains_output),
                Operation::Or => of_operands().all(|of| of.constrains_output),
                // Under `not` or in a comparison, a payment may be required not to be made.
                _ => reads_outputs || of_operands().any(|of| of.reads_outputs),
            },
            outcome: outcome(operation, of_operands().map(|of| of.outcome)),
        }
    }

    /// Refuses the keys in the constant `keys` that nobody, or anybody, can sign for.
    pub(super) fn check_keys(&mut self, keys: Id, span: Span) -> Checked<()> {
        let Some(value) = self.nodes.constant(keys).filter(|_| self.is_reachable) else {
            return Ok(());
        };
        if !self.sound_keys.insert(self.nodes[keys].identity) {
            return Ok(());
        }
        for key in value
            .as_bytes()
            .unwrap_or_default()
            .chunks(DIGEST_BYTES as usize)
        {
            let fault = match self.scheme.check_key(key) {
                Ok(()) => continue,
                Err(KeyFault::Weak) => "has small order, so anyone can sign for it",
                Err(_) => "is off the curve, so nobody can sign for it",
            };
            let message = format!("the key 0x{} {fault}", hex::encode(key));
            let hint = format!(
                "give a public key of {}, as `tollscript keygen` prints it",
                self.scheme
            );
            return Err(self.error(span, message, hint));
        }
        Ok(())
    }
}

fn outcome(
    operation: &Operation,
    mut operands: impl Iterator<Item = Option<bool>>,
) -> Option<bool> {
    let deciding = match operation {
        Operation::Constant(Binary(value)) => return value.as_int().map(|flag| flag != 0),
        Operation::Not => return operands.next()?.map(|truth| !truth),
        Operation::And => false,
        Operation::Or => true,
        _ => return None,
    };
    let mut result = Some(!deciding);
    for operand in operands {
        match operand {
            Some(truth) if truth == deciding => return operand,
            Some(_) => {}
            None => result = None,
        }
    }
    result
}
