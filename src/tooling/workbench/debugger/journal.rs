//! What host functions did to the machine, so that a replay need not call them again.

use std::cell::{Cell, RefCell};

use crate::{
    Answer, Context, ContextError, ErrorKind, HostCall, Value,
    consensus::context::{HostMachine, forward},
};

/// What an entry counts for, beside its value.
const ENTRY_BYTES: u64 = 64;

#[derive(Debug)]
enum Effect {
    Pop,
    Push(Value),
    Charge(u64),
    Return(Result<(), ErrorKind>),
}

#[derive(Debug, Default)]
pub(super) struct Journal {
    effects: Vec<Effect>,
    pub(super) bytes: u64,
}

impl Journal {
    fn note(&mut self, effect: Effect) {
        let value = if let Effect::Push(value) = &effect {
            value.ram()
        } else {
            0
        };
        self.bytes = self.bytes.saturating_add(value).saturating_add(ENTRY_BYTES);
        self.effects.push(effect);
    }
}

/// A context whose host functions come from the journal, and at its end from `inner`.
pub(super) struct Journalled<'a> {
    pub(super) inner: &'a dyn Context,
    pub(super) journal: &'a RefCell<Journal>,
    pub(super) position: &'a Cell<usize>,
}

#[deny(clippy::missing_trait_methods)]
impl Context for Journalled<'_> {
    forward!(facts, signatures to |journalled| journalled.inner);

    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        let journal = &mut *self.journal.borrow_mut();
        for effect in &journal.effects[self.position.get()..] {
            self.position.update(|position| position + 1);
            // An effect that failed does so again, and the function's own answer follows.
            let _ = match effect {
                Effect::Pop => call.pop().map(drop),
                Effect::Push(value) => call.push(value.clone()),
                Effect::Charge(gas) => call.charge(*gas),
                Effect::Return(answer) => return Ok((*answer)?),
            };
        }
        let answer = self
            .inner
            .host(number, &mut HostCall::new(&mut Recorder { call, journal }));
        journal.note(Effect::Return(answer.as_ref().map_err(kind_of).copied()));
        self.position.set(journal.effects.len());
        answer
    }
}

/// After a failure of the node nothing is replayed, so its kind is never seen.
fn kind_of(error: &ContextError) -> ErrorKind {
    match error {
        ContextError::Reject(kind) => *kind,
        ContextError::Node(_) => ErrorKind::Unavailable,
    }
}

struct Recorder<'a, 'call> {
    call: &'a mut HostCall<'call>,
    journal: &'a mut Journal,
}

impl HostMachine for Recorder<'_, '_> {
    fn stack(&self) -> &[Value] {
        self.call.stack()
    }

    fn pop(&mut self) -> Option<Value> {
        self.journal.note(Effect::Pop);
        self.call.pop().ok()
    }

    fn push(&mut self, value: Value) -> Result<(), ErrorKind> {
        self.journal.note(Effect::Push(value.clone()));
        self.call.push(value).map_err(|error| kind_of(&error))
    }

    fn charge(&mut self, gas: u64) -> Result<(), ErrorKind> {
        self.journal.note(Effect::Charge(gas));
        self.call.charge(gas).map_err(|error| kind_of(&error))
    }

    fn gas_left(&self) -> u64 {
        self.call.gas_left()
    }

    fn ram_left(&self) -> u64 {
        self.call.ram_left()
    }
}
