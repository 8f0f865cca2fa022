//! NotSoGood, to bytecode or to C.

mod c_file;
mod lowering;
mod native;
mod parser;

use super::{compiled::Compiled, diagnostic::Diagnostic, language::Language, source::Source};

pub(super) fn compile(source: &Source) -> Result<Compiled, Diagnostic> {
    lowering::lower(&parser::parse(source)?, source)
}

impl Compiled {
    /// This NotSoGood program as one file of C11, for a native program that prints what a run on the
    /// VM does, and has the same faults. That program is not metered, and is no part of consensus.
    ///
    /// ```
    /// use tollscript::lang::{Language, Options, Source, compile};
    ///
    /// let program = compile(&Source::new("sum.nsg", "2 3 + print"), Language::Nsg, &Options::default())?;
    /// assert!(program.to_c()?.contains("int main(void)"));
    /// # Ok::<(), tollscript::lang::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    /// It is in another language, or has more than 262,144 words.
    pub fn to_c(&self) -> Result<String, Diagnostic> {
        if self.language() != Language::Nsg {
            let name = self.sources.own.name();
            return Err(Diagnostic::error(format!(
                "{name}: only NotSoGood compiles to native code"
            ))
            .with_hint("its files end in .nsg; the other languages run on the VM"));
        }
        native::to_c(&parser::parse(self.source())?, self.source())
    }
}
