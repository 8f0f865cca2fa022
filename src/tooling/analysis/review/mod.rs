//! Turns findings into warnings. What must hold on all paths is said only if all were followed.

mod list;
mod wording;

mod checks;
mod ways;

mod all;

pub(super) use all::review;
