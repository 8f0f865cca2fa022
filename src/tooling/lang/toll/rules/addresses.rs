//! Finds a key, or a key's hash, that is given for an address. All three are 32 bytes of hex, and
//! only the address can spend what it is paid.

use std::{cell::LazyCell, collections::HashMap};

use crate::{
    consensus::{crypto::sha256, value::Bytes},
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        source::{Source, Span},
        toll::{contract::Contract, types::Type},
    },
};

/// The bytes that could be taken for the address of a key.
#[derive(Debug, Default)]
pub(crate) struct FalseAddresses(HashMap<[u8; 32], &'static str>);

impl FalseAddresses {
    /// Those of the contract's parameters that are keys.
    pub(crate) fn of(contract: &Contract) -> Self {
        let mut known = Self::default();
        for (_, keys) in parameters_of(contract, &Type::Key) {
            for key in keys.as_chunks().0 {
                known.add(*key);
            }
        }
        known
    }

    pub(crate) fn add(&mut self, key: [u8; 32]) {
        self.0.insert(key, "a public key");
        self.0.insert(sha256(&key), "the hash of a public key");
    }

    /// The warning, if `address` is one of them. It was given for `name`.
    pub(crate) fn warning(&self, name: &str, address: &[u8]) -> Option<Diagnostic> {
        let what = self.0.get(address)?;
        let message = format!(
            "the address {} is {what}, so a coin paid to it is lost",
            quoted(name)
        );
        let warning = Diagnostic::warning(message).with_code("key_as_address");
        Some(warning.with_hint("give what `tollscript address` prints for the key"))
    }
}

/// A warning for each parameter that has such an address.
pub(super) fn keys_as_addresses(source: &Source, contract: &Contract) -> Vec<Diagnostic> {
    let false_addresses = LazyCell::new(|| FalseAddresses::of(contract));
    let warnings = parameters_of(contract, &Type::Address).filter_map(|(name, addresses)| {
        let warning = addresses
            .as_chunks::<32>()
            .0
            .iter()
            .find_map(|address| false_addresses.warning(source.slice(name), address))?;
        Some(warning.at(source.locate(name)))
    });
    warnings.collect()
}

/// The name and bytes of each parameter that is a `ty`, or an array of them.
fn parameters_of<'a>(contract: &'a Contract, ty: &Type) -> impl Iterator<Item = (Span, Bytes<'a>)> {
    let parameters = contract.parameters.iter();
    let wanted = parameters.filter(move |(declared, _)| declared.ty.innermost() == ty);
    wanted.map(|(declared, value)| (declared.name, value.as_bytes().unwrap_or_default()))
}
