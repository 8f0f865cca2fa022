//! A template's parameters. Each is one literal value, so that none can smuggle code in.

use std::collections::{BTreeMap, BTreeSet};

use super::{lexer::is_one_word, literals::is_literal, vocabulary::Keyword};
use crate::{
    consensus::opcode::{Class, Opcode},
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        language::Options,
        text::is_blank,
    },
};

#[derive(Clone, Debug)]
struct Define {
    text: String,
    /// A mistake counts only if the name stands by itself: after `long`, a number may be any size.
    code: Result<Vec<u8>, Diagnostic>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Defines {
    by_name: BTreeMap<String, Define>,
    pub(super) used: BTreeSet<String>,
}

impl Defines {
    pub(super) fn add(
        &mut self,
        options: &Options,
        compile_value: fn(name: &str, text: &str) -> Result<Vec<u8>, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        for (name, text) in &options.defines {
            if !is_one_word(name)
                || is_literal(name)
                || Keyword::names().any(|keyword| keyword == name)
            {
                return Err(Diagnostic::error(format!(
                    "{} cannot be the name of a define",
                    quoted(name)
                ))
                .with_hint("use one word that means nothing in Forth, such as `Owner`"));
            }
            let define = Define {
                text: text.trim_matches(is_blank).to_owned(),
                code: compile_value(name, text),
            };
            self.by_name.insert(name.clone(), define);
        }
        Ok(())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    /// The value as typed, for where a word takes an operand.
    pub(super) fn text(&mut self, name: &str) -> Option<&str> {
        self.mark_used(name).map(|define| define.text.as_str())
    }

    /// The code that pushes the value.
    pub(super) fn code(&mut self, name: &str) -> Option<Result<&[u8], Diagnostic>> {
        self.mark_used(name)
            .map(|define| define.code.as_deref().map_err(Diagnostic::clone))
    }

    fn mark_used(&mut self, name: &str) -> Option<&Define> {
        let define = self.by_name.get(name)?;
        self.used.insert(name.to_owned());
        Some(define)
    }
}

/// Whether a macro of these `words` can be a parameter's default: it is a literal, or works one
/// value out of literals, as `." secret" hash` and `30 144 *` do.
pub(super) fn is_constant<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    use Opcode::*;
    let is_data = |opcode: &Opcode| opcode.row().class == Class::Data;
    let (mut values, mut computes) = (0, false);
    for word in words {
        match Keyword::named(word) {
            None => values += 1,
            // Its length and its base64 are two words for one value.
            Some(Keyword::Opcode(Binary)) => values -= 1,
            Some(Keyword::Opcode(Hash | Pub2Addr | Widen)) => computes = true,
            Some(Keyword::Opcode(
                Add | Sub | Mul | Div | Pow | Add64 | Sub64 | Mul64 | Div64 | Append,
            )) => {
                computes = true;
                values -= 1;
            }
            Some(Keyword::Int) => {}
            Some(Keyword::Opcode(opcode)) if is_data(&opcode) => {}
            Some(Keyword::Macro(opcodes)) if opcodes.iter().all(is_data) => {}
            Some(_) => return false,
        }
    }
    !computes || values == 1
}
