//! Compiling, checking and running, in few words.

use std::sync::LazyLock;

use tollscript::{
    Answer, Context, Facts, Outcome, Policy, SignatureCheck, Value,
    analysis::{Options, Report, check},
    crypto::sha256,
    lang::{self, Compiled, Language, Source},
    verify,
    wallet::Key,
};

/// A key whose secret is the SHA-256 of `tollscript lock key` and `name`.
pub(crate) fn key(name: &str) -> Key {
    Key::from_secret(&sha256(format!("tollscript lock key {name}").as_bytes()))
}

/// The keys of `signer 0` upwards, in hex.
pub(crate) static SIGNERS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let public =
        |number: usize| -> String { literal(&key(&format!("signer {number}")).public_key()) };
    (0..64).map(public).collect()
});

pub(crate) fn literal(bytes: &[u8]) -> String {
    format!("0x{}", hex::encode(bytes))
}

/// `A` to `D` are keys and `#A` to `#D` their hashes. `S` is a signature, and `signed` checks one by
/// `A`. `by` checks one by the key above it, and `member` proves a leaf under `Root`.
static MACROS: LazyLock<String> = LazyLock::new(|| {
    let mut macros = String::new();
    for (name, owner) in [("A", "alice"), ("B", "bob"), ("C", "carol"), ("D", "dave")] {
        let key = key(owner).public_key();
        macros += &format!(
            "macro {name} {} ; macro #{name} {} ; ",
            literal(&key),
            literal(&sha256(&key))
        );
    }
    macros += &format!(
        "macro S {} ; macro Root {} ; ",
        literal(&[0xa1; 64]),
        literal(&[0x77; 32])
    );
    macros
        + "macro signed tx_hash A verify_sig ; macro by tx_hash swap verify_sig ; \
        macro member Root tuck verify_merkle or_die ;"
});

pub(crate) fn forth(text: &str) -> Compiled {
    compiled(&format!("{}\n{text}", *MACROS), Language::Forth)
}

/// Adds the flags of `count` signers to the int on top of the stack.
pub(crate) fn voters(count: usize) -> String {
    let vote = |key: &String| -> String { format!("swap {key} by + ") };
    SIGNERS[..count].iter().map(vote).collect()
}

/// `template` with one form of each `{this|that}`. `choose` is given the number of each place
/// and how many forms it has.
pub(crate) fn written(template: &str, mut choose: impl FnMut(usize, usize) -> usize) -> String {
    let mut text = String::new();
    for (index, piece) in template.split(['{', '}']).enumerate() {
        let forms: Vec<&str> = piece.split('|').collect();
        text += forms[if index % 2 == 1 {
            choose(index / 2, forms.len())
        } else {
            0
        }];
    }
    text
}

pub(crate) fn compiled(text: &str, language: Language) -> Compiled {
    lang::compile(
        &Source::new("script", text),
        language,
        &lang::Options::default(),
    )
    .unwrap()
}

pub(crate) fn witness_for(script: &Compiled, text: &str) -> Vec<u8> {
    let witness = script.compile_witness(
        &Source::new("witness", text),
        script.language(),
        &Default::default(),
    );
    witness.unwrap().bytecode().to_vec()
}

pub(crate) fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub(crate) fn report(text: &str) -> Report {
    check(forth(text).bytecode(), &Options::default()).unwrap()
}

pub(crate) fn report_with(text: &str, witness: &str) -> Report {
    let script = forth(text);
    check(
        script.bytecode(),
        &options(|o| o.witness = Some(witness_for(&script, witness))),
    )
    .unwrap()
}

pub(crate) fn warning_names(report: &Report) -> Vec<&'static str> {
    report
        .warnings
        .iter()
        .map(|warning| warning.kind.name())
        .collect()
}

/// The outcome, if the spend is accepted.
pub(crate) fn accepted(
    script: &[u8],
    witness: &[u8],
    context: &dyn Context,
    policy: &Policy,
) -> Option<Outcome> {
    verify(script, witness, context, policy)
        .unwrap()
        .into_result()
        .ok()
}

/// Facts under which anything of Ed25519's sizes is a valid signature.
pub(crate) struct Signing(pub(crate) Facts);

impl Context for Signing {
    fn height(&self) -> Answer<u32> {
        self.0.height()
    }

    fn slash(&self) -> Answer<bool> {
        self.0.slash()
    }

    fn oracle_root(&self) -> Answer<[u8; 32]> {
        self.0.oracle_root()
    }

    fn tx_hash(&self) -> Answer<[u8; 32]> {
        Ok([9; 32])
    }

    fn tx_field(&self, number: u32) -> Answer<Value> {
        self.0.tx_field(number)
    }

    fn check_signature(&self, signature: &[u8], _: &[u8], key: &[u8]) -> Answer<SignatureCheck> {
        Ok(if (signature.len(), key.len()) == (64, 32) {
            SignatureCheck::Valid
        } else {
            SignatureCheck::Invalid
        })
    }
}

/// A seeded xorshift generator.
pub(crate) struct Dice(u64);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % count
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
