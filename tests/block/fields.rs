//! On threads a run works on copies of its context's fields, which must never show.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use tollscript::{
    Answer, Context, HostCall, Opcode, Policy, Value,
    block::{Spend, Verifier},
    bytecode::Builder,
    verify,
};

use crate::support::POOL;

/// Its fields are some of those that all spends share. A host function moves them along.
struct Window<'a> {
    shared: &'a [Value],
    first: AtomicUsize,
}

impl Context for Window<'_> {
    fn tx_field(&self, number: u32) -> Answer<Value> {
        let index = self.first.load(SeqCst) + number as usize;
        Ok(self.shared[index % self.shared.len()].clone())
    }

    fn host(&self, _: u32, _: &mut HostCall<'_>) -> Answer<()> {
        self.first.fetch_add(1, SeqCst);
        Ok(())
    }
}

#[test]
fn a_field_follows_its_spend_its_number_and_a_host_function() {
    let digest = |byte| Value::binary(&[byte; 32]);
    let shared = [
        digest(1),
        Value::list([digest(2), Value::list([digest(3)])]),
        Value::int(4),
        Value::binary(&[5; 100]),
        Value::nil(),
    ];
    let mut script = Builder::new();
    // What one run has read last, the next reads first.
    script.int(0).op(Opcode::TxField);
    for _ in 0..2 {
        script.int(0).op(Opcode::Host);
        for number in [1, 0, 1, 3, 0] {
            script.int(number).op(Opcode::TxField);
        }
    }
    let (script, policy) = (script.int(1).finish().unwrap(), Policy::program());
    let window = |first| Window {
        shared: &shared,
        first: AtomicUsize::new(first),
    };

    let block: Vec<_> = (0..200)
        .map(|first| Spend::new(&script, &[], window(first), &policy))
        .collect();
    let results = POOL.install(|| Verifier::new().par_verify_each(&block));
    for (first, result) in results.into_iter().enumerate() {
        let alone = verify(&script, &[], &window(first), &policy);
        assert_eq!(result.unwrap(), alone.unwrap());
    }
}
