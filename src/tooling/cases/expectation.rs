//! What a case expects, what a run gave, and how they differ.

use std::{fmt, io, sync::LazyLock};

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, Visitor},
};

use super::output::Output;
use crate::{
    ErrorKind, Part, Value, Verdict,
    lang::{Compiled, Diagnostic, printable},
    tooling::serde_forms::{hex_string::Hex, object::from_object},
};

const COMPILE_ERROR: &str = "compile_error";
/// How much of each side of a mismatch is shown.
const SHOWN_BYTES: usize = 400;

/// A case's `expect`. Only what is set is compared, but without `error` the case must succeed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation {
    /// The final stack, bottom first.
    pub stack: Option<Vec<Value>>,
    /// The gas used.
    pub gas_used: Option<u64>,
    /// The most RAM in use.
    pub ram_peak: Option<u64>,
    /// What the program prints.
    pub output: Option<String>,
    /// A SHREK program's exit code.
    pub exit_code: Option<i32>,
    /// How the case fails.
    pub error: Option<Failure>,
    /// The script's bytes. With this the source is only compiled.
    pub bytecode: Option<Vec<u8>>,
}

/// How a case fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// It is rejected with this kind.
    Rejected(ErrorKind),
    /// It is rejected with any kind: `true` in JSON.
    AnyRejection,
    /// Its source does not compile.
    CompileError,
}

/// What a run gave. It serialises to the result object that `--json` prints.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Observed {
    pub(super) results: Expectation,
    message: Option<String>,
    place: Option<(Part, usize)>,
}

impl From<Verdict> for Observed {
    fn from(verdict: Verdict) -> Self {
        let mut observed = Self::default();
        observed.results.gas_used = Some(verdict.gas_used());
        match verdict {
            Verdict::Accepted(outcome) => {
                observed.results.ram_peak = Some(outcome.ram_peak);
                observed.results.stack = Some(outcome.stack);
            }
            Verdict::Rejected(rejection) => {
                observed.results.error = Some(Failure::Rejected(rejection.kind));
                observed.message = Some(rejection.kind.meaning().into());
                observed.place = Some((rejection.part, rejection.offset));
            }
        }
        observed
    }
}

impl Observed {
    /// A source that compiled to `bytecode`.
    pub fn compiled(bytecode: Vec<u8>) -> Self {
        Self {
            results: Expectation {
                bytecode: Some(bytecode),
                ..Default::default()
            },
            ..Self::default()
        }
    }

    /// The source of `part` did not compile. The offset counts bytes of that source, as UTF-8.
    pub fn compile_error(part: Part, error: &Diagnostic) -> Self {
        let results = Expectation {
            error: Some(Failure::CompileError),
            ..Default::default()
        };
        let (message, offset) = match error.location() {
            Some(location) => (
                format!("{location}: {}", error.message()),
                location.span().start,
            ),
            None => (error.message().into(), 0),
        };
        Self {
            results,
            message: Some(message),
            place: Some((part, offset)),
        }
    }

    /// A verdict on `script`, with the exit code or the words for a fault that its language gives.
    pub fn of_script(verdict: Verdict, script: &Compiled) -> Self {
        Self::of_spend(verdict, script, None)
    }

    /// The same for a spend whose `witness` may hold code with such words, as a hidden path does.
    pub fn of_spend(verdict: Verdict, script: &Compiled, witness: Option<&Compiled>) -> Self {
        let message = match &verdict {
            Verdict::Rejected(rejection) => {
                let code = match rejection.part {
                    Part::Script => Some(script),
                    _ => witness,
                };
                code.and_then(|code| code.fault_message(rejection.offset, rejection.kind))
            }
            _ => None,
        };
        let mut observed = Self::from(verdict);
        observed.results.exit_code = observed
            .results
            .stack
            .as_deref()
            .and_then(|stack| script.exit_code(stack));
        observed.message = message.map(String::from).or(observed.message);
        observed
    }

    /// Adds what the program printed, if anything. Bytes that are not UTF-8 become U+FFFD.
    #[must_use]
    pub fn with_output(mut self, Output(output): Output) -> Self {
        self.results.output = (!output.is_empty()).then(|| String::from_utf8_lossy(&output).into());
        self
    }

    /// Leaves the final stack out, as after a block that did not keep it.
    #[must_use]
    pub fn without_stack(mut self) -> Self {
        self.results.stack = None;
        self
    }

    /// The expectation that exactly this run meets.
    pub fn results(&self) -> &Expectation {
        &self.results
    }
}

/// `success`, or the error with its place and message.
impl fmt::Display for Observed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.results.error, self.place, &self.message) {
            (Some(error), Some((part, offset)), Some(message)) => {
                write!(
                    out,
                    "{} at {part} offset {offset}: {}",
                    error.name(),
                    printable(message)
                )
            }
            _ => out.write_str("success"),
        }
    }
}

impl Expectation {
    /// A line for people on each key in which `observed` is not as expected. None means a pass.
    pub fn mismatches(&self, observed: &Observed) -> Vec<String> {
        let got = &observed.results;
        let any_will_do = self.error == Some(Failure::AnyRejection);
        if self.error != got.error
            && !(any_will_do && matches!(got.error, Some(Failure::Rejected(_))))
        {
            return vec![format!(
                "expected {}, got {observed}",
                self.error.map_or("success", Failure::name)
            )];
        }
        let lines = [
            mismatch("stack", self.stack.as_ref(), got.stack.as_ref()),
            mismatch("gas_used", self.gas_used, got.gas_used),
            mismatch("ram_peak", self.ram_peak, got.ram_peak),
            mismatch(
                "output",
                self.output.as_deref(),
                got.output.as_deref().or(Some("")),
            ),
            mismatch("exit_code", self.exit_code, got.exit_code),
            mismatch(
                "bytecode",
                self.bytecode.as_ref().map(Hex),
                got.bytecode.as_ref().map(Hex),
            ),
        ];
        lines.into_iter().flatten().collect()
    }
}

pub(super) fn mismatch<T: PartialEq + Serialize>(
    key: &str,
    expected: Option<T>,
    got: Option<T>,
) -> Option<String> {
    (expected.is_some() && expected != got).then(|| {
        format!(
            "{key}: expected {}, got {}",
            json_start(&expected),
            json_start(&got)
        )
    })
}

/// Stops at a full buffer, since a stack can be huge.
fn json_start(value: &impl Serialize) -> String {
    let mut buffer = io::Cursor::new([0; SHOWN_BYTES]);
    let ellipsis = if serde_json::to_writer(&mut buffer, value).is_ok() {
        ""
    } else {
        "..."
    };
    String::from_utf8_lossy(&buffer.get_ref()[..buffer.position() as usize]).into_owned() + ellipsis
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ExpectationForm {
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Failure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stack: Option<Vec<Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gas_used: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ram_peak: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exit_code: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bytecode: Option<Hex>,
}

impl Serialize for Expectation {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self {
            stack,
            gas_used,
            ram_peak,
            output,
            exit_code,
            error,
            bytecode,
        } = self.clone();
        let bytecode = bytecode.map(Hex);
        ExpectationForm {
            error,
            stack,
            gas_used,
            ram_peak,
            output,
            exit_code,
            bytecode,
        }
        .serialize(to)
    }
}

impl<'de> Deserialize<'de> for Expectation {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let ExpectationForm {
            error,
            stack,
            gas_used,
            ram_peak,
            output,
            exit_code,
            bytecode,
        } = from_object(input)?;
        Ok(Self {
            stack,
            gas_used,
            ram_peak,
            output,
            exit_code,
            error,
            bytecode: bytecode.map(|hex| hex.0),
        })
    }
}

#[derive(Serialize)]
struct ObservedForm<'a> {
    #[serde(flatten)]
    results: &'a Expectation,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<String>,
}

impl Serialize for Observed {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let (part, offset) = self
            .place
            .map(|(part, offset)| (part.to_string(), offset))
            .unzip();
        ObservedForm {
            results: &self.results,
            message: self.message.as_deref(),
            offset,
            part,
        }
        .serialize(output)
    }
}

impl Failure {
    fn name(self) -> &'static str {
        match self {
            Self::Rejected(kind) => kind.name(),
            Self::AnyRejection => "a rejection",
            Self::CompileError => COMPILE_ERROR,
        }
    }
}

impl Serialize for Failure {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::AnyRejection => output.serialize_bool(true),
            _ => output.serialize_str(self.name()),
        }
    }
}

impl<'de> Deserialize<'de> for Failure {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(FailureVisitor)
    }
}

struct FailureVisitor;

impl Visitor<'_> for FailureVisitor {
    type Value = Failure;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "an error kind, \"{COMPILE_ERROR}\" or true")
    }

    fn visit_bool<E: Error>(self, any: bool) -> Result<Failure, E> {
        any.then_some(Failure::AnyRejection)
            .ok_or_else(|| E::custom("to expect success, leave `error` out"))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Failure, E> {
        static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
            ErrorKind::ALL
                .iter()
                .map(|kind| kind.name())
                .chain([COMPILE_ERROR])
                .collect()
        });
        match ErrorKind::from_name(name) {
            Some(kind) => Ok(Failure::Rejected(kind)),
            None if name == COMPILE_ERROR => Ok(Failure::CompileError),
            None => Err(E::unknown_variant(name, &NAMES)),
        }
    }
}
