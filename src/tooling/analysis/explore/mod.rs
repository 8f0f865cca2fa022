//! Follows every path through a script, for every witness and context at once.
//!
//! Paths wait for each other in the order of the code. Where too many meet, they are merged, which
//! forgets some of what each knew but keeps their number from doubling at each branch.

mod control;
mod findings;
mod operations;
mod path;
mod step;

use std::collections::{BTreeMap, btree_map::Entry};

pub(super) use findings::{Findings, Suspicion};

use self::path::Path;
use super::{
    code::{Place, Subject},
    effort::{ENTRY, STEP},
    report::GapKind,
    shape::{Shape, Span},
    terms::{TermId, Terms},
};
use crate::consensus::{
    bytecode::Operand,
    crypto::sha256,
    error::{ErrorKind, Part},
    value::{CELL_RAM, Value},
};

/// This many paths may stand at one place before they are merged.
const MAX_APART: usize = 64;

/// Why a path goes no further.
#[derive(Clone, Copy)]
enum Stop {
    /// Every run along it is rejected.
    Fault(ErrorKind),
    /// No run takes it.
    Impossible,
    /// Runs may go on, but the analysis cannot.
    Gap(GapKind),
}

impl Stop {
    const SPENT: Self = Self::Gap(GapKind::TooComplex);
}

impl From<ErrorKind> for Stop {
    fn from(kind: ErrorKind) -> Self {
        Self::Fault(kind)
    }
}

type Step<T = ()> = Result<T, Stop>;

/// A function whose bytes are at hand.
#[derive(Clone, Copy)]
struct Function {
    start: Place,
    length: u64,
}

struct Explorer<'a> {
    subject: &'a Subject<'a>,
    terms: Terms,
    functions: BTreeMap<TermId, Function>,
    /// By part and index in its layout.
    function_ids: BTreeMap<(Part, usize), TermId>,
    /// By the calls in progress, and then the next instruction.
    waiting: BTreeMap<Vec<Place>, Vec<Path>>,
    /// The instruction being followed.
    here: Place,
    findings: Findings,
}

pub(super) fn explore(subject: &Subject<'_>) -> Findings {
    let mut explorer = Explorer {
        subject,
        terms: Terms::new(),
        functions: BTreeMap::new(),
        function_ids: BTreeMap::new(),
        waiting: BTreeMap::new(),
        here: Place::START,
        findings: Findings::new(subject),
    };
    if explorer
        .index_functions()
        .and_then(|()| explorer.learn_preimages())
        .is_ok()
    {
        explorer.follow_all();
    }
    if explorer.terms.effort.is_spent() {
        explorer.stop(Stop::SPENT);
    }
    explorer.findings
}

impl Explorer<'_> {
    fn spend(&self, units: usize) -> Step {
        self.terms.effort.spend(units);
        if self.terms.effort.is_spent() {
            Err(Stop::SPENT)
        } else {
            Ok(())
        }
    }

    fn index_functions(&mut self) -> Step {
        for code in [&self.subject.script, &self.subject.witness] {
            for (index, body) in code.layout.bodies.iter().enumerate() {
                self.spend(2 * ENTRY)?;
                let bytes = &code.bytes[body.start as usize..body.end as usize];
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
    fn learn_preimages(&mut self) -> Step {
        for instruction in self.subject.witness.instructions() {
            if let Operand::Binary(bytes) = instruction.operand {
                self.spend(ENTRY)?;
                self.terms.learn_preimage(Value::binary(bytes));
            }
        }
        Ok(())
    }

    fn follow_all(&mut self) {
        let policy = self.subject.policy;
        let most_values = policy.max_script_bytes.min(policy.max_ram / CELL_RAM);
        let count = Shape::INT.within(Span::at_most(most_values as i64));
        let mut first = Path::new();
        if first
            .suppose(&mut self.terms, TermId::WITNESS_COUNT, count)
            .is_ok()
        {
            self.park(first);
        }
        while let Some((_, mut paths)) = self.waiting.pop_first() {
            for with_values in [true, false] {
                if paths.len() > MAX_APART {
                    paths = self.merge(paths, with_values);
                }
            }
            for path in paths {
                if self.terms.effort.is_spent() {
                    return;
                }
                if let Err(stop) = self.follow(path) {
                    self.stop(stop);
                }
            }
        }
    }

    /// Follows `path` to its end, or to where others may catch up with it.
    fn follow(&mut self, mut path: Path) -> Step {
        loop {
            self.here = path.place;
            self.spend(STEP)?;
            let Some(instruction) = self
                .subject
                .code(path.place.part)
                .instruction(path.place.offset)
            else {
                return self.judge(path);
            };
            self.findings.note_reached(self.here);
            path.place.offset = instruction.end;
            let may_meet_others = self.step(&mut path, &instruction)?;
            self.finish_step(&mut path)?;
            if may_meet_others {
                self.park(path);
                return Ok(());
            }
        }
    }

    fn finish_step(&mut self, path: &mut Path) -> Step {
        if path.ledger.least_gas() > self.subject.policy.max_gas {
            return Err(ErrorKind::OutOfGas.into());
        }
        path.ledger.note_peak(&self.terms);
        self.findings.note_passed(self.here);
        Ok(())
    }

    /// Lets a copy of `path` finish the instruction in another way.
    fn fork(
        &mut self,
        path: &mut Path,
        other_way: impl FnOnce(&mut Self, &mut Path) -> Step,
    ) -> Step {
        self.spend(path.bulk())?;
        path.turns.has_chosen_since = true;
        let mut copy = path.clone();
        match other_way(self, &mut copy).and_then(|()| self.finish_step(&mut copy)) {
            Ok(()) => self.park(copy),
            Err(stop) => self.stop(stop),
        }
        Ok(())
    }

    fn park(&mut self, path: Path) {
        self.terms.effort.spend(STEP + path.frames.len());
        let position = path
            .frames
            .iter()
            .map(|frame| frame.call)
            .chain([path.place])
            .collect();
        self.waiting
            .entry(position)
            .or_insert_with(|| Vec::with_capacity(1))
            .push(path);
    }

    fn merge(&mut self, paths: Vec<Path>, with_values: bool) -> Vec<Path> {
        let mut merged = BTreeMap::new();
        for path in paths {
            if self.spend(path.bulk() / 2).is_err() {
                break;
            }
            match merged.entry(path.outline(with_values)) {
                Entry::Vacant(entry) => _ = entry.insert(path),
                Entry::Occupied(mut entry) => entry.get_mut().merge(&path, &mut self.terms),
            }
        }
        merged.into_values().collect()
    }

    fn stop(&mut self, stop: Stop) {
        match stop {
            Stop::Fault(kind) => _ = self.findings.faults.insert((self.here, kind)),
            Stop::Gap(kind) => _ = self.findings.gaps.entry(kind).or_insert(self.here),
            Stop::Impossible => {}
        }
    }
}
