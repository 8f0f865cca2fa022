//! Why a transaction or a block is not valid.

use core::{error::Error, fmt};

use crate::consensus::error::Rejection;

macro_rules! refusal_kinds {
    ($($variant:ident $name:literal $meaning:literal;)*) => {
        /// The kind of a [`Refusal`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum RefusalKind {
            $(#[doc = concat!("`", $name, "`: ", $meaning, ".")] $variant,)*
        }

        impl RefusalKind {
            /// Every kind.
            pub const ALL: &'static [RefusalKind] = &[$(Self::$variant),*];

            /// Its name in the specification and in JSON, such as `missing_coin`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it means, in a few words for people.
            pub const fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* }
            }
        }
    };
}

refusal_kinds! {
    TooLarge "too_large" "the transaction has more bytes than the chain's gas limit can pay for";
    Malformed "malformed" "it is no transaction of format 1 with at least one input";
    DataTooLarge "data_too_large" "an output's data, or `extra`, is longer than the chain allows";
    DuplicateCoin "duplicate_coin" "an earlier input spends the same coin";
    BadPolicy "bad_policy" "the chain has no policy of this number at this height";
    BadGasLimit "bad_gas_limit" "the gas limit is above the policy's, or does not pay for the bytes of script and witness";
    TooMuchGas "too_much_gas" "the transaction's gas is above the chain's limit";
    BadHeight "bad_height" "the height is outside min_height to max_height";
    MissingCoin "missing_coin" "the coin is spent, or never was";
    WrongScript "wrong_script" "the script and policy number do not give the coin's address";
    TooYoung "too_young" "the coin is younger than min_age, or cannot be spent yet";
    BadAmount "bad_amount" "an output is too small, the outputs exceed the coins, or the coins reach 2^63";
    Refused "refused" "the chain's own rule refuses the transaction";
    Rejected "rejected" "the script rejects the spend";
    TooMuchBlockGas "too_much_block_gas" "the block's gas is above the chain's limit";
}

impl RefusalKind {
    /// The kind with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    /// The refusal that blames the input at `index`.
    pub(super) fn at_input(self, index: usize) -> Refusal {
        Refusal {
            input: Some(index),
            ..self.into()
        }
    }
}

impl fmt::Display for RefusalKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// Why a transaction or a block is not valid. That it is not is consensus; these details are for
/// people.
///
/// A node that remembers a refusal keys it by the whole hash, since a relayer can spoil a witness
/// and leave the id as it was. It forgets it when the tip changes, and never judges a block by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Refusal {
    /// The first rule that is broken.
    pub kind: RefusalKind,
    /// In a block, the place of the first invalid transaction, from 0.
    pub transaction: Option<usize>,
    /// The place of the input at fault, from 0, if the rule is about one.
    pub input: Option<usize>,
    /// For [`RefusalKind::Rejected`], what the script said.
    pub rejection: Option<Rejection>,
}

impl From<RefusalKind> for Refusal {
    fn from(kind: RefusalKind) -> Self {
        Self {
            kind,
            transaction: None,
            input: None,
            rejection: None,
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.kind)?;
        if let Some(input) = self.input {
            write!(out, " at input {input}")?;
        }
        if let Some(transaction) = self.transaction {
            write!(out, " in transaction {transaction}")?;
        }
        match self.rejection {
            Some(rejection) => write!(out, ": {rejection}"),
            None => write!(out, ": {}", self.kind.meaning()),
        }
    }
}

impl Error for Refusal {}
