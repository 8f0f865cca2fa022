//! Blocks, and a node that fails.

use std::{cell::Cell, collections::BTreeMap};

use tollscript::{
    ErrorKind, NodeFailure,
    transaction::{Coin, Coins, Refusal, RefusalKind, Transaction, Validator},
};

use crate::support::{HEIGHT, OPEN, World, open_output, spend};

const FALSE: &[u8] = &[0x8c];

fn blame(refusal: Refusal) -> (RefusalKind, Option<usize>, Option<usize>) {
    (refusal.kind, refusal.transaction, refusal.input)
}

/// A transaction of the coin, and one of the coin that the first makes.
fn parent_and_child(world: &World, coin: &Coin) -> [Transaction; 2] {
    let parent = spend(&[coin], OPEN, vec![open_output(8)]);
    let made = world.validate(&parent).unwrap().changes.created;
    [parent, spend(&[&made[0]], OPEN, vec![open_output(6)])]
}

#[test]
fn a_block_gives_its_net_changes() {
    let mut world = World::new();
    let coin = world.lock(OPEN, 9);
    let [parent, child] = parent_and_child(&world, &coin);
    let valid = world
        .validate_block(&[parent.clone(), child.clone()])
        .unwrap();

    let [left] = &valid.changes.created[..] else {
        panic!("{valid:?}")
    };
    assert_eq!(
        (left.output.amount, left.height, left.line),
        (6, HEIGHT, coin.line)
    );
    assert_eq!(valid.changes.spent, [coin]);
    let fees: Vec<u64> = valid.transactions.iter().map(|one| one.fee).collect();
    assert_eq!((fees, valid.fees), (vec![1, 2], 3));

    let missing = |place| Err((RefusalKind::MissingCoin, Some(place), Some(0)));
    for (block, place) in [
        (vec![child.clone(), parent.clone()], 0),
        (vec![parent.clone(), parent.clone()], 1),
        (vec![parent, child.clone(), child], 2),
    ] {
        assert_eq!(world.validate_block(&block).map_err(blame), missing(place));
    }
    assert_eq!(world.validate_block(&[]).unwrap().gas, 0);
}

#[test]
fn the_first_invalid_transaction_is_named() {
    let mut world = World::new();
    let (open, shut) = (world.lock(OPEN, 9), world.lock(FALSE, 9));
    let other = world.lock(OPEN, 9);
    let good = spend(&[&open], OPEN, Vec::new());
    let mut rejected = spend(&[&other, &shut], OPEN, Vec::new());
    rejected.unlocks[1].script = FALSE.into();

    let block = [good.clone(), rejected, good];
    let refusal = world.validate_block(&block).unwrap_err();
    assert_eq!(blame(refusal), (RefusalKind::Rejected, Some(1), Some(1)));
    assert_eq!(refusal.rejection.unwrap().kind, ErrorKind::FalseResult);
}

/// Counts its look-ups, and fails on one coin.
struct Store<'a> {
    coins: &'a BTreeMap<[u8; 32], Coin>,
    broken: [u8; 32],
    lookups: Cell<usize>,
}

impl<'a> Store<'a> {
    fn new(world: &'a World, broken: [u8; 32]) -> Self {
        Self {
            coins: &world.coins,
            broken,
            lookups: Cell::new(0),
        }
    }
}

impl Coins for Store<'_> {
    fn coin(&self, id: &[u8; 32]) -> Result<Option<Coin>, NodeFailure> {
        self.lookups.set(self.lookups.get() + 1);
        if *id == self.broken {
            return Err(NodeFailure::new("the disk is gone"));
        }
        self.coins.coin(id)
    }
}

#[test]
fn a_blocks_gas_is_checked_before_any_coin() {
    let mut world = World::new();
    let coin = world.lock(OPEN, 9);
    let block = parent_and_child(&world, &coin);
    world.chain.max_block_gas = world.validate_block(&block).unwrap().gas;
    assert!(world.validate_block(&block).is_ok());

    world.chain.max_block_gas -= 1;
    let store = Store::new(&world, [0; 32]);
    let validity = Validator::new(&world.chain, &store, HEIGHT).validate_block(&block);
    let refusal = validity.unwrap().into_result().unwrap_err();
    assert_eq!(blame(refusal), (RefusalKind::TooMuchBlockGas, None, None));
    assert_eq!(store.lookups.get(), 0);
}

#[test]
fn a_store_that_fails_is_no_verdict() {
    let mut world = World::new();
    let (lost, shut) = (world.lock(OPEN, 9), world.lock(FALSE, 9));
    let unreadable = spend(&[&lost], OPEN, Vec::new());
    let rejected = spend(&[&shut], FALSE, Vec::new());
    let store = Store::new(&world, lost.id);
    let validator = Validator::new(&world.chain, &store, HEIGHT);

    let failure = validator.validate(&unreadable).unwrap_err();
    assert_eq!(failure.cause().to_string(), "the disk is gone");
    let block = [unreadable.clone(), rejected.clone()];
    assert!(validator.validate_block(&block).is_err());
    let block = [rejected, unreadable];
    assert!(!validator.validate_block(&block).unwrap().is_valid());
}

#[test]
fn a_store_that_gives_another_coin_has_failed() {
    let mut world = World::new();
    let (first, second) = (world.lock(OPEN, 9), world.lock(OPEN, 9));
    world.coins.insert(first.id, second);
    let transaction = spend(&[&first], OPEN, Vec::new());
    assert!(world.validator().validate(&transaction).is_err());
}

#[cfg(feature = "threads")]
#[test]
fn a_block_runs_on_a_chosen_pool_with_the_mempools_cache() {
    use tollscript::{
        block::{SignatureCache, Verifier},
        wallet::{Fee, TransactionBuilder},
    };

    use crate::support::{key, key_address};

    let mut world = World::new();
    let coins: Vec<Coin> = (0..20).map(|_| world.mint(key_address(1), 9)).collect();
    let sign = |coin: Coin| -> Transaction {
        let mut builder = TransactionBuilder::new(&world.chain, HEIGHT);
        builder.spend_key(coin, &key(1).public_key());
        let mut file = builder.change(key_address(2)).build(Fee::fixed(1)).unwrap();
        key(1).sign_inputs(&mut file).unwrap();
        file.transaction
    };
    let mut block: Vec<Transaction> = coins.into_iter().map(sign).collect();
    let cache = SignatureCache::new(100);
    let mempool = world
        .validator()
        .verifier(Verifier::new().fill_cache(&cache));
    assert!(mempool.validate(&block[13]).unwrap().is_valid());

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap();
    let validator = world
        .validator()
        .verifier(Verifier::new().read_cache(&cache));
    let judge = |block: &[Transaction]| {
        let validity = pool.install(|| validator.par_validate_block(block));
        validity.unwrap().into_result()
    };
    assert_eq!(judge(&block), Ok(world.validate_block(&block).unwrap()));
    block[13].body.outputs[0].amount -= 1;
    let refusal = judge(&block).unwrap_err();
    assert_eq!(blame(refusal), (RefusalKind::Rejected, Some(13), Some(0)));
}
