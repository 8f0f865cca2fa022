//! Where the generator's choices come from.

/// Each statement starts on a new row of this many bytes. So a changed byte seldom shifts the
/// meaning of later ones, and a shrinker that deletes a row deletes about one statement.
pub(super) const ROW_BYTES: usize = 16;

/// Reads choices from a tape of bytes. Zero is always the simplest choice, and follows the end.
#[derive(Debug)]
pub(super) struct Dice<'a> {
    tape: &'a [u8],
    position: usize,
}

impl<'a> Dice<'a> {
    pub(super) fn new(tape: &'a [u8]) -> Self {
        Self { tape, position: 0 }
    }

    /// Moves to the start of a row; false if there is none left.
    pub(super) fn next_row(&mut self) -> bool {
        self.position = self.position.next_multiple_of(ROW_BYTES);
        self.position < self.tape.len()
    }

    pub(super) fn byte(&mut self) -> u8 {
        self.position += 1;
        self.tape.get(self.position - 1).copied().unwrap_or(0)
    }

    /// A number below `bound`, or 0. Only the first 65,536 can come up.
    pub(super) fn below(&mut self, bound: u32) -> u32 {
        let high = if bound > 256 { self.byte() } else { 0 };
        u32::from(u16::from_be_bytes([high, self.byte()])) % bound.max(1)
    }

    pub(super) fn index(&mut self, length: usize) -> usize {
        self.below(length as u32) as usize
    }

    pub(super) fn one_in(&mut self, times: u8) -> bool {
        self.byte() % times == times - 1
    }

    pub(super) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.index(options.len())]
    }

    /// Picks each option as often as its weight says.
    pub(super) fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        let mut lot = self.below(options.iter().map(|(weight, _)| weight).sum());
        for &(weight, option) in options {
            match lot.checked_sub(weight) {
                Some(rest) => lot = rest,
                None => return option,
            }
        }
        options[0].1
    }

    /// Any amount of noise for one byte of tape.
    pub(super) fn noise(&mut self) -> SplitMix {
        SplitMix(self.byte().into())
    }

    /// An int that is small, at an edge or random.
    pub(super) fn int(&mut self) -> u32 {
        match self.below(5) {
            0 | 1 => self.below(8),
            2 => self.byte().into(),
            3 => (1_u32 << self.below(32)).wrapping_sub(self.below(3)),
            _ if self.one_in(4) => u32::MAX - self.below(3),
            _ => self.noise().next() as u32,
        }
    }

    /// A long that is small, at an edge or random.
    pub(super) fn long(&mut self) -> i64 {
        match self.below(5) {
            0 | 1 => (self.byte() as i8 % 8).into(),
            2 => self.int().into(),
            3 => self.pick(&[
                -1,
                i64::MAX,
                i64::MIN,
                i64::MIN + 1,
                1 << 32,
                -(1 << 32),
                1 << 62,
            ]),
            _ => self.noise().next() as i64 >> self.below(48),
        }
    }

    /// Bytes of a length at which a value's form or price changes.
    pub(super) fn bytes(&mut self) -> Vec<u8> {
        let length = self.pick(&[
            0, 1, 2, 3, 4, 5, 7, 8, 9, 12, 16, 31, 32, 33, 55, 64, 65, 200,
        ]);
        if self.one_in(6) {
            vec![0; length]
        } else {
            self.noise().bytes(length)
        }
    }
}

/// SplitMix64. It is written out here so that no dependency's update can change what a seed gives.
#[derive(Debug)]
pub(super) struct SplitMix(pub(super) u64);

impl SplitMix {
    pub(super) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub(super) fn bytes(&mut self, length: usize) -> Vec<u8> {
        core::iter::repeat_with(|| self.next().to_be_bytes())
            .flatten()
            .take(length)
            .collect()
    }

    pub(super) fn digest(&mut self) -> [u8; 32] {
        core::array::from_fn(|_| self.next() as u8)
    }
}

#[cfg(test)]
mod tests {
    use super::SplitMix;

    #[test]
    fn split_mix_gives_its_published_sequence() {
        let mut random = SplitMix(0);
        assert_eq!(
            [random.next(), random.next()],
            [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]
        );
    }
}
