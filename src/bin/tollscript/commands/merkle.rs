//! `tollscript merkle`.

use std::process::ExitCode;

use clap::{Args, ValueHint};
use serde_json::json;
use tollscript::wallet::MerkleTree;

use crate::{
    console,
    exit::{Exit, Stop},
    input::Input,
    leaves,
};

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
    let leaves = leaves::read(&flags.file, flags.text)?;
    let index = match &flags.proof_of {
        Some(text) => {
            let wanted =
                leaves::parse(text, flags.text).map_err(|cause| Stop::at("--proof-of", cause))?;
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
