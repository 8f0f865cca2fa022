//! From text to a syntax tree.

mod cursor;
mod excerpt;
mod expressions;
mod items;
mod lexer;
mod test_items;
pub(crate) mod tree;

pub(crate) use excerpt::one_line;
pub(crate) use items::{parse_file, parse_value};
