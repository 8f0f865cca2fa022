//! The signatures that one thread has put off, and the search for the bad ones.

use alloc::{collections::BTreeMap, vec::Vec};

use super::{
    credit::{Credit, SMALLEST_BATCH},
    ledger::Horizon,
    verifier::Verifier,
};
use crate::consensus::{
    crypto::ed25519::{Claim, Equation, all_hold},
    error::Rejection,
    gas,
    policy::Policy,
    vm::deferral::{Ed25519Checker, SignatureRequest},
};

/// A larger batch saves little more, and outgrows the processor's cache.
const LARGEST_BATCH: usize = 1024;

/// A spend's index, and what a bad signature makes of it.
pub(super) type Fault = (usize, Rejection);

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
    /// For each equation, the fault if it does not hold.
    if_invalid: Vec<Fault>,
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
            if_invalid: Vec::new(),
            equation_of_key: BTreeMap::new(),
            faults: Vec::new(),
        }
    }

    /// Comes before each run. Decoding is on no leash, so it is staked here.
    pub(super) fn start_run(&mut self, index: usize, policy: &Policy, code_bytes: u64) {
        let (strict, signature_gas) = (policy.strict_signatures, policy.signature_gas);
        self.running = Running { index, strict, signature_gas, gas_counted: 0 };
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
            self.credit.stake_gas(gas_used.saturating_sub(self.running.gas_counted));
        }
        self.running.gas_counted = gas_used;
    }

    /// Checks all that is put off, and adds to `faults`.
    ///
    /// A failed sum forfeits the credit, so the search goes on from the same place one by one, and
    /// then in sums that grow again. It meets the bad signatures in order.
    pub(super) fn check_all(&mut self) {
        let mut next = 0;
        while let Some(&(index, rejection)) = self.if_invalid.get(next)
            && self.horizon.includes(index)
        {
            let rest = &self.equations[next..];
            let count = rest.len().min(self.credit.largest_batch());
            let group = &rest[..if count < SMALLEST_BATCH { 1 } else { count }];
            let valid = if let [alone] = group { alone.holds() } else { all_hold(group) };
            if valid {
                group.iter().for_each(|equation| self.verifier.remember(&equation.claim));
                self.credit.earn(group.len());
                next += group.len();
                continue;
            }
            self.credit.forfeit();
            if group.len() == 1 {
                self.faults.push((index, rejection));
                self.horizon.note_refusal(index);
                next += self.if_invalid[next..].partition_point(|&(spend, _)| spend == index);
            }
        }
        self.equations.clear();
        self.if_invalid.clear();
        self.equation_of_key.clear();
        self.credit.release_stake();
    }

    /// Whether single checks might have stopped before what the run does now.
    fn run_is_at_risk(&self) -> bool {
        self.if_invalid.last().is_some_and(|fault| self.undoes_run(fault))
    }

    fn undoes_run(&self, &(index, _): &Fault) -> bool {
        index == self.running.index || self.horizon.stops_early()
    }

    fn check_now(&mut self, claim: Claim) -> bool {
        if self.run_is_at_risk() {
            self.credit.stake_single_check();
        }
        let valid = claim.equation(None).filter(Equation::holds);
        valid.inspect(|equation| self.verifier.remember(&equation.claim)).is_some()
    }

    /// False if the signature is invalid on its face.
    fn put_off(&mut self, claim: Claim, if_invalid: Rejection) -> bool {
        let key = claim.key;
        let earlier = self.equation_of_key.get(&key).map(|&place| &self.equations[place]);
        self.credit.stake_batched_check();
        let Some(equation) = claim.equation(earlier) else { return false };
        self.equation_of_key.insert(key, self.equations.len());
        self.equations.push(equation);
        self.if_invalid.push((self.running.index, if_invalid));
        true
    }
}

impl Ed25519Checker for Batch<'_> {
    fn check(&mut self, request: SignatureRequest<'_>) -> Result<bool, Rejection> {
        // The signature is staked below by the work that it takes, not by its price.
        self.running.gas_counted = self.running.gas_counted.saturating_add(self.running.signature_gas);
        self.count_gas(request.if_invalid.gas_used);

        let Some(claim) = Claim::new(request.signature, request.data, request.key) else { return Ok(false) };
        if self.verifier.knows(&claim) {
            return Ok(true);
        }
        let may_wait = self.running.strict && self.verifier.batching;
        let valid = if may_wait { self.put_off(claim, request.if_invalid) } else { self.check_now(claim) };
        if self.equations.len() == LARGEST_BATCH || self.credit.spare_gas() == 0 {
            self.settle()?;
        }
        Ok(valid)
    }

    fn leash(&self) -> u64 {
        if self.run_is_at_risk() { self.credit.spare_gas() } else { u64::MAX }
    }

    fn settle(&mut self) -> Result<(), Rejection> {
        if self.run_is_at_risk() {
            let first_put_off = self.if_invalid[0].1;
            self.check_all();
            if let Some(fault) = self.faults.last().filter(|fault| self.undoes_run(fault)) {
                return Err(fault.1);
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
