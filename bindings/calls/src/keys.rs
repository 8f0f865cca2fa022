//! Keys, addresses and Merkle trees.

use serde::Deserialize;
use tollscript::{
    crypto::Scheme,
    transaction::{Address, Chain, key_script},
    wallet::{Key, MerkleTree},
};

use crate::{
    arguments::Bytes,
    data::{Data, record},
    error::Error,
};

/// A key, as the packages keep it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Secret {
    secret: Bytes<[u8; 32]>,
    scheme: Scheme,
}

impl Secret {
    pub(crate) fn key(&self) -> Result<Key, Error> {
        Key::from_secret_for(self.scheme, &self.secret.0)
            .ok_or_else(|| Error::input(format!("secret: it is no key of {}", self.scheme)))
    }
}

pub(crate) fn new_key(secret: Secret) -> Result<Data, Error> {
    let public_key = secret.key()?.public_key();
    Ok(record!(PublicKey {
        public_key: public_key,
        script: key_script(&public_key),
    }))
}

#[derive(Deserialize)]
pub(crate) struct KeyFile {
    text: String,
}

/// Gives the secret and the scheme.
pub(crate) fn read_key(file: KeyFile) -> Result<Data, Error> {
    let text = file.text.trim_start_matches('\u{feff}');
    let key: Key = text.parse().map_err(Error::input)?;
    Ok(Data::List(vec![
        key.secret().into(),
        key.scheme().name().into(),
    ]))
}

#[derive(Deserialize)]
pub(crate) struct Sign {
    key: Secret,
    data: Bytes,
}

pub(crate) fn sign(arguments: Sign) -> Result<Data, Error> {
    Ok(arguments.key.key()?.sign(&arguments.data.0).into())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ScriptAddress {
    script: Bytes,
    policy_number: u32,
    prefix: String,
}

pub(crate) fn address(arguments: ScriptAddress) -> Result<Data, Error> {
    // An address does not depend on the chain's id.
    let chain = Chain::new([0; 32]).with_prefix(&arguments.prefix);
    let address = Address::of_script(arguments.policy_number, &arguments.script.0);
    Ok(address.to_text(&chain.map_err(Error::input)?).into())
}

#[derive(Deserialize)]
pub(crate) struct Merkle {
    leaves: Vec<Bytes>,
    index: Option<usize>,
}

/// The proof for the leaf at `index`, or without one the root.
pub(crate) fn merkle(arguments: Merkle) -> Result<Data, Error> {
    let tree = MerkleTree::new(arguments.leaves.iter().map(|leaf| &leaf.0));
    match arguments.index.map(|index| tree.proof(index)) {
        None => Ok(tree.root().into()),
        Some(Some(proof)) => Ok(proof.into()),
        Some(None) => Err(Error::input("index: there is no such leaf")),
    }
}
