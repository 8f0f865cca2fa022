//! Runs one test.

use std::collections::{BTreeSet, HashMap};

use super::{made_up::MadeUp, scene::Scene};
use crate::{
    consensus::{context::Facts, error::NodeFailure, value::Value},
    tooling::{
        lang::{
            Diagnostic, Options, Source,
            diagnostic::quoted,
            source::Span,
            suggest,
            toll::{
                checker::{Checker, Role, Typed},
                compile::{compile_parsed, defined_value, policy_of},
                contract::{Id, Kind},
                syntax::tree::{Expectation, Expression, File, Form, TestStatement},
            },
        },
        toll::{
            assets::Assets,
            contract::Contract,
            route::{Route, Signer},
            spender::Setting,
        },
    },
};

pub(super) struct Runner<'a> {
    source: &'a Source,
    file: &'a File,
    options: &'a Options,
    /// The contract as it was last compiled, with its parameters.
    pub(super) compiled: Option<(Vec<Value>, Contract)>,
    /// Why it first failed to compile.
    pub(super) compile_error: Option<Diagnostic>,
    pub(super) taken_paths: BTreeSet<usize>,
    /// An offset within each `require` that the VM has come to.
    pub(super) reached: BTreeSet<usize>,
    /// The witness and the facts of the spend that was tried last.
    pub(super) last_spend: Option<(Vec<u8>, Facts)>,
    /// Whether a spend that does not end as it should is a failure.
    pub(super) judges: bool,
}

impl<'a> Runner<'a> {
    pub(super) fn new(source: &'a Source, file: &'a File, options: &'a Options) -> Self {
        Self {
            source,
            file,
            options,
            compiled: None,
            compile_error: None,
            taken_paths: BTreeSet::new(),
            reached: BTreeSet::new(),
            last_spend: None,
            judges: true,
        }
    }

    fn checker(&self) -> Checker<'a> {
        let prefix = self.options.address_prefix.as_deref();
        Checker::new(self.source, policy_of(self.options).scheme, prefix)
    }

    /// Runs `statements`, and gives the first thing that is wrong.
    pub(super) fn run(&mut self, statements: &[&TestStatement]) -> Result<(), Diagnostic> {
        let mut made_up = MadeUp::new(self.source, policy_of(self.options).scheme);
        let (values, rest) = self.parameters(statements, &mut made_up)?;
        let contract = self.contract_with(&values)?;
        let mut checker = self.checker();
        checker.declare(&self.file.contract, &values)?;
        let mut scene = Scene::new(self.source, &contract, checker, &mut made_up)?;
        let outcome = rest.into_iter().try_for_each(|statement| match statement {
            TestStatement::Let(name, value) => define(*name, value, &mut scene),
            TestStatement::Set(target, value) => scene.set(target, value),
            TestStatement::Add(call) => scene.add(call),
            TestStatement::Expect(expectation) => self.expect(expectation, &contract, &mut scene),
        });
        self.compiled = Some((values, contract));
        outcome
    }

    fn contract_with(&mut self, values: &[Value]) -> Result<Contract, Diagnostic> {
        if let Some((_, contract)) = self.compiled.take_if(|(earlier, _)| earlier == values) {
            return Ok(contract);
        }
        match compile_parsed(self.source, self.file, values, self.options) {
            Ok(script) => Ok(Contract::of(script.finish_warnings(), self.options)),
            Err(error) => {
                self.compile_error.get_or_insert_with(|| error.clone());
                Err(error)
            }
        }
    }

    /// The parameters' values, and the statements that do not set one.
    fn parameters<'s>(
        &self,
        statements: &[&'s TestStatement],
        made_up: &mut MadeUp<'a>,
    ) -> Result<(Vec<Value>, Vec<&'s TestStatement>), Diagnostic> {
        let (source, declared) = (self.source, &self.file.contract.parameters);
        let mut checker = self.checker();
        let (mut values, mut positions) = (Vec::new(), HashMap::new());
        for parameter in declared {
            let name = source.slice(parameter.name);
            let value = match defined_value(source, parameter, self.options)? {
                None => made_up.value(name, &parameter.ty, parameter.name)?,
                defined => defined,
            };
            if let Some(value) = &value {
                checker.assign(parameter, value.clone())?;
            }
            positions.insert(name, values.len());
            values.push(value);
        }

        let mut rest = Vec::new();
        let mut has_spent = false;
        for &statement in statements {
            has_spent |= matches!(statement, TestStatement::Expect(_));
            let TestStatement::Set(target, expression) = statement else {
                rest.push(statement);
                continue;
            };
            let Some(&position) = positions.get(source.slice(target.span)) else {
                rest.push(statement);
                continue;
            };
            if has_spent {
                let error = source.error(target.span, "a parameter holds for a whole test");
                return Err(error.with_hint("set it before the first spend, or begin another test"));
            }
            let value = made_up.typed(
                expression,
                &declared[position].ty,
                &mut checker,
                &Facts::default(),
            )?;
            checker.assign(&declared[position], value.clone())?;
            values[position] = Some(value);
        }

        let given = values.into_iter().zip(declared).map(|(value, parameter)| {
            value.ok_or_else(|| {
                let name = source.slice(parameter.name);
                let error = source.error(
                    parameter.name,
                    format!("the parameter {} has no value", quoted(name)),
                );
                error.with_hint(format!(
                    "write `{name} = …;` in the test, or in `setup {{ }}` for all of them"
                ))
            })
        });
        Ok((given.collect::<Result<_, _>>()?, rest))
    }

    fn expect(
        &mut self,
        expected: &Expectation,
        contract: &Contract,
        scene: &mut Scene<'_, '_>,
    ) -> Result<(), Diagnostic> {
        let source = self.source;
        let (path, arguments) = call(expected, contract, scene)?;
        let mut assets = scene.made_up.trees.clone();
        for evidence in &expected.evidence {
            assets = with_evidence(assets, evidence, source, scene)?;
        }
        let (facts, policy) = (&scene.facts(), &contract.policy);
        let failed = |failure: NodeFailure| source.error(expected.span, failure.to_string());
        let setting = Setting::new(&assets, facts, policy);
        // If no way is open, this is the nearest, and the VM still gets to judge it: whoever is
        // there signs in the place of who is not.
        let route = Route::find(contract, path, arguments, setting).map_err(failed)?;
        let stranger = scene.made_up.key("a stranger")?;
        let stand_in = assets.keys.values().next().unwrap_or(&stranger);
        let witness = route.witness(contract, |signer: &Signer| {
            let key = assets.keys.get(&signer.key).unwrap_or(stand_in);
            key.sign(&route.message(signer.place)).into()
        });
        let refusal = contract
            .run(&route, &witness, facts, policy)
            .map_err(failed)?
            .err();

        let place = refusal.as_ref().and_then(Diagnostic::location);
        let stopped_at = place.map_or(usize::MAX, |place| place.span().start);
        let starts = route.requires.iter().map(|require| require.range().start);
        self.reached
            .extend(starts.filter(|start| *start <= stopped_at));
        self.taken_paths.insert(path);
        self.last_spend = Some((witness, facts.clone()));
        if !self.judges {
            return Ok(());
        }

        let is_elsewhere =
            |wanted: &String| !place.is_some_and(|place| place.text().contains(wanted));
        let label = match &expected.refused_at {
            _ if expected.is_accepted => Some("this spend should be accepted"),
            Some(wanted) if is_elsewhere(wanted) => Some("this spend should be refused elsewhere"),
            _ => None,
        };
        match (refusal, label) {
            (None, _) if !expected.is_accepted => {
                let error = source.error(
                    expected.span,
                    "the spend is accepted, but should be refused",
                );
                Err(error.with_hint("the path requires too little, or the test gives too much"))
            }
            (Some(refusal), Some(label)) => Err(refusal
                .also_at(source.locate(expected.span), label)
                .with_hint(match &route.lacks[..] {
                    [] => "the spend passes a limit of the policy".to_owned(),
                    lacks => format!("it lacks {}", lacks.join("; ")),
                })),
            (None, _) => scene.check_heights(expected.span),
            _ => Ok(()),
        }
    }
}

/// A `let` keeps the value that it has now, whatever the test changes later.
fn define(
    name: Span,
    expression: &Expression,
    scene: &mut Scene<'_, '_>,
) -> Result<(), Diagnostic> {
    let (facts, checker) = (scene.facts(), &mut scene.checker);
    let resolved = scene.made_up.resolved(expression, checker, &facts)?;
    let Typed { id, ty } = checker.value(&resolved)?;
    let value = scene.made_up.evaluate(id, checker, &facts)?;
    let id = checker.constant(value, name)?;
    checker.bind(name, Role::Let, Typed { id, ty })
}

/// The path that is called, and its arguments. Each is given by its name or by its place.
fn call(
    expected: &Expectation,
    contract: &Contract,
    scene: &mut Scene<'_, '_>,
) -> Result<(usize, Vec<Value>), Diagnostic> {
    let (source, name) = (contract.script().source(), contract.text(expected.path));
    let names = || contract.paths().iter().map(|path| contract.text(path.name));
    let path = names().position(|known| known == name).ok_or_else(|| {
        let error = source.error(
            expected.path,
            format!("the contract has no path {}", quoted(name)),
        );
        error
            .with_hint("name one of its paths")
            .with_suggestion(suggest(name, names()))
    })?;
    let declared = &contract.paths()[path].arguments;
    let mismatch = || {
        let wanted = declared
            .iter()
            .map(|(argument, _)| format!("{}: …", contract.text(argument.name)));
        let hint = format!("write `{name}({})`", wanted.collect::<Vec<_>>().join(", "));
        source
            .error(expected.path, "these are not the path's arguments")
            .with_hint(hint)
    };
    if declared.len() != expected.arguments.len() {
        return Err(mismatch());
    }
    let mut values = Vec::new();
    for (position, (argument, _)) in declared.iter().enumerate() {
        let mut given = expected.arguments.iter().enumerate();
        let found = given.find(|(place, given)| match given.name {
            Some(name) => contract.text(name) == contract.text(argument.name),
            None => *place == position,
        });
        values.push(scene.value(&found.ok_or_else(mismatch)?.1.value, &argument.ty)?);
    }
    Ok((path, values))
}

/// Adds one item of a `with`: a key, an array of keys, `revealed(d)` or `attested(k, b)`.
fn with_evidence(
    assets: Assets,
    evidence: &Expression,
    source: &Source,
    scene: &mut Scene<'_, '_>,
) -> Result<Assets, Diagnostic> {
    let facts = scene.facts();
    let resolved = scene
        .made_up
        .resolved(evidence, &mut scene.checker, &facts)?;
    let is_condition =
        matches!(&resolved.form, Form::Call(name, _) if source.slice(*name) != "key");
    let kind = if is_condition {
        scene.checker.condition(&resolved)?.kind
    } else {
        let keys = scene.checker.key_or_keys(&resolved)?;
        Kind::Signers { count: 0, keys }
    };

    let made_up = &*scene.made_up;
    let bytes = |id: Id| -> Result<Vec<u8>, Diagnostic> {
        Ok(made_up
            .evaluate(id, &scene.checker, &facts)?
            .as_bytes()
            .unwrap_or_default()
            .to_vec())
    };
    let unknown = || {
        let error = source.error(evidence.span, "the test does not have the secret of this");
        error.with_hint(
            "leave the parameter unset, or set it to `key(\"name\")` or `digest(\"name\")`",
        )
    };
    let key = |id: Id| {
        made_up
            .keys
            .get(&bytes(id)?[..])
            .cloned()
            .ok_or_else(unknown)
    };
    match kind {
        Kind::Signed(id) => Ok(assets.key(key(id)?)),
        Kind::Signers { keys, .. } => keys
            .into_iter()
            .try_fold(assets, |assets, id| Ok(assets.key(key(id)?))),
        Kind::Revealed(digest) => Ok(assets.secret(
            *made_up
                .secrets
                .get(&bytes(digest)?[..])
                .ok_or_else(unknown)?,
        )),
        Kind::Attested {
            key: oracle,
            message,
        } => Ok(assets.attestation(key(oracle)?.sign(&bytes(message)?))),
        _ => {
            let hint = "give keys, `revealed(digest)` or `attested(key, bytes)`; set times and outputs before the spend";
            Err(source
                .error(evidence.span, "this is no evidence")
                .with_hint(hint))
        }
    }
}
