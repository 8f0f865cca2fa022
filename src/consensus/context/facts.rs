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
    /// For `tx_field`, by number: those beyond the end of `fields`.
    pub sparse_fields: BTreeMap<u32, Value>,
    /// From this number up, a field that is not set is the empty list.
    pub empty_fields_from: Option<u32>,
}

impl Facts {
    /// Sets what `tx_field` gives for `number`, in `fields` if that leaves no gap there.
    pub fn set_field(&mut self, number: u32, value: Value) {
        if let Some(field) = self.fields.get_mut(number as usize) {
            *field = value;
            return;
        }
        self.sparse_fields.insert(number, value);
        while let Ok(next) = u32::try_from(self.fields.len())
            && let Some(value) = self.sparse_fields.remove(&next)
        {
            self.fields.push(value);
        }
    }

    /// Each field that is set, with its number, in rising order.
    pub fn numbered_fields(&self) -> impl Iterator<Item = (u32, &Value)> {
        let sparse = self.sparse_fields.iter();
        let beyond = sparse
            .filter(|(number, _)| **number as usize >= self.fields.len())
            .map(|(number, value)| (*number, value));
        (0..=u32::MAX).zip(&self.fields).chain(beyond)
    }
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
        let dense = self.fields.get(number as usize);
        if let Some(value) = dense.or_else(|| self.sparse_fields.get(&number)) {
            return Ok(value.clone());
        }
        match self.empty_fields_from {
            Some(first) if number >= first => Ok(Value::nil()),
            _ => Err(ContextError::UNAVAILABLE),
        }
    }
}
