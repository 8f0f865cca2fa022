//! What all paths share.

use std::collections::{BTreeMap, HashMap};

use crate::{
    consensus::{
        bytecode::Operand,
        crypto::sha256,
        error::{ErrorKind, Part},
        value::Value,
    },
    tooling::analysis::{
        code::{Place, Subject},
        effort::{ENTRY, Effort, STEP},
        findings::{Event, Findings, KeyFlaw},
        path::{Held, Path, Step, Stop},
        reasoning::Known,
        report::Role,
        values::{Shape, TermId, Terms},
    },
};

/// A function whose bytes are at hand.
#[derive(Clone, Copy)]
pub(super) struct Function {
    pub(super) start: Place,
    pub(super) length: u64,
}

pub(super) struct Explorer<'a> {
    pub(super) subject: &'a Subject<'a>,
    pub(super) terms: Terms,
    pub(super) functions: BTreeMap<TermId, Function>,
    /// By part and index in its layout.
    pub(super) function_ids: BTreeMap<(Part, usize), TermId>,
    /// By the calls in progress, and then the next instruction.
    pub(super) waiting: BTreeMap<Vec<Place>, Vec<Path>>,
    /// A number for each chain of calls, by that of its start and its last call.
    pub(super) contexts: HashMap<(u32, Place), u32>,
    /// Where each binary literal and each join was last made.
    pub(super) made_at: HashMap<TermId, Place>,
    pub(super) key_flaws: HashMap<Vec<u8>, Option<KeyFlaw>>,
    /// The instruction being followed.
    pub(super) here: Place,
    pub(super) findings: Findings,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(subject: &'a Subject<'a>, effort: Effort) -> Self {
        Self {
            subject,
            terms: Terms::new(effort, subject.has_standard_fields),
            contexts: HashMap::new(),
            made_at: HashMap::new(),
            key_flaws: HashMap::new(),
            functions: BTreeMap::new(),
            function_ids: BTreeMap::new(),
            waiting: BTreeMap::new(),
            here: Place::START,
            findings: Findings::new(subject),
        }
    }

    pub(super) fn spend(&self, units: usize) -> Step {
        self.terms.effort.spend(units);
        if self.terms.effort.is_spent() {
            Err(Stop::SPENT)
        } else {
            Ok(())
        }
    }

    pub(super) fn index_functions(&mut self) -> Step {
        for code in [&self.subject.script, &self.subject.witness] {
            for (index, body) in code.layout.bodies().iter().enumerate() {
                self.spend(2 * ENTRY)?;
                let bytes = body.bytes(code.bytes);
                let id = self.terms.constant(Value::digest(sha256(bytes)));
                let function = Function {
                    start: code.place(body.start as usize),
                    length: bytes.len() as u64,
                };
                self.functions.entry(id).or_insert(function);
                self.function_ids.insert((code.part, index), id);
            }
        }
        Ok(())
    }

    /// A digest in the script fixes the size of its preimage, which only a witness can show.
    pub(super) fn learn_preimages(&mut self) -> Step {
        for instruction in self.subject.witness.instructions() {
            if let Operand::Binary(bytes) = instruction.operand {
                self.spend(ENTRY)?;
                self.terms.learn_preimage(Value::binary(bytes));
            }
        }
        Ok(())
    }

    pub(super) fn finish_step(&mut self, path: &mut Path) -> Step {
        if path.ledger.least_gas() > self.subject.policy.max_gas {
            return Err(ErrorKind::OutOfGas.into());
        }
        if path.ledger.least_ram() > self.subject.policy.max_ram {
            return Err(ErrorKind::OutOfRam.into());
        }
        path.ledger.note_peak(&self.terms);
        self.findings.note_passed(self.here);
        Ok(())
    }

    /// Lets a copy of `path` finish the instruction in another way.
    pub(super) fn fork(
        &mut self,
        path: &mut Path,
        other_way: impl FnOnce(&mut Self, &mut Path) -> Step,
    ) -> Step {
        self.spend(path.copying_effort())?;
        path.calls.note_fork();
        let mut copy = path.clone();
        match other_way(self, &mut copy).and_then(|()| self.finish_step(&mut copy)) {
            Ok(()) => self.park(copy),
            Err(stop) => self.stop(&copy, stop),
        }
        Ok(())
    }

    pub(super) fn park(&mut self, path: Path) {
        self.terms.effort.spend(STEP + path.calls.depth());
        self.waiting
            .entry(path.calls.position())
            .or_insert_with(|| Vec::with_capacity(1))
            .push(path);
    }

    pub(super) fn stop(&mut self, path: &Path, stop: Stop) {
        match stop {
            Stop::Fault(kind) => self.reject(path, self.here, kind),
            Stop::Gap(kind) => _ = self.findings.gaps.entry(kind).or_insert(self.here),
            Stop::Impossible => {}
        }
    }

    /// Notes that runs which came along `path` end at `place`.
    pub(super) fn reject(&mut self, path: &Path, place: Place, kind: ErrorKind) {
        self.terms.effort.spend(ENTRY);
        self.findings.faults.insert((place, kind));
        self.findings
            .history
            .reject(path.trail.point(), place, kind);
    }

    pub(super) fn record(&mut self, path: &mut Path, event: Event) {
        self.terms.effort.spend(ENTRY);
        path.trail.record(&mut self.findings, event);
    }

    pub(super) fn known<'b>(&'b self, path: &'b Path) -> Known<'b> {
        Known::new(&self.terms, &path.knowledge, self.subject.policy.max_ram)
    }

    /// Pops an operand that must have `shape`.
    pub(super) fn take(&mut self, path: &mut Path, shape: Shape, role: Option<Role>) -> Step<Held> {
        let held = path.pop_as(&mut self.terms, shape, role)?;
        if self.terms.get(held.id).mixes_sizes {
            self.findings.first_blurred.get_or_insert(self.here);
        }
        Ok(held)
    }
}
