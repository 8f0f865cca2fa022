//! The languages, and the way in to each front end.

use std::{collections::BTreeMap, fmt};

use super::{
    compiled::Compiled,
    diagnostic::Diagnostic,
    forth, nsg, shrek, slg,
    source::{Source, check_size},
    splash,
};

/// A source language. All compile to the one bytecode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Chalang's Forth with additions, which is also the assembly language.
    Forth,
    /// SplashCode.
    Splash,
    /// SHREK.
    Shrek,
    /// NotSoGood.
    Nsg,
    /// Simplelang.
    Slg,
}

impl Language {
    /// Every language.
    pub const ALL: &'static [Language] =
        &[Self::Forth, Self::Splash, Self::Shrek, Self::Nsg, Self::Slg];

    /// Its name for `--lang` and in a case, such as `forth`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Forth => "forth",
            Self::Splash => "splash",
            Self::Shrek => "shrek",
            Self::Nsg => "nsg",
            Self::Slg => "slg",
        }
    }

    /// The extension of its files, without the dot.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Forth => "fs",
            Self::Splash => "sc",
            Self::Shrek | Self::Nsg | Self::Slg => self.name(),
        }
    }

    /// The language with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|language| language.name() == name)
    }

    /// The language with this [`extension`](Self::extension), in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|language| language.extension().eq_ignore_ascii_case(extension))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// What a source is given from outside. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// A Forth template's parameters: each name, and the literals that it stands for.
    pub defines: BTreeMap<String, String>,
}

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
    match language {
        Language::Forth => forth::compile(source, options, None),
        Language::Splash => splash::compile(source),
        Language::Shrek => shrek::compile(source),
        Language::Nsg => nsg::compile(source),
        Language::Slg => slg::compile(source),
    }
}

pub(super) fn compile_witness(
    script: &Compiled,
    source: &Source,
    language: Language,
    options: &Options,
) -> Result<Compiled, Diagnostic> {
    check_size(source.name(), source.text().len())?;
    match language {
        Language::Forth => forth::compile(source, options, Some(script)),
        Language::Splash => splash::compile_witness(source),
        _ => compile(source, language, options),
    }
}
