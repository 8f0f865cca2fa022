//! Breakpoints and watchpoints.

use std::{
    collections::BTreeSet,
    io::{self, Write},
    path::Path,
};

use super::{command::count, timeline::Moment};
use crate::{
    lang::{diagnostic::quoted, show_value, suggest},
    workbench::{
        sites::{Line, Sites},
        view::VALUE_CHARS,
    },
};

/// What to tell the user: what was done, or else their mistake.
type Answer = Result<String, String>;

/// Where a move is cut short, forwards or backwards.
#[derive(Debug, Default)]
pub(super) struct Stops {
    breakpoints: BTreeSet<Line>,
    watched_slots: BTreeSet<u32>,
}

impl Stops {
    pub(super) fn hold_at(&self, now: &Moment<'_>) -> bool {
        self.is_at_breakpoint(now)
            || self
                .watched_slots
                .iter()
                .any(|slot| now.change_of(*slot).is_some())
    }

    fn is_at_breakpoint(&self, now: &Moment<'_>) -> bool {
        let mut lines = now.site.iter().flat_map(|site| &site.lines);
        lines.any(|line| self.breakpoints.contains(line) && now.reaches(*line))
    }

    /// Says which of them hold. The run's position must follow.
    pub(super) fn write_reasons(
        &self,
        now: &Moment<'_>,
        sites: &Sites<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for &slot in &self.watched_slots {
            if let Some((before, after)) = now.change_of(slot) {
                let name = sites.variable_name(slot);
                let [before, after] = [before, &after].map(|value| show_value(value, VALUE_CHARS));
                writeln!(out, "watchpoint: {name} = {after}, was {before}")?;
            }
        }
        if self.is_at_breakpoint(now) {
            write!(out, "breakpoint: ")?;
        }
        Ok(())
    }

    /// Sets a breakpoint or, with no argument, lists them.
    pub(super) fn set_breakpoint(&mut self, argument: &str, sites: &Sites<'_>) -> Answer {
        let describe = |line: &Line| format!("breakpoint at {}", line_name(*line, sites));
        if argument.is_empty() {
            return Ok(listed("breakpoints", self.breakpoints.iter().map(describe)));
        }
        let line = code_line(argument, sites)?;
        self.breakpoints.insert(line);
        Ok(describe(&line))
    }

    pub(super) fn delete_breakpoint(&mut self, argument: &str, sites: &Sites<'_>) -> Answer {
        if argument.is_empty() {
            self.breakpoints.clear();
            return Ok("deleted all breakpoints".into());
        }
        let line = code_line(argument, sites)?;
        let name = line_name(line, sites);
        if !self.breakpoints.remove(&line) {
            return Err(format!("there is no breakpoint at {name}"));
        }
        Ok(format!("deleted the breakpoint at {name}"))
    }

    /// Sets a watchpoint or, with no argument, lists them.
    pub(super) fn watch(&mut self, argument: &str, sites: &Sites<'_>) -> Answer {
        let describe = |slot: &u32| format!("watchpoint on {}", sites.variable_name(*slot));
        if argument.is_empty() {
            return Ok(listed(
                "watchpoints",
                self.watched_slots.iter().map(describe),
            ));
        }
        let slot = slot(argument, sites)?;
        self.watched_slots.insert(slot);
        Ok(describe(&slot))
    }

    pub(super) fn unwatch(&mut self, argument: &str, sites: &Sites<'_>) -> Answer {
        if argument.is_empty() {
            self.watched_slots.clear();
            return Ok("deleted all watchpoints".into());
        }
        let slot = slot(argument, sites)?;
        let name = sites.variable_name(slot);
        if !self.watched_slots.remove(&slot) {
            return Err(format!("there is no watchpoint on {name}"));
        }
        Ok(format!("deleted the watchpoint on {name}"))
    }
}

fn listed(kind: &str, lines: impl Iterator<Item = String>) -> String {
    let lines: Vec<String> = lines.collect();
    if lines.is_empty() {
        return format!("there are no {kind}");
    }
    lines.join("\n")
}

fn line_name((file, line): Line, sites: &Sites<'_>) -> String {
    format!("{}:{line}", sites.files[file].name)
}

/// The first line with code at or after `[FILE:]LINE`.
fn code_line(argument: &str, sites: &Sites<'_>) -> Result<Line, String> {
    let (name, line) = argument.rsplit_once(':').unwrap_or(("script", argument));
    let mut files = sites.files.iter().zip(["script", "witness"]);
    let file = files
        .position(|(file, role)| {
            name == role || (!name.is_empty() && Path::new(file.source.name()).ends_with(name))
        })
        .ok_or_else(|| format!("{} is neither the script nor its witness", quoted(name)))?;
    let wanted = (file, usize::try_from(count(line, 0)?).unwrap_or(usize::MAX));
    sites
        .first_code(wanted)
        .ok_or_else(|| format!("there is no code at or after {}", line_name(wanted, sites)))
}

/// The slot of a variable's name, or of `#SLOT`.
fn slot(argument: &str, sites: &Sites<'_>) -> Result<u32, String> {
    if let Some((slot, _)) = sites.variables().find(|(_, name)| *name == argument) {
        return Ok(slot);
    }
    if let Some(number) = argument.strip_prefix('#') {
        return u32::try_from(count(number, 0)?).map_err(|_| "no slot has so high a number".into());
    }
    let names = || sites.variables().map(|(_, name)| name);
    // Simplelang's names start with a sign, which is easily left out.
    let with_sign = names().find(|name| name.get(1..) == Some(argument));
    let hint = match with_sign.or_else(|| suggest(argument, names())) {
        Some(name) => format!("did you mean {}?", quoted(name)),
        None => "one without a name is `#SLOT`".into(),
    };
    Err(format!("there is no variable {}; {hint}", quoted(argument)))
}
