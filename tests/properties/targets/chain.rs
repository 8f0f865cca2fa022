//! A context that uses every hook: host functions, a signature scheme, and failures of the node.

use std::sync::LazyLock;

use tollscript::{
    Answer, Context, ContextError, Facts, HostCall, SignatureCheck, Value, fuzzing::Generator,
};

/// Writes spends that call [`Chain`]'s host functions.
pub(super) static GENERATOR: LazyLock<Generator> = LazyLock::new(|| {
    [(1, 1, 1), (2, 2, 0), (3, 0, 2), (4, 1, 1), (5, 1, 1)]
        .into_iter()
        .fold(Generator::new(), |generator, (number, pops, pushes)| {
            generator.host_function(number, pops, pushes)
        })
});

/// The field that this node has pruned.
pub(super) const PRUNED_FIELD: u32 = 7;
const TOO_DEEP_FIELD: u32 = 6;

pub(super) struct Chain<'a>(pub(super) &'a Facts);

macro_rules! from_facts {
    ($($fact:ident: $answer:ty,)*) => {
        $(fn $fact(&self) -> Answer<$answer> { self.0.$fact() })*
    };
}

fn nested(depth: u32) -> Value {
    (0..depth).fold(Value::int(0), |inner, _| Value::list([inner]))
}

impl Context for Chain<'_> {
    from_facts! {
        height: u32, total_coins: u64, slash: bool, caller: Vec<u8>, tx_hash: [u8; 32],
        oracle_root: [u8; 32], accounts_root: [u8; 32], channels_root: [u8; 32],
    }

    fn address_of_id(&self, id: &[u8]) -> Answer<Vec<u8>> {
        self.0.address_of_id(id)
    }

    fn tx_field(&self, number: u32) -> Answer<Value> {
        match number {
            PRUNED_FIELD => Err(ContextError::node("pruned")),
            TOO_DEEP_FIELD => Ok(nested(65)),
            _ => self.0.tx_field(number),
        }
    }

    fn check_signature(
        &self,
        signature: &[u8],
        data: &[u8],
        _key: &[u8],
    ) -> Answer<SignatureCheck> {
        Ok(match data.len() {
            1 if signature[0] < 128 => SignatureCheck::Valid,
            1 => SignatureCheck::Invalid,
            _ => SignatureCheck::Ed25519,
        })
    }

    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        match number {
            1 => {
                let length = call.pop_int()? % 300;
                call.charge(length.into())?;
                call.push(Value::binary(&vec![1; length as usize]))
            }
            2 => call.pop().and_then(|_| call.pop()).map(drop),
            3 => {
                call.push(Value::long(
                    (call.gas_left() ^ call.ram_left() << 32).cast_signed(),
                ))?;
                call.push(Value::int(call.stack().len() as u32))
            }
            // It swallows its errors, which must not save the script.
            4 => {
                let depth = call.pop_int().unwrap_or(0) % 67;
                call.push(nested(depth)).or(Ok(()))
            }
            5 => match call.pop_int()? {
                PRUNED_FIELD => Err(ContextError::node("the disk is gone")),
                number => call
                    .push(Value::long(number.into()))
                    .and_then(|()| call.pop_long())
                    .and_then(|long| call.push(Value::long(-long))),
            },
            _ => Err(ContextError::UNAVAILABLE),
        }
    }
}
