//! How values are stored.

use alloc::boxed::Box;

use triomphe::Arc;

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
    /// More than 8 bytes.
    Blob(Arc<Blob>),
    List(List),
}

/// Digests, keys and function ids fit in a blob's own allocation.
pub(super) const INLINE_BLOB_BYTES: usize = 32;

/// A binary of more than 8 bytes. It owns exactly its bytes, so a slice never pins a larger buffer.
#[derive(PartialEq, Eq)]
pub(crate) struct Blob {
    /// Nearly every instruction asks for it, so it is at hand whatever the storage.
    pub(super) length: usize,
    pub(super) storage: Storage,
}

/// The tag is a whole word so that the bytes are aligned, which makes copying them faster.
#[derive(PartialEq, Eq)]
#[repr(u64)]
pub(super) enum Storage {
    /// The bytes past the length are zero.
    Inline([u8; INLINE_BLOB_BYTES]),
    Boxed(Box<[u8]>),
}

/// A chain of links, whose end other lists may share.
#[derive(Clone)]
pub(crate) struct List(pub(super) Option<Arc<Link>>);

/// One element of a list. The measures are of the list that starts here. They saturate far above
/// any policy's limits, so a list that an embedder builds too large still counts as too large.
#[derive(Clone)]
pub(super) struct Link {
    pub(super) head: Value,
    pub(super) tail: List,
    pub(super) ram: u32,
    pub(super) length: u32,
    pub(super) depth: u32,
}
