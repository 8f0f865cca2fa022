//! The flags and files that the `tx` commands share.

use std::{path::PathBuf, process::ExitCode};

use clap::{Args, ValueHint};
use serde::Serialize;
use tollscript::{
    cases::{ReadError, read_chain, read_coins, read_transaction},
    lang::decode_hex,
    transaction::{Address, Chain, CoinFile, Output, TransactionFile},
};

use crate::{
    code::{Format, ScriptFlags, parse_define},
    console,
    exit::{Exit, Stop},
    flags::parse_count,
    input::Input,
    output,
};

/// A transaction file, and the height to take it at.
#[derive(Debug, Args)]
pub(super) struct FileFlags {
    /// A transaction file; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(super) file: Input,
    /// The height of the block, in place of the file's
    #[arg(long, value_name = "N", value_parser = parse_height)]
    pub(super) height: Option<u32>,
    /// Your own copy of the chain's parameters; a file with any others is refused
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    chain: Option<Input>,
}

impl FileFlags {
    pub(super) fn load(&self) -> Result<TransactionFile, Stop> {
        let mut file = load_transaction(&self.file)?;
        if let Some(own) = &self.chain
            && file.chain != read_chain(own.open()?).map_err(|cause| own.fault(cause))?
        {
            let cause = format_args!("its chain is not that of {own}");
            return Err(self.file.fault(cause));
        }
        file.height = self.height.unwrap_or(file.height);
        Ok(file)
    }
}

pub(crate) fn load_transaction(file: &Input) -> Result<TransactionFile, Stop> {
    read_transaction(file.open()?).map_err(|cause| match unknown_key(&cause).as_deref() {
        Some("signers_file") => {
            file.fault("this is a signers' file; `tollscript signers finish` gives its transaction")
        }
        Some("coins") => {
            file.fault("this is a coin file; `tollscript tx build` makes a transaction from it")
        }
        _ => file.fault(cause),
    })
}

pub(super) fn load_coins(file: &Input) -> Result<CoinFile, Stop> {
    read_coins(file.open()?).map_err(|cause| match unknown_key(&cause).as_deref() {
        Some("min_height" | "max_height" | "inputs" | "outputs") => {
            file.fault("this is a transaction, where a coin file is expected")
        }
        _ => file.fault(cause),
    })
}

/// The key that a reader has refused. It tells when a file of one kind is given for another.
fn unknown_key(error: &ReadError) -> Option<String> {
    let message = error.to_string();
    let (_, rest) = message.split_once("unknown key `")?;
    Some(rest.split_once('`')?.0.into())
}

/// Fails unless `file` has an input at `index`.
pub(crate) fn check_index(file: &TransactionFile, index: usize) -> Result<(), Stop> {
    let count = file.transaction.body.inputs.len();
    if index < count {
        return Ok(());
    }
    let inputs = console::counted(count as u64, "input");
    Err(Stop::at(
        "--index",
        format_args!("the transaction has {inputs}, counted from 0"),
    ))
}

pub(crate) fn parse_height(text: &str) -> Result<u32, &'static str> {
    let number = parse_count(text).ok().and_then(|n| n.try_into().ok());
    number.ok_or("expected a whole number below 2^32, such as 840000 or 840_000")
}

/// Where a command's file goes.
#[derive(Debug, Args)]
pub(crate) struct OutputFlag {
    /// Write to FILE in place of standard output; never to a key or an input
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

impl OutputFlag {
    pub(crate) fn is_given(&self) -> bool {
        self.output.is_some()
    }

    pub(crate) fn write(&self, file: &impl Serialize) -> Exit {
        self.write_text(serde_json::to_string_pretty(file).map_err(Stop::new)?)
    }

    pub(crate) fn write_text(&self, text: String) -> Exit {
        match &self.output {
            Some(path) => output::write(path, text + "\n")?,
            None => console::print_line(text)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// A `--pay` flag. Its address is read once the chain is known.
#[derive(Clone, Debug)]
pub(super) struct Payment {
    address: String,
    amount: u64,
    data: Vec<u8>,
}

impl Payment {
    pub(super) const FORM: &str = "ADDRESS=AMOUNT[:DATA]";

    pub(super) fn parse(text: &str) -> Result<Self, String> {
        // A prefix may hold `=` or `:`, and an amount and hex do not.
        let (address, rest) = text
            .rsplit_once('=')
            .ok_or("expected ADDRESS=AMOUNT, or ADDRESS=AMOUNT:DATA with the data in hex")?;
        let (amount, data) = rest.split_once(':').unwrap_or((rest, ""));
        Ok(Self {
            address: address.trim().into(),
            amount: parse_count(amount.trim())?,
            data: decode_hex(data).map_err(|cause| cause.to_string())?,
        })
    }

    pub(super) fn output(&self, chain: &Chain) -> Result<Output, Stop> {
        let address = Address::parse(&self.address, chain);
        Ok(Output {
            address: address.map_err(|cause| Stop::at("--pay", cause))?,
            amount: self.amount,
            data: self.data.clone(),
        })
    }
}

/// The script that locks a coin.
#[derive(Debug, Args)]
#[command(next_help_heading = "Script")]
pub(super) struct LockFlags {
    /// The script that locks the coin, as source or bytecode
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    script: Option<Input>,
    /// The language of the script, in place of its extension's
    #[arg(long, requires = "script", value_parser = Format::parser())]
    lang: Option<Format>,
    /// Fill a parameter, in the script and the witness; may be repeated
    #[arg(long, short = 'D', value_name = "NAME=VALUE", requires = "script", value_parser = parse_define)]
    define: Vec<(String, String)>,
}

impl LockFlags {
    pub(super) fn script(&self, chain: &Chain) -> Option<ScriptFlags> {
        Some(ScriptFlags {
            file: self.script.clone()?,
            lang: self.lang,
            define: self.define.clone(),
            address_prefix: Some(chain.prefix().into()),
        })
    }
}
