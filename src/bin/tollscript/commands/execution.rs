//! What `run` and `verify` share: running a spend, and reporting how it ended.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use clap::Args;
use serde::Serialize;
use tollscript::{
    Context, Machine, Mode, Policy, Value, Verdict,
    cases::{Observed, Output},
    lang::show_value,
    workbench::DryRun,
};

use crate::{
    console,
    exit::{DRY_RUN_PASSED, DRY_RUN_STOPPED, Exit, REJECTED, Stop},
    spend::{Spend, SpendFlags},
    streams,
};

const DRY_RUN: &str = "DRY RUN, not a verdict: signatures were not checked";
/// `--json` gives a stack whole.
const SHOWN_STACK_CHARS: usize = 1 << 16;

#[derive(Debug, Args)]
pub(super) struct Execution {
    /// Print one result object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    spend: SpendFlags,
}

/// It always has an `error`, so that a reader who knows nothing of dry runs accepts nothing.
#[derive(Serialize)]
struct DryRunObject {
    error: &'static str,
    message: &'static str,
    dry_run: Observed,
}

impl Execution {
    pub(super) fn run(&self, mode: Mode, default: Policy) -> Exit {
        let spend = self
            .spend
            .load(default)
            .map_err(|stop| stop.in_json(self.json))?;
        if self.json {
            self.report_json(&spend, mode)
        } else {
            self.report_text(&spend, mode)
        }
    }

    fn judge(
        &self,
        machine: &mut Machine,
        spend: &Spend,
        mode: Mode,
        context: &dyn Context,
    ) -> Result<Verdict, Stop> {
        let pretending = DryRun::new(context);
        let context: &dyn Context = if self.spend.dry_run {
            &pretending
        } else {
            context
        };
        Ok(machine.run(
            mode,
            spend.script.bytecode(),
            spend.witness_bytes(),
            context,
            &spend.policy,
        )?)
    }

    fn status(&self, spend: &Spend, mode: Mode, verdict: &Verdict) -> ExitCode {
        match (verdict, self.spend.dry_run) {
            (Verdict::Accepted(_), true) => DRY_RUN_PASSED,
            (Verdict::Rejected(_), true) => DRY_RUN_STOPPED,
            (Verdict::Accepted(outcome), false) if mode == Mode::Execute => spend
                .script
                .exit_code(&outcome.stack)
                .map_or(0, |code| code as u8),
            (Verdict::Accepted(_), false) => 0,
            (Verdict::Rejected(_), false) => REJECTED,
        }
        .into()
    }

    fn report_json(&self, spend: &Spend, mode: Mode) -> Exit {
        let host = self.spend.host(streams::stdin(), Output::default())?;
        let verdict = self.judge(&mut Machine::new(), spend, mode, &host.over(&spend.facts))?;
        let status = self.status(spend, mode, &verdict);
        let observed = Observed::of_spend(verdict, &spend.script, spend.witness.as_ref())
            .with_output(host.into_writer());
        if self.spend.dry_run {
            console::print_json(&DryRunObject {
                error: "dry_run",
                message: DRY_RUN,
                dry_run: observed,
            })?;
        } else {
            console::print_json(&observed)?;
        }
        Ok(status)
    }

    fn report_text(&self, spend: &Spend, mode: Mode) -> Exit {
        // A script must not be able to print what looks like its verdict.
        let printed: Box<dyn Write> = if mode == Mode::Verify {
            Box::new(streams::stderr())
        } else {
            Box::new(streams::stdout())
        };
        let host = self.spend.host(streams::stdin(), printed)?;
        let dry_run = self.spend.dry_run;
        if dry_run {
            console::print_line(DRY_RUN)?;
        }
        let mut machine = Machine::new();
        let verdict = self.judge(&mut machine, spend, mode, &host.over(&spend.facts))?;
        let mut out = console::results();
        match &verdict {
            Verdict::Accepted(_) if mode == Mode::Execute && host.has_written() => {}
            Verdict::Accepted(outcome) => {
                match mode {
                    Mode::Verify if dry_run => {
                        writeln!(out, "would pass if its signatures were valid")?
                    }
                    Mode::Verify => writeln!(out, "accepted")?,
                    _ => write_stack(&mut out, &outcome.stack)?,
                }
                writeln!(
                    out,
                    "gas:   {}\nram:   {}",
                    outcome.gas_used, outcome.ram_peak
                )?;
            }
            Verdict::Rejected(rejection) => {
                console::diagnostic(&spend.explain(rejection, machine.state()));
                match mode {
                    _ if dry_run => writeln!(out, "would stop with {rejection}")?,
                    Mode::Verify => writeln!(out, "rejected: {rejection}")?,
                    _ => {}
                }
            }
        }
        out.flush()?;
        Ok(self.status(spend, mode, &verdict))
    }
}

/// Bottom first. A stack that is too long loses its bottom.
fn write_stack(out: &mut impl Write, stack: &[Value]) -> io::Result<()> {
    let (mut shown, mut room) = (Vec::new(), SHOWN_STACK_CHARS);
    for value in stack.iter().rev() {
        let text = show_value(value, room);
        room = room.saturating_sub(text.len() + 1);
        shown.push(text);
        if room == 0 {
            break;
        }
    }
    match stack.len() - shown.len() {
        0 if stack.is_empty() => shown.push("(empty)".into()),
        0 => {}
        hidden => shown.push(format!("({hidden} more)")),
    }
    shown.reverse();
    writeln!(out, "stack: {}", shown.join(" "))
}
