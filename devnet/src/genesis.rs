//! What every validator and client knows from the start. All keys here are public.

use std::sync::LazyLock;

use commonware_cryptography::{Signer, ed25519};
use tollscript::{
    crypto::sha256,
    transaction::{Address, Chain, Coin, Output},
    wallet::Key,
};

/// Four is the fewest that can lose one.
pub const VALIDATORS: usize = 4;
pub const TEST_KEYS: &str = "This network is for tests only: anyone can know its keys.";

const FAUCET_COINS: u32 = 16;
const FAUCET_COIN_AMOUNT: u64 = 1_000_000_000_000_000;

/// The default parameters, under an id of our own.
pub static CHAIN: LazyLock<Chain> = LazyLock::new(|| Chain::new(sha256(b"tollscript devnet")));

/// The key with which a validator votes, and by which its peers know it.
pub fn validator_key(index: usize) -> ed25519::PrivateKey {
    ed25519::PrivateKey::from_seed(index as u64)
}

/// A spender's key that follows from a name.
pub fn test_key(name: &str) -> Key {
    Key::from_secret(&sha256(format!("tollscript devnet key {name}").as_bytes()))
}

pub fn faucet_key() -> Key {
    test_key("faucet")
}

pub fn address_of(key: &Key) -> Address {
    Address::of_key(Chain::STANDARD_POLICY, &key.public_key())
}

/// All the money that there is. Fees are burnt, and nothing is minted later.
pub fn coins() -> impl Iterator<Item = Coin> {
    let output = Output::new(address_of(&faucet_key()), FAUCET_COIN_AMOUNT);
    (0..FAUCET_COINS).filter_map(move |index| CHAIN.mint(0, index, output.clone()))
}
