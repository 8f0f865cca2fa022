//! How a command ends.

use std::{fmt::Display, io, process::ExitCode};

use tollscript::{NodeFailure, Part, lang::Diagnostic};

pub(crate) const REJECTED: u8 = 1;
pub(crate) const TROUBLE: u8 = 2;
pub(crate) const DRY_RUN_PASSED: u8 = 3;
pub(crate) const DRY_RUN_STOPPED: u8 = 4;
/// What a shell reports for SIGPIPE. It is not 0, since the verdict may never have been reached.
pub(crate) const CLOSED_PIPE: u8 = 141;

pub(crate) type Exit = Result<ExitCode, Stop>;

pub(crate) fn status(accepted: bool) -> ExitCode {
    if accepted {
        ExitCode::SUCCESS
    } else {
        REJECTED.into()
    }
}

/// Why a command ends without a result.
#[derive(Debug)]
pub(crate) enum Stop {
    Message(String),
    Compile {
        part: Part,
        error: Diagnostic,
        as_json: bool,
    },
    ClosedPipe,
}

impl Stop {
    pub(crate) fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }

    /// A fault of the file or flag called `name`.
    pub(crate) fn at(name: impl Display, cause: impl Display) -> Self {
        Self::Message(format!("{name}: {cause}"))
    }

    /// A compile error of the script.
    pub(crate) fn in_script(error: Diagnostic) -> Self {
        Self::Compile {
            part: Part::Script,
            error,
            as_json: false,
        }
    }

    /// Under `--json`, a compile error is a result object.
    pub(crate) fn in_json(self, as_json: bool) -> Self {
        match self {
            Self::Compile { part, error, .. } => Self::Compile {
                part,
                error,
                as_json,
            },
            other => other,
        }
    }
}

/// For the standard streams, which name themselves. An error of a file goes through [`Stop::at`], which names it.
impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Self {
        if is_closed_pipe(&cause) {
            Self::ClosedPipe
        } else {
            Self::new(cause)
        }
    }
}

impl From<NodeFailure> for Stop {
    fn from(failure: NodeFailure) -> Self {
        if failure.cause().downcast_ref().is_some_and(is_closed_pipe) {
            Self::ClosedPipe
        } else {
            Self::new(failure)
        }
    }
}

fn is_closed_pipe(cause: &io::Error) -> bool {
    cause.kind() == io::ErrorKind::BrokenPipe
}
