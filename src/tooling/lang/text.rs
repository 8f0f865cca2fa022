//! Files as people save them: bytes to text, and hex to bytes.

use std::{error::Error, fmt};

pub(crate) use crate::tooling::hex_text::is_blank;
use crate::tooling::hex_text::parse_hex;

/// Why bytes are not text, or text is not hex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextError(String);

impl TextError {
    fn at(text: &str, offset: usize, cause: &str) -> Self {
        let before = &text[..offset];
        let line = before.matches('\n').count() + 1;
        let column = before
            .chars()
            .rev()
            .take_while(|letter| *letter != '\n')
            .count()
            + 1;
        Self(format!("{cause} at line {line}, column {column}"))
    }
}

impl fmt::Display for TextError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Error for TextError {}

/// Text whose lines end in `\n`.
#[derive(Debug, Default)]
pub(super) struct Decoded {
    pub(super) text: String,
    /// Where the characters stand that were not valid in the file's encoding, in order.
    pub(super) guessed: Vec<usize>,
    after_return: bool,
}

impl Decoded {
    pub(super) fn from_text(text: &str) -> Self {
        let mut decoded = Self::default();
        decoded.push(text.strip_prefix('\u{feff}').unwrap_or(text));
        decoded
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self, TextError> {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Err(TextError("the file is UTF-32; save it as UTF-8".into()))
            }
            [0xef, 0xbb, 0xbf, rest @ ..] => Ok(Self::from_utf8(rest)),
            [0xff, 0xfe, rest @ ..] => Self::from_utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => Self::from_utf16(rest, u16::from_be_bytes),
            _ if !bytes.contains(&0) => Ok(Self::from_utf8(bytes)),
            _ => Self::from_unmarked(bytes),
        }
    }

    /// UTF-16 shows by the zero half of each ASCII character, so it has a zero for every space.
    /// Stray zeros in UTF-8 are far fewer.
    fn from_unmarked(bytes: &[u8]) -> Result<Self, TextError> {
        let zeros_from = |first: usize| -> usize {
            bytes
                .iter()
                .skip(first)
                .step_by(2)
                .filter(|byte| **byte == 0)
                .count()
        };
        let (even, odd) = (zeros_from(0), zeros_from(1));
        let blanks = bytes
            .iter()
            .filter(|byte| byte.is_ascii_whitespace())
            .count();
        let stray = even.max(odd) < blanks.min(bytes.len() / 8) && str::from_utf8(bytes).is_ok();
        match (stray, even < odd) {
            (true, _) => Ok(Self::from_utf8(bytes)),
            (false, true) => Self::from_utf16(bytes, u16::from_le_bytes),
            (false, false) => Self::from_utf16(bytes, u16::from_be_bytes),
        }
    }

    /// A byte that is not UTF-8 is shown as Windows-1252, which keeps a non-breaking space a space.
    fn from_utf8(bytes: &[u8]) -> Self {
        let mut decoded = Self::default();
        for chunk in bytes.utf8_chunks() {
            decoded.push(chunk.valid());
            let (legacy, _) =
                encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
            legacy.chars().for_each(|letter| decoded.guess(letter));
        }
        decoded
    }

    fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Self, TextError> {
        let (pairs, []) = bytes.as_chunks() else {
            return Err(TextError(
                "the file is not text, or is UTF-16 that was cut short".into(),
            ));
        };
        let mut decoded = Self::default();
        for letter in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match letter {
                Ok('\0') => return Err(TextError("the file is not UTF-8 or UTF-16 text".into())),
                Ok(letter) => decoded.push(letter.encode_utf8(&mut [0; 4])),
                Err(_) => decoded.guess(char::REPLACEMENT_CHARACTER),
            }
        }
        Ok(decoded)
    }

    fn push(&mut self, piece: &str) {
        for (index, run) in piece.split('\r').enumerate() {
            if index > 0 {
                self.text.push('\n');
                self.after_return = true;
            }
            if !run.is_empty() {
                self.text.push_str(
                    run.strip_prefix('\n')
                        .filter(|_| self.after_return)
                        .unwrap_or(run),
                );
                self.after_return = false;
            }
        }
    }

    fn guess(&mut self, letter: char) {
        self.guessed.push(self.text.len());
        self.text.push(letter);
        self.after_return = false;
    }

    /// Refuses the first guessed character that `is_harmless` does not clear.
    fn refuse_guesses(&self, is_harmless: impl Fn(&str) -> bool) -> Result<(), TextError> {
        match self
            .guessed
            .iter()
            .find(|offset| !is_harmless(&self.text[**offset..]))
        {
            Some(offset) => Err(TextError::at(
                &self.text,
                *offset,
                "a byte that is not UTF-8",
            )),
            None => Ok(()),
        }
    }
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
///
/// ```
/// assert_eq!(tollscript::lang::decode_text(b"\xff\xfea\0\r\0\n\0b\0")?, "a\nb");
/// # Ok::<(), tollscript::lang::TextError>(())
/// ```
///
/// # Errors
/// The bytes are in neither encoding. A legacy code page's non-breaking space is let through.
pub fn decode_text(bytes: &[u8]) -> Result<String, TextError> {
    let decoded = Decoded::from_bytes(bytes)?;
    decoded.refuse_guesses(|rest| rest.starts_with(is_blank))?;
    Ok(decoded.text)
}

/// Reads hex in either case. Spaces may stand between bytes, line ends anywhere, and `0x` before
/// each group.
///
/// ```
/// assert_eq!(tollscript::lang::decode_hex("0x8D 8e\n0X32")?, [0x8d, 0x8e, 0x32]);
/// # Ok::<(), tollscript::lang::TextError>(())
/// ```
///
/// # Errors
/// Something else stands in the text, or half a byte is missing.
pub fn decode_hex(text: &str) -> Result<Vec<u8>, TextError> {
    parse_hex(text).map_err(|cause| TextError::at(text, cause.offset, &cause.to_string()))
}

/// Where `part`, which is a slice of `text`, starts.
pub(super) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}
