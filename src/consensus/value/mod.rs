//! The two kinds of value: binaries and lists.
//!
//! Values are immutable and shared, and know their size, length and depth, so that copying and
//! measuring one takes constant time.

mod binary;
mod list;

use core::{fmt, mem};

use triomphe::Arc;

pub use binary::Bytes;
pub(crate) use binary::{Blob, INLINE_BLOB_BYTES};
pub use list::Elements;
pub(crate) use list::List;

/// The RAM of a binary of up to 8 bytes, of an empty list, and of each link of a list.
pub(crate) const CELL_RAM: u64 = 16;
/// The deepest list that a script may hold.
pub(crate) const MAX_DEPTH: u32 = 64;

/// The RAM that the rules count for a binary of `length` bytes.
#[inline]
pub(crate) const fn binary_ram(length: u64) -> u64 {
    if length <= 8 {
        CELL_RAM
    } else {
        CELL_RAM + length
    }
}

/// A binary or a list of values. Cloning takes constant time.
///
/// An *int* is a binary of 4 bytes and a *long* one of 8, both big-endian.
///
/// ```
/// use tollscript::Value;
///
/// assert_eq!(Value::binary(&[0, 0, 1, 0]).as_int(), Some(256));
/// let pair = Value::list([Value::long(-1), Value::binary(b"hi")]);
/// assert_eq!(pair.to_string(), "[0xffffffffffffffff, 0x6869]");
/// ```
#[derive(PartialEq, Eq)]
pub struct Value(pub(crate) Repr);

/// Each length has exactly one form, so derived equality is the rules' equality.
///
/// Every payload is one machine word, which lets the compiler keep a value in two registers.
#[derive(PartialEq, Eq)]
pub(crate) enum Repr {
    /// 4 bytes, as a number below 2^32.
    Int(u64),
    /// 8 bytes, as a number.
    Long(u64),
    /// Any other length below 8: the bytes from the top down, and the length in the lowest.
    Short(u64),
    Blob(Arc<Blob>),
    List(List),
}

impl Value {
    /// A binary of 4 bytes.
    #[inline]
    pub const fn int(number: u32) -> Self {
        Self(Repr::Int(number as u64))
    }

    /// A binary of 8 bytes.
    #[inline]
    pub const fn long(number: i64) -> Self {
        Self(Repr::Long(number as u64))
    }

    /// The int 1 or 0.
    #[inline]
    pub const fn flag(truth: bool) -> Self {
        Self::int(truth as u32)
    }

    /// The empty list.
    #[inline]
    pub const fn nil() -> Self {
        Self(Repr::List(List::EMPTY))
    }

    /// A list of `elements`, in order. A script that is handed one deeper than 64 is rejected.
    pub fn list(elements: impl IntoIterator<Item = Value>) -> Self {
        Self(Repr::List(List::from_elements(elements)))
    }

    /// The number, if this is a binary of 4 bytes.
    #[inline]
    pub fn as_int(&self) -> Option<u32> {
        match self.0 {
            Repr::Int(bits) => Some(bits as u32),
            _ => None,
        }
    }

    /// The number, if this is a binary of 8 bytes.
    #[inline]
    pub fn as_long(&self) -> Option<i64> {
        match self.0 {
            Repr::Long(bits) => Some(bits as i64),
            _ => None,
        }
    }

    /// The elements, if this is a list.
    pub fn as_list(&self) -> Option<Elements<'_>> {
        match &self.0 {
            Repr::List(list) => Some(list.elements()),
            _ => None,
        }
    }

    /// Whether this is a list.
    #[inline]
    pub fn is_list(&self) -> bool {
        matches!(self.0, Repr::List(_))
    }

    /// Whether a binary has a non-zero byte. A list is neither true nor false.
    #[inline]
    pub fn truth(&self) -> Option<bool> {
        match &self.0 {
            Repr::Int(bits) | Repr::Long(bits) => Some(*bits != 0),
            Repr::Short(packed) => Some(packed >> 8 != 0),
            // No early exit, so that the loop is vectorised.
            Repr::Blob(blob) => Some(blob.bytes().iter().fold(0, |any, byte| any | byte) != 0),
            Repr::List(_) => None,
        }
    }

    /// The number of bytes or of elements.
    #[inline(always)]
    pub fn length(&self) -> u64 {
        match &self.0 {
            Repr::Int(_) => 4,
            Repr::Long(_) => 8,
            Repr::Short(packed) => packed & 0xff,
            Repr::Blob(blob) => blob.bytes().len() as u64,
            Repr::List(list) => u64::from(list.length()),
        }
    }

    /// The RAM that the rules count for this value, whatever it shares with others.
    #[inline(always)]
    pub fn ram(&self) -> u64 {
        match &self.0 {
            Repr::Int(_) | Repr::Long(_) | Repr::Short(_) => CELL_RAM,
            Repr::Blob(blob) => CELL_RAM + blob.bytes().len() as u64,
            Repr::List(list) => list.ram(),
        }
    }

    /// 0 for a binary; for a list, 1 more than its deepest element's.
    #[inline]
    pub fn depth(&self) -> u32 {
        match &self.0 {
            Repr::List(list) => list.depth(),
            _ => 0,
        }
    }

    /// Whether its size is one cell. Both tests are made, so that a mix of numbers and empty lists
    /// leaves no branch to mispredict.
    #[inline(always)]
    pub(crate) fn is_one_cell(&self) -> bool {
        let (is_small, is_nil) = match &self.0 {
            Repr::Int(bits) | Repr::Long(bits) | Repr::Short(bits) => (true, *bits == 0),
            Repr::Blob(_) => (false, false),
            Repr::List(list) => (false, list.is_empty()),
        };
        is_small | is_nil
    }

    /// Drops the value, with no call if it owns no memory.
    #[inline(always)]
    pub(crate) fn release(self) {
        match self.0 {
            Repr::Int(_) | Repr::Long(_) | Repr::Short(_) => mem::forget(self),
            Repr::Blob(blob) => drop(blob),
            Repr::List(list) => drop(list),
        }
    }

    /// Swaps word by word. `mem::swap` moves both words at once, and a processor stalls when it
    /// must read at once what was just written in two.
    #[inline(always)]
    pub(crate) fn swap(&mut self, other: &mut Self) {
        let theirs = mem::replace(other, mem::replace(self, Self::int(0)));
        mem::forget(mem::replace(self, theirs));
    }

    fn write(&self, out: &mut fmt::Formatter<'_>, levels_left: u32) -> fmt::Result {
        let Some(elements) = self.as_list() else {
            out.write_str("0x")?;
            let bytes = self.as_bytes().unwrap_or_default();
            return bytes.iter().try_for_each(|byte| write!(out, "{byte:02x}"));
        };
        if levels_left == 0 {
            return out.write_str("[...]");
        }
        out.write_str("[")?;
        for (index, element) in elements.enumerate() {
            if index > 0 {
                out.write_str(", ")?;
            }
            element.write(out, levels_left - 1)?;
        }
        out.write_str("]")
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Repr::Int(bits) => Repr::Int(*bits),
            Repr::Long(bits) => Repr::Long(*bits),
            Repr::Short(packed) => Repr::Short(*packed),
            Repr::Blob(blob) => Repr::Blob(Arc::clone(blob)),
            Repr::List(list) => Repr::List(list.clone()),
        })
    }
}

/// Binaries as `0x` and hex, lists in brackets: the way Forth source writes them.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, MAX_DEPTH)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
