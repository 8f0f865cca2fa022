//! Good and bad spends and a crash, on a fresh network.

mod report;
mod spends;

mod story;

pub use story::run;
