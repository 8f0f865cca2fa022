//! Any unknown word is a variable, so a typo would compile and lock coins away. This finds them.

use super::{
    compiler::Compiler,
    scope::{Scope, Variable},
};
use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    display::suggest,
};

impl Compiler<'_> {
    pub(super) fn check_variables(&mut self) -> Result<(), Diagnostic> {
        let unwritten = self
            .scope
            .variables
            .iter()
            .filter(|(_, variable)| !variable.is_stored);
        let mut suspects: Vec<(String, Variable)> = unwritten
            .map(|(name, variable)| (name.clone(), variable.clone()))
            .collect();
        suspects.sort_unstable_by_key(|(_, variable)| variable.slot);
        for (
            name,
            Variable {
                is_fetched,
                mentions,
                ..
            },
        ) in suspects
        {
            let Some(&(first, _)) = mentions.first() else {
                continue;
            };
            let may_run = |owner: Option<usize>| -> bool {
                owner.is_none_or(|index| self.scope.definitions[index].is_used)
            };
            match mentions.iter().find(|(_, owner)| may_run(*owner)) {
                _ if is_fetched => {
                    let message = format!(
                        "the variable {} is read, but never set with `!`",
                        quoted(&name)
                    );
                    let warning = self.error(first, message).with_code("never_stored");
                    self.warnings
                        .add_with(warning, |warning| self.scope.never_written(&name, warning));
                }
                Some(&(site, _)) => {
                    return Err(self.scope.unknown_word(
                        &name,
                        self.error(site, format!("unknown word {}", quoted(&name))),
                    ));
                }
                None => {
                    let warning = self
                        .error(first, format!("unknown word {}", quoted(&name)))
                        .with_code("unknown_word")
                        .with_note("this would be an error if the function were used");
                    self.warnings
                        .add_with(warning, |warning| self.scope.unknown_word(&name, warning));
                }
            }
        }
        Ok(())
    }
}
impl Scope {
    fn never_written(&self, name: &str, warning: Diagnostic) -> Diagnostic {
        let written = self
            .variables
            .iter()
            .filter(|(_, variable)| variable.is_stored);
        warning
            .with_hint("until it is set, it holds the empty list")
            .with_suggestion(suggest(name, written.map(|(name, _)| name.as_str())))
    }

    fn unknown_word(&self, name: &str, error: Diagnostic) -> Diagnostic {
        if self.functions.contains_key(name) {
            error.with_hint("a function can name only earlier functions, and itself as `recurse`")
        } else if self.macros.has(name) {
            error.with_hint("a macro sees only the macros that are defined before it")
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
