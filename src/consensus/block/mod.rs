//! Many spends at once.
