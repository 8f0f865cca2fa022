//! Generators and invariants.
