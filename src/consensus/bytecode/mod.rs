//! Encoding and decoding of scripts.

mod builder;
pub(crate) mod canonical;
mod decoder;
pub(crate) mod gate;
pub(crate) mod id_key;
pub(crate) mod layout;
pub(crate) mod script;

pub use builder::{BuildError, Builder, Label};
pub use decoder::{DecodeError, Decoder, Instruction, Operand, decode};
pub use script::CheckError;
