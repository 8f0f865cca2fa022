//! A run that can go back, by replaying from checkpoints.

use std::{
    cell::{Cell, RefCell},
    io::Write,
    rc::Rc,
};

use super::journal::{Journal, Journalled};
use crate::{
    NodeFailure, Opcode, RunState, Stepper, Value,
    lang::source_map::Transfer,
    workbench::{
        Session,
        sites::{Line, Site, Sites},
        view,
    },
};

const FIRST_INTERVAL: u64 = 256;
const MAX_CHECKPOINTS: usize = 64;
/// For the checkpoints, and again for the journal, in metered RAM.
const MAX_HISTORY_BYTES: u64 = 64 << 20;

/// The run between two steps. A clone is a checkpoint.
#[derive(Clone, Debug)]
pub(super) struct Moment<'a> {
    pub(super) stepper: Stepper<'a>,
    pub(super) steps: u64,
    /// What runs next; nothing at the end.
    pub(super) site: Option<Rc<Site>>,
    /// The last word that ran; after a return, the call.
    previous: Option<Rc<Site>>,
    pub(super) tail_called: bool,
    /// The calls in progress that are compiled to jumps.
    jumped_calls: usize,
    journal_position: Cell<usize>,
    /// If the last step was a store: its slot, and what that held before.
    last_store: Option<(u32, Value)>,
}

impl Moment<'_> {
    pub(super) fn state(&self) -> &RunState {
        self.stepper.state()
    }

    pub(super) fn depth(&self) -> usize {
        self.state().calls().len()
    }

    /// The calls in progress, as the source's author sees them.
    pub(super) fn level(&self) -> usize {
        self.depth() + self.jumped_calls
    }

    /// What `slot` held before the last step and holds now, if that step changed it.
    pub(super) fn change_of(&self, slot: u32) -> Option<(&Value, Value)> {
        let (_, before) = self
            .last_store
            .as_ref()
            .filter(|(stored, _)| *stored == slot)?;
        let after = self.variable(slot);
        (*before != after).then_some((before, after))
    }

    /// A slot that was never written holds the empty list.
    fn variable(&self, slot: u32) -> Value {
        let index = (slot as usize).checked_sub(1);
        let value = index.and_then(|index| self.state().variables().get(index));
        value.cloned().unwrap_or_else(|| Value::list([]))
    }

    /// Notes what the store that runs next will replace.
    fn note_store(&mut self, opcode: Opcode) {
        let top = self.state().stack().last().and_then(Value::as_int);
        let slot = top.filter(|_| opcode == Opcode::Store);
        self.last_store = slot.map(|slot| (slot, self.variable(slot)));
    }

    /// Notes that the instruction at `site` has run. After a return, `word` is the call's site.
    fn note_word(&mut self, site: &Site, word: Rc<Site>) {
        self.jumped_calls = match site.transfer {
            Some(Transfer::Call) => self.jumped_calls.saturating_add(1),
            Some(Transfer::Return) => self.jumped_calls.saturating_sub(1),
            None => self.jumped_calls,
        };
        if !site.is_between_words() {
            self.previous = Some(word);
        }
    }

    pub(super) fn starts_word(&self) -> bool {
        self.enters(|site, other| {
            (site.source_line(), site.column) == (other.source_line(), other.column)
        })
    }

    pub(super) fn starts_line(&self) -> bool {
        self.enters(|site, other| site.source_line() == other.source_line())
    }

    pub(super) fn reaches(&self, line: Line) -> bool {
        self.enters(|_, other| other.lines.contains(&line))
    }

    /// Whether the run has just come to a stretch of source, or looped within it. `holds` tells
    /// whether the stretch around its first site holds its second.
    fn enters(&self, holds: impl Fn(&Site, &Site) -> bool) -> bool {
        let site = self
            .site
            .as_deref()
            .filter(|site| !site.is_between_words() && holds(site, site));
        let Some(site) = site else { return false };
        self.previous
            .as_deref()
            .is_none_or(|previous| !holds(site, previous) || site.offset <= previous.offset)
    }
}

#[derive(Debug)]
pub(super) struct Timeline<'a> {
    pub(super) session: Session<'a>,
    pub(super) sites: Sites<'a>,
    pub(super) now: Moment<'a>,
    /// In order, and never empty.
    checkpoints: Vec<Moment<'a>>,
    interval: u64,
    /// The most steps that the run has reached.
    frontier: u64,
    journal: RefCell<Journal>,
    has_failed: bool,
}

impl<'a> Timeline<'a> {
    pub(super) fn new(session: Session<'a>) -> Result<Self, NodeFailure> {
        let stepper = session.start()?;
        let mut sites = Sites::new(session.script, session.witness);
        let site = stepper
            .next_instruction()
            .map(|(part, next)| sites.at(part, &next));
        let journal_position = Cell::new(0);
        let now = Moment {
            stepper,
            steps: 0,
            site,
            previous: None,
            tail_called: false,
            jumped_calls: 0,
            journal_position,
            last_store: None,
        };
        let (checkpoints, journal) = (vec![now.clone()], RefCell::default());
        let interval = FIRST_INTERVAL;
        Ok(Self {
            session,
            sites,
            now,
            checkpoints,
            interval,
            frontier: 0,
            journal,
            has_failed: false,
        })
    }

    /// The first step that can be gone back to.
    pub(super) fn earliest(&self) -> u64 {
        self.checkpoints[0].steps
    }

    /// Takes a step, unless the run has ended. What it prints goes to `out` the first time only.
    pub(super) fn advance(&mut self, out: &mut dyn Write) -> Result<(), NodeFailure> {
        if self.has_failed {
            return Err(NodeFailure::new(
                "the context has failed, so the run cannot go on",
            ));
        }
        let now = &mut self.now;
        let Some(site) = now.site.take() else {
            return Ok(());
        };
        let (depth, caller) = (now.depth(), now.state().calls().next_back());
        now.note_store(site.opcode);
        let context = Journalled {
            inner: self.session.context,
            journal: &self.journal,
            position: &now.journal_position,
        };
        self.session
            .step(&mut now.stepper, &context)
            .inspect_err(|_| self.has_failed = true)?;

        let opcode = site.opcode;
        let caller = caller
            .filter(|_| opcode == Opcode::EndDefine)
            .and_then(|call| self.sites.visited(call));
        now.note_word(&site, Rc::clone(caller.unwrap_or(&site)));
        now.tail_called = opcode == Opcode::Call && now.depth() == depth;
        now.site = now
            .stepper
            .next_instruction()
            .map(|(part, next)| self.sites.at(part, &next));
        now.steps += 1;
        if now.steps <= self.frontier {
            return Ok(());
        }
        self.frontier = now.steps;
        let (print, output) = (
            view::print(opcode, now.state()),
            self.session.printed.take(),
        );
        self.remember();
        view::write_printed(out, print.as_deref(), output.as_deref()).map_err(NodeFailure::new)
    }

    fn remember(&mut self) {
        if self.journal.get_mut().bytes > MAX_HISTORY_BYTES {
            self.journal.take();
            self.now.journal_position.set(0);
            self.checkpoints = vec![self.now.clone()];
        } else if self.now.steps.is_multiple_of(self.interval) {
            self.checkpoints.push(self.now.clone());
            while self.checkpoints.len() > 2 && self.holds_too_much() {
                self.interval *= 2;
                let (earliest, interval) = (self.earliest(), self.interval);
                self.checkpoints
                    .retain(|kept| kept.steps == earliest || kept.steps.is_multiple_of(interval));
            }
        }
    }

    fn holds_too_much(&self) -> bool {
        let ram = self
            .checkpoints
            .iter()
            .map(|kept| kept.state().ram_used())
            .fold(0, u64::saturating_add);
        self.checkpoints.len() > MAX_CHECKPOINTS || ram > MAX_HISTORY_BYTES
    }

    fn checkpoint_for(&self, steps: u64) -> &Moment<'a> {
        &self.checkpoints[self
            .checkpoints
            .partition_point(|kept| kept.steps <= steps)
            .saturating_sub(1)]
    }

    /// Goes to the moment after `steps`, or as near as the run and its history allow.
    pub(super) fn go_to(&mut self, steps: u64, out: &mut dyn Write) -> Result<(), NodeFailure> {
        let checkpoint = self.checkpoint_for(steps);
        if steps < self.now.steps || checkpoint.steps > self.now.steps {
            self.now = checkpoint.clone();
        }
        while self.now.steps < steps && self.now.site.is_some() {
            self.advance(out)?;
        }
        Ok(())
    }

    /// Goes back to the `count`th earlier moment that is `wanted`, or else to the earliest.
    pub(super) fn go_back(
        &mut self,
        mut count: u64,
        wanted: &dyn Fn(&Moment<'_>) -> bool,
        out: &mut dyn Write,
    ) -> Result<(), NodeFailure> {
        let mut end = self.now.steps;
        while end > self.earliest() {
            let start = self.checkpoint_for(end - 1).steps;
            self.go_to(start, out)?;
            let found = self.count_until(end, u64::MAX, wanted, out)?;
            if found >= count {
                self.go_to(start, out)?;
                return self
                    .count_until(end, found - count + 1, wanted, out)
                    .map(drop);
            }
            count -= found;
            end = start;
        }
        self.go_to(end, out)
    }

    /// Counts the `wanted` moments from now until `end`, and stops at the `most`th.
    fn count_until(
        &mut self,
        end: u64,
        most: u64,
        wanted: &dyn Fn(&Moment<'_>) -> bool,
        out: &mut dyn Write,
    ) -> Result<u64, NodeFailure> {
        let mut found = 0;
        while self.now.steps < end && self.now.site.is_some() {
            found += u64::from(wanted(&self.now));
            if found == most {
                break;
            }
            self.advance(out)?;
        }
        Ok(found)
    }
}
