//! The source languages, and what they share: reading files, source maps and diagnostics.
//!
//! [`compile()`] turns a [`Source`] into bytecode, and [`explain`] tells a rejection at its source
//! line. A front end is a parser and a lowering into the shared emitter.

// Source text and diagnostics.
pub(crate) mod diagnostic;
pub(crate) mod display;
mod invisible;
pub(crate) mod limits;
pub(crate) mod source;
mod source_errors;
pub(crate) mod source_map;
mod sources;
pub(crate) mod text;
mod warnings;

// What the front ends build, and build it with.
mod canonical;
mod compiled;
pub(crate) mod emitter;
mod explain;
pub(crate) mod host;
mod idioms;
mod language;
mod listing;

// The front ends. None uses another.
mod forth;
mod nsg;
mod shrek;
mod slg;
mod splash;
pub(crate) mod toll;

// What chooses among them.
mod compile;

pub use compile::compile;
pub use compiled::{Compiled, Function};
pub use diagnostic::Diagnostic;
#[doc(hidden)]
pub use display::suggest;
pub use display::{printable, show_value};
pub use explain::explain;
pub use forth::disassemble;
pub use host::{StandardHost, literal::LiteralError};
pub use language::{Language, Options};
pub use limits::MAX_SOURCE_BYTES;
pub use source::{Location, Source};
pub use text::{TextError, decode_hex, decode_text};
