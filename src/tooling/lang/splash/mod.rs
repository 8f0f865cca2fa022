//! SplashCode. A value whose type is known when compiling is a bare VM value; any other is tagged.

mod command;
mod hex_digest;
mod lowering;
mod parser;
mod shape;
mod tagged;

use super::{
    compiled::Compiled, diagnostic::Diagnostic, emitter::Emitter, language::Language,
    source::Source,
};

pub(super) fn compile(source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    let commands = parser::parse(source, &mut out)?;
    lowering::lower(&commands, &mut out)?;
    out.finish(Language::Splash)
}

pub(super) fn compile_witness(source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    for token in parser::tokens(source) {
        let literal = parser::literal(source, token)?.ok_or_else(|| {
            let hint =
                "a witness holds only INTs, FLOATs, STRINGs in double quotes, TRUE and FALSE";
            source
                .error(source.span_of(token), "this is not a literal")
                .with_hint(hint)
        })?;
        out.at(source.span_of(token))?.value(&literal.tagged());
    }
    out.finish(Language::Splash)
}
