//! How the threads on a block tell each other to stop.

use core::sync::atomic::{AtomicUsize, Ordering};

/// The index from which no spend's result is wanted. It only ever falls.
///
/// It spares work and decides nothing: the verdict is read from the results, in order. So a thread
/// that sees it fall late does no harm, and relaxed atomics are enough.
pub(super) struct Cutoff(AtomicUsize);

impl Cutoff {
    pub(super) fn new() -> Self {
        Self(AtomicUsize::new(usize::MAX))
    }

    pub(super) fn wants(&self, index: usize) -> bool {
        index < self.0.load(Ordering::Relaxed)
    }

    /// The block is refused at `index` or before it. That spend's own result is still wanted.
    pub(super) fn stop_after(&self, index: usize) {
        self.0.fetch_min(index + 1, Ordering::Relaxed);
    }

    /// Runs `work`. If it panics there will be no result at all, so every thread is told to stop.
    #[cfg(feature = "threads")]
    pub(super) fn stop_on_panic(&self, work: impl FnOnce()) {
        struct StopOnDrop<'a>(&'a Cutoff);

        impl Drop for StopOnDrop<'_> {
            fn drop(&mut self) {
                self.0.0.store(0, Ordering::Relaxed);
            }
        }

        let guard = StopOnDrop(self);
        work();
        core::mem::forget(guard);
    }
}
