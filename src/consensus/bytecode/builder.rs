//! Instructions to bytes.

use alloc::vec::Vec;
use core::{error::Error, fmt};

use super::decoder::Operand;
use crate::consensus::{
    opcode::{INT0_COUNT, Immediate, Opcode},
    policy::MAX_BYTES,
    value::{MAX_DEPTH, Value},
};

/// A place to jump to, made by [`Builder::label`] and good for that builder only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(usize);

/// Encodes a script or a witness. The first mistake is kept, and [`finish`](Self::finish)
/// reports it.
///
/// ```
/// use tollscript::{Opcode, bytecode::Builder};
///
/// let key = [7; 32];
/// let script = Builder::new().op(Opcode::TxHash).binary(&key).op(Opcode::VerifySig).finish()?;
/// assert_eq!(script.len(), 39);
/// # Ok::<(), tollscript::bytecode::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    code: Vec<u8>,
    /// Where each label is, once it is bound.
    places: Vec<Option<usize>>,
    /// The end of each jump, and where it goes.
    jumps: Vec<(usize, Label)>,
    mistake: Option<BuildError>,
}

impl Builder {
    /// An empty script.
    pub fn new() -> Self {
        Self::default()
    }

    /// Where the next instruction will start.
    pub fn offset(&self) -> usize {
        self.code.len()
    }

    /// Adds an opcode that takes no immediate.
    pub fn op(&mut self, opcode: Opcode) -> &mut Self {
        self.instruction(opcode, Operand::None)
    }

    /// Adds several opcodes that take no immediate.
    pub fn ops(&mut self, opcodes: &[Opcode]) -> &mut Self {
        for opcode in opcodes {
            self.op(*opcode);
        }
        self
    }

    /// Pushes an int, in its shortest encoding.
    pub fn int(&mut self, number: u32) -> &mut Self {
        self.instruction(Opcode::shortest_for_int(number), Operand::Int(number))
    }

    /// Pushes a long.
    pub fn long(&mut self, number: i64) -> &mut Self {
        self.instruction(Opcode::Long, Operand::Long(number))
    }

    /// Pushes a binary.
    pub fn binary(&mut self, bytes: &[u8]) -> &mut Self {
        self.instruction(Opcode::Binary, Operand::Binary(bytes))
    }

    /// Pushes any value, in the form that a canonical witness must have.
    pub fn value(&mut self, value: &Value) -> &mut Self {
        // This also bounds the recursion, and the time on a list that shares its parts.
        if value.ram() > MAX_BYTES || value.depth() > MAX_DEPTH {
            return self.refuse(BuildError::TooLarge);
        }
        if let Some(number) = value.as_int() {
            self.int(number);
        } else if let Some(number) = value.as_long() {
            self.long(number);
        } else if let Some(bytes) = value.as_bytes() {
            self.binary(&bytes);
        } else if let Some(elements) = value.as_list() {
            for element in elements {
                self.value(element);
            }
            self.op(Opcode::Nil);
            for _ in 0..value.length() {
                self.op(Opcode::Cons);
            }
        }
        self
    }

    /// Adds exactly this opcode and immediate, as the decoder gives them.
    pub fn instruction(&mut self, opcode: Opcode, operand: Operand<'_>) -> &mut Self {
        let byte = opcode.byte();
        match (opcode.row().immediate, operand) {
            (Immediate::No, Operand::None) => self.raw(&[byte]),
            (Immediate::InByte, Operand::Int(number)) if number < u32::from(INT0_COUNT) => {
                self.raw(&[byte + number as u8])
            }
            (Immediate::Int(width), Operand::Int(number))
                if u64::from(number) >> (8 * width) == 0 =>
            {
                self.raw(&[byte])
                    .raw(&number.to_be_bytes()[4 - usize::from(width)..])
            }
            (Immediate::Long, Operand::Long(number)) => {
                self.raw(&[byte]).raw(&number.to_be_bytes())
            }
            (Immediate::Distance, Operand::Distance(distance)) => {
                self.raw(&[byte]).raw(&distance.to_be_bytes())
            }
            (Immediate::Sized, Operand::Binary(bytes)) => self
                .raw(&[byte])
                .raw(&(bytes.len() as u32).to_be_bytes())
                .raw(bytes),
            _ => self.refuse(BuildError::WrongOperand(opcode)),
        }
    }

    /// Adds code that is already encoded.
    pub fn raw(&mut self, code: &[u8]) -> &mut Self {
        if self.code.len() as u64 + code.len() as u64 > MAX_BYTES {
            return self.refuse(BuildError::TooLarge);
        }
        self.code.extend_from_slice(code);
        self
    }

    /// Makes a label, to be placed once by [`bind`](Self::bind), before or after its jumps.
    pub fn label(&mut self) -> Label {
        self.places.push(None);
        Label(self.places.len() - 1)
    }

    /// Places `label` at the next instruction.
    pub fn bind(&mut self, label: Label) -> &mut Self {
        match self.places.get_mut(label.0) {
            Some(place @ None) => *place = Some(self.code.len()),
            _ => return self.refuse(BuildError::MisplacedLabel),
        }
        self
    }

    /// Adds a `jump` to `label`.
    pub fn jump(&mut self, label: Label) -> &mut Self {
        self.jump_with(Opcode::Jump, label)
    }

    /// Adds a `jump_if` to `label`.
    pub fn jump_if(&mut self, label: Label) -> &mut Self {
        self.jump_with(Opcode::JumpIf, label)
    }

    /// Takes the bytes, and leaves the builder empty. Nesting is not checked here:
    /// [`Script::check`](crate::Script::check) does that.
    ///
    /// # Errors
    /// The first mistake made while building.
    pub fn finish(&mut self) -> Result<Vec<u8>, BuildError> {
        let Self {
            mut code,
            places,
            jumps,
            mistake,
        } = core::mem::take(self);
        if let Some(mistake) = mistake {
            return Err(mistake);
        }
        for (end, label) in jumps {
            let Some(&Some(place)) = places.get(label.0) else {
                return Err(BuildError::MisplacedLabel);
            };
            // Both are at most 2^30, so the difference fits.
            let distance = place as i32 - end as i32;
            code[end - 4..end].copy_from_slice(&distance.to_be_bytes());
        }
        Ok(code)
    }

    fn jump_with(&mut self, opcode: Opcode, label: Label) -> &mut Self {
        self.instruction(opcode, Operand::Distance(0));
        self.jumps.push((self.code.len(), label));
        self
    }

    fn refuse(&mut self, mistake: BuildError) -> &mut Self {
        self.mistake.get_or_insert(mistake);
        self
    }
}

/// A mistake in the use of a [`Builder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildError {
    /// The immediate is missing, of the wrong kind, or too large for this opcode.
    WrongOperand(Opcode),
    /// A label was jumped to and never placed, or was placed twice.
    MisplacedLabel,
    /// The code or a value is larger or deeper than any policy allows.
    TooLarge,
}

impl fmt::Display for BuildError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongOperand(opcode) => write!(out, "`{opcode}` cannot take this immediate"),
            Self::MisplacedLabel => out.write_str("a label must be placed exactly once"),
            Self::TooLarge => out.write_str("larger or deeper than any policy allows"),
        }
    }
}

impl Error for BuildError {}
