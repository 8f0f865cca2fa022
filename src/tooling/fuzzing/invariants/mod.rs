//! What holds for every spend, under every context that answers the same each time it is asked.

mod canonical;
mod encoding;
mod ending;
mod finding;
mod limits;
mod recount;
mod sameness;
mod tuning;

use core::{error::Error, fmt};

use super::spend::Spend;
use crate::Context;

/// A promise of the rules that a [`Spend`] can be held against.
///
/// A check runs the spend up to about twenty times, so give it a `max_gas` that you can wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Invariant {
    /// Each [`Engine`](crate::Engine) gives the same verdict, and after a rejection the same
    /// stacks, variables and calls. That holds too when gas or RAM runs out on the way.
    EnginesAgree,
    /// A [`Stepper`](crate::Stepper), a decoded [`Script`](crate::Script) and a
    /// [`Machine`](crate::Machine) that has run before all end as a new machine does.
    EntryPointsAgree,
    /// The RAM in use is what a recount of the stacks, variables, calls and functions gives, and
    /// `ram_peak` is the most of it.
    RamRecounts,
    /// An accepted run repeats with its own `gas_used` and `ram_peak` as limits, and fails with one
    /// less of either. Code that could read a meter (`gas`, `ram`, `host`) is exempt.
    LimitsAreExact,
    /// What a policy accepts, a looser one accepts with the same stack. Code that could read a
    /// limit (`gas`, `ram`, `many_vars`, `host`) is exempt.
    StricterAcceptsNoMore,
    /// Encoding the decoded instructions gives the same bytes, and a result that is encoded as a
    /// witness gives the same value.
    EncodingRoundTrips,
    /// `canonical_witness` refuses a witness before the run just if
    /// [`canonicalize_witness`](crate::canonicalize_witness) would change it, and changes no
    /// verdict but to `witness_not_canonical`.
    OneWitnessIsCanonical,
    /// The default engine's [extra work](crate::Machine::extra_work) is at most a sixth of the gas
    /// used, also in a run that is cut short.
    TuningIsBounded,
}

impl Invariant {
    /// Every invariant.
    pub const ALL: &'static [Self] = &[
        Self::EnginesAgree,
        Self::EntryPointsAgree,
        Self::RamRecounts,
        Self::LimitsAreExact,
        Self::StricterAcceptsNoMore,
        Self::EncodingRoundTrips,
        Self::OneWitnessIsCanonical,
        Self::TuningIsBounded,
    ];

    /// Holds `spend` against this invariant, under its own policy and with `context` in place of
    /// its facts. A failure of the node is no violation, as long as it comes each time.
    ///
    /// # Errors
    /// What differed.
    pub fn check(self, spend: &Spend, context: &dyn Context) -> Result<(), Violation> {
        let check = match self {
            Self::EnginesAgree => sameness::engines_agree,
            Self::EntryPointsAgree => sameness::entry_points_agree,
            Self::RamRecounts => recount::ram_recounts,
            Self::LimitsAreExact => limits::limits_are_exact,
            Self::StricterAcceptsNoMore => limits::stricter_accepts_no_more,
            Self::EncodingRoundTrips => encoding::round_trips,
            Self::OneWitnessIsCanonical => canonical::one_witness_is_canonical,
            Self::TuningIsBounded => tuning::tuning_is_bounded,
        };
        check(spend, context).map_err(|detail| Violation {
            invariant: self,
            detail,
        })
    }
}

impl Spend {
    /// Holds this spend against every [`Invariant`]. Pass `&spend.facts` if you have no context.
    ///
    /// # Errors
    /// The first violation.
    pub fn check(&self, context: &dyn Context) -> Result<(), Violation> {
        Invariant::ALL
            .iter()
            .try_for_each(|invariant| invariant.check(self, context))
    }
}

/// A broken [`Invariant`]: a bug in the context or in this library.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    invariant: Invariant,
    detail: String,
}

impl Violation {
    /// Which one is broken.
    pub fn invariant(&self) -> Invariant {
        self.invariant
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} is broken: {}", self.invariant, self.detail)
    }
}

impl Error for Violation {}
