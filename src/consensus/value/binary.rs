//! Making binaries, and reading their bytes.

use alloc::{boxed::Box, vec};
use core::{fmt, ops::Deref};

use triomphe::Arc;

use super::{
    repr::{Blob, INLINE_BLOB_BYTES, Repr, Storage, Value},
    size::MAX_CELL_BYTES,
};

impl Blob {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        match &self.storage {
            Storage::Inline(bytes) => &bytes[..self.length],
            Storage::Boxed(bytes) => bytes,
        }
    }

    /// Drops a reference. The last owner only reads the count, which spares an atomic write.
    #[inline(never)]
    pub(super) fn release(blob: Arc<Self>) {
        drop(Arc::try_unwrap(blob));
    }

    #[inline]
    fn inline(bytes: [u8; INLINE_BLOB_BYTES], length: usize) -> Self {
        let storage = Storage::Inline(bytes);
        Self { length, storage }
    }

    /// For more than [`INLINE_BLOB_BYTES`].
    #[inline]
    fn boxed(bytes: Box<[u8]>) -> Self {
        Self {
            length: bytes.len(),
            storage: Storage::Boxed(bytes),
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
            Err(_) if bytes.len() > INLINE_BLOB_BYTES => Self::blob(Blob::boxed(bytes.into())),
            Err(_) => Self::binary_with(bytes.len(), |out| out.copy_from_slice(bytes)),
        }
    }

    /// A binary of `length` bytes, written in place by `fill` over zeros.
    #[inline]
    pub(crate) fn binary_with(length: usize, fill: impl FnOnce(&mut [u8])) -> Self {
        if length > INLINE_BLOB_BYTES {
            let mut bytes = vec![0; length];
            fill(&mut bytes);
            return Self::blob(Blob::boxed(bytes.into()));
        }
        if length > MAX_CELL_BYTES {
            let mut bytes = [0; INLINE_BLOB_BYTES];
            fill(&mut bytes[..length]);
            return Self::blob(Blob::inline(bytes, length));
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

    /// Puts `back` after the bytes of this value, which must be a binary.
    #[inline]
    pub(crate) fn append_bytes(&mut self, back: &[u8]) {
        let front = self.as_bytes().unwrap_or_default();
        let length = front.len() + back.len();
        if length > INLINE_BLOB_BYTES {
            let joined = [&front, back].concat();
            self.overwrite_with(Blob::boxed(joined.into()));
        } else {
            *self = Self::binary_with(length, |joined| {
                joined[..front.len()].copy_from_slice(&front);
                joined[front.len()..].copy_from_slice(back);
            });
        }
    }

    #[inline]
    pub(crate) fn digest(bytes: [u8; 32]) -> Self {
        Self::blob(Blob::inline(bytes, 32))
    }

    #[inline]
    pub(crate) fn overwrite_with_digest(&mut self, bytes: [u8; 32]) {
        self.overwrite_with(Blob::inline(bytes, 32));
    }

    /// Becomes `new`, in the same allocation if nothing else shares it.
    #[inline(always)]
    fn overwrite_with(&mut self, new: Blob) {
        if let Repr::Blob(shared) = &mut self.0
            && let Some(blob) = Arc::get_mut(shared)
        {
            blob.length = new.length;
            blob.storage = new.storage;
        } else {
            self.set(Self::blob(new));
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
