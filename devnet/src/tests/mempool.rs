use tollscript::{
    Opcode,
    bytecode::Builder,
    transaction::{Address, RefusalKind, Transaction},
};

use super::support::*;
use crate::{
    genesis::CHAIN,
    node::{Admission, Node, Status},
};

fn admit(node: &Node, transaction: &Transaction) {
    let admission = node.submit(&transaction.encode()).unwrap();
    assert_eq!(admission, Admission::Pending(transaction.id(&CHAIN)));
}

fn status(node: &Node, transaction: &Transaction) -> Status {
    node.status(&transaction.id(&CHAIN)).unwrap()
}

fn dropped(reason: &'static str) -> Status {
    Status::Dropped { reason }
}

#[test]
fn a_block_takes_the_best_rate_first_and_then_the_earliest() {
    let node = Node::new(memory_store());
    let low = spend(&faucet_coin(0), 100);
    let high = spend(&faucet_coin(1), 200);
    let also_low = spend(&faucet_coin(2), 100);
    let most_fee = spend_with(&faucet_coin(3), 300, |body| {
        body.inputs[0].gas_limit = 1_000_000
    });
    for transaction in [&most_fee, &low, &high, &also_low] {
        admit(&node, transaction);
    }
    assert_eq!(proposal(&node), [high, low, also_low, most_fee]);
}

#[test]
fn a_full_mempool_gives_way_only_to_a_better_rate() {
    let [worst, best, equal, better] =
        [(0, 10), (1, 30), (2, 10), (3, 20)].map(|(coin, fee)| spend(&faucet_coin(coin), fee));
    let gas = u64::try_from(worst.body.gas(&CHAIN)).unwrap();
    let node = Node::with_mempool_gas(memory_store(), 2 * gas);
    admit(&node, &worst);
    admit(&node, &best);
    assert_eq!(node.submit(&equal.encode()).unwrap(), Admission::Full);
    admit(&node, &better);
    assert_eq!(status(&node, &worst), dropped("mempool_full"));
    assert_eq!(proposal(&node), [best, better]);
    assert_eq!(node.take_unsent(10, 1 << 20).len(), 2);
}

#[test]
fn a_coin_has_one_waiting_spender() {
    let node = Node::new(memory_store());
    let first = spend(&faucet_coin(0), 1);
    admit(&node, &first);
    admit(&node, &first);
    let mut spoilt = first.clone();
    spoilt.unlocks[0].witness[20] ^= 1;
    for other in [spend(&faucet_coin(0), 1_000), spoilt] {
        let admission = node.submit(&other.encode()).unwrap();
        assert_eq!(admission, Admission::Conflict(first.id(&CHAIN)));
    }
    assert_eq!(proposal(&node), [first]);
}

#[test]
fn a_spoilt_copy_does_not_keep_the_real_one_out() {
    let node = Node::new(memory_store());
    let real = spend(&faucet_coin(0), 1);
    let mut spoilt = real.clone();
    spoilt.unlocks[0].witness[20] ^= 1;
    let admission = node.submit(&spoilt.encode()).unwrap();
    assert!(matches!(admission, Admission::Invalid(why) if why.kind == RefusalKind::Rejected));
    admit(&node, &real);
}

#[test]
fn a_block_drops_just_what_it_makes_invalid() {
    let node = Node::new(memory_store());
    let mut before_three = Builder::new();
    before_three.op(Opcode::Height).int(3).op(Opcode::Lt);
    let script = before_three.finish().unwrap();
    let lock = spend_with(&faucet_coin(0), 1, |body| {
        body.outputs[0].address = Address::of_script(1, &script)
    });
    node.apply(&next_block(&node, vec![lock.clone()])).unwrap();

    let mut reads_height = spend(&first_output(&lock, &faucet_coin(0), 1), 1);
    reads_height.unlocks[0].script = script;
    reads_height.unlocks[0].witness.clear();
    let expires = spend_with(&faucet_coin(1), 1, |body| body.max_height = 2);
    let [loses, included, stays] = [2, 3, 4].map(|coin| spend(&faucet_coin(coin), 1));
    for transaction in [&reads_height, &expires, &loses, &included, &stays] {
        admit(&node, transaction);
    }

    let block = vec![included.clone(), spend(&faucet_coin(2), 2)];
    node.apply(&next_block(&node, block)).unwrap();
    assert_eq!(status(&node, &reads_height), dropped("rejected"));
    assert_eq!(status(&node, &expires), dropped("bad_height"));
    assert_eq!(status(&node, &loses), dropped("missing_coin"));
    assert_eq!(status(&node, &included), Status::Applied { height: 2 });
    assert_eq!(node.pending(), 1);
    assert_eq!(proposal(&node), [stays]);
}

#[test]
fn a_proposal_leaves_out_what_an_unfinalised_parent_spent() {
    let node = Node::new(memory_store());
    let [first, second] = [0, 1].map(|coin| spend(&faucet_coin(coin), 1));
    admit(&node, &first);
    admit(&node, &second);
    let parent = next_block(&node, vec![first]);
    let branch = node.branch(node.snapshot().unwrap(), &[parent]).unwrap();
    assert_eq!(node.select(&branch, 2).unwrap(), [second]);
}
