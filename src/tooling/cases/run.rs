//! Running cases.

use std::borrow::Cow;

use super::{
    case::{Case, Code},
    expectation::Observed,
    output::Output,
};
use crate::{
    Engine, Machine, NodeFailure, Part, Policy, Verdict,
    lang::{Compiled, Diagnostic, Language, Options, Source, StandardHost, compile, decode_hex},
};

type Host<'a> = StandardHost<&'a [u8], Output>;

/// A case's bytecode, and the script's source map if it has one.
struct Built<'a> {
    script: Cow<'a, [u8]>,
    witness: Cow<'a, [u8]>,
    compiled: Option<Compiled>,
}

impl Built<'_> {
    fn observe(&self, verdict: Verdict, host: Host<'_>) -> Observed {
        let observed = match &self.compiled {
            Some(script) => Observed::of_script(verdict, script),
            None => verdict.into(),
        };
        observed.with_output(host.into_writer())
    }
}

impl Case {
    /// Runs the case on `engine`, with the standard host. A source is compiled first, and only
    /// compiled if the case expects `bytecode`.
    ///
    /// # Errors
    /// The policy or `input` is invalid, or the program prints more than
    /// [`MAX_RECORD_BYTES`](super::MAX_RECORD_BYTES).
    pub fn run(&self, engine: Engine) -> Result<Observed, NodeFailure> {
        let built = match self.build() {
            Ok(built) if self.expect.bytecode.is_some() => {
                return Ok(Observed::compiled(built.script.into()));
            }
            Ok(built) => built,
            Err((part, error)) => return Ok(Observed::compile_error(part, &error)),
        };
        let host = self.host()?;
        let verdict = Machine::with_engine(engine).run(
            self.mode,
            &*built.script,
            &built.witness,
            &host.over(&self.context),
            self.policy_or_default(),
        )?;
        Ok(built.observe(verdict, host))
    }

    /// The same case as bytecode.
    ///
    /// # Errors
    /// Its source does not compile.
    pub fn compiled(mut self) -> Result<Self, Diagnostic> {
        if matches!(self.code, Code::Source { .. }) {
            let built = self.build().map_err(|(_, error)| error)?;
            let code = Code::Bytecode {
                script: built.script.into(),
                witness: built.witness.into(),
            };
            // Bytecode has another default.
            if self.is_toll() {
                self.policy.get_or_insert_with(Policy::standard);
            }
            self.code = code;
        }
        Ok(self)
    }

    fn policy_or_default(&self) -> &Policy {
        match &self.policy {
            Some(policy) => policy,
            None if self.is_toll() => const { &Policy::standard() },
            None => const { &Policy::transaction() },
        }
    }

    fn is_toll(&self) -> bool {
        matches!(self.code, Code::Source { language, .. } if language == Language::Toll)
    }

    fn host(&self) -> Result<Host<'_>, NodeFailure> {
        let host = StandardHost::new(self.stdin.as_bytes(), Output::default());
        match &self.input {
            Some(token) => host.with_input(token).map_err(NodeFailure::new),
            None => Ok(host),
        }
    }

    fn build(&self) -> Result<Built<'_>, (Part, Diagnostic)> {
        match &self.code {
            Code::Bytecode { script, witness } => Ok(Built {
                script: script.into(),
                witness: witness.into(),
                compiled: None,
            }),
            Code::Source {
                language,
                script,
                witness,
            } => self.build_source(*language, script, witness),
        }
    }

    fn build_source(
        &self,
        language: Language,
        script: &str,
        witness: &str,
    ) -> Result<Built<'_>, (Part, Diagnostic)> {
        let policy = self.policy_or_default();
        let options = Options {
            canonical_witness: policy.canonical_witness,
            policy: Some(policy.clone()),
            ..Options::default()
        };
        let script = compile(&Source::new("source", script), language, &options)
            .map_err(|error| (Part::Script, error))?;
        let mut witness_bytes = Vec::new();
        if self.is_toll() {
            // No witness is written in Toll.
            let fault = |cause| Diagnostic::error(format!("a Toll witness is hex: {cause}"));
            witness_bytes = decode_hex(witness).map_err(|cause| (Part::Witness, fault(cause)))?;
        } else if !witness.is_empty() {
            let source = Source::new("witness", witness);
            let witness = script
                .compile_witness(&source, language, &options)
                .map_err(|error| (Part::Witness, error))?;
            witness_bytes = witness.bytecode().to_vec();
        }
        Ok(Built {
            script: script.bytecode().to_vec().into(),
            witness: witness_bytes.into(),
            compiled: Some(script),
        })
    }
}

/// Verifies `cases` together on the current rayon pool, whatever their `mode` and `expect`, and
/// gives each one's result in order, as [`Case::run`] does.
#[cfg(feature = "threads")]
pub fn verify_together(
    cases: &[Case],
    verifier: crate::block::Verifier<'_>,
) -> Vec<Result<Observed, NodeFailure>> {
    let prepared: Vec<_> = cases
        .iter()
        .map(|case| (case, case.build(), case.host()))
        .collect();
    let spends: Vec<_> = prepared
        .iter()
        .filter_map(|(case, built, host)| {
            let (built, context) = (
                built.as_ref().ok()?,
                host.as_ref().ok()?.over(&case.context),
            );
            Some(crate::block::Spend::new(
                &*built.script,
                &built.witness,
                context,
                case.policy_or_default(),
            ))
        })
        .collect();
    let mut verdicts = verifier.par_verify_each(&spends).into_iter();
    drop(spends);
    prepared
        .into_iter()
        .filter_map(|(_, built, host)| match (built, host) {
            (Err((part, error)), _) => Some(Ok(Observed::compile_error(part, &error))),
            (_, Err(failure)) => Some(Err(failure)),
            (Ok(built), Ok(host)) => {
                Some(verdicts.next()?.map(|verdict| built.observe(verdict, host)))
            }
        })
        .collect()
}
