//! Blocks of standard transactions, with their coins in memory.

use std::{collections::HashMap, hint::black_box};

use tollscript::{
    bytecode::Builder,
    crypto::sha256,
    transaction::{
        Address, Body, Chain, Coin, Field, Input, Output, Spending, Transaction, Unlock, Validator,
        block_root, key_script,
    },
    verify,
};

use crate::{forth, spends::signed};

const HEIGHT: u32 = 1;
const KEY_GAS: u64 = 21_510;

/// A block, and the coins before it.
pub struct Block {
    pub chain: Chain,
    pub coins: HashMap<[u8; 32], Coin>,
    pub transactions: Vec<Transaction>,
}

impl Default for Block {
    fn default() -> Self {
        Self {
            chain: Chain::new([7; 32]),
            coins: HashMap::new(),
            transactions: Vec::new(),
        }
    }
}

impl Block {
    fn mint(&mut self, script: &[u8], data_bytes: usize) -> Coin {
        let output = Output {
            data: vec![1; data_bytes],
            ..Output::new(Address::of_script(1, script), 1_000_000)
        };
        let index = self.coins.len() as u32;
        let coin = self.chain.mint(0, index, output).expect("a coin");
        self.coins.insert(coin.id, coin.clone());
        coin
    }

    /// A transaction of the next key's coin, with two outputs.
    pub fn key_payment(&mut self) -> Transaction {
        let number = self.coins.len();
        let script = key_script(&signed(number, 0, &[]).0);
        let coin = self.mint(&script, 0);
        let payee = |side: u8| Address(sha256(&[&coin.id[..], &[side]].concat()));
        let outputs = vec![Output::new(payee(0), 600), Output::new(payee(1), 300)];
        let mut transaction = spend(std::slice::from_ref(&coin), &script, KEY_GAS, outputs);
        let spending = Spending::new(&self.chain, &transaction.body, vec![coin]);
        let hash = spending.and_then(|known| known.signing_hash(0)).unwrap();
        let witness = Builder::new().binary(&signed(number, 0, &hash).1).finish();
        transaction.unlocks[0].witness = witness.unwrap();
        transaction
    }

    /// A transaction of new coins, each of whose gas limits is just what `script` uses.
    pub fn transaction(&mut self, shape: &Shape) -> Transaction {
        let script = forth(&format!("include standard.fs {} 1", shape.words));
        let mint = |_| self.mint(&script, shape.coin_data);
        let coins: Vec<Coin> = (0..shape.inputs).map(mint).collect();
        let output = Output {
            data: vec![2; shape.output_data],
            ..Output::new(Address([3; 32]), 1)
        };
        let mut transaction = spend(&coins, &script, 0, vec![output; shape.outputs]);
        transaction.body.extra = vec![4; shape.extra];

        let spending = Spending::new(&self.chain, &transaction.body, coins).unwrap();
        let (context, policy) = (spending.context(0, HEIGHT), self.chain.policy(1));
        let verdict = verify(&script, &[], &context.unwrap(), policy.unwrap());
        let gas = verdict.unwrap().into_result().expect("accepted").gas_used;
        for input in &mut transaction.body.inputs {
            input.gas_limit = gas;
        }
        transaction
    }

    /// Adds what `next` gives until the block's gas is used up.
    pub fn fill(mut self, mut next: impl FnMut(&mut Self) -> Transaction) -> Self {
        let mut gas = 0;
        loop {
            let transaction = next(&mut self);
            gas += transaction.body.gas(&self.chain);
            if gas > self.chain.max_block_gas.into() {
                return self;
            }
            self.transactions.push(transaction);
        }
    }

    pub fn validator(&self) -> Validator<'_, HashMap<[u8; 32], Coin>> {
        Validator::new(&self.chain, &self.coins, HEIGHT)
    }

    /// All that a node does with a block's bytes, but for storing the changes.
    pub fn receive(&self, bytes: &[Vec<u8>]) -> bool {
        let decode = |bytes: &Vec<u8>| Transaction::decode(bytes, &self.chain).unwrap();
        let transactions: Vec<Transaction> = bytes.iter().map(decode).collect();
        black_box(block_root(&self.chain, &transactions));
        let validity = self.validator().validate_block(&transactions);
        validity.unwrap().is_valid()
    }

    /// A block of one transaction with `count` inputs and outputs, whose scripts read every field.
    pub fn reading_every_field(count: usize) -> Self {
        let fixed = Field::FIXED.iter().map(|field| format!("{field} drop "));
        let mut block = Self::default();
        (block.chain.max_gas, block.chain.max_extra) = (1 << 40, 1 << 20);
        let transaction = block.transaction(&Shape {
            inputs: count,
            outputs: count,
            coin_data: 100,
            output_data: 100,
            extra: 50 * count,
            words: fixed.collect::<String>() + "0 output_entry drop 0 coin_entry drop",
        });
        block.transactions.push(transaction);
        block
    }

    /// Validates the first transaction alone, which must be valid.
    pub fn accept_first(&self) {
        let validity = self.validator().validate(&self.transactions[0]);
        assert!(validity.unwrap().is_valid());
    }

    pub fn bytes(&self) -> Vec<Vec<u8>> {
        self.transactions.iter().map(Transaction::encode).collect()
    }
}

/// What a transaction has, with data in bytes.
#[derive(Default)]
pub struct Shape {
    pub inputs: usize,
    pub outputs: usize,
    pub coin_data: usize,
    pub output_data: usize,
    pub extra: usize,
    /// What each script does before it accepts.
    pub words: String,
}

fn spend(coins: &[Coin], script: &[u8], gas_limit: u64, outputs: Vec<Output>) -> Transaction {
    let input = |coin: &Coin| Input {
        coin: coin.id,
        gas_limit,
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
