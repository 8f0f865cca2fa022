//! `tollscript merkle`.

use std::process::ExitCode;

use clap::{Args, ValueHint};
use serde_json::json;
use tollscript::{
    lang::decode_hex,
    wallet::{MerkleTree, doubtful_leaves},
};

use crate::{
    console,
    exit::{Exit, Stop},
    input::Input,
};

const MAX_FILE_BYTES: usize = 256 << 20;
const SHOWN_DOUBTS: usize = 20;
const MAX_LEAVES: usize = 1 << 22;

/// Print the root of a list of leaves, or the proof for one of them
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  tollscript merkle keys.txt
  tollscript merkle keys.txt --proof 2
  tollscript merkle names.txt --text --proof-of carol")]
pub(crate) struct Flags {
    /// The leaves, one a line, as hex; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Input,
    /// Leaves are UTF-8 text, less the spaces around it
    #[arg(long)]
    text: bool,
    /// Print the proof for this leaf, counted from 0
    #[arg(long, value_name = "INDEX", conflicts_with = "proof_of")]
    proof: Option<usize>,
    /// Print the proof for the first leaf with this value
    #[arg(long, value_name = "LEAF")]
    proof_of: Option<String>,
    /// Print an object of `root` and, for a proof, `index`, `leaf` and `proof`
    #[arg(long)]
    json: bool,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let leaves = flags.read_leaves()?;
    let index = match &flags.proof_of {
        Some(text) => {
            let wanted = flags
                .leaf(text)
                .map_err(|cause| Stop::at("--proof-of", cause))?;
            let index = leaves.iter().position(|leaf| *leaf == wanted);
            Some(index.ok_or_else(|| flags.file.fault(format_args!("no leaf is `{text}`")))?)
        }
        None => flags.proof,
    };
    let tree = MerkleTree::new(&leaves);
    let root = hex::encode(tree.root());
    let (object, answer) = match index {
        Some(index) => {
            let proof = hex::encode(tree.proof(index).ok_or_else(|| {
                flags.file.fault(format_args!(
                    "there is no leaf {index}, as they go from 0 to {}",
                    leaves.len() - 1
                ))
            })?);
            (
                json!({ "root": root, "index": index, "leaf": hex::encode(&leaves[index]), "proof": proof }),
                proof,
            )
        }
        None => (json!({ "root": root }), root),
    };
    if flags.json {
        console::print_json(&object)?;
    } else {
        console::print_line(format_args!("0x{answer}"))?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Flags {
    fn read_leaves(&self) -> Result<Vec<Vec<u8>>, Stop> {
        let text = self.file.read_text(MAX_FILE_BYTES)?;
        let mut leaves = Vec::new();
        for (index, line) in text
            .lines()
            .enumerate()
            .filter(|(_, line)| !trimmed(line).is_empty())
        {
            if leaves.len() == MAX_LEAVES {
                return Err(self
                    .file
                    .fault(format_args!("there are more than {MAX_LEAVES} leaves")));
            }
            leaves.push(
                self.leaf(line).map_err(|cause| {
                    self.file.fault(format_args!("line {}: {cause}", index + 1))
                })?,
            );
        }
        if leaves.is_empty() {
            return Err(self.file.fault("there are no leaves"));
        }
        if !self.text {
            self.warn_of(&doubtful_leaves(&text));
        }
        Ok(leaves)
    }

    fn warn_of(&self, doubts: &[(usize, String)]) {
        for (line, reason) in doubts.iter().take(SHOWN_DOUBTS) {
            console::warning(&format!("{}: line {line}: {reason}", self.file));
        }
        if doubts.len() > SHOWN_DOUBTS {
            let more = doubts.len() - SHOWN_DOUBTS;
            console::warning(&format!("{more} more warnings are not shown"));
        }
    }

    fn leaf(&self, text: &str) -> Result<Vec<u8>, &'static str> {
        if self.text {
            return Ok(trimmed(text).into());
        }
        decode_hex(text).map_err(
            |_| "expected hex with two digits for each byte, and each leaf on one line; for leaves of text, add --text",
        )
    }
}

/// Joining two files leaves the second one's byte-order mark at the start of a line.
fn trimmed(line: &str) -> &str {
    line.trim_start_matches('\u{feff}').trim()
}
