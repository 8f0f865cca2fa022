//! The ways in which a path ends early.

use crate::{consensus::error::ErrorKind, tooling::analysis::report::GapKind};

/// Why a path goes no further.
#[derive(Clone, Copy)]
pub(crate) enum Stop {
    /// Every run along it is rejected.
    Fault(ErrorKind),
    /// No run takes it.
    Impossible,
    /// Runs may go on, but the analysis cannot.
    Gap(GapKind),
}

impl Stop {
    pub(crate) const SPENT: Self = Self::Gap(GapKind::TooComplex);
}

impl From<ErrorKind> for Stop {
    fn from(kind: ErrorKind) -> Self {
        Self::Fault(kind)
    }
}

pub(crate) type Step<T = ()> = Result<T, Stop>;
