//! The keys, secrets and trees that a test makes up, and the values of its expressions.

use std::collections::BTreeMap;

use crate::{
    consensus::{
        context::Context,
        crypto::{Scheme, sha256},
        transaction::{Address, Chain},
        value::Value,
    },
    tooling::{
        lang::{
            Diagnostic, Source,
            source::Span,
            toll::{
                checker::Checker,
                contract::Id,
                syntax::tree::{Argument, Expression, Form},
                types::Type,
            },
        },
        toll::{
            assets::Assets,
            evaluate::{Evaluator, Halt},
        },
        wallet::{Key, MerkleTree},
    },
};

/// The most keys and secrets in one test. A few words of source can ask for millions.
const MAX_MADE_UP: usize = 4_096;

/// All that has been made up, of which the test knows the secret side.
pub(super) struct MadeUp<'a> {
    source: &'a Source,
    scheme: Scheme,
    pub(super) keys: BTreeMap<[u8; 32], Key>,
    /// By their digests.
    pub(super) secrets: BTreeMap<[u8; 32], [u8; 32]>,
    /// Every tree's leaves, which are no secret.
    pub(super) trees: Assets,
}

impl<'a> MadeUp<'a> {
    pub(super) fn new(source: &'a Source, scheme: Scheme) -> Self {
        Self {
            source,
            scheme,
            keys: BTreeMap::new(),
            secrets: BTreeMap::new(),
            trees: Assets::new(),
        }
    }

    /// The key that goes by `name`. Anyone can work out its secret.
    pub(super) fn key(&mut self, name: &str) -> Result<Key, Diagnostic> {
        let secret = sha256(format!("tollscript test key {name}").as_bytes());
        let key = Key::from_secret_for(self.scheme, &secret).ok_or_else(|| {
            let error = Diagnostic::error(format!("no key can be made up for {}", self.scheme));
            error.with_hint("run the tests under a built-in signature scheme")
        })?;
        self.keys.insert(key.public_key(), key.clone());
        Ok(key)
    }

    /// The value that goes by `name`, if `ty` is a key, an address, a digest or an array of them.
    pub(super) fn value(
        &mut self,
        name: &str,
        ty: &Type,
        span: Span,
    ) -> Result<Option<Value>, Diagnostic> {
        if ty.is_named_bytes() && self.keys.len() + self.secrets.len() >= MAX_MADE_UP {
            let message = format!("this passes a test's limit of {MAX_MADE_UP} made-up values");
            let error = self.source.error(span, message);
            return Err(error.with_hint("test with fewer, or give the parameter with `-D`"));
        }
        Ok(Some(match ty {
            Type::Key => Value::binary(&self.key(name)?.public_key()),
            Type::Address => {
                let key = self.key(name)?.public_key();
                Value::binary(&Address::of_key(Chain::STANDARD_POLICY, &key).0)
            }
            Type::Digest => {
                let secret = sha256(format!("tollscript test secret {name}").as_bytes());
                self.secrets.insert(sha256(&secret), secret);
                Value::binary(&sha256(&secret))
            }
            Type::Array(element, count) => {
                let mut array = Vec::new();
                for index in 0..*count {
                    let Some(value) = self.value(&format!("{name}[{index}]"), element, span)?
                    else {
                        return Ok(None);
                    };
                    element.write_record(&value, &mut array);
                }
                Value::binary(&array)
            }
            _ => return Ok(None),
        }))
    }

    /// `expression` with a value in the place of each `key("name")`, `address("name")`,
    /// `digest("name")` and `tree(leaves)`.
    pub(super) fn resolved(
        &mut self,
        expression: &Expression,
        checker: &mut Checker<'_>,
        facts: &dyn Context,
    ) -> Result<Expression, Diagnostic> {
        let mut expression = expression.clone();
        self.resolve(&mut expression, checker, facts)?;
        Ok(expression)
    }

    fn resolve(
        &mut self,
        expression: &mut Expression,
        checker: &mut Checker<'_>,
        facts: &dyn Context,
    ) -> Result<(), Diagnostic> {
        for operand in expression.form.operands_mut() {
            self.resolve(operand, checker, facts)?;
        }
        let Form::Call(function, arguments) = &expression.form else {
            return Ok(());
        };
        let ty = match self.source.slice(*function) {
            "key" => Type::Key,
            "address" => Type::Address,
            "digest" => Type::Digest,
            "tree" => {
                expression.form = Form::Known(self.tree(arguments, checker, facts)?, Type::Digest);
                return Ok(());
            }
            _ => return Ok(()),
        };
        if let [
            Argument {
                value:
                    Expression {
                        form: Form::Text(name),
                        ..
                    },
                ..
            },
        ] = &arguments[..]
            && let Some(value) = self.value(&String::from_utf8_lossy(name), &ty, *function)?
        {
            expression.form = Form::Known(value, ty);
        }
        Ok(())
    }

    fn tree(
        &mut self,
        leaves: &[Argument],
        checker: &mut Checker<'_>,
        facts: &dyn Context,
    ) -> Result<Value, Diagnostic> {
        let mut values = Vec::new();
        for leaf in leaves {
            let id = checker.as_bytes(&leaf.value)?.id;
            values.push(
                self.evaluate(id, checker, facts)?
                    .as_bytes()
                    .unwrap_or_default()
                    .to_vec(),
            );
        }
        let root = MerkleTree::new(&values).root();
        self.trees = std::mem::take(&mut self.trees).leaves(values);
        Ok(Value::binary(&root))
    }

    /// The value of an expression of type `ty`, which here may be an array.
    pub(super) fn typed(
        &mut self,
        expression: &Expression,
        ty: &Type,
        checker: &mut Checker<'_>,
        facts: &dyn Context,
    ) -> Result<Value, Diagnostic> {
        if let (Form::Array(elements), Type::Array(element, count)) = (&expression.form, ty) {
            if elements.len() != *count as usize {
                let error = self
                    .source
                    .error(expression.span, format!("expected `{ty}`"));
                return Err(error.with_hint(format!("give {count} elements")));
            }
            let mut array = Vec::new();
            for given in elements {
                element.write_record(&self.typed(given, element, checker, facts)?, &mut array);
            }
            return Ok(Value::binary(&array));
        }
        let resolved = self.resolved(expression, checker, facts)?;
        let id = checker.typed(&resolved, ty)?;
        self.evaluate(id, checker, facts)
    }

    pub(super) fn evaluate(
        &self,
        id: Id,
        checker: &Checker<'_>,
        facts: &dyn Context,
    ) -> Result<Value, Diagnostic> {
        let value = Evaluator::new(&checker.nodes, facts, std::iter::empty()).value(id);
        value.map_err(|halt| match halt {
            Halt::Rejects(fault, span) => self
                .source
                .error(span, fault.meaning())
                .with_hint("correct the test"),
            Halt::TooLarge(span) => self
                .source
                .error(span, "the values are too long to work out")
                .with_hint("test with shorter ones"),
            Halt::NoField(_) => self
                .source
                .error(
                    checker.nodes[id].span,
                    "this reads a fact that is not known here",
                )
                .with_hint(
                    "a parameter is a constant, and `tx.fee` needs inputs that cover the outputs",
                ),
        })
    }
}
