//! Cases and vectors.
