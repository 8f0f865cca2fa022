//! What the validator refuses, and what it keeps.

use tollscript::ErrorKind;

use super::*;

struct Chain {
    node: Node,
    genesis: Transaction,
    owner: Wallet,
    thief: Wallet,
    coins: [Hash; 3],
    folder: tempfile::TempDir,
}

fn chain() -> Fallible<Chain> {
    let [owner, thief] = ["owner", "thief"].map(Wallet::named);
    let (genesis, coins) = genesis(&owner)?;
    let folder = tempfile::tempdir()?;
    let node = Node::open(&folder.path().join("chain.redb"), &genesis)?;
    Ok(Chain {
        node,
        genesis,
        owner,
        thief,
        coins,
        folder,
    })
}

#[derive(Debug, PartialEq)]
struct State {
    height: u64,
    supply: u64,
    coins: Vec<(Hash, Coin)>,
}

fn state(node: &Node) -> Fallible<State> {
    let snapshot = node.snapshot()?;
    let coins = snapshot
        .coins
        .iter()?
        .map(|entry| entry.map(|(id, coin)| (id.value(), Coin::stored(coin.value()))));
    Ok(State {
        height: snapshot.height,
        supply: snapshot.supply,
        coins: coins.collect::<Result<_, _>>()?,
    })
}

/// The mempool's refusal. A block must give the same after `prelude`, and change nothing.
fn refusal(
    node: &mut Node,
    prelude: &[Transaction],
    transaction: Transaction,
) -> Fallible<Refusal> {
    let before = state(node)?;
    let of_block = node.apply(&[prelude, std::slice::from_ref(&transaction)].concat())?;
    assert_eq!(state(node)?, before);
    assert_eq!(node.admit(transaction)?, of_block);
    Ok(of_block.unwrap_err())
}

fn is_fault(refusal: &Refusal, kind: ErrorKind) -> bool {
    matches!(refusal, Refusal::Script(rejection) if rejection.kind == kind)
}

#[test]
fn a_theft_is_refused() -> Fallible<()> {
    let Chain {
        mut node,
        owner,
        thief,
        coins,
        folder: _folder,
        ..
    } = chain()?;
    let honest = [owner.pay(&[coins[0]], owner.coin(95, 0)?)?];
    let mut theft = thief.pay(&[coins[1]], thief.coin(95, 0)?)?;
    assert!(is_fault(
        &refusal(&mut node, &honest, theft.clone())?,
        ErrorKind::BadSignature
    ));
    theft.inputs[0].witness = Builder::new().binary(&[]).finish()?;
    assert!(is_fault(
        &refusal(&mut node, &honest, theft)?,
        ErrorKind::FalseResult
    ));
    Ok(())
}

#[test]
fn a_replayed_signature_is_refused_though_the_cache_holds_it() -> Fallible<()> {
    let Chain {
        mut node,
        genesis,
        owner,
        thief,
        coins,
        folder,
    } = chain()?;
    let payment = owner.pay(&[coins[0]], thief.coin(50, 0)?)?;
    let mut other = Node::open(&folder.path().join("other.redb"), &genesis)?;
    assert_eq!(other.admit(payment.clone())?, Ok(()));
    node.cache = other.cache;
    assert_eq!(node.cache.len(), 1);

    let mut replays = [payment.clone(), payment.clone(), payment];
    replays[0].inputs[0].coin = coins[1];
    replays[1].outputs[0].amount = 95;
    replays[2].inputs[0].gas_limit += 1;
    for replay in replays {
        assert!(is_fault(
            &refusal(&mut node, &[], replay)?,
            ErrorKind::BadSignature
        ));
    }
    Ok(())
}

#[test]
fn a_double_spend_is_refused() -> Fallible<()> {
    let Chain {
        mut node,
        owner,
        coins,
        folder: _folder,
        ..
    } = chain()?;
    let in_one = owner.pay(&[coins[0], coins[0]], owner.coin(190, 0)?)?;
    assert_eq!(refusal(&mut node, &[], in_one)?, Refusal::NoSuchCoin);

    let first = [owner.pay(&[coins[0]], owner.coin(95, 0)?)?];
    let second = owner.pay(&[coins[0]], owner.coin(94, 0)?)?;
    assert_eq!(node.admit(first[0].clone())?, Ok(()));
    assert_eq!(
        refusal(&mut node, &first, second.clone())?,
        Refusal::NoSuchCoin
    );
    assert_eq!(node.apply(&first)?, Ok(()));
    assert!(node.mempool.is_empty());
    assert_eq!(refusal(&mut node, &[], second)?, Refusal::NoSuchCoin);
    Ok(())
}

#[test]
fn an_unpaid_fee_and_an_unknown_version_are_refused() -> Fallible<()> {
    let Chain {
        mut node,
        owner,
        coins,
        folder: _folder,
        ..
    } = chain()?;
    let unpaid = owner.pay(&[coins[0]], owner.coin(96, 0)?)?;
    assert_eq!(refusal(&mut node, &[], unpaid)?, Refusal::TooLittle);
    let unknown = owner.pay(
        &[coins[0]],
        Coin {
            version: 2,
            ..owner.coin(95, 0)?
        },
    )?;
    assert_eq!(refusal(&mut node, &[], unknown)?, Refusal::Malformed);
    Ok(())
}

#[test]
fn spends_that_pass_alone_are_refused_past_the_gas_of_a_block() -> Fallible<()> {
    // Few signatures are needed to use much gas, if each is dear.
    let Chain {
        node,
        owner,
        coins,
        folder: _folder,
        ..
    } = chain()?;
    let snapshot = node.snapshot()?;
    let payment = owner.pay(&coins[..2], owner.coin(190, 0)?)?;
    let mut claims = claims_of(&payment, &snapshot, |id| snapshot.coin(id))?.unwrap();
    for claim in &mut claims {
        (claim.policy.max_gas, claim.policy.signature_gas) = (BLOCK_GAS, BLOCK_GAS / 2);
    }
    assert_eq!(run_scripts(Verifier::new(), &claims[..1])?, Ok(()));
    let decision = run_scripts(Verifier::new(), &claims)?;
    assert!(matches!(
        decision,
        Err(Refusal::Block(BlockVerdict::OverGasLimit { index: 1, .. }))
    ));
    Ok(())
}

#[test]
fn a_script_reads_another_coin_from_the_database() -> Fallible<()> {
    let Chain {
        mut node,
        owner,
        coins,
        folder: _folder,
        ..
    } = chain()?;
    let script = Builder::new()
        .binary(&coins[1])
        .op(Opcode::Id2Addr)
        .finish()?;
    let funding = owner.pay(
        &[coins[0]],
        Coin {
            amount: 95,
            version: 1,
            script,
        },
    )?;
    let mut spend = owner.pay(&[coin_id(&funding.id(), 0)], owner.coin(90, 0)?)?;
    spend.inputs[0].witness.clear();
    assert_eq!(node.apply(&[funding])?, Ok(()));
    assert_eq!(node.admit(spend.clone())?, Ok(()));

    assert_eq!(
        node.apply(&[owner.pay(&[coins[1]], owner.coin(95, 0)?)?])?,
        Ok(())
    );
    assert!(node.mempool.is_empty());
    assert!(is_fault(
        &refusal(&mut node, &[], spend)?,
        ErrorKind::Unavailable
    ));
    Ok(())
}

#[test]
fn the_state_survives_reopening_and_a_time_lock_reads_it() -> Fallible<()> {
    let Chain {
        mut node,
        genesis,
        owner,
        coins,
        folder,
        ..
    } = chain()?;
    let locked = owner.pay(&[coins[2]], owner.coin(95, 0)?)?;
    assert!(is_fault(
        &refusal(&mut node, &[], locked.clone())?,
        ErrorKind::Failed
    ));
    let parent = owner.pay(&coins[..2], owner.coin(190, 0)?)?;
    let child = owner.pay(&[coin_id(&parent.id(), 0)], owner.coin(185, 0)?)?;
    assert_eq!(node.apply(&[parent, child])?, Ok(()));
    let before = state(&node)?;
    assert_eq!(
        (before.height, before.supply, before.coins.len()),
        (1, 285, 2)
    );

    drop(node);
    let mut node = Node::open(&folder.path().join("chain.redb"), &genesis)?;
    assert_eq!(state(&node)?, before);
    assert_eq!(node.apply(&[locked])?, Ok(()));
    Ok(())
}
