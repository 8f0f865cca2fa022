//! Chalang's Forth, which is also the assembly language. `docs/forth.md` is its reference.
//!
//! The passes keep Chalang's order, which decides the slots and so the bytes: macros, then the
//! bodies of `:` functions, then the top level.

mod blocks;
mod compiler;
mod defines;
mod disassembly;
mod flow;
mod functions;
mod lexer;
mod literals;
mod lowering;
mod macros;
mod scope;
mod slips;
mod standard;
mod typos;
mod vocabulary;

use std::{
    collections::{BTreeMap, BTreeSet},
    mem,
    sync::{Arc, LazyLock},
};

pub use disassembly::disassemble;

use self::{
    compiler::{Compiler, Place},
    flow::Findings,
    scope::Scope,
    vocabulary::Keyword,
};
use super::{
    compiled::{Compiled, Function},
    diagnostic::{Diagnostic, quoted},
    language::Options,
    source::{Source, Span},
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
    // A source that compiles without the file has a meaning of its own for these two words.
    compile_with(source, options, script, false, &[]).or_else(|error| {
        if standard::is_included_by(source) {
            compile_with(source, options, script, true, &[])
        } else {
            Err(error)
        }
    })
}

/// The code of each macro of `standard.fs`.
static STANDARD_NAMES: LazyLock<BTreeMap<&str, Vec<u8>>> = LazyLock::new(|| {
    let code = |name: &str| -> Vec<u8> {
        let text = format!("{}\n{name}", standard::TEXT);
        let source = Source::new(standard::FILE_NAME, &text);
        let compiled = compile(&source, &Options::default(), None);
        compiled.expect("the tests compile each name").bytecode
    };
    standard::names().map(|name| (name, code(name))).collect()
});

/// A witness that includes each hidden function of `script`.
pub(super) fn hidden_functions(script: &Compiled) -> Option<Compiled> {
    // Bare bytecode hides nothing, and asking for its functions would disassemble it.
    script.attached::<Scope>()?;
    let hidden = script
        .functions()
        .iter()
        .filter(|function| function.is_hidden());
    let lines: Vec<String> = hidden
        .map(|function| format!("include {}", function.name()))
        .collect();
    if lines.is_empty() {
        return None;
    }
    let source = Source::new("(hidden functions)", &lines.join("\n"));
    compile(&source, &Options::default(), Some(script)).ok()
}

/// Starts without `later_words`, and starts again if they turn out to be needed.
fn compile_with(
    source: &Source,
    options: &Options,
    script: Option<&Compiled>,
    includes_standard: bool,
    later_words: &[&str],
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
    if includes_standard {
        scope.included = Some(&STANDARD_NAMES);
    }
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
        later_words,
        marks: Vec::new(),
        flow: Findings::default(),
        warnings: Warnings::new(silences),
    };
    compiler.define_functions(&words)?;
    let out = compiler.lower(&words, Place::TopLevel)?;
    if later_words.is_empty()
        && let Some(needed) = compiler.needed_later_words()
    {
        drop((compiler, words, out));
        return compile_with(source, options, script, includes_standard, &needed);
    }
    compiler.check_comments();
    compiler.check_macro_names();
    compiler.check_unstored()?;
    let compiled = compiler.finish_body(out)?;
    compiler.check_slots();
    compiler.check_commas();
    Ok(compiler.complete(compiled, script.is_none()))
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
    /// The macros of this source that stand for a literal, and that no define has replaced.
    fn default_parameters(&self) -> BTreeSet<String> {
        let is_code = |word: Span| match Keyword::named(self.sources.text(word)) {
            Some(Keyword::Opcode(opcode)) => opcode.row().class != Class::Data,
            Some(Keyword::Macro(opcodes)) => opcodes
                .iter()
                .any(|opcode| opcode.row().class != Class::Data),
            Some(keyword) => keyword != Keyword::Int,
            None => false,
        };
        let mut defaults = BTreeSet::new();
        for (span, mut body) in self.scope.macros.definitions() {
            let name = self.sources.text(span);
            if !span.in_script && !self.scope.defines.has(name) && !body.any(is_code) {
                defaults.insert(name.to_owned());
            }
        }
        defaults
    }

    fn complete(mut self, mut compiled: Compiled, is_script: bool) -> Compiled {
        self.functions.sort_by_key(Function::is_hidden);
        compiled.defaults = self.default_parameters();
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
