//! What the debugger shows of the run where it stands.

use std::io::{self, Write};

use super::timeline::Timeline;
use crate::{
    Value,
    lang::{display::cut, printable, show_value},
    workbench::{sites::Site, view},
};

const LINE_CHARS: usize = 120;
const LONG_VALUE_CHARS: usize = 4_096;
/// Enough for a signature.
const VALUE_CHARS: usize = 130;
const SHOWN_VARIABLES: usize = 256;

impl Timeline<'_> {
    pub(super) fn write_position(&self, site: &Site, out: &mut dyn Write) -> io::Result<()> {
        let (steps, state) = (self.now.steps, self.now.state());
        let field = view::field(site.opcode, state, self.session.policy);
        let reads = field.map(|field| format!(", which reads {}", view::typed(field)));
        writeln!(
            out,
            "{} in {}, before `{}`{}",
            site.place(),
            site.owner(),
            site.instruction,
            reads.unwrap_or_default()
        )?;
        self.write_source(site, 0, out)?;
        let (gas, ram, stack) = (state.gas_used(), state.ram_used(), view::row(state.stack()));
        writeln!(out, "step {steps}, gas {gas}, RAM {ram}, stack: {stack}")
    }

    /// The line of `site` with its word marked, and `around` lines on each side.
    pub(super) fn write_source(
        &self,
        site: &Site,
        around: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let source = self.sites.files[site.file_index].source;
        let shown = |text: &str| -> String { printable(&text.replace('\t', " ")) };
        let last = site.line.saturating_add(around).min(source.line_count());
        for number in site.line.saturating_sub(around).max(1)..=last {
            let line = source.line(number).unwrap_or_default();
            if number != site.line {
                writeln!(out, "{number:>5} | {}", shown(&cut(line, LINE_CHARS)))?;
                continue;
            }
            let column = site.column.saturating_sub(1);
            let skipped = if column > LINE_CHARS * 3 / 4 {
                column - LINE_CHARS / 4
            } else {
                0
            };
            let mut letters = line.chars().skip(skipped);
            let before: String = letters.by_ref().take(column - skipped).collect();
            let before = format!("{}{}", if skipped > 0 { "..." } else { "" }, shown(&before));
            let room = LINE_CHARS - (column - skipped);
            let rest = shown(&cut(&letters.take(room + 1).collect::<String>(), room));
            writeln!(out, "{number:>5} | {before}{rest}")?;
            let (indent, marks) = (
                before.chars().count(),
                "^".repeat(site.width.clamp(1, room)),
            );
            writeln!(out, "      | {:indent$}{marks}", "")?;
        }
        Ok(())
    }

    pub(super) fn write_stacks(&self, count: usize, out: &mut dyn Write) -> io::Result<()> {
        let state = self.now.state();
        write_stack("stack", state.stack(), count, out)?;
        write_stack("return stack", state.return_stack(), count, out)
    }

    pub(super) fn write_calls(&self, count: usize, out: &mut dyn Write) -> io::Result<()> {
        if let Some(site) = &self.now.site {
            writeln!(out, "in {} at {}", site.owner(), site.place())?;
        } else if self.now.depth() == 0 {
            writeln!(out, "no call is in progress")?;
        }
        for call in view::calls(&self.sites, self.now.state()).take(count) {
            writeln!(out, "called from {call}")?;
        }
        write_more(self.now.depth().saturating_sub(count), out)
    }

    /// All that are set, or the one called `wanted`.
    pub(super) fn write_variables(&self, wanted: &str, out: &mut dyn Write) -> io::Result<()> {
        let chars = if wanted.is_empty() {
            VALUE_CHARS
        } else {
            LONG_VALUE_CHARS
        };
        let mut variables = view::variables(&self.sites, self.now.state(), usize::MAX)
            .filter(|(name, _)| wanted.is_empty() || name == wanted)
            .peekable();
        if variables.peek().is_none() {
            return writeln!(
                out,
                "no {}variable is set",
                if wanted.is_empty() { "" } else { "such " }
            );
        }
        for (name, value) in variables.by_ref().take(SHOWN_VARIABLES) {
            writeln!(out, "{name} = {}", show_value(value, chars))?;
        }
        write_more(variables.count(), out)
    }
}

fn write_stack(name: &str, stack: &[Value], count: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "{name}{}",
        if stack.is_empty() {
            ": (empty)"
        } else {
            ", top first:"
        }
    )?;
    for (depth, value) in stack.iter().rev().take(count).enumerate() {
        writeln!(out, "{depth:>5}  {}", show_value(value, VALUE_CHARS))?;
    }
    write_more(stack.len().saturating_sub(count), out)
}

fn write_more(hidden: usize, out: &mut dyn Write) -> io::Result<()> {
    if hidden > 0 {
        writeln!(out, "({hidden} more)")
    } else {
        Ok(())
    }
}
