//! Hands a block's spends out to its threads, in order, a few at a time.

use core::ops::Range;

/// The most spends that a thread takes at a time. Its batch goes on from one chunk to the next.
const MAX_CHUNK: usize = 64;

/// Spends in a row that one thread is to run.
pub(super) struct Chunk {
    pub(super) indices: Range<usize>,
    /// The gas of the chunks that were finished by then. All of them come before this one, so the
    /// spends before this one have at least this much.
    pub(super) gas_before: u128,
    /// About how many spends each of the other threads can still take. `None` with one thread.
    pub(super) left_for_each_other: Option<usize>,
}

pub(super) struct Schedule {
    spends_left: Range<usize>,
    threads: usize,
    gas_finished: u128,
}

impl Schedule {
    pub(super) fn new(spend_count: usize, threads: usize) -> Self {
        Self {
            spends_left: 0..spend_count,
            threads,
            gas_finished: 0,
        }
    }

    pub(super) fn add_finished_gas(&mut self, gas: u128) {
        self.gas_finished += gas;
    }

    pub(super) fn next_chunk(&mut self) -> Option<Chunk> {
        let left = self.spends_left.len();
        if left == 0 {
            return None;
        }
        // Chunks shrink towards the end, so that the threads finish together.
        let size = left.div_ceil(4 * self.threads).min(MAX_CHUNK);
        let start = self.spends_left.start;
        self.spends_left.start += size;
        let other_threads = self.threads - 1;
        Some(Chunk {
            indices: start..start + size,
            gas_before: self.gas_finished,
            left_for_each_other: (other_threads > 0).then(|| (left - size) / other_threads),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_cover_the_block_in_order_and_end_with_single_spends() {
        let mut schedule = Schedule::new(1000, 2);
        let (mut next, mut last_size) = (0, MAX_CHUNK);
        while let Some(Chunk { indices, .. }) = schedule.next_chunk() {
            assert!(indices.start == next && indices.len() <= last_size);
            (next, last_size) = (indices.end, indices.len());
        }
        assert_eq!((next, last_size), (1000, 1));
    }
}
