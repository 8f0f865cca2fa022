//! What follows from a path's knowledge for the safety of a lock: who chooses a value, whether two
//! values differ, whether a join reads in one way, and whether arithmetic can wrap.
//!
//! Each answer errs towards doubt, and one that is reassuring stays so as the path learns more.

mod order;

mod known;

mod choices;
mod distinct;
mod joins;
mod ranges;
mod wraps;

mod pins;

mod keys;

pub(super) use choices::Candidate;
pub(super) use known::Known;
pub(super) use pins::Pins;
pub(super) use wraps::Wrap;
