use std::time::Duration;

use commonware_p2p::simulated::Link;
use commonware_runtime::{
    Clock, Runner as _,
    deterministic::{Config, Runner},
};
use commonware_utils::probability;
use rand::RngExt;

use super::{crashes::Disk, simulation::*, support::*};
use crate::node::Status;

const SEEDS: u64 = 3;

fn runner(seed: u64) -> Runner {
    let limit = Some(Duration::from_secs(600));
    Runner::new(Config::new().with_seed(seed).with_timeout(limit))
}

fn for_each_seed(link: Link, test: impl AsyncFn(Simulation)) {
    for seed in 0..SEEDS {
        println!("seed {seed}");
        runner(seed).start(async |runtime| {
            test(Simulation::start(runtime, Default::default(), link.clone()).await).await
        });
    }
}

#[test]
fn a_transaction_is_passed_on_before_any_block_has_it() {
    for_each_seed(GOOD, async |network| {
        // Two are no quorum.
        network.connect(&[0, 1], &[2, 3], None).await;
        let transaction = spend(&faucet_coin(0), 1);
        network.submit(0, &transaction);
        network
            .until(|| network.status(1, &transaction) == Status::Pending)
            .await;
    });
}

#[test]
fn one_state_through_lost_and_late_messages() {
    let bad = Link {
        latency: Duration::from_millis(200),
        jitter: Duration::from_millis(150),
        success_rate: probability!(0.75),
    };
    for_each_seed(bad, async |network| {
        let payments = ALL.map(|index| spend(&faucet_coin(index), 1));
        let rivals = ALL.map(|index| spend(&faucet_coin(9), index as u64));
        for index in ALL {
            network.submit(index, &payments[index]);
            network.submit(index, &rivals[index]);
        }
        let applied = |all: &[_]| all.iter().filter(|one| network.all_applied(one)).count();
        network
            .until(|| applied(&payments) == 4 && applied(&rivals) > 0)
            .await;
        network.assert_one_state().await;
        assert_eq!(applied(&rivals), 1);
    });
}

#[test]
fn halves_that_spend_one_coin_differently_stop_and_then_agree() {
    for_each_seed(GOOD, async |network| {
        network.until(|| network.tip(0).height >= 2).await;
        network.connect(&[0, 1], &[2, 3], None).await;
        network.runtime.sleep(Duration::from_secs(1)).await;
        let before = ALL.map(|index| network.tip(index));
        let (left, right) = (spend(&faucet_coin(0), 1), spend(&faucet_coin(0), 2));
        network.submit(0, &left);
        network.submit(2, &right);
        network.runtime.sleep(Duration::from_secs(6)).await;
        assert_eq!(ALL.map(|index| network.tip(index)), before);

        network.connect(&[0, 1], &[2, 3], Some(GOOD)).await;
        network
            .until(|| network.all_applied(&left) || network.all_applied(&right))
            .await;
        network.assert_one_state().await;
        assert_ne!(network.all_applied(&left), network.all_applied(&right));
    });
}

#[test]
fn three_go_on_and_the_fourth_catches_up() {
    for_each_seed(GOOD, async |network| {
        network.connect(&[0, 1, 2], &[3], None).await;
        let (paid, stranded) = (spend(&faucet_coin(0), 1), spend(&faucet_coin(0), 2));
        network.submit(0, &paid);
        network.submit(3, &stranded);
        network.until(|| network.tip(0).height >= 8).await;
        assert_eq!(network.tip(3).height, 0);

        network.connect(&[0, 1, 2], &[3], Some(GOOD)).await;
        network.assert_one_state().await;
        assert!(network.all_applied(&paid));
        let reason = "missing_coin";
        assert_eq!(network.status(3, &stranded), Status::Dropped { reason });
    });
}

#[test]
fn no_invalid_block_is_finalised() {
    for_each_seed(GOOD, async |network| {
        // Its id is that of a transaction whose signature the others have in their caches.
        let good = spend(&faucet_coin(0), 1);
        let mut bad_signature = good.clone();
        bad_signature.unlocks[0].witness[20] ^= 1;
        let twice = vec![spend(&faucet_coin(1), 1), spend(&faucet_coin(1), 2)];
        let creates_money = spend_with(&faucet_coin(2), 0, |body| body.outputs[0].amount += 1);
        let early = spend_with(&faucet_coin(3), 1, |body| body.min_height = 1_000);
        let forged = vec![twice, vec![creates_money], vec![early], vec![bad_signature]];
        let forgeries = &network.validators[3].forgeries;
        forgeries.lock().unwrap().to_propose = forged.clone();
        network.submit(0, &good);

        network
            .until(|| forgeries.lock().unwrap().to_propose.is_empty())
            .await;
        network.assert_one_state().await;
        network.assert_one_state().await;
        assert!(network.all_applied(&good));
        let proposed = forgeries.lock().unwrap().proposed.clone();
        assert_eq!(proposed.len(), 4);
        for height in 0..=network.tip(0).height {
            assert!(!proposed.contains(&network.at(0, height).unwrap().block));
        }
        for transaction in forged[..3].iter().flatten() {
            assert_eq!(network.status(0, transaction), Status::Unknown);
        }
    });
}

#[test]
fn a_validator_that_is_killed_at_any_moment_loses_nothing_final() {
    for_each_seed(GOOD, async |mut network| {
        for round in 0..6 {
            let victim = network.runtime.random_range(0..4);
            let transaction = spend(&faucet_coin(round), 1);
            network.submit((victim + 1) % 4, &transaction);
            let [moment, pause] = [(); 2].map(|()| network.runtime.random_range(1..900));
            network.runtime.sleep(Duration::from_millis(moment)).await;
            let before = network.tip(victim);
            network.crash(victim, Duration::from_millis(pause)).await;
            assert_eq!(network.at(victim, before.height), Some(before));
            network.until(|| network.all_applied(&transaction)).await;
        }
        network.assert_one_state().await;
    });
}

/// Here the engine, too, loses all that it had not synced.
#[test]
fn a_power_cut_to_all_four_loses_nothing_final() {
    for seed in 0..SEEDS {
        let mut runner = runner(seed);
        let (mut disks, mut tips) = (<[Disk; 4]>::default(), Vec::new());
        for round in 0..4 {
            let checkpoint;
            ((disks, tips), checkpoint) = runner.start_and_recover(async |runtime| {
                let mut network = Simulation::start(runtime, disks, GOOD).await;
                for (index, tip) in tips.into_iter().enumerate() {
                    assert_eq!(network.tip(index), tip);
                }
                network.assert_one_state().await;
                network.submit(round, &spend(&faucet_coin(round), 1));
                let moment = network.runtime.random_range(1..900);
                network.runtime.sleep(Duration::from_millis(moment)).await;
                let disks = ALL.map(|index| network.validators[index].disk.remains(false));
                (disks, ALL.map(|index| network.tip(index)).to_vec())
            });
            runner = checkpoint.into();
        }
    }
}
