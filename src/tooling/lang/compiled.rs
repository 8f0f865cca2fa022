//! Bytecode, with all that is known of where it came from.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
    sync::{Arc, OnceLock},
};

use super::{
    diagnostic::Diagnostic,
    emitter::Sources,
    forth,
    language::{self, Language, Options},
    source::{Location, Source},
    source_map::SourceMap,
};
use crate::consensus::error::ErrorKind;

/// A script or a witness as bytecode, with its source map, names and warnings.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub(super) language: Language,
    pub(super) sources: Sources,
    pub(super) bytecode: Vec<u8>,
    pub(super) map: SourceMap,
    pub(super) variables: BTreeMap<u32, String>,
    /// Those with a body here come first, in order.
    pub(super) functions: Vec<Function>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) used_defines: BTreeSet<String>,
    /// What a Forth witness inherits.
    pub(super) scope: Option<Arc<forth::Scope>>,
    /// For bare bytecode: the same code with its disassembly, once something has asked for that.
    pub(super) listed: Option<Arc<OnceLock<Compiled>>>,
}

impl Compiled {
    pub(super) fn new(
        language: Language,
        sources: Sources,
        bytecode: Vec<u8>,
        map: SourceMap,
    ) -> Self {
        let (variables, functions, warnings, used_defines, scope, listed) = Default::default();
        Self {
            language,
            sources,
            bytecode,
            map,
            variables,
            functions,
            warnings,
            used_defines,
            scope,
            listed,
        }
    }

    /// Gives bare bytecode its [disassembly](super::disassemble) as a source, which is written
    /// when it is first needed. If the code is invalid, a warning says where.
    pub fn from_bytecode(name: impl Into<String>, bytecode: &[u8]) -> Self {
        let sources = Sources {
            own: Source::new(name, ""),
            script: None,
        };
        let bare = Self::new(
            Language::Forth,
            sources,
            bytecode.to_vec(),
            SourceMap::default(),
        );
        Self {
            listed: Some(Arc::default()),
            ..bare
        }
    }

    fn with_source(&self) -> &Self {
        let list = || -> Self { forth::with_listing(self.sources.own.name(), &self.bytecode) };
        self.listed
            .as_ref()
            .map_or(self, |listed| listed.get_or_init(list))
    }

    /// Compiles a witness for this script. One in Forth sees a Forth script's variables, macros
    /// and functions, and can include its hidden functions.
    ///
    /// ```
    /// use tollscript::lang::{Language, Options, Source, compile};
    /// use tollscript::{Facts, Policy, verify};
    ///
    /// let options = Options::default();
    /// let script = compile(&Source::new("s.fs", "hidden : two 2 ; two call ==2"), Language::Forth, &options)?;
    /// let witness = script.compile_witness(&Source::new("w.fs", "include two 2"), Language::Forth, &options)?;
    /// let verdict = verify(script.bytecode(), witness.bytecode(), &Facts::default(), &Policy::contract())?;
    /// assert!(verdict.is_accepted());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The first compile error.
    pub fn compile_witness(
        &self,
        source: &Source,
        language: Language,
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        language::compile_witness(self, source, language, options)
    }

    /// What the VM runs.
    pub fn bytecode(&self) -> &[u8] {
        &self.bytecode
    }

    /// What looks wrong, but compiles.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.with_source().warnings
    }

    /// What it was compiled from.
    pub fn source(&self) -> &Source {
        &self.with_source().sources.own
    }

    /// The language of that source.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The word that the instruction at `offset` came from. The end of the code gives the last
    /// word. In a witness, it may lie in the script's source.
    pub fn location(&self, offset: usize) -> Option<Location<'_>> {
        self.locations(offset).next()
    }

    /// That word, and then each use of a macro that brought it here, outwards.
    pub fn locations(&self, offset: usize) -> impl Iterator<Item = Location<'_>> {
        let Self {
            map,
            sources,
            bytecode,
            ..
        } = self.with_source();
        map.spans(offset.min(bytecode.len().saturating_sub(1)))
            .map(|span| sources.locate(span))
    }

    /// What a fault of `kind` at `offset` means in the language's own terms, if it has any.
    pub fn fault_message(&self, offset: usize, kind: ErrorKind) -> Option<&str> {
        self.map.fault_message(offset, kind)
    }

    #[cfg(feature = "workbench")]
    pub(crate) fn transfer_at(&self, offset: usize) -> Option<super::source_map::Transfer> {
        self.map.transfers.get(&offset).copied()
    }

    /// The name of the variable in `slot`, counted from 1.
    pub fn variable_name(&self, slot: u32) -> Option<&str> {
        self.variables.get(&slot).map(String::as_str)
    }

    /// Whether the source used this one of [`Options::defines`]. One that neither a script nor its
    /// witness uses is probably misspelt.
    pub fn uses_define(&self, name: &str) -> bool {
        self.used_defines.contains(name)
    }

    /// The functions defined in this code, in order, and then the hidden ones.
    pub fn functions(&self) -> &[Function] {
        &self.with_source().functions
    }

    /// The function whose body holds `offset`.
    pub fn function_at(&self, offset: usize) -> Option<&Function> {
        let is_before = |function: &Function| -> bool {
            function.body().is_some_and(|body| body.end <= offset)
        };
        let next = self
            .functions()
            .get(self.functions().partition_point(is_before));
        next.filter(|function| function.body().is_some_and(|body| body.contains(&offset)))
    }
}

/// A function of a [`Compiled`] script or witness.
#[derive(Clone, Debug)]
pub struct Function {
    pub(super) name: String,
    pub(super) id: [u8; 32],
    pub(super) bytecode: Vec<u8>,
    /// Where its body starts, unless it is hidden.
    pub(super) start: Option<usize>,
}

impl Function {
    /// Its name. One that has none in the source is `f_` and the start of its id in hex.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What `call` takes: the SHA-256 of its [`bytecode`](Self::bytecode).
    pub fn id(&self) -> &[u8; 32] {
        &self.id
    }

    /// The instructions between its `:` and its `;`.
    pub fn bytecode(&self) -> &[u8] {
        &self.bytecode
    }

    /// Whether the code holds only its id, so that a witness must supply it.
    pub fn is_hidden(&self) -> bool {
        self.start.is_none()
    }

    /// The offsets of its instructions and its `;`, unless it is hidden.
    pub fn body(&self) -> Option<Range<usize>> {
        self.start
            .map(|start| start..start + self.bytecode.len() + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Facts, Machine, Mode, Policy, lang::explain};

    #[test]
    fn bytecode_that_is_too_long_is_refused_without_a_disassembly() {
        let (script, policy) = (
            Compiled::from_bytecode("long.bin", &[0x8d; 10_001]),
            Policy::transaction(),
        );
        let is_listed = || -> bool {
            script
                .listed
                .as_ref()
                .is_some_and(|listed| listed.get().is_some())
        };
        let witness = script.compile_witness(
            &Source::new("w.fs", "1"),
            Language::Forth,
            &Options::default(),
        );
        let mut machine = Machine::new();
        let verdict = machine
            .run(
                Mode::Verify,
                script.bytecode(),
                &[],
                &Facts::default(),
                &policy,
            )
            .unwrap();
        let why = explain(
            &verdict.into_result().unwrap_err(),
            machine.state(),
            &policy,
            &script,
            witness.ok().as_ref(),
        );
        assert!(
            why.to_string().contains("the script has 10001") && !is_listed(),
            "{why}"
        );
        assert_eq!(script.location(7).unwrap().to_string(), "long.bin:8:1");
        assert!(is_listed());
    }
}
