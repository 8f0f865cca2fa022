//! Toll contracts and their planner.

use std::collections::BTreeMap;

use serde::Deserialize;
use tollscript::{
    Facts, Policy,
    lang::Source,
    toll::{Assets, Contract, PathSummary, SignersFile, Spend},
    transaction::TransactionFile,
};

use crate::{
    arguments::{Bytes, Literal, file},
    data::{Data, record},
    error::Error,
    keys::Secret,
    sources::options,
};

/// A contract, as the packages keep it. It is compiled for each call.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Text {
    source: String,
    defines: Option<BTreeMap<String, Literal>>,
    policy: Option<Policy>,
}

impl Text {
    fn compile(&self) -> Result<Contract, Error> {
        let options = options(&self.defines, &self.policy);
        Ok(Contract::compile(
            &Source::new("script", &self.source),
            &options,
        )?)
    }
}

/// What a spender has, or for a plan expects.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Holdings {
    path: Option<String>,
    arguments: BTreeMap<String, Literal>,
    keys: Vec<Secret>,
    secrets: Vec<Bytes<[u8; 32]>>,
    attestations: Vec<Bytes>,
    trees: Vec<Vec<Bytes>>,
    expected_signers: Vec<Bytes<[u8; 32]>>,
    expected_secrets: Vec<Bytes<[u8; 32]>>,
    expected_oracles: Vec<Bytes<[u8; 32]>>,
}

impl Holdings {
    fn into_assets(self) -> Result<Assets, Error> {
        let mut assets = Assets::new();
        if let Some(path) = self.path {
            assets = assets.path(path);
        }
        for (name, literal) in self.arguments {
            assets = assets.argument(name, literal.0);
        }
        for secret in self.keys {
            assets = assets.key(secret.key()?);
        }
        for secret in self.secrets {
            assets = assets.secret(secret.0);
        }
        for signature in self.attestations {
            assets = assets.attestation(signature.0);
        }
        for leaves in self.trees {
            assets = assets.leaves(leaves.into_iter().map(|leaf| leaf.0));
        }
        for key in self.expected_signers {
            assets = assets.expect_signer(key.0);
        }
        for digest in self.expected_secrets {
            assets = assets.expect_secret(digest.0);
        }
        for oracle in self.expected_oracles {
            assets = assets.expect_attestation(oracle.0);
        }
        Ok(assets)
    }
}

pub(crate) fn pairs(pairs: Vec<(String, String)>) -> Data {
    let entries = pairs.into_iter().map(|(name, text)| (name, text.into()));
    Data::File(serde_json::Value::Object(entries.collect()))
}

pub(crate) fn describe(text: Text) -> Result<Data, Error> {
    let contract = text.compile()?;
    let summary = contract.summary();
    let path = |path: PathSummary| {
        record!(PathSummary {
            name: path.name,
            is_open: path.is_open,
            is_hidden: path.is_hidden,
            arguments: pairs(path.arguments),
            signers: path.signers,
            when: path.when,
            requires: path.requires,
            most_gas: path.most_gas,
        })
    };
    Ok(record!(ContractSummary {
        name: summary.name,
        bytecode: contract.script().bytecode(),
        warnings: Data::from_iter(contract.script().warnings()),
        state: pairs(summary.state),
        paths: Data::from_iter(summary.paths.into_iter().map(path)),
    }))
}

fn spend_record(spend: Spend, transaction: Option<&TransactionFile>) -> Result<Data, Error> {
    Ok(record!(Spend {
        path: spend.path,
        witness: spend.witness,
        gas_used: spend.gas_used,
        transaction: transaction.map(file).transpose()?,
    }))
}

#[derive(Deserialize)]
pub(crate) struct InContext {
    contract: Text,
    assets: Holdings,
    context: Facts,
}

pub(crate) fn spend(arguments: InContext) -> Result<Data, Error> {
    let (contract, assets) = (
        arguments.contract.compile()?,
        arguments.assets.into_assets()?,
    );
    spend_record(contract.spend(&assets, &arguments.context)?, None)
}

#[derive(Deserialize)]
pub(crate) struct InTransaction {
    contract: Text,
    assets: Holdings,
    transaction: TransactionFile,
    index: usize,
}

pub(crate) fn spend_input(mut arguments: InTransaction) -> Result<Data, Error> {
    let (contract, assets) = (
        arguments.contract.compile()?,
        arguments.assets.into_assets()?,
    );
    let spend = contract.spend_input(&assets, &mut arguments.transaction, arguments.index)?;
    spend_record(spend, Some(&arguments.transaction))
}

/// A step of signing apart. The first may start from a transaction, in place of a signers' file.
#[derive(Deserialize)]
pub(crate) struct Apart {
    contract: Text,
    #[serde(default)]
    assets: Holdings,
    transaction: Option<TransactionFile>,
    signers: Option<SignersFile>,
    index: usize,
    key: Option<Secret>,
    signature: Option<Bytes>,
}

impl Apart {
    fn open(&mut self) -> Result<(Contract, SignersFile), Error> {
        let signers = self.signers.take();
        let signers = signers.or(self.transaction.take().map(SignersFile::new));
        Ok((self.contract.compile()?, given("signers", signers)?))
    }
}

fn given<T>(name: &str, argument: Option<T>) -> Result<T, Error> {
    argument.ok_or_else(|| Error::input(format!("{name}: it is missing")))
}

pub(crate) fn plan(mut step: Apart) -> Result<Data, Error> {
    let (contract, mut signers) = step.open()?;
    let plan = contract.plan(&step.assets.into_assets()?, &mut signers, step.index)?;
    Ok(record!(Plan {
        path: plan.path,
        gas_limit: plan.gas_limit,
        min_height: plan.min_height,
        max_height: plan.max_height,
        min_age: plan.min_age,
        signers: file(&signers)?,
        transaction: file(signers.transaction())?,
    }))
}

pub(crate) fn review(mut step: Apart) -> Result<Data, Error> {
    let (contract, signers) = step.open()?;
    let review = contract.review(&signers, step.index)?;
    let requests = review.requests.into_iter().map(|request| {
        record!(Request {
            name: request.name,
            key: request.key,
            message: request.message,
            signature: request.signature,
        })
    });
    Ok(record!(Review {
        path: review.path,
        arguments: pairs(review.arguments),
        choices: Data::from_iter(review.choices),
        requests: Data::from_iter(requests),
        missing: Data::from_iter(review.missing),
        transaction: file(signers.transaction())?,
    }))
}

pub(crate) fn sign(mut step: Apart) -> Result<Data, Error> {
    let (contract, mut signers) = step.open()?;
    contract.sign(&mut signers, step.index, &given("key", step.key)?.key()?)?;
    file(&signers)
}

pub(crate) fn add_signature(mut step: Apart) -> Result<Data, Error> {
    let (contract, mut signers) = step.open()?;
    let signature = given("signature", step.signature)?;
    contract.add_signature(&mut signers, step.index, &signature.0)?;
    file(&signers)
}

pub(crate) fn finish(mut step: Apart) -> Result<Data, Error> {
    let (contract, mut signers) = step.open()?;
    let spend = contract.finish(&step.assets.into_assets()?, &mut signers, step.index)?;
    spend_record(spend, Some(signers.transaction()))
}
