//! The generator of transactions reaches what it claims to. `targets/transactions.rs` has the
//! properties of what it makes.

use std::collections::BTreeSet;

use tollscript::{
    fuzzing::TransactionBlock,
    transaction::{RefusalKind, Validator},
};

#[test]
fn random_blocks_are_often_valid_and_have_every_fault() {
    let (mut kinds, mut valid, mut chained) = (BTreeSet::new(), 0, 0);
    for seed in 0..400 {
        let block = TransactionBlock::from_seed(seed);
        let validator = Validator::new(&block.chain, &block.coins, block.height);
        let validity = validator.validate_block(&block.transactions).unwrap();
        match validity.into_result() {
            Ok(block_result) => {
                let inputs = block.transactions.iter().map(|one| one.body.inputs.len());
                valid += 1;
                chained += usize::from(block_result.changes.spent.len() < inputs.sum());
            }
            Err(refusal) => _ = kinds.insert(refusal.kind),
        }
    }
    assert!(
        valid > 120 && chained > 30,
        "{valid} valid, {chained} chained"
    );
    // Only a chain's own rule gives this one.
    kinds.insert(RefusalKind::Refused);
    assert_eq!(Vec::from_iter(kinds), RefusalKind::ALL);
}
