//! The way in to each front end.

use super::{
    canonical::make_canonical,
    compiled::Compiled,
    diagnostic::Diagnostic,
    forth, invisible,
    language::{Language, Options},
    nsg, shrek, slg,
    source::Source,
    source_errors::check_size,
    splash, toll,
};

/// Compiles a script, in time linear in its source and its output.
///
/// ```
/// use tollscript::lang::{Language, Options, Source, compile};
///
/// let mut options = Options::default();
/// options.defines.insert("Deadline".into(), "30".into());
/// let script = compile(&Source::new("lock.fs", "height Deadline >"), Language::Forth, &options)?;
/// assert_eq!(script.bytecode(), [92, 170, 54]);
/// assert_eq!(script.location(1).unwrap().text(), "Deadline");
/// # Ok::<(), tollscript::lang::Diagnostic>(())
/// ```
///
/// # Errors
/// The first compile error.
pub fn compile(
    source: &Source,
    language: Language,
    options: &Options,
) -> Result<Compiled, Diagnostic> {
    check_size(source.name(), source.text().len())?;
    let compiled = match language {
        Language::Forth => forth::compile(source, options, None),
        Language::Splash => splash::compile(source),
        Language::Shrek => shrek::compile(source),
        Language::Nsg => nsg::compile(source),
        Language::Slg => slg::compile(source),
        Language::Toll => toll::compile::compile(source, options),
    };
    compiled.map(Compiled::finish_warnings)
}

impl Compiled {
    /// Compiles a witness for this script. One in Forth sees a Forth script's variables, macros
    /// and functions, and can include its hidden functions.
    ///
    /// ```
    /// use tollscript::lang::{Language, Options, Source, compile};
    /// use tollscript::{Facts, Policy, verify};
    ///
    /// let options = Options::default();
    /// let script = compile(&Source::new("s.fs", "hidden : two 2 ; two call ==2"), Language::Forth, &options)?;
    /// let witness = script.compile_witness(&Source::new("w.fs", "include two 2"), Language::Forth, &options)?;
    /// let verdict = verify(script.bytecode(), witness.bytecode(), &Facts::default(), &Policy::contract())?;
    /// assert!(verdict.is_accepted());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The first compile error.
    pub fn compile_witness(
        &self,
        source: &Source,
        language: Language,
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        check_size(source.name(), source.text().len())?;
        let witness = match language {
            Language::Forth => forth::compile(source, options, Some(self))?.finish_warnings(),
            Language::Splash => splash::compile_witness(source)?.finish_warnings(),
            Language::Toll => {
                let error =
                    Diagnostic::error(format!("{}: no witness is written in Toll", source.name()));
                return Err(error.with_hint("`tollscript spend` makes one; give it as a .hex file"));
            }
            _ => compile(source, language, options)?,
        };
        Ok(if options.canonical_witness {
            make_canonical(witness, self.bytecode())
        } else {
            witness
        })
    }

    /// As [`from_bytecode`](Self::from_bytecode), for a witness of this script. If it reveals a
    /// hidden path of a Toll contract, that is mapped to the contract's source.
    pub fn witness_from_bytecode(&self, name: impl Into<String>, bytecode: &[u8]) -> Self {
        let mapped = toll::witnesses::map_witness(self, bytecode);
        mapped.unwrap_or_else(|| Self::from_bytecode(name, bytecode))
    }

    /// A witness that only defines this script's hidden functions, if it has any. With it, an
    /// analysis sees all the code that can run.
    pub fn hidden_functions(&self) -> Option<Self> {
        match self.language() {
            Language::Forth => forth::hidden_functions(self),
            Language::Toll => toll::witnesses::hidden_functions(self),
            _ => None,
        }
    }

    /// Completes a front end's warnings. Invisible characters come first, so that no number of other
    /// warnings can crowd them out.
    pub(crate) fn finish_warnings(self) -> Self {
        let invisible = invisible::warnings(&self.sources.own);
        Self {
            warnings: self.warnings.finish(invisible),
            ..self
        }
    }
}
