//! The core of a node on redb: coins locked by scripts, a mempool, and blocks that are applied
//! whole or not at all. It has no network, and takes blocks in the order in which they are given.
//!
//! Run it with `cargo run --example validator`.

use std::{collections::BTreeSet, error::Error, path::Path};

use ed25519_dalek::{Signer, SigningKey};
use redb::{Database, ReadOnlyTable, ReadableDatabase, ReadableTable, Table, TableDefinition};
use tollscript::{
    Answer, Context, ContextError, Opcode, Policy, Rejection, Value,
    block::{BlockVerdict, SignatureCache, Spend, Verifier},
    bytecode::Builder,
    crypto::sha256,
};

const CHAIN_ID: &[u8] = b"tollscript example chain";
const BLOCK_GAS: u64 = 100_000_000;
/// The gas that one coin of fee buys.
const GAS_PER_COIN: u64 = 10_000;
const MEMPOOL_TRANSACTIONS: usize = 10_000;

const COINS: TableDefinition<Hash, StoredCoin> = TableDefinition::new("coins");
const TOTALS: TableDefinition<&str, u64> = TableDefinition::new("totals");
const HEIGHT: &str = "height";
const SUPPLY: &str = "supply";

type Hash = [u8; 32];
/// A coin's amount, rules version and script.
type StoredCoin = (u64, u32, &'static [u8]);
/// `Err` is this node's own failure, and says nothing about what it was given.
type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;
/// What every node decides.
type Decision<T = ()> = Result<T, Refusal>;

#[derive(Debug, PartialEq, Eq)]
enum Refusal {
    /// There is no input, or an output has an unknown version or a script that is too long.
    Malformed,
    /// The coin has been spent, or never was.
    NoSuchCoin,
    /// The inputs do not cover the outputs and the fee.
    TooLittle,
    Script(Rejection),
    /// The scripts break a limit of the whole block.
    Block(BlockVerdict),
    MempoolFull,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Coin {
    amount: u64,
    version: u32,
    script: Vec<u8>,
}

impl Coin {
    fn stored((amount, version, script): (u64, u32, &[u8])) -> Self {
        Self {
            amount,
            version,
            script: script.to_vec(),
        }
    }

    /// The rules that the coin was locked under, for ever.
    fn policy(&self) -> Policy {
        let mut policy = Policy::transaction();
        policy.version = self.version;
        policy
    }

    /// A sender's unknown version must be refused here. Later it would be a failure of the node.
    fn is_well_formed(&self) -> bool {
        let policy = self.policy();
        policy.version == 1 && self.script.len() as u64 <= policy.max_script_bytes
    }
}

#[derive(Clone, Debug)]
struct Input {
    coin: Hash,
    /// The fee rests on this, which is signed, and not on the gas used, which a relayer can raise.
    gas_limit: u64,
    witness: Vec<u8>,
}

#[derive(Clone, Debug)]
struct Transaction {
    inputs: Vec<Input>,
    outputs: Vec<Coin>,
}

impl Transaction {
    /// Covers all but the witnesses. Counts and lengths keep two transactions from reading alike.
    fn id(&self) -> Hash {
        let mut bytes = [b"transaction", CHAIN_ID].concat();
        bytes.extend((self.inputs.len() as u64).to_be_bytes());
        for input in &self.inputs {
            bytes.extend(input.coin);
            bytes.extend(input.gas_limit.to_be_bytes());
        }
        for output in &self.outputs {
            bytes.extend(output.amount.to_be_bytes());
            bytes.extend(output.version.to_be_bytes());
            bytes.extend((output.script.len() as u64).to_be_bytes());
            bytes.extend(&output.script);
        }
        sha256(&bytes)
    }
}

fn coin_id(transaction_id: &Hash, output: u64) -> Hash {
    sha256(&[b"coin".as_slice(), transaction_id, &output.to_be_bytes()].concat())
}

/// What the owner of `coin` signs.
fn signing_hash(transaction_id: &Hash, coin: &Hash) -> Hash {
    sha256(&[b"spend".as_slice(), transaction_id, coin].concat())
}

/// The chain as its last block left it. Threads share it. The totals are kept in memory, since a
/// script pays little gas for them.
struct Snapshot {
    height: u64,
    supply: u64,
    coins: ReadOnlyTable<Hash, StoredCoin>,
}

impl Snapshot {
    fn coin(&self, id: Hash) -> Fallible<Option<Coin>> {
        Ok(self.coins.get(id)?.map(|coin| Coin::stored(coin.value())))
    }
}

/// An input with the coin that it spends, which is also its script's context.
struct Claim<'a> {
    snapshot: &'a Snapshot,
    coin: Coin,
    witness: &'a [u8],
    policy: Policy,
    signing_hash: Hash,
}

impl Context for Claim<'_> {
    fn height(&self) -> Answer<u32> {
        u32::try_from(self.snapshot.height + 1).map_err(ContextError::node)
    }

    fn total_coins(&self) -> Answer<u64> {
        Ok(self.snapshot.supply)
    }

    /// The script of a coin that was unspent before this block. If there is none, every node
    /// rejects the spend. If the database fails, this node has no verdict.
    fn address_of_id(&self, id: &[u8]) -> Answer<Vec<u8>> {
        let id = id.try_into().map_err(|_| ContextError::UNAVAILABLE)?;
        let coin = self.snapshot.coin(id).map_err(ContextError::node)?;
        coin.map(|coin| coin.script)
            .ok_or(ContextError::UNAVAILABLE)
    }

    fn tx_hash(&self) -> Answer<Hash> {
        Ok(self.signing_hash)
    }

    /// Field 0 is the amount of the coin.
    fn tx_field(&self, number: u32) -> Answer<Value> {
        match number {
            0 => Ok(Value::binary(&self.coin.amount.to_be_bytes())),
            _ => Err(ContextError::UNAVAILABLE),
        }
    }
}

/// Applies all of a transaction's rules but its scripts. `take` gives each coin at most once.
fn claims_of<'a>(
    transaction: &'a Transaction,
    snapshot: &'a Snapshot,
    mut take: impl FnMut(Hash) -> Fallible<Option<Coin>>,
) -> Fallible<Decision<Vec<Claim<'a>>>> {
    if transaction.inputs.is_empty() || !transaction.outputs.iter().all(Coin::is_well_formed) {
        return Ok(Err(Refusal::Malformed));
    }
    let id = transaction.id();
    let mut claims = Vec::new();
    let mut left: i128 = -transaction
        .outputs
        .iter()
        .map(|output| i128::from(output.amount))
        .sum::<i128>();
    for input in &transaction.inputs {
        let Some(coin) = take(input.coin)? else {
            return Ok(Err(Refusal::NoSuchCoin));
        };
        left += i128::from(coin.amount) - i128::from(input.gas_limit.div_ceil(GAS_PER_COIN));
        let mut policy = coin.policy();
        policy.max_gas = policy.max_gas.min(input.gas_limit);
        let signing_hash = signing_hash(&id, &input.coin);
        claims.push(Claim {
            snapshot,
            coin,
            witness: &input.witness,
            policy,
            signing_hash,
        });
    }
    Ok(if left < 0 {
        Err(Refusal::TooLittle)
    } else {
        Ok(claims)
    })
}

fn run_scripts(verifier: Verifier<'_>, claims: &[Claim<'_>]) -> Fallible<Decision> {
    let spends: Vec<Spend<'_, &Claim<'_>>> = claims
        .iter()
        .map(|claim| Spend::new(&claim.coin.script, claim.witness, claim, &claim.policy))
        .collect();
    Ok(match verifier.par_verify_block(&spends, Some(BLOCK_GAS))? {
        BlockVerdict::Accepted(_) => Ok(()),
        BlockVerdict::Rejected { rejection, .. } => Err(Refusal::Script(rejection)),
        refusal => Err(Refusal::Block(refusal)),
    })
}

struct Node {
    database: Database,
    cache: SignatureCache,
    mempool: Vec<Transaction>,
    spent_in_mempool: BTreeSet<Hash>,
}

impl Node {
    /// Opens the chain at `path`. A new one starts with the outputs of `genesis`.
    fn open(path: &Path, genesis: &Transaction) -> Fallible<Self> {
        let database = Database::create(path)?;
        let changes = database.begin_write()?;
        {
            let (mut coins, mut totals) = (changes.open_table(COINS)?, changes.open_table(TOTALS)?);
            if totals.get(HEIGHT)?.is_none() {
                totals.insert(SUPPLY, create_outputs(&mut coins, genesis)?)?;
                totals.insert(HEIGHT, 0)?;
            }
        }
        changes.commit()?;
        let cache = SignatureCache::new(2 * MEMPOOL_TRANSACTIONS);
        Ok(Self {
            database,
            cache,
            mempool: Vec::new(),
            spent_in_mempool: BTreeSet::new(),
        })
    }

    fn snapshot(&self) -> Fallible<Snapshot> {
        let view = self.database.begin_read()?;
        let totals = view.open_table(TOTALS)?;
        let total = |name: &str| -> Fallible<u64> {
            Ok(totals.get(name)?.ok_or("a total is lost")?.value())
        };
        Ok(Snapshot {
            height: total(HEIGHT)?,
            supply: total(SUPPLY)?,
            coins: view.open_table(COINS)?,
        })
    }

    /// Takes a transaction into the mempool if the next block could hold it.
    fn admit(&mut self, transaction: Transaction) -> Fallible<Decision> {
        if self.mempool.len() == MEMPOOL_TRANSACTIONS {
            return Ok(Err(Refusal::MempoolFull));
        }
        let snapshot = self.snapshot()?;
        let mut spent = BTreeSet::new();
        let take = |id: Hash| -> Fallible<Option<Coin>> {
            let is_free = !self.spent_in_mempool.contains(&id) && spent.insert(id);
            if is_free { snapshot.coin(id) } else { Ok(None) }
        };
        let decision = match claims_of(&transaction, &snapshot, take)? {
            Ok(claims) => run_scripts(Verifier::new().fill_cache(&self.cache), &claims)?,
            Err(refusal) => Err(refusal),
        };
        if decision.is_ok() {
            self.spent_in_mempool.extend(spent);
            self.mempool.push(transaction);
        }
        Ok(decision)
    }

    /// Applies a block. Any return before the commit drops all of its changes.
    fn apply(&mut self, block: &[Transaction]) -> Fallible<Decision> {
        let changes = self.database.begin_write()?;
        {
            let snapshot = self.snapshot()?;
            let mut coins = changes.open_table(COINS)?;
            let mut supply = snapshot.supply;
            let mut claims = Vec::new();
            for transaction in block {
                let take = |id: Hash| -> Fallible<Option<Coin>> {
                    Ok(coins.remove(id)?.map(|coin| Coin::stored(coin.value())))
                };
                let taken = match claims_of(transaction, &snapshot, take)? {
                    Ok(taken) => taken,
                    Err(refusal) => return Ok(Err(refusal)),
                };
                // Fees are burnt.
                supply -= taken.iter().map(|claim| claim.coin.amount).sum::<u64>();
                supply += create_outputs(&mut coins, transaction)?;
                claims.extend(taken);
            }
            if let Err(refusal) = run_scripts(Verifier::new().read_cache(&self.cache), &claims)? {
                return Ok(Err(refusal));
            }
            let mut totals = changes.open_table(TOTALS)?;
            totals.insert(HEIGHT, snapshot.height + 1)?;
            totals.insert(SUPPLY, supply)?;
        }
        changes.commit()?;

        // A script's verdict can change with the height, so those that wait are judged anew.
        self.spent_in_mempool.clear();
        for waiting in std::mem::take(&mut self.mempool) {
            self.admit(waiting)?.ok();
        }
        Ok(Ok(()))
    }
}

/// Stores a transaction's outputs, and gives the sum of their amounts.
fn create_outputs(
    coins: &mut Table<'_, Hash, StoredCoin>,
    transaction: &Transaction,
) -> Fallible<u64> {
    let id = transaction.id();
    for (number, coin) in (0..).zip(&transaction.outputs) {
        coins.insert(
            coin_id(&id, number),
            (coin.amount, coin.version, coin.script.as_slice()),
        )?;
    }
    Ok(transaction.outputs.iter().map(|coin| coin.amount).sum())
}

/// A user's side: one key.
struct Wallet(SigningKey);

impl Wallet {
    /// Anyone can derive this key. A real one comes from the system's random source.
    fn named(name: &str) -> Self {
        Self(SigningKey::from_bytes(&sha256(name.as_bytes())))
    }

    /// A coin that this key can spend from `height` on.
    fn coin(&self, amount: u64, height: u32) -> Fallible<Coin> {
        let mut script = Builder::new();
        script.op(Opcode::Height).int(height).ops(&[
            Opcode::Lt,
            Opcode::If,
            Opcode::Fail,
            Opcode::Then,
        ]);
        script
            .op(Opcode::TxHash)
            .binary(self.0.verifying_key().as_bytes())
            .op(Opcode::VerifySig);
        Ok(Coin {
            amount,
            version: 1,
            script: script.finish()?,
        })
    }

    /// Spends `coins` on `output`, for a fee of 5 each or more.
    fn pay(&self, coins: &[Hash], output: Coin) -> Fallible<Transaction> {
        let inputs = coins.iter().map(|&coin| Input {
            coin,
            gas_limit: 5 * GAS_PER_COIN,
            witness: Vec::new(),
        });
        let mut transaction = Transaction {
            inputs: inputs.collect(),
            outputs: vec![output],
        };
        let id = transaction.id();
        for input in &mut transaction.inputs {
            let signature = self.0.sign(&signing_hash(&id, &input.coin));
            input.witness = Builder::new().binary(&signature.to_bytes()).finish()?;
        }
        Ok(transaction)
    }
}

/// Gives `owner` three coins of 100, of which the last is locked until height 2.
fn genesis(owner: &Wallet) -> Fallible<(Transaction, [Hash; 3])> {
    let outputs = vec![
        owner.coin(100, 0)?,
        owner.coin(100, 0)?,
        owner.coin(100, 2)?,
    ];
    let genesis = Transaction {
        inputs: Vec::new(),
        outputs,
    };
    let coins = [0, 1, 2].map(|output| coin_id(&genesis.id(), output));
    Ok((genesis, coins))
}

fn main() -> Fallible<()> {
    let [owner, payee, thief] = ["owner", "payee", "thief"].map(Wallet::named);
    let (genesis, [coin, ..]) = genesis(&owner)?;
    let folder = tempfile::tempdir()?;
    let mut node = Node::open(&folder.path().join("chain.redb"), &genesis)?;
    let report = |what: &str, decision: Decision| match decision {
        Ok(()) => println!("{what}: accepted"),
        Err(Refusal::Script(rejection)) => println!("{what}: refused, {rejection}"),
        Err(refusal) => println!("{what}: refused, {refusal:?}"),
    };

    report(
        "a theft",
        node.admit(thief.pay(&[coin], thief.coin(95, 0)?)?)?,
    );
    report(
        "a payment",
        node.admit(owner.pay(&[coin], payee.coin(95, 0)?)?)?,
    );
    let block = node.mempool.clone();
    report("a block that holds it", node.apply(&block)?);
    report("the same block again", node.apply(&block)?);
    let Snapshot { height, supply, .. } = node.snapshot()?;
    println!("at height {height} the supply is {supply}");
    Ok(())
}

#[cfg(test)]
#[path = "validator/tests.rs"]
mod tests;
