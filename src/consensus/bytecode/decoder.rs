//! Bytes to instructions.

use core::{error::Error, fmt, iter::FusedIterator};

use crate::consensus::{
    error::{ErrorKind, Part, Rejection},
    opcode::{Immediate, Opcode, ROWS, Row},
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
        let Extent { row, end } = Extent::at(code, offset)?;
        let immediate = &code[offset + 1..end];
        let operand = match row.immediate {
            Immediate::No => Operand::None,
            Immediate::InByte => Operand::Int((code[offset] - row.byte).into()),
            Immediate::Int(_) => Operand::Int(big_endian(immediate) as u32),
            Immediate::Long => Operand::Long(big_endian(immediate) as i64),
            Immediate::Distance => Operand::Distance(big_endian(immediate) as i32),
            // The length comes first.
            Immediate::Sized => Operand::Binary(&immediate[4..]),
        };
        Ok(Self {
            offset,
            end,
            opcode: row.opcode,
            operand,
        })
    }
}

/// The number in up to 8 bytes.
#[inline(always)]
fn big_endian(bytes: &[u8]) -> u64 {
    let mut number = 0;
    for byte in bytes {
        number = (number << 8) | u64::from(*byte);
    }
    number
}

/// An instruction whose immediate has not been read. Finding its end takes no branch on its opcode
/// but for `binary`, since code without a pattern would make each such branch slow.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) row: &'static Row,
    /// Where the next instruction starts.
    pub(super) end: usize,
}

impl Extent {
    #[inline(always)]
    pub(super) fn at(code: &[u8], offset: usize) -> Result<Self, DecodeError> {
        let truncated = DecodeError::new(ErrorKind::Truncated, offset);
        let Some([byte, rest @ ..]) = code.get(offset..) else {
            return Err(truncated);
        };
        let Some(row) = &ROWS[usize::from(*byte)] else {
            return Err(DecodeError::new(ErrorKind::UnknownOpcode, offset));
        };
        // A `u64`, as the length that a `binary` claims could overflow a 32-bit `usize`.
        let mut width = u64::from(row.width);
        if row.immediate == Immediate::Sized {
            let length = rest.first_chunk().ok_or(truncated)?;
            width += u64::from(u32::from_be_bytes(*length));
        }
        if width > (code.len() - offset) as u64 {
            return Err(truncated);
        }
        let end = offset + width as usize;
        Ok(Self { row, end })
    }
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
    #[inline(always)]
    pub(crate) fn new(kind: ErrorKind, offset: usize) -> Self {
        Self { kind, offset }
    }

    /// The rejection for this fault in `code`.
    #[cold]
    pub(crate) fn rejection(self, part: Part, code: &[u8], gas_used: u64) -> Rejection {
        let opcode = match self.kind {
            // Its offset is a length, at which no instruction need start.
            ErrorKind::ScriptTooLarge => None,
            _ => code.get(self.offset).copied().and_then(Opcode::from_byte),
        };
        Rejection {
            kind: self.kind,
            part,
            offset: self.offset,
            opcode,
            gas_used,
        }
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} at offset {}: {}",
            self.kind,
            self.offset,
            self.kind.meaning()
        )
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
        self.offset = match read {
            Ok(instruction) => instruction.end,
            Err(_) => self.code.len(),
        };
        Some(read)
    }
}

impl FusedIterator for Decoder<'_> {}
