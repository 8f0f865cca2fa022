use commonware_cryptography::{Digested, Digestible};
use redb::{Database, backends::InMemoryBackend};
use tollscript::{
    bytecode::Builder,
    transaction::{Body, Chain, Coin, Input, Spending, Transaction, Unlock, key_script},
};

use crate::{
    block::Block,
    genesis::{self, CHAIN, faucet_key},
    node::{Branch, Node, store::Store},
};

pub fn memory_store() -> Store {
    let database = Database::builder().create_with_backend(InMemoryBackend::new());
    Store::new(database.unwrap()).unwrap()
}

pub fn faucet_coin(index: usize) -> Coin {
    genesis::coins().nth(index).unwrap()
}

/// Pays a coin of the faucet's key back to it, less the fee.
pub fn spend(coin: &Coin, fee: u64) -> Transaction {
    spend_with(coin, fee, |_| {})
}

pub fn spend_with(coin: &Coin, fee: u64, change: impl FnOnce(&mut Body)) -> Transaction {
    let mut output = coin.output.clone();
    output.amount -= fee;
    let mut body = Body {
        inputs: vec![Input {
            coin: coin.id,
            gas_limit: 22_000,
            min_age: 0,
        }],
        outputs: vec![output],
        ..Body::default()
    };
    change(&mut body);
    let spending = Spending::new(&CHAIN, &body, vec![coin.clone()]).unwrap();
    let signature = faucet_key().sign(&spending.signing_hash(0).unwrap());
    let unlocks = vec![Unlock {
        policy: Chain::STANDARD_POLICY,
        script: key_script(&faucet_key().public_key()),
        witness: Builder::new().binary(&signature).finish().unwrap(),
    }];
    Transaction { body, unlocks }
}

pub fn first_output(transaction: &Transaction, spent: &Coin, height: u32) -> Coin {
    let spending = Spending::new(&CHAIN, &transaction.body, vec![spent.clone()]).unwrap();
    spending.new_coins(height).next().unwrap().unwrap()
}

pub fn sealed(block: Block) -> Digested<Block> {
    let digest = block.digest();
    Digested::precomputed(block, digest)
}

pub fn next_block(node: &Node, transactions: Vec<Transaction>) -> Digested<Block> {
    let tip = node.snapshot().unwrap().tip().unwrap();
    sealed(Block::new(tip.block, tip.height + 1, transactions))
}

pub fn proposal(node: &Node) -> Vec<Transaction> {
    let finalised = node.snapshot().unwrap();
    let height = finalised.tip().unwrap().height + 1;
    node.select(&Branch::new(finalised), height).unwrap()
}
