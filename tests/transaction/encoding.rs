//! Bad bytes, and the memory that good ones take.

use allocation_counter::measure;
use tollscript::transaction::{Coin, Field, Output, RefusalKind, Transaction, block_root};

use crate::support::{OPEN, World, forth, open_output, spend};

#[test]
fn only_the_exact_bytes_decode() {
    let mut world = World::new();
    let coin = world.lock(OPEN, 9);
    let transaction = spend(&[&coin], OPEN, vec![open_output(9)]);
    let bytes = transaction.encode();
    let decode = |bytes: &[u8]| Transaction::decode(bytes, &world.chain).map_err(|no| no.kind);
    assert_eq!(decode(&bytes), Ok(transaction));

    let mut wrong: Vec<Vec<u8>> = (0..bytes.len()).map(|end| bytes[..end].into()).collect();
    wrong.push([&bytes[..], &[0]].concat());
    wrong.push([&[2], &bytes[1..]].concat());
    wrong.push(Transaction::default().encode());
    for bytes in wrong {
        assert_eq!(decode(&bytes), Err(RefusalKind::Malformed), "{bytes:?}");
    }
    assert_eq!(decode(&vec![0; 1_000_000]), Err(RefusalKind::Malformed));
    assert_eq!(decode(&vec![0; 1_000_001]), Err(RefusalKind::TooLarge));
}

#[test]
fn nothing_is_allocated_on_a_claim() {
    let chain = World::new().chain;
    // The counts of inputs and of outputs, and the length of `extra`.
    for zeros in [0, 4, 8] {
        for claim in [u32::MAX, 1 << 31, 100_000] {
            let start = [&[1][..], &[0; 8], &vec![0; zeros], &claim.to_be_bytes()].concat();
            let bytes = [start, vec![0; 50_000]].concat();
            let used = measure(|| assert!(Transaction::decode(&bytes, &chain).is_err()));
            assert_eq!(used.bytes_total, 0);
        }
    }
}

#[test]
fn an_unlock_too_few_or_too_many_is_malformed() {
    let mut world = World::new();
    let coin = world.lock(OPEN, 9);
    for count in [0, 2] {
        let mut transaction = spend(&[&coin], OPEN, Vec::new());
        transaction.unlocks = vec![transaction.unlocks[0].clone(); count];
        let refusal = world.validate(&transaction).unwrap_err();
        assert_eq!(refusal.kind, RefusalKind::Malformed);
    }
}

#[test]
fn memory_is_linear_when_every_input_reads_every_field() {
    let names = Field::FIXED.iter().map(|field| format!("{field} drop "));
    let script = forth(&(names.collect::<String>() + "0 output_entry drop 0 coin_entry drop 1"));
    let allocated = |count: usize| -> u64 {
        let mut world = World::new();
        (world.chain.max_gas, world.chain.max_extra) = (u64::MAX >> 1, u64::MAX);
        let coins: Vec<Coin> = (0..count).map(|_| world.lock(&script, 9)).collect();
        let output = Output {
            data: vec![1; 200],
            ..open_output(9)
        };
        let mut transaction = spend(&Vec::from_iter(&coins), &script, vec![output; count]);
        transaction.body.extra = vec![2; 50 * count];
        for input in &mut transaction.body.inputs {
            input.gas_limit = 100_000;
        }
        measure(|| drop(world.validate(&transaction).unwrap())).bytes_total
    };
    let (usual, tenfold) = (allocated(30), allocated(300));
    // Vectors that double make it more than 10. A square would make it 100.
    assert!(tenfold < 14 * usual, "{usual} bytes, then {tenfold}");
}

#[test]
fn a_blocks_root_is_that_of_rfc_6962() {
    let mut world = World::new();
    let coins: Vec<Coin> = (0..9).map(|_| world.lock(OPEN, 9)).collect();
    let block: Vec<_> = coins
        .iter()
        .map(|coin| spend(&[coin], OPEN, Vec::new()))
        .collect();
    assert_eq!(
        block_root(&world.chain, &[]),
        tollscript::crypto::sha256(&[])
    );
    for count in 1..=block.len() {
        let hashes = block[..count]
            .iter()
            .map(|one| one.whole_hash(&world.chain));
        let tree = tollscript::wallet::MerkleTree::new(hashes);
        assert_eq!(block_root(&world.chain, &block[..count]), tree.root());
    }
}
