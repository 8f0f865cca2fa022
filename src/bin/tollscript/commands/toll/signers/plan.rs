//! `tollscript signers plan`.

use clap::{ArgGroup, Args, ValueHint};
use serde_json::json;
use tollscript::{
    toll::{Assets, SignersFile},
    transaction::Chain,
};

use super::round::load_signers;
use crate::{
    code::ScriptFlags,
    commands::{
        address::load_public_key,
        toll::{
            assets::{EvidenceFlags, PathFlags, parse_32_bytes},
            failure,
            result::ResultFlags,
            spend::{input_policy, only_input},
        },
        tx::flags::{load_transaction, parse_height},
    },
    console,
    exit::{Exit, Stop},
    input::Input,
};

/// Fix the way for one input, set its gas limit and time limits, and write the signers' file
#[derive(Debug, Args)]
#[command(
    group = ArgGroup::new("draft").required(true),
    after_help = "\
It needs no secret. Plan every input before anyone signs, as a plan changes the body.
--json gives `input`, `path`, `gas_limit`, `min_height`, `max_height`, `min_age` and `file`."
)]
pub(super) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
    /// A draft, as `tx build` writes it
    #[arg(long, value_name = "FILE", group = "draft", value_hint = ValueHint::FilePath)]
    tx: Option<Input>,
    /// A signers' file, to plan one more of its inputs
    #[arg(id = "signers_file", long = "file", value_name = "FILE", group = "draft", value_hint = ValueHint::FilePath)]
    signers: Option<Input>,
    /// The input, counted from 0; needed if there are several
    #[arg(long, value_name = "N")]
    index: Option<usize>,
    /// The height of the chain's next block, in place of the file's
    #[arg(long, value_name = "N", value_parser = parse_height)]
    height: Option<u32>,
    /// Who will sign: a public key as 0x and hex, or a key file; may be repeated
    #[arg(long, value_name = "KEY|FILE")]
    signer: Vec<Input>,
    /// The secret of this digest will be to hand; may be repeated
    #[arg(long, value_name = "DIGEST", value_parser = parse_32_bytes)]
    expect_secret: Vec<[u8; 32]>,
    /// This oracle will attest what the way needs; may be repeated
    #[arg(long, value_name = "KEY|FILE")]
    expect_attestation: Vec<Input>,
    #[command(flatten)]
    path: PathFlags,
    #[command(flatten)]
    evidence: EvidenceFlags,
    #[command(flatten)]
    pub(super) result: ResultFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let mut file = flags.load_draft()?;
    if let Some(height) = flags.height {
        file.transaction_mut().height = height;
    }
    let draft = file.transaction();
    let index = only_input(draft, flags.index)?;
    let script = flags.script.on_chain(&draft.chain);
    let contract = script.load_contract(&input_policy(draft, index)?)?;
    let assets = flags.load_assets(&draft.chain)?;
    console::diagnostics(&contract.doubtful_arguments(&assets));
    console::diagnostics(&contract.doubtful_outputs(draft));
    let plan = match contract.plan(&assets, &mut file, index) {
        Ok(plan) => plan,
        Err(error) => return failure::report(error, flags.result.json),
    };
    let object = json!({
        "input": index,
        "path": plan.path,
        "gas_limit": plan.gas_limit,
        "min_height": plan.min_height,
        "max_height": plan.max_height,
        "min_age": plan.min_age,
        "file": file,
    });
    let note = format!(
        "input {index} takes the path {}: gas limit {}, min_height {}, max_height {}, min_age {}",
        plan.path, plan.gas_limit, plan.min_height, plan.max_height, plan.min_age
    );
    flags.result.write(&file, &object, &[note])
}

impl Flags {
    fn load_draft(&self) -> Result<SignersFile, Stop> {
        match (&self.tx, &self.signers) {
            (Some(file), _) => Ok(SignersFile::new(load_transaction(file)?)),
            (_, Some(file)) => load_signers(file),
            _ => Err(Stop::new("give --tx or --file")),
        }
    }

    fn load_assets(&self, chain: &Chain) -> Result<Assets, Stop> {
        let public_key = |name: &Input| -> Result<[u8; 32], Stop> {
            let key = load_public_key(name, chain)?.try_into();
            key.map_err(|_| name.fault("a key in Toll has 32 bytes"))
        };
        let mut assets = self.path.add_to(self.evidence.load()?)?;
        for signer in &self.signer {
            assets = assets.expect_signer(public_key(signer)?);
        }
        for oracle in &self.expect_attestation {
            assets = assets.expect_attestation(public_key(oracle)?);
        }
        for digest in &self.expect_secret {
            assets = assets.expect_secret(*digest);
        }
        Ok(assets)
    }
}
