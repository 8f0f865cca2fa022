//! What a context answers, and why it may not.

use alloc::boxed::Box;
use core::{error::Error, fmt};

use crate::consensus::error::{ErrorKind, NodeFailure};

/// What a [`Context`](crate::Context) answers.
pub type Answer<T> = Result<T, ContextError>;

/// A context's word on a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignatureCheck {
    /// The library is to check it, by [`Policy::scheme`](crate::Policy::scheme). The name is that
    /// of the default scheme.
    Ed25519,
    /// The context's own scheme accepts it.
    Valid,
    /// The context's own scheme refuses it.
    Invalid,
}

/// Why a [`Context`](crate::Context) gives no answer.
#[derive(Debug)]
#[non_exhaustive]
pub enum ContextError {
    /// Every node would fail here, so the script is rejected with this kind.
    Reject(ErrorKind),
    /// Only this node fails, so there is no verdict.
    Node(NodeFailure),
}

impl ContextError {
    /// The chain has no such fact. For one that this node has pruned or not yet synced, use
    /// [`node`](Self::node).
    pub const UNAVAILABLE: Self = Self::Reject(ErrorKind::Unavailable);

    /// The node's own failure, from an error or a message.
    pub fn node(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Node(NodeFailure::new(cause))
    }
}

impl From<ErrorKind> for ContextError {
    fn from(kind: ErrorKind) -> Self {
        Self::Reject(kind)
    }
}

impl From<NodeFailure> for ContextError {
    fn from(failure: NodeFailure) -> Self {
        Self::Node(failure)
    }
}

impl fmt::Display for ContextError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reject(kind) => write!(out, "{kind}: {}", kind.meaning()),
            Self::Node(failure) => failure.fmt(out),
        }
    }
}

impl Error for ContextError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match self {
            Self::Reject(_) => None,
            Self::Node(failure) => failure.source(),
        }
    }
}
