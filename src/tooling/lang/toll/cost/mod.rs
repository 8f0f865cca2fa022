//! What spends cost: the search for the cheapest way, and the bounds that hold without any facts.

pub(crate) mod bounds;
mod policy;
mod prices;
mod ram;
pub(crate) mod walk;
pub(crate) mod way;

pub(super) use policy::check_policy;
pub(crate) use policy::excess;
