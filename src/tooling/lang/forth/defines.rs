//! A template's parameters. Each is one literal value, so that none can smuggle code in.

use std::collections::{BTreeMap, BTreeSet};

use super::{lexer::is_one_word, literals::is_literal, vocabulary::Keyword};
use crate::{
    consensus::{bytecode::decode, opcode::Class},
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        language::Options,
        source::Source,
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
    pub(super) fn add(&mut self, options: &Options) -> Result<(), Diagnostic> {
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

fn compile_value(name: &str, text: &str) -> Result<Vec<u8>, Diagnostic> {
    const HINT: &str =
        "a define is one value, such as `7`, `long 7`, `0xab01`, `.\" text\"` or `[1, 2]`";
    let source = Source::new(format!("--define {name}"), text);
    let compiled = super::compile(&source, &Options::default(), None)
        .map_err(|error| error.with_hint(HINT))?;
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
