//! The least and the most that a spend can cost, when nothing is known of it.

use super::{
    walk::{Goal, best_way},
    way::{Circumstances, Datum, Way},
};
use crate::{
    consensus::policy::Policy,
    tooling::lang::toll::{
        contract::{Id, Nodes},
        program::Program,
        steps::{Need, When},
        types::{DIGEST_BYTES, SIGNATURE_BYTES},
    },
};

/// 64 steps, each a side and a sibling.
const LONGEST_PROOF: u64 = 64 * 33;

/// A spend that has all that it needs, and whose values are all shortest or all longest.
pub(super) struct Extreme<'a> {
    pub(super) nodes: &'a Nodes,
    pub(super) goal: Goal,
}

/// No accepted spend by `path` is cheaper, or dearer, than this way.
pub(crate) fn extreme_way<'a>(
    program: &'a Program,
    path: usize,
    policy: &Policy,
    goal: Goal,
) -> Way<'a> {
    let nodes = &program.contract.nodes;
    best_way(program, path, policy, goal, &mut Extreme { nodes, goal })
}

impl Circumstances for Extreme<'_> {
    fn decide(&mut self, when: When) -> Option<bool> {
        // To read and compare an output always costs more than to find it missing.
        matches!(when, When::Exists(_)).then_some(self.goal == Goal::Dearest)
    }

    fn length(&mut self, id: Id) -> u64 {
        let lengths = self.nodes[id].lengths;
        match self.goal {
            Goal::Cheapest => lengths.least.into(),
            Goal::Dearest => lengths.most.into(),
        }
    }

    fn supply(&mut self, need: &Need) -> (bool, Option<Datum>) {
        let is_cheapest = self.goal == Goal::Cheapest;
        let datum = match *need {
            Need::Argument(id) => {
                // A push of 4 or 8 bytes is cheaper than one of fewer.
                let lengths = self.nodes[id].lengths;
                match self.length(id) {
                    _ if is_cheapest && lengths.allows(4) => Datum::int(0),
                    length @ (4 | 8) if lengths.varies() => Datum::Sized(length + 1),
                    length => Datum::Sized(length),
                }
            }
            Need::Signature(_) | Need::Attestation { .. } => Datum::Sized(SIGNATURE_BYTES.into()),
            Need::Secret(_) => Datum::Sized(DIGEST_BYTES.into()),
            Need::Proof { .. } => Datum::Sized(if is_cheapest { 0 } else { LONGEST_PROOF }),
            _ => return (true, None),
        };
        (true, Some(datum))
    }
}
