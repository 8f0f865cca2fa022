//! End-to-end tests: each runs the built command in an empty folder.

#![cfg(feature = "cli")]

mod support;

mod address;
mod block;
mod check;
mod compile;
mod contracts;
mod habits;
#[cfg(unix)]
mod locks;
mod manual;
#[cfg(unix)]
mod native;
mod overwriting;
mod pages;
mod run;
mod saved_files;
mod signers;
mod slips;
mod standard;
mod stored;
mod toll;
mod tx;
mod vectors;
mod verify;
mod wallet;
mod watching;
