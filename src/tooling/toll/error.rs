//! Why there is no spend.

use std::{error::Error, fmt};

use crate::{consensus::error::NodeFailure, tooling::lang::Diagnostic};

/// Why no witness, plan or signature was made.
#[derive(Debug)]
#[non_exhaustive]
pub enum SpendError {
    /// No way is open to this spender. There is an item for each path that was tried.
    Unsatisfiable(Vec<Missing>),
    /// There is a way, but it needs more gas than the input or the policy allows.
    #[non_exhaustive]
    GasLimit {
        /// The gas of the cheapest way.
        needed: u64,
        /// What is allowed.
        limit: u64,
    },
    /// There is a way, but it passes another limit of the policy, such as that on RAM.
    Rejected(Diagnostic),
    /// Something that was given is wrong: a name, an argument, a key, a signature or a file.
    Invalid(Diagnostic),
    /// The context failed.
    Node(NodeFailure),
}

/// What one path lacks. It displays as `refund: height 1,000 or more`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Missing {
    /// The path's name.
    pub path: String,
    /// For people: each thing that its nearest way lacks.
    pub needs: Vec<String>,
}

impl SpendError {
    /// A fixed name for its kind, such as `unsatisfiable`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Unsatisfiable(_) => "unsatisfiable",
            Self::GasLimit { .. } => "gas_limit_too_low",
            Self::Rejected(_) => "rejected",
            Self::Invalid(_) => "invalid",
            Self::Node(_) => "node_failure",
        }
    }

    pub(super) fn invalid(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Invalid(Diagnostic::error(message).with_hint(hint))
    }
}

impl From<NodeFailure> for SpendError {
    fn from(failure: NodeFailure) -> Self {
        Self::Node(failure)
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.path, self.needs.join("; "))
    }
}

impl fmt::Display for SpendError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsatisfiable(paths) => {
                out.write_str("no path can be taken; each lacks this:")?;
                paths.iter().try_for_each(|path| write!(out, "\n  {path}"))
            }
            Self::GasLimit { needed, limit } => {
                write!(
                    out,
                    "the spend needs {needed} gas, and its gas limit is {limit}"
                )
            }
            Self::Rejected(diagnostic) | Self::Invalid(diagnostic) => diagnostic.fmt(out),
            Self::Node(failure) => failure.fmt(out),
        }
    }
}

impl Error for SpendError {}
