//! Bytecode, with all that is known of where it came from.

use std::{
    any::Any,
    collections::{BTreeMap, BTreeSet},
    fmt::Debug,
    ops::Range,
    panic::RefUnwindSafe,
    sync::{Arc, OnceLock},
};

use super::{
    diagnostic::Diagnostic,
    language::Language,
    source::{Location, Source},
    source_map::SourceMap,
    sources::Sources,
    warnings::Warnings,
};
use crate::consensus::error::ErrorKind;

/// What one front end keeps for itself, such as the names that a Forth witness inherits. The
/// bounds are the auto traits that [`Compiled`] has promised.
pub(super) trait Attachment: Any + Debug + Send + Sync + RefUnwindSafe {}

/// Bare bytecode with its disassembly, which is written once something asks for it.
#[derive(Debug)]
pub(super) struct LazyListing {
    write: fn(name: &str, bytecode: &[u8]) -> Compiled,
    written: OnceLock<Compiled>,
}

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
    pub(super) warnings: Warnings,
    pub(super) used_defines: BTreeSet<String>,
    /// The parameters that no define has replaced.
    pub(super) defaults: BTreeSet<String>,
    pub(super) attachment: Option<Arc<dyn Attachment>>,
    /// Only bare bytecode has one.
    pub(super) listing: Option<Arc<LazyListing>>,
}

impl Compiled {
    pub(super) fn new(
        language: Language,
        sources: Sources,
        bytecode: Vec<u8>,
        map: SourceMap,
    ) -> Self {
        Self {
            language,
            sources,
            bytecode,
            map,
            variables: BTreeMap::new(),
            functions: Vec::new(),
            warnings: Warnings::default(),
            used_defines: BTreeSet::new(),
            defaults: BTreeSet::new(),
            attachment: None,
            listing: None,
        }
    }

    /// Bytecode without a source. `write` gives it one when that is first needed.
    pub(super) fn bare(name: String, bytecode: &[u8], write: fn(&str, &[u8]) -> Self) -> Self {
        let sources = Sources::of_script(Source::new(name, ""));
        let written = OnceLock::new();
        Self {
            listing: Some(Arc::new(LazyListing { write, written })),
            ..Self::new(
                Language::Forth,
                sources,
                bytecode.to_vec(),
                SourceMap::default(),
            )
        }
    }

    fn with_source(&self) -> &Self {
        let Some(LazyListing { write, written }) = self.listing.as_deref() else {
            return self;
        };
        written.get_or_init(|| write(self.sources.own.name(), &self.bytecode))
    }

    /// What the front end attached, if that is a `T`.
    pub(super) fn attached<T: Attachment>(&self) -> Option<&T> {
        let attachment: &dyn Any = self.attachment.as_deref()?;
        attachment.downcast_ref()
    }

    /// What the VM runs.
    pub fn bytecode(&self) -> &[u8] {
        &self.bytecode
    }

    /// What looks wrong, but compiles.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.with_source().warnings.shown()
    }

    /// Whether a comment in the source silences `warning`, by saying `allow:` and its
    /// [code](Diagnostic::code) on its line or just above. An error is never silenced, and
    /// [`warnings`](Self::warnings) holds none that is.
    pub fn silences(&self, warning: &Diagnostic) -> bool {
        self.warnings.silences().cover(warning)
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

    #[cfg(feature = "workbench")]
    pub(crate) fn variables(&self) -> impl Iterator<Item = (u32, &str)> {
        self.variables
            .iter()
            .map(|(slot, name)| (*slot, name.as_str()))
    }

    /// Whether the source used this one of `Options::defines`. One that neither a script nor its
    /// witness uses is probably misspelt.
    pub fn uses_define(&self, name: &str) -> bool {
        self.used_defines.contains(name)
    }

    /// The template's parameters that were left at their defaults, in alphabetical order. In Forth
    /// they are the macros that stand for a constant. An unused define that is spelt like one of
    /// these was probably meant to replace it.
    pub fn default_parameters(&self) -> impl Iterator<Item = &str> {
        self.defaults.iter().map(String::as_str)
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

impl Diagnostic {
    /// Points at the word that the instruction at `offset` came from, and at the macros around it.
    pub(crate) fn at_offset(self, compiled: &Compiled, offset: usize) -> Self {
        self.through_macros(compiled.locations(offset))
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
    use crate::{
        Facts, Machine, Mode, Policy,
        lang::{Options, explain},
    };

    #[test]
    fn bytecode_that_is_too_long_is_refused_without_a_disassembly() {
        let (script, policy) = (
            Compiled::from_bytecode("long.bin", &[0x8d; 10_001]),
            Policy::transaction(),
        );
        let is_listed = || -> bool {
            script
                .listing
                .as_ref()
                .is_some_and(|listing| listing.written.get().is_some())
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
