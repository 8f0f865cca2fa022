//! Compiling, checking and running, in few words.

use tollscript::{
    Answer, Context, Facts, Outcome, Policy, SignatureCheck, Value,
    analysis::{Options, Report, check},
    lang::{self, Compiled, Language, Source},
    verify,
};

/// `A`, `B` and `C` are keys, `S` is a signature, and `signed` checks one by `A`.
pub(crate) fn forth(text: &str) -> Compiled {
    let [a, b, c] = ["a1", "b2", "c3"].map(|byte| byte.repeat(32));
    let macros = format!(
        "macro A 0x{a} ; macro B 0x{b} ; macro C 0x{c} ; macro S 0x{a}{b} ; macro signed tx_hash A verify_sig ;"
    );
    compiled(&format!("{macros}\n{text}"), Language::Forth)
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
