//! One thread's work on a block.

use alloc::vec::Vec;

use super::{
    batch::{Batch, Fault},
    ledger::{Horizon, Share},
    spend::Spend,
    verifier::Verifier,
};
use crate::consensus::{
    context::Context,
    vm::{Machine, Mode, Verdict},
};

/// Runs shares of `spends` until none is left that is wanted. `exchange` leads to the ledger's.
pub(super) fn work<C: Context>(
    verifier: Verifier<'_>,
    spends: &[Spend<'_, C>],
    horizon: &Horizon,
    mut exchange: impl FnMut(&mut Share, &mut Vec<Fault>),
) {
    let mut machine = Machine::new();
    let mut batch = Batch::new(verifier, horizon);
    let mut share = Share::default();
    loop {
        exchange(&mut share, &mut batch.faults);
        if share.indices.is_empty() || !horizon.includes(share.indices.start) {
            break;
        }
        batch.check_before_the_end(share.left_for_others);
        for index in share.indices.clone() {
            let Spend {
                script,
                witness,
                context,
                policy,
            } = &spends[index];
            batch.start_run(
                index,
                policy,
                script.code.len() as u64 + witness.len() as u64,
            );
            if !horizon.includes(index) {
                break;
            }
            let result = machine.run_with(
                Some(&mut batch),
                Mode::Verify,
                *script,
                witness,
                context,
                policy,
            );
            let gas_used = machine.state().gas_used();
            batch.count_gas(gas_used);
            share.gas_used += u128::from(gas_used);
            let accepted = result.as_ref().is_ok_and(Verdict::is_accepted);
            if !accepted || horizon.is_over_limit(share.gas_before + share.gas_used) {
                horizon.note_refusal(index);
            }
            share.results.push(result);
        }
    }
    batch.check_all();
    exchange(&mut share, &mut batch.faults);
}
