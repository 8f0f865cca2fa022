//! Tools around the VM. No verdict depends on them. A module uses only those listed before it.
//!
//! An item marked `#[doc(hidden)]` is public only for the command, and is no part of the API.

#[cfg(any(feature = "serde", feature = "compilers"))]
mod hex_text;

#[cfg(feature = "serde")]
pub(crate) mod serde_forms;

#[cfg(feature = "compilers")]
pub mod lang;

#[cfg(feature = "wallet")]
pub mod wallet;

#[cfg(feature = "wallet")]
pub mod toll;

#[cfg(feature = "workbench")]
pub mod analysis;

#[cfg(feature = "workbench")]
pub mod workbench;

#[cfg(feature = "cases")]
pub mod cases;

#[cfg(feature = "fuzzing")]
pub mod fuzzing;

/// Losing one of these traits would break a user, and no signature would show it.
#[cfg(feature = "cli")]
const _: () = {
    const fn is_shared<T: Send + Sync + 'static>() {}
    is_shared::<(
        lang::Compiled,
        lang::Diagnostic,
        lang::StandardHost<std::io::Empty, Vec<u8>>,
    )>();
    is_shared::<(
        wallet::Key,
        wallet::MerkleTree,
        analysis::Report,
        analysis::CheckError,
    )>();
    is_shared::<(
        workbench::Profile,
        workbench::Printed,
        cases::Case,
        cases::Observed,
        cases::ReadError,
    )>();
    is_shared::<(
        toll::Contract,
        toll::Assets,
        toll::SignersFile,
        toll::SpendError,
    )>();
    is_shared::<(fuzzing::Generator, fuzzing::Spend, fuzzing::Violation)>();
};
