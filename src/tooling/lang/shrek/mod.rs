//! SHREK. Its values are ints, read as signed.

mod command;
mod lowering;
mod optimiser;
mod parser;

use self::command::Command;
use super::{
    compiled::Compiled,
    diagnostic::Diagnostic,
    language::Language,
    listing::{Listing, append},
    source::{Source, Span},
};
use crate::consensus::value::Value;

pub(super) fn compile(source: &Source) -> Result<Compiled, Diagnostic> {
    compile_with(source, optimiser::fold)
}

/// `fold` may rewrite the end of the program each time that it grows.
fn compile_with(
    source: &Source,
    fold: fn(&mut Listing<Command<'_>>),
) -> Result<Compiled, Diagnostic> {
    let mut commands = Listing::new();
    for parsed in parser::commands(source) {
        let (command, span): (Command<'_>, Span) = parsed?;
        append(&mut commands, command, span, source)?;
        fold(&mut commands);
    }
    lowering::lower(&commands, source)
}

impl Compiled {
    /// The exit code of a run of this program that left `stack`, in a language that has exit codes.
    /// SHREK's is the top value, or 0 if there is none. A process exits with the low byte.
    ///
    /// ```
    /// use tollscript::lang::{Language, Options, Source, compile};
    /// use tollscript::{Facts, Policy, execute};
    ///
    /// let program = compile(&Source::new("two.shrek", "SRR"), Language::Shrek, &Options::default())?;
    /// let outcome = execute(program.bytecode(), &[], &Facts::default(), &Policy::program())?.into_result()?;
    /// assert_eq!(program.exit_code(&outcome.stack), Some(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn exit_code(&self, stack: &[Value]) -> Option<i32> {
        let top = stack.last().and_then(Value::as_int);
        (self.language() == Language::Shrek).then_some(top.map_or(0, u32::cast_signed))
    }
}
