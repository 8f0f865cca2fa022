//! `tollscript tx unlock`.

use clap::{Args, ValueHint};
use tollscript::transaction::Address;

use super::flags::{FileFlags, LockFlags, OutputFlag, check_index};
use crate::{
    exit::{Exit, Stop},
    input::Input,
};

/// Fill in one input's script and witness
#[derive(Debug, Args)]
#[command(after_help = "\
The body stays as it is, and so do the id and other inputs' signatures.

Examples:
  tollscript tx context unsigned.json --index 0 | tollscript sign alice.key --context - > spend.fs
  tollscript tx unlock unsigned.json --index 0 --script lock.fs --witness spend.fs > signed.json")]
pub(super) struct Flags {
    #[command(flatten)]
    file: FileFlags,
    /// The input, counted from 0
    #[arg(long, value_name = "N", requires = "script")]
    index: usize,
    #[command(flatten)]
    output: OutputFlag,
    #[command(flatten)]
    lock: LockFlags,
    /// Its witness; source is compiled against the script
    #[arg(long, short, value_name = "FILE", requires = "script", value_hint = ValueHint::FilePath)]
    witness: Option<Input>,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let mut file = flags.file.load()?;
    check_index(&file, flags.index)?;
    let unlock = &mut file.transaction.unlocks[flags.index];
    let Some(policy) = file.chain.policy(unlock.policy) else {
        let cause = format_args!("the chain has no policy {}", unlock.policy);
        return Err(flags.file.file.fault(cause));
    };
    let source = flags
        .lock
        .script(&file.chain)
        .ok_or(Stop::new("give --script"))?;
    let (script, witness) = source.load_under(flags.witness.as_ref(), policy)?;

    let address = Address::of_script(unlock.policy, script.bytecode());
    if let Some(coin) = &file.coins[flags.index]
        && coin.output.address != address
    {
        return Err(source.file.fault(format_args!(
            "its address is {}, and the coin's is {}",
            address.to_text(&file.chain),
            coin.output.address.to_text(&file.chain)
        )));
    }
    unlock.script = script.bytecode().into();
    unlock.witness = witness.map_or(Vec::new(), |code| code.bytecode().into());
    flags.output.write(&file)
}
