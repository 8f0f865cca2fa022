//! Spends to build blocks from, and the single checks that a block must equal.

use std::sync::{
    LazyLock,
    atomic::{AtomicUsize, Ordering},
};

use rayon::{ThreadPool, ThreadPoolBuilder};
use tollscript::{
    Answer, Context, ContextError, HostCall, NodeFailure, Opcode, Outcome, Policy, Rejection,
    SignatureCheck, Verdict,
    block::{BlockVerdict, Spend},
    bytecode::Builder,
    verify,
};

use crate::signatures::{Kind, Signed};

pub(crate) static POOL: LazyLock<ThreadPool> =
    LazyLock::new(|| ThreadPoolBuilder::new().num_threads(3).build().unwrap());

/// Under the chain's own scheme, the only valid signature of this data is the key itself.
pub(crate) const OWN_SCHEME: &[u8] = b"own scheme";

/// A context that counts what it is asked. Its database fails on `total_coins`.
#[derive(Debug, Default)]
pub(crate) struct Chain {
    heights: AtomicUsize,
    signatures: AtomicUsize,
    host_calls: AtomicUsize,
}

impl Chain {
    pub(crate) fn take_heights(&self) -> usize {
        self.heights.swap(0, Ordering::Relaxed)
    }

    pub(crate) fn take_signatures(&self) -> usize {
        self.signatures.swap(0, Ordering::Relaxed)
    }

    pub(crate) fn take_host_calls(&self) -> usize {
        self.host_calls.swap(0, Ordering::Relaxed)
    }
}

impl Context for Chain {
    fn height(&self) -> Answer<u32> {
        self.heights.fetch_add(1, Ordering::Relaxed);
        Ok(1)
    }

    fn total_coins(&self) -> Answer<u64> {
        Err(ContextError::node("the disk is gone"))
    }

    fn check_signature(&self, signature: &[u8], data: &[u8], key: &[u8]) -> Answer<SignatureCheck> {
        self.signatures.fetch_add(1, Ordering::Relaxed);
        Ok(match data {
            OWN_SCHEME if signature == key => SignatureCheck::Valid,
            OWN_SCHEME => SignatureCheck::Invalid,
            _ => SignatureCheck::Ed25519,
        })
    }

    fn host(&self, _: u32, _: &mut HostCall<'_>) -> Answer<()> {
        self.host_calls.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}

/// A piece of a script. All but `Gas` and `Signature` leave the stack as it was.
#[derive(Clone, Debug)]
pub(crate) enum Piece {
    /// Leaves the flag.
    Signature(Signed),
    /// Leaves the gas that is left.
    Gas,
    Host,
    Fail,
    NodeFailure,
    /// Asks for the height this many times, in a loop.
    Loop(u32),
}

impl Piece {
    pub(crate) fn valid(seed: u64) -> Self {
        Self::Signature(Signed::new(Kind::Honest, seed))
    }

    /// Only the equation shows this one to be bad.
    pub(crate) fn bad(seed: u64) -> Self {
        Self::Signature(Signed::new(Kind::OtherData, seed))
    }

    pub(crate) fn own_scheme(valid: bool) -> Self {
        Self::Signature(Signed {
            signature: vec![1],
            data: OWN_SCHEME.to_vec(),
            key: vec![valid.into()],
        })
    }
}

#[derive(Debug)]
pub(crate) struct Input {
    script: Vec<u8>,
    pub(crate) policy: Policy,
    pub(crate) chain: Chain,
}

impl Input {
    /// A script of `pieces` that ends in a true value, under a strict policy that allows them all.
    pub(crate) fn new(pieces: &[Piece]) -> Self {
        let mut script = Builder::new();
        for piece in pieces {
            match piece {
                Piece::Signature(signed) => script
                    .binary(&signed.signature)
                    .binary(&signed.data)
                    .binary(&signed.key)
                    .op(Opcode::VerifySig),
                Piece::Gas => script.op(Opcode::Gas),
                Piece::Host => script.int(0).op(Opcode::Host),
                Piece::Fail => script.op(Opcode::Fail),
                Piece::NodeFailure => script.op(Opcode::TotalCoins),
                Piece::Loop(rounds) => {
                    let again = script.label();
                    script.int(*rounds).bind(again).ops(&[
                        Opcode::Height,
                        Opcode::Sub,
                        Opcode::Dup,
                    ]);
                    script.jump_if(again).op(Opcode::Drop)
                }
            };
        }
        let mut policy = Policy::program();
        policy.strict_signatures = true;
        Self {
            script: script.int(1).finish().unwrap(),
            policy,
            chain: Chain::default(),
        }
    }

    pub(crate) fn signed(signed: Signed) -> Self {
        Self::new(&[Piece::Signature(signed)])
    }

    pub(crate) fn verify(&self) -> Single {
        comparable(verify(&self.script, &[], &self.chain, &self.policy))
    }
}

/// Enough valid spends that the signatures after them are in a batch.
pub(crate) fn run_up() -> Vec<Input> {
    (1000..1040)
        .map(|seed| Input::new(&[Piece::valid(seed)]))
        .collect()
}

pub(crate) fn spends(inputs: &[Input]) -> Vec<Spend<'_, &Chain>> {
    inputs
        .iter()
        .map(|input| Spend::new(&input.script, &[], &input.chain, &input.policy))
        .collect()
}

/// A spend's result, with a failure of the node as its message.
pub(crate) type Single = Result<Verdict, String>;

fn comparable(result: Result<Verdict, NodeFailure>) -> Single {
    result.map_err(|failure| failure.to_string())
}

pub(crate) fn all_comparable(results: Vec<Result<Verdict, NodeFailure>>) -> Vec<Single> {
    results.into_iter().map(comparable).collect()
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Accepted(Vec<Outcome>, u64),
    Rejected(usize, Rejection),
    OverGasLimit(usize),
    Failure(String),
}

impl Ending {
    pub(crate) fn of_block(result: Result<BlockVerdict, NodeFailure>) -> Self {
        match result {
            Ok(BlockVerdict::Accepted(outcome)) => Self::Accepted(outcome.spends, outcome.gas_used),
            Ok(BlockVerdict::Rejected {
                index, rejection, ..
            }) => Self::Rejected(index, rejection),
            Ok(BlockVerdict::OverGasLimit { index, .. }) => Self::OverGasLimit(index),
            Ok(other) => panic!("unknown verdict {other:?}"),
            Err(failure) => Self::Failure(failure.to_string()),
        }
    }

    /// What a plain loop over single checks comes to.
    pub(crate) fn of_singles(singles: &[Single], gas_limit: Option<u64>) -> Self {
        let (mut outcomes, mut gas_used) = (Vec::new(), 0u64);
        for (index, single) in singles.iter().cloned().enumerate() {
            match single {
                Ok(Verdict::Accepted(outcome)) => {
                    gas_used += outcome.gas_used;
                    outcomes.push(outcome);
                }
                Ok(Verdict::Rejected(rejection)) => return Self::Rejected(index, rejection),
                Err(message) => return Self::Failure(message),
            }
            if gas_limit.is_some_and(|limit| gas_used > limit) {
                return Self::OverGasLimit(index);
            }
        }
        Self::Accepted(outcomes, gas_used)
    }
}
