//! Where the file that a command makes goes, and its result as JSON.

use std::process::ExitCode;

use clap::Args;
use serde::Serialize;
use serde_json::{Value, json};
use tollscript::toll::{Contract, Spend};

use crate::{commands::tx::flags::OutputFlag, console, exit::Exit};

#[derive(Debug, Args)]
pub(super) struct ResultFlags {
    /// Print one result object, which holds the file too
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    output: OutputFlag,
}

impl ResultFlags {
    /// Writes `file` and `notes` or, with `--json`, `object`. `--output` gets the file either way.
    pub(super) fn write(&self, file: &impl Serialize, object: &Value, notes: &[String]) -> Exit {
        if self.wants_file() {
            self.output.write(file)?;
        }
        self.report(object, notes)
    }

    /// The same for a file that is a line of text.
    pub(super) fn write_text(&self, text: String, object: &Value, notes: &[String]) -> Exit {
        if self.wants_file() {
            self.output.write_text(text)?;
        }
        self.report(object, notes)
    }

    fn wants_file(&self) -> bool {
        self.output.is_given() || !self.json
    }

    fn report(&self, object: &Value, notes: &[String]) -> Exit {
        if self.json {
            console::print_json(object)?;
        } else {
            notes.iter().for_each(|line| console::note(line));
        }
        Ok(ExitCode::SUCCESS)
    }
}

pub(super) fn spend_object(contract: &Contract, spend: &Spend) -> Value {
    json!({
        "path": spend.path,
        "script": hex::encode(contract.script().bytecode()),
        "witness": hex::encode(&spend.witness),
        "gas_used": spend.gas_used,
    })
}
