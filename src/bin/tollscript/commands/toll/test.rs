//! `tollscript test`.

use std::io::Write;

use clap::Args;
use serde_json::{Value, json};
use tollscript::{
    Policy,
    lang::{Diagnostic, printable},
    toll::{TestReport, run_tests},
};

use crate::{
    code::ScriptFlags,
    console,
    exit::{Exit, Stop, status},
    flags::PolicyFlags,
};

/// Run the tests in a Toll contract's file, on the VM with made-up keys
#[derive(Debug, Args)]
#[command(after_help = "\
It also reports the paths and `require`s that no test reaches. The exit status is 1 if a test fails,
or there is none. -D gives a parameter that a test does not set.

Examples:
  tollscript test vault.toll
  tollscript test vault.toll --strict --json")]
pub(crate) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
    /// Also exit with 1 if anything is not reached, or the compiler warns
    #[arg(long)]
    strict: bool,
    /// Print an object of `passed`, `failed`, `tests`, `unreached` and `warnings`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    policy: PolicyFlags,
}

pub(crate) fn run(flags: &Flags) -> Exit {
    let report = flags.test().map_err(|stop| stop.in_json(flags.json))?;
    let failures = report.tests.iter().filter(|test| test.failure.is_some());
    let failed = failures.count();
    let passed = report.tests.len() - failed;
    if flags.json {
        console::print_json(&object(&report, passed, failed))?;
    } else {
        write_text(&report)?;
        console::print_line(format_args!("{passed} passed, {failed} failed"))?;
    }
    if report.tests.is_empty() {
        console::error("the file has no test; add `test \"name\" { accept path() with key; }`");
    }
    let is_clean = report.unreached.is_empty() && report.warnings.is_empty();
    Ok(status(
        passed > 0 && failed == 0 && (is_clean || !flags.strict),
    ))
}

impl Flags {
    fn test(&self) -> Result<TestReport, Stop> {
        let options = self
            .script
            .options(&self.policy.load(Policy::standard())?)?;
        run_tests(&self.script.toll_source()?, &options).map_err(Stop::in_script)
    }
}

fn write_text(report: &TestReport) -> Result<(), Stop> {
    let mut out = console::results();
    for test in &report.tests {
        let mark = if test.failure.is_some() {
            "FAILED"
        } else {
            "ok"
        };
        writeln!(out, "{mark:<7}{}", printable(&test.name))?;
        if let Some(failure) = &test.failure {
            out.flush()?;
            console::diagnostic(failure);
        }
    }
    out.flush()?;
    let warnings = report.warnings.iter().chain(&report.unreached);
    warnings.for_each(console::diagnostic);
    Ok(())
}

fn object(report: &TestReport, passed: usize, failed: usize) -> Value {
    let tests = report
        .tests
        .iter()
        .map(|test| json!({ "name": test.name, "failure": test.failure.as_ref().map(finding) }));
    json!({
        "passed": passed,
        "failed": failed,
        "tests": Value::from_iter(tests),
        "unreached": Value::from_iter(report.unreached.iter().map(finding)),
        "warnings": Value::from_iter(report.warnings.iter().map(finding)),
    })
}

fn finding(diagnostic: &Diagnostic) -> Value {
    let location = diagnostic.location();
    json!({
        "name": diagnostic.code(),
        "message": diagnostic.message(),
        "hint": diagnostic.hint(),
        "line": location.map(|place| place.line()),
        "column": location.map(|place| place.column()),
    })
}
