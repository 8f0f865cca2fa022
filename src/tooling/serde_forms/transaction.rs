//! The transaction file, the coin file, and what `tx show --json` prints.

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{
    decimal::{Decimal, Limit},
    hex_string::Hex,
    object::{Object, from_object, not_null},
};
use crate::transaction::{
    Address, Body, Chain, Coin, CoinFile, Input, Output, Summary, Transaction, TransactionFile,
    Unlock,
};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FileForm {
    chain: Chain,
    height: u32,
    #[serde(default)]
    min_height: u32,
    #[serde(default = "any_height")]
    max_height: u32,
    #[serde(default = "no_bytes", skip_serializing_if = "is_empty")]
    extra: Hex,
    inputs: Vec<Object<InputForm>>,
    outputs: Vec<Object<OutputForm>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct InputForm {
    coin: Hex<[u8; 32]>,
    gas_limit: Limit,
    #[serde(default)]
    min_age: u32,
    #[serde(default = "standard_policy")]
    policy: u32,
    #[serde(default = "no_bytes")]
    script: Hex,
    #[serde(default = "no_bytes")]
    witness: Hex,
    #[serde(skip_serializing_if = "Option::is_none")]
    spends: Option<Object<SpentForm>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct OutputForm {
    amount: Decimal,
    address: AddressText,
    #[serde(default = "no_bytes", skip_serializing_if = "is_empty")]
    data: Hex,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SpentForm {
    amount: Decimal,
    address: AddressText,
    #[serde(default = "no_bytes", skip_serializing_if = "is_empty")]
    data: Hex,
    height: u32,
    #[serde(default, deserialize_with = "not_null")]
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<Hex<[u8; 32]>>,
}

fn any_height() -> u32 {
    u32::MAX
}

fn standard_policy() -> u32 {
    Chain::STANDARD_POLICY
}

fn no_bytes() -> Hex {
    Hex(Vec::new())
}

fn is_empty(bytes: &Hex) -> bool {
    bytes.0.is_empty()
}

/// An address of some chain. It is checked as it is read, so that an error has its line; its prefix
/// must wait, since `chain` may come later.
#[derive(Serialize)]
#[serde(transparent)]
struct AddressText(String);

impl<'de> Deserialize<'de> for AddressText {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let text = String::deserialize(input)?;
        Address::parse_any(text.trim()).map_err(de::Error::custom)?;
        Ok(Self(text.trim().into()))
    }
}

impl OutputForm {
    fn of(output: &Output, chain: &Chain) -> Self {
        Self {
            amount: Decimal(output.amount),
            address: AddressText(output.address.to_text(chain)),
            data: Hex(output.data.clone()),
        }
    }

    fn into_output(self, chain: &Chain, place: (&str, usize)) -> Result<Output, String> {
        let address = Address::parse(&self.address.0, chain)
            .map_err(|cause| format!("{} {}: {cause}", place.0, place.1))?;
        Ok(Output {
            amount: self.amount.0,
            address,
            data: self.data.0,
        })
    }
}

impl SpentForm {
    fn of(coin: &Coin, chain: &Chain) -> Self {
        let output = OutputForm::of(&coin.output, chain);
        Self {
            amount: output.amount,
            address: output.address,
            data: output.data,
            height: coin.height,
            line: (coin.line != coin.id).then_some(Hex(coin.line)),
        }
    }

    fn into_coin(self, id: [u8; 32], chain: &Chain, place: (&str, usize)) -> Result<Coin, String> {
        let output = OutputForm {
            amount: self.amount,
            address: self.address,
            data: self.data,
        };
        Ok(Coin {
            id,
            output: output.into_output(chain, place)?,
            height: self.height,
            line: self.line.map_or(id, |line| line.0),
        })
    }
}

impl FileForm {
    fn of(file: &TransactionFile) -> Result<Self, &'static str> {
        let Transaction { body, unlocks } = &file.transaction;
        if unlocks.len() != body.inputs.len() || file.coins.len() != body.inputs.len() {
            return Err(
                "a transaction file needs one unlock and one coin, or none, for each input",
            );
        }
        let mut inputs = Vec::new();
        for ((input, unlock), coin) in body.inputs.iter().zip(unlocks).zip(&file.coins) {
            if coin.as_ref().is_some_and(|coin| coin.id != input.coin) {
                return Err("a coin of the transaction file is not the one that its input names");
            }
            inputs.push(Object(InputForm {
                coin: Hex(input.coin),
                gas_limit: Limit(input.gas_limit),
                min_age: input.min_age,
                policy: unlock.policy,
                script: Hex(unlock.script.clone()),
                witness: Hex(unlock.witness.clone()),
                spends: (coin.as_ref()).map(|coin| Object(SpentForm::of(coin, &file.chain))),
            }));
        }
        let outputs = body.outputs.iter();
        let outputs = outputs.map(|output| Object(OutputForm::of(output, &file.chain)));
        Ok(Self {
            chain: file.chain.clone(),
            height: file.height,
            min_height: body.min_height,
            max_height: body.max_height,
            extra: Hex(body.extra.clone()),
            inputs,
            outputs: outputs.collect(),
        })
    }

    fn into_file(self) -> Result<TransactionFile, String> {
        let chain = self.chain;
        let mut body = Body {
            min_height: self.min_height,
            max_height: self.max_height,
            extra: self.extra.0,
            ..Body::default()
        };
        let (mut unlocks, mut coins) = (Vec::new(), Vec::new());
        for (index, Object(input)) in self.inputs.into_iter().enumerate() {
            body.inputs.push(Input {
                coin: input.coin.0,
                gas_limit: input.gas_limit.0,
                min_age: input.min_age,
            });
            unlocks.push(Unlock {
                policy: input.policy,
                script: input.script.0,
                witness: input.witness.0,
            });
            let place = ("the coin of input", index);
            coins.push(match input.spends {
                Some(Object(spent)) => Some(spent.into_coin(input.coin.0, &chain, place)?),
                None => None,
            });
        }
        for (index, Object(output)) in self.outputs.into_iter().enumerate() {
            let output = output.into_output(&chain, ("output", index))?;
            body.outputs.push(output);
        }
        let transaction = Transaction { body, unlocks };
        Ok(TransactionFile::new(chain, self.height, transaction, coins))
    }
}

/// The transaction file. Amounts are decimal strings, since many JSON readers round large numbers.
impl Serialize for TransactionFile {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let form = FileForm::of(self).map_err(ser::Error::custom)?;
        form.serialize(output)
    }
}

/// The transaction file. An unknown or repeated key is an error, and so is an address that is not
/// bech32m under the chain's prefix. The transaction need not be valid.
impl<'de> Deserialize<'de> for TransactionFile {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let form: FileForm = from_object(input)?;
        form.into_file().map_err(de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CoinFileForm {
    chain: Chain,
    height: u32,
    coins: Vec<Object<CoinForm>>,
}

/// A [`SpentForm`] with its id. serde cannot both flatten that and refuse unknown keys.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CoinForm {
    id: Hex<[u8; 32]>,
    amount: Decimal,
    address: AddressText,
    #[serde(default = "no_bytes", skip_serializing_if = "is_empty")]
    data: Hex,
    height: u32,
    #[serde(default, deserialize_with = "not_null")]
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<Hex<[u8; 32]>>,
}

/// The coin file.
impl Serialize for CoinFile {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let coins = self.coins.iter().map(|coin| {
            let spent = SpentForm::of(coin, &self.chain);
            Object(CoinForm {
                id: Hex(coin.id),
                amount: spent.amount,
                address: spent.address,
                data: spent.data,
                height: spent.height,
                line: spent.line,
            })
        });
        let form = CoinFileForm {
            chain: self.chain.clone(),
            height: self.height,
            coins: coins.collect(),
        };
        form.serialize(output)
    }
}

/// The coin file. An unknown or repeated key is an error, and so is an id or a line that two coins
/// have.
impl<'de> Deserialize<'de> for CoinFile {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let form: CoinFileForm = from_object(input)?;
        let (mut coins, mut ids, mut lines) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        for (index, Object(coin)) in form.coins.into_iter().enumerate() {
            if !ids.insert(coin.id.0) {
                let message = format_args!("coin {index} has the id of an earlier one");
                return Err(de::Error::custom(message));
            }
            let spent = SpentForm {
                amount: coin.amount,
                address: coin.address,
                data: coin.data,
                height: coin.height,
                line: coin.line,
            };
            let coin = spent.into_coin(coin.id.0, &form.chain, ("coin", index));
            let coin = coin.map_err(de::Error::custom)?;
            if !lines.insert(coin.line) {
                let message = format_args!("coin {index} has the line of an earlier one");
                return Err(de::Error::custom(message));
            }
            coins.push(coin);
        }
        Ok(Self::new(form.chain, form.height, coins))
    }
}

#[derive(Serialize)]
struct SummaryForm<'a> {
    id: Hex<[u8; 32]>,
    whole_hash: Hex<[u8; 32]>,
    bytes: Hex<&'a [u8]>,
    gas: Decimal<u128>,
    fee: Option<Decimal<u128>>,
    signing_hashes: Option<Vec<Hex<&'a [u8; 32]>>>,
    coins: Option<Vec<Option<NewCoinForm>>>,
}

#[derive(Serialize)]
struct NewCoinForm {
    id: Hex<[u8; 32]>,
    line: Hex<[u8; 32]>,
}

/// What `tollscript tx show --json` prints.
impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let new_coin = |coin: &Option<Coin>| {
            coin.as_ref().map(|coin| NewCoinForm {
                id: Hex(coin.id),
                line: Hex(coin.line),
            })
        };
        let (hashes, coins) = (self.signing_hashes.as_ref(), self.coins.as_ref());
        let form = SummaryForm {
            id: Hex(self.id),
            whole_hash: Hex(self.whole_hash),
            bytes: Hex(&self.bytes),
            gas: Decimal(self.gas),
            fee: self.fee.map(Decimal),
            signing_hashes: hashes.map(|hashes| hashes.iter().map(Hex).collect()),
            coins: coins.map(|coins| coins.iter().map(new_coin).collect()),
        };
        form.serialize(output)
    }
}
