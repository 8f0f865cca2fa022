//! Lines of a file of hex leaves that an editor or a mail may have wrapped or joined. Either slip
//! gives a valid tree with another root.

use std::collections::BTreeMap;

use crate::tooling::hex_text::is_blank;

/// Keys and digests, which most lists hold, have this many bytes.
const KEY_BYTES: usize = 32;
/// Shorter leaves, such as names, often add up to each other's sizes by chance.
const LEAST_TELLING_BYTES: usize = 16;

struct Leaf {
    line: usize,
    bytes: usize,
    has_prefix: bool,
    /// The number of its groups of digits, if all have the size of a key. Otherwise 0.
    keys: usize,
}

impl Leaf {
    fn of(text: &str, line: usize) -> Option<Self> {
        let groups = || text.split(is_blank).filter(|group| !group.is_empty());
        let has_prefix = |group: &str| group.starts_with("0x") || group.starts_with("0X");
        let size = |group: &str| group.len() / 2 - usize::from(has_prefix(group));
        let are_keys = groups().all(|group| size(group) == KEY_BYTES);
        Some(Self {
            line,
            has_prefix: has_prefix(groups().next()?),
            bytes: groups().map(size).sum(),
            keys: if are_keys { groups().count() } else { 0 },
        })
    }
}

/// Each line of `text` that looks wrapped, joined or cut, counted from 1, with the reason.
pub fn doubtful_leaves(text: &str) -> Vec<(usize, String)> {
    let lines = text.lines().zip(1..);
    let leaves: Vec<Leaf> = lines
        .filter_map(|(text, line)| Leaf::of(text, line))
        .collect();
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    for leaf in &leaves {
        *counts.entry(leaf.bytes).or_default() += 1;
    }
    let Some((&usual, &count)) = counts.iter().max_by_key(|(_, count)| **count) else {
        return Vec::new();
    };
    if count == leaves.len() && !hides_keys(&leaves) {
        return Vec::new();
    }
    if count < leaves.len() && count >= 3 && count * 4 >= leaves.len() * 3 {
        return against(usual, &leaves).doubts;
    }
    // With no clear majority, a size counts only if wrapping and joining explain every other.
    [KEY_BYTES, usual]
        .into_iter()
        .filter(|size| *size >= LEAST_TELLING_BYTES)
        .map(|size| against(size, &leaves))
        .find(|reading| reading.explains_all)
        .map_or_else(Vec::new, |reading| reading.doubts)
}

/// Whether leaves of one size still look wrong: all keys are on one line, or each is cut in half.
fn hides_keys(leaves: &[Leaf]) -> bool {
    match leaves {
        [only] => only.keys > 1,
        _ => leaves
            .chunks(2)
            .all(|pair| matches!(pair, [first, second] if first.has_prefix && !second.has_prefix)),
    }
}

/// The file as a list of leaves of one size.
struct Reading {
    doubts: Vec<(usize, String)>,
    explains_all: bool,
}

fn against(size: usize, leaves: &[Leaf]) -> Reading {
    let mut reading = Reading {
        doubts: Vec::new(),
        explains_all: true,
    };
    let mut rest = leaves;
    while let Some(&Leaf { line, bytes, .. }) = rest.first() {
        let parts = wrapped_parts(size, rest);
        let reason = if bytes == size {
            None
        } else if let Some(parts) = parts {
            let last = rest[parts - 1].line;
            Some(format!(
                "this line and those up to line {last} look like one leaf of {size} bytes that was wrapped; join them"
            ))
        } else if bytes > size && bytes.is_multiple_of(size) {
            let count = bytes / size;
            Some(format!(
                "this looks like {count} leaves of {size} bytes that were joined; give each its own line"
            ))
        } else {
            reading.explains_all = false;
            Some(format!(
                "this leaf has {bytes} bytes, and most have {size}; is it whole?"
            ))
        };
        reading.doubts.extend(reason.map(|reason| (line, reason)));
        rest = &rest[parts.unwrap_or(1)..];
    }
    reading
}

/// How many of the first `leaves` make up `size` bytes, if they can be the parts of one.
fn wrapped_parts(size: usize, leaves: &[Leaf]) -> Option<usize> {
    // No editor wraps a leaf into more, and the bound keeps the search linear.
    const MOST_PARTS: usize = 64;
    let mut bytes = 0;
    for (index, leaf) in leaves.iter().take(MOST_PARTS).enumerate() {
        bytes += leaf.bytes;
        if bytes > size || (index > 0 && leaf.has_prefix) {
            return None;
        }
        if bytes == size {
            return Some(index + 1);
        }
    }
    None
}
