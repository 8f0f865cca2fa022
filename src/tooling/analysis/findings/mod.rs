//! What the paths have shown, all together.

mod comparisons;
mod marks;

mod history;

mod record;

pub(super) use comparisons::{ComparisonSite, Foregone};
pub(super) use history::{DeadWay, Event, Point, Reason, Survey, Way};
pub(super) use marks::{Mark, Site, Use};
pub(super) use record::{Findings, KeyFlaw, Suspicion};
