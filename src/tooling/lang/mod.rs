//! The source languages, and what they share: reading files, source maps and diagnostics.
//!
//! [`compile`] turns a [`Source`] into bytecode, and [`explain`] tells a rejection at its source
//! line. A front end is a parser and a lowering into the shared emitter.

pub(crate) mod limits;

pub(crate) mod display;
pub(crate) mod text;

pub(crate) mod diagnostic;
pub(crate) mod source;
pub(crate) mod source_map;

mod compiled;
pub(crate) mod emitter;
mod explain;
mod language;

mod listing;

pub(crate) mod host;
mod idioms;

mod forth;
mod nsg;
mod shrek;
mod slg;
mod splash;

pub use compiled::{Compiled, Function};
pub use diagnostic::Diagnostic;
#[doc(hidden)]
pub use display::suggest;
pub use display::{printable, show_value};
pub use explain::explain;
pub use forth::disassemble;
pub use host::{StandardHost, literal::LiteralError};
pub use language::{Language, Options, compile};
pub use limits::MAX_SOURCE_BYTES;
pub use source::{Location, Source};
pub use text::{TextError, decode_hex, decode_text};
