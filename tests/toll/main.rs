//! Toll: the language, its errors and warnings, its promises, and the planner.

#![cfg(feature = "wallet")]

#[cfg(feature = "workbench")]
mod by_hand;
mod checked;
mod conditions;
mod errors;
mod grammar;
mod limits;
mod planner;
mod promises;
mod signers;
mod summary;
mod support;
mod testing;
mod values;
mod vectors;
mod warnings;
