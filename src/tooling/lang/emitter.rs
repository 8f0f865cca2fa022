//! What every front end lowers into: a builder that keeps a source map and named labels.

use std::{
    borrow::Cow,
    collections::{BTreeMap, HashMap},
    ops::{Deref, DerefMut},
};

use super::{
    compiled::Compiled,
    diagnostic::{Diagnostic, quoted},
    display::suggest,
    language::Language,
    limits::MAX_OUTPUT_BYTES,
    source::{Source, Span},
    source_map::{Site, SourceMap, Transfer},
    sources::Sources,
    warnings::{Silences, Warnings},
};
use crate::consensus::{
    bytecode::{Builder, Label},
    error::ErrorKind,
    opcode::Opcode,
};

struct NamedLabel {
    label: Label,
    first_seen: Span,
    defined: Option<Span>,
}

/// Dereferences to the [`Builder`] that takes the instructions.
pub(crate) struct Emitter {
    sources: Sources,
    builder: Builder,
    pub(super) map: SourceMap,
    current: Span,
    labels: HashMap<String, NamedLabel>,
    variables: BTreeMap<u32, String>,
    warnings: Warnings,
}

impl Emitter {
    pub(crate) fn new(source: &Source) -> Self {
        Self::with_sources(Sources::of_script(source.clone()))
    }

    pub(super) fn with_sources(sources: Sources) -> Self {
        Self {
            sources,
            builder: Builder::new(),
            map: SourceMap::default(),
            current: Span::default(),
            labels: HashMap::new(),
            variables: BTreeMap::new(),
            warnings: Warnings::default(),
        }
    }

    /// What follows comes from `span`. Fails once the output has passed its limit.
    pub(crate) fn at(&mut self, span: Span) -> Result<&mut Self, Diagnostic> {
        self.at_site(Site { span, within: None })
    }

    pub(super) fn at_site(&mut self, site: Site) -> Result<&mut Self, Diagnostic> {
        self.check_size(0)?;
        self.current = site.span;
        self.map.begin(self.builder.offset(), site);
        Ok(self)
    }

    /// Says in the language's own terms what a fault of `kind` means, from here to the next `at`.
    pub(crate) fn on_fault(
        &mut self,
        kind: ErrorKind,
        message: impl Into<Cow<'static, str>>,
    ) -> &mut Self {
        self.map
            .add_fault(self.builder.offset(), kind, message.into());
        self
    }

    /// Says that the next instruction makes a call or a return.
    pub(crate) fn transfer(&mut self, transfer: Transfer) -> &mut Self {
        self.map.transfers.insert(self.builder.offset(), transfer);
        self
    }

    /// Adds a `fail`, and what it means.
    pub(crate) fn fail(&mut self, message: impl Into<Cow<'static, str>>) -> &mut Self {
        self.on_fault(ErrorKind::Failed, message).op(Opcode::Fail);
        self
    }

    /// The label that `span` refers to as `name`. It must be defined by the end.
    pub(crate) fn named_label(&mut self, name: &str, span: Span) -> Label {
        self.label_entry(name, span).label
    }

    /// Places the label `name` at the next instruction.
    pub(crate) fn define_label(&mut self, name: &str, span: Span) -> Result<Label, Diagnostic> {
        let entry = self.label_entry(name, span);
        let label = entry.label;
        if let Some(first) = entry.defined.replace(span) {
            return Err(self.sources.defined_twice("label", name, first, span));
        }
        self.builder.bind(label);
        Ok(label)
    }

    pub(crate) fn name_variable(&mut self, slot: u32, name: impl Into<String>) {
        self.variables.insert(slot, name.into());
    }

    /// Learns what the source's comments silence: see [`Silences::read`]. Call it before `warn`.
    pub(crate) fn read_comments<'a>(&mut self, comments: impl Iterator<Item = &'a str>) {
        self.warnings = Warnings::new(Silences::read(&self.sources.own, comments));
    }

    /// Adds a warning. A comment can silence it only if it has a code.
    pub(crate) fn warn(&mut self, warning: Diagnostic) {
        self.warnings.add(warning);
    }

    pub(crate) fn finish(mut self, language: Language) -> Result<Compiled, Diagnostic> {
        self.check_size(0)?;
        self.check_labels()?;
        let bytecode = self
            .builder
            .finish()
            .map_err(|mistake| self.sources.error(self.current, mistake.to_string()))?;
        let Self {
            sources,
            map,
            variables,
            warnings,
            ..
        } = self;
        Ok(Compiled {
            variables,
            warnings,
            ..Compiled::new(language, sources, bytecode, map)
        })
    }

    /// Fails if the output, with `elsewhere` more bytes, is past its limit.
    pub(super) fn check_size(&self, elsewhere: usize) -> Result<(), Diagnostic> {
        if self.builder.offset() + elsewhere <= MAX_OUTPUT_BYTES {
            return Ok(());
        }
        let message = format!(
            "the bytecode grows past the limit of {} MiB here",
            MAX_OUTPUT_BYTES >> 20
        );
        Err(self
            .sources
            .error(self.current, message)
            .with_hint("no preset policy allows a longer script"))
    }

    fn label_entry(&mut self, name: &str, span: Span) -> &mut NamedLabel {
        let fresh = || -> NamedLabel {
            NamedLabel {
                label: self.builder.label(),
                first_seen: span,
                defined: None,
            }
        };
        self.labels.entry(name.to_owned()).or_insert_with(fresh)
    }

    fn check_labels(&self) -> Result<(), Diagnostic> {
        let unknown = self
            .labels
            .iter()
            .filter(|(_, entry)| entry.defined.is_none());
        let Some((name, entry)) = unknown.min_by_key(|(_, entry)| entry.label) else {
            return Ok(());
        };
        let defined = self
            .labels
            .iter()
            .filter(|(_, entry)| entry.defined.is_some());
        Err(self
            .sources
            .error(
                entry.first_seen,
                format!("there is no label {}", quoted(name)),
            )
            .with_hint("define the label where the jump should land")
            .with_suggestion(suggest(name, defined.map(|(name, _)| name.as_str()))))
    }
}

impl Deref for Emitter {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.builder
    }
}

impl DerefMut for Emitter {
    fn deref_mut(&mut self) -> &mut Builder {
        &mut self.builder
    }
}
