//! Any unknown word is a variable, so a typo would compile and lock coins away. This finds the
//! names that are not used as variables are.

use super::{
    compiler::Compiler,
    macros::Word,
    scope::{Scope, Variable},
    standard,
    vocabulary::{Keyword, LATER_WORDS, later_word},
};
use crate::{
    consensus::opcode::Opcode,
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        display::suggest,
    },
};

const OWN_NAME: &str = "it is a built-in word only where the source would not compile otherwise";

impl Compiler<'_> {
    /// The later words that this source uses without giving them a meaning, if it would not compile
    /// without them. A source that does compile keeps its bytes.
    pub(super) fn needed_later_words(&self) -> Option<Vec<&'static str>> {
        let scope = &self.scope;
        let names = LATER_WORDS.iter().map(|(word, _)| *word);
        let free: Vec<&str> = names.filter(|name| !scope.defines_name(name)).collect();
        let mut mentioned = free.iter().filter_map(|name| scope.variables.get(*name));
        let is_needed = mentioned.any(|variable| scope.first_live_mention(variable).is_some());
        is_needed.then_some(free)
    }

    /// A name that is never stored is an error, unless it is fetched or its code cannot run.
    pub(super) fn check_unstored(&mut self) -> Result<(), Diagnostic> {
        let scope = &self.scope;
        for (name, variable) in scope.variables_by_slot() {
            let (false, Some(&(first, _))) = (variable.is_stored, variable.mentions.first()) else {
                continue;
            };
            let word = quoted(name);
            if variable.is_fetched {
                let message = format!("the variable {word} is read, but never set with `!`");
                let warning = self
                    .warning("never_stored", first, message)
                    .with_hint("until it is set, it holds the empty list");
                self.warnings.add_with(warning, |warning| {
                    scope.with_likely_variable(warning, name, |other| other.is_stored)
                });
            } else if let Some(site) = scope.first_live_mention(variable) {
                let error = self.error(site, format!("unknown word {word}"));
                return Err(scope.with_unknown_word_hint(error, name));
            } else if later_word(name).is_some() {
                let message = format!("{word} is a variable here, as nothing names its function");
                let warning = self
                    .warning("unknown_word", first, message)
                    .with_note(OWN_NAME)
                    .with_hint("call the function, make it `hidden`, or remove it");
                self.warnings.add(warning);
            } else {
                let warning = self
                    .warning("unknown_word", first, format!("unknown word {word}"))
                    .with_note("this would be an error if the function were used");
                self.warnings.add_with(warning, |warning| {
                    scope.with_unknown_word_hint(warning, name)
                });
            }
        }
        Ok(())
    }

    /// Warns of the slips that following the slots through the code has shown.
    pub(super) fn check_slots(&mut self) {
        self.scope.computes_slots |= self.flow.computes_slots;
        self.check_missing_fetches();
        self.check_unread();
        self.check_numbered_slots();
    }

    fn check_missing_fetches(&mut self) {
        let variables = self.scope.variables_by_slot();
        for mention in &self.flow.mentions {
            let (name, variable) = variables[mention.slot as usize - 1];
            let is_accessed = mention.reaches_fetch || mention.reaches_store;
            let may_be_passed_on = self.scope.computes_slots && !mention.is_judged;
            // A name that is never stored has had its warning.
            if is_accessed || may_be_passed_on || !variable.is_stored {
                continue;
            }
            let message = format!("the variable {} is used as a value", quoted(name));
            let warning = self
                .warning("missing_fetch", mention.site, message)
                .with_note(format!(
                    "without `@` it pushes the number of its slot, {}",
                    mention.slot
                ))
                .with_hint(format!("write `{name} @` for what it holds"));
            self.warnings.add(warning);
        }
    }

    fn check_unread(&mut self) {
        let scope = &self.scope;
        // A mention that is no store either reads the variable, or has had its warning.
        let mut is_only_stored = vec![true; scope.variables.len()];
        for mention in &self.flow.mentions {
            is_only_stored[mention.slot as usize - 1] &=
                mention.reaches_store && !mention.reaches_fetch;
        }
        for ((name, variable), is_only_stored) in
            scope.variables_by_slot().into_iter().zip(is_only_stored)
        {
            let Some(&(first, _)) = variable.mentions.first() else {
                continue;
            };
            if !is_only_stored || variable.is_fetched || name.starts_with('_') {
                continue;
            }
            let message = format!("the variable {} is stored, but never read", quoted(name));
            let warning = self
                .warning("never_read", first, message)
                .with_hint("use `drop` for a value that is not needed, or start the name with `_`");
            self.warnings.add_with(warning, |warning| {
                scope.with_likely_variable(warning, name, |other| other.is_fetched)
            });
        }
    }

    fn check_numbered_slots(&mut self) {
        let variables = self.scope.variables_by_slot();
        let mut numbered = std::mem::take(&mut self.flow.numbered_slots);
        // `+!` takes its number twice.
        numbered.dedup_by_key(|(site, _)| (site.span, site.within));
        for (site, slot) in numbered {
            let index = (slot as usize).checked_sub(1);
            let Some((name, _)) = index.and_then(|index| variables.get(index)) else {
                continue;
            };
            let message = format!("slot {slot} is also the variable {}", quoted(name));
            let warning = self
                .warning("slot_collision", site, message)
                .with_note("variables take the slots from 1, in the order in which they appear")
                .with_hint(format!("use a name, or a number above {}", variables.len()));
            self.warnings.add(warning);
        }
    }

    /// Warns of a built-in word that stands where a variable would, and leaves no slot.
    pub(super) fn check_slot_word(&mut self, keyword: Keyword, word: Word) {
        if !(word.is_stored || word.is_fetched) || may_leave_slot(keyword) {
            return;
        }
        let kind = if matches!(keyword, Keyword::Opcode(_)) {
            "an opcode"
        } else {
            "a built-in word"
        };
        let message = format!("{} is {kind}, and not a variable", quoted(self.text(word)));
        let warning = self
            .warning("opcode_as_variable", word.site, message)
            .with_hint("give the variable another name, such as one with a capital");
        self.warnings.add(warning);
    }
}

/// Whether a slot can sensibly be on top after `keyword`: it moves values, or computes an int.
fn may_leave_slot(keyword: Keyword) -> bool {
    use Opcode::*;
    match keyword {
        Keyword::Opcode(opcode) => matches!(
            opcode,
            Drop | Dup
                | Swap
                | Tuck
                | Rot
                | TwoDup
                | TuckN
                | PickN
                | ToR
                | FromR
                | CopyR
                | Add
                | Sub
                | Mul
                | Div
                | Pow
                | Rem
                | BitAnd
                | BitOr
                | BitXor
                | Narrow
                | Fetch
                | Store
                | Call
                | Print
                | Nop
        ),
        Keyword::Label => false,
        _ => true,
    }
}

impl Scope {
    /// Suggests the `wanted` variable that `name` is most like.
    fn with_likely_variable(
        &self,
        warning: Diagnostic,
        name: &str,
        wanted: fn(&Variable) -> bool,
    ) -> Diagnostic {
        if later_word(name).is_some() {
            return warning
                .with_note(OWN_NAME)
                .with_hint("for the built-in word, put `nop` between it and the `@` or `!`");
        }
        let candidates = self.variables.iter().filter(|(_, other)| wanted(other));
        warning.with_suggestion(suggest(name, candidates.map(|(name, _)| name.as_str())))
    }

    fn with_unknown_word_hint(&self, error: Diagnostic, name: &str) -> Diagnostic {
        if self.functions.contains_key(name) {
            error.with_hint("a function can name only earlier functions, and itself as `recurse`")
        } else if self.macros.has(name) {
            error.with_hint("a macro sees only the macros that are defined before it")
        } else if standard::names().any(|field| field == name) {
            error.with_hint("for the transaction's field, write `include standard.fs` first")
        } else if name.parse::<i64>().is_ok_and(i64::is_negative) {
            error.with_hint(format!("ints are unsigned; write `long {name}`"))
        } else if name.len() >= 8 && name.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            error.with_hint("a binary in hex starts with `0x`")
        } else if name.contains(')') {
            error.with_hint("comments do not nest: the first `)` ends one")
        } else if name.starts_with('"') {
            error.with_hint("write text as `.\" some text\"`")
        } else {
            error
                .with_hint(format!(
                    "a variable is set with `!`; a template's parameter needs `--define {name}=VALUE`"
                ))
                .with_suggestion(suggest(name, self.known_words()))
        }
    }
}
