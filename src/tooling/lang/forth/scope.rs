//! The names that a source has given, which its witness inherits.

use std::collections::{BTreeMap, HashMap};

use super::{
    defines::Defines,
    macros::{Macros, Word},
    vocabulary::{Keyword, LATER_WORDS},
};
use crate::{
    consensus::crypto::sha256,
    tooling::lang::{
        compiled::{Attachment, Function},
        source::Span,
        source_map::{Site, SourceMap},
    },
};

/// A function's compiled body.
#[derive(Clone, Debug)]
pub(super) struct Body {
    pub(super) id: [u8; 32],
    pub(super) bytecode: Vec<u8>,
    pub(super) map: SourceMap,
}

impl Body {
    pub(super) fn new(bytecode: Vec<u8>, map: SourceMap) -> Self {
        Self {
            id: sha256(&bytecode),
            bytecode,
            map,
        }
    }

    pub(super) fn describe(&self, name: String, start: Option<usize>) -> Function {
        Function {
            name,
            id: self.id,
            bytecode: self.bytecode.clone(),
            start,
        }
    }
}

/// What a function is called when its source gives it no name.
pub(super) fn name_from_id(id: &[u8; 32]) -> String {
    format!("f_{}", hex::encode(&id[..4]))
}

/// A `:` function.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) name: Span,
    pub(super) body: Body,
    /// It is named somewhere or is hidden, so it is meant to run.
    pub(super) is_used: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) slot: u32,
    pub(super) is_stored: bool,
    pub(super) is_fetched: bool,
    /// Its first mention in each stretch of this source, and the `:` function that holds it.
    pub(super) mentions: Vec<(Site, Option<usize>)>,
}

impl Variable {
    pub(super) fn is_accessed(&self) -> bool {
        self.is_stored || self.is_fetched
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub(super) defines: Defines,
    pub(super) macros: Macros,
    /// The code of each name of `standard.fs`, if that is included. All other names outrank these.
    pub(super) included: Option<&'static BTreeMap<&'static str, Vec<u8>>>,
    pub(super) definitions: Vec<Definition>,
    /// Indexes of `definitions`.
    pub(super) functions: HashMap<String, usize>,
    pub(super) variables: HashMap<String, Variable>,
    /// Some `@` or `!` takes a slot that is worked out or passed to it, and so may reach any variable.
    pub(super) computes_slots: bool,
}

impl Attachment for Scope {}

impl Scope {
    /// What a witness of this script starts from.
    pub(super) fn inherited(&self) -> Self {
        let mut scope = self.clone();
        scope.defines.used.clear();
        scope.macros.inherit();
        scope
            .definitions
            .iter_mut()
            .for_each(|definition| definition.name = definition.name.inherited());
        scope
            .variables
            .values_mut()
            .for_each(|variable| variable.mentions.clear());
        scope
    }

    /// The slot of the variable `name`, which `word` mentions within the function `owner`.
    pub(super) fn mention(&mut self, name: &str, word: Word, owner: Option<usize>) -> u32 {
        let slot = self.variables.len() as u32 + 1;
        let fresh = Variable {
            slot,
            is_stored: false,
            is_fetched: false,
            mentions: Vec::new(),
        };
        let variable = self.variables.entry(name.to_owned()).or_insert(fresh);
        variable.is_stored |= word.is_stored;
        variable.is_fetched |= word.is_fetched;
        if variable
            .mentions
            .last()
            .is_none_or(|(_, last_owner)| *last_owner != owner)
        {
            variable.mentions.push((word.site, owner));
        }
        variable.slot
    }

    /// Whether the source has given `name` a meaning, other than by only mentioning it.
    pub(super) fn defines_name(&self, name: &str) -> bool {
        let is_variable = self.variables.get(name).is_some_and(Variable::is_accessed);
        is_variable
            || self.macros.has(name)
            || self.functions.contains_key(name)
            || self.defines.has(name)
    }

    /// Where `variable` is first mentioned by code that is meant to run.
    pub(super) fn first_live_mention(&self, variable: &Variable) -> Option<Site> {
        let may_run =
            |owner: Option<usize>| owner.is_none_or(|index| self.definitions[index].is_used);
        let (site, _) = variable
            .mentions
            .iter()
            .find(|(_, owner)| may_run(*owner))?;
        Some(*site)
    }

    /// The variables with their names, in the order of their slots.
    pub(super) fn variables_by_slot(&self) -> Vec<(&str, &Variable)> {
        let mut variables: Vec<_> = self
            .variables
            .iter()
            .map(|(name, variable)| (name.as_str(), variable))
            .collect();
        variables.sort_unstable_by_key(|(_, variable)| variable.slot);
        variables
    }

    /// Every word that has a meaning, for suggestions.
    pub(super) fn known_words(&self) -> impl Iterator<Item = &str> {
        let variables = self
            .variables
            .iter()
            .filter(|(_, variable)| variable.is_stored)
            .map(|(name, _)| name);
        let own = self.functions.keys().chain(variables).map(String::as_str);
        own.chain(self.macros.names())
            .chain(self.defines.names())
            .chain(
                self.included
                    .into_iter()
                    .flat_map(|names| names.keys().copied()),
            )
            .chain(Keyword::names())
            .chain(LATER_WORDS.iter().map(|(word, _)| *word))
    }
}
