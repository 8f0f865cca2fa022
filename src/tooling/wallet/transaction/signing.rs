//! Signing the inputs that spend a key's coins.

use super::error::TransactionError;
use crate::{
    Value,
    bytecode::Builder,
    tooling::wallet::key::Key,
    transaction::{Address, TransactionFile, key_script},
};

/// The witness of a [`key_script`].
pub(super) fn key_witness(signature: &[u8]) -> Vec<u8> {
    let witness = Builder::new().value(&Value::binary(signature)).finish();
    witness.expect("a signature is far shorter than the longest code")
}

impl Key {
    /// Fills in the script and the witness of each input whose coin is at this key's address, and
    /// gives their places. The body stays as it is, and so do other signers' signatures.
    ///
    /// This signs whatever the file pays: show that first to whoever owns the key.
    ///
    /// # Errors
    /// A coin is missing, or the key is not of the chain's scheme.
    pub fn sign_inputs(&self, file: &mut TransactionFile) -> Result<Vec<usize>, TransactionError> {
        let (key, chain) = (self.scheme(), file.chain.scheme());
        if key != chain {
            return Err(TransactionError::OtherScheme { key, chain });
        }
        let spending = file.spending().ok_or(TransactionError::MissingCoin)?;
        let addresses = spending.coins().iter().map(|coin| coin.output.address);
        let inputs: Vec<(Address, [u8; 32])> = addresses.zip(spending.signing_hashes()).collect();

        let script = key_script(&self.public_key());
        let mut signed = Vec::new();
        let unlocks = file.transaction.unlocks.iter_mut();
        for (index, (unlock, (address, signing_hash))) in unlocks.zip(inputs).enumerate() {
            if Address::of_script(unlock.policy, &script) == address {
                unlock.script = script.clone();
                unlock.witness = key_witness(&self.sign(&signing_hash));
                signed.push(index);
            }
        }
        Ok(signed)
    }
}
