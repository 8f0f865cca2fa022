//! What may, and may not, happen while a bad signature is deferred.

use tollscript::{ErrorKind, Policy, Verdict, block::Verifier};

use crate::{
    equivalence::assert_as_singles,
    support::{Chain, Ending, Input, POOL, Piece, run_up, spends},
};

fn after_run_up<const N: usize>(scripts: [&[Piece]; N]) -> Vec<Input> {
    run_up()
        .into_iter()
        .chain(scripts.map(Input::new))
        .collect()
}

fn last_chain(inputs: &[Input]) -> &Chain {
    &inputs[inputs.len() - 1].chain
}

/// The other tests here would pass without batching, if this one did not.
#[test]
fn only_a_strict_policy_with_batching_defers_a_signature() {
    let mut inputs = after_run_up([&[Piece::bad(1), Piece::Loop(1)]]);
    drop(Verifier::new().verify_each(&spends(&inputs)));
    assert_eq!(last_chain(&inputs).take_heights(), 1);
    drop(
        Verifier::new()
            .batching(false)
            .verify_each(&spends(&inputs)),
    );
    assert_eq!(last_chain(&inputs).take_heights(), 0);

    inputs[40].policy.strict_signatures = false;
    let outcome = assert_as_singles(Verifier::new(), &inputs, None)
        .remove(40)
        .unwrap()
        .into_result()
        .unwrap();
    assert_eq!(outcome.stack[0].as_int(), Some(0));
}

#[test]
fn whatever_follows_a_bad_signature_it_is_the_fault() {
    let sequels = [
        Piece::Fail,
        Piece::NodeFailure,
        Piece::Host,
        Piece::bad(2),
        Piece::own_scheme(false),
        Piece::Loop(u32::MAX),
    ];
    for sequel in sequels {
        let mut inputs = after_run_up([
            &[Piece::valid(3), Piece::bad(1), sequel],
            &[Piece::NodeFailure],
        ]);
        for max_gas in [100_000, 5 * Policy::program().signature_gas / 2] {
            inputs[40].policy.max_gas = max_gas;
            let singles = assert_as_singles(Verifier::new(), &inputs, None);
            assert!(
                matches!(singles[40], Ok(Verdict::Rejected(fault)) if fault.kind == ErrorKind::BadSignature)
            );
        }
    }
}

#[test]
fn a_host_function_runs_once_and_never_after_a_bad_signature() {
    let inputs = after_run_up([&[
        Piece::Host,
        Piece::valid(2),
        Piece::Host,
        Piece::bad(1),
        Piece::Host,
    ]]);
    let block = spends(&inputs);
    drop(Verifier::new().verify_each(&block));
    assert_eq!(last_chain(&inputs).take_host_calls(), 2);
    drop(Verifier::new().verify_block(&block, None));
    assert_eq!(last_chain(&inputs).take_host_calls(), 2);
    drop(POOL.install(|| Verifier::new().par_verify_each(&block)));
    assert_eq!(last_chain(&inputs).take_host_calls(), 2);
}

#[test]
fn on_one_thread_no_host_function_runs_past_the_first_rejection() {
    let inputs = after_run_up([&[Piece::bad(1)], &[Piece::Host]]);
    assert!(matches!(
        Ending::of_block(Verifier::new().verify_block(&spends(&inputs), None)),
        Ending::Rejected(40, _)
    ));
    assert_eq!(last_chain(&inputs).take_host_calls(), 0);
}

#[test]
fn an_early_rejection_spares_all_but_a_batch_of_the_block() {
    let valid = Piece::valid(2);
    let mut inputs = vec![Input::new(&[Piece::bad(1)])];
    inputs.extend((0..2_500).map(|_| Input::new(std::slice::from_ref(&valid))));
    let spends_run = |verifier: Verifier<'_>| -> usize {
        drop(verifier.verify_block(&spends(&inputs), None));
        let counts = inputs.iter().map(|input| input.chain.take_signatures());
        counts.sum()
    };
    assert_eq!(spends_run(Verifier::new()), 2_048);
    assert_eq!(spends_run(Verifier::new().batching(false)), 1);
}

#[test]
fn the_gas_limit_spares_the_rest_of_the_block() {
    let inputs: Vec<Input> = (0..2_000).map(|_| Input::new(&[Piece::Loop(1)])).collect();
    let limit = Some(10 * inputs[0].verify().unwrap().gas_used());
    let spends_run = || -> usize { inputs.iter().map(|input| input.chain.take_heights()).sum() };
    spends_run();
    drop(Verifier::new().verify_block(&spends(&inputs), limit));
    assert_eq!(spends_run(), 11);
    drop(POOL.install(|| Verifier::new().par_verify_block(&spends(&inputs), limit)));
    assert!(spends_run() <= 11 * POOL.current_num_threads());
}
