//! What the steps after the plan share: the file, the contract and the input.

use clap::{Args, ValueHint};
use serde_json::{Value, json};
use tollscript::{
    cases::{read_chain, read_signers},
    lang::printable,
    toll::{Contract, Request, Review, SignersFile},
    transaction::Chain,
    wallet::describe,
};

use crate::{
    code::ScriptFlags,
    commands::{
        toll::{spend::input_policy, summary::named},
        tx::flags::check_index,
    },
    console,
    exit::Stop,
    input::Input,
};

#[derive(Debug, Args)]
pub(super) struct RoundFlags {
    #[command(flatten)]
    script: ScriptFlags,
    /// The signers' file; `-` is standard input
    #[arg(id = "signers_file", long = "file", value_name = "FILE", value_hint = ValueHint::FilePath)]
    signers: Input,
    /// The input, counted from 0; needed if several have a plan
    #[arg(long, value_name = "N")]
    index: Option<usize>,
    /// Your own copy of the chain's parameters; needed if they are not the defaults
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    chain: Option<Input>,
}

pub(super) struct Round {
    pub(super) contract: Contract,
    pub(super) file: SignersFile,
    pub(super) index: usize,
}

pub(super) fn load_signers(file: &Input) -> Result<SignersFile, Stop> {
    read_signers(file.open()?).map_err(|cause| match cause.to_string() {
        text if text.contains("unknown key `chain`: expected one of `signers_file`") => file
            .fault("this is no signers' file; `tollscript signers plan --tx` makes one of a draft"),
        text => file.fault(text),
    })
}

impl RoundFlags {
    pub(super) fn load(&self) -> Result<Round, Stop> {
        let file = load_signers(&self.signers)?;
        self.check_chain(&file.transaction().chain)?;
        let planned: Vec<usize> = file.planned_inputs().collect();
        let index = match (self.index, &planned[..]) {
            (Some(index), _) | (None, &[index]) => index,
            (None, []) => return Err(self.signers.fault("no input has a plan")),
            (None, _) => {
                let cause =
                    format_args!("the inputs {planned:?} have plans: say which with --index");
                return Err(self.signers.fault(cause));
            }
        };
        let transaction = file.transaction();
        check_index(transaction, index)?;
        let script = self.script.on_chain(&transaction.chain);
        let contract = script.load_contract(&input_policy(transaction, index)?)?;
        console::diagnostics(&contract.doubtful_outputs(transaction));
        Ok(Round {
            contract,
            file,
            index,
        })
    }

    /// Only the id is signed. A prefix of the sender's choice could make one address look like
    /// another, and other parameters change the gas that is shown.
    fn check_chain(&self, stated: &Chain) -> Result<(), Stop> {
        let Some(file) = &self.chain else {
            if *stated == Chain::new(stated.id) {
                return Ok(());
            }
            let cause = "its chain's parameters are not the defaults, and no signature covers them: give your own copy with --chain";
            return Err(self.signers.fault(cause));
        };
        if *stated != read_chain(file.open()?).map_err(|cause| file.fault(cause))? {
            let cause = format_args!("its chain is not that of {file}");
            return Err(self.signers.fault(cause));
        }
        Ok(())
    }
}

impl Round {
    /// All that a signature for this input stands for.
    pub(super) fn in_words(&self, review: &Review) -> Vec<String> {
        let transaction = describe(self.file.transaction()).to_string();
        let mut lines: Vec<String> = transaction.lines().map(String::from).collect();
        lines.push(format!(
            "input {} takes the path {}",
            self.index, review.path
        ));
        for (name, value) in &review.arguments {
            lines.push(format!("  {name} = {}", printable(value)));
        }
        for choice in &review.choices {
            lines.push(format!("  choosing {}", printable(choice)));
        }
        for request in &review.requests {
            let state = match request.signature {
                Some(_) => "has signed",
                None => "has not signed",
            };
            lines.push(format!("{} {state}", printable(&request.name)));
            lines.push(format!("  key      0x{}", hex::encode(request.key)));
            lines.push(format!("  message  0x{}", hex::encode(request.message)));
        }
        for lack in &review.missing {
            lines.push(format!("still needed: {}", printable(lack)));
        }
        lines
    }

    /// The same as JSON.
    pub(super) fn object(&self, review: &Review) -> Value {
        let request = |request: &Request| {
            json!({
                "name": request.name,
                "key": hex::encode(request.key),
                "message": hex::encode(request.message),
                "signature": request.signature.as_ref().map(hex::encode),
            })
        };
        json!({
            "input": self.index,
            "path": review.path,
            "arguments": named(&review.arguments, "value"),
            "choices": review.choices,
            "requests": Value::from_iter(review.requests.iter().map(request)),
            "missing": review.missing,
            "transaction": self.file.transaction(),
        })
    }
}
