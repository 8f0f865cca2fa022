//! The signature cache: what goes in, what it vouches for, and its bound.

use tollscript::block::{SignatureCache, Verifier};

use crate::{
    equivalence::assert_as_singles,
    signatures::{Kind, Signed},
    support::{Input, POOL, Piece, run_up, spends},
};

fn fill(cache: &SignatureCache, inputs: &[Input]) {
    drop(
        Verifier::new()
            .fill_cache(cache)
            .verify_each(&spends(inputs)),
    );
}

#[test]
fn only_valid_signatures_go_in_and_each_once() {
    let cache = SignatureCache::new(10_000);
    let mut inputs = run_up();
    inputs.push(Input::new(&[
        Piece::valid(1),
        Piece::valid(1),
        Piece::own_scheme(true),
        Piece::Fail,
    ]));
    inputs.extend(Kind::INVALID.map(|kind| Input::signed(Signed::new(kind, 2))));
    inputs.push(Input::new(&[Piece::bad(3), Piece::valid(4)]));
    inputs.last_mut().unwrap().policy.strict_signatures = false;

    drop(
        Verifier::new()
            .read_cache(&cache)
            .verify_each(&spends(&inputs)),
    );
    assert!(cache.is_empty());
    fill(&cache, &inputs);
    assert_eq!(cache.len(), 42);
    assert_as_singles(Verifier::new().fill_cache(&cache), &inputs, None);
    assert_eq!(cache.len(), 42);
}

#[test]
fn an_entry_vouches_for_no_other_bytes() {
    // These seeds give data of each length, short and long.
    let originals: Vec<Signed> = (0..12)
        .map(|seed| Signed::new(Kind::Honest, seed))
        .collect();
    assert!(originals.iter().any(|signed| signed.data.len() > 128));
    let cache = SignatureCache::new(1_000);
    fill(
        &cache,
        &originals
            .iter()
            .cloned()
            .map(Input::signed)
            .collect::<Vec<_>>(),
    );

    let changes: [fn(&mut Signed); 7] = [
        |signed| signed.signature[0] ^= 1,
        |signed| signed.signature[32] ^= 1,
        |signed| signed.key[0] ^= 1,
        |signed| signed.data.push(0),
        |signed| match signed.data.last_mut() {
            Some(last) => *last ^= 1,
            None => signed.data.push(1),
        },
        |signed| signed.data.insert(0, signed.key.pop().unwrap()),
        |signed| signed.data.insert(0, signed.signature.pop().unwrap()),
    ];
    for (original, change) in originals
        .iter()
        .flat_map(|original| changes.map(|change| (original, change)))
    {
        let mut changed = original.clone();
        change(&mut changed);
        let verdict = Verifier::new()
            .read_cache(&cache)
            .verify_block(&spends(&[Input::signed(changed)]), None);
        assert!(!verdict.unwrap().is_accepted());
    }
}

#[test]
fn threads_fill_it_to_its_bound_and_no_further() {
    let inputs: Vec<Input> = (0..800)
        .map(|seed| Input::new(&[Piece::valid(seed)]))
        .collect();
    for (capacity, held) in [(0, 16..=16), (32, 64..=64), (800, 770..=800)] {
        let cache = SignatureCache::new(capacity);
        drop(POOL.install(|| {
            Verifier::new()
                .fill_cache(&cache)
                .par_verify_each(&spends(&inputs))
        }));
        assert!(
            held.contains(&cache.len()),
            "{} at a capacity of {capacity}",
            cache.len()
        );
    }
}
