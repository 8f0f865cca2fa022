//! The lines of a stream of text, whatever its Unicode encoding and line ends.

use std::io::{BufRead, Chain, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::error::{MAX_RECORD_BYTES, Position, ReadError};

const CHUNK_BYTES: usize = 32 << 10;

/// A stream whose first bytes have been looked at and put back.
pub(super) type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;

pub(super) fn peek<R: BufRead>(
    mut input: R,
    length: u64,
) -> Result<(Vec<u8>, Peeked<R>), ReadError> {
    let mut head = Vec::new();
    input.by_ref().take(length).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(input)))
}

pub(super) struct Lines<R> {
    input: Peeked<R>,
    decoder: Decoder,
    /// How decoding has stopped, once it has.
    end: Option<DecoderResult>,
    decoded: String,
    taken: usize,
    after_carriage_return: bool,
    number: u64,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(input: R) -> Result<Self, ReadError> {
        let (head, input) = peek(input, 4)?;
        // JSON starts with an ASCII character, so zeros give away an encoding that has no mark.
        let encoding: &Encoding = match head[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] | [1..=255, 0, 0, 0] | [0, 0, 0, 1..=255] => {
                return Err(ReadError::new(
                    None,
                    "the file is UTF-32 or not text: save it as UTF-8",
                ));
            }
            [0, 1..=255, ..] => UTF_16BE,
            [1..=255, 0, ..] => UTF_16LE,
            _ => UTF_8,
        };
        Ok(Self {
            input,
            decoder: encoding.new_decoder(),
            end: None,
            decoded: String::with_capacity(CHUNK_BYTES),
            taken: 0,
            after_carriage_return: false,
            number: 0,
        })
    }

    /// The number of the line that was read last.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// Puts the next line, without its end, in `line`. False at the end of the text.
    pub(super) fn read(&mut self, line: &mut String) -> Result<bool, ReadError> {
        line.clear();
        self.number += 1;
        let position = Position::Line(self.number);
        loop {
            let mut rest = &self.decoded[self.taken..];
            if !rest.is_empty() && std::mem::take(&mut self.after_carriage_return) {
                rest = rest.strip_prefix('\n').unwrap_or(rest);
            }
            let end = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
            let piece = &rest[..end.unwrap_or(rest.len())];
            if line.len() + piece.len() > MAX_RECORD_BYTES {
                let most = MAX_RECORD_BYTES >> 20;
                return Err(ReadError::new(
                    position,
                    format_args!("the line is longer than {most} MiB"),
                ));
            }
            line.push_str(piece);
            if let Some(line_end) = rest.as_bytes().get(piece.len()) {
                self.after_carriage_return = *line_end == b'\r';
                self.taken = self.decoded.len() - rest.len() + piece.len() + 1;
                return Ok(true);
            }
            self.decoded.clear();
            self.taken = 0;
            match self.end {
                None => self.decode_more()?,
                Some(DecoderResult::Malformed(..)) => {
                    let encoding = self.decoder.encoding().name();
                    let message =
                        format_args!("the text is not valid {encoding}: save the file as UTF-8");
                    return Err(ReadError::new(position, message));
                }
                Some(_) => return Ok(!line.is_empty()),
            }
        }
    }

    fn decode_more(&mut self) -> Result<(), ReadError> {
        let bytes = self.input.fill_buf()?;
        let is_last = bytes.is_empty();
        let (result, read) =
            self.decoder
                .decode_to_string_without_replacement(bytes, &mut self.decoded, is_last);
        self.input.consume(read);
        if is_last || matches!(result, DecoderResult::Malformed(..)) {
            self.end = Some(result);
        }
        Ok(())
    }
}
