//! What a spend may do by the contract, and yet loses a coin.

use std::cell::LazyCell;

use super::{assets::Assets, contract::Contract};
use crate::{
    consensus::transaction::{Address, TransactionFile},
    tooling::lang::{
        Diagnostic,
        toll::{
            literals::read_literal,
            rules::{FalseAddresses, needs_state},
            types::Type,
        },
    },
};

impl Contract {
    /// A warning for each address among the arguments that is really a key of the contract or of
    /// the spender, or the hash of one.
    #[doc(hidden)]
    pub fn doubtful_arguments(&self, assets: &Assets) -> Vec<Diagnostic> {
        let false_addresses = LazyCell::new(|| {
            let mut known = FalseAddresses::of(&self.program().contract);
            for key in assets.keys.keys().chain(&assets.expected_signers) {
                known.add(*key);
            }
            known
        });
        let is_address = |name: &str| {
            let mut declared = self.paths().iter().flat_map(|path| &path.arguments);
            declared.any(|(one, _)| one.ty == Type::Address && self.text(one.name) == name)
        };
        let given = assets.arguments.iter().filter(|(name, _)| is_address(name));
        let warnings = given.filter_map(|(name, literal)| {
            let address = read_literal(name, literal, &Type::Address, None).ok()?;
            false_addresses.warning(name, &address.as_bytes()?)
        });
        warnings.collect()
    }

    /// A warning for each output that pays this contract without the `state` that all its paths read.
    #[doc(hidden)]
    pub fn doubtful_outputs(&self, file: &TransactionFile) -> Vec<Diagnostic> {
        let contract = &self.program().contract;
        if !needs_state(contract) {
            return Vec::new();
        }
        let fields = contract.state.iter();
        let needed: usize = fields.map(|field| field.ty.lengths().most as usize).sum();
        let policies = file.chain.policies();
        let own: Vec<Address> = policies.map(|(number, ..)| self.address(number)).collect();

        let outputs = file.transaction.body.outputs.iter().enumerate();
        let stuck = outputs
            .filter(|(_, output)| own.contains(&output.address) && output.data.len() != needed);
        let warnings = stuck.map(|(index, output)| {
            let message = format!(
                "output {index} pays this contract with {} bytes of data, and its `state` has {needed}",
                output.data.len()
            );
            Diagnostic::warning(message)
                .with_code("lost_output")
                .with_note("every path reads `state`, so that coin may never be spent")
                .with_hint("give the output its data, and send any change elsewhere")
        });
        warnings.collect()
    }
}
