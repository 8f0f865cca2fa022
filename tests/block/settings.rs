//! The gas for each spend, blocks without stacks, and a spend's own gas limit.

use tollscript::{
    ErrorKind, Facts, Policy, Verdict,
    block::{Spend, Verifier},
};

use crate::support::{Ending, Input, POOL, Piece, all_comparable, spends};

fn endings(verifier: Verifier<'_>, inputs: &[Input], limit: Option<u64>) -> Ending {
    let block = spends(inputs);
    let ending = Ending::of_block(verifier.verify_block(&block, limit));
    let on_threads = POOL.install(|| verifier.par_verify_block(&block, limit));
    assert_eq!(Ending::of_block(on_threads), ending);
    ending
}

#[test]
fn the_gas_for_each_spend_counts_against_the_block_alone() {
    let inputs: Vec<Input> = (0..500).map(|_| Input::new(&[Piece::Loop(1)])).collect();
    let own = inputs[0].verify().unwrap().gas_used();
    let total = 500 * (own + 100);
    let verifier = Verifier::new().gas_per_spend(100);
    let Ending::Accepted(outcomes, counted) = endings(verifier, &inputs, Some(total)) else {
        panic!("the block is refused");
    };
    assert_eq!((outcomes[499].gas_used, counted), (own, total));
    assert_eq!(
        endings(verifier, &inputs, Some(total - 1)),
        Ending::OverGasLimit(499)
    );

    let dearest = Verifier::new().gas_per_spend(u64::MAX);
    assert_eq!(
        endings(dearest, &inputs, Some(u64::MAX)),
        Ending::OverGasLimit(0)
    );
    assert!(matches!(
        endings(dearest, &inputs, None),
        Ending::Accepted(_, u64::MAX)
    ));
}

#[test]
fn the_gas_for_each_spend_also_stops_the_runs() {
    let inputs: Vec<Input> = (0..500).map(|_| Input::new(&[Piece::Loop(1)])).collect();
    let verifier = Verifier::new().gas_per_spend(1_000_000);
    drop(verifier.verify_block(&spends(&inputs), Some(3_000_000)));
    let spends_run: usize = inputs.iter().map(|input| input.chain.take_heights()).sum();
    assert_eq!(spends_run, 3);
}

#[test]
fn without_stacks_all_else_is_the_same() {
    let scripts = [Piece::valid(1), Piece::Gas, Piece::bad(2), Piece::Fail];
    let inputs = scripts.map(|piece| Input::new(&[piece]));
    let mut expected: Vec<_> = inputs.iter().map(Input::verify).collect();
    for single in &mut expected {
        if let Ok(Verdict::Accepted(outcome)) = single {
            assert_eq!(outcome.stack.len(), 2);
            outcome.stack.clear();
        }
    }
    let verifier = Verifier::new().keep_stacks(false);
    assert_eq!(
        all_comparable(verifier.verify_each(&spends(&inputs))),
        expected
    );
    assert_eq!(
        endings(verifier, &inputs[..2], None),
        Ending::of_singles(&expected[..2], None)
    );
}

#[test]
fn a_spends_own_gas_limit_replaces_its_policys() {
    let mut policy = Policy::transaction();
    let one = [0x8d];
    let needed = tollscript::verify(&one, &[], &Facts::default(), &policy)
        .unwrap()
        .gas_used();
    policy.max_gas = 0;
    let spend = Spend::new(&one, &[], Facts::default(), &policy);
    let block = [
        spend.clone().max_gas(needed),
        spend.clone().max_gas(needed - 1),
        spend,
    ];
    let faults: Vec<_> = (Verifier::new().verify_each(&block).into_iter())
        .map(|result| result.unwrap().into_result().err().map(|fault| fault.kind))
        .collect();
    assert_eq!(
        faults,
        [None, Some(ErrorKind::OutOfGas), Some(ErrorKind::OutOfGas)]
    );
}
