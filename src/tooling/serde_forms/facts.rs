//! A context as an object of its facts.

use alloc::{collections::BTreeMap, vec::Vec};
use core::fmt;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, MapAccess, SeqAccess, Visitor, value::SeqAccessDeserializer},
};

use super::{
    decimal::{Decimal, NumberKey, numbered_entries},
    hex_string::Hex,
    object::from_object,
};
use crate::{Facts, Value};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FactsForm {
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    total_coins: Option<Decimal>,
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
    #[serde(default, skip_serializing_if = "Fields::is_empty")]
    fields: Fields,
    #[serde(skip_serializing_if = "Option::is_none")]
    empty_fields_from: Option<u32>,
}

/// An object of the facts that are set. `total_coins` is a decimal string, since many JSON readers
/// round numbers above 2^53.
impl Serialize for Facts {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let fields = self.numbered_fields();
        let fields = fields.map(|(number, value)| (number, value.clone()));
        let form = FactsForm {
            height: self.height,
            total_coins: self.total_coins.map(Decimal),
            slash: self.slash,
            oracle_root: self.oracle_root.map(Hex),
            accounts_root: self.accounts_root.map(Hex),
            channels_root: self.channels_root.map(Hex),
            caller: self.caller.clone().map(Hex),
            tx_hash: self.tx_hash.map(Hex),
            addresses: (!self.addresses.is_empty()).then(|| Addresses(self.addresses.clone())),
            fields: Fields(fields.collect()),
            empty_fields_from: self.empty_fields_from,
        };
        form.serialize(output)
    }
}

/// An object of any of the fields. An unknown or repeated key is an error.
impl<'de> Deserialize<'de> for Facts {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let form: FactsForm = from_object(input)?;
        let mut facts = Self {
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
            fields: Vec::new(),
            sparse_fields: BTreeMap::new(),
            empty_fields_from: form.empty_fields_from,
        };
        for (number, value) in form.fields.0 {
            facts.set_field(number, value);
        }
        Ok(facts)
    }
}

/// An array if the fields are numbered from 0 without a gap, and otherwise an object.
#[derive(Default)]
struct Fields(BTreeMap<u32, Value>);

impl Fields {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let has_no_gap = (0..).zip(self.0.keys()).all(|(place, key)| place == *key);
        if has_no_gap {
            output.collect_seq(self.0.values())
        } else {
            output.collect_map(self.0.iter().map(|(key, value)| (NumberKey(*key), value)))
        }
    }
}

impl<'de> Deserialize<'de> for Fields {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(FieldsVisitor).map(Self)
    }
}

struct FieldsVisitor;

impl<'de> Visitor<'de> for FieldsVisitor {
    type Value = BTreeMap<u32, Value>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an array of values, or an object from decimal numbers to values")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, array: A) -> Result<Self::Value, A::Error> {
        let values = Vec::<Value>::deserialize(SeqAccessDeserializer::new(array))?;
        Ok((0..=u32::MAX).zip(values).collect())
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Self::Value, A::Error> {
        numbered_entries(entries)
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
