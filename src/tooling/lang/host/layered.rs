//! A context with the standard host laid over it.

use super::function::FIRST_NUMBER;
use crate::{Answer, Context, HostCall, SignatureCheck, Value};

pub(super) struct Layered<'a, S, C: ?Sized> {
    pub(super) standard: &'a S,
    pub(super) inner: &'a C,
}

macro_rules! ask_inner {
    ($($method:ident($($argument:ident: $type:ty),*) -> $answer:ty;)*) => {
        $(fn $method(&self, $($argument: $type),*) -> Answer<$answer> {
            self.inner.$method($($argument),*)
        })*
    };
}

#[deny(clippy::missing_trait_methods, reason = "a default would hide the inner context's answer")]
impl<S: Context, C: Context + ?Sized> Context for Layered<'_, S, C> {
    ask_inner! {
        height() -> u32;
        total_coins() -> u64;
        slash() -> bool;
        oracle_root() -> [u8; 32];
        accounts_root() -> [u8; 32];
        channels_root() -> [u8; 32];
        caller() -> Vec<u8>;
        address_of_id(id: &[u8]) -> Vec<u8>;
        address_of_key(key: &[u8]) -> Vec<u8>;
        tx_hash() -> [u8; 32];
        tx_field(number: u32) -> Value;
        check_signature(signature: &[u8], data: &[u8], key: &[u8]) -> SignatureCheck;
        check_proof(root: &[u8], proof: &[u8], value: &[u8]) -> bool;
    }

    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        if number < FIRST_NUMBER { self.inner.host(number, call) } else { self.standard.host(number, call) }
    }
}
