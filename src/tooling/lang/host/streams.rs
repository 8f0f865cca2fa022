//! Metered reading and writing.

use std::io::{self, BufRead, Write};

use crate::{Answer, ContextError, ErrorKind, HostCall, Value};

/// Each byte that is read or written.
const BYTE_GAS: u64 = 16;
/// A reader may hold its whole input in its buffer. This much is searched before it is paid for.
const CHUNK_BYTES: usize = 4_096;

pub(super) fn write(
    writer: &mut dyn Write,
    text: &[u8],
    ending: &[u8],
    call: &mut HostCall<'_>,
) -> Answer<()> {
    call.charge((text.len() + ending.len()) as u64 * BYTE_GAS)?;
    writer
        .write_all(text)
        .and_then(|()| writer.write_all(ending))
        .and_then(|()| writer.flush())
        .map_err(ContextError::node)
}

/// The next line without its LF or CRLF; at the end of input, an empty one.
pub(super) fn read_line(reader: &mut dyn BufRead, call: &mut HostCall<'_>) -> Answer<Vec<u8>> {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        let buffered = match reader.fill_buf() {
            Ok([]) => break,
            Ok(buffered) => &buffered[..buffered.len().min(CHUNK_BYTES)],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(ContextError::node(error)),
        };
        let taken = buffered
            .iter()
            .position(|byte| *byte == b'\n')
            .map_or(buffered.len(), |end| end + 1);
        call.charge(taken as u64 * BYTE_GAS)?;
        if (line.len() + taken) as u64 > call.ram_left() {
            return Err(ErrorKind::OutOfRam.into());
        }
        line.extend_from_slice(&buffered[..taken]);
        reader.consume(taken);
    }
    line.pop_if(|last| *last == b'\n');
    line.pop_if(|last| *last == b'\r');
    Ok(line)
}

/// Pushes 0 and then the bytes of `line`, less the white space at its end, so that the first is on top.
pub(super) fn push_bytes(line: &[u8], call: &mut HostCall<'_>) -> Answer<()> {
    let trimmed =
        str::from_utf8(line).map_or(line.trim_ascii_end(), |text| text.trim_end().as_bytes());
    call.push(Value::int(0))?;
    trimmed
        .iter()
        .rev()
        .try_for_each(|byte| call.push(Value::int((*byte).into())))
}
