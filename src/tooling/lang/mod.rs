//! Source languages.

mod host;
mod splash;

pub use host::StandardHost;
pub use splash::literal::LiteralError;
