//! The steps of a run.

use std::io::{self, Write};

use serde::Deserialize;
use tollscript::{
    Machine, Mode, Policy,
    lang::{Compiled, Language, explain},
    workbench::{Format, Session},
};

use crate::{
    data::{Data, record},
    error::Error,
    runs::{Setting, verdict_record},
    sources::Program,
};

const MAX_STEPS: usize = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Trace {
    program: Program,
    setting: Setting,
    /// Whether to judge the final stack.
    verify: bool,
    max_steps: usize,
}

/// What we take of a step of `trace --json`.
#[derive(Deserialize)]
struct Step {
    part: String,
    instruction: String,
    file: String,
    line: u32,
    column: u32,
    source: String,
    gas: u64,
    gas_used: u64,
    ram: u64,
    stack: Vec<String>,
    stack_height: u32,
    return_stack: Vec<String>,
}

pub(crate) fn trace(mut arguments: Trace) -> Result<Data, Error> {
    if arguments.max_steps > MAX_STEPS {
        return Err(Error::input(format!("max_steps: at most {MAX_STEPS}")));
    }
    let (script, witness) = arguments.program.compile()?;
    if script.language() == Language::Toll {
        arguments
            .setting
            .policy
            .get_or_insert_with(Policy::standard);
    }
    let (facts, policy) = arguments.setting.take_rules()?;
    let mode = if arguments.verify {
        Mode::Verify
    } else {
        Mode::Execute
    };

    // The verdict comes from a run of its own, at full speed, as the trace may be cut short.
    let (host, mut machine) = (arguments.setting.host()?, Machine::new());
    let witness_bytes = witness.as_ref().map_or(&[][..], Compiled::bytecode);
    let verdict = machine.run(
        mode,
        script.bytecode(),
        witness_bytes,
        &host.over(&facts),
        &policy,
    )?;
    let fault = verdict.clone().into_result().err();
    let fault = fault.map(|why| explain(&why, machine.state(), &policy, &script, witness.as_ref()));
    let verdict = verdict_record(verdict, host.into_writer());

    // The first line is the start, and the last may be the end.
    let mut lines = FirstLines::new(arguments.max_steps + 2);
    let host = arguments.setting.host()?;
    let context = host.over(&facts);
    let traced = Session::new(mode, &script, witness.as_ref(), &context, &policy)
        .trace(Format::JsonLines, &mut lines);
    if lines.left > 0 {
        traced?;
    }
    let lines = lines.text.split(|byte| *byte == b'\n');
    let mut steps = lines.filter_map(|line| serde_json::from_slice(line).ok());
    let shown: Data = steps.by_ref().take(arguments.max_steps).map(step).collect();
    Ok(record!(Trace {
        verdict: verdict,
        fault: fault.as_ref(),
        steps: shown,
        is_cut: steps.next().is_some(),
    }))
}

fn step(step: Step) -> Data {
    record!(Step {
        part: step.part,
        instruction: step.instruction,
        file: step.file,
        line: step.line,
        column: step.column,
        source: step.source,
        gas: step.gas,
        gas_used: step.gas_used,
        ram: step.ram,
        stack: Data::from_iter(step.stack),
        stack_height: step.stack_height,
        return_stack: Data::from_iter(step.return_stack),
    })
}

/// A writer that fails once it has enough, which is what stops a trace.
struct FirstLines {
    text: Vec<u8>,
    left: usize,
}

impl FirstLines {
    fn new(count: usize) -> Self {
        Self {
            text: Vec::new(),
            left: count,
        }
    }
}

impl Write for FirstLines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.left == 0 {
            return Err(io::ErrorKind::StorageFull.into());
        }
        let line_ends = bytes.iter().filter(|byte| **byte == b'\n').count();
        self.left = self.left.saturating_sub(line_ends);
        self.text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
