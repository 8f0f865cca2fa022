//! A context that is plain data.

use alloc::{collections::BTreeMap, vec::Vec};

use super::{Answer, Context, ContextError};
use crate::consensus::value::Value;

/// A [`Context`] whose facts are fields. One that is not set is `unavailable`.
///
/// ```
/// let mut facts = tollscript::Facts::default();
/// facts.height = Some(840_000);
/// facts.tx_hash = Some([7; 32]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Facts {
    /// For `height`.
    pub height: Option<u32>,
    /// For `total_coins`.
    pub total_coins: Option<u64>,
    /// For `slash`.
    pub slash: Option<bool>,
    /// For `oracle`.
    pub oracle_root: Option<[u8; 32]>,
    /// For `accounts`.
    pub accounts_root: Option<[u8; 32]>,
    /// For `channels`.
    pub channels_root: Option<[u8; 32]>,
    /// For `id_of_caller`.
    pub caller: Option<Vec<u8>>,
    /// For `tx_hash`.
    pub tx_hash: Option<[u8; 32]>,
    /// For `id2addr`: each id's address.
    pub addresses: BTreeMap<Vec<u8>, Vec<u8>>,
    /// For `tx_field`, numbered from 0.
    pub fields: Vec<Value>,
}

fn known<T>(fact: Option<T>) -> Answer<T> {
    fact.ok_or(ContextError::UNAVAILABLE)
}

impl Context for Facts {
    fn height(&self) -> Answer<u32> {
        known(self.height)
    }

    fn total_coins(&self) -> Answer<u64> {
        known(self.total_coins)
    }

    fn slash(&self) -> Answer<bool> {
        known(self.slash)
    }

    fn oracle_root(&self) -> Answer<[u8; 32]> {
        known(self.oracle_root)
    }

    fn accounts_root(&self) -> Answer<[u8; 32]> {
        known(self.accounts_root)
    }

    fn channels_root(&self) -> Answer<[u8; 32]> {
        known(self.channels_root)
    }

    fn caller(&self) -> Answer<Vec<u8>> {
        known(self.caller.clone())
    }

    fn address_of_id(&self, id: &[u8]) -> Answer<Vec<u8>> {
        known(self.addresses.get(id).cloned())
    }

    fn tx_hash(&self) -> Answer<[u8; 32]> {
        known(self.tx_hash)
    }

    fn tx_field(&self, number: u32) -> Answer<Value> {
        known(
            usize::try_from(number)
                .ok()
                .and_then(|index| self.fields.get(index))
                .cloned(),
        )
    }
}
