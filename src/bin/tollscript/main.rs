//! The `tollscript` command.

fn main() {}
