//! A scheme from outside the crate, which counts the work that a block gives it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use tollscript::{
    Answer, Context, Facts, Opcode, Policy, SignatureCheck,
    block::{SignatureCache, Spend, Verifier},
    bytecode::Builder,
    crypto::{self, Scheme, SignatureScheme},
};

use crate::{
    equivalence::assert_as_singles,
    signatures::{Kind, Signed},
    support::{Input, Piece, spends},
};

/// A signature is valid if it is the key's bytes twice.
#[derive(Default)]
struct Echo {
    smallest_batch: Option<usize>,
    singles: AtomicUsize,
    batched: AtomicUsize,
}

impl Echo {
    fn leaked(smallest_batch: Option<usize>) -> &'static Self {
        Box::leak(Box::new(Self {
            smallest_batch,
            ..Self::default()
        }))
    }

    /// How many signatures `verifier` checks singly, and how many in batches.
    fn work(&self, verifier: Verifier<'_>, inputs: &[Input]) -> [usize; 2] {
        let counts = [&self.singles, &self.batched];
        counts.iter().for_each(|count| count.store(0, Relaxed));
        drop(verifier.verify_each(&spends(inputs)));
        counts.map(|count| count.load(Relaxed))
    }

    /// A spend for each of `validity`, with a key of its own.
    fn inputs(&'static self, validity: impl IntoIterator<Item = bool>) -> Vec<Input> {
        let input = |(number, is_valid): (u32, bool)| {
            let key = number.to_be_bytes().to_vec();
            let signature = key.repeat(if is_valid { 2 } else { 1 });
            self.input(Signed {
                signature,
                data: Vec::new(),
                key,
            })
        };
        (0..).zip(validity).map(input).collect()
    }

    fn input(&'static self, signed: Signed) -> Input {
        let mut input = Input::signed(signed);
        input.policy.scheme = Scheme::new(self);
        input
    }
}

fn is_echo(signed: &crypto::Signed<'_>) -> bool {
    signed.signature == signed.key.repeat(2)
}

impl SignatureScheme for Echo {
    fn name(&self) -> &'static str {
        "echo"
    }

    fn verify(&self, signed: crypto::Signed<'_>) -> bool {
        self.singles.fetch_add(1, Relaxed);
        is_echo(&signed)
    }

    fn smallest_batch(&self) -> Option<usize> {
        self.smallest_batch
    }

    fn verify_batch(&self, batch: &[crypto::Signed<'_>]) -> bool {
        self.batched.fetch_add(batch.len(), Relaxed);
        batch.iter().all(is_echo)
    }
}

#[test]
fn a_scheme_gets_batches_from_the_size_that_it_names() {
    let echo = Echo::leaked(Some(4));
    assert_eq!(echo.work(Verifier::new(), &echo.inputs([true; 3])), [3, 0]);
    assert_eq!(echo.work(Verifier::new(), &echo.inputs([true; 4])), [0, 4]);
    let without = Echo::leaked(None);
    assert_eq!(
        without.work(Verifier::new(), &without.inputs([true; 9])),
        [9, 0]
    );
}

/// This is what bounds the time of a call whose batches fail.
#[test]
fn no_signature_is_in_more_than_one_batch_and_one_single_check() {
    let echo = Echo::leaked(Some(2));
    for period in [1, 7, 2_000] {
        let inputs = echo.inputs((1..=2_100).map(|number| number % period != 0));
        let [singles, batched] = echo.work(Verifier::new(), &inputs);
        assert_eq!(batched, 2_100);
        assert_eq!(singles, if period == 2_000 { 2_048 } else { 2_100 });
    }
}

#[test]
fn the_cache_spares_the_checks_of_valid_signatures_only() {
    let (echo, cache) = (Echo::leaked(None), SignatureCache::new(1_000));
    let inputs = echo.inputs([true, false, true]);
    assert_eq!(
        echo.work(Verifier::new().fill_cache(&cache), &inputs),
        [3, 0]
    );
    assert_eq!(
        echo.work(Verifier::new().read_cache(&cache), &inputs),
        [1, 0]
    );
}

#[test]
fn what_one_scheme_has_proved_counts_for_no_other() {
    let (echo, cache) = (Echo::leaked(Some(2)), SignatureCache::new(1_000));
    let ed25519 = Signed::new(Kind::Honest, 1);
    let echoed = Signed {
        signature: ed25519.key.repeat(2),
        ..ed25519.clone()
    };
    let mut inputs = Vec::new();
    for signed in [&ed25519, &echoed] {
        inputs.extend([0; 3].map(|_| Input::signed(signed.clone())));
        inputs.extend([0; 3].map(|_| echo.input(signed.clone())));
    }
    let singles = assert_as_singles(Verifier::new().fill_cache(&cache), &inputs, None);
    let accepted: Vec<bool> = singles
        .iter()
        .flatten()
        .map(|verdict| verdict.is_accepted())
        .collect();
    assert_eq!(
        accepted,
        [[true; 3], [false; 3], [false; 3], [true; 3]].concat()
    );
    assert_eq!(cache.len(), 2);
}

#[test]
fn a_long_signature_is_neither_deferred_nor_cached() {
    let (echo, cache) = (Echo::leaked(Some(1)), SignatureCache::new(8));
    let long = Signed {
        signature: vec![1; 6_000],
        data: Vec::new(),
        key: vec![1; 3_000],
    };
    let verifier = Verifier::new().fill_cache(&cache);
    assert_eq!(echo.work(verifier, &[echo.input(long)]), [1, 0]);
    assert!(cache.is_empty());
}

#[test]
fn signatures_are_settled_before_a_host_function_whatever_their_scheme() {
    let echo = Echo::leaked(Some(1));
    let mut input = Input::new(&[Piece::valid(1), Piece::Host]);
    input.policy.scheme = Scheme::new(echo);
    let inputs = [input];
    assert_eq!(echo.work(Verifier::new(), &inputs), [1, 1]);
    assert_eq!(inputs[0].chain.take_host_calls(), 0);
}

/// A wrapper that knows nothing of schemes. It refuses one key, and leaves the rest to its context.
struct Blocklist(Facts);

impl Context for Blocklist {
    fn check_signature(&self, signature: &[u8], data: &[u8], key: &[u8]) -> Answer<SignatureCheck> {
        match key {
            b"stolen" => Ok(SignatureCheck::Invalid),
            _ => self.0.check_signature(signature, data, key),
        }
    }
}

#[test]
fn a_wrapper_keeps_both_its_own_word_and_the_chains_scheme() {
    let mut policy = Policy::transaction();
    policy.scheme = Scheme::new(Echo::leaked(Some(1)));
    let cache = SignatureCache::new(8);
    let verifier = Verifier::new().fill_cache(&cache);
    let (plain, wrapper) = (Facts::default(), Blocklist(Facts::default()));
    let accepts = |context: &dyn Context, key: &[u8]| {
        let mut script = Builder::new();
        script.binary(&key.repeat(2)).binary(b"data").binary(key);
        let script = script.op(Opcode::VerifySig).finish().unwrap();
        let block = [Spend::new(&script, &[], context, &policy)];
        verifier.verify_block(&block, None).unwrap().is_accepted()
    };
    assert!(accepts(&wrapper, b"honest"));
    // This puts the signature in the cache, which must not overrule the wrapper.
    assert!(accepts(&plain, b"stolen"));
    assert!(!accepts(&wrapper, b"stolen"));
}

/// Refuses everything, under the name of the built-in scheme.
struct Namesake;

impl SignatureScheme for Namesake {
    fn name(&self) -> &'static str {
        "ed25519"
    }

    fn verify(&self, _: crypto::Signed<'_>) -> bool {
        false
    }

    fn smallest_batch(&self) -> Option<usize> {
        Some(1)
    }
}

#[test]
fn a_scheme_that_takes_anothers_name_is_still_its_own() {
    let mut inputs = [1, 1].map(|seed| Input::new(&[Piece::valid(seed)]));
    inputs[1].policy.scheme = Scheme::new(&Namesake);
    let cache = SignatureCache::new(8);
    for verifier in [Verifier::new(), Verifier::new().fill_cache(&cache)] {
        let singles = assert_as_singles(verifier, &inputs, None);
        assert!(!singles[1].as_ref().unwrap().is_accepted());
    }
    #[cfg(feature = "serde")]
    assert!(serde_json::to_string(&inputs[1].policy).is_err());
}

#[test]
fn a_run_ends_at_its_next_signature_once_an_earlier_one_has_proved_bad() {
    let echo = Echo::leaked(Some(1));
    let mut input = Input::new(&vec![Piece::valid(1); 3_000]);
    input.policy.scheme = Scheme::new(echo);
    assert_eq!(echo.work(Verifier::new(), &[input]), [1, 2_048]);
}
