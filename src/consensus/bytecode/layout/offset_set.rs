//! A set of offsets in code, with one bit for each.

use alloc::vec::Vec;

#[derive(Clone, Debug, Default)]
pub(super) struct OffsetSet {
    /// The offsets below 64, so that short code needs no allocation.
    first_word: u64,
    later_words: Vec<u64>,
}

impl OffsetSet {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.first_word = 0;
        self.later_words.clear();
    }

    /// Makes room for the offsets from 0 to `highest`.
    #[inline(always)]
    pub(super) fn allow_up_to(&mut self, highest: usize) {
        if highest / 64 > self.later_words.len() {
            self.later_words.resize(highest / 64, 0);
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, offset: usize) {
        self.insert_if(true, offset);
    }

    /// Takes no branch on `condition`, which hostile code could make unpredictable.
    #[inline(always)]
    pub(super) fn insert_if(&mut self, condition: bool, offset: usize) {
        let word = match offset / 64 {
            0 => &mut self.first_word,
            index => &mut self.later_words[index - 1],
        };
        *word |= u64::from(condition) << (offset % 64);
    }

    #[inline(always)]
    pub(super) fn contains(&self, offset: usize) -> bool {
        let word = match offset / 64 {
            0 => self.first_word,
            index => self.later_words.get(index - 1).copied().unwrap_or(0),
        };
        word >> (offset % 64) & 1 == 1
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::OffsetSet;

    #[test]
    fn offsets_on_both_sides_of_a_word_stay_apart() {
        let offsets = [0, 63, 64, 127, 128];
        let mut set = OffsetSet::default();
        set.allow_up_to(128);
        for offset in offsets {
            set.insert(offset);
        }
        set.insert_if(false, 5);
        let members: Vec<usize> = (0..1_000).filter(|offset| set.contains(*offset)).collect();
        assert_eq!(members, offsets);
    }
}
