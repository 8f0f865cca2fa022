//! Compiling.

use std::collections::BTreeMap;

use serde::Deserialize;
use tollscript::{
    Policy,
    lang::{self, Compiled, Language, Options, Source},
};

use crate::{
    arguments::{Bytes, Literal},
    data::{Data, record},
    error::Error,
};

/// A script and perhaps a witness, each as source or as bytecode.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Program {
    script: Code,
    witness: Option<Code>,
    language: String,
    defines: Option<BTreeMap<String, Literal>>,
    pub(crate) policy: Option<Policy>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Code {
    Source(String),
    Bytecode(Bytes),
}

pub(crate) fn options(
    defines: &Option<BTreeMap<String, Literal>>,
    policy: &Option<Policy>,
) -> Options {
    let mut options = Options::default();
    for (name, literal) in defines.iter().flatten() {
        options.defines.insert(name.clone(), literal.0.clone());
    }
    options.canonical_witness = policy
        .as_ref()
        .is_some_and(|policy| policy.canonical_witness);
    options.policy = policy.clone();
    options
}

impl Program {
    pub(crate) fn compile(&self) -> Result<(Compiled, Option<Compiled>), Error> {
        let language = Language::from_name(&self.language).ok_or_else(|| {
            let names = Vec::from_iter(Language::ALL.iter().map(|language| language.name()));
            Error::input(format!("language: expected one of {}", names.join(", ")))
        })?;
        let options = options(&self.defines, &self.policy);
        let script = match &self.script {
            Code::Source(text) => lang::compile(&Source::new("script", text), language, &options)?,
            Code::Bytecode(bytes) => Compiled::from_bytecode("script", &bytes.0),
        };
        let witness = match &self.witness {
            Some(Code::Source(text)) => {
                Some(script.compile_witness(&Source::new("witness", text), language, &options)?)
            }
            Some(Code::Bytecode(bytes)) => Some(script.witness_from_bytecode("witness", &bytes.0)),
            None => None,
        };
        // A misspelt name would leave a template's default, such as a public test key, in the lock.
        for name in options.defines.keys() {
            let mut parts = [&script].into_iter().chain(&witness);
            if !parts.any(|code| code.uses_define(name)) {
                return Err(Error::input(format!("defines: nothing uses `{name}`")));
            }
        }
        Ok((script, witness))
    }
}

pub(crate) fn compile(program: Program) -> Result<Data, Error> {
    let (script, witness) = program.compile()?;
    let parts = [&script].into_iter().chain(&witness);
    Ok(record!(Compiled {
        bytecode: script.bytecode(),
        witness: witness.as_ref().map(Compiled::bytecode),
        warnings: Data::from_iter(parts.flat_map(Compiled::warnings)),
    }))
}

#[derive(Deserialize)]
pub(crate) struct Disassemble {
    bytecode: Bytes,
}

pub(crate) fn disassemble(arguments: Disassemble) -> Result<Data, Error> {
    Ok(lang::disassemble(&arguments.bytecode.0).into())
}
