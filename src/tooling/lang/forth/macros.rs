//! Takes the macro definitions out of a source, and expands their uses.

use std::{collections::HashMap, ops::Range};

use super::defines::Defines;
use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    limits::{MAX_EXPANSION, MAX_NESTING},
    source::Span,
    source_map::{MacroUse, MacroUses, Site},
    sources::Sources,
};

/// A word that is left when macros are expanded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    pub(super) site: Site,
    /// Stands before `!`. This is noted here because `!` may itself be a macro.
    pub(super) is_stored: bool,
    /// Stands before `@` or `+!`.
    pub(super) is_fetched: bool,
}

/// A word as written, and the macro that it names.
type Written = (Span, Option<usize>);

#[derive(Clone, Debug)]
struct Macro {
    name: Span,
    /// A range of [`Macros::bodies`].
    body: Range<usize>,
    /// How many words expanding it goes through. Known ahead, so an explosion is refused at once.
    work: usize,
    depth: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Macros {
    by_name: HashMap<String, usize>,
    all: Vec<Macro>,
    bodies: Vec<Written>,
}

impl Macros {
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The name and the words of each macro, as they are written.
    pub(super) fn definitions(&self) -> impl Iterator<Item = (Span, impl Iterator<Item = Span>)> {
        self.all.iter().map(|definition| {
            let body = &self.bodies[definition.body.clone()];
            (definition.name, body.iter().map(|(span, _)| *span))
        })
    }

    /// Makes these a script's macros as its witness sees them.
    pub(super) fn inherit(&mut self) {
        let names = self.all.iter_mut().map(|definition| &mut definition.name);
        for span in names.chain(self.bodies.iter_mut().map(|(span, _)| span)) {
            *span = span.inherited();
        }
    }

    /// Learns the macros that `words` define, and gives the other words with all macros expanded.
    pub(super) fn expand(
        &mut self,
        words: &[Span],
        sources: &Sources,
        defines: &Defines,
        uses: &mut MacroUses,
    ) -> Result<Vec<Word>, Diagnostic> {
        let mut top_level = Vec::new();
        let mut rest = words;
        while let Some((&word, after)) = rest.split_first() {
            rest = after;
            if sources.text(word) == "macro" {
                rest = self.define(word, after, sources, defines)?;
            } else {
                top_level.push(word);
            }
        }
        let top_level: Vec<Written> = top_level
            .into_iter()
            .map(|word| self.resolve(word, sources, defines))
            .collect();
        self.check_uses(&top_level, sources)?;
        let mut expansion = Expansion {
            macros: self,
            sources,
            uses,
            words: Vec::with_capacity(top_level.len()),
        };
        expansion.add(&top_level, None);
        Ok(expansion.words)
    }

    /// A define outranks a macro, which is then only its default.
    fn resolve(&self, word: Span, sources: &Sources, defines: &Defines) -> Written {
        let text = sources.text(word);
        (
            word,
            self.by_name
                .get(text)
                .copied()
                .filter(|_| !defines.has(text)),
        )
    }

    /// Reads a name and a body from `words`, and gives what follows the `;`.
    fn define<'a>(
        &mut self,
        opener: Span,
        words: &'a [Span],
        sources: &Sources,
        defines: &Defines,
    ) -> Result<&'a [Span], Diagnostic> {
        let unended = || -> Diagnostic {
            sources
                .error(opener, "this macro has no `;`")
                .with_hint("write a macro as `macro NAME words ;`")
        };
        let (&name, words) = words.split_first().ok_or_else(unended)?;
        let end = words
            .iter()
            .position(|word| matches!(sources.text(*word), ";" | "macro"));
        let end = end
            .filter(|end| sources.text(words[*end]) == ";")
            .ok_or_else(unended)?;

        let start = self.bodies.len();
        let mut definition = Macro {
            name,
            body: start..start + end,
            work: end,
            depth: 1,
        };
        for &word in &words[..end] {
            let written = self.resolve(word, sources, defines);
            if let Some(inner) = written.1.map(|index| &self.all[index]) {
                definition.work = definition.work.saturating_add(inner.work);
                definition.depth = definition.depth.max(inner.depth + 1);
            }
            self.bodies.push(written);
        }
        let earlier = self
            .by_name
            .insert(sources.text(name).to_owned(), self.all.len());
        self.all.push(definition);
        match earlier
            .map(|index| self.all[index].name)
            .filter(|first| !first.in_script)
        {
            Some(first) => Err(sources.defined_twice("macro", sources.text(name), first, name)),
            None => Ok(&words[end + 1..]),
        }
    }

    fn check_uses(&self, top_level: &[Written], sources: &Sources) -> Result<(), Diagnostic> {
        let mut work: usize = 0;
        for (position, &(word, index)) in top_level.iter().enumerate() {
            let Some(used) = index.map(|index| &self.all[index]) else {
                continue;
            };
            work = work.saturating_add(used.work);
            let names_function = position > 0 && sources.text(top_level[position - 1].0) == ":";
            let (message, hint) = if used.depth > MAX_NESTING {
                (
                    format!("macros nest deeper here than the limit of {MAX_NESTING}"),
                    "flatten some of them",
                )
            } else if work > MAX_EXPANSION {
                let message = format!("macros expand here past the limit of {MAX_EXPANSION} words");
                (
                    message,
                    "use a function or a loop in place of repeated code",
                )
            } else if names_function && used.body.len() != 1 {
                (
                    format!("{} is already a macro", quoted(sources.text(word))),
                    "give the function another name",
                )
            } else {
                continue;
            };
            return Err(sources.error(word, message).with_hint(hint));
        }
        Ok(())
    }
}

struct Expansion<'a> {
    macros: &'a Macros,
    sources: &'a Sources,
    uses: &'a mut MacroUses,
    words: Vec<Word>,
}

impl Expansion<'_> {
    /// Recurses no deeper than [`MAX_NESTING`].
    fn add(&mut self, written: &[Written], within: Option<MacroUse>) {
        for &(span, index) in written {
            match (self.words.last_mut(), self.sources.text(span)) {
                (Some(previous), "!") => previous.is_stored = true,
                (Some(previous), "@" | "+!") => previous.is_fetched = true,
                _ => {}
            }
            let site = Site { span, within };
            match index {
                Some(index) => {
                    let this_use = self.uses.add(site);
                    self.add(
                        &self.macros.bodies[self.macros.all[index].body.clone()],
                        this_use,
                    );
                }
                None => self.words.push(Word {
                    site,
                    is_stored: false,
                    is_fetched: false,
                }),
            }
        }
    }
}
