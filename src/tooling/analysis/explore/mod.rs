//! Follows every path through a script, for every witness and context at once.
//!
//! Paths wait for each other in the order of the code. Where too many meet, they are merged, which
//! forgets some of what each knew but keeps their number from doubling at each branch.

mod explorer;

mod accept;
mod comparisons;
mod control;
mod doubts;
mod operations;
mod signature;
mod step;
mod tracking;

mod schedule;

pub(super) use schedule::explore;
