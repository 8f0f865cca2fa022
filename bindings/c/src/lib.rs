//! tollscript for C. The comments on public items become those of the header, and the rules for
//! pointers that every `unsafe` block leans on are in `cbindgen.toml`.

mod pointers;

mod settings;
mod value;

mod host;

mod context;

mod node;
mod result;

mod spend;
mod transaction;
