//! A file of the leaves of a Merkle tree.

use tollscript::{lang::decode_hex, wallet::doubtful_leaves};

use crate::{console, exit::Stop, input::Input};

const MAX_FILE_BYTES: usize = 256 << 20;
const SHOWN_DOUBTS: usize = 20;
const MAX_LEAVES: usize = 1 << 22;

/// One leaf a line, as hex or as text. It warns of hex that looks wrapped or joined.
pub(crate) fn read(file: &Input, as_text: bool) -> Result<Vec<Vec<u8>>, Stop> {
    let text = file.read_text(MAX_FILE_BYTES)?;
    let mut leaves = Vec::new();
    for (line, number) in text.lines().zip(1u64..) {
        if trimmed(line).is_empty() {
            continue;
        }
        if leaves.len() == MAX_LEAVES {
            return Err(file.fault(format_args!("there are more than {MAX_LEAVES} leaves")));
        }
        let leaf = parse(line, as_text);
        leaves.push(leaf.map_err(|cause| file.fault(format_args!("line {number}: {cause}")))?);
    }
    if leaves.is_empty() {
        return Err(file.fault("there are no leaves"));
    }
    if !as_text {
        warn_of(file, &doubtful_leaves(&text));
    }
    Ok(leaves)
}

pub(crate) fn parse(line: &str, as_text: bool) -> Result<Vec<u8>, &'static str> {
    if as_text {
        return Ok(trimmed(line).into());
    }
    decode_hex(line).map_err(
        |_| "expected hex with two digits for each byte, and each leaf on one line; for leaves of text, add --text",
    )
}

fn warn_of(file: &Input, doubts: &[(usize, String)]) {
    for (line, reason) in doubts.iter().take(SHOWN_DOUBTS) {
        console::warning(&format!("{file}: line {line}: {reason}"));
    }
    if doubts.len() > SHOWN_DOUBTS {
        let more = doubts.len() - SHOWN_DOUBTS;
        console::warning(&format!("{more} more warnings are not shown"));
    }
}

/// Joining two files leaves the second one's byte-order mark at the start of a line.
fn trimmed(line: &str) -> &str {
    line.trim_start_matches('\u{feff}').trim()
}
