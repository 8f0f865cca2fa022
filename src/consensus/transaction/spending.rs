//! A body together with the coins that it spends.

use alloc::vec::Vec;

use super::{
    chain::Chain,
    encoding::write_list,
    field::{Field, FieldType},
    hash::{Sink, Tag},
    parts::{Body, Coin, Output},
};
use crate::consensus::value::Value;

/// A body with its coins. It gives signing hashes, the fee, the new coins and what scripts see,
/// whether or not the transaction is valid.
///
/// Whatever takes time in proportion to the transaction is done once, in [`new`](Self::new), so a
/// question about one input takes no longer in a large transaction.
#[derive(Clone, Debug)]
pub struct Spending<'a> {
    body: &'a Body,
    coins: Vec<Coin>,
    chain_id: [u8; 32],
    id: [u8; 32],
    coins_hash: [u8; 32],
    outputs_hash: [u8; 32],
    extra: Value,
    gas: u128,
    fee: Option<u128>,
}

impl<'a> Spending<'a> {
    /// `None` unless `coins` are just those that the inputs name, in their order.
    pub fn new(chain: &Chain, body: &'a Body, coins: Vec<Coin>) -> Option<Self> {
        let named = body.inputs.iter().map(|input| &input.coin);
        let are_named = named.eq(coins.iter().map(|coin| &coin.id));
        are_named.then(|| Self::of_named_coins(chain, body, coins))
    }

    /// `coins` has one coin for each input.
    pub(super) fn of_named_coins(chain: &Chain, body: &'a Body, coins: Vec<Coin>) -> Self {
        let spent = || coins.iter().map(|coin| &coin.output);
        Self {
            body,
            chain_id: chain.id,
            id: body.id(chain),
            coins_hash: Tag::COINS.hash(|hasher| write_list(spent(), hasher)),
            outputs_hash: Tag::OUTPUTS.hash(|hasher| write_list(body.outputs.iter(), hasher)),
            extra: Value::binary(&body.extra),
            gas: body.gas(chain),
            fee: total(spent()).checked_sub(total(&body.outputs)),
            coins,
        }
    }

    /// The body.
    pub fn body(&self) -> &'a Body {
        self.body
    }

    /// The coins, in the order of the inputs.
    pub fn coins(&self) -> &[Coin] {
        &self.coins
    }

    pub(super) fn into_coins(self) -> Vec<Coin> {
        self.coins
    }

    /// The transaction's id.
    pub fn id(&self) -> [u8; 32] {
        self.id
    }

    /// The transaction's [gas](Body::gas).
    pub fn gas(&self) -> u128 {
        self.gas
    }

    /// The coins' amounts less the outputs', or `None` if that is negative.
    pub fn fee(&self) -> Option<u128> {
        self.fee
    }

    /// What `tx_hash` gives to the script of the input at `index`, if there is one.
    ///
    /// It covers the amount of every coin, so a signer who was told a false amount, and with it a
    /// false fee, makes a signature that is worthless. It does not cover a coin's line or height:
    /// a signer who relies on those must learn them from a node that it trusts.
    pub fn signing_hash(&self, index: usize) -> Option<[u8; 32]> {
        (index < self.coins.len()).then(|| self.signing_hash_of(index))
    }

    /// That of each input, in order.
    pub fn signing_hashes(&self) -> impl Iterator<Item = [u8; 32]> {
        (0..self.coins.len()).map(|index| self.signing_hash_of(index))
    }

    pub(super) fn signing_hash_of(&self, index: usize) -> [u8; 32] {
        Tag::SPEND.hash(|hasher| {
            hasher.put(&self.id);
            hasher.put(&self.coins_hash);
            hasher.put(&(index as u32).to_be_bytes());
        })
    }

    /// For each output, the coin that it makes in a block at `height`, or `None` if it is burnt.
    pub fn new_coins(&self, height: u32) -> impl Iterator<Item = Option<Coin>> {
        let outputs = self.body.outputs.iter().enumerate();
        outputs.map(move |(index, output)| self.new_coin(index, output, height))
    }

    fn new_coin(&self, index: usize, output: &Output, height: u32) -> Option<Coin> {
        if !output.makes_coin() {
            return None;
        }
        let id = Tag::COIN.hash(|hasher| {
            hasher.put(&self.id);
            hasher.put(&(index as u32).to_be_bytes());
        });
        // Only the paired output can inherit a line, so a line never forks.
        let line = match self.coins.get(index) {
            Some(spent) if spent.output.address == output.address => spent.line,
            _ => id,
        };
        Some(Coin {
            id,
            output: output.clone(),
            height,
            line,
        })
    }

    /// What `tx_field` gives to the script of the input at `index`.
    ///
    /// `None` if there is no such input, or if the field is an amount, the fee or the gas and
    /// lies outside 0 to 2^63 - 1.
    pub fn field(&self, index: usize, field: Field) -> Option<Value> {
        let (input, coin) = (self.body.inputs.get(index)?, self.coins.get(index)?);
        // A count fits an int, or the transaction is malformed.
        let count = |count: usize| Value::int(count as u32);
        Some(match field {
            Field::COIN_AMOUNT => long(coin.output.amount.into())?,
            Field::COIN_ADDRESS => Value::binary(&coin.output.address.0),
            Field::COIN_DATA => Value::binary(&coin.output.data),
            Field::COIN_ID => Value::binary(&coin.id),
            Field::COIN_LINE => Value::binary(&coin.line),
            Field::INPUT_INDEX => count(index),
            Field::INPUT_COUNT => count(self.body.inputs.len()),
            Field::OUTPUT_COUNT => count(self.body.outputs.len()),
            Field::MIN_HEIGHT => Value::int(self.body.min_height),
            Field::MAX_HEIGHT => Value::int(self.body.max_height),
            Field::MIN_AGE => Value::int(input.min_age),
            Field::PAIRED_OUTPUT => self.output_entry(index)?,
            Field::FEE => long(self.fee?)?,
            Field::TX_GAS => long(self.gas)?,
            Field::OUTPUTS_HASH => Value::binary(&self.outputs_hash),
            Field::CHAIN_ID => Value::binary(&self.chain_id),
            Field::EXTRA => self.extra.clone(),
            entry if entry.value_type() == FieldType::CoinEntry => {
                self.coin_entry(entry.index()?.try_into().ok()?)?
            }
            entry => self.output_entry(entry.index()?.try_into().ok()?)?,
        })
    }

    fn output_entry(&self, index: usize) -> Option<Value> {
        let Some(output) = self.body.outputs.get(index) else {
            return Some(Value::nil());
        };
        Some(Value::list(entry(output)?))
    }

    fn coin_entry(&self, index: usize) -> Option<Value> {
        let Some(coin) = self.coins.get(index) else {
            return Some(Value::nil());
        };
        let names = [Value::binary(&coin.id), Value::binary(&coin.line)];
        Some(Value::list(entry(&coin.output)?.into_iter().chain(names)))
    }
}

/// The exact sum of the amounts.
pub(super) fn total<'a>(outputs: impl IntoIterator<Item = &'a Output>) -> u128 {
    let amounts = outputs.into_iter().map(|output| u128::from(output.amount));
    amounts.sum()
}

fn long(number: u128) -> Option<Value> {
    i64::try_from(number).ok().map(Value::long)
}

fn entry(output: &Output) -> Option<[Value; 3]> {
    Some([
        long(output.amount.into())?,
        Value::binary(&output.address.0),
        Value::binary(&output.data),
    ])
}
