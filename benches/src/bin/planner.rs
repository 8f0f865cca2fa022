//! How Toll's compiler and planner grow: the times for a large contract, and for one of ten times
//! its size. A ratio of 10 is linear.

use std::hint::black_box;

use tollscript::{
    Policy,
    crypto::sha256,
    lang::{Options, Source},
    toll::{Assets, Contract, SignersFile},
    transaction::{Body, Chain, Coin, Input, Output, Transaction, TransactionFile, Unlock},
    wallet::Key,
};
use tollscript_benches::{fastest, print_ratio, wanted};

const ROUNDS: u32 = 5;

/// A contract with one parameter `keys`, and a spender who holds the last few of those.
struct Shape {
    name: &'static str,
    keys: usize,
    held: usize,
    /// The paths, for so many keys of which so many are held.
    paths: fn(usize, usize) -> String,
}

const SHAPES: &[Shape] = &[
    Shape {
        name: "200 paths",
        keys: 200,
        held: 100,
        paths: |keys, _| each(keys, &|n| format!("path {}", timed_path(n))),
    },
    Shape {
        name: "200 hidden paths",
        keys: 200,
        held: 100,
        paths: |keys, _| each(keys, &|n| format!("hidden path {}", timed_path(n))),
    },
    Shape {
        name: "40 of 60 signers",
        keys: 60,
        held: 40,
        paths: |_, held| format!("path p() {{ require {held} of signed(keys); }}"),
    },
    Shape {
        name: "40 of 60 choices",
        keys: 60,
        held: 40,
        paths: |keys, held| {
            let operands = each(keys, &|n| format!("signed(keys[{n}]) or after(9_{n:04}),"));
            format!("path p() {{ require signed(keys[{keys} - 1]) and {held} of ({operands}); }}")
        },
    },
    Shape {
        name: "40 of 60 picked keys",
        keys: 60,
        held: 40,
        paths: |keys, held| {
            let picked = each(keys - 1, &|n| format!("keys[{n} + 1],"));
            format!("path p() {{ require {held} of signed(keys[tx.index], {picked}); }}")
        },
    },
];

fn each(count: usize, text: &dyn Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

fn timed_path(number: usize) -> String {
    format!("p{number}() {{ require signed(keys[{number}]) and after({number} + 1); }}")
}

fn roomy() -> Policy {
    let mut policy = Policy::standard();
    (policy.max_script_bytes, policy.max_gas) = (1 << 24, 1 << 32);
    (policy.max_ram, policy.max_variables) = (1 << 24, 1 << 10);
    policy
}

/// All that the timed steps start from.
struct Job {
    source: Source,
    options: Options,
    contract: Contract,
    assets: Assets,
    draft: TransactionFile,
}

impl Job {
    fn new(shape: &Shape, times: usize) -> Self {
        let (count, held) = (shape.keys * times, shape.held * times);
        let key = |n: usize| Key::from_secret(&sha256(&n.to_be_bytes()));
        let digits = |n: usize| key(n).public_key().map(|byte| format!("{byte:02x}"));
        let literals = each(count, &|n| format!("0x{},", digits(n).concat()));
        let mut options = Options::default();
        options.policy = Some(roomy());
        let defines = &mut options.defines;
        defines.insert("keys".into(), format!("[{literals}]"));
        let paths = (shape.paths)(count, held);
        let text = format!("contract Large(keys: [key; {count}]) {{ {paths} }}");
        let source = Source::new(shape.name, &text);
        let contract = Contract::compile(&source, &options).expect("a contract");
        Self {
            assets: (count - held..count)
                .map(key)
                .fold(Assets::new(), Assets::key),
            draft: draft(&contract),
            source,
            options,
            contract,
        }
    }

    fn compile(&self) {
        black_box(Contract::compile(&self.source, &self.options).expect("a contract"));
    }

    fn plan(&self) {
        let mut file = SignersFile::new(self.draft.clone());
        black_box(
            self.contract
                .plan(&self.assets, &mut file, 0)
                .expect("a plan"),
        );
    }

    /// It plans, signs, and runs the witness.
    fn spend(&self) {
        let spend = self
            .contract
            .spend_input(&self.assets, &mut self.draft.clone(), 0);
        black_box(spend.expect("a spend"));
    }
}

fn draft(contract: &Contract) -> TransactionFile {
    let (policy, height) = (Chain::STANDARD_POLICY, 10_000);
    let chain = Chain::new([1; 32]).with_policies([(policy, roomy(), 0)]);
    let coin = Coin {
        id: [2; 32],
        output: Output::new(contract.address(policy), 1_000),
        height: 0,
        line: [2; 32],
    };
    let body = Body {
        min_height: height,
        inputs: vec![Input {
            coin: coin.id,
            gas_limit: roomy().max_gas,
            min_age: 0,
        }],
        ..Body::default()
    };
    let unlocks = vec![Unlock {
        policy,
        script: Vec::new(),
        witness: Vec::new(),
    }];
    let transaction = Transaction { body, unlocks };
    TransactionFile::new(chain.expect("a chain"), height, transaction, [coin])
}

fn main() {
    for shape in SHAPES.iter().filter(|shape| wanted(shape.name)) {
        let (usual, tenfold) = (Job::new(shape, 1), Job::new(shape, 10));
        for (name, step) in [
            ("compile", Job::compile as fn(&Job)),
            ("plan", Job::plan),
            ("spend", Job::spend),
        ] {
            let [large, small] = fastest(ROUNDS, [&mut || step(&tenfold), &mut || step(&usual)]);
            print_ratio(&format!("{name}: ten times"), large, shape.name, small);
        }
    }
}
