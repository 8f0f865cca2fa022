//! The built-in functions.

use super::scope::{Checked, Checker, Typed};
use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    display::suggest,
    source::Span,
    toll::{
        contract::Id,
        operations::Operation,
        syntax::tree::{Argument, Expression},
        types::Type,
    },
};

/// How each function is called.
const FUNCTIONS: &[&str] = &[
    "min(a, b)",
    "max(a, b)",
    "len(bytes)",
    "sha256(x)",
    "bytes(x)",
    "int(bytes)",
    "key(bytes)",
    "address(bytes)",
    "digest(bytes)",
    "pays(address, amount)` or `pays(address, amount, data)",
    "continues(amount, field: value, …)",
    "sends(n, address, amount)",
];

const CONDITIONS: &[&str] = &[
    "signed(key)` or `K of signed(keys)",
    "after(height)",
    "before(height)",
    "aged(blocks)",
    "revealed(digest)",
    "attested(key, bytes)",
    "member(root, x)",
];

fn name_of(usage: &str) -> &str {
    usage.split('(').next().unwrap_or_default()
}

pub(super) fn is_condition(name: &str) -> bool {
    CONDITIONS.iter().any(|usage| name_of(usage) == name)
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        name: Span,
        arguments: &[Argument],
        span: Span,
    ) -> Checked<Typed> {
        match self.text(name) {
            "min" => self.extreme(Operation::Min, self.positional(name, arguments)?, span),
            "max" => self.extreme(Operation::Max, self.positional(name, arguments)?, span),
            "len" => {
                let [bytes] = self.positional(name, arguments)?;
                let operands = vec![self.bytes(bytes)?.0];
                self.result(Operation::Length, operands, Type::Int, span)
            }
            "sha256" => {
                let [operand] = self.positional(name, arguments)?;
                let Typed { id, ty } = self.as_bytes(operand)?;
                if ty == Type::Int {
                    let hint = "write `sha256(bytes(x))`";
                    return Err(self.error(operand.span, "`sha256` takes no int", hint));
                }
                self.result(Operation::Sha256, vec![id], Type::Digest, span)
            }
            "bytes" => {
                let [operand] = self.positional(name, arguments)?;
                let Typed { id, ty } = self.as_bytes(operand)?;
                let ty = Type::Bytes(ty.lengths());
                Ok(Typed { id, ty })
            }
            "int" => self.convert(Type::Int, self.positional(name, arguments)?),
            "key" => self.convert(Type::Key, self.positional(name, arguments)?),
            "address" => self.convert(Type::Address, self.positional(name, arguments)?),
            "digest" => self.convert(Type::Digest, self.positional(name, arguments)?),
            "pays" => self.pays(name, arguments, span),
            "continues" => self.continues(name, arguments, span),
            "sends" => self.sends(self.positional(name, arguments)?, span),
            text if is_condition(text) => Err(self.misplaced_condition(span)),
            text => {
                let known = FUNCTIONS.iter().chain(CONDITIONS).copied().map(name_of);
                let message = format!("there is no function {}", quoted(text));
                let hint = "Toll has only its built-in functions; name a value with `let`";
                let error = self.error(name, message, hint);
                Err(error.with_suggestion(suggest(text, known)))
            }
        }
    }

    /// Exactly `N` arguments, without names.
    pub(super) fn positional<'e, const N: usize>(
        &self,
        name: Span,
        arguments: &'e [Argument],
    ) -> Checked<[&'e Expression; N]> {
        if arguments.len() != N || arguments.iter().any(|given| given.name.is_some()) {
            return Err(self.wrong_arguments(name));
        }
        Ok(std::array::from_fn(|index| &arguments[index].value))
    }

    pub(super) fn wrong_arguments(&self, name: Span) -> Diagnostic {
        let text = self.text(name);
        let mut usages = FUNCTIONS.iter().chain(CONDITIONS).copied();
        let usage = usages.find(|usage| name_of(usage) == text);
        let message = format!("these are not the arguments that `{text}` takes");
        self.error(name, message, format!("write `{}`", usage.unwrap_or(text)))
    }

    /// A value that has bytes: any but a bool or an array.
    pub(crate) fn as_bytes(&mut self, expression: &Expression) -> Checked<Typed> {
        let value = self.value(expression)?;
        if matches!(value.ty, Type::Bool | Type::Array(..)) {
            let message = format!("a `{}` has no bytes", value.ty);
            let hint = "give bytes, an int, a key, an address or a digest";
            return Err(self.error(expression.span, message, hint));
        }
        Ok(value)
    }

    fn extreme(
        &mut self,
        which: Operation,
        [a, b]: [&Expression; 2],
        span: Span,
    ) -> Checked<Typed> {
        let operands = vec![self.typed(a, &Type::Int)?, self.typed(b, &Type::Int)?];
        self.result(which, operands, Type::Int, span)
    }

    fn convert(&mut self, ty: Type, [bytes]: [&Expression; 1]) -> Checked<Typed> {
        let id = self.typed(bytes, &Type::Bytes(ty.lengths()))?;
        if ty == Type::Key {
            self.check_keys(self.array_around(id), bytes.span)?;
        }
        Ok(Typed { id, ty })
    }

    /// The parameter of which `id` may be any element, or else `id` itself.
    fn array_around(&self, mut id: Id) -> Id {
        if self.nodes[id].traits.is_element {
            while let Some(first) = self.nodes.definition(id).operands.first() {
                id = *first;
            }
        }
        id
    }
}
