//! Blocks of standard transactions: what validation adds to their scripts, how it grows with a
//! transaction, and its time for a unit of gas.

use std::{collections::HashMap, hint::black_box};

use peak_alloc::PeakAlloc;
use tollscript::{
    Facts,
    block::{Spend, Verifier},
    bytecode::Builder,
    crypto::sha256,
    transaction::{
        Address, Body, Chain, Coin, Field, Input, Output, Spending, Transaction, Unlock, Validator,
        block_root, key_script,
    },
    verify,
};
use tollscript_benches::{
    fastest, forth, print_ratio, show_time,
    spends::{BLOCK, signed},
    stopwatch::Scale,
    wanted,
};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const HEIGHT: u32 = 1;
const KEY_GAS: u64 = 21_510;

/// A block, and the coins before it.
struct Block {
    chain: Chain,
    coins: HashMap<[u8; 32], Coin>,
    transactions: Vec<Transaction>,
}

impl Block {
    fn new() -> Self {
        Self {
            chain: Chain::new([7; 32]),
            coins: HashMap::new(),
            transactions: Vec::new(),
        }
    }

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
    fn key_payment(&mut self) -> Transaction {
        let number = self.coins.len();
        let script = key_script(&signed(number, 0, &[]).0);
        let coin = self.mint(&script, 0);
        let payee = |side: u8| Address(sha256(&[&coin.id[..], &[side]].concat()));
        let outputs = vec![Output::new(payee(0), 600), Output::new(payee(1), 300)];
        let mut transaction = spend(&[coin.clone()], &script, KEY_GAS, outputs);
        let spending = Spending::new(&self.chain, &transaction.body, vec![coin]);
        let hash = spending.and_then(|known| known.signing_hash(0)).unwrap();
        let witness = Builder::new().binary(&signed(number, 0, &hash).1).finish();
        transaction.unlocks[0].witness = witness.unwrap();
        transaction
    }

    /// A transaction of new coins, each of whose gas limits is just what `script` uses.
    fn transaction(&mut self, shape: &Shape) -> Transaction {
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
    fn fill(mut self, mut next: impl FnMut(&mut Self) -> Transaction) -> Self {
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

    fn validator(&self) -> Validator<'_, HashMap<[u8; 32], Coin>> {
        Validator::new(&self.chain, &self.coins, HEIGHT)
    }

    /// All that a node does with a block's bytes, but for storing the changes.
    fn receive(&self, bytes: &[Vec<u8>]) -> bool {
        let decode = |bytes: &Vec<u8>| Transaction::decode(bytes, &self.chain).unwrap();
        let transactions: Vec<Transaction> = bytes.iter().map(decode).collect();
        black_box(block_root(&self.chain, &transactions));
        let validity = self.validator().validate_block(&transactions);
        validity.unwrap().is_valid()
    }

    fn bytes(&self) -> Vec<Vec<u8>> {
        self.transactions.iter().map(Transaction::encode).collect()
    }
}

#[derive(Default)]
struct Shape {
    inputs: usize,
    outputs: usize,
    coin_data: usize,
    output_data: usize,
    extra: usize,
    /// What each script does before it accepts.
    words: String,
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

fn main() {
    if wanted("overhead") {
        overhead();
    }
    if wanted("growth") {
        growth();
    }
    if wanted("gas") {
        time_per_gas();
    }
}

/// Beside `verify_block` on the same scripts, witnesses and signing hashes.
fn overhead() {
    let mut block = Block::new();
    block.chain.max_block_gas = u64::MAX;
    block.transactions = (0..BLOCK).map(|_| block.key_payment()).collect();
    let facts_of = |transaction: &Transaction| -> Facts {
        let coin = block.coins[&transaction.body.inputs[0].coin].clone();
        let spending = Spending::new(&block.chain, &transaction.body, vec![coin]);
        let mut facts = Facts::default();
        facts.tx_hash = spending.and_then(|known| known.signing_hash(0));
        facts
    };
    let facts: Vec<Facts> = block.transactions.iter().map(facts_of).collect();
    let policy = block.chain.policy(1).unwrap();
    let unlocks = block.transactions.iter().map(|one| &one.unlocks[0]);
    let spends: Vec<_> = (unlocks.zip(&facts))
        .map(|(unlock, facts)| Spend::new(&unlock.script, &unlock.witness, facts, policy))
        .collect();
    let (verifier, validator, bytes) = (Verifier::new(), block.validator(), block.bytes());
    let transactions = &block.transactions;

    let times = fastest(
        16,
        [
            &mut || assert!(verifier.verify_block(&spends, None).unwrap().is_accepted()),
            &mut || assert!(validator.validate_block(transactions).unwrap().is_valid()),
            &mut || assert!(block.receive(&bytes)),
            &mut || {
                assert!(
                    verifier
                        .par_verify_block(&spends, None)
                        .unwrap()
                        .is_accepted()
                )
            },
            &mut || {
                assert!(
                    validator
                        .par_validate_block(transactions)
                        .unwrap()
                        .is_valid()
                )
            },
        ],
    );
    let [scripts, whole, received, par_scripts, par_whole] = times.map(|time| time / BLOCK as f64);
    print_ratio("validate_block", whole, "verify_block", scripts);
    print_ratio(
        "with decoding and the root",
        received,
        "verify_block",
        scripts,
    );
    print_ratio(
        "par_validate_block",
        par_whole,
        "par_verify_block",
        par_scripts,
    );
}

/// One transaction with as many outputs as inputs, each of which reads every field.
fn growth() {
    let fixed = Field::FIXED.iter().map(|field| format!("{field} drop "));
    let words = fixed.collect::<String>() + "0 output_entry drop 0 coin_entry drop";
    let blocks = [20, 200, 2_000].map(|count| {
        let mut block = Block::new();
        (block.chain.max_gas, block.chain.max_extra) = (1 << 40, 1 << 20);
        let transaction = block.transaction(&Shape {
            inputs: count,
            outputs: count,
            coin_data: 100,
            output_data: 100,
            extra: 50 * count,
            words: words.clone(),
        });
        (block, transaction)
    });
    let validate = |(block, transaction): &(Block, Transaction)| {
        assert!(block.validator().validate(transaction).unwrap().is_valid());
    };
    let [small, medium, large] = &blocks;
    let times = fastest(
        32,
        [
            &mut || validate(small),
            &mut || validate(medium),
            &mut || validate(large),
        ],
    );
    for (case, time) in blocks.iter().zip(times) {
        let (count, before) = (case.1.unlocks.len(), HEAP.current_usage());
        HEAP.reset_peak_usage();
        validate(case);
        let (time, heap) = (time / count as f64, (HEAP.peak_usage() - before) / count);
        let work = format!("{count} inputs and outputs");
        println!(
            "{work:<34} {:>10} and {heap} bytes an input",
            show_time(time)
        );
    }
}

/// Full blocks under the default parameters, from their bytes, by the gas that they pay for.
fn time_per_gas() {
    let shape = |inputs, outputs, coin_data, output_data, words: String| Shape {
        inputs,
        outputs,
        coin_data,
        output_data,
        extra: 0,
        words,
    };
    let none = String::new;
    let reading = |words: &str| format!("{words} drop ").repeat(250);
    let dead_bytes = format!("0 if 0x{} then", "00".repeat(9_000));
    let shapes = [
        ("one tiny input each", shape(1, 0, 0, 0, none())),
        ("4,000 tiny inputs each", shape(4_000, 0, 0, 0, none())),
        (
            "one coin of 1,024 bytes each",
            shape(1, 0, 1_024, 0, none()),
        ),
        (
            "4,000 coins of 1,024 bytes each",
            shape(4_000, 0, 1_024, 0, none()),
        ),
        (
            "4,000 coins of 4,096 bytes each",
            shape(4_000, 0, 4_096, 0, none()),
        ),
        ("950 outputs each", shape(1, 950, 0, 0, none())),
        (
            "480 outputs of 1,024 bytes each",
            shape(1, 480, 0, 1_024, none()),
        ),
        (
            "scripts of 9,000 idle bytes",
            shape(10, 0, 0, 0, dead_bytes),
        ),
        (
            "scripts that read coins' entries",
            shape(10, 0, 1_024, 0, reading("2147483648 tx_field")),
        ),
        (
            "scripts that read tx_hash",
            shape(10, 0, 0, 0, reading("tx_hash")),
        ),
    ];
    let mut scale = Scale::default();
    let mut rows = Vec::new();
    let mut time = |name: &'static str, block: Block, is_valid: bool| {
        let bytes = block.bytes();
        let [time] = fastest(5, [&mut || assert_eq!(block.receive(&bytes), is_valid)]);
        let bodies = block.transactions.iter().map(|one| &one.body);
        let gas: u128 = bodies.map(|body| body.gas(&block.chain)).sum();
        rows.push((name, time / gas as f64));
        scale.sample();
    };
    for (name, shape) in &shapes {
        time(
            name,
            Block::new().fill(|block| block.transaction(shape)),
            true,
        );
    }
    time("key payments", Block::new().fill(Block::key_payment), true);
    let mut forged = Block::new().fill(Block::key_payment);
    forged.transactions.last_mut().unwrap().body.max_height -= 1;
    time("key payments, the last forged", forged, false);

    for (name, time) in rows {
        print_ratio(name, time, "dalek's verify", scale.least);
    }
}
