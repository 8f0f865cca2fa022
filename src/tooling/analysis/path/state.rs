//! A path as a whole, and the steps that change several of its parts at once.

use super::{
    calls::{Calls, Patience},
    doubts::Doubts,
    functions::Functions,
    memory::{Held, Memory},
    signatures::Signatures,
    stop::{Step, Stop},
    trail::Trail,
};
use crate::{
    consensus::{error::ErrorKind, value::CELL_RAM},
    tooling::analysis::{
        code::Place,
        cost::Ledger,
        effort::ENTRY,
        reasoning::Pins,
        report::Role,
        values::{Knowledge, Origin, Shape, Span, TermId, Terms},
    },
};

/// Each part keeps its fields to itself.
#[derive(Clone)]
pub(crate) struct Path {
    pub(crate) calls: Calls,
    pub(crate) memory: Memory,
    pub(crate) functions: Functions,
    pub(crate) knowledge: Knowledge,
    pub(crate) ledger: Ledger,
    pub(crate) signatures: Signatures,
    pub(crate) pins: Pins,
    pub(crate) doubts: Doubts,
    pub(crate) trail: Trail,
}

impl Path {
    pub(crate) fn new(patience: Patience) -> Self {
        Self {
            calls: Calls::new(patience),
            memory: Memory::default(),
            functions: Functions::default(),
            knowledge: Knowledge::default(),
            ledger: Ledger::new(),
            signatures: Signatures::default(),
            pins: Pins::default(),
            doubts: Doubts::default(),
            trail: Trail::default(),
        }
    }

    pub(crate) fn copying_effort(&self) -> usize {
        let listed = self.calls.depth() + self.ledger.entries() + self.pins.entries();
        let mapped = self.signatures.entries() + self.knowledge.entries() + self.doubts.entries();
        self.memory.copying_effort() + self.functions.entries() + 2 * listed + ENTRY * (mapped + 16)
    }

    pub(crate) fn shape(&self, terms: &Terms, id: TermId) -> Shape {
        self.knowledge.shape(terms, id)
    }

    /// Goes on with the runs in which `id` has `shape`. The others end in `fault`.
    pub(crate) fn require(
        &mut self,
        terms: &mut Terms,
        id: TermId,
        shape: Shape,
        fault: ErrorKind,
    ) -> Step {
        self.knowledge
            .assume(terms, id, shape)
            .ok_or(Stop::Fault(fault))
    }

    /// Goes on with the runs in which `id` has `shape`. Other paths see to the others.
    pub(crate) fn suppose(&mut self, terms: &mut Terms, id: TermId, shape: Shape) -> Step {
        self.knowledge
            .assume(terms, id, shape)
            .ok_or(Stop::Impossible)
    }

    /// Reaches down into the witness until the stack holds `count` values.
    pub(crate) fn reach(&mut self, terms: &mut Terms, count: usize, here: Place) -> Step {
        let missing = count.saturating_sub(self.memory.height());
        if missing == 0 {
            return Ok(());
        }
        let taken = self.memory.inputs().len();
        let enough = Shape::INT.within(Span::at_least(taken as i64 + missing as i64));
        self.require(
            terms,
            TermId::WITNESS_COUNT,
            enough,
            ErrorKind::StackUnderflow,
        )?;
        for depth in (taken..).take(missing) {
            terms.effort.spend(ENTRY);
            if terms.effort.is_spent() {
                return Err(Stop::SPENT);
            }
            let id = terms.shared(Origin::Input(depth), Shape::ANY);
            self.memory.add_input(id, here);
        }
        Ok(())
    }

    pub(crate) fn push(&mut self, terms: &Terms, held: Held) {
        self.ledger.hold(terms, held.id, 1);
        self.memory.push(held);
    }

    pub(crate) fn pop(&mut self, terms: &Terms) -> Step<Held> {
        let held = self.memory.pop()?;
        self.ledger.hold(terms, held.id, -1);
        Ok(held)
    }

    /// Pops an operand that must have `shape`.
    pub(crate) fn pop_as(
        &mut self,
        terms: &mut Terms,
        shape: Shape,
        role: Option<Role>,
    ) -> Step<Held> {
        let held = self.pop(terms)?;
        if let Some((depth, role)) = terms.get(held.id).input.zip(role) {
            self.memory.note_role(depth, role);
        }
        self.require(terms, held.id, shape, ErrorKind::TypeMismatch)?;
        Ok(held)
    }

    /// Gives the number of slots that come into use.
    pub(crate) fn store(&mut self, terms: &Terms, slot: u32, held: Held) -> u64 {
        let opened = slot.saturating_sub(self.memory.highest_slot());
        self.ledger.occupy(i64::from(opened) * CELL_RAM as i64);
        self.ledger.hold(terms, held.id, 1);
        let before = self.memory.store(slot, held);
        self.ledger.hold(terms, before.id, -1);
        opened.into()
    }
}
