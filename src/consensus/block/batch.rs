//! The signatures that one thread has put off, and the search for the bad ones.

use alloc::{collections::BTreeMap, vec::Vec};

use super::{
    credit::{Credit, SMALLEST_BATCH},
    ledger::Horizon,
    verifier::Verifier,
};
use crate::consensus::{
    crypto::ed25519::{Claim, Equation, Fingerprint, all_hold},
    error::Rejection,
    gas,
    policy::Policy,
    vm::deferral::{Ed25519Checker, SignatureRequest},
};

/// A larger batch saves little more, and outgrows the processor's cache.
const LARGEST_BATCH: usize = 1024;

/// Fewer spends than this are not worth a batch of their own.
const FEW_SPENDS: usize = 32;

/// A spend's index, and what a bad signature makes of it.
pub(super) type Fault = (usize, Rejection);

/// Where an equation comes from.
#[derive(Clone, Copy)]
struct Origin {
    index: usize,
    if_invalid: Rejection,
    /// `None` without a cache.
    fingerprint: Option<Fingerprint>,
}

/// What the batch knows of the spend that is running.
#[derive(Default)]
struct Running {
    index: usize,
    strict: bool,
    signature_gas: u64,
    /// The run's gas until here has been staked, or needed no stake.
    gas_counted: u64,
}

pub(super) struct Batch<'a> {
    verifier: Verifier<'a>,
    horizon: &'a Horizon,
    credit: Credit,
    running: Running,
    /// In the order in which single checks would meet them.
    equations: Vec<Equation>,
    /// One for each equation.
    origins: Vec<Origin>,
    equation_of_key: BTreeMap<[u8; 32], usize>,
    /// Each spend's first bad signature, which overrules whatever its run came to.
    pub(super) faults: Vec<Fault>,
}

impl<'a> Batch<'a> {
    pub(super) fn new(verifier: Verifier<'a>, horizon: &'a Horizon) -> Self {
        Self {
            verifier,
            horizon,
            credit: Credit::default(),
            running: Running::default(),
            equations: Vec::new(),
            origins: Vec::new(),
            equation_of_key: BTreeMap::new(),
            faults: Vec::new(),
        }
    }

    /// Comes before each run. Decoding is on no leash, so it is staked here.
    pub(super) fn start_run(&mut self, index: usize, policy: &Policy, code_bytes: u64) {
        let (strict, signature_gas) = (policy.strict_signatures, policy.signature_gas);
        self.running = Running {
            index,
            strict,
            signature_gas,
            gas_counted: 0,
        };
        self.count_gas(code_bytes.saturating_mul(gas::CODE_BYTE));
        if self.run_is_at_risk() {
            self.credit.stake_run();
            if self.credit.spare_gas() == 0 {
                self.check_all();
            }
        }
    }

    /// Takes note that the run has used `gas_used` in all.
    pub(super) fn count_gas(&mut self, gas_used: u64) {
        if self.run_is_at_risk() {
            self.credit
                .stake_gas(gas_used.saturating_sub(self.running.gas_counted));
        }
        self.running.gas_counted = gas_used;
    }

    /// Checks a large batch while other threads still have spends to run meanwhile. At the end of
    /// the block they would wait for it.
    pub(super) fn check_before_the_end(&mut self, left_for_others: usize) {
        if left_for_others >= FEW_SPENDS && self.equations.len() / 4 > left_for_others {
            self.check_all();
        }
    }

    /// Checks all that is put off, and adds to `faults`.
    ///
    /// A failed sum forfeits the credit, so the search goes on from the same place one by one, and
    /// then in sums that grow again. It meets the bad signatures in order.
    pub(super) fn check_all(&mut self) {
        let mut next = 0;
        while let Some(&Origin {
            index, if_invalid, ..
        }) = self.origins.get(next)
            && self.horizon.includes(index)
        {
            let rest = &self.equations[next..];
            let count = rest.len().min(self.credit.largest_batch());
            let group = &rest[..if count < SMALLEST_BATCH { 1 } else { count }];
            let valid = if let [alone] = group {
                alone.holds()
            } else {
                all_hold(group)
            };
            if valid {
                for origin in &self.origins[next..][..group.len()] {
                    self.remember(origin.fingerprint.as_ref());
                }
                self.credit.earn(group.len());
                next += group.len();
                continue;
            }
            self.credit.forfeit();
            if group.len() == 1 {
                self.faults.push((index, if_invalid));
                self.horizon.note_refusal(index);
                next += self.origins[next..].partition_point(|origin| origin.index == index);
            }
        }
        self.equations.clear();
        self.origins.clear();
        self.equation_of_key.clear();
        self.credit.release_stake();
    }

    /// Whether single checks might have stopped before what the run does now.
    fn run_is_at_risk(&self) -> bool {
        self.origins
            .last()
            .is_some_and(|origin| self.undoes_run(origin.index))
    }

    /// Whether a bad signature in the spend at `index` makes the run vain.
    fn undoes_run(&self, index: usize) -> bool {
        index == self.running.index || self.horizon.stops_early()
    }

    fn remember(&self, valid: Option<&Fingerprint>) {
        if self.verifier.fills_cache
            && let Some((cache, fingerprint)) = self.verifier.cache.zip(valid)
        {
            cache.insert(fingerprint);
        }
    }

    fn check_now(&mut self, claim: &Claim<'_>, fingerprint: Option<Fingerprint>) -> bool {
        if self.run_is_at_risk() {
            self.credit.stake_single_check();
        }
        let valid = claim.holds();
        if valid {
            self.remember(fingerprint.as_ref());
        }
        valid
    }

    /// False if the signature is invalid on its face.
    fn put_off(
        &mut self,
        claim: &Claim<'_>,
        fingerprint: Option<Fingerprint>,
        if_invalid: Rejection,
    ) -> bool {
        self.credit.stake_batched_check();
        let earlier = self
            .equation_of_key
            .get(claim.key)
            .map(|&place| &self.equations[place]);
        let Some(equation) = claim.equation(earlier) else {
            return false;
        };
        self.equation_of_key
            .insert(*claim.key, self.equations.len());
        self.equations.push(equation);
        self.origins.push(Origin {
            index: self.running.index,
            if_invalid,
            fingerprint,
        });
        true
    }
}

impl Ed25519Checker for Batch<'_> {
    fn check(&mut self, request: SignatureRequest<'_>) -> Result<bool, Rejection> {
        // The signature is staked below by the work that it takes, not by its price.
        self.running.gas_counted = self
            .running
            .gas_counted
            .saturating_add(self.running.signature_gas);
        self.count_gas(request.if_invalid.gas_used);

        let Some(claim) = Claim::new(request.signature, request.data, request.key) else {
            return Ok(false);
        };
        let fingerprint = self.verifier.cache.map(|_| claim.fingerprint());
        if self
            .verifier
            .cache
            .zip(fingerprint)
            .is_some_and(|(cache, fingerprint)| cache.contains(&fingerprint))
        {
            return Ok(true);
        }
        let may_wait = self.running.strict && self.verifier.batching;
        let valid = if may_wait {
            self.put_off(&claim, fingerprint, request.if_invalid)
        } else {
            self.check_now(&claim, fingerprint)
        };
        if self.equations.len() == LARGEST_BATCH || self.credit.spare_gas() == 0 {
            self.settle()?;
        }
        Ok(valid)
    }

    fn leash(&self) -> u64 {
        if self.run_is_at_risk() {
            self.credit.spare_gas()
        } else {
            u64::MAX
        }
    }

    fn settle(&mut self) -> Result<(), Rejection> {
        if self.run_is_at_risk() {
            let first_put_off = self.origins[0].if_invalid;
            self.check_all();
            if let Some(&(index, rejection)) = self.faults.last()
                && self.undoes_run(index)
            {
                return Err(rejection);
            }
            // Another thread has refused an earlier spend, so these signatures went unchecked. The
            // run must not go on, and nothing reads its result.
            if !self.horizon.includes(self.running.index) {
                return Err(first_put_off);
            }
        }
        Ok(())
    }
}
