//! Making binaries, and reading their bytes.

use alloc::vec;
use core::{fmt, ops::Deref};

use triomphe::Arc;

use super::{
    repr::{Blob, INLINE_BLOB_BYTES, Repr, Value},
    size::MAX_CELL_BYTES,
};

impl Blob {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        match self {
            Self::Inline { bytes, length } => &bytes[..usize::from(*length)],
            Self::Boxed(bytes) => bytes,
        }
    }
}

/// The bytes of a binary [`Value`]. Dereferences to `[u8]`.
#[derive(Clone, Copy, Default)]
pub struct Bytes<'a> {
    /// The bytes of a blob. Without them, those of a shorter binary are copied to `inline`.
    shared: Option<&'a [u8]>,
    inline: [u8; 8],
    inline_length: u8,
}

impl Deref for Bytes<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self.shared {
            Some(bytes) => bytes,
            None => &self.inline[..usize::from(self.inline_length)],
        }
    }
}

impl AsRef<[u8]> for Bytes<'_> {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl fmt::Debug for Bytes<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(out)
    }
}

impl Value {
    /// A binary that holds a copy of `bytes`.
    #[inline(always)]
    pub fn binary(bytes: &[u8]) -> Self {
        match bytes.try_into() {
            Ok(digest) => Self::digest(digest),
            Err(_) if bytes.len() > INLINE_BLOB_BYTES => Self::blob(Blob::Boxed(bytes.into())),
            Err(_) => Self::binary_with(bytes.len(), |out| out.copy_from_slice(bytes)),
        }
    }

    /// A binary of `length` bytes, written in place by `fill` over zeros.
    #[inline]
    pub(crate) fn binary_with(length: usize, fill: impl FnOnce(&mut [u8])) -> Self {
        if length > INLINE_BLOB_BYTES {
            let mut bytes = vec![0; length];
            fill(&mut bytes);
            return Self::blob(Blob::Boxed(bytes.into()));
        }
        if length > MAX_CELL_BYTES {
            let mut bytes = [0; INLINE_BLOB_BYTES];
            fill(&mut bytes[..length]);
            return Self::blob(Blob::Inline {
                bytes,
                length: length as u8,
            });
        }
        let mut bytes = [0; 8];
        fill(&mut bytes[..length]);
        let bits = u64::from_be_bytes(bytes);
        Self(match length {
            4 => Repr::Int(bits >> 32),
            8 => Repr::Long(bits),
            _ => Repr::Short(bits | length as u64),
        })
    }

    /// `front` and then `back`, as one binary.
    #[inline]
    pub(crate) fn joined(front: &[u8], back: &[u8]) -> Self {
        Self::binary_with(front.len() + back.len(), |joined| {
            joined[..front.len()].copy_from_slice(front);
            joined[front.len()..].copy_from_slice(back);
        })
    }

    #[inline]
    pub(crate) fn digest(bytes: [u8; 32]) -> Self {
        Self::blob(Blob::Inline { bytes, length: 32 })
    }

    /// Becomes `bytes`, in the same allocation if nothing else shares it.
    #[inline]
    pub(crate) fn overwrite_with_digest(&mut self, bytes: [u8; 32]) {
        if let Repr::Blob(shared) = &mut self.0
            && let Some(blob) = Arc::get_mut(shared)
        {
            *blob = Blob::Inline { bytes, length: 32 };
        } else {
            *self = Self::digest(bytes);
        }
    }

    #[inline]
    fn blob(blob: Blob) -> Self {
        Self(Repr::Blob(Arc::new(blob)))
    }

    /// The bytes, if this is a binary.
    #[inline(always)]
    pub fn as_bytes(&self) -> Option<Bytes<'_>> {
        let (bits, inline_length) = match &self.0 {
            Repr::Int(bits) => (bits << 32, 4),
            Repr::Long(bits) => (*bits, 8),
            Repr::Short(packed) => (*packed, *packed as u8),
            Repr::Blob(blob) => {
                return Some(Bytes {
                    shared: Some(blob.bytes()),
                    ..Bytes::default()
                });
            }
            Repr::List(_) => return None,
        };
        Some(Bytes {
            shared: None,
            inline: bits.to_be_bytes(),
            inline_length,
        })
    }
}
