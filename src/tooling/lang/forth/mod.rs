//! Chalang's Forth, which is also the assembly language. `docs/forth.md` is its reference.
//!
//! The passes keep Chalang's order, which decides the slots and so the bytes: macros, then the
//! bodies of `:` functions, then the top level.

mod blocks;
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
pub(super) use disassembly::with_listing;
pub(super) use scope::Scope;

use self::{lowering::Place, macros::Word};
use super::{
    compiled::{Compiled, Function},
    diagnostic::Diagnostic,
    emitter::Sources,
    language::{Language, Options},
    source::Source,
    source_map::{MacroUses, Site},
};

/// More would not be read, and each may search all names for a suggestion.
const MAX_WARNINGS: usize = 20;

struct Compiler<'a> {
    sources: &'a Sources,
    scope: Scope,
    macro_uses: MacroUses,
    functions: Vec<Function>,
    /// The size of all bodies so far. Hidden ones count towards the output limit too.
    body_bytes: usize,
    warnings: Vec<Diagnostic>,
    warnings_left_out: usize,
}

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
        .and_then(|script| script.scope.as_deref())
        .map(Scope::inherited)
        .unwrap_or_default();
    let mut macro_uses = script
        .map(|script| script.map.macro_uses.inherited())
        .unwrap_or_default();
    scope.defines.add(options)?;
    let words = scope.macros.expand(
        &lexer::words(source)?,
        &sources,
        &scope.defines,
        &mut macro_uses,
    )?;

    let (functions, body_bytes, warnings, warnings_left_out) = Default::default();
    let mut compiler = Compiler {
        sources: &sources,
        scope,
        macro_uses,
        functions,
        body_bytes,
        warnings,
        warnings_left_out,
    };
    compiler.define_functions(&words)?;
    let out = compiler.lower(&words, Place::TopLevel)?;
    compiler.check_variables()?;
    Ok(compiler.complete(out.finish(Language::Forth)?, script.is_none()))
}

impl<'a> Compiler<'a> {
    fn text(&self, word: Word) -> &'a str {
        self.sources.text(word.site.span)
    }

    fn error(&self, site: Site, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).through_macros(
            self.macro_uses
                .outwards(site)
                .map(|span| self.sources.locate(span)),
        )
    }

    fn warn(&mut self, describe: impl FnOnce(&Self) -> Diagnostic) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(describe(self).into_warning());
        } else {
            self.warnings_left_out += 1;
        }
    }

    fn complete(mut self, mut compiled: Compiled, is_script: bool) -> Compiled {
        if self.warnings_left_out > 0 {
            self.warnings.push(Diagnostic::warning(format!(
                "{} more warnings are not shown",
                self.warnings_left_out
            )));
        }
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
            scope: is_script.then(|| Arc::new(self.scope)),
            ..compiled
        }
    }
}
