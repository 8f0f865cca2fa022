//! Contexts that hand questions on. A pointer to a context is a context, so a block's spends can
//! own, borrow or share theirs.

use alloc::{boxed::Box, rc::Rc, sync::Arc};

use super::interface::Context;

/// Writes methods of [`Context`] that ask `$inner`. `facts` is all but `signatures` and `host`.
///
/// Deny `clippy::missing_trait_methods` where it is used: a method that is left out would answer
/// with the default, behind the chain's back.
macro_rules! forward {
    ($($group:ident),+ to |$this:ident| $inner:expr) => {
        $($crate::consensus::context::forward!(@$group $this $inner);)+
    };
    (@facts $this:ident $inner:expr) => {
        $crate::consensus::context::forward! { @methods $this $inner;
            height() -> u32;
            total_coins() -> u64;
            slash() -> bool;
            oracle_root() -> [u8; 32];
            accounts_root() -> [u8; 32];
            channels_root() -> [u8; 32];
            caller() -> alloc::vec::Vec<u8>;
            address_of_id(id: &[u8]) -> alloc::vec::Vec<u8>;
            address_of_key(key: &[u8]) -> alloc::vec::Vec<u8>;
            tx_hash() -> [u8; 32];
            tx_field(number: u32) -> $crate::Value;
            check_proof(root: &[u8], proof: &[u8], value: &[u8]) -> bool;
        }
    };
    (@signatures $this:ident $inner:expr) => {
        $crate::consensus::context::forward! { @methods $this $inner;
            check_signature(signature: &[u8], data: &[u8], key: &[u8]) -> $crate::SignatureCheck;
        }
    };
    (@host $this:ident $inner:expr) => {
        $crate::consensus::context::forward! { @methods $this $inner;
            host(number: u32, call: &mut $crate::HostCall<'_>) -> ();
        }
    };
    (@methods $this:ident $inner:expr; $($method:ident($($name:ident: $kind:ty),*) -> $answer:ty;)*) => {
        $(fn $method(&self, $($name: $kind),*) -> $crate::Answer<$answer> {
            let $this = self;
            $inner.$method($($name),*)
        })*
    };
}

pub(crate) use forward;

macro_rules! pointers {
    ($($pointer:ty),*) => {
        $(#[deny(clippy::missing_trait_methods)]
        impl<C: Context + ?Sized> Context for $pointer {
            forward!(facts, signatures, host to |pointer| **pointer);
        })*
    };
}

pointers!(&C, &mut C, Box<C>, Rc<C>, Arc<C>);
