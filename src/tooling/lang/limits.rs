//! What a compiler refuses at once. `docs/forth.md` states these figures.

/// The longest source, in bytes. It has room for the disassembly of the longest output.
pub const MAX_SOURCE_BYTES: usize = 256 << 20;

/// The longest bytecode that is compiled or disassembled: what the `program` policy allows.
pub(crate) const MAX_OUTPUT_BYTES: usize = 16 << 20;

/// How deep macros nest.
pub(crate) const MAX_NESTING: usize = 256;

/// The most words in a Forth source as it is written.
pub(crate) const MAX_WORDS: usize = 1 << 25;

/// The most words that expanding macros may go through, the macros' own names included.
pub(crate) const MAX_EXPANSION: usize = 1 << 24;

/// The longest Forth word that is not a binary or text.
pub(crate) const MAX_NAME_BYTES: usize = 255;

/// The most commands in a program in any other language. A line of Simplelang is one.
pub(crate) const MAX_COMMANDS: usize = 1 << 22;

/// The most words in a program that is built as native code. A C compiler takes minutes for these.
pub(crate) const MAX_NATIVE_WORDS: usize = 1 << 18;
