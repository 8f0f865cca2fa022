//! Hex as people write it, in JSON and in files alike.

use alloc::vec::Vec;
use core::fmt;

/// Whether `letter` only separates words: any white space, or a byte-order mark that joining two
/// files has left behind.
pub(crate) fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || letter == '\u{feff}'
}

/// Where a text stops being hex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HexError {
    #[cfg_attr(
        not(feature = "compilers"),
        expect(dead_code, reason = "serde gives its own place")
    )]
    pub(crate) offset: usize,
    /// What stands there, unless it is a digit without its partner.
    stray: Option<char>,
}

impl fmt::Display for HexError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stray {
            Some(letter) => write!(out, "`{}` is not a hex digit", letter.escape_debug()),
            None => out.write_str("hex needs two digits for each byte, but one stands alone"),
        }
    }
}

/// Reads digits in either case, in groups that may each start with `0x`. A wrapped line may part a
/// byte's two digits. A space may not, or `1 2` would be read as one byte.
pub(crate) fn parse_hex(text: &str) -> Result<Vec<u8>, HexError> {
    let mut bytes = Vec::with_capacity(text.len() / 2);
    let mut high_half: Option<(usize, u32)> = None;
    let (mut letters, mut starts_group) = (text.char_indices(), true);
    while let Some((offset, letter)) = letters.next() {
        let digit = letter.to_digit(16);
        match (digit, high_half) {
            (Some(0), None) if starts_group && letters.as_str().starts_with(['x', 'X']) => {
                _ = letters.next()
            }
            (Some(high), None) => high_half = Some((offset, high)),
            (Some(low), Some((_, high))) => {
                bytes.push((high << 4 | low) as u8);
                high_half = None;
            }
            (None, _) if !is_blank(letter) => {
                return Err(HexError {
                    offset,
                    stray: Some(letter),
                });
            }
            (None, Some(_)) if !matches!(letter, '\n' | '\r') => break,
            (None, _) => {}
        }
        starts_group = digit.is_none();
    }
    high_half.map_or(Ok(bytes), |(offset, _)| {
        Err(HexError {
            offset,
            stray: None,
        })
    })
}
