//! The passes, in order.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use super::{
    checker::Checker,
    codegen::generate,
    cost::check_policy,
    literals::{how_to_write, read_literal},
    program::{HiddenBody, Program},
    rules,
    syntax::{
        parse_file,
        tree::{Contract, Declaration, File},
    },
};
use crate::{
    consensus::{crypto::sha256, policy::Policy, value::Value},
    tooling::lang::{
        compiled::{Compiled, Function},
        diagnostic::{Diagnostic, quoted},
        display::suggest,
        emitter::Emitter,
        language::{Language, Options},
        source::Source,
    },
};

pub(crate) fn compile(source: &Source, options: &Options) -> Result<Compiled, Diagnostic> {
    let file = parse_file(source)?;
    check_defines(source, &file.contract, &options.defines)?;
    let value = |parameter| {
        let value = defined_value(source, parameter, options)?;
        value.ok_or_else(|| not_given(source, parameter))
    };
    let values: Result<Vec<Value>, Diagnostic> =
        file.contract.parameters.iter().map(value).collect();
    let mut compiled = compile_parsed(source, &file, &values?, options)?;
    compiled.used_defines = options.defines.keys().cloned().collect();
    Ok(compiled)
}

pub(crate) fn policy_of(options: &Options) -> Policy {
    options.policy.clone().unwrap_or_else(Policy::standard)
}

/// Compiles with these `values` of the parameters.
pub(crate) fn compile_parsed(
    source: &Source,
    file: &File,
    values: &[Value],
    options: &Options,
) -> Result<Compiled, Diagnostic> {
    let policy = policy_of(options);
    let checker = Checker::new(source, policy.scheme, options.address_prefix.as_deref());
    let (contract, of_checker) = checker.contract(&file.contract, values)?;
    let warnings = rules::check(source, &contract, policy.scheme)?;

    let mut out = Emitter::new(source);
    out.read_comments(file.comments.iter().map(|comment| source.slice(*comment)));
    for warning in warnings.into_iter().chain(of_checker) {
        out.warn(warning);
    }
    let program = generate(source, contract, &mut out)?;
    let mut compiled = out.finish(Language::Toll)?;
    check_policy(source, &program, &compiled.bytecode, &policy)?;
    let hidden = program.hidden_paths();
    compiled.functions = hidden
        .map(|(name, body)| function(source.slice(name), body, None))
        .collect();
    compiled.attachment = Some(Arc::new(program));
    Ok(compiled)
}

/// `start` is where its body is in a witness.
pub(super) fn function(name: &str, body: &HiddenBody, start: Option<usize>) -> Function {
    Function {
        name: name.to_owned(),
        id: sha256(&body.bytecode),
        bytecode: body.bytecode.clone(),
        start,
    }
}

/// What a script that was compiled from Toll keeps for the planner.
pub(crate) fn program_of(script: &Compiled) -> Option<&Program> {
    script.attached()
}

/// Refuses a define that is no parameter.
pub(crate) fn check_defines(
    source: &Source,
    contract: &Contract,
    defines: &BTreeMap<String, String>,
) -> Result<(), Diagnostic> {
    let names = contract
        .parameters
        .iter()
        .map(|parameter| source.slice(parameter.name));
    let names: BTreeSet<&str> = names.collect();
    let Some(unknown) = defines.keys().find(|name| !names.contains(name.as_str())) else {
        return Ok(());
    };
    let message = format!("the contract has no parameter {}", quoted(unknown));
    Err(source
        .error(contract.name, message)
        .with_hint("give `-D` for its parameters, and for nothing else")
        .with_suggestion(suggest(unknown, names)))
}

/// The value that `options` gives a parameter, if any.
pub(crate) fn defined_value(
    source: &Source,
    Declaration { name, ty }: &Declaration,
    options: &Options,
) -> Result<Option<Value>, Diagnostic> {
    let Some(text) = options.defines.get(source.slice(*name)) else {
        return Ok(None);
    };
    let label = format!("-D {}", source.slice(*name));
    read_literal(&label, text, ty, options.address_prefix.as_deref())
        .map(Some)
        .map_err(|error| error.also_at(source.locate(*name), "for this parameter"))
}

fn not_given(source: &Source, Declaration { name, ty }: &Declaration) -> Diagnostic {
    let text = source.slice(*name);
    source
        .error(
            *name,
            format!("the parameter {} has no value", quoted(text)),
        )
        .with_note(how_to_write(ty))
        .with_hint(format!("give it with `-D {text}=VALUE`"))
}
