//! What can be asked of any value, and how it is copied and shown.

use core::{fmt, mem};

use triomphe::Arc;

use super::{
    list::Elements,
    repr::{Blob, List, Repr, Value},
    size::{CELL_RAM, MAX_DEPTH},
};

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
        Self::from_list(List::from_elements(elements))
    }

    #[inline(always)]
    pub(crate) const fn from_list(list: List) -> Self {
        Self(Repr::List(list))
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
            // The lowest byte is the length.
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
            Repr::Blob(blob) => blob.length as u64,
            Repr::List(list) => u64::from(list.length()),
        }
    }

    /// The RAM that the rules count for this value, whatever it shares with others.
    #[inline(always)]
    pub fn ram(&self) -> u64 {
        match &self.0 {
            Repr::Int(_) | Repr::Long(_) | Repr::Short(_) => CELL_RAM,
            Repr::Blob(blob) => CELL_RAM + blob.length as u64,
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

    /// Whether its size is one cell, in which case it owns no memory.
    #[inline(always)]
    pub(crate) fn is_one_cell(&self) -> bool {
        let is_short_binary = matches!(self.0, Repr::Int(_) | Repr::Long(_) | Repr::Short(_));
        let is_empty_list = matches!(&self.0, Repr::List(list) if list.is_empty());
        // `|` makes both tests, so a mix of numbers and empty lists has no branch to mispredict.
        is_short_binary | is_empty_list
    }

    /// Where its bytes or its first link lie in memory, if another value has them too.
    pub(crate) fn shared_address(&self) -> Option<usize> {
        match &self.0 {
            Repr::Blob(blob) if !blob.is_unique() => Some(blob.as_ptr().addr()),
            Repr::List(List(Some(link))) if !link.is_unique() => Some(link.as_ptr().addr()),
            _ => None,
        }
    }

    /// An equal value that shares no memory with this one, and has touched none of its reference
    /// counts. It recurses as deep as the value is, and takes time by its size.
    pub(crate) fn deep_copy(&self) -> Self {
        match &self.0 {
            Repr::Int(_) | Repr::Long(_) | Repr::Short(_) => self.clone(),
            Repr::Blob(blob) => Self::binary(blob.bytes()),
            Repr::List(list) => Self::list(list.elements().map(Self::deep_copy)),
        }
    }

    /// Moves the value out, and leaves the int 0.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> Self {
        mem::replace(self, Self::int(0))
    }

    /// `*self = value`, with no call if the old value owns no memory.
    #[inline(always)]
    pub(crate) fn set(&mut self, value: Self) {
        mem::replace(self, value).release();
    }

    /// Drops the value, with no call if it owns no memory.
    #[inline(always)]
    pub(crate) fn release(self) {
        match self.0 {
            Repr::Int(_) | Repr::Long(_) | Repr::Short(_) => mem::forget(self),
            Repr::Blob(blob) => Blob::release(blob),
            Repr::List(list) => drop(list),
        }
    }

    /// Swaps word by word. `mem::swap` moves both words at once, and a processor stalls when it
    /// must read at once what was just written in two.
    #[inline(always)]
    pub(crate) fn swap(&mut self, other: &mut Self) {
        let theirs = mem::replace(other, self.take());
        // What is forgotten is the int that `take` left.
        mem::forget(mem::replace(self, theirs));
    }

    /// Only an embedder can build a list deeper than `levels_left` starts at. Its inside is left out.
    fn write(&self, out: &mut fmt::Formatter<'_>, levels_left: u32) -> fmt::Result {
        let Some(elements) = self.as_list() else {
            out.write_str("0x")?;
            for byte in self.as_bytes().unwrap_or_default().iter() {
                write!(out, "{byte:02x}")?;
            }
            return Ok(());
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
