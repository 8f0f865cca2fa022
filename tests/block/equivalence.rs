//! No setting changes a result: batching, threads and the cache, against single checks.

use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
    test_runner::{Config, RngSeed},
};
use tollscript::{
    ErrorKind, Policy, Verdict,
    block::{SignatureCache, Verifier},
};

use crate::{
    signatures::{Kind, Signed},
    support::{Ending, Input, POOL, Piece, Single, all_comparable, run_up, spends},
};

/// Checks both calls on one thread and on several, and gives the single results.
pub(crate) fn assert_as_singles(
    verifier: Verifier<'_>,
    inputs: &[Input],
    gas_limit: Option<u64>,
) -> Vec<Single> {
    let singles: Vec<Single> = inputs.iter().map(Input::verify).collect();
    compare(verifier, inputs, gas_limit, &singles);
    singles
}

fn compare(verifier: Verifier<'_>, inputs: &[Input], gas_limit: Option<u64>, singles: &[Single]) {
    let block = spends(inputs);
    let ending = Ending::of_singles(singles, gas_limit);
    assert_eq!(
        Ending::of_block(verifier.verify_block(&block, gas_limit)),
        ending
    );
    assert_eq!(
        Ending::of_block(POOL.install(|| verifier.par_verify_block(&block, gas_limit))),
        ending
    );
    assert_eq!(all_comparable(verifier.verify_each(&block)), singles);
    assert_eq!(
        all_comparable(POOL.install(|| verifier.par_verify_each(&block))),
        singles
    );
}

fn signature(kinds: &[Kind]) -> impl Strategy<Value = Piece> + use<> {
    (select(kinds.to_vec()), 0..500u64)
        .prop_map(|(kind, seed)| Piece::Signature(Signed::new(kind, seed)))
}

fn harmless_piece() -> impl Strategy<Value = Piece> {
    prop_oneof![
        60 => signature(&Kind::VALID),
        2 => signature(&[Kind::Empty]),
        2 => Just(Piece::own_scheme(true)),
        4 => Just(Piece::Gas),
        1 => Just(Piece::Host),
        1 => (1..2_000u32).prop_map(Piece::Loop),
    ]
}

fn harmful_piece() -> impl Strategy<Value = Piece> {
    prop_oneof![
        4 => signature(&[Kind::OtherData]),
        4 => signature(&Kind::INVALID),
        1 => Just(Piece::own_scheme(false)),
        1 => Just(Piece::Fail),
        1 => Just(Piece::NodeFailure),
    ]
}

fn odd_input() -> impl Strategy<Value = Input> {
    let pieces = vec(prop_oneof![harmless_piece(), harmful_piece()], 1..5);
    (pieces, 0..10, 0..80_000u64).prop_map(|(pieces, oddity, gas)| {
        let mut input = Input::new(&pieces);
        match oddity {
            0 | 1 => input.policy.strict_signatures = false,
            2 => input.policy.max_gas = gas,
            3 => input.policy.signature_gas = gas % 3 * gas,
            4 if gas % 4 == 0 => input.policy.version = 0,
            _ => {}
        }
        input
    })
}

/// Mostly valid spends, so that batches pass as well as fail.
fn block() -> impl Strategy<Value = Vec<Input>> {
    let usual = vec(harmless_piece(), 1..3).prop_map(|pieces| Input::new(&pieces));
    (vec(usual, 0..120), vec((any::<Index>(), odd_input()), 0..5)).prop_map(
        |(mut inputs, odd_ones)| {
            for (place, odd) in odd_ones {
                inputs.insert(place.index(inputs.len() + 1), odd);
            }
            inputs
        },
    )
}

proptest! {
    #![proptest_config(Config {
        cases: 32,
        rng_seed: RngSeed::Fixed(215),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn every_setting_gives_the_results_of_single_checks(
        inputs in block(),
        gas_limit in proptest::option::weighted(0.3, 0..4_000_000u64),
    ) {
        let singles = assert_as_singles(Verifier::new(), &inputs, gas_limit);
        compare(Verifier::new().batching(false), &inputs, gas_limit, &singles);
        // One cache goes from cold to warm. The other is too small, and so holds a part.
        for capacity in [1_000, 24] {
            let cache = SignatureCache::new(capacity);
            compare(Verifier::new().fill_cache(&cache), &inputs, gas_limit, &singles);
            compare(Verifier::new().read_cache(&cache), &inputs, gas_limit, &singles);
        }
    }
}

#[test]
fn an_empty_block_is_accepted() {
    assert_as_singles(Verifier::new(), &[], Some(0));
}

#[test]
fn a_bad_signature_is_found_at_every_place() {
    let mut inputs = run_up();
    for place in 0..inputs.len() {
        let valid = std::mem::replace(&mut inputs[place], Input::new(&[Piece::bad(1)]));
        let singles = assert_as_singles(Verifier::new(), &inputs, None);
        assert!(
            matches!(Ending::of_singles(&singles, None), Ending::Rejected(index, _) if index == place)
        );
        inputs[place] = valid;
    }
}

#[test]
fn a_block_of_several_full_batches_has_its_faults_found() {
    let piece = |seed: u64| -> Piece {
        if seed % 1_700 == 1_699 {
            Piece::bad(seed)
        } else {
            Piece::valid(seed)
        }
    };
    let inputs: Vec<Input> = (0..1_200)
        .map(|spend| Input::new(&[0, 1, 2].map(|n| piece(3 * spend + n))))
        .collect();
    let singles = assert_as_singles(Verifier::new(), &inputs, None);
    let is_bad = |single: &&Single| -> bool {
        matches!(single, Ok(Verdict::Rejected(rejection)) if rejection.kind == ErrorKind::BadSignature)
    };
    assert_eq!(singles.iter().filter(is_bad).count(), 2);
}

#[test]
fn the_gas_limit_is_exact_and_yields_to_an_earlier_bad_signature() {
    let mut inputs = run_up();
    let gas: u64 = inputs
        .iter()
        .map(|input| input.verify().unwrap().gas_used())
        .sum();
    let ending = |inputs: &[Input], limit: u64| -> Ending {
        Ending::of_singles(
            &assert_as_singles(Verifier::new(), inputs, Some(limit)),
            Some(limit),
        )
    };
    assert!(matches!(ending(&inputs, gas), Ending::Accepted(_, used) if used == gas));
    assert_eq!(ending(&inputs, gas - 1), Ending::OverGasLimit(39));
    assert_eq!(ending(&inputs, 0), Ending::OverGasLimit(0));

    inputs.extend([Input::new(&[Piece::bad(1)]), Input::new(&[Piece::valid(2)])]);
    for limit in [gas, gas + 3 * Policy::program().signature_gas / 2] {
        assert!(matches!(ending(&inputs, limit), Ending::Rejected(40, _)));
    }
}

#[test]
fn a_sum_of_gas_past_64_bits_is_over_any_limit() {
    let mut inputs = [1, 2].map(|seed| Input::new(&[Piece::valid(seed)]));
    for input in &mut inputs {
        (input.policy.max_gas, input.policy.signature_gas) = (u64::MAX, u64::MAX / 3 * 2);
    }
    let ending = |limit: Option<u64>| -> Ending {
        Ending::of_block(Verifier::new().verify_block(&spends(&inputs), limit))
    };
    assert_eq!(ending(Some(u64::MAX)), Ending::OverGasLimit(1));
    assert!(matches!(ending(None), Ending::Accepted(_, u64::MAX)));
}
