//! Tools around the VM. No verdict depends on them. A module uses only those listed before it.

#[cfg(any(feature = "serde", feature = "compilers"))]
mod hex_text;

#[cfg(feature = "serde")]
pub(crate) mod serde_forms;

#[cfg(feature = "compilers")]
pub mod lang;

#[cfg(feature = "wallet")]
pub mod wallet;

#[cfg(feature = "workbench")]
pub mod analysis;

#[cfg(feature = "workbench")]
pub mod workbench;

#[cfg(feature = "cases")]
pub mod cases;

#[cfg(feature = "fuzzing")]
pub mod fuzzing;
