//! A run that tells what each step did.

use std::rc::Rc;

use serde::Serialize;

use super::{
    ending::Ending,
    profile::{Profile, Profiler},
    session::Session,
    sites::{Site, Sites},
    view,
};
use crate::{NodeFailure, Opcode, RunState, Stepper, transaction::Field};

const SHOWN_VALUES: usize = 16;

pub(super) struct Step {
    pub(super) site: Rc<Site>,
    pub(super) gas: u64,
    /// The standard field that it read.
    pub(super) field: Option<Field>,
    pub(super) print: Option<String>,
    pub(super) output: Option<String>,
}

/// The machine between two steps.
#[derive(Serialize)]
pub(super) struct Snapshot {
    step: u64,
    gas_used: u64,
    ram: u64,
    call_depth: usize,
    stack_height: usize,
    stack: Vec<String>,
    return_stack_height: usize,
    return_stack: Vec<String>,
}

pub(super) struct Tracer<'a> {
    pub(super) session: &'a Session<'a>,
    pub(super) sites: Sites<'a>,
    pub(super) steps: u64,
    stepper: Stepper<'a>,
    profiler: Profiler,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(session: &'a Session<'a>) -> Result<Self, NodeFailure> {
        let stepper = session.start()?;
        let profiler = Profiler::new(stepper.state().gas_used());
        Ok(Self {
            session,
            sites: Sites::new(session.script, session.witness),
            steps: 0,
            stepper,
            profiler,
        })
    }

    pub(super) fn state(&self) -> &RunState {
        self.stepper.state()
    }

    /// Whether the next step may wait for input.
    pub(super) fn is_before_host(&self) -> bool {
        self.stepper
            .next_instruction()
            .is_some_and(|(_, next)| next.opcode == Opcode::Host)
    }

    pub(super) fn step(&mut self) -> Result<Option<Step>, NodeFailure> {
        let Some((part, instruction)) = self.stepper.next_instruction() else {
            return Ok(None);
        };
        let site = self.sites.at(part, &instruction);
        let before = self.state().gas_used();
        let field = view::field(site.opcode, self.state(), self.session.policy);
        self.session.step(&mut self.stepper, self.session.context)?;
        let gas = self.state().gas_used() - before;
        self.steps += 1;
        self.profiler.add(&site, gas);
        let print = view::print(site.opcode, self.state());
        Ok(Some(Step {
            site,
            gas,
            field,
            print,
            output: self.session.printed.take(),
        }))
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let state = self.state();
        Snapshot {
            step: self.steps,
            gas_used: state.gas_used(),
            ram: state.ram_used(),
            call_depth: state.calls().len(),
            stack_height: state.stack().len(),
            stack: view::top(state.stack(), SHOWN_VALUES, view::VALUE_CHARS),
            return_stack_height: state.return_stack().len(),
            return_stack: view::top(state.return_stack(), SHOWN_VALUES, view::VALUE_CHARS),
        }
    }

    /// Takes the steps that are left.
    pub(super) fn finish(mut self) -> Result<Profile, NodeFailure> {
        while self.step()?.is_some() {}
        Ok(self
            .profiler
            .into_profile(Ending::of(self.session, &self.stepper, self.steps)?))
    }
}
