//! A compiled contract.

use super::error::SpendError;
use crate::{
    consensus::{
        context::Context,
        policy::Policy,
        transaction::{Address, Chain, Spending, TransactionFile},
        value::Value,
    },
    tooling::lang::{
        Compiled, Diagnostic, Language, Options, Source, compile,
        source::Span,
        toll::{
            compile::{policy_of, program_of},
            contract::Path,
            literals::write_literal,
            program::Program,
            types::Type,
        },
    },
};

/// A Toll contract with all its parameters given.
#[derive(Clone, Debug)]
pub struct Contract {
    script: Compiled,
    pub(super) policy: Policy,
    pub(super) prefix: Option<String>,
}

impl Contract {
    /// Compiles `source`, with [`Options::defines`] as its parameters.
    ///
    /// # Errors
    /// The first compile error.
    pub fn compile(source: &Source, options: &Options) -> Result<Self, Diagnostic> {
        Ok(Self::of(compile(source, Language::Toll, options)?, options))
    }

    /// `script` is from Toll.
    pub(super) fn of(script: Compiled, options: &Options) -> Self {
        Self {
            script,
            policy: policy_of(options),
            prefix: options.address_prefix.clone(),
        }
    }

    /// The script, with its bytecode, source map and warnings.
    pub fn script(&self) -> &Compiled {
        &self.script
    }

    /// Where to pay it, on a chain that knows its policy by this number.
    /// [`Chain::STANDARD_POLICY`](crate::transaction::Chain::STANDARD_POLICY) is the usual one.
    pub fn address(&self, policy_number: u32) -> Address {
        Address::of_script(policy_number, self.script.bytecode())
    }

    pub(super) fn program(&self) -> &Program {
        program_of(&self.script).expect("a script from Toll has its program")
    }

    pub(super) fn paths(&self) -> &[Path] {
        &self.program().contract.paths
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.script.source().slice(span)
    }

    pub(super) fn path_name(&self, path: usize) -> String {
        self.text(self.paths()[path].name).to_owned()
    }

    /// `value` as a literal. An address is in bech32m if the chain's prefix is known.
    pub(super) fn literal(&self, value: &Value, ty: &Type) -> String {
        let with_prefix = |prefix: &String| Chain::new([0; 32]).with_prefix(prefix).ok();
        let chain = self.prefix.as_ref().and_then(with_prefix);
        write_literal(value, ty, chain.as_ref())
    }

    /// The transaction's facts and the input's policy, if that input spends this contract.
    pub(super) fn input<'a>(
        &self,
        file: &'a TransactionFile,
        index: usize,
    ) -> Result<(Spending<'a>, &'a Policy), SpendError> {
        let spending = file.spending().ok_or_else(|| {
            let hint = "give each input its `spends`, as a signature covers every spent amount";
            SpendError::invalid("the transaction's coins are not all known", hint)
        })?;
        let unlocks = &file.transaction.unlocks;
        let Some((coin, unlock)) = spending.coins().get(index).zip(unlocks.get(index)) else {
            let hint = format!("it has {}, counted from 0", unlocks.len());
            return Err(SpendError::invalid(
                format!("the transaction has no input {index}"),
                hint,
            ));
        };
        let policy = file.chain.policy(unlock.policy).ok_or_else(|| {
            let message = format!("the chain has no policy {}", unlock.policy);
            SpendError::invalid(message, format!("correct the `policy` of input {index}"))
        })?;
        let own = self.address(unlock.policy);
        if coin.output.address != own {
            let (theirs, own) = (
                coin.output.address.to_text(&file.chain),
                own.to_text(&file.chain),
            );
            let message =
                format!("input {index} spends a coin at {theirs}, but the contract is at {own}");
            let hint =
                "check the index, and that the source and parameters are those that made the coin";
            return Err(SpendError::invalid(message, hint));
        }
        Ok((spending, policy))
    }
}

/// The facts of an input that [`Contract::input`] has found.
pub(super) fn facts_of<'a>(spending: &'a Spending<'_>, index: usize) -> impl Context + 'a {
    // No Toll script asks for the height.
    spending.context(index, 0).expect("the input is there")
}
