//! The checker against an attacker. Locks are generated from sound templates and mutated, and a
//! search with the real VM tries to spend each without the right to. `docs/check.md` has the rates.

mod mutations;
mod search;
mod templates;

use std::collections::BTreeMap;

use tollscript::analysis::{Options, check};

use self::{
    mutations::{garbled, slipped, sound},
    search::{Search, Theft},
    templates::Lock,
};
use crate::support::Dice;

/// Of the mutants of one sort.
#[derive(Debug, Default)]
struct Counts {
    made: u32,
    flagged: u32,
    stolen: BTreeMap<Theft, u32>,
    /// Sound locks that ask for fewer signers than their template. No checker can know.
    weaker: u32,
}

fn is_flagged(script: &[u8]) -> bool {
    !check(script, &Options::default()).unwrap().is_clean()
}

#[test]
fn whatever_the_attacker_spends_is_flagged() {
    let locks = std::env::var("PROPTEST_CASES").map_or(24, |count| count.parse().unwrap());
    let (mut slips, mut garbles) = (Counts::default(), Counts::default());
    for seed in 0..locks {
        let dice = &mut Dice::new(seed);
        let lock = Lock::generate(dice);
        let (text, script) = sound(&lock.text);
        assert!(!is_flagged(&script), "a false alarm: {text}");
        let search = Search::new(&lock, &script);
        assert!(search.owners_can_spend(), "{text}");
        assert_eq!(search.steal(dice), None, "{text}");

        for round in 0..6 {
            let is_slip = round < 3;
            let mutate = if is_slip { slipped } else { garbled };
            let Some((text, script)) = mutate(&lock.text, dice) else {
                continue;
            };
            let counts = if is_slip { &mut slips } else { &mut garbles };
            let is_flagged = is_flagged(&script);
            counts.made += 1;
            counts.flagged += u32::from(is_flagged);
            match Search::new(&lock, &script).steal(dice) {
                None => {}
                Some(theft) if !is_slip && !is_flagged && theft.may_be_meant() => {
                    counts.weaker += 1
                }
                Some(theft) => {
                    assert!(is_flagged, "spent unflagged, by {theft:?}: {text}");
                    *counts.stolen.entry(theft).or_default() += 1;
                }
            }
        }
    }
    println!("{locks} locks\nslips: {slips:?}\nrandom edits: {garbles:?}");
    assert!(slips.stolen.len() >= 5, "the search is too weak: {slips:?}");
}
