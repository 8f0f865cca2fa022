//! The translated code of one run: its operations, side exits and heads.

use alloc::{collections::BTreeMap, vec::Vec};

use super::{
    budget::{Budget, work},
    executor::{Code, Failure, Shortcuts, Stop, encode},
    operation::{ExitId, Operation, Place, Start},
    pending::{Pending, Reserve},
    registers::{RegisterSet, Registers},
    snapshot::Snapshot,
};
use crate::consensus::vm::{
    program::Address,
    run::{Run, RunResult},
    state::RunState,
};

/// The most operations, or exits, in any translation. So many still fit a
/// processor's second cache, and their indexes fit 16 bits.
pub(super) const MOST_OPERATIONS: usize = 8_192;

/// How a trace has come to a point since the last head.
#[derive(Clone, Copy, Default)]
pub(super) struct Path {
    /// 1 for each instruction, and 1 for each 4 units of its operations' work.
    pub(super) length: u16,
    /// The failed guards that it went through.
    pub(super) detours: u8,
    /// The side exits that it went through at the present instruction.
    pub(super) retries: u8,
    /// Whether it has gone through a side exit, and by no backward jump since.
    pub(super) may_pass_loop: bool,
    /// The registers that held values at that head.
    pub(super) head_registers: RegisterSet,
}

/// A point in a trace, with all that is needed to hand the run back to the
/// step function there, or to translate on from there.
#[derive(Clone, Default)]
pub(super) struct Point {
    /// The next instruction.
    pub(super) pc: Address,
    pub(super) snapshot: Snapshot,
    pub(super) pending: Pending,
    pub(super) path: Path,
}

/// Why there is a side exit, which decides what may become of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ExitKind {
    /// A guard has failed. If that happens often, it gets a trace.
    Guard,
    /// Translating stopped here for lack of budget or room, and may go on.
    Unfinished,
    /// Only the step function can go on from here.
    Final,
}

struct Exit {
    point: Point,
    kind: ExitKind,
    /// The operation that takes it.
    owner: Place,
    times_taken: u8,
}

/// An instruction at which traces start. It has a trace, or *version*, for each
/// of a few shapes of snapshot. So the numbers of a loop can stay in registers
/// from one round to the next.
#[derive(Default)]
struct Head {
    /// The snapshot that each expects is that of its exit.
    versions: Vec<Start>,
    /// The version that expects nothing in registers. The step function can
    /// enter only that one.
    entry: Option<Start>,
    /// Whether a trace jumps here, and not just the step function.
    is_jump_target: bool,
}

pub(super) struct Translation {
    registers: Registers,
    code: Code,
    exits: Vec<Exit>,
    heads: BTreeMap<Address, Head>,
    reserve: Reserve,
    capacity: usize,
    has_seams: bool,
    /// How many have been translated.
    instructions: u64,
}

/// Running it.
impl Translation {
    /// It is full at `capacity` operations or exits, though the instruction
    /// that fills it is finished.
    pub(super) fn new(capacity: usize) -> Self {
        Self {
            registers: Registers::new(),
            code: Code::new(),
            exits: Vec::new(),
            heads: BTreeMap::new(),
            reserve: Reserve::default(),
            capacity: capacity.min(MOST_OPERATIONS),
            has_seams: false,
            instructions: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.capacity);
    }

    /// How much of its capacity it uses.
    fn size(&self) -> usize {
        usize::from(self.end().0).max(self.exits.len())
    }

    /// Whether a trace was recorded in several goes. Where they meet, it has
    /// no shortcuts, and may have a detour.
    pub(super) fn has_seams(&self) -> bool {
        self.has_seams
    }

    /// The work of a visit. In a large translation, its search is longer and
    /// misses the nearest cache.
    pub(super) fn visit_work(&self) -> u64 {
        work::VISIT + self.size() as u64 / 8
    }

    /// Where the step function can enter at `pc`.
    pub(super) fn entry(&self, pc: Address) -> Option<Start> {
        self.heads.get(&pc)?.entry
    }

    #[inline]
    pub(super) fn reserve_fits(&self, state: &RunState) -> bool {
        self.reserve.fits(state.meters())
    }

    /// Runs a slice from `place`, and pays for it.
    #[inline]
    pub(super) fn run_slice(
        &mut self,
        place: Place,
        run: &mut Run<'_>,
        budget: &mut Budget,
    ) -> RunResult<Stop> {
        let slice = self
            .code
            .run_slice(place, run, &mut self.registers, self.reserve);
        budget.account(work::SLICE + slice.work, slice.saved);
        match (slice.failure, slice.stop) {
            (None, stop) => Ok(stop),
            (Some(failure), stop) => {
                if let Stop::Exit(exit) = stop {
                    self.restore_after(&failure, exit, run);
                }
                Err(failure.halt)
            }
        }
    }

    /// No verdict depends on this. It is for those who look at the machine
    /// after a rejection.
    #[cold]
    fn restore_after(&self, failure: &Failure, exit: ExitId, run: &mut Run<'_>) {
        let Some(failed) = run.program.instruction(run.state.pc()) else {
            return;
        };
        // The snapshot ends with boxed entries for results that never came.
        // Counting as if they had, all else goes below the operands. After an
        // underflow there is nothing else.
        let (pops, pushes) = (failed.opcode.pops(), failed.opcode.pushes());
        let height = failure.height_before.saturating_sub(pops as usize) + pushes as usize;
        let snapshot = &self.point(exit).snapshot;
        snapshot.restore(height, &self.registers, run.state);
    }

    /// Hands the run back to the step function.
    pub(super) fn leave(&self, exit: ExitId, state: &mut RunState, budget: &mut Budget) {
        let point = self.point(exit);
        let height = state.stack().len();
        point.snapshot.restore(height, &self.registers, state);
        point.pending.settle(state.meters_mut());
        state.set_pc(point.pc);

        let restoring = work::RESTORE * point.snapshot.size() as u64;
        budget.account(restoring + point.pending.work(), point.pending.saved());
    }

    /// Counts that `exit` is taken. Gives how often it has been, if it may get
    /// a trace.
    pub(super) fn count_exit(&mut self, exit: ExitId) -> Option<u8> {
        let exit = &mut self.exits[usize::from(exit.0)];
        exit.times_taken = exit.times_taken.saturating_add(1);
        (exit.kind != ExitKind::Final).then_some(exit.times_taken)
    }
}

/// Adding to it.
impl Translation {
    pub(super) fn is_full(&self) -> bool {
        self.size() >= self.capacity
    }

    pub(super) fn registers(&self) -> &Registers {
        &self.registers
    }

    pub(super) fn registers_mut(&mut self) -> &mut Registers {
        &mut self.registers
    }

    pub(super) fn instructions(&self) -> u64 {
        self.instructions
    }

    pub(super) fn count_instruction(&mut self) {
        self.instructions += 1;
    }

    pub(super) fn reserve_for(&mut self, pending: &Pending) {
        self.reserve.cover(pending);
    }

    /// The place of the next operation to be added.
    pub(super) fn end(&self) -> Place {
        self.code.end()
    }

    /// Adds an operation, which becomes the owner of its `exit`.
    pub(super) fn push(&mut self, operation: Operation, exit: Option<ExitId>) {
        if let Some(exit) = exit {
            self.exits[usize::from(exit.0)].owner = self.end();
        }
        self.code
            .push(encode(operation, exit.unwrap_or_default(), Shortcuts::NONE));
    }

    /// Encodes the operation at `place` again. Its exit has no trace yet.
    pub(super) fn take_shortcuts(
        &mut self,
        place: Place,
        operation: Operation,
        exit: Option<ExitId>,
        shortcuts: Shortcuts,
    ) {
        let threaded = encode(operation, exit.unwrap_or_default(), shortcuts);
        self.code.replace(place, threaded);
    }

    pub(super) fn pop(&mut self) {
        self.code.pop();
    }

    pub(super) fn add_exit(&mut self, point: Point, kind: ExitKind) -> ExitId {
        let id = ExitId(self.exits.len() as u16);
        self.exits.push(Exit {
            point,
            kind,
            owner: self.end(),
            times_taken: 0,
        });
        id
    }

    pub(super) fn point(&self, exit: ExitId) -> &Point {
        &self.exits[usize::from(exit.0)].point
    }

    /// Makes `exit` lead to the operations that are added next, and gives the
    /// point at which those start.
    pub(super) fn link_to_end(&mut self, exit: ExitId) -> Point {
        let Exit { kind, owner, .. } = self.exits[usize::from(exit.0)];
        let mut point = self.point(exit).clone();
        self.has_seams |= kind == ExitKind::Unfinished;
        if kind == ExitKind::Unfinished && owner.0 + 1 == self.end().0 {
            // The owner does nothing but exit, so the trace can take its place.
            self.code.pop();
            return point;
        }
        self.code.link_side_to_end(owner);
        point.pending.add_work(Operation::EXIT_WORK);
        point.path.length += Operation::EXIT_WORK / 4;
        point.path.retries += 1;
        if kind == ExitKind::Guard {
            point.path.detours = point.path.detours.saturating_add(1);
            point.path.may_pass_loop = true;
        }
        point
    }

    pub(super) fn versions(&self, pc: Address) -> &[Start] {
        self.heads.get(&pc).map_or(&[], |head| &head.versions)
    }

    /// Adds a version, which expects the snapshot of its exit.
    pub(super) fn add_version(&mut self, version: Start) {
        let point = &self.exits[usize::from(version.exit.0)].point;
        let head = self.heads.entry(point.pc).or_default();
        head.versions.push(version);
        if point.snapshot.size() == 0 {
            head.entry = Some(version);
        }
    }

    pub(super) fn is_jump_target(&self, pc: Address) -> bool {
        self.heads.get(&pc).is_some_and(|head| head.is_jump_target)
    }

    pub(super) fn mark_jump_target(&mut self, pc: Address) {
        self.heads.entry(pc).or_default().is_jump_target = true;
    }
}
