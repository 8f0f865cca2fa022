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
    compiler::{Compiler, Extensions, Place},
    defines::is_constant,
    flow::Findings,
    lexer::TextStart,
    macros::Word,
    scope::Scope,
};
use super::{
    compiled::{Compiled, Function},
    diagnostic::{Diagnostic, quoted},
    language::Options,
    source::Source,
    source_map::MacroUses,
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
    let plain = Extensions::default();
    compile_with(source, options, script, &plain).or_else(|error| {
        let text_start = TextStart::widest_for(source);
        let extended = Extensions {
            text_start,
            includes_standard: standard::is_included_by(source, text_start),
            later_words: Vec::new(),
        };
        if extended == plain {
            return Err(error);
        }
        compile_with(source, options, script, &extended)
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

/// Starts again with the later words, if they turn out to be needed.
fn compile_with(
    source: &Source,
    options: &Options,
    script: Option<&Compiled>,
    extensions: &Extensions,
) -> Result<Compiled, Diagnostic> {
    let sources = Sources {
        own: source.clone(),
        script: script.map(|script| script.sources.own.clone()),
    };
    let mut compiler = Compiler::new(&sources, extensions);
    if let Some(script) = script {
        compiler.inherit(script);
    }
    let words = compiler.expand(options)?;
    compiler.define_functions(&words)?;
    let out = compiler.lower(&words, Place::TopLevel)?;
    if extensions.later_words.is_empty()
        && let Some(later_words) = compiler.needed_later_words()
    {
        drop((compiler, words, out));
        let extensions = Extensions {
            later_words,
            ..extensions.clone()
        };
        return compile_with(source, options, script, &extensions);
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
    // Nobody sees a define's warnings, and a number that wraps is not the one that was meant.
    if let Some(wraps) = compiled
        .warnings()
        .iter()
        .find(|warning| warning.code() == Some("wrapped_int"))
    {
        return Err(source
            .error(source.span_of(source.text()), wraps.message())
            .with_hint(HINT));
    }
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

impl<'a> Compiler<'a> {
    fn new(sources: &'a Sources, extensions: &'a Extensions) -> Self {
        let comments = lexer::comments(&sources.own, extensions.text_start);
        Self {
            sources,
            scope: Scope::default(),
            macro_uses: MacroUses::default(),
            functions: Vec::new(),
            body_bytes: 0,
            extensions,
            marks: Vec::new(),
            flow: Findings::default(),
            warnings: Warnings::new(Silences::read(&sources.own, comments)),
        }
    }

    /// Starts a witness from what its script has defined and silenced.
    fn inherit(&mut self, script: &Compiled) {
        if let Some(scope) = script.attached::<Scope>() {
            self.scope = scope.inherited();
        }
        self.macro_uses = script.map.macro_uses.inherited();
        let own = self.warnings.silences().clone();
        self.warnings = Warnings::new(own.with(script.warnings.silences()));
    }

    /// The source's words, with its macros taken out and expanded.
    fn expand(&mut self, options: &Options) -> Result<Vec<Word>, Diagnostic> {
        let scope = &mut self.scope;
        if self.extensions.includes_standard {
            scope.included = Some(&STANDARD_NAMES);
        }
        scope.defines.add(options, compile_define)?;
        let written = lexer::words(&self.sources.own, self.extensions.text_start)?;
        scope
            .macros
            .expand(&written, self.sources, &scope.defines, &mut self.macro_uses)
    }

    /// The macros of this source that stand for a constant, and that no define has replaced.
    fn default_parameters(&self) -> BTreeSet<String> {
        let mut defaults = BTreeSet::new();
        for (span, body) in self.scope.macros.definitions() {
            let name = self.sources.text(span);
            let words = body.map(|word| self.sources.text(word));
            if !span.in_script && !self.scope.defines.has(name) && is_constant(words) {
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
