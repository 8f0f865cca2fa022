//! A script that is decoded once and run many times.

use alloc::{boxed::Box, vec::Vec};
use core::{error::Error, fmt};

use super::{decoder::DecodeError, gate, layout::Layout};
use crate::consensus::{
    error::{ErrorKind, Part, Rejection},
    policy::{MAX_BYTES, Policy, PolicyError},
};

/// A decoded script, which threads can share without slowing each other. It gives the same
/// results, gas included, as its bytes do.
///
/// Decoding here is not metered, so bound the length of untrusted bytes first.
///
/// ```
/// use tollscript::{Facts, Policy, Script, verify};
///
/// let script = Script::new([0x8e, 0x3b]); // 2 ==2
/// script.check(&Policy::transaction())?;
/// for (witness, accepted) in [([0x8e], true), ([0x8f], false)] {
///     let verdict = verify(&script, &witness, &Facts::default(), &Policy::transaction())?;
///     assert_eq!(verdict.is_accepted(), accepted);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Script {
    code: Box<[u8]>,
    /// A fault is kept for the run, where one of the witness may come before it.
    layout: Result<Layout, DecodeError>,
}

impl Script {
    /// Decodes `code`. If it is invalid, [`check`](Self::check) and every run say so.
    pub fn new(code: impl Into<Box<[u8]>>) -> Self {
        let code = code.into();
        let layout = if code.len() as u64 > MAX_BYTES {
            // No policy allows it, and its offsets would not fit a layout.
            Err(DecodeError::new(
                ErrorKind::ScriptTooLarge,
                MAX_BYTES as usize,
            ))
        } else {
            Layout::of(&code)
        };
        Self { code, layout }
    }

    /// The bytecode.
    pub fn bytes(&self) -> &[u8] {
        &self.code
    }

    /// Checks size, bytes, nesting, jumps and `policy`'s switches, without running anything.
    ///
    /// # Errors
    /// The policy is invalid, or the script has such a fault.
    pub fn check(&self, policy: &Policy) -> Result<(), CheckError> {
        policy.validate().map_err(CheckError::Policy)?;
        self.check_stages(policy)
            .map_err(|fault| CheckError::Rejected(fault.rejection(Part::Script, &self.code, 0)))
    }

    fn check_stages(&self, policy: &Policy) -> Result<(), DecodeError> {
        gate::check_size(&self.code, policy)?;
        gate::check(&self.code, self.layout()?, Part::Script, policy)
    }

    #[inline]
    fn layout(&self) -> Result<&Layout, DecodeError> {
        self.layout.as_ref().map_err(|fault| *fault)
    }
}

/// Why [`Script::check`] does not pass a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckError {
    /// The script's first fault. No witness can spend a coin that it locks under this policy.
    Rejected(Rejection),
    /// The policy is invalid, or of a version that this release lacks. That is no verdict.
    Policy(PolicyError),
}

impl fmt::Display for CheckError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rejected(rejection) => rejection.fmt(out),
            Self::Policy(fault) => write!(out, "no verdict: {fault}"),
        }
    }
}

impl Error for CheckError {}

/// A script to run: a reference to either its bytes or a [`Script`] converts into this.
#[derive(Clone, Copy, Debug)]
pub struct ScriptRef<'a> {
    code: &'a [u8],
    decoded: Option<&'a Script>,
}

impl<'a> ScriptRef<'a> {
    #[inline(always)]
    pub(crate) fn bytes(self) -> &'a [u8] {
        self.code
    }

    /// What decoding gave, if that was done ahead.
    #[inline(always)]
    pub(crate) fn decoded(self) -> Option<Result<&'a Layout, DecodeError>> {
        self.decoded.map(Script::layout)
    }
}

impl<'a> From<&'a Script> for ScriptRef<'a> {
    fn from(script: &'a Script) -> Self {
        Self {
            code: &script.code,
            decoded: Some(script),
        }
    }
}

impl<'a> From<&'a [u8]> for ScriptRef<'a> {
    fn from(code: &'a [u8]) -> Self {
        Self {
            code,
            decoded: None,
        }
    }
}

impl<'a, const N: usize> From<&'a [u8; N]> for ScriptRef<'a> {
    fn from(code: &'a [u8; N]) -> Self {
        code.as_slice().into()
    }
}

impl<'a> From<&'a Vec<u8>> for ScriptRef<'a> {
    fn from(code: &'a Vec<u8>) -> Self {
        code.as_slice().into()
    }
}
