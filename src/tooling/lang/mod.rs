//! Source languages.
