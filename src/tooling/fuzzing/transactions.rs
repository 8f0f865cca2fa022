//! Random blocks of standard transactions, most of them valid.

use std::collections::BTreeMap;

use ed25519_dalek::{Signer, SigningKey};

use super::dice::{Dice, ROW_BYTES, SplitMix};
use crate::{
    Opcode, Policy, Value,
    bytecode::Builder,
    transaction::{
        Address, Body, Chain, Coin, Field, Input, Output, Spending, Transaction, TransactionFile,
        Unlock, key_script,
    },
};

const MAX_TRANSACTIONS: usize = 12;
/// More than one transaction reads.
const TRANSACTION_BYTES: usize = 5 * ROW_BYTES;
/// The number of a second policy, which starts at the block's height or just after.
const LATE_POLICY: u32 = 7;
/// What a key spend uses under the standard policy.
const KEY_GAS: u64 = 21_510;

/// A random block of standard transactions, with the chain and the coins that it is for.
///
/// Signatures are real, scripts read every field, and transactions spend each other's coins. About
/// one in four has a fault planted, most of them just past a limit.
///
/// ```
/// use tollscript::{fuzzing::TransactionBlock, transaction::Validator};
///
/// let block = TransactionBlock::from_seed(7);
/// let validator = Validator::new(&block.chain, &block.coins, block.height);
/// println!("{}", validator.validate_block(&block.transactions)?.is_valid());
/// # Ok::<(), tollscript::NodeFailure>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransactionBlock {
    /// The chain's parameters.
    pub chain: Chain,
    /// The block's height.
    pub height: u32,
    /// The coins before the block.
    pub coins: BTreeMap<[u8; 32], Coin>,
    /// At least one.
    pub transactions: Vec<Transaction>,
}

impl TransactionBlock {
    /// The block that `seed` stands for. In one release it is the same on every platform.
    pub fn from_seed(seed: u64) -> Self {
        let mut random = SplitMix(seed);
        let count = 1 + (random.next() % 4) as usize;
        Self::from_bytes(&random.bytes(ROW_BYTES + count * TRANSACTION_BYTES))
    }

    /// The block that a fuzzer's `bytes` stand for. Any bytes will do, and about 1 KiB is read.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let (setting, rest) = bytes.split_at(bytes.len().min(ROW_BYTES));
        let mut writer = Writer::new(&mut Dice::new(setting));
        let mut tapes = rest.chunks(TRANSACTION_BYTES).take(MAX_TRANSACTIONS);
        for tape in [tapes.next().unwrap_or_default()].into_iter().chain(tapes) {
            writer.add_transaction(&mut Dice::new(tape));
        }
        writer.block
    }

    /// The first transaction, with those of its coins that exist.
    pub fn first_file(&self) -> TransactionFile {
        let transaction = self.transactions.first().cloned().unwrap_or_default();
        let inputs = transaction.body.inputs.iter();
        let coins: Vec<_> = inputs
            .map(|input| self.coins.get(&input.coin).cloned())
            .collect();
        TransactionFile::new(self.chain.clone(), self.height, transaction, coins)
    }
}

#[derive(Clone, Copy)]
enum Lock {
    /// That of the key with this secret in every byte.
    Key(u8),
    Open,
    /// The witness must push what this field holds.
    Field(Field),
    /// The witness must push the block's height.
    Height,
}

impl Lock {
    fn random(dice: &mut Dice<'_>) -> Self {
        let field = |dice: &mut Dice<'_>| match dice.below(4) {
            0 => Field::output(dice.below(4)),
            1 => Field::coin(dice.below(4)),
            _ => Some(dice.pick(Field::FIXED)),
        };
        match dice.below(8) {
            0..=2 => Self::Key(dice.below(3) as u8),
            3 => Self::Open,
            4 => Self::Height,
            _ => field(dice).map_or(Self::Open, Self::Field),
        }
    }

    fn script(self) -> Vec<u8> {
        let mut code = Builder::new();
        match self {
            Self::Key(secret) => {
                let key = SigningKey::from_bytes(&[secret; 32]).verifying_key();
                return key_script(key.as_bytes());
            }
            Self::Open => code.int(1),
            Self::Field(field) => code.int(field.number()).ops(&[Opcode::TxField, Opcode::Eq]),
            Self::Height => code.ops(&[Opcode::Height, Opcode::Eq]),
        };
        code.finish().unwrap_or_default()
    }

    fn witness(self, spending: &Spending<'_>, index: usize, height: u32) -> Vec<u8> {
        let value = match self {
            Self::Key(secret) => spending.signing_hash(index).map(|hash| {
                Value::binary(&SigningKey::from_bytes(&[secret; 32]).sign(&hash).to_bytes())
            }),
            Self::Open => None,
            Self::Field(field) => spending.field(index, field),
            Self::Height => Some(Value::int(height)),
        };
        let witness = value.and_then(|value| Builder::new().value(&value).finish().ok());
        witness.unwrap_or_default()
    }
}

/// A coin, and how to spend it.
#[derive(Clone)]
struct Owned {
    coin: Coin,
    lock: Lock,
    policy: u32,
}

struct Writer {
    block: TransactionBlock,
    unspent: Vec<Owned>,
    spent: Vec<Owned>,
}

impl Writer {
    fn new(dice: &mut Dice<'_>) -> Self {
        let height = dice.pick(&[100, 0, 1, 840_000, u32::MAX]);
        let mut chain = Chain::new(dice.noise().digest());
        if dice.one_in(3) {
            let first_height = height.saturating_add(dice.one_in(4).into());
            let policies = [
                (Chain::STANDARD_POLICY, Policy::standard(), 0),
                (LATE_POLICY, Policy::contract(), first_height),
            ];
            let own = chain.clone().with_policies(policies);
            chain = own.and_then(|own| own.with_prefix("t3st")).unwrap_or(chain);
            chain.output_gas = dice.pick(&[10_000, 0, 777]);
            chain.min_amount = dice.pick(&[1, 0, 50]);
            chain.max_data = dice.pick(&[1_024, 0, 32]);
            chain.max_extra = dice.pick(&[0, 8, 64]);
            chain.max_gas = dice.pick(&[10_000_000, 10_000_000, 70_000, 3_000]);
            chain.max_block_gas = dice.pick(&[100_000_000, 100_000_000, 150_000]);
        }
        Self {
            block: TransactionBlock {
                chain,
                height,
                coins: BTreeMap::new(),
                transactions: Vec::new(),
            },
            unspent: Vec::new(),
            spent: Vec::new(),
        }
    }

    fn add_transaction(&mut self, dice: &mut Dice<'_>) {
        let fault = dice.one_in(4).then(|| dice.byte());
        let mut sources: Vec<Owned> = (0..=dice.below(3)).map(|_| self.take(dice)).collect();
        let (mut body, locks) = self.body(dice, &sources);
        if let Some(fault) = fault {
            self.spoil_before_signing(fault, &mut body, &mut sources);
        }

        let TransactionBlock { chain, height, .. } = &self.block;
        let coins = sources.iter().map(|owned| owned.coin.clone()).collect();
        let mut unlocks = Vec::new();
        if let Some(spending) = Spending::new(chain, &body, coins) {
            for (index, Owned { lock, policy, .. }) in sources.iter().enumerate() {
                unlocks.push(Unlock {
                    policy: *policy,
                    script: lock.script(),
                    witness: lock.witness(&spending, index, *height),
                });
            }
            for (coin, (lock, policy)) in spending.new_coins(*height).zip(locks) {
                let owned = coin.map(|coin| Owned { coin, lock, policy });
                self.unspent.extend(owned);
            }
        }
        self.spent.extend(sources);

        let mut transaction = Transaction { body, unlocks };
        if let Some(fault) = fault {
            spoil_after_signing(fault, &mut transaction);
        }
        self.block.transactions.push(transaction);
    }

    /// A coin of an earlier transaction, or a new one from before the block.
    fn take(&mut self, dice: &mut Dice<'_>) -> Owned {
        if !self.unspent.is_empty() && dice.one_in(2) {
            return self.unspent.swap_remove(dice.index(self.unspent.len()));
        }
        let (lock, policy) = self.lock(dice);
        let output = Output {
            amount: dice.pick(&[1_000, 1_001, 5_000_000_000, 1 << 61]),
            address: Address::of_script(policy, &lock.script()),
            data: self.data(dice),
        };
        let mut noise = SplitMix(self.block.coins.len() as u64);
        let id = noise.digest();
        let coin = Coin {
            id,
            output,
            height: self.block.height.saturating_sub(dice.below(20)),
            line: if dice.one_in(2) { noise.digest() } else { id },
        };
        self.block.coins.insert(id, coin.clone());
        Owned { coin, lock, policy }
    }

    fn lock(&self, dice: &mut Dice<'_>) -> (Lock, u32) {
        let is_late = self.block.chain.policy(LATE_POLICY).is_some() && dice.one_in(3);
        let policy = if is_late {
            LATE_POLICY
        } else {
            Chain::STANDARD_POLICY
        };
        (Lock::random(dice), policy)
    }

    fn data(&self, dice: &mut Dice<'_>) -> Vec<u8> {
        let length = dice.pick(&[0, 0, 4, 9, 32]).min(self.block.chain.max_data);
        dice.noise().bytes(length as usize)
    }

    /// Also gives the lock of each output.
    fn body(&self, dice: &mut Dice<'_>, sources: &[Owned]) -> (Body, Vec<(Lock, u32)>) {
        let TransactionBlock { chain, height, .. } = &self.block;
        let mut body = Body {
            min_height: dice.pick(&[0, *height]),
            max_height: dice.pick(&[u32::MAX, *height]),
            extra: vec![0xe7; dice.pick(&[0, chain.max_extra]) as usize],
            ..Body::default()
        };
        let mut left = 0_u64;
        for Owned { coin, .. } in sources {
            body.inputs.push(Input {
                coin: coin.id,
                gas_limit: dice.pick(&[KEY_GAS, 30_000]),
                min_age: dice.pick(&[0, height - coin.height]),
            });
            left = left.saturating_add(coin.output.amount);
        }

        let mut locks = Vec::new();
        for index in 0..dice.pick(&[2, 1, 3, 0]) {
            let (lock, policy) = match sources.get(index) {
                Some(paired) if dice.one_in(3) => (paired.lock, paired.policy),
                _ => self.lock(dice),
            };
            let address = if dice.one_in(10) {
                Address::BURN
            } else {
                Address::of_script(policy, &lock.script())
            };
            let amount = dice.pick(&[left / 2, left, chain.min_amount]);
            if (chain.min_amount..=left).contains(&amount) {
                left -= amount;
                let data = self.data(dice);
                body.outputs.push(Output {
                    amount,
                    address,
                    data,
                });
                locks.push((lock, policy));
            }
        }
        (body, locks)
    }

    /// Faults 0 to 11 of 18. The transaction's signatures are good all the same.
    fn spoil_before_signing(&self, fault: u8, body: &mut Body, sources: &mut [Owned]) {
        let TransactionBlock { chain, height, .. } = &self.block;
        let index = usize::from(fault / FAULTS) % sources.len();
        let earlier = self.spent.last().unwrap_or(&sources[0]).clone();
        let (input, source) = (&mut body.inputs[index], &mut sources[index]);
        let stranger = Address([0x55; 32]);
        match fault % FAULTS {
            0 => (input.coin, *source) = (earlier.coin.id, earlier),
            1 => (input.coin, source.coin.id) = ([0x99; 32], [0x99; 32]),
            2 => input.gas_limit = KEY_GAS - 1,
            3 => input.gas_limit = [9, 1_000_001, u64::MAX][index],
            4 => input.min_age = (height - source.coin.height).saturating_add(1),
            5 => body.min_height = height.saturating_add(1),
            6 => body.max_height = height.saturating_sub(1),
            7 => body.extra = vec![0; chain.max_extra as usize + 1],
            8 => body.outputs.push(Output {
                data: vec![0; chain.max_data as usize + 1],
                ..Output::new(Address::BURN, 0)
            }),
            9 => {
                let amount = chain.min_amount.saturating_sub(1);
                body.outputs.push(Output::new(stranger, amount));
            }
            10 => body.outputs.push(Output::new(stranger, u64::MAX)),
            11 => {
                let taken: u64 = sources.iter().map(|owned| owned.coin.output.amount).sum();
                body.outputs = vec![Output::new(stranger, taken + 1)];
            }
            _ => {}
        }
    }
}

const FAULTS: u8 = 18;

/// Faults 12 to 17.
fn spoil_after_signing(fault: u8, transaction: &mut Transaction) {
    let index = usize::from(fault / FAULTS) % transaction.unlocks.len();
    let unlock = &mut transaction.unlocks[index];
    match fault % FAULTS {
        12 => unlock.policy += 1,
        13 => unlock.script.push(Opcode::Nop.byte()),
        14 => unlock.witness.clear(),
        15 => {
            if let Some(byte) = unlock.witness.last_mut() {
                *byte ^= 1;
            }
        }
        16 => transaction.body.inputs[index].gas_limit += 1,
        17 => *transaction = Transaction::default(),
        _ => {}
    }
}
