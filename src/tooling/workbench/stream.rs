//! A trace as text or as JSON Lines.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use super::{
    ending::{DRY_RUN, Ending, VERSION},
    sites::Site,
    tracer::{Snapshot, Step, Tracer},
    view,
};
use crate::{NodeFailure, lang::display::cut};

const LABEL_CHARS: usize = 34;

#[derive(Serialize)]
pub(super) struct StepObject<'a> {
    r#type: &'static str,
    #[serde(flatten)]
    site: &'a Site,
    gas: u64,
    #[serde(flatten)]
    after: Snapshot,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    print: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<&'a str>,
}

impl<'a> StepObject<'a> {
    pub(super) fn new(tracer: &Tracer<'_>, step: &'a Step) -> Self {
        let (print, output) = (step.print.as_deref(), step.output.as_deref());
        Self {
            r#type: "step",
            site: &step.site,
            gas: step.gas,
            after: tracer.snapshot(),
            field: step.field.map(|field| field.to_string()),
            print,
            output,
        }
    }
}

pub(super) fn write_json_lines(
    tracer: Tracer<'_>,
    out: &mut dyn Write,
) -> Result<Ending, NodeFailure> {
    let (dry_run, gas_used) = (tracer.session.dry_run, tracer.state().gas_used());
    let start =
        json!({ "type": "start", "version": VERSION, "dry_run": dry_run, "gas_used": gas_used });
    write_line(out, &start).map_err(NodeFailure::new)?;
    let ending = each_step(tracer, out, |out, tracer, step| {
        write_line(out, &StepObject::new(tracer, step))
    })?;
    write_line(out, &ending.to_json()).map_err(NodeFailure::new)?;
    Ok(ending)
}

pub(super) fn write_text(tracer: Tracer<'_>, out: &mut dyn Write) -> Result<Ending, NodeFailure> {
    let widest_name = tracer
        .sites
        .files
        .iter()
        .map(|file| file.name.chars().count())
        .max();
    let width = widest_name.unwrap_or_default().min(80) + ":100:10".len();
    write_heading(out, &tracer, width).map_err(NodeFailure::new)?;
    let ending = each_step(tracer, out, |out, tracer, step| {
        write_row(out, tracer, step, width)
    })?;
    writeln!(out, "{ending}").map_err(NodeFailure::new)?;
    Ok(ending)
}

/// `width` is that of the column of places.
fn write_row(
    out: &mut dyn Write,
    tracer: &Tracer<'_>,
    step: &Step,
    width: usize,
) -> io::Result<()> {
    let (number, gas, state) = (tracer.steps, step.gas, tracer.state());
    let (place, source) = (step.site.place(), label(&step.site));
    let (used, ram, stack) = (state.gas_used(), state.ram_used(), view::row(state.stack()));
    writeln!(
        out,
        "{number:>6}  {place:width$} {source:LABEL_CHARS$} {gas:>6} {used:>9} {ram:>6}  {stack}"
    )?;
    if let Some(field) = step.field {
        writeln!(out, "{:6}  read {}", "", view::typed(field))?;
    }
    view::write_printed(out, step.print.as_deref(), step.output.as_deref())
}

/// The source, and the instruction too if that says more.
fn label(site: &Site) -> String {
    let Site {
        source,
        instruction,
        ..
    } = site;
    let says_the_same = match instruction.strip_suffix("...") {
        Some(start) => source.starts_with(start),
        None => source == instruction || source == instruction.trim_start_matches("int "),
    };
    if says_the_same {
        cut(source, LABEL_CHARS - "...".len())
    } else {
        let room = LABEL_CHARS.saturating_sub(instruction.len() + "... ()".len());
        format!("{} ({instruction})", cut(source, room))
    }
}

fn write_heading(out: &mut dyn Write, tracer: &Tracer<'_>, width: usize) -> io::Result<()> {
    if tracer.session.dry_run {
        writeln!(out, "{DRY_RUN}")?;
    }
    let gas = tracer.state().gas_used();
    writeln!(
        out,
        "  step  {:width$} {:LABEL_CHARS$}    gas     total    ram  stack, top last",
        "place", "source"
    )?;
    writeln!(
        out,
        "{:>6}  {:width$} {:LABEL_CHARS$} {gas:>6} {gas:>9}",
        0, "", "(decoding)"
    )
}

fn each_step(
    mut tracer: Tracer<'_>,
    out: &mut dyn Write,
    write: impl Fn(&mut dyn Write, &Tracer<'_>, &Step) -> io::Result<()>,
) -> Result<Ending, NodeFailure> {
    while let Some(step) = tracer.step()? {
        write(out, &tracer, &step).map_err(NodeFailure::new)?;
        if tracer.is_before_host() {
            out.flush().map_err(NodeFailure::new)?;
        }
    }
    Ok(tracer.finish()?.ending)
}

fn write_line(out: &mut dyn Write, object: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    writeln!(out)
}
