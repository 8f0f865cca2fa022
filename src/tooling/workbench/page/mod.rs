//! A trace as one page. The run is a block of JSON in it, which its script shows only as text.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use super::{
    ending::Ending,
    stream::StepObject,
    tracer::{Step, Tracer},
    view,
};
use crate::{
    NodeFailure,
    lang::{display::cut, show_value},
};

/// How many steps a page holds. Its result and its profile are of the whole run.
pub const MAX_PAGE_STEPS: u64 = 10_000;
const SHOWN_SLOTS: usize = 32;
const SHOWN_CALLS: usize = 8;
const OUTPUT_CHARS: usize = 1_024;

const OPENING: &str = concat!(
    include_str!("page.html"),
    "<style>\n",
    include_str!("page.css"),
    "</style>\n<script id=\"run\" type=\"application/json\">"
);
const CLOSING: &str = concat!(
    "</script>\n<script>\n",
    include_str!("page.js"),
    "</script>\n"
);

#[derive(Serialize)]
struct PageStep<'a> {
    #[serde(flatten)]
    step: StepObject<'a>,
    file_index: usize,
    width: usize,
    variables: Vec<(String, String)>,
    more_variables: bool,
    calls: Vec<String>,
}

pub(super) fn write(mut tracer: Tracer<'_>, out: &mut dyn Write) -> Result<Ending, NodeFailure> {
    write_opening(out, &tracer).map_err(NodeFailure::new)?;
    while tracer.steps < MAX_PAGE_STEPS
        && let Some(step) = tracer.step()?
    {
        write_step(out, &tracer, step).map_err(NodeFailure::new)?;
    }
    let profile = tracer.finish()?;
    embed(out, "],\"end\":", &profile)
        .and_then(|()| write!(out, "}}{CLOSING}"))
        .map_err(NodeFailure::new)?;
    Ok(profile.ending)
}

fn write_opening(out: &mut dyn Write, tracer: &Tracer<'_>) -> io::Result<()> {
    let files = tracer
        .sites
        .files
        .iter()
        .map(|file| json!({ "name": &*file.name, "text": file.source.text() }));
    out.write_all(OPENING.as_bytes())?;
    embed(out, "{\"files\":", &Vec::from_iter(files))?;
    embed(out, ",\"steps\":[", &tracer.snapshot())
}

fn write_step(out: &mut dyn Write, tracer: &Tracer<'_>, mut step: Step) -> io::Result<()> {
    step.output = step.output.map(|output| cut(&output, OUTPUT_CHARS));
    let (sites, state) = (&tracer.sites, tracer.state());
    let variables = view::variables(sites, state, SHOWN_SLOTS);
    let page_step = PageStep {
        step: StepObject::new(tracer, &step),
        file_index: step.site.file_index,
        width: step.site.width,
        variables: variables
            .map(|(name, value)| (name, show_value(value, view::VALUE_CHARS)))
            .collect(),
        more_variables: state.variables().len() > SHOWN_SLOTS,
        calls: view::calls(sites, state).take(SHOWN_CALLS).collect(),
    };
    embed(out, ",\n", &page_step)
}

/// Only `<` can end a script element or open a comment in one, and JSON has it only in strings.
fn embed(out: &mut dyn Write, before: &str, data: &impl Serialize) -> io::Result<()> {
    write!(
        out,
        "{before}{}",
        serde_json::to_string(data)?.replace('<', "\\u003c")
    )
}
