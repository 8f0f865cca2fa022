//! Chalang's Forth, which is also the assembly language. `docs/forth.md` is its reference.
//!
//! The passes keep Chalang's order, which decides the slots and so the bytes: macros, then the
//! bodies of `:` functions, then the top level.

mod blocks;
mod compiler;
mod defines;
mod disassembly;
mod functions;
mod lexer;
mod literals;
mod lowering;
mod macros;
mod scope;
mod typos;
mod vocabulary;

use std::{mem, sync::Arc};

pub use disassembly::disassemble;

use self::{
    compiler::{Compiler, Place},
    scope::Scope,
};
use super::{
    compiled::{Compiled, Function},
    diagnostic::{Diagnostic, quoted},
    language::{Language, Options},
    source::Source,
    sources::Sources,
    warnings::{Silences, Warnings},
};
use crate::consensus::{bytecode::decode, opcode::Class};

/// Compiles a script or, given its `script`, a witness.
pub(super) fn compile(
    source: &Source,
    options: &Options,
    script: Option<&Compiled>,
) -> Result<Compiled, Diagnostic> {
    let sources = Sources {
        own: source.clone(),
        script: script.map(|script| script.sources.own.clone()),
    };
    let mut scope = script
        .and_then(Compiled::attached)
        .map(Scope::inherited)
        .unwrap_or_default();
    let mut macro_uses = script
        .map(|script| script.map.macro_uses.inherited())
        .unwrap_or_default();
    scope.defines.add(options, compile_define)?;
    let words = scope.macros.expand(
        &lexer::words(source)?,
        &sources,
        &scope.defines,
        &mut macro_uses,
    )?;

    let mut silences = Silences::read(source, lexer::comments(source));
    if let Some(script) = script {
        silences = silences.with(script.warnings.silences());
    }
    let mut compiler = Compiler {
        sources: &sources,
        scope,
        macro_uses,
        functions: Vec::new(),
        body_bytes: 0,
        warnings: Warnings::new(silences),
    };
    compiler.define_functions(&words)?;
    let out = compiler.lower(&words, Place::TopLevel)?;
    compiler.check_variables()?;
    Ok(compiler.complete(out.finish(Language::Forth)?, script.is_none()))
}

/// The code that pushes a template's parameter. It must be one value, and nothing else.
fn compile_define(name: &str, text: &str) -> Result<Vec<u8>, Diagnostic> {
    const HINT: &str =
        "a define is one value, such as `7`, `long 7`, `0xab01`, `.\" text\"` or `[1, 2]`";
    let source = Source::new(format!("--define {name}"), text);
    let compiled =
        compile(&source, &Options::default(), None).map_err(|error| error.with_hint(HINT))?;
    let height = decode(compiled.bytecode())
        .flatten()
        .try_fold(0_u32, |height, instruction| {
            let opcode = instruction.opcode;
            let left = height
                .checked_sub(opcode.pops())
                .filter(|_| opcode.row().class == Class::Data)?;
            Some(left + opcode.pushes())
        });
    if height != Some(1) {
        let message = format!("the define {} is not one literal value", quoted(name));
        return Err(source
            .error(source.span_of(source.text()), message)
            .with_hint(HINT));
    }
    Ok(compiled.bytecode)
}

impl Compiler<'_> {
    fn complete(mut self, mut compiled: Compiled, is_script: bool) -> Compiled {
        self.functions.sort_by_key(Function::is_hidden);
        compiled.map.macro_uses = self.macro_uses;
        Compiled {
            variables: self
                .scope
                .variables
                .iter()
                .map(|(name, variable)| (variable.slot, name.clone()))
                .collect(),
            functions: self.functions,
            warnings: self.warnings,
            used_defines: mem::take(&mut self.scope.defines.used),
            attachment: is_script.then(|| Arc::new(self.scope) as _),
            ..compiled
        }
    }
}
