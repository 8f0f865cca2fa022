//! A debugger that takes lines of text.

mod command;
mod journal;
mod show;
mod stops;
mod timeline;

use std::io::{self, Write};

use command::{Verb, count, number};
use stops::Stops;
use timeline::Timeline;

use super::{
    ending::{DRY_RUN, Ending},
    session::Session,
};
use crate::{NodeFailure, lang::text::is_blank};

const SHOWN_ENTRIES: u64 = 20;
const LINES_AROUND: u64 = 5;

/// What came of a line given to a [`Debugger`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// It was carried out.
    Done,
    /// It was wrong for this reason, and nothing has changed.
    Mistake(String),
    /// It asks to leave.
    Quit,
}

enum Trouble {
    Mistake(String),
    Node(NodeFailure),
}

impl From<String> for Trouble {
    fn from(mistake: String) -> Self {
        Self::Mistake(mistake)
    }
}

impl From<NodeFailure> for Trouble {
    fn from(failure: NodeFailure) -> Self {
        Self::Node(failure)
    }
}

impl From<io::Error> for Trouble {
    fn from(cause: io::Error) -> Self {
        Self::Node(NodeFailure::new(cause))
    }
}

/// Moves forwards and backwards through a run, by the commands of `tollscript debug`.
///
/// A host function is called once, however often its step is replayed. The context's other
/// answers are asked for again, so they must not change.
///
/// ```
/// use tollscript::{Facts, Mode, Policy, Value, lang::Compiled, workbench::Session};
///
/// let script = Compiled::from_bytecode("double", &[0x8d, 0x15, 0x32]); // 1 dup +
/// let (facts, policy) = (Facts::default(), Policy::transaction());
/// let mut debugger = Session::new(Mode::Verify, &script, None, &facts, &policy).debug()?;
/// debugger.command("continue", std::io::sink())?;
/// debugger.command("back", std::io::sink())?;
/// assert_eq!(debugger.stepper().state().stack(), [Value::int(1), Value::int(1)]);
/// # Ok::<(), tollscript::NodeFailure>(())
/// ```
#[derive(Debug)]
pub struct Debugger<'a> {
    timeline: Timeline<'a>,
    stops: Stops,
    last_move: Option<(Verb, String)>,
}

impl<'a> Debugger<'a> {
    pub(super) fn new(session: Session<'a>) -> Result<Self, NodeFailure> {
        Ok(Self {
            timeline: Timeline::new(session)?,
            stops: Stops::default(),
            last_move: None,
        })
    }

    /// The run where it stands. In a dry run, its verdict is none to rely on.
    pub fn stepper(&self) -> &crate::Stepper<'a> {
        &self.timeline.now.stepper
    }

    /// Writes where the run stands, or how it ended, as each move does.
    ///
    /// # Errors
    /// As for [`command`](Self::command).
    pub fn show(&self, mut out: impl Write) -> Result<(), NodeFailure> {
        let Timeline { session, now, .. } = &self.timeline;
        let written = match &now.site {
            Some(site) if session.dry_run && now.steps == 0 => writeln!(out, "{DRY_RUN}")
                .and_then(|()| self.timeline.write_position(site, &mut out)),
            Some(site) => self.timeline.write_position(site, &mut out),
            None => {
                let ending = Ending::of(session, &now.stepper, now.steps)?;
                match ending.diagnostic() {
                    Some(why) => writeln!(out, "{why}\n{ending}"),
                    None => writeln!(
                        out,
                        "stack: {}\n{ending}",
                        super::view::row(now.state().stack())
                    ),
                }
            }
        };
        written.map_err(NodeFailure::new)
    }

    /// Carries out one line, and writes the answer to `out`. `help` lists the commands.
    ///
    /// # Errors
    /// The context failed, which ends the run, or a write did: then the cause is the
    /// [`std::io::Error`].
    pub fn command(&mut self, line: &str, mut out: impl Write) -> Result<Reply, NodeFailure> {
        let (verb, argument) = match line.trim_matches(is_blank) {
            "" => match self.last_move.clone() {
                Some(last) => last,
                None => return Ok(Reply::Done),
            },
            line => match command::parse(line) {
                Ok((verb, argument)) => (verb, argument.to_owned()),
                Err(mistake) => return Ok(Reply::Mistake(mistake)),
            },
        };
        match self.carry_out(verb, &argument, &mut out) {
            Err(Trouble::Mistake(mistake)) => Ok(Reply::Mistake(mistake)),
            Err(Trouble::Node(failure)) => Err(failure),
            Ok(()) => {
                if verb.repeats() {
                    self.last_move = Some((verb, argument));
                }
                Ok(if verb == Verb::Quit {
                    Reply::Quit
                } else {
                    Reply::Done
                })
            }
        }
    }

    fn carry_out(
        &mut self,
        verb: Verb,
        argument: &str,
        out: &mut dyn Write,
    ) -> Result<(), Trouble> {
        let shown = |default: u64| -> Result<usize, String> {
            Ok(usize::try_from(count(argument, default)?).unwrap_or(usize::MAX))
        };
        let sites = &self.timeline.sites;
        match verb {
            Verb::Break => writeln!(out, "{}", self.stops.set_breakpoint(argument, sites)?)?,
            Verb::Delete => writeln!(out, "{}", self.stops.delete_breakpoint(argument, sites)?)?,
            Verb::Watch => writeln!(out, "{}", self.stops.watch(argument, sites)?)?,
            Verb::Unwatch => writeln!(out, "{}", self.stops.unwatch(argument, sites)?)?,
            Verb::Stack => self.timeline.write_stacks(shown(SHOWN_ENTRIES)?, out)?,
            Verb::Calls => self.timeline.write_calls(shown(SHOWN_ENTRIES)?, out)?,
            Verb::Variables => self.timeline.write_variables(argument, out)?,
            Verb::List => match &self.timeline.now.site {
                Some(site) => self
                    .timeline
                    .write_source(site, shown(LINES_AROUND)?, out)?,
                None => {
                    return Err("the run has ended; `back` returns into it"
                        .to_owned()
                        .into());
                }
            },
            Verb::Help => command::write_help(out)?,
            Verb::Quit => {}
            _ => self.travel(verb, argument, out)?,
        }
        Ok(())
    }

    fn travel(&mut self, verb: Verb, argument: &str, out: &mut dyn Write) -> Result<(), Trouble> {
        let Self {
            timeline, stops, ..
        } = self;
        let before = timeline.now.steps;
        match verb {
            Verb::Goto => timeline.go_to(number(argument)?, out)?,
            Verb::Back => timeline.go_back(count(argument, 1)?, &|now| now.starts_word(), out)?,
            Verb::BackInstruction => {
                timeline.go_to(before.saturating_sub(count(argument, 1)?), out)?
            }
            Verb::Reverse => {
                timeline.go_back(count(argument, 1)?, &|now| stops.hold_at(now), out)?
            }
            _ => {
                for _ in 0..count(argument, 1)? {
                    run_on(timeline, verb, stops, out)?;
                    let is_held = verb != Verb::Continue && stops.hold_at(&timeline.now);
                    if is_held || timeline.now.site.is_none() {
                        break;
                    }
                }
            }
        }
        let steps = timeline.now.steps;
        if steps > 0 && steps == timeline.earliest() && steps <= before {
            writeln!(
                out,
                "the history starts here: what host functions did before was too much to keep"
            )?;
        }
        // A move that could not leave the end has met nothing new.
        if steps != before || timeline.now.site.is_some() {
            stops.write_reasons(&timeline.now, &timeline.sites, out)?;
        }
        Ok(self.show(out)?)
    }
}

/// Makes one move forwards, which a breakpoint, a watchpoint or the end cuts short.
fn run_on(
    timeline: &mut Timeline<'_>,
    verb: Verb,
    stops: &Stops,
    out: &mut dyn Write,
) -> Result<(), NodeFailure> {
    let level = timeline.now.level();
    // A tail call leaves no frame, so all that runs at this level after one is the callee.
    let mut in_tail_call = false;
    loop {
        timeline.advance(out)?;
        let now = &timeline.now;
        in_tail_call |= now.tail_called && now.level() == level;
        let has_returned = now.level() < level
            && now
                .site
                .as_ref()
                .is_some_and(|site| !site.is_between_words());
        let is_level = now.level() == level && !in_tail_call;
        let has_arrived = match verb {
            Verb::Instruction => true,
            Verb::Step => now.starts_word(),
            Verb::Over => has_returned || (is_level && now.starts_word()),
            Verb::Next => has_returned || (is_level && now.starts_line()),
            Verb::Finish => has_returned,
            _ => false,
        };
        if has_arrived || now.site.is_none() || stops.hold_at(now) {
            return Ok(());
        }
    }
}
