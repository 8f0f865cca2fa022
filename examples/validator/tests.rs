//! The node refuses what it must, and its state changes with whole blocks only.

use tempfile::TempDir;
use tollscript::transaction::RefusalKind;

use super::*;

fn start() -> Fallible<(Node, Vec<Coin>, TempDir)> {
    let ((chain, coins), folder) = (genesis(), tempfile::tempdir()?);
    let node = Node::open(&folder.path().join("chain.redb"), chain, &coins)?;
    Ok((node, coins, folder))
}

/// The next height, and every coin.
fn state(node: &Node) -> Fallible<(u32, Vec<Coin>)> {
    let (tip, mut coins) = (node.snapshot()?, Vec::new());
    for entry in tip.coins.iter()? {
        coins.extend(tip.coin(&entry?.0.value())?);
    }
    Ok((tip.next_height, coins))
}

/// Why the mempool refuses `transaction`. A block must refuse it alike, and change nothing.
fn refusal(node: &mut Node, transaction: Transaction) -> Fallible<RefusalKind> {
    let before = state(node)?;
    let in_block = node.apply(std::slice::from_ref(&transaction))?;
    let Admission::Invalid(refusal) = node.admit(transaction)? else {
        return Err("it was admitted".into());
    };
    assert_eq!(in_block.map_err(|no| no.kind), Err(refusal.kind));
    assert_eq!(state(node)?, before);
    Ok(refusal.kind)
}

#[test]
fn a_replayed_signature_is_refused_though_the_cache_holds_it() -> Fallible<()> {
    let (mut node, coins, _folder) = start()?;
    let mut payment = pay(&node.chain, &coins[0], "payee", LEAST_FEE)?;
    assert_eq!(node.admit(payment.clone())?, Admission::Waiting);
    payment.body.inputs[0].coin = coins[1].id;
    assert_eq!(refusal(&mut node, payment)?, RefusalKind::Rejected);
    Ok(())
}

#[test]
fn too_low_a_fee_is_refused() -> Fallible<()> {
    let (mut node, coins, _folder) = start()?;
    let payment = pay(&node.chain, &coins[0], "payee", Fee::fixed(3))?;
    assert_eq!(refusal(&mut node, payment)?, RefusalKind::Refused);
    Ok(())
}

#[test]
fn a_double_spend_is_refused_and_leaves_the_mempool() -> Fallible<()> {
    let (mut node, coins, _folder) = start()?;
    let first = pay(&node.chain, &coins[0], "payee", LEAST_FEE)?;
    let second = pay(&node.chain, &coins[0], "other", LEAST_FEE)?;
    let unrelated = pay(&node.chain, &coins[1], "payee", LEAST_FEE)?;
    assert_eq!(node.admit(first.clone())?, Admission::Waiting);
    assert_eq!(node.admit(unrelated.clone())?, Admission::Waiting);
    assert_eq!(node.admit(second.clone())?, Admission::Conflict);

    let before = state(&node)?;
    assert!(node.apply(&[first.clone(), second.clone()])?.is_err());
    assert_eq!(state(&node)?, before);

    assert_eq!(node.apply(&[second])?, Ok(()));
    let waiting = node.mempool.iter().map(|(transaction, _)| transaction);
    assert!(waiting.eq([&unrelated]));
    assert_eq!(refusal(&mut node, first)?, RefusalKind::MissingCoin);
    Ok(())
}

#[test]
fn the_state_survives_reopening() -> Fallible<()> {
    let (mut node, coins, folder) = start()?;
    let chain = node.chain.clone();
    assert_eq!(
        node.apply(&[pay(&chain, &coins[0], "payee", LEAST_FEE)?])?,
        Ok(())
    );
    let (next_height, left) = state(&node)?;
    let paid = left.iter().find(|coin| coin.height == 1);
    let paid = paid.map(|coin| coin.output.clone());
    assert_eq!(paid, Some(Output::new(address("payee"), 96)));
    assert_eq!((next_height, left.len()), (2, 2));

    drop(node);
    let node = Node::open(&folder.path().join("chain.redb"), chain, &coins)?;
    assert_eq!(state(&node)?, (next_height, left));
    Ok(())
}
