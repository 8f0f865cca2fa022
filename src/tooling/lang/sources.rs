//! The texts that the words of one script or witness come from.

use super::{
    diagnostic::{Diagnostic, quoted},
    source::{Location, Source, Span},
};

/// A source and, if it is a witness, its script's, where some of its words may come from.
#[derive(Clone, Debug)]
pub(super) struct Sources {
    pub(super) own: Source,
    pub(super) script: Option<Source>,
}

impl Sources {
    pub(super) fn of_script(source: Source) -> Self {
        Self {
            own: source,
            script: None,
        }
    }

    pub(super) fn locate(&self, span: Span) -> Location<'_> {
        self.script
            .as_ref()
            .filter(|_| span.in_script)
            .unwrap_or(&self.own)
            .locate(span)
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.locate(span).text()
    }

    pub(super) fn defined_twice(
        &self,
        kind: &str,
        name: &str,
        first: Span,
        second: Span,
    ) -> Diagnostic {
        self.error(
            second,
            format!("the {kind} {} is defined twice", quoted(name)),
        )
        .also_at(self.locate(first), "first defined here")
        .with_hint("give one of them another name")
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.locate(span))
    }
}
