//! Witnesses whose hidden paths are mapped to the contract's source.

use super::{
    compile::{function, program_of},
    program::HiddenBody,
};
use crate::{
    consensus::opcode::Opcode,
    tooling::lang::{
        compiled::Compiled, diagnostic::Diagnostic, emitter::Emitter, language::Language,
        source::Span,
    },
};

/// A witness that only defines every hidden path of `script`, if it has any.
pub(crate) fn hidden_functions(script: &Compiled) -> Option<Compiled> {
    let paths: Vec<_> = program_of(script)?.hidden_paths().collect();
    (!paths.is_empty()).then(|| mapped(script, &paths, &[]).ok())?
}

/// `witness` with a source map, if it begins by defining a hidden path of `script`.
pub(crate) fn map_witness(script: &Compiled, witness: &[u8]) -> Option<Compiled> {
    program_of(script)?.hidden_paths().find_map(|(name, body)| {
        let values = witness.strip_prefix(&body.definition()[..])?;
        mapped(script, &[(name, body)], values).ok()
    })
}

/// The definitions of `paths`, and then `values`, which are mapped to the last one's name.
fn mapped(
    script: &Compiled,
    paths: &[(Span, &HiddenBody)],
    values: &[u8],
) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(script.source());
    let mut functions = Vec::new();
    for (name, body) in paths {
        let start = out.at(*name)?.op(Opcode::Define).offset();
        out.map.include(start, &body.map, false);
        out.raw(&body.bytecode);
        out.at(*name)?.op(Opcode::EndDefine);
        functions.push(function(script.source().slice(*name), body, Some(start)));
    }
    out.raw(values);
    Ok(Compiled {
        functions,
        variables: script.variables.clone(),
        ..out.finish(Language::Toll)?
    })
}
