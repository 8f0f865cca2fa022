//! The core of a node on redb: coins locked by scripts, a mempool, and blocks that are applied
//! whole or not at all. It has no network, and takes blocks in the order in which they are given.
//!
//! Run it with `cargo run --example validator`.

use std::{collections::BTreeSet, error::Error, path::Path};

use ed25519_dalek::{Signer, SigningKey};
use redb::{Database, ReadOnlyTable, ReadableDatabase, ReadableTable, TableDefinition};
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

/// Each coin's amount, rules version and script.
const COINS: TableDefinition<Hash, (u64, u32, &[u8])> = TableDefinition::new("coins");
const TOTALS: TableDefinition<&str, u64> = TableDefinition::new("totals");
const HEIGHT: &str = "height";
const SUPPLY: &str = "supply";

type Hash = [u8; 32];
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
    OverGasLimit,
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
        Self { amount, version, script: script.to_vec() }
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

/// The chain's totals as they were before the block. Threads share this snapshot.
struct Snapshot(ReadOnlyTable<&'static str, u64>);

impl Snapshot {
    fn total(&self, name: &str) -> Fallible<u64> {
        Ok(self.0.get(name)?.ok_or("the database has lost a total")?.value())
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
        let last = self.snapshot.total(HEIGHT).map_err(ContextError::node)?;
        u32::try_from(last + 1).map_err(ContextError::node)
    }

    fn total_coins(&self) -> Answer<u64> {
        self.snapshot.total(SUPPLY).map_err(ContextError::node)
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
    let mut left: i128 = -transaction.outputs.iter().map(|output| i128::from(output.amount)).sum::<i128>();
    for input in &transaction.inputs {
        let Some(coin) = take(input.coin)? else { return Ok(Err(Refusal::NoSuchCoin)) };
        left += i128::from(coin.amount) - i128::from(input.gas_limit.div_ceil(GAS_PER_COIN));
        let mut policy = coin.policy();
        policy.max_gas = policy.max_gas.min(input.gas_limit);
        let signing_hash = signing_hash(&id, &input.coin);
        claims.push(Claim { snapshot, coin, witness: &input.witness, policy, signing_hash });
    }
    Ok(if left < 0 { Err(Refusal::TooLittle) } else { Ok(claims) })
}

fn run_scripts(verifier: Verifier<'_>, claims: &[Claim<'_>]) -> Fallible<Decision> {
    let spends: Vec<Spend<'_, &Claim<'_>>> = claims
        .iter()
        .map(|claim| Spend::new(&claim.coin.script, claim.witness, claim, &claim.policy))
        .collect();
    Ok(match verifier.par_verify_block(&spends, Some(BLOCK_GAS))? {
        BlockVerdict::Accepted(_) => Ok(()),
        BlockVerdict::Rejected { rejection, .. } => Err(Refusal::Script(rejection)),
        BlockVerdict::OverGasLimit { .. } => Err(Refusal::OverGasLimit),
        other => return Err(format!("unknown verdict {other:?}").into()),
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
        Ok(Self { database, cache, mempool: Vec::new(), spent_in_mempool: BTreeSet::new() })
    }

    fn snapshot(&self) -> Fallible<Snapshot> {
        Ok(Snapshot(self.database.begin_read()?.open_table(TOTALS)?))
    }

    /// Takes a transaction into the mempool if the next block could hold it.
    fn admit(&mut self, transaction: Transaction) -> Fallible<Decision> {
        if self.mempool.len() == MEMPOOL_TRANSACTIONS {
            return Ok(Err(Refusal::MempoolFull));
        }
        let (snapshot, coins) = (self.snapshot()?, self.database.begin_read()?.open_table(COINS)?);
        let mut spent = BTreeSet::new();
        let take = |id: Hash| -> Fallible<Option<Coin>> {
            let is_free = !self.spent_in_mempool.contains(&id) && spent.insert(id);
            Ok(coins.get(id)?.filter(|_| is_free).map(|coin| Coin::stored(coin.value())))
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
            let mut supply = snapshot.total(SUPPLY)?;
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
            totals.insert(HEIGHT, snapshot.total(HEIGHT)? + 1)?;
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

    /// The height, the supply and every coin.
    fn state(&self) -> Fallible<(u64, u64, Vec<(Hash, Coin)>)> {
        let mut coins = Vec::new();
        for entry in self.database.begin_read()?.open_table(COINS)?.iter()? {
            let (id, coin) = entry?;
            coins.push((id.value(), Coin::stored(coin.value())));
        }
        let snapshot = self.snapshot()?;
        Ok((snapshot.total(HEIGHT)?, snapshot.total(SUPPLY)?, coins))
    }
}

/// Stores a transaction's outputs, and gives the sum of their amounts.
fn create_outputs(
    coins: &mut redb::Table<'_, Hash, (u64, u32, &[u8])>,
    transaction: &Transaction,
) -> Fallible<u64> {
    let id = transaction.id();
    for (number, coin) in (0..).zip(&transaction.outputs) {
        coins.insert(coin_id(&id, number), (coin.amount, coin.version, coin.script.as_slice()))?;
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
        script.op(Opcode::Height).int(height).ops(&[Opcode::Lt, Opcode::If, Opcode::Fail, Opcode::Then]);
        script.op(Opcode::TxHash).binary(self.0.verifying_key().as_bytes()).op(Opcode::VerifySig);
        Ok(Coin { amount, version: 1, script: script.finish()? })
    }

    /// Spends `coins` on `output`, for a fee of 5 each or more.
    fn pay(&self, coins: &[Hash], output: Coin) -> Fallible<Transaction> {
        let inputs =
            coins.iter().map(|&coin| Input { coin, gas_limit: 5 * GAS_PER_COIN, witness: Vec::new() });
        let mut transaction = Transaction { inputs: inputs.collect(), outputs: vec![output] };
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
    let outputs = vec![owner.coin(100, 0)?, owner.coin(100, 0)?, owner.coin(100, 2)?];
    let genesis = Transaction { inputs: Vec::new(), outputs };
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

    report("a theft", node.admit(thief.pay(&[coin], thief.coin(95, 0)?)?)?);
    report("a payment", node.admit(owner.pay(&[coin], payee.coin(95, 0)?)?)?);
    let block = node.mempool.clone();
    report("a block that holds it", node.apply(&block)?);
    report("the same block again", node.apply(&block)?);
    let (height, supply, coins) = node.state()?;
    println!("height {height}: {} coins worth {supply}", coins.len());
    Ok(())
}

#[cfg(test)]
mod tests {
    use tollscript::ErrorKind;

    use super::*;

    struct Chain {
        node: Node,
        genesis: Transaction,
        owner: Wallet,
        thief: Wallet,
        coins: [Hash; 3],
        folder: tempfile::TempDir,
    }

    fn chain() -> Fallible<Chain> {
        let [owner, thief] = ["owner", "thief"].map(Wallet::named);
        let (genesis, coins) = genesis(&owner)?;
        let folder = tempfile::tempdir()?;
        let node = Node::open(&folder.path().join("chain.redb"), &genesis)?;
        Ok(Chain { node, genesis, owner, thief, coins, folder })
    }

    /// The mempool's refusal. A block must give the same after `prelude`, and change nothing.
    fn refusal(node: &mut Node, prelude: &[Transaction], transaction: Transaction) -> Fallible<Refusal> {
        let before = node.state()?;
        let of_block = node.apply(&[prelude, std::slice::from_ref(&transaction)].concat())?;
        assert_eq!(node.state()?, before);
        assert_eq!(node.admit(transaction)?, of_block);
        Ok(of_block.unwrap_err())
    }

    fn is_fault(refusal: &Refusal, kind: ErrorKind) -> bool {
        matches!(refusal, Refusal::Script(rejection) if rejection.kind == kind)
    }

    #[test]
    fn a_theft_is_refused() -> Fallible<()> {
        let Chain { mut node, owner, thief, coins, folder: _folder, .. } = chain()?;
        let honest = [owner.pay(&[coins[0]], owner.coin(95, 0)?)?];
        let mut theft = thief.pay(&[coins[1]], thief.coin(95, 0)?)?;
        assert!(is_fault(&refusal(&mut node, &honest, theft.clone())?, ErrorKind::BadSignature));
        theft.inputs[0].witness = Builder::new().binary(&[]).finish()?;
        assert!(is_fault(&refusal(&mut node, &honest, theft)?, ErrorKind::FalseResult));
        Ok(())
    }

    #[test]
    fn a_replayed_signature_is_refused_though_the_cache_holds_it() -> Fallible<()> {
        let Chain { mut node, genesis, owner, thief, coins, folder } = chain()?;
        let payment = owner.pay(&[coins[0]], thief.coin(50, 0)?)?;
        let mut other = Node::open(&folder.path().join("other.redb"), &genesis)?;
        assert_eq!(other.admit(payment.clone())?, Ok(()));
        node.cache = other.cache;
        assert_eq!(node.cache.len(), 1);

        let mut replays = [payment.clone(), payment.clone(), payment];
        replays[0].inputs[0].coin = coins[1];
        replays[1].outputs[0].amount = 95;
        replays[2].inputs[0].gas_limit += 1;
        for replay in replays {
            assert!(is_fault(&refusal(&mut node, &[], replay)?, ErrorKind::BadSignature));
        }
        Ok(())
    }

    #[test]
    fn a_double_spend_is_refused() -> Fallible<()> {
        let Chain { mut node, owner, coins, folder: _folder, .. } = chain()?;
        let in_one = owner.pay(&[coins[0], coins[0]], owner.coin(190, 0)?)?;
        assert_eq!(refusal(&mut node, &[], in_one)?, Refusal::NoSuchCoin);

        let first = [owner.pay(&[coins[0]], owner.coin(95, 0)?)?];
        let second = owner.pay(&[coins[0]], owner.coin(94, 0)?)?;
        assert_eq!(node.admit(first[0].clone())?, Ok(()));
        assert_eq!(refusal(&mut node, &first, second.clone())?, Refusal::NoSuchCoin);
        assert_eq!(node.apply(&first)?, Ok(()));
        assert!(node.mempool.is_empty());
        assert_eq!(refusal(&mut node, &[], second)?, Refusal::NoSuchCoin);
        Ok(())
    }

    #[test]
    fn an_unpaid_fee_and_an_unknown_version_are_refused() -> Fallible<()> {
        let Chain { mut node, owner, coins, folder: _folder, .. } = chain()?;
        let unpaid = owner.pay(&[coins[0]], owner.coin(96, 0)?)?;
        assert_eq!(refusal(&mut node, &[], unpaid)?, Refusal::TooLittle);
        let unknown = owner.pay(&[coins[0]], Coin { version: 2, ..owner.coin(95, 0)? })?;
        assert_eq!(refusal(&mut node, &[], unknown)?, Refusal::Malformed);
        Ok(())
    }

    #[test]
    fn the_state_survives_reopening_and_a_time_lock_reads_it() -> Fallible<()> {
        let Chain { mut node, genesis, owner, coins, folder, .. } = chain()?;
        let locked = owner.pay(&[coins[2]], owner.coin(95, 0)?)?;
        assert!(is_fault(&refusal(&mut node, &[], locked.clone())?, ErrorKind::Failed));
        let parent = owner.pay(&coins[..2], owner.coin(190, 0)?)?;
        let child = owner.pay(&[coin_id(&parent.id(), 0)], owner.coin(185, 0)?)?;
        assert_eq!(node.apply(&[parent, child])?, Ok(()));
        let state = node.state()?;
        assert_eq!((state.0, state.1, state.2.len()), (1, 285, 2));

        drop(node);
        let mut node = Node::open(&folder.path().join("chain.redb"), &genesis)?;
        assert_eq!(node.state()?, state);
        assert_eq!(node.apply(&[locked])?, Ok(()));
        Ok(())
    }
}
