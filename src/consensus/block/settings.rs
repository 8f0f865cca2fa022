//! What a caller chooses for a block.

use super::fingerprint::ValidSignatures;

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings<'a> {
    pub(super) batching: bool,
    pub(super) cache: Option<&'a dyn ValidSignatures>,
    pub(super) fills_cache: bool,
    pub(super) gas_per_spend: u64,
    pub(super) keeps_stacks: bool,
}

/// Which results a call wants.
#[derive(Clone, Copy, Debug)]
pub(super) enum Goal {
    EveryResult,
    /// Only those up to the first spend that refuses the block.
    BlockVerdict {
        gas_limit: Option<u64>,
    },
}

impl Goal {
    pub(super) fn stops_at_a_refusal(self) -> bool {
        matches!(self, Self::BlockVerdict { .. })
    }

    /// Sums of gas are `u128`, which no number of spends in memory can overflow.
    pub(super) fn is_over_limit(self, gas: u128) -> bool {
        match self {
            Self::BlockVerdict {
                gas_limit: Some(limit),
            } => gas > limit.into(),
            _ => false,
        }
    }
}
