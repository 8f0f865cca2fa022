//! Why a call gives no result. A rejection is a result, and is not here.

use std::fmt::Display;

use tollscript::{NodeFailure, lang::Diagnostic, toll::SpendError};

use crate::data::{Data, record};

#[derive(Debug)]
pub enum Error {
    /// An argument is wrong.
    Input(String),
    /// A source does not compile.
    Compile(Diagnostic),
    /// The planner makes no witness.
    Spend(SpendError),
    /// There is no verdict.
    Node(NodeFailure),
}

impl Error {
    pub(crate) fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    /// The name of the exception, and what to make it from.
    pub fn into_record(self) -> Data {
        match self {
            Self::Input(message) => record!(InputError { message: message }),
            Self::Compile(diagnostic) => record!(CompileError {
                diagnostic: &diagnostic
            }),
            Self::Spend(error) => {
                let missing = match &error {
                    SpendError::Unsatisfiable(paths) => &paths[..],
                    _ => &[],
                };
                let missing = missing.iter().map(|path| {
                    record!(Missing {
                        path: &*path.path,
                        needs: Data::from_iter(path.needs.iter().map(String::as_str)),
                    })
                });
                record!(SpendError {
                    message: error.to_string(),
                    kind: error.name(),
                    missing: Data::from_iter(missing),
                })
            }
            Self::Node(failure) => record!(NodeFailure {
                message: failure.to_string()
            }),
        }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Compile(diagnostic)
    }
}

impl From<NodeFailure> for Error {
    fn from(failure: NodeFailure) -> Self {
        Self::Node(failure)
    }
}

impl From<SpendError> for Error {
    fn from(error: SpendError) -> Self {
        match error {
            SpendError::Invalid(why) => Self::input(why.message()),
            SpendError::Node(failure) => Self::Node(failure),
            _ => Self::Spend(error),
        }
    }
}
