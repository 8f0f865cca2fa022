//! All that can be seen of a run that has ended.

use super::finding::{Finding, same};
use crate::tooling::fuzzing::spend::Spend;
use crate::{Context, Engine, Machine, NodeFailure, Policy, RunState, ScriptRef, Verdict};

pub(super) struct Ending {
    /// `None` after a failure of the node.
    pub(super) verdict: Option<Verdict>,
    pub(super) state: RunState,
}

impl Ending {
    pub(super) fn plain(spend: &Spend, context: &dyn Context, policy: &Policy) -> Self {
        Self::on(
            &mut Machine::with_engine(Engine::Plain),
            (&spend.script).into(),
            spend,
            context,
            policy,
        )
    }

    pub(super) fn on(
        machine: &mut Machine,
        script: ScriptRef<'_>,
        spend: &Spend,
        context: &dyn Context,
        policy: &Policy,
    ) -> Self {
        let verdict: Result<Verdict, NodeFailure> =
            machine.run(spend.mode, script, &spend.witness, context, policy);
        Self {
            verdict: verdict.ok(),
            state: machine.state().clone(),
        }
    }

    /// Whether `other`, which ran as `how` says, ended as this did.
    pub(super) fn matches(&self, other: &Self, how: impl FnOnce() -> String) -> Finding {
        self.compare(other)
            .map_err(|difference| format!("{}, {difference}", how()))
    }

    fn compare(&self, other: &Self) -> Finding {
        same("the verdict", &self.verdict, &other.verdict)?;
        if !matches!(self.verdict, Some(Verdict::Rejected(_))) {
            return Ok(());
        }
        let (ours, theirs) = (&self.state, &other.state);
        same("the stack", ours.stack(), theirs.stack())?;
        same(
            "the return stack",
            ours.return_stack(),
            theirs.return_stack(),
        )?;
        same(
            "the list of variables",
            ours.variables(),
            theirs.variables(),
        )?;
        same(
            "the list of calls",
            &Vec::from_iter(ours.calls()),
            &Vec::from_iter(theirs.calls()),
        )
    }
}
