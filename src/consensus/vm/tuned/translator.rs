//! The translator's loop, and its means: emitting operations, and moving values between the
//! machine and the shadow.

use super::{
    executor::Operation,
    operations::{Action, Binary, FIRST_EXIT, Kind, Margin, Register, TEMPORARIES, ZERO},
    shadow::{Entry, Shadow, Unboxed},
    translation::{Exit, Trail, Translation},
};
use crate::consensus::{
    gas,
    value::Value,
    vm::{
        program::Address,
        run::{Halt, Run},
    },
};

/// The most entries that stay in the shadow between instructions. With what one instruction adds,
/// they fit the temporaries.
pub(super) const STACK_ENTRIES: usize = 8;
pub(super) const RETURN_ENTRIES: usize = 4;
/// An instruction that is tried in more ways than this is left to the step function.
const MOST_RETRIES: u8 = 4;
/// More than one instruction adds to a tally. A base price is a byte, and a shuffle passes few values.
const ONE_INSTRUCTION: Margin = Margin {
    gas: u8::MAX as u64 + STACK_ENTRIES as u64 * gas::PASSED_VALUE,
    ram: 96,
};
/// No more instructions than this lie between two joins, so a tally fits its 16 bits.
pub(super) const LONGEST_TRAIL: u16 = 192;
const _: () = assert!(LONGEST_TRAIL as u64 * ONE_INSTRUCTION.gas <= u16::MAX as u64);
const _: () = assert!(LONGEST_TRAIL as u64 * ONE_INSTRUCTION.ram <= i16::MAX as u64);

/// Why translating stops, for now.
pub(super) enum Ending {
    /// It has reached translated code, which goes on at this operation.
    Resume(u32),
    /// The step function goes on, from this exit.
    Leave(u32),
    Halt(Halt),
}

pub(super) type Progress<T = ()> = Result<T, Ending>;

/// Whether an exit may get a translation of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Then {
    MayTranslate,
    AlwaysPlain,
}

/// Each operation is executed as it is emitted, so registers, shadow and machine together are
/// always the state of the run at `pc`.
pub(super) struct Translator<'t, 'r> {
    pub(super) code: &'t mut Translation,
    pub(super) run: &'t mut Run<'r>,
    pub(super) pc: Address,
    pub(super) shadow: Shadow,
    pub(super) trail: Trail,
    /// Other code may go on at this operation, so it is not fused with the one before.
    pub(super) label: usize,
}

impl<'t, 'r> Translator<'t, 'r> {
    pub(super) fn from_plain(
        code: &'t mut Translation,
        run: &'t mut Run<'r>,
        allowance: u64,
    ) -> Ending {
        let (pc, label) = (run.state.pc(), code.operations.len());
        let mut translator = Self {
            code,
            run,
            pc,
            shadow: Shadow::default(),
            trail: Trail::default(),
            label,
        };
        translator.add_version(label as u32);
        translator.translate(allowance)
    }

    pub(super) fn from_exit(
        code: &'t mut Translation,
        run: &'t mut Run<'r>,
        exit: u32,
        allowance: u64,
    ) -> Ending {
        let Exit {
            pc,
            shadow,
            owner: Some(owner),
            mut trail,
            ..
        } = code.exit(exit).clone()
        else {
            return Ending::Leave(exit);
        };
        let label = code.operations.len();
        code.operations[owner as usize].exit = label as u32;
        trail.detours = trail.detours.saturating_add(1);
        trail.retries += 1;
        Self {
            code,
            run,
            pc,
            shadow,
            trail,
            label,
        }
        .translate(allowance)
    }

    fn translate(mut self, allowance: u64) -> Ending {
        loop {
            let tally = self.shadow.tally;
            let needed = Margin {
                gas: u64::from(tally.gas) + ONE_INSTRUCTION.gas,
                ram: u64::from(tally.ram_rise) + ONE_INSTRUCTION.ram,
            };
            if self.code.work >= allowance || !needed.fits(self.run.state.meters()) {
                return self.leave(Then::MayTranslate);
            }
            self.code.work += 1;
            // Checked here, where every way to an instruction passes: an exit leads to one too.
            let is_too_long = self.trail.instructions >= LONGEST_TRAIL;
            if let Err(ending) = if is_too_long {
                self.join()
            } else {
                self.translate_instruction()
            } {
                return ending;
            }
        }
    }

    /// Counts the instruction that has been translated, and goes on at `next`.
    pub(super) fn count(&mut self, gas: u64, ram_change: i64, next: Address) {
        debug_assert!(
            gas <= ONE_INSTRUCTION.gas && ram_change.unsigned_abs() <= ONE_INSTRUCTION.ram
        );
        debug_assert!(self.trail.instructions < LONGEST_TRAIL);
        let tally = &mut self.shadow.tally;
        tally.gas += gas as u16;
        tally.ram_change += ram_change as i16;
        tally.ram_rise = tally.ram_rise.max(tally.ram_change.max(0).cast_unsigned());
        let margin = &mut self.code.margin;
        margin.gas = margin.gas.max(tally.gas.into());
        margin.ram = margin.ram.max(tally.ram_rise.into());
        self.trail.instructions += 1;
        self.trail.retries = 0;
        self.pc = next;
    }

    /// An exit to the present state, for the next operation.
    pub(super) fn exit_here(&mut self, then: Then) -> u32 {
        let may_translate = then == Then::MayTranslate && self.trail.retries < MOST_RETRIES;
        let owner = may_translate.then_some(self.code.operations.len() as u32);
        self.code.add_exit(Exit {
            pc: self.pc,
            shadow: self.shadow.clone(),
            owner,
            trail: self.trail,
            arrivals: 0,
        })
    }

    /// Ends the translated code here.
    pub(super) fn leave(&mut self, then: Then) -> Ending {
        let exit = self.exit_here(then);
        self.append(Action::Exit, exit);
        Ending::Leave(exit)
    }

    /// Adds an operation without executing it, and gives its index.
    pub(super) fn append(&mut self, action: Action, exit: u32) -> u32 {
        self.code.work += 1;
        let index = self.code.operations.len() as u32;
        self.code
            .operations
            .push(Operation::new(action, exit, index));
        index
    }

    /// Adds and executes an operation that never takes an exit.
    pub(super) fn emit(&mut self, action: Action) -> Progress {
        self.emit_with_exit(action, FIRST_EXIT)
    }

    /// Adds and executes an operation that passes now, and otherwise retries this instruction.
    pub(super) fn emit_guard(&mut self, action: Action) -> Progress {
        let exit = self.exit_here(Then::MayTranslate);
        self.emit_with_exit(action, exit)
    }

    pub(super) fn emit_with_exit(&mut self, action: Action, exit: u32) -> Progress {
        let index = self.append(action, exit);
        match self.code.execute(self.run, index).map_err(Ending::Halt)? {
            exit if exit >= FIRST_EXIT => {
                // Either the margin ran out, and the exit is the state after the operation; or the
                // step function is about to reject the script, and nothing comes here again.
                self.append(Action::Exit, exit);
                Err(Ending::Leave(exit))
            }
            _ => Ok(()),
        }
    }

    /// The last two actions, if they may become one.
    pub(super) fn last_two(&self) -> Option<(Action, Action)> {
        self.code.operations[self.label..]
            .last_chunk()
            .map(|[first, second]| (first.action(), second.action()))
    }

    /// Puts `action` in place of the last two, with the exit of the second.
    pub(super) fn fuse(&mut self, action: Action) {
        let Some(Operation { exit, .. }) = self.code.operations.pop() else {
            return;
        };
        let index = self.code.operations.len() - 1;
        self.code.operations[index] = Operation::new(action, exit, index as u32);
        if let Some(owner) = self
            .code
            .exits
            .last_mut()
            .and_then(|exit| exit.owner.as_mut())
            && *owner as usize > index
        {
            *owner = index as u32;
        }
    }

    /// A temporary that the shadow does not use. Results go where their operands were if they can,
    /// so that a loop ends with its numbers where it began.
    pub(super) fn free_register(&self, preferred: &[Register]) -> Register {
        let mut used = 0_u64;
        for value in self
            .shadow
            .unboxed()
            .filter(|value| value.register < TEMPORARIES)
        {
            used |= 1 << value.register;
        }
        let free =
            |register: &Register| -> bool { *register < TEMPORARIES && used >> register & 1 == 0 };
        preferred
            .iter()
            .copied()
            .find(free)
            .unwrap_or(used.trailing_ones() as Register)
    }

    pub(super) fn push(&mut self, register: Register, kind: Kind) {
        self.shadow
            .stack
            .push(Entry::Unboxed(Unboxed { register, kind }));
    }

    pub(super) fn pop(&mut self, count: usize) {
        self.shadow
            .stack
            .truncate(self.shadow.stack.len().saturating_sub(count));
    }

    pub(super) fn push_constant(&mut self, bits: u64, kind: Kind) -> Progress {
        let register = match self.code.constant(bits) {
            Some(register) => register,
            None => {
                let to = self.free_register(&[]);
                self.emit(Action::Set {
                    to,
                    high: (bits >> 32) as u32,
                    low: bits as u32,
                })?;
                to
            }
        };
        self.push(register, kind);
        Ok(())
    }

    /// Puts the result of `action` on `x` and `y` in place of `consumed` entries.
    pub(super) fn compute(
        &mut self,
        action: impl FnOnce(Binary) -> Action,
        (x, y): (Register, Register),
        consumed: usize,
        kind: Kind,
        exit: u32,
    ) -> Progress {
        self.pop(consumed);
        let to = self.free_register(&[x, y]);
        let action = action(Binary { to, x, y });
        self.emit_with_exit(action, exit)?;
        if x >= ZERO && y >= ZERO && !matches!(action, Action::Fetch { .. }) {
            // Constants give the same result every time, so the operation need not stay.
            self.code.operations.pop();
            return self.push_constant(self.code.registers.get(to), kind);
        }
        self.push(to, kind);
        self.fuse_arithmetic();
        Ok(())
    }

    /// Fuses the last two operations if the first one's result serves only the second.
    fn fuse_arithmetic(&mut self) {
        let Some((first, second)) = self.last_two() else {
            return;
        };
        let spent = |first: Binary, second: Binary| -> bool {
            first.to == second.to || !self.shadow.uses(first.to)
        };
        match (first, second) {
            (Action::Mul(product), Action::Add(sum))
                if (sum.x == product.to) != (sum.y == product.to) && spent(product, sum) =>
            {
                let addend = if sum.x == product.to { sum.y } else { sum.x };
                self.fuse(Action::MulAdd(
                    Binary {
                        to: sum.to,
                        ..product
                    },
                    addend,
                ));
            }
            (Action::Flag(flag, test), Action::Flag(truth, sense))
                if (truth.x, truth.y) == (flag.to, ZERO) && spent(flag, truth) =>
            {
                if let Some(test) = test.compared_with_zero(sense) {
                    self.fuse(Action::Flag(
                        Binary {
                            to: truth.to,
                            ..flag
                        },
                        test,
                    ));
                }
            }
            _ => {}
        }
    }

    /// The value with `above` values above it, if the machine holds it.
    pub(super) fn held(&self, above: usize) -> Option<&Value> {
        let depth = self.shadow.held_among(above);
        (self.shadow.entry(above) == Entry::Held)
            .then(|| self.run.state.stack().iter().rev().nth(depth))?
    }

    /// The kind of the value with `above` values above it, if a register could hold it.
    pub(super) fn kind(&self, above: usize) -> Option<Kind> {
        match self.shadow.entry(above) {
            Entry::Unboxed(value) => Some(value.kind),
            _ => self.held(above).and_then(Kind::of),
        }
    }

    /// Brings the value with `above` values above it into a register, if one can hold it.
    pub(super) fn unbox(&mut self, above: usize) -> Progress<Option<Unboxed>> {
        if let Entry::Unboxed(value) = self.shadow.entry(above) {
            return Ok(Some(value));
        }
        let Some(kind) = self.kind(above) else {
            return Ok(None);
        };
        let value = Unboxed {
            register: self.free_register(&[]),
            kind,
        };
        self.emit_guard(Action::Take {
            to: value.register,
            kind,
            depth: self.shadow.held_among(above) as u8,
        })?;
        *self.entry_mut(above) = Entry::Unboxed(value);
        Ok(Some(value))
    }

    /// Brings the top two values into registers if both fit there; the lower one comes first.
    pub(super) fn unbox_two(&mut self) -> Progress<Option<(Unboxed, Unboxed)>> {
        if self.kind(0).is_none() || self.kind(1).is_none() {
            return Ok(None);
        }
        let top = self.unbox(0)?;
        Ok(self.unbox(1)?.zip(top))
    }

    /// The entry with `above` entries above it. Some guard must have shown that it exists.
    pub(super) fn entry_mut(&mut self, above: usize) -> &mut Entry {
        while self.shadow.stack.len() <= above {
            self.shadow.stack.insert(0, Entry::Held);
        }
        let index = self.shadow.stack.len() - 1 - above;
        &mut self.shadow.stack[index]
    }

    /// Has the machine hold the value with `above` values above it.
    pub(super) fn put(&mut self, above: usize) -> Progress {
        let depth = self.shadow.held_among(above) as u8;
        match self.shadow.entry(above) {
            Entry::Held => return Ok(()),
            Entry::Unboxed(Unboxed { register, kind }) => self.emit(Action::Put {
                from: register,
                kind,
                depth,
            })?,
            Entry::Function(function) => self.emit(Action::PutFunction { function, depth })?,
        }
        *self.entry_mut(above) = Entry::Held;
        Ok(())
    }

    /// Leaves at most `kept` entries in the shadow of the stack.
    pub(super) fn spill_stack(&mut self, kept: usize) -> Progress {
        while self.shadow.stack.len() > kept {
            self.put(self.shadow.stack.len() - 1)?;
            self.shadow.stack.remove(0);
        }
        Ok(())
    }

    pub(super) fn spill_returns(&mut self, kept: usize) -> Progress {
        while self.shadow.returns.len() > kept {
            let Unboxed { register, kind } = self.shadow.returns.remove(0);
            self.emit(Action::PutReturn {
                from: register,
                kind,
            })?;
        }
        Ok(())
    }
}
