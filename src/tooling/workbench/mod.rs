//! Tracing and debugging.
