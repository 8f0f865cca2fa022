//! Standard transactions, in the form of their file.

use serde::Deserialize;
use serde_json::{Value as Json, json};
use tollscript::{
    transaction::{Address, Chain, Coin, CoinFile, Output, TransactionFile},
    wallet::{Fee, TransactionBuilder},
};

use crate::{
    arguments::{Amount, Bytes, file, read},
    data::{Data, record},
    error::Error,
    keys::Secret,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Payment {
    address: String,
    amount: Amount,
    data: Option<Bytes>,
}

fn address(text: &str, chain: &Chain) -> Result<Address, Error> {
    Address::parse(text, chain).map_err(|cause| Error::input(format!("address: {cause}")))
}

impl Payment {
    fn output(self, chain: &Chain) -> Result<Output, Error> {
        let mut output = Output::new(address(&self.address, chain)?, self.amount.0);
        output.data = self.data.unwrap_or_default().0;
        Ok(output)
    }
}

/// Coins have the form that they have in a coin file.
fn read_coins(coins: Vec<Json>, chain: &Chain) -> Result<Vec<Coin>, Error> {
    let file: CoinFile = read(json!({ "chain": chain, "height": 0, "coins": coins }))?;
    Ok(file.coins)
}

fn write_coins(coins: Vec<Coin>, chain: &Chain) -> Result<Vec<Data>, Error> {
    let mut file = json!(CoinFile::new(chain.clone(), 0, coins));
    let coins: Vec<Json> = read(file["coins"].take())?;
    Ok(coins.into_iter().map(Data::File).collect())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mint {
    chain: Chain,
    height: u32,
    index: u32,
    output: Payment,
}

pub(crate) fn mint(
    Mint {
        chain,
        height,
        index,
        output,
    }: Mint,
) -> Result<Data, Error> {
    let coin = chain.mint(height, index, output.output(&chain)?);
    let coin = write_coins(Vec::from_iter(coin), &chain)?.pop();
    coin.ok_or_else(|| Error::input("address: all zeros make no coin"))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Build {
    chain: Chain,
    height: u32,
    inputs: Option<Vec<ScriptInput>>,
    funds: Option<Vec<Funds>>,
    outputs: Option<Vec<Payment>>,
    change: Option<String>,
    fee: Option<Amount>,
    fee_per_million_gas: Option<Amount>,
    min_height: Option<u32>,
    max_height: Option<u32>,
    extra: Option<Bytes>,
}

/// A coin that must be spent.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ScriptInput {
    coin: Json,
    script: Bytes,
    witness: Option<Bytes>,
    gas_limit: Option<Amount>,
    min_age: Option<u32>,
}

/// A key's coins, of which as many are spent as are needed.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Funds {
    public_key: Bytes,
    coins: Vec<Json>,
}

impl ScriptInput {
    fn add_to(self, builder: &mut TransactionBuilder<'_>, chain: &Chain) -> Result<(), Error> {
        let witness = self.witness.unwrap_or_default();
        for coin in read_coins(vec![self.coin], chain)? {
            builder.spend_script(coin, &self.script.0, &witness.0);
        }
        builder.min_age(self.min_age.unwrap_or(0));
        if let Some(gas_limit) = self.gas_limit {
            builder.gas_limit(gas_limit.0);
        }
        Ok(())
    }
}

pub(crate) fn build(arguments: Build) -> Result<Data, Error> {
    let fee = match (arguments.fee, arguments.fee_per_million_gas) {
        (Some(amount), None) => Fee::fixed(amount.0),
        (None, Some(rate)) => Fee::per_million_gas(rate.0),
        _ => return Err(Error::input("give either a fee or a fee per million gas")),
    };
    let chain = &arguments.chain;
    let mut builder = TransactionBuilder::new(chain, arguments.height);
    for input in arguments.inputs.into_iter().flatten() {
        input.add_to(&mut builder, chain)?;
    }
    for funds in arguments.funds.into_iter().flatten() {
        builder.fund_from(&funds.public_key.0, read_coins(funds.coins, chain)?);
    }
    for payment in arguments.outputs.into_iter().flatten() {
        builder.output(payment.output(chain)?);
    }
    if let Some(change) = arguments.change {
        builder.change(address(&change, chain)?);
    }
    builder
        .min_height(arguments.min_height.unwrap_or(0))
        .max_height(arguments.max_height.unwrap_or(u32::MAX))
        .extra(&arguments.extra.unwrap_or_default().0);
    file(&builder.build(fee).map_err(Error::input)?)
}

#[derive(Deserialize)]
pub(crate) struct Sign {
    transaction: TransactionFile,
    key: Secret,
}

pub(crate) fn sign(
    Sign {
        mut transaction,
        key,
    }: Sign,
) -> Result<Data, Error> {
    let signed = key.key()?.sign_inputs(&mut transaction);
    if signed.map_err(Error::input)?.is_empty() {
        return Err(Error::input("key: no input spends a coin of this key"));
    }
    file(&transaction)
}

#[derive(Deserialize)]
pub(crate) struct Whole {
    transaction: TransactionFile,
}

pub(crate) fn show(Whole { transaction }: Whole) -> Result<Data, Error> {
    let summary = transaction.summary();
    Ok(record!(TransactionSummary {
        id: summary.id,
        whole_hash: summary.whole_hash,
        encoded: summary.bytes,
        gas: summary.gas,
        fee: summary.fee,
        signing_hashes: summary.signing_hashes.map(Data::from_iter),
    }))
}

pub(crate) fn validate(Whole { transaction }: Whole) -> Result<Data, Error> {
    let validity = transaction.validate()?.into_result();
    let (valid, refusal) = (validity.as_ref().ok(), validity.as_ref().err());
    let created = valid.map_or(Vec::new(), |valid| valid.changes.created.clone());
    let rejection = refusal.and_then(|why| why.rejection);
    Ok(record!(Validity {
        valid: valid.is_some(),
        error: refusal.map(|why| why.kind.name()),
        message: refusal.map(|why| why.to_string()),
        input: refusal.and_then(|why| why.input),
        rejection: rejection.map(|why| why.kind.name()),
        id: valid.map(|valid| valid.id),
        gas: valid.map(|valid| valid.gas),
        fee: valid.map(|valid| valid.fee),
        created: Data::List(write_coins(created, &transaction.chain)?),
    }))
}

#[derive(Deserialize)]
pub(crate) struct OneInput {
    transaction: TransactionFile,
    index: usize,
}

pub(crate) fn input_context(OneInput { transaction, index }: OneInput) -> Result<Data, Error> {
    let spending = transaction.spending();
    let spending = spending.ok_or_else(|| Error::input("transaction: a coin is missing"))?;
    let facts = spending.facts(index, transaction.height);
    file(&facts.ok_or_else(|| Error::input("index: there is no such input"))?)
}
