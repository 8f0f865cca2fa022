//! The checks before a run, and the witness and script that have passed them.

use super::meters::Meters;
use crate::consensus::{
    bytecode::{DecodeError, Instruction, canonical, gate, layout::Layout, script::ScriptRef},
    error::{ErrorKind, Part, Rejection},
    gas,
    opcode::Opcode,
    policy::Policy,
};

/// An offset in the script or, with the top bit set, in the witness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Address(u32);

impl Address {
    const WITNESS_BIT: u32 = 1 << 31;
    pub(super) const SCRIPT_START: Self = Self(0);
    pub(super) const WITNESS_START: Self = Self(Self::WITNESS_BIT);

    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        (self.0 & !Self::WITNESS_BIT) as usize
    }

    /// 0 for the script, 1 for the witness.
    #[inline(always)]
    pub(super) fn part_index(self) -> usize {
        (self.0 >> 31) as usize
    }

    pub(super) fn part(self) -> Part {
        [Part::Script, Part::Witness][self.part_index()]
    }

    /// Another offset in the same code.
    #[inline(always)]
    pub(super) fn at(self, offset: u32) -> Self {
        Self(self.0 & Self::WITNESS_BIT | offset)
    }

    /// The next byte.
    #[inline(always)]
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// A spend's code, and what decoding it yields.
#[derive(Clone, Debug)]
pub(super) struct Loader<'a> {
    script: ScriptRef<'a>,
    witness: &'a [u8],
    script_layout: Layout,
    witness_layout: Layout,
}

impl<'a> Loader<'a> {
    #[inline(always)]
    pub(super) fn new(script: ScriptRef<'a>, witness: &'a [u8]) -> Self {
        Self {
            script,
            witness,
            script_layout: Layout::default(),
            witness_layout: Layout::default(),
        }
    }

    /// Makes the checks in the order that the rules give, and pays for the bytes.
    #[inline(always)]
    pub(super) fn load(&mut self, policy: &Policy, meters: &mut Meters) -> Result<(), Rejection> {
        let (script, witness) = (self.script, self.witness);
        gate::check_size(witness, policy)
            .map_err(|fault| fault.rejection(Part::Witness, witness, 0))?;
        gate::check_size(script.code, policy)
            .map_err(|fault| fault.rejection(Part::Script, script.code, 0))?;

        let paid = meters
            .charge_in_full((witness.len() as u64 + script.code.len() as u64) * gas::CODE_BYTE);
        let gas_used = meters.gas_used();
        if !paid {
            return Err(Rejection {
                kind: ErrorKind::OutOfGas,
                part: Part::Script,
                offset: 0,
                opcode: None,
                gas_used,
            });
        }

        let in_witness =
            |fault: DecodeError| -> Rejection { fault.rejection(Part::Witness, witness, gas_used) };
        let in_script = |fault: DecodeError| -> Rejection {
            fault.rejection(Part::Script, script.code, gas_used)
        };
        self.witness_layout.read(witness).map_err(in_witness)?;
        let script_layout = match script.decoded() {
            Some(decoded) => decoded,
            None => self
                .script_layout
                .read(script.code)
                .map(|()| &self.script_layout),
        };
        let script_layout = script_layout.map_err(in_script)?;
        gate::check(witness, &self.witness_layout, Part::Witness, policy).map_err(in_witness)?;
        gate::check(script.code, script_layout, Part::Script, policy).map_err(in_script)?;
        if policy.canonical_witness {
            canonical::check(witness, &self.witness_layout, script.code, script_layout)
                .map_err(in_witness)?;
        }
        Ok(())
    }

    /// What [`load`](Self::load) has accepted.
    #[inline(always)]
    pub(super) fn program(&self) -> Program<'_> {
        let layout = self
            .script
            .decoded()
            .and_then(Result::ok)
            .unwrap_or(&self.script_layout);
        Program([
            Code {
                bytes: self.script.code,
                layout,
            },
            Code {
                bytes: self.witness,
                layout: &self.witness_layout,
            },
        ])
    }

    /// As [`Program::instruction`], but it outlives the loader.
    pub(super) fn instruction(&self, address: Address) -> Option<Instruction<'a>> {
        Instruction::at(
            [self.script.code, self.witness][address.part_index()],
            address.offset(),
        )
        .ok()
    }
}

pub(super) struct Code<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) layout: &'a Layout,
}

/// By [`Address::part_index`].
pub(super) struct Program<'a>(pub(super) [Code<'a>; 2]);

impl<'a> Program<'a> {
    #[inline(always)]
    pub(super) fn code(&self, address: Address) -> &Code<'a> {
        &self.0[address.part_index()]
    }

    /// `None` at the end of the code.
    #[inline(always)]
    pub(super) fn instruction(&self, address: Address) -> Option<Instruction<'a>> {
        Instruction::at(self.code(address).bytes, address.offset()).ok()
    }

    /// Where a false `if`, or an `else`, goes on.
    #[inline(always)]
    pub(super) fn skip_target(&self, branch: Address) -> Address {
        branch.at(self.code(branch).layout.skip_target(branch.offset()))
    }

    /// The instruction after the `;` of the `:` or `def` at `definition`.
    pub(super) fn after_definition(&self, definition: Address) -> Address {
        let layout = self.code(definition).layout;
        definition.at(layout.bodies[layout.body_index(definition.offset())].end + 1)
    }

    /// Whether `address` is in the body that begins at `start`.
    pub(super) fn is_within_body(&self, start: Address, address: Address) -> bool {
        (start.0..self.after_definition(Address(start.0 - 1)).0).contains(&address.0)
    }

    /// The bytes of witness and script together.
    pub(super) fn length(&self) -> u64 {
        self.0.iter().map(|code| code.bytes.len() as u64).sum()
    }

    pub(super) fn script_end(&self) -> Address {
        Address::SCRIPT_START.at(self.0[0].bytes.len() as u32)
    }

    pub(super) fn rejection(&self, kind: ErrorKind, address: Address, gas_used: u64) -> Rejection {
        let offset = address.offset();
        let opcode = self
            .code(address)
            .bytes
            .get(offset)
            .and_then(|byte| Opcode::from_byte(*byte));
        Rejection {
            kind,
            part: address.part(),
            offset,
            opcode,
            gas_used,
        }
    }
}
