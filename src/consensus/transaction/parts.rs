//! The parts of a transaction, and coins. Format 1 is frozen, so these will never gain a field.

use alloc::vec::Vec;

use super::address::Address;

/// A body, and what unlocks each of its inputs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transaction {
    /// What is signed.
    pub body: Body,
    /// One for each input, in order. With any other number the transaction is `malformed`.
    pub unlocks: Vec<Unlock>,
}

/// All that the id and the signatures cover. A relayer can change none of it, provided that a
/// script checks a signature over `tx_hash`. A hash lock alone protects no output.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Body {
    /// The lowest block that may hold the transaction.
    pub min_height: u32,
    /// The highest block that may hold it.
    pub max_height: u32,
    /// The coins to spend: at least one.
    pub inputs: Vec<Input>,
    /// The coins to make. What they leave of the inputs is the fee.
    pub outputs: Vec<Output>,
    /// Bytes whose meaning is the chain's own.
    pub extra: Vec<u8>,
}

/// An empty body that is good at any height.
impl Default for Body {
    fn default() -> Self {
        Self {
            min_height: 0,
            max_height: u32::MAX,
            inputs: Vec::new(),
            outputs: Vec::new(),
            extra: Vec::new(),
        }
    }
}

/// The claim to spend one coin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Input {
    /// The coin's id.
    pub coin: [u8; 32],
    /// The most gas for witness and script. All of it is paid for, used or not.
    pub gas_limit: u64,
    /// The fewest blocks from the coin's height to the spend's.
    pub min_age: u32,
}

/// An amount, and the lock on it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Output {
    /// In the chain's smallest unit.
    pub amount: u64,
    /// The hash of the lock.
    pub address: Address,
    /// State for the script to read, or a note.
    pub data: Vec<u8>,
}

impl Output {
    /// A payment with no data.
    pub const fn new(address: Address, amount: u64) -> Self {
        Self {
            amount,
            address,
            data: Vec::new(),
        }
    }

    /// Whether it becomes a coin, as all do but those to [`Address::BURN`].
    pub fn makes_coin(&self) -> bool {
        self.address != Address::BURN
    }
}

/// What opens one coin. The id leaves it out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unlock {
    /// The number of one of the chain's policies.
    pub policy: u32,
    /// With that number, it must hash to the coin's address.
    pub script: Vec<u8>,
    /// What satisfies the script.
    pub witness: Vec<u8>,
}

/// An output that is not yet spent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coin {
    /// What an input names it by.
    pub id: [u8; 32],
    /// Its amount, address and data.
    pub output: Output,
    /// That of the block which made it. It cannot be spent below this height.
    pub height: u32,
    /// The id of the first coin in an unbroken run of coins at this address, each made by the
    /// output that is paired with the input which spent the one before. No two coins share a line,
    /// so it tells a contract's real coin from a copy.
    pub line: [u8; 32],
}
