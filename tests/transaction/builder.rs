//! From coins and payments to a signed transaction.

use tollscript::{
    ErrorKind,
    transaction::{Address, Coin, RefusalKind, TransactionFile, ValidTransaction},
    wallet::{Fee, TransactionBuilder, TransactionError},
};

use crate::support::{HEIGHT, OPEN, World, forth, key, key_address};

fn valid(world: &World, mut file: TransactionFile) -> ValidTransaction {
    key(1).sign_inputs(&mut file).unwrap();
    world.validate(&file.transaction).unwrap()
}

fn amounts(coins: &[Coin]) -> Vec<u64> {
    coins.iter().map(|coin| coin.output.amount).collect()
}

#[test]
fn coins_are_chosen_largest_first_and_the_rest_is_change() {
    let mut world = World::new();
    for amount in [2, 100, 500, 300] {
        world.mint(key_address(1), amount);
    }
    world.mint(key_address(2), 9_000);
    let immature = world.mint(key_address(1), 9_000).id;
    world.coins.get_mut(&immature).unwrap().height = HEIGHT + 1;
    let pay = |amount: u64| {
        let twice = world.coins.values().chain(world.coins.values()).cloned();
        let mut builder = TransactionBuilder::new(&world.chain, HEIGHT);
        builder.fund_from(&key(1).public_key(), twice);
        builder.pay(key_address(2), amount).change(key_address(1));
        let file = builder.build(Fee::per_million_gas(100))?;
        let valid = valid(&world, file);
        assert!(valid.fee >= valid.gas.div_ceil(10_000));
        let changes = valid.changes;
        Ok((
            amounts(&changes.spent),
            amounts(&changes.created),
            valid.fee,
        ))
    };

    assert_eq!(pay(400), Ok((vec![500], vec![400, 95], 5)));
    assert_eq!(pay(494), Ok((vec![500], vec![494, 1], 5)));
    // The change would not pay for its own output.
    assert_eq!(pay(495), Ok((vec![500], vec![495], 5)));
    assert_eq!(pay(496), Ok((vec![500], vec![496], 4)));
    assert_eq!(pay(497), Ok((vec![500, 300], vec![497, 296], 7)));
    let too_much = pay(892);
    assert!(
        matches!(
            too_much,
            Err(TransactionError::TooLittle {
                available: 900,
                needed: 901,
                ..
            })
        ),
        "{too_much:?}"
    );
}

#[test]
fn a_scripts_gas_limit_is_just_what_it_uses() {
    let owner = hex::encode(key(2).public_key());
    let script = forth(&format!(
        "min_age 9 > or_die min_height 149 > or_die fee long 5 gt64 or_die tx_hash 0x{owner} verify_sig"
    ));
    let mut world = World::new();
    let coin = world.lock(&script, 1_000);
    let push = |signature: &[u8]| forth(&format!("0x{}", hex::encode(signature)));

    let mut builder = TransactionBuilder::new(&world.chain, HEIGHT);
    builder
        .spend_script(coin, &script, &push(&[1; 64]))
        .change(key_address(2));
    let unmet = builder.build(Fee::fixed(9));
    let Err(TransactionError::Rejected { rejection, .. }) = unmet else {
        panic!("{unmet:?}")
    };
    assert_eq!(rejection.kind, ErrorKind::Failed);

    // The fee passes the script's test only once the script's own gas is counted.
    builder.min_age(10).min_height(150);
    let mut file = builder.build(Fee::per_million_gas(300)).unwrap();
    let signing_hash = file.spending().unwrap().signing_hash(0).unwrap();
    file.transaction.unlocks[0].witness = push(&key(2).sign(&signing_hash));
    assert_eq!(file.height, HEIGHT);
    file.height = 150;
    assert!(file.validate().unwrap().is_valid());

    let facts = file.spending().unwrap().facts(0, 150).unwrap();
    let (witness, policy) = (&file.transaction.unlocks[0].witness, world.chain.policy(1));
    let verdict = tollscript::verify(&script, witness, &facts, policy.unwrap()).unwrap();
    assert_eq!(
        file.transaction.body.inputs[0].gas_limit,
        verdict.gas_used()
    );
}

#[test]
fn each_key_signs_its_own_inputs() {
    let mut world = World::new();
    let coins = [1, 2, 1].map(|owner| (world.mint(key_address(owner), 10), owner));
    let mut builder = TransactionBuilder::new(&world.chain, HEIGHT);
    for (coin, owner) in coins {
        builder.spend_key(coin, &key(owner).public_key());
    }
    let mut file = builder
        .pay(key_address(3), 29)
        .build(Fee::fixed(1))
        .unwrap();
    assert_eq!(key(3).sign_inputs(&mut file), Ok(vec![]));
    assert_eq!(key(1).sign_inputs(&mut file), Ok(vec![0, 2]));
    assert_eq!(
        world.validate(&file.transaction).unwrap_err().input,
        Some(1)
    );
    assert_eq!(key(2).sign_inputs(&mut file), Ok(vec![1]));
    assert_eq!(world.validate(&file.transaction).unwrap().fee, 1);

    file.coins[1] = None;
    assert_eq!(
        key(1).sign_inputs(&mut file),
        Err(TransactionError::MissingCoin)
    );
}

#[test]
fn mistakes_that_would_lose_coins_are_refused() {
    let mut world = World::new();
    let coin = world.mint(key_address(1), 100);
    let start = || {
        let mut builder = TransactionBuilder::new(&world.chain, HEIGHT);
        builder.spend_key(coin.clone(), &key(1).public_key());
        builder
    };
    let error = |builder: &mut TransactionBuilder<'_>| builder.build(Fee::fixed(1)).unwrap_err();
    let invalid = |builder: &mut TransactionBuilder<'_>| match error(builder.change(key_address(1)))
    {
        TransactionError::Invalid(refusal) => refusal.kind,
        other => panic!("{other}"),
    };
    use TransactionError::*;

    assert_eq!(error(start().pay(key_address(2), 9)), NoChangeAddress(90));
    assert_eq!(error(start().change(Address::BURN)), BurntChange);
    assert_eq!(error(start().gas_limit(21_509)), KeyNeedsGas(21_510));
    assert_eq!(
        error(start().spend_script(coin.clone(), OPEN, &[])),
        WrongLock(coin.id)
    );
    assert_eq!(
        error(TransactionBuilder::new(&world.chain, 0).min_age(1)),
        NoInput
    );
    let sweep = start().change(key_address(2)).build(Fee::fixed(100));
    assert!(matches!(sweep, Err(TooLittle { .. })), "{sweep:?}");

    assert_eq!(
        invalid(start().pay(key_address(2), 0)),
        RefusalKind::BadAmount
    );
    assert_eq!(
        invalid(start().max_height(HEIGHT - 1)),
        RefusalKind::BadHeight
    );
    assert_eq!(invalid(start().extra(&[1])), RefusalKind::DataTooLarge);
    let public_key = key(1).public_key();
    assert_eq!(
        invalid(start().spend_key(coin.clone(), &public_key)),
        RefusalKind::DuplicateCoin
    );
}

#[cfg(feature = "bip340")]
#[test]
fn a_chain_on_another_scheme_takes_its_own_keys() {
    use tollscript::{crypto::Scheme, wallet::Key};

    let mut world = World::new();
    world.chain = world.chain.with_scheme(Scheme::BIP340);
    let owner = Key::generate_for(Scheme::BIP340).unwrap();
    let coin = world.mint(Address::of_key(1, &owner.public_key()), 100);
    let mut builder = TransactionBuilder::new(&world.chain, HEIGHT);
    builder
        .spend_key(coin, &owner.public_key())
        .change(key_address(1));
    let mut file = builder.build(Fee::fixed(1)).unwrap();
    let refusal = key(1).sign_inputs(&mut file);
    assert!(matches!(refusal, Err(TransactionError::OtherScheme { .. })));
    owner.sign_inputs(&mut file).unwrap();
    assert!(world.validate_block(&[file.transaction]).is_ok());
}
