//! One case, and its JSON form.

use std::{
    borrow::Cow,
    io::{self, Write},
    sync::LazyLock,
};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{expectation::Expectation, output::Output};
use crate::{
    Facts, Mode, Policy,
    lang::{Language, StandardHost},
    tooling::{
        hex_text::parse_hex,
        serde_forms::{hex_string::Hex, object::from_object},
    },
};

/// A spend or a program, with all that it runs under and what should come of it.
///
/// ```
/// use tollscript::{Engine, cases::Case};
///
/// let mut case = Case::new(vec![0x8e, 0x8f, 0x32], Vec::new()); // 2 3 +
/// case.expect = case.run(Engine::Plain)?.results().clone();
/// let mut line = Vec::new();
/// case.write_line(&mut line)?;
/// assert!(line.starts_with(br#"{"script":"8e8f32","expect":{"stack":["00000005"],"gas_used":"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// Its name, for people.
    pub name: Option<String>,
    /// A remark, for people.
    pub note: Option<String>,
    /// The script and the witness.
    pub code: Code,
    /// What the program reads.
    pub stdin: String,
    /// The token that SplashCode's `INPUT` pushes.
    pub input: Option<String>,
    /// Whether the final stack is judged.
    pub mode: Mode,
    /// Its policy. Without one it runs under `transaction` or, if it is in Toll, `standard`.
    pub policy: Option<Policy>,
    /// The chain's facts.
    pub context: Facts,
    /// What should come of it.
    pub expect: Expectation,
}

/// A case's script and witness.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// Both as bytecode.
    #[non_exhaustive]
    Bytecode {
        /// The script.
        script: Vec<u8>,
        /// The witness, which may be empty.
        witness: Vec<u8>,
    },
    /// Both as source.
    #[non_exhaustive]
    Source {
        /// Their language.
        language: Language,
        /// The script.
        script: String,
        /// The witness, which may be empty.
        witness: String,
    },
}

impl Case {
    /// A case that executes this bytecode under `transaction`, with no facts, and expects success.
    pub fn new(script: Vec<u8>, witness: Vec<u8>) -> Self {
        Self {
            name: None,
            note: None,
            code: Code::Bytecode { script, witness },
            stdin: String::new(),
            input: None,
            mode: Mode::Execute,
            policy: None,
            context: Facts::default(),
            expect: Expectation::default(),
        }
    }

    /// As [`new`](Self::new), but of source, which is compiled when the case runs.
    ///
    /// ```
    /// use tollscript::{Engine, Value, cases::Case, lang::Language};
    ///
    /// let observed = Case::from_source(Language::Forth, "3 +", "2").run(Engine::Plain)?;
    /// assert_eq!(observed.results().stack, Some(vec![Value::int(5)]));
    /// # Ok::<(), tollscript::NodeFailure>(())
    /// ```
    pub fn from_source(
        language: Language,
        script: impl Into<String>,
        witness: impl Into<String>,
    ) -> Self {
        let code = Code::Source {
            language,
            script: script.into(),
            witness: witness.into(),
        };
        Self {
            code,
            ..Self::new(Vec::new(), Vec::new())
        }
    }

    /// Writes the case as one line of JSON.
    ///
    /// # Errors
    /// Those of `output`. Nothing is written of a case that is longer than a reader takes.
    pub fn write_line(&self, mut output: impl Write) -> io::Result<()> {
        let mut line = Output::default();
        serde_json::to_writer(&mut line, self)?;
        line.0.push(b'\n');
        output.write_all(&line.0)
    }

    /// Takes from `shared` each fact that the case does not set. The addresses count as one
    /// fact, and so do the fields.
    #[doc(hidden)]
    pub fn inherit_facts(&mut self, shared: &Facts) {
        let own = std::mem::take(&mut self.context);
        let has_fields = own.numbered_fields().next().is_some() || own.empty_fields_from.is_some();
        let with_fields = if has_fields { &own } else { shared };
        let (fields, sparse_fields, empty_fields_from) = (
            with_fields.fields.clone(),
            with_fields.sparse_fields.clone(),
            with_fields.empty_fields_from,
        );
        self.context = Facts {
            height: own.height.or(shared.height),
            total_coins: own.total_coins.or(shared.total_coins),
            slash: own.slash.or(shared.slash),
            oracle_root: own.oracle_root.or(shared.oracle_root),
            accounts_root: own.accounts_root.or(shared.accounts_root),
            channels_root: own.channels_root.or(shared.channels_root),
            caller: own.caller.or_else(|| shared.caller.clone()),
            tx_hash: own.tx_hash.or(shared.tx_hash),
            addresses: if own.addresses.is_empty() {
                shared.addresses.clone()
            } else {
                own.addresses
            },
            fields,
            sparse_fields,
            empty_fields_from,
        };
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CaseForm<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    script: Option<Hex<Vec<u8>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lang: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<Cow<'a, str>>,
    #[serde(default, skip_serializing_if = "str::is_empty")]
    witness: Cow<'a, str>,
    #[serde(default, skip_serializing_if = "str::is_empty")]
    stdin: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mode: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<Cow<'a, Policy>>,
    #[serde(default, skip_serializing_if = "is_default")]
    context: Cow<'a, Facts>,
    #[serde(default, skip_serializing_if = "is_default")]
    expect: Cow<'a, Expectation>,
}

impl CaseForm<'_> {
    fn take_code<E: Error>(&mut self) -> Result<Code, E> {
        let witness = std::mem::take(&mut self.witness);
        match (self.script.take(), self.lang.take(), self.source.take()) {
            (Some(Hex(script)), None, None) => match parse_hex(&witness) {
                Ok(witness) => Ok(Code::Bytecode { script, witness }),
                Err(cause) => Err(E::custom(format!("`witness`: {cause}"))),
            },
            (None, Some(name), Some(source)) => Ok(Code::Source {
                language: language(&name)?,
                script: source.into(),
                witness: witness.into(),
            }),
            _ => Err(E::custom(
                "a case needs either `script`, or `lang` and `source`",
            )),
        }
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let (script, lang, source, witness) = match &self.code {
            Code::Bytecode { script, witness } => (
                Some(Hex(script.clone())),
                None,
                None,
                hex::encode(witness).into(),
            ),
            Code::Source {
                language,
                script,
                witness,
            } => (
                None,
                Some(language.name().into()),
                Some(script.into()),
                witness.into(),
            ),
        };
        let form = CaseForm {
            name: self.name.as_deref().map(Cow::from),
            note: self.note.as_deref().map(Cow::from),
            script,
            lang,
            source,
            witness,
            stdin: Cow::from(&self.stdin),
            input: self.input.as_deref().map(Cow::from),
            mode: (self.mode == Mode::Verify).then_some("verify".into()),
            policy: self.policy.as_ref().map(Cow::Borrowed),
            context: Cow::Borrowed(&self.context),
            expect: Cow::Borrowed(&self.expect),
        };
        form.serialize(output)
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let mut form: CaseForm<'_> = from_object(input)?;
        let code = form.take_code()?;
        let case = Self {
            name: form.name.map(String::from),
            note: form.note.map(String::from),
            code,
            stdin: form.stdin.into(),
            input: form.input.map(String::from),
            mode: match form.mode.as_deref() {
                None | Some("execute") => Mode::Execute,
                Some("verify") => Mode::Verify,
                Some(other) => return Err(Error::unknown_variant(other, &["execute", "verify"])),
            },
            policy: form.policy.map(Cow::into_owned),
            context: form.context.into_owned(),
            expect: form.expect.into_owned(),
        };
        if let Some(token) = &case.input {
            let host = StandardHost::new(io::empty(), io::sink()).with_input(token);
            host.map_err(|cause| Error::custom(format!("`input`: {cause}")))?;
        }
        Ok(case)
    }
}

fn language<E: Error>(name: &str) -> Result<Language, E> {
    static NAMES: LazyLock<Vec<&str>> =
        LazyLock::new(|| Language::ALL.iter().map(|known| known.name()).collect());
    Language::from_name(name).ok_or_else(|| E::unknown_variant(name, &NAMES))
}
