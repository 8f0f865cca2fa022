//! Loading a script and its witness, as source or bytecode.

use std::collections::BTreeMap;

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use tollscript::{
    Part, Policy,
    lang::{
        Compiled, Language, MAX_SOURCE_BYTES, Options, Source, compile, decode_hex, decode_text,
        suggest,
    },
    toll::Contract,
    transaction::Chain,
};

use crate::{console, exit::Stop, input::Input};

/// What a file of code holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Source(Language),
    Hex,
    Binary,
}

impl Format {
    fn all() -> impl Iterator<Item = Self> {
        Language::ALL
            .iter()
            .copied()
            .map(Self::Source)
            .chain([Self::Hex, Self::Binary])
    }

    fn name(self) -> &'static str {
        match self {
            Self::Source(language) => language.name(),
            Self::Hex => "hex",
            Self::Binary => "bin",
        }
    }

    fn extension(self) -> &'static str {
        if let Self::Source(language) = self {
            language.extension()
        } else {
            self.name()
        }
    }

    pub(crate) fn of_path(path: &std::path::Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::all().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    pub(crate) fn parser() -> impl TypedValueParser<Value = Self> {
        PossibleValuesParser::new(Self::all().map(Self::name)).try_map(|name| {
            Self::all()
                .find(|format| format.name() == name)
                .ok_or("unknown language")
        })
    }
}

/// The script's file, and how to compile it.
#[derive(Clone, Debug, Args)]
pub(crate) struct ScriptFlags {
    /// The script: .toll .fs .sc .shrek .nsg .slg, or bytecode as .hex or .bin; `-` is standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub(crate) file: Input,
    /// The language of FILE, in place of its extension's
    #[arg(long, value_parser = Format::parser())]
    pub(crate) lang: Option<Format>,
    /// Fill a contract's or a template's parameter, in the script and the witness; may be repeated
    #[arg(long, short = 'D', value_name = "NAME=VALUE", value_parser = parse_define)]
    pub(crate) define: Vec<(String, String)>,
    /// That of the chain, where one is known.
    #[arg(skip)]
    pub(crate) address_prefix: Option<String>,
}

pub(crate) fn parse_define(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => Ok((name.trim().into(), value.into())),
        _ => Err("expected NAME=VALUE, such as Deadline=840000"),
    }
}

impl ScriptFlags {
    /// The same flags, for a script that may name only this chain's addresses.
    pub(crate) fn on_chain(&self, chain: &Chain) -> Self {
        Self {
            address_prefix: Some(chain.prefix().into()),
            ..self.clone()
        }
    }

    pub(crate) fn is_toll(&self) -> bool {
        self.stated_format() == Some(Format::Source(Language::Toll))
    }

    /// Toll has the standard policy in every command, and other languages the command's `usual`.
    pub(crate) fn default_policy(&self, usual: Policy) -> Policy {
        if self.is_toll() {
            Policy::standard()
        } else {
            usual
        }
    }

    /// Compiles the script, and prints its warnings.
    pub(crate) fn load(&self) -> Result<Compiled, Stop> {
        let policy = self.default_policy(Policy::transaction());
        Ok(self.load_under(None, &policy)?.0)
    }

    /// Compiles a Toll contract, and prints its warnings.
    pub(crate) fn load_contract(&self, policy: &Policy) -> Result<Contract, Stop> {
        let compiled = Contract::compile(&self.toll_source()?, &self.options(policy)?);
        let contract = compiled.map_err(Stop::in_script)?;
        console::diagnostics(contract.script().warnings());
        Ok(contract)
    }

    pub(crate) fn toll_source(&self) -> Result<Source, Stop> {
        if self.stated_format().is_some() && !self.is_toll() {
            return Err(self.file.fault("this command takes a Toll contract"));
        }
        let bytes = self.file.read(MAX_SOURCE_BYTES)?;
        Source::from_bytes(self.file.to_string(), &bytes).map_err(Stop::in_script)
    }

    fn stated_format(&self) -> Option<Format> {
        self.lang.or_else(|| Format::of_path(self.file.path()))
    }

    /// The script and, compiled against it, the witness. That goes by its own extension, or else
    /// is in the script's language. A witness in source is written in canonical form if `policy`
    /// requires that.
    pub(crate) fn load_under(
        &self,
        witness: Option<&Input>,
        policy: &Policy,
    ) -> Result<(Compiled, Option<Compiled>), Stop> {
        let (bytes, format) = self.read()?;
        let script = self.build(&self.file, &bytes, format, None, policy)?;
        // SplashCode gives even an empty source the code that checks the witness's top value.
        let is_blank =
            matches!(format, Format::Source(_)) && script.source().text().trim().is_empty();
        if is_blank || script.bytecode().is_empty() {
            console::warning(&format!(
                "{}: the script is empty, so it locks nothing",
                self.file
            ));
        }
        let witness = witness.map(|file| {
            let bytes = file.read(MAX_SOURCE_BYTES)?;
            let format = match Format::of_path(file.path()) {
                Some(own) => own,
                None if format == Format::Source(Language::Forth) && could_be_hex(&bytes) => {
                    return Err(file
                        .fault("this could be Forth or hex: give the witness a .fs or .hex name"));
                }
                // No witness is written in Toll, and `spend` prints hex.
                None if self.is_toll() => Format::Hex,
                None => format,
            };
            self.build(file, &bytes, format, Some(&script), policy)
        });
        let witness = witness.transpose()?;
        self.check_defines(&script, witness.as_ref())?;
        Ok((script, witness))
    }

    /// A misspelt name would leave a template's default in place, such as a public test key.
    fn check_defines(&self, script: &Compiled, witness: Option<&Compiled>) -> Result<(), Stop> {
        let codes = || witness.into_iter().chain([script]);
        for (name, _) in &self.define {
            if codes().any(|code| code.uses_define(name)) {
                continue;
            }
            let unused = format!("--define {name}: nothing uses this name");
            match suggest(name, codes().flat_map(Compiled::default_parameters)) {
                Some(meant) => {
                    return Err(Stop::new(format_args!(
                        "{unused}, and `{meant}` is left at its default; did you mean `{meant}`?"
                    )));
                }
                None => console::warning(&unused),
            }
        }
        Ok(())
    }

    fn read(&self) -> Result<(Vec<u8>, Format), Stop> {
        let bytes = self.file.read(MAX_SOURCE_BYTES)?;
        let format = match self.stated_format() {
            Some(format) => format,
            None if !self.file.is_stdin() => {
                let known: Vec<&str> = Format::all().map(Format::extension).collect();
                let known = known.join(" .");
                return Err(self.file.fault(format_args!(
                    "the extension is none of .{known}: name the language with --lang"
                )));
            }
            None if could_be_hex(&bytes) => {
                return Err(self
                    .file
                    .fault("this could be Forth or hex: say which with --lang"));
            }
            None => Format::Source(Language::Forth),
        };
        Ok((bytes, format))
    }

    fn build(
        &self,
        file: &Input,
        bytes: &[u8],
        format: Format,
        script: Option<&Compiled>,
        policy: &Policy,
    ) -> Result<Compiled, Stop> {
        let name = file.to_string();
        let from_bytecode = |bytecode: &[u8]| match script {
            Some(script) => script.witness_from_bytecode(&name, bytecode),
            None => Compiled::from_bytecode(&name, bytecode),
        };
        let language = match format {
            Format::Source(language) => language,
            Format::Binary => return Ok(from_bytecode(bytes)),
            Format::Hex => {
                let bytecode = decode_text(bytes).and_then(|text| decode_hex(&text));
                return Ok(from_bytecode(&bytecode.map_err(|cause| file.fault(cause))?));
            }
        };
        let options = self.options(policy)?;
        let compiled = Source::from_bytes(name, bytes).and_then(|source| match script {
            Some(script) => script.compile_witness(&source, language, &options),
            None => compile(&source, language, &options),
        });
        let part = if script.is_some() {
            Part::Witness
        } else {
            Part::Script
        };
        let compiled = compiled.map_err(|error| Stop::Compile {
            part,
            error,
            as_json: false,
        })?;
        console::diagnostics(compiled.warnings());
        Ok(compiled)
    }

    pub(crate) fn options(&self, policy: &Policy) -> Result<Options, Stop> {
        let mut defines = BTreeMap::new();
        for (name, value) in &self.define {
            if defines.insert(name.clone(), value.clone()).is_some() {
                return Err(Stop::at(
                    "--define",
                    format_args!("`{name}` is given twice"),
                ));
            }
        }
        let mut options = Options::default();
        options.defines = defines;
        options.canonical_witness = policy.canonical_witness;
        options.policy = Some(policy.clone());
        options.address_prefix.clone_from(&self.address_prefix);
        Ok(options)
    }
}

/// Read as Forth, bytecode such as `32` would be a number, and a true one.
fn could_be_hex(bytes: &[u8]) -> bool {
    let Ok(text) = decode_text(bytes) else {
        return false;
    };
    let is_one_bare_word = text.split_whitespace().count() == 1 && !text.contains("0x");
    is_one_bare_word && decode_hex(&text).is_ok()
}
