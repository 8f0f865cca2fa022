//! All that one run takes.

use core::fmt;

use crate::{Context, Engine, Facts, Machine, Mode, NodeFailure, Policy, Value, Verdict};

/// A script, its witness, and what they run under.
///
/// `arbitrary` and proptest's `any` give what [`Generator::new`](super::Generator::new) does.
///
/// ```
/// use tollscript::fuzzing::Spend;
///
/// proptest::proptest!(proptest::test_runner::Config::with_cases(4), |(spend: Spend)| {
///     spend.check(&spend.facts)?;
/// });
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spend {
    /// The script's bytecode.
    pub script: Vec<u8>,
    /// The witness's bytecode.
    pub witness: Vec<u8>,
    /// Whether the final stack is judged.
    pub mode: Mode,
    /// The switches and limits.
    pub policy: Policy,
    /// The facts that the script was written for. They can serve as its context.
    pub facts: Facts,
}

impl Spend {
    /// A spend of your own code, in [`Mode::Verify`] and without facts.
    pub fn new(script: Vec<u8>, witness: Vec<u8>, policy: Policy) -> Self {
        Self {
            script,
            witness,
            mode: Mode::Verify,
            policy,
            facts: Facts::default(),
        }
    }

    /// Runs it on the plain engine, which defines the rules.
    ///
    /// # Errors
    /// As for [`verify`](crate::verify).
    pub fn run(&self, context: &dyn Context) -> Result<Verdict, NodeFailure> {
        Machine::with_engine(Engine::Plain).run(
            self.mode,
            &self.script,
            &self.witness,
            context,
            &self.policy,
        )
    }
}

/// Code is in hex, as the `disasm` command reads it.
impl fmt::Debug for Spend {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Spend")
            .field("script", &Value::binary(&self.script))
            .field("witness", &Value::binary(&self.witness))
            .field("mode", &self.mode)
            .field("policy", &format_args!("{:?}", self.policy))
            .field("facts", &format_args!("{:?}", self.facts))
            .finish()
    }
}
