//! Simplelang. Its values are ints, read as signed. Each variable has a slot, which holds the empty
//! list while the variable does not exist.

mod command;
mod lowering;
mod parser;
mod variables;

use super::{compiled::Compiled, diagnostic::Diagnostic, source::Source};

pub(super) fn compile(source: &Source) -> Result<Compiled, Diagnostic> {
    lowering::lower(&parser::parse(source)?, source)
}
