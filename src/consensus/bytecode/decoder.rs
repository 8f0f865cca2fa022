//! Bytes to instructions.

use core::{error::Error, fmt, iter::FusedIterator};

use crate::consensus::{
    error::{ErrorKind, Part, Rejection},
    opcode::{Immediate, Opcode, ROWS},
};

/// The immediate of an [`Instruction`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operand<'a> {
    /// The opcode takes none.
    None,
    /// What `int0`, `int1`, `int2` or `int4` pushes.
    Int(u32),
    /// What `long` pushes.
    Long(i64),
    /// What `binary` pushes.
    Binary(&'a [u8]),
    /// How far `jump` or `jump_if` goes, counted from the next instruction.
    Distance(i32),
}

/// One decoded instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Instruction<'a> {
    /// Where it starts.
    pub offset: usize,
    /// Where the next one starts.
    pub end: usize,
    /// What it does.
    pub opcode: Opcode,
    /// Its immediate.
    pub operand: Operand<'a>,
}

impl<'a> Instruction<'a> {
    /// Where a jump lands; `None` for other instructions, and before the start of the code.
    #[inline]
    pub fn jump_target(&self) -> Option<usize> {
        match self.operand {
            Operand::Distance(distance) => self.end.checked_add_signed(distance as isize),
            _ => None,
        }
    }

    /// Reads the instruction that starts at `offset`.
    #[inline(always)]
    pub(crate) fn at(code: &'a [u8], offset: usize) -> Result<Self, DecodeError> {
        let fault = |kind: ErrorKind| -> DecodeError { DecodeError { kind, offset } };
        let (&byte, rest) =
            code.get(offset..).and_then(<[u8]>::split_first).ok_or(fault(ErrorKind::Truncated))?;
        let row = ROWS[usize::from(byte)].as_ref().ok_or(fault(ErrorKind::UnknownOpcode))?;
        let (operand, width) = match row.immediate {
            Immediate::No => (Operand::None, 0),
            Immediate::InByte => (Operand::Int(u32::from(byte - row.byte)), 0),
            wide => read_operand(wide, rest).ok_or(fault(ErrorKind::Truncated))?,
        };
        Ok(Self { offset, end: offset + 1 + width, opcode: row.opcode, operand })
    }
}

#[inline(always)]
fn read_operand(immediate: Immediate, rest: &[u8]) -> Option<(Operand<'_>, usize)> {
    Some(match immediate {
        Immediate::No | Immediate::InByte => return None,
        Immediate::Int(width) => {
            let bytes = rest.get(..usize::from(width))?;
            (Operand::Int(bytes.iter().fold(0, |high, low| high << 8 | u32::from(*low))), bytes.len())
        }
        Immediate::Long => (Operand::Long(i64::from_be_bytes(*rest.first_chunk()?)), 8),
        Immediate::Distance => (Operand::Distance(i32::from_be_bytes(*rest.first_chunk()?)), 4),
        Immediate::Sized => {
            let (length, rest) = rest.split_first_chunk()?;
            let bytes = rest.get(..usize::try_from(u32::from_be_bytes(*length)).ok()?)?;
            (Operand::Binary(bytes), 4 + bytes.len())
        }
    })
}

/// A fault that code has before it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DecodeError {
    /// What is wrong.
    pub kind: ErrorKind,
    /// At which byte.
    pub offset: usize,
}

impl DecodeError {
    pub(crate) fn rejection(self, part: Part, code: &[u8], gas_used: u64) -> Rejection {
        let byte = code.get(self.offset).filter(|_| self.kind != ErrorKind::ScriptTooLarge);
        let opcode = byte.and_then(|byte| Opcode::from_byte(*byte));
        Rejection { kind: self.kind, part, offset: self.offset, opcode, gas_used }
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} at offset {}: {}", self.kind, self.offset, self.kind.meaning())
    }
}

impl Error for DecodeError {}

/// Iterates over the instructions of `code`, and stops after the first error.
///
/// This reads bytes only. [`Script`](crate::Script) also checks nesting, jumps and the policy.
///
/// ```
/// use tollscript::bytecode::decode;
///
/// let words: Result<Vec<_>, _> = decode(&[141, 21, 50]).map(|i| i.map(|i| i.opcode.word())).collect();
/// assert_eq!(words?, ["int0", "dup", "+"]);
/// # Ok::<(), tollscript::bytecode::DecodeError>(())
/// ```
pub fn decode(code: &[u8]) -> Decoder<'_> {
    Decoder { code, offset: 0 }
}

/// The iterator that [`decode`] returns.
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    code: &'a [u8],
    offset: usize,
}

impl<'a> Iterator for Decoder<'a> {
    type Item = Result<Instruction<'a>, DecodeError>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.offset >= self.code.len() {
            return None;
        }
        let read = Instruction::at(self.code, self.offset);
        self.offset = read.map_or(self.code.len(), |instruction| instruction.end);
        Some(read)
    }
}

impl FusedIterator for Decoder<'_> {}
