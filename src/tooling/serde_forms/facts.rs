//! A context as an object of its facts.

use alloc::{collections::BTreeMap, vec::Vec};
use core::fmt;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, MapAccess, Unexpected, Visitor},
};

use super::{hex_string::Hex, object::from_object};
use crate::{Facts, Value};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FactsForm {
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    total_coins: Option<Coins>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slash: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    oracle_root: Option<Hex<[u8; 32]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    accounts_root: Option<Hex<[u8; 32]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    channels_root: Option<Hex<[u8; 32]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caller: Option<Hex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tx_hash: Option<Hex<[u8; 32]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    addresses: Option<Addresses>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fields: Vec<Value>,
}

/// An object of the facts that are set. `total_coins` is a decimal string, since many JSON readers
/// round numbers above 2^53.
impl Serialize for Facts {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let form = FactsForm {
            height: self.height,
            total_coins: self.total_coins.map(Coins),
            slash: self.slash,
            oracle_root: self.oracle_root.map(Hex),
            accounts_root: self.accounts_root.map(Hex),
            channels_root: self.channels_root.map(Hex),
            caller: self.caller.clone().map(Hex),
            tx_hash: self.tx_hash.map(Hex),
            addresses: (!self.addresses.is_empty()).then(|| Addresses(self.addresses.clone())),
            fields: self.fields.clone(),
        };
        form.serialize(output)
    }
}

/// An object of any of the fields. An unknown or repeated key is an error.
impl<'de> Deserialize<'de> for Facts {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let form: FactsForm = from_object(input)?;
        Ok(Self {
            height: form.height,
            total_coins: form.total_coins.map(|coins| coins.0),
            slash: form.slash,
            oracle_root: form.oracle_root.map(|root| root.0),
            accounts_root: form.accounts_root.map(|root| root.0),
            channels_root: form.channels_root.map(|root| root.0),
            caller: form.caller.map(|id| id.0),
            tx_hash: form.tx_hash.map(|digest| digest.0),
            addresses: form
                .addresses
                .map(|addresses| addresses.0)
                .unwrap_or_default(),
            fields: form.fields,
        })
    }
}

struct Coins(u64);

impl Serialize for Coins {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Coins {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(CoinsVisitor).map(Self)
    }
}

struct CoinsVisitor;

impl Visitor<'_> for CoinsVisitor {
    type Value = u64;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a whole number from 0 to 2^64 - 1, or its decimal string")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<u64, E> {
        Ok(number)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<u64, E> {
        number
            .try_into()
            .map_err(|_| E::invalid_value(Unexpected::Signed(number), &self))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<u64, E> {
        text.trim()
            .parse()
            .map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }
}

struct Addresses(BTreeMap<Vec<u8>, Vec<u8>>);

impl Serialize for Addresses {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_map(self.0.iter().map(|(id, address)| (Hex(id), Hex(address))))
    }
}

impl<'de> Deserialize<'de> for Addresses {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(AddressesVisitor)
    }
}

struct AddressesVisitor;

impl<'de> Visitor<'de> for AddressesVisitor {
    type Value = Addresses;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object from hex ids to hex addresses")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Addresses, A::Error> {
        let mut addresses = BTreeMap::new();
        while let Some((Hex(id), Hex(address))) = entries.next_entry::<Hex, Hex>()? {
            if addresses.contains_key(&id) {
                return Err(Error::custom(format_args!(
                    "the id `{}` has two addresses",
                    hex::encode(id)
                )));
            }
            addresses.insert(id, address);
        }
        Ok(Addresses(addresses))
    }
}
