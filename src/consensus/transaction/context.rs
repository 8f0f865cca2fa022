//! What the script of one input sees, and what the chain adds to it.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering};

use super::{field::Field, parts::Body, spending::Spending};
use crate::consensus::{
    context::{Answer, Context, ContextError, Facts, HostCall, SignatureCheck},
    error::{ErrorKind, NodeFailure},
    value::Value,
};

/// What a chain adds to the standard transaction. `()` adds nothing.
///
/// ```
/// use tollscript::{Answer, Context, NodeFailure, transaction::{Body, Rules}};
///
/// struct Tip { supply: u64 }
///
/// impl Context for Tip {
///     fn total_coins(&self) -> Answer<u64> { Ok(self.supply) }
/// }
///
/// impl Rules for Tip {
///     fn allows(&self, _: &Body, gas: u64, fee: u64) -> Result<bool, NodeFailure> {
///         Ok(fee >= gas.div_ceil(10_000))
///     }
///     fn context(&self, _: &Body, _: usize) -> impl Context { self }
/// }
/// ```
#[allow(
    unused_variables,
    reason = "the defaults ignore what an implementation reads"
)]
pub trait Rules {
    /// The chain's own rule, such as a least fee. It is asked once the amounts have passed, and
    /// before any script runs. If it says no, the transaction is `refused`.
    ///
    /// # Errors
    /// This node cannot tell.
    fn allows(&self, body: &Body, gas: u64, fee: u64) -> Result<bool, NodeFailure> {
        Ok(true)
    }

    /// What answers the script of the input at `index` on all but `height`, `tx_hash` and the
    /// standard fields. It answers as of the block before the one that is being judged. Its
    /// `check_signature` and `check_proof` must depend on their arguments alone.
    ///
    /// This is called for each question, so return a reference or a few of them.
    fn context<'a>(&'a self, body: &'a Body, index: usize) -> impl Context {
        NoFacts
    }
}

impl Rules for () {}

/// These facts for every input, and no rule.
impl Rules for Facts {
    fn context(&self, _: &Body, _: usize) -> impl Context {
        self
    }
}

struct NoFacts;

impl Context for NoFacts {}

/// The context of one input's script.
pub(super) struct InputContext<'a, R> {
    spending: &'a Spending<'a>,
    index: usize,
    /// `tx_hash` costs less gas than this takes to compute, so it is made once.
    signing_hash: [u8; 32],
    height: u32,
    rules: &'a R,
    /// Set when the script asks for something that can change from one block to the next.
    read_unsigned: Option<&'a AtomicBool>,
}

impl<'a, R: Rules> InputContext<'a, R> {
    pub(super) fn new(
        spending: &'a Spending<'a>,
        index: usize,
        height: u32,
        rules: &'a R,
        read_unsigned: Option<&'a AtomicBool>,
    ) -> Self {
        Self {
            spending,
            index,
            signing_hash: spending.signing_hash_of(index),
            height,
            rules,
            read_unsigned,
        }
    }

    fn note_unsigned(&self) {
        // It is read only after all scripts have ended and their threads are joined.
        if let Some(flag) = self.read_unsigned {
            flag.store(true, Ordering::Relaxed);
        }
    }

    /// The chain's context, for a question whose answer depends on its arguments alone.
    fn chain(&self) -> impl Context {
        self.rules.context(self.spending.body(), self.index)
    }

    /// The chain's context, for a question about its state.
    fn chain_state(&self) -> impl Context {
        self.note_unsigned();
        self.chain()
    }
}

// A method that is left out would answer with the default, behind the chain's back.
#[deny(clippy::missing_trait_methods)]
impl<R: Rules> Context for InputContext<'_, R> {
    fn height(&self) -> Answer<u32> {
        self.note_unsigned();
        Ok(self.height)
    }

    fn tx_hash(&self) -> Answer<[u8; 32]> {
        Ok(self.signing_hash)
    }

    fn tx_field(&self, number: u32) -> Answer<Value> {
        if let Some(field) = Field::from_number(number) {
            let value = self.spending.field(self.index, field);
            return value.ok_or(ErrorKind::Overflow.into());
        }
        if number < Field::FIRST_OF_CHAIN {
            return Err(ContextError::UNAVAILABLE);
        }
        self.chain_state().tx_field(number)
    }

    fn total_coins(&self) -> Answer<u64> {
        self.chain_state().total_coins()
    }

    fn slash(&self) -> Answer<bool> {
        self.chain_state().slash()
    }

    fn oracle_root(&self) -> Answer<[u8; 32]> {
        self.chain_state().oracle_root()
    }

    fn accounts_root(&self) -> Answer<[u8; 32]> {
        self.chain_state().accounts_root()
    }

    fn channels_root(&self) -> Answer<[u8; 32]> {
        self.chain_state().channels_root()
    }

    fn caller(&self) -> Answer<Vec<u8>> {
        self.chain_state().caller()
    }

    fn address_of_id(&self, id: &[u8]) -> Answer<Vec<u8>> {
        self.chain_state().address_of_id(id)
    }

    // By default this is a hash, but a chain may look the key up.
    fn address_of_key(&self, key: &[u8]) -> Answer<Vec<u8>> {
        self.chain_state().address_of_key(key)
    }

    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        self.chain_state().host(number, call)
    }

    fn check_signature(&self, signature: &[u8], data: &[u8], key: &[u8]) -> Answer<SignatureCheck> {
        self.chain().check_signature(signature, data, key)
    }

    fn check_proof(&self, root: &[u8], proof: &[u8], value: &[u8]) -> Answer<bool> {
        self.chain().check_proof(root, proof, value)
    }
}

impl Spending<'_> {
    /// What the script of the input at `index` sees in a block at `height`, on a chain with no
    /// facts of its own. `None` if there is no such input.
    pub fn context(&self, index: usize, height: u32) -> Option<impl Context> {
        (index < self.coins().len()).then(|| InputContext::new(self, index, height, &(), None))
    }

    /// The same as plain data, which a context file can hold. It leaves out a field that
    /// [`field`](Self::field) does not give.
    pub fn facts(&self, index: usize, height: u32) -> Option<Facts> {
        let mut facts = Facts {
            height: Some(height),
            tx_hash: Some(self.signing_hash(index)?),
            empty_fields_from: Some(Field::FIRST_ENTRY),
            ..Facts::default()
        };
        let outputs = (0..).map_while(Field::output);
        let coins = (0..).map_while(Field::coin);
        let fields = (Field::FIXED.iter().copied())
            .chain(outputs.take(self.body().outputs.len()))
            .chain(coins.take(self.coins().len()));
        for field in fields {
            if let Some(value) = self.field(index, field) {
                facts.set_field(field.number(), value);
            }
        }
        Some(facts)
    }
}
