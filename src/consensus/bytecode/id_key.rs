//! A function's or a coin's id, in the form in which ids are compared.

/// An id as four words, which compare as its bytes do, but faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct IdKey(u64, u64, u64, u64);

impl IdKey {
    #[inline(always)]
    pub(crate) fn new(id: &[u8; 32]) -> Self {
        let (words, _) = id.as_chunks();
        let word = |index: usize| u64::from_be_bytes(words[index]);
        Self(word(0), word(1), word(2), word(3))
    }
}
