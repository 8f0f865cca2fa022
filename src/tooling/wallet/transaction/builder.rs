//! From coins and payments to a transaction that is ready to sign.

use std::{cmp::Reverse, collections::BTreeSet};

use super::{
    draft::{Draft, Source, check_unsigned, raise_gas_limits},
    dry_run::dry_run,
    error::TransactionError,
    fee::Fee,
    signing::key_witness,
};
use crate::{
    Facts,
    transaction::{Address, Body, Chain, Coin, Input, Output, TransactionFile, Unlock, key_script},
};

/// A script's gas can depend on the fee, which depends on its gas. Most settle in two rounds.
const MAX_ROUNDS: usize = 16;

/// Builds a standard transaction: chooses coins, works out gas limits, and adds change. The first
/// mistake is kept, and [`build`](Self::build) reports it.
///
/// Inputs and outputs keep the order in which they are given, so output i is paired with input i.
/// Coins that the builder chooses, and the change, come last.
///
/// ```
/// use tollscript::{transaction::{Address, Chain, Output}, wallet::{Fee, Key, TransactionBuilder}};
///
/// let chain = Chain::new([7; 32]);
/// let (alice, bob) = (Key::generate()?, Key::generate()?);
/// let address = |key: &Key| Address::of_key(Chain::STANDARD_POLICY, &key.public_key());
/// let coin = chain.mint(0, 0, Output::new(address(&alice), 1_000)).expect("it is not burnt");
///
/// let mut file = TransactionBuilder::new(&chain, 1)
///     .fund_from(&alice.public_key(), [coin])
///     .pay(address(&bob), 300)
///     .change(address(&alice))
///     .build(Fee::per_million_gas(100))?;
/// alice.sign_inputs(&mut file)?;
///
/// let valid = file.validate()?.into_result()?;
/// assert_eq!((valid.fee, valid.changes.created[1].output.amount), (5, 695));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct TransactionBuilder<'a> {
    chain: &'a Chain,
    height: u32,
    /// All but the inputs and the change.
    body: Body,
    required: Vec<Source>,
    offered: Vec<Source>,
    change: Option<Address>,
    mistake: Option<TransactionError>,
}

impl<'a> TransactionBuilder<'a> {
    /// An empty transaction of `chain`, whose next block has `height`.
    pub fn new(chain: &'a Chain, height: u32) -> Self {
        Self {
            chain,
            height,
            body: Body::default(),
            required: Vec::new(),
            offered: Vec::new(),
            change: None,
            mistake: None,
        }
    }

    /// Spends a coin at the address of `public_key`. Its witness is left empty, for
    /// [`Key::sign_inputs`](crate::wallet::Key::sign_inputs).
    pub fn spend_key(&mut self, coin: Coin, public_key: &[u8]) -> &mut Self {
        let source = self.key_source(coin, public_key);
        self.require(source)
    }

    /// Spends a coin that `script` locks.
    ///
    /// The gas limit is what `witness` uses when each signature that is not empty is taken as
    /// valid. So give any bytes of the right length for a signature, and replace the witness in the
    /// file once its signing hash is known. For a script that asks for the chain's own facts, or
    /// whose witness is not yet known, follow this with [`gas_limit`](Self::gas_limit).
    ///
    /// Unless some input checks a signature over `tx_hash`, whoever relays the transaction can
    /// change its outputs.
    pub fn spend_script(&mut self, coin: Coin, script: &[u8], witness: &[u8]) -> &mut Self {
        let source = self.source(coin, script.into(), witness.into());
        self.require(source)
    }

    /// Sets the gas limit of the last `spend_key` or `spend_script`, whose script is then not run.
    pub fn gas_limit(&mut self, gas_limit: u64) -> &mut Self {
        let Some(source) = self.required.last_mut() else {
            return self.refuse(TransactionError::NoInput);
        };
        if let Some(needed) = source.key_gas.filter(|needed| gas_limit < *needed) {
            return self.refuse(TransactionError::KeyNeedsGas(needed));
        }
        source.input.gas_limit = gas_limit;
        source.is_measured = false;
        self
    }

    /// Sets `min_age` of the last `spend_key` or `spend_script`.
    pub fn min_age(&mut self, min_age: u32) -> &mut Self {
        let Some(source) = self.required.last_mut() else {
            return self.refuse(TransactionError::NoInput);
        };
        source.input.min_age = min_age;
        self
    }

    /// Offers a key's coins, of which as many are spent as are needed, the largest first. It
    /// passes over a coin at another address, one that cannot be spent yet, and one that is worth
    /// no more than the fee for spending it. A coin's data is not carried on.
    pub fn fund_from(
        &mut self,
        public_key: &[u8],
        coins: impl IntoIterator<Item = Coin>,
    ) -> &mut Self {
        for coin in coins {
            match self.key_source(coin, public_key) {
                // Its policy refuses a key's script.
                Ok(source) if source.key_gas.is_none() => {}
                Ok(source) => self.offered.push(source),
                Err(TransactionError::WrongLock(_)) => {}
                Err(mistake) => return self.refuse(mistake),
            }
        }
        self
    }

    /// Adds a payment with no data.
    pub fn pay(&mut self, address: Address, amount: u64) -> &mut Self {
        self.output(Output::new(address, amount))
    }

    /// Adds any output.
    pub fn output(&mut self, output: Output) -> &mut Self {
        self.body.outputs.push(output);
        self
    }

    /// Sends what is left to `address`. If that is too little to pay for its own output and make a
    /// coin, it is added to the fee. Without this call, anything left over is an error.
    pub fn change(&mut self, address: Address) -> &mut Self {
        if address == Address::BURN {
            return self.refuse(TransactionError::BurntChange);
        }
        self.change = Some(address);
        self
    }

    /// Sets the lowest block that may hold the transaction.
    pub fn min_height(&mut self, height: u32) -> &mut Self {
        self.body.min_height = height;
        self
    }

    /// Sets the highest block that may hold it.
    pub fn max_height(&mut self, height: u32) -> &mut Self {
        self.body.max_height = height;
        self
    }

    /// Sets the bytes that are the chain's own.
    pub fn extra(&mut self, extra: &[u8]) -> &mut Self {
        self.body.extra = extra.into();
        self
    }

    /// The transaction with its coins. Its body is final, and with it the id, the gas and the fee.
    ///
    /// It may have time limits that only a later block meets; the file has the builder's height.
    ///
    /// # Errors
    /// The first mistake; or the coins are too few; or no block could hold it once it is signed.
    pub fn build(&self, fee: Fee) -> Result<TransactionFile, TransactionError> {
        if let Some(mistake) = &self.mistake {
            return Err(mistake.clone());
        }
        let offered = self.usable_offers();
        let mut required = self.required.clone();
        for _ in 0..MAX_ROUNDS {
            let mut draft = self.fund(&required, &offered, fee);
            let unassigned = draft.settle(fee, self.change)?;
            let mut file = draft.into_file(self.height);
            if !raise_gas_limits(&mut required, &file)? {
                if unassigned > 0 {
                    return Err(TransactionError::NoChangeAddress(unassigned));
                }
                check_unsigned(&file)?;
                file.height = self.height;
                return Ok(file);
            }
        }
        Err(TransactionError::GasUnsettled)
    }

    fn fund<'b>(&'b self, required: &'b [Source], offered: &[&'b Source], fee: Fee) -> Draft<'b> {
        let mut draft = Draft::new(self.chain, &self.body);
        for source in required {
            draft.add(source);
        }
        for source in offered {
            if draft.is_funded(fee) {
                break;
            }
            if draft.gains_by(source, fee) {
                draft.add(source);
            }
        }
        draft
    }

    /// Largest first, and each coin once.
    fn usable_offers(&self) -> Vec<&Source> {
        let mut seen: BTreeSet<[u8; 32]> = self.required.iter().map(|one| one.coin.id).collect();
        let is_usable = |source: &&Source| -> bool {
            let has_policy = self.chain.policy_at(source.unlock.policy, self.height);
            source.coin.height <= self.height && has_policy.is_some() && seen.insert(source.coin.id)
        };
        let mut usable: Vec<&Source> = self.offered.iter().filter(is_usable).collect();
        usable.sort_by_key(|source| Reverse(source.coin.output.amount));
        usable
    }

    /// Finds the policy's number by the coin's address.
    fn source(
        &self,
        coin: Coin,
        script: Vec<u8>,
        witness: Vec<u8>,
    ) -> Result<Source, TransactionError> {
        let mut numbers = self.chain.policies().map(|(number, ..)| number);
        let policy = numbers
            .find(|number| Address::of_script(*number, &script) == coin.output.address)
            .ok_or(TransactionError::WrongLock(coin.id))?;
        Ok(Source {
            input: Input {
                coin: coin.id,
                gas_limit: 0,
                min_age: 0,
            },
            unlock: Unlock {
                policy,
                script,
                witness,
            },
            coin,
            is_measured: true,
            key_gas: None,
        })
    }

    /// A key's script uses the same gas in every transaction, so it is measured at once.
    fn key_source(&self, coin: Coin, public_key: &[u8]) -> Result<Source, TransactionError> {
        let length = self.chain.scheme().signature_bytes();
        let stand_in = vec![1; length.ok_or(TransactionError::UnknownSignatureLength)?];
        let mut source = self.source(coin, key_script(public_key), key_witness(&stand_in))?;
        let facts = Facts {
            tx_hash: Some([0; 32]),
            ..Facts::default()
        };
        if let Some(policy) = self.chain.policy(source.unlock.policy)
            && let (gas, None) = dry_run(&source.unlock, facts, policy)
        {
            source.input.gas_limit = gas;
            source.key_gas = Some(gas);
            source.unlock.witness.clear();
            source.is_measured = false;
        }
        Ok(source)
    }

    fn require(&mut self, source: Result<Source, TransactionError>) -> &mut Self {
        match source {
            Ok(source) => self.required.push(source),
            Err(mistake) => return self.refuse(mistake),
        }
        self
    }

    fn refuse(&mut self, mistake: TransactionError) -> &mut Self {
        self.mistake.get_or_insert(mistake);
        self
    }
}
