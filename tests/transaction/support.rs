//! A small chain whose coins are in memory.

use std::collections::BTreeMap;

use tollscript::{
    lang::{Language, Options, Source, compile},
    transaction::{
        Address, Body, Chain, Coin, Input, Output, Refusal, Transaction, Unlock, ValidBlock,
        ValidTransaction, Validator,
    },
    wallet::Key,
};

pub(crate) const HEIGHT: u32 = 100;
pub(crate) const OPEN: &[u8] = &[0x8d];

pub(crate) fn key(number: u8) -> Key {
    Key::from_secret(&[number; 32])
}

pub(crate) fn key_address(number: u8) -> Address {
    Address::of_key(1, &key(number).public_key())
}

pub(crate) fn forth(text: &str) -> Vec<u8> {
    let source = Source::new("test.fs", &format!("include standard.fs {text}"));
    let compiled = compile(&source, Language::Forth, &Options::default());
    compiled.unwrap().bytecode().into()
}

pub(crate) fn open_output(amount: u64) -> Output {
    Output::new(Address::of_script(1, OPEN), amount)
}

/// Spends coins that `script` locks, with no witness.
pub(crate) fn spend(coins: &[&Coin], script: &[u8], outputs: Vec<Output>) -> Transaction {
    let input = |coin: &&Coin| Input {
        coin: coin.id,
        gas_limit: 50_000,
        min_age: 0,
    };
    let unlock = Unlock {
        policy: 1,
        script: script.into(),
        witness: Vec::new(),
    };
    Transaction {
        body: Body {
            inputs: coins.iter().map(input).collect(),
            outputs,
            ..Body::default()
        },
        unlocks: vec![unlock; coins.len()],
    }
}

pub(crate) struct World {
    pub(crate) chain: Chain,
    pub(crate) coins: BTreeMap<[u8; 32], Coin>,
}

impl World {
    pub(crate) fn new() -> Self {
        Self {
            chain: Chain::new([7; 32]),
            coins: BTreeMap::new(),
        }
    }

    pub(crate) fn mint(&mut self, address: Address, amount: u64) -> Coin {
        let (index, output) = (self.coins.len() as u32, Output::new(address, amount));
        let coin = self.chain.mint(0, index, output).unwrap();
        self.coins.insert(coin.id, coin.clone());
        coin
    }

    pub(crate) fn lock(&mut self, script: &[u8], amount: u64) -> Coin {
        self.mint(Address::of_script(1, script), amount)
    }

    pub(crate) fn validator(&self) -> Validator<'_, BTreeMap<[u8; 32], Coin>> {
        Validator::new(&self.chain, &self.coins, HEIGHT)
    }

    pub(crate) fn validate(&self, transaction: &Transaction) -> Result<ValidTransaction, Refusal> {
        let validity = self.validator().validate(transaction);
        validity.unwrap().into_result()
    }

    pub(crate) fn validate_block(&self, block: &[Transaction]) -> Result<ValidBlock, Refusal> {
        let validity = self.validator().validate_block(block);
        validity.unwrap().into_result()
    }
}
