//! What a chain allows a script to do and to cost.

use core::{error::Error, fmt};

use super::{
    crypto::Scheme,
    gas,
    opcode::{Opcode, OpcodeSet},
};

/// The most that `max_ram` and `max_script_bytes` may be.
pub(crate) const MAX_BYTES: u64 = 1 << 30;
/// The most that `max_functions` and `max_variables` may be.
pub(crate) const MAX_COUNT: u64 = 1 << 20;

/// The switches, limits and chain-specific prices of a run. Start from a preset and set fields.
///
/// ```
/// use tollscript::{Opcode, Policy};
///
/// let mut policy = Policy::contract();
/// policy.loops = false;
/// policy.max_gas = 500_000;
/// policy.deny = policy.deny.with(Opcode::TxField);
/// assert!(policy.validate().is_ok());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Policy {
    /// The version of the rules. Store it with each locked script. Presets always say 1.
    pub version: u32,
    /// Allows backward jumps and recursion.
    pub loops: bool,
    /// Allows defining and calling functions.
    pub functions: bool,
    /// Allows `host`, which runs the embedder's functions.
    pub host: bool,
    /// Rejects a signature that is neither valid nor empty, where otherwise it would give 0.
    pub strict_signatures: bool,
    /// Makes `verify` reject a final stack of more than one value.
    pub clean_stack: bool,
    /// The longest script, and the longest witness. At most 1 GiB.
    pub max_script_bytes: u64,
    /// The gas for witness and script together.
    pub max_gas: u64,
    /// The most RAM in use after any instruction. At most 1 GiB.
    pub max_ram: u64,
    /// The most distinct functions. At most 2^20.
    pub max_functions: u32,
    /// The highest variable slot. At most 2^20.
    pub max_variables: u32,
    /// Opcodes that may not appear, even in dead code.
    pub deny: OpcodeSet,
    /// The price of checking one signature, before its data.
    pub signature_gas: u64,
    /// The price of each step of a Merkle proof.
    pub proof_step_gas: u64,
    /// The price of asking for an address or a transaction field.
    pub lookup_gas: u64,
    /// Accepts only the one canonical witness for a stack and a set of functions, so that a relayer
    /// cannot pad it. [`canonicalize_witness`](crate::canonicalize_witness) writes that form.
    pub canonical_witness: bool,
    /// What `verify_sig` checks signatures by. Set `signature_gas` to match.
    pub scheme: Scheme,
}

impl Policy {
    /// The names that [`preset`](Self::preset) knows: the three general presets, strictest first,
    /// and then that of the standard transaction.
    pub const PRESETS: &'static [&'static str] =
        &["transaction", "contract", "program", "standard"];

    /// For spends, and the default: no loops, no functions, and no opcode that reads a meter, so
    /// that tightening it can never make a rejected spend valid.
    pub const fn transaction() -> Self {
        Self {
            version: 1,
            loops: false,
            functions: false,
            host: false,
            strict_signatures: true,
            clean_stack: true,
            max_script_bytes: 10_000,
            max_gas: 1_000_000,
            max_ram: 256 << 10,
            max_functions: 256,
            max_variables: 256,
            deny: OpcodeSet::new()
                .with(Opcode::Gas)
                .with(Opcode::Ram)
                .with(Opcode::ManyVars),
            signature_gas: gas::SIGNATURE,
            proof_step_gas: gas::PROOF_STEP,
            lookup_gas: gas::LOOKUP,
            canonical_witness: false,
            scheme: Scheme::ED25519,
        }
    }

    /// For contracts: loops and functions, but no host calls.
    pub const fn contract() -> Self {
        Self {
            loops: true,
            functions: true,
            clean_stack: false,
            max_script_bytes: 65_536,
            max_gas: 100_000_000,
            max_ram: 16 << 20,
            max_variables: 1_024,
            deny: OpcodeSet::new(),
            ..Self::transaction()
        }
    }

    /// For programs off the chain: everything on, and wide limits.
    pub const fn program() -> Self {
        Self {
            host: true,
            strict_signatures: false,
            max_script_bytes: 16 << 20,
            max_gas: 10_000_000_000,
            max_ram: 256 << 20,
            max_functions: 65_536,
            max_variables: 1 << 20,
            ..Self::contract()
        }
    }

    /// For the standard transaction: [`transaction`](Self::transaction) with functions and
    /// canonical witnesses.
    pub const fn standard() -> Self {
        Self {
            functions: true,
            canonical_witness: true,
            ..Self::transaction()
        }
    }

    /// The preset called `name`.
    pub fn preset(name: &str) -> Option<Self> {
        match name {
            "transaction" => Some(Self::transaction()),
            "contract" => Some(Self::contract()),
            "program" => Some(Self::program()),
            "standard" => Some(Self::standard()),
            _ => None,
        }
    }

    /// What `opcode` costs under this policy's version, before any price for its operands.
    pub const fn base_gas(&self, opcode: Opcode) -> u64 {
        opcode.row().gas as u64
    }

    /// Checks the version and the limits. Every run does so first.
    ///
    /// # Errors
    /// Names the first field that is out of range.
    #[inline]
    pub fn validate(&self) -> Result<(), PolicyError> {
        if self.version != 1 {
            return Err(PolicyError::UnknownVersion(self.version));
        }
        let at_most = |field: &'static str, value: u64, most: u64| -> Result<(), PolicyError> {
            if value > most {
                Err(PolicyError::TooLarge { field, most })
            } else {
                Ok(())
            }
        };
        at_most("max_script_bytes", self.max_script_bytes, MAX_BYTES)?;
        at_most("max_ram", self.max_ram, MAX_BYTES)?;
        at_most("max_functions", self.max_functions.into(), MAX_COUNT)?;
        at_most("max_variables", self.max_variables.into(), MAX_COUNT)
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self::transaction()
    }
}

/// Why a [`Policy`] is refused. A run reports it as the cause of a
/// [`NodeFailure`](crate::NodeFailure).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PolicyError {
    /// This release does not have that version of the rules.
    UnknownVersion(u32),
    /// A limit is above what the rules allow.
    #[non_exhaustive]
    TooLarge {
        /// The field's name.
        field: &'static str,
        /// The most that it may be.
        most: u64,
    },
}

impl fmt::Display for PolicyError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVersion(version) => write!(out, "unknown rules version {version}"),
            Self::TooLarge { field, most } => write!(out, "`{field}` may be at most {most}"),
        }
    }
}

impl Error for PolicyError {}
