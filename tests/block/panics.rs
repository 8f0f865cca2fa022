//! A context that panics.

use std::{
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    thread,
    time::Duration,
};

use tollscript::{
    Answer, Context, Opcode, Policy,
    block::{SignatureCache, Spend, Verifier},
    bytecode::Builder,
};

use crate::{
    equivalence::assert_as_singles,
    support::{Input, POOL, Piece},
};

/// The first question of the height panics. Later ones are slow, and counted.
#[derive(Default)]
struct Broken {
    has_panicked: AtomicBool,
    later_questions: AtomicUsize,
}

impl Context for Broken {
    fn height(&self) -> Answer<u32> {
        if !self.has_panicked.swap(true, SeqCst) {
            // This skips the panic hook, which could take a while to print.
            resume_unwind(Box::new("the database is corrupt"));
        }
        self.later_questions.fetch_add(1, SeqCst);
        thread::sleep(Duration::from_millis(1));
        Ok(1)
    }
}

type Call = fn(Verifier<'_>, &[Spend<'_, &Broken>]);

const CALLS: [Call; 4] = [
    |verifier, block| drop(verifier.verify_each(block)),
    |verifier, block| drop(verifier.verify_block(block, None)),
    |verifier, block| drop(POOL.install(|| verifier.par_verify_each(block))),
    |verifier, block| drop(POOL.install(|| verifier.par_verify_block(block, None))),
];

fn assert_panics(call: Call, verifier: Verifier<'_>, block: &[Spend<'_, &Broken>]) {
    let payload = catch_unwind(AssertUnwindSafe(|| call(verifier, block))).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"the database is corrupt"));
}

#[test]
fn the_caller_gets_the_panic_and_other_threads_stop() {
    let (script, policy) = ([Opcode::Height.byte()], Policy::transaction());
    for call in CALLS {
        let context = Broken::default();
        let block = vec![Spend::new(&script, &[], &context, &policy); 20_000];
        assert_panics(call, Verifier::new(), &block);
        // Each other thread asks about once. The room is for a thread that waits for a core.
        assert!(context.later_questions.load(SeqCst) < 10_000);
    }
}

#[test]
fn a_signature_that_was_deferred_at_the_panic_does_not_enter_the_cache() {
    let policy = Policy::contract();
    let Piece::Signature(bad) = Piece::bad(1) else {
        unreachable!()
    };
    let mut script = Builder::new();
    script
        .binary(&bad.signature)
        .binary(&bad.data)
        .binary(&bad.key);
    let script = script
        .ops(&[Opcode::VerifySig, Opcode::Height])
        .finish()
        .unwrap();

    let cache = SignatureCache::new(100);
    let verifier = Verifier::new().fill_cache(&cache);
    for call in CALLS {
        let context = Broken::default();
        assert_panics(
            call,
            verifier,
            &[Spend::new(&script, &[], &context, &policy); 5],
        );
    }
    assert!(cache.is_empty());

    let inputs = [Piece::valid(2), Piece::bad(1)].map(|piece| Input::new(&[piece]));
    assert_as_singles(verifier, &inputs, None);
    assert_eq!(cache.len(), 1);
}
