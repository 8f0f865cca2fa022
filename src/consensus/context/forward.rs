//! A pointer to a context is a context, so a block's spends can own, borrow or share theirs.

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use super::{Answer, Context, HostCall, SignatureCheck};
use crate::consensus::value::Value;

macro_rules! forward {
    ($pointer:ty) => {
        forward! { $pointer:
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
            host(number: u32, call: &mut HostCall<'_>) -> ();
        }
    };
    ($pointer:ty: $($method:ident($($name:ident: $kind:ty),*) -> $answer:ty;)*) => {
        // A method that is left out would answer with the default, behind the chain's back.
        #[deny(clippy::missing_trait_methods)]
        impl<C: Context + ?Sized> Context for $pointer {
            $(fn $method(&self, $($name: $kind),*) -> Answer<$answer> {
                (**self).$method($($name),*)
            })*
        }
    };
}

forward!(&C);
forward!(Box<C>);
forward!(Arc<C>);
