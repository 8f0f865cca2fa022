//! From text to a syntax tree.

mod cursor;
mod expressions;
mod items;
mod lexer;
mod test_items;
pub(crate) mod tree;

pub(crate) use items::{parse_file, parse_value};
