//! The translated code of one run.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::{
    executor::{Fault, Operation, execute},
    operations::{FIRST_EXIT, FIRST_NON_INT, Margin, Register, Registers, ZERO},
    shadow::Shadow,
};
use crate::consensus::vm::{
    program::{Address, Program},
    run::{Run, RunResult},
    state::RunState,
};

/// A way out of translated code.
#[derive(Clone)]
pub(super) struct Exit {
    /// Where the run goes on.
    pub(super) pc: Address,
    pub(super) shadow: Shadow,
    /// The operation that takes it, if it may get a translation of its own.
    pub(super) owner: Option<u32>,
    pub(super) trail: Trail,
    pub(super) arrivals: u8,
}

impl Exit {
    /// Counts an arrival; true if the exit should be translated.
    pub(super) fn warm(&mut self, threshold: u8) -> bool {
        self.arrivals = self.arrivals.saturating_add(1);
        self.owner.is_some() && self.arrivals >= threshold
    }
}

/// How translation came to a place since the last join.
#[derive(Clone, Copy, Default)]
pub(super) struct Trail {
    pub(super) instructions: u16,
    /// Exits that it went through.
    pub(super) detours: u8,
    /// Those of them that were taken at the present instruction.
    pub(super) retries: u8,
}

/// The translation of a head for one arrangement of registers.
pub(super) struct Version {
    pub(super) start: u32,
    /// Holds that arrangement, and is taken when the margin does not fit.
    pub(super) exit: u32,
}

/// A place in the code at which translated code can be entered.
#[derive(Default)]
pub(super) struct Head {
    pub(super) versions: Vec<Version>,
    /// The start of the version that has nothing in registers.
    pub(super) entry: Option<u32>,
    /// Whether translated code leads here, and not just the step function.
    pub(super) is_join: bool,
}

pub(super) struct Heads {
    /// For each part and offset: the arrivals there or, from [`Self::FIRST`] up, a head's number.
    marks: [Vec<u32>; 2],
    heads: Vec<Head>,
}

impl Heads {
    const FIRST: u32 = 256;

    pub(super) fn get(&self, at: Address) -> Option<&Head> {
        self.heads
            .get(self.marks[at.part_index()][at.offset()].checked_sub(Self::FIRST)? as usize)
    }

    pub(super) fn get_or_add(&mut self, at: Address) -> &mut Head {
        let mark = &mut self.marks[at.part_index()][at.offset()];
        if *mark < Self::FIRST {
            *mark = Self::FIRST + self.heads.len() as u32;
            self.heads.push(Head::default());
        }
        &mut self.heads[(*mark - Self::FIRST) as usize]
    }

    pub(super) fn entry(&self, at: Address) -> Option<u32> {
        self.get(at)?.entry
    }

    /// Counts an arrival from the step function, and gives the count.
    pub(super) fn warm(&mut self, at: Address) -> u8 {
        let mark = &mut self.marks[at.part_index()][at.offset()];
        *mark += u32::from(*mark < Self::FIRST - 1);
        u8::try_from(*mark).unwrap_or(u8::MAX)
    }
}

pub(super) struct Translation {
    pub(super) registers: Registers,
    pub(super) operations: Vec<Operation>,
    pub(super) exits: Vec<Exit>,
    pub(super) heads: Heads,
    pub(super) margin: Margin,
    /// The time and memory spent on translating, in units of about one operation.
    pub(super) work: u64,
    constants: BTreeMap<u64, Register>,
}

impl Translation {
    pub(super) fn new(program: &Program<'_>) -> Self {
        let marks = program.part_lengths().map(|length| vec![0; length + 1]);
        Self {
            registers: Registers::new(),
            operations: Vec::new(),
            exits: Vec::new(),
            heads: Heads {
                marks,
                heads: Vec::new(),
            },
            margin: Margin::default(),
            work: 0,
            constants: BTreeMap::from([(0, ZERO), (1 << 32, FIRST_NON_INT)]),
        }
    }

    /// A register that always holds `bits`, while there are some left.
    pub(super) fn constant(&mut self, bits: u64) -> Option<Register> {
        if let Some(register) = self.constants.get(&bits) {
            return Some(*register);
        }
        let register = Register::try_from(usize::from(ZERO) + self.constants.len()).ok()?;
        self.constants.insert(bits, register);
        self.registers.set(register, bits);
        Some(register)
    }

    pub(super) fn add_exit(&mut self, exit: Exit) -> u32 {
        self.work += 4;
        self.exits.push(exit);
        FIRST_EXIT + self.exits.len() as u32 - 1
    }

    pub(super) fn exit(&self, exit: u32) -> &Exit {
        &self.exits[(exit - FIRST_EXIT) as usize]
    }

    pub(super) fn exit_mut(&mut self, exit: u32) -> &mut Exit {
        &mut self.exits[(exit - FIRST_EXIT) as usize]
    }

    /// Runs from the operation `start`, and gives the exit or the end of the operations.
    pub(super) fn execute(&mut self, run: &mut Run<'_>, start: u32) -> RunResult<u32> {
        let (place, fault) = execute(
            run,
            &self.operations,
            &mut self.registers,
            self.margin,
            start,
        );
        let Some(Fault {
            halt,
            height_before,
        }) = fault
        else {
            return Ok(place);
        };
        // This is only for those who look at the machine after a rejection.
        if let Some(failed) = run.program.instruction(run.state.pc()) {
            // After an underflow the shadow holds nothing but the results that never came.
            let below_operands = height_before.saturating_sub(failed.opcode.pops() as usize);
            self.exit(place).shadow.restore(
                below_operands + failed.opcode.pushes() as usize,
                &self.registers,
                run.state,
            );
        }
        Err(halt)
    }

    /// Hands the run back to the step function.
    pub(super) fn leave(&self, exit: u32, state: &mut RunState) {
        let Exit { pc, shadow, .. } = self.exit(exit);
        shadow.restore(state.stack().len(), &self.registers, state);
        shadow.tally.settle(state.meters_mut());
        state.set_pc(*pc);
    }
}
