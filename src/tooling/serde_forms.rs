//! Serde forms of the core types.
