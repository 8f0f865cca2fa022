//! The languages, and what a source is given from outside.

use std::{collections::BTreeMap, fmt};

use crate::consensus::policy::Policy;

/// A source language. All compile to the one bytecode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Chalang's Forth with additions, which is also the assembly language.
    Forth,
    /// SplashCode.
    Splash,
    /// SHREK.
    Shrek,
    /// NotSoGood.
    Nsg,
    /// Simplelang.
    Slg,
    /// Toll, the contract language.
    Toll,
}

impl Language {
    /// Every language.
    pub const ALL: &'static [Language] = &[
        Self::Forth,
        Self::Splash,
        Self::Shrek,
        Self::Nsg,
        Self::Slg,
        Self::Toll,
    ];

    /// Its name for `--lang` and in a case, such as `forth`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Forth => "forth",
            Self::Splash => "splash",
            Self::Shrek => "shrek",
            Self::Nsg => "nsg",
            Self::Slg => "slg",
            Self::Toll => "toll",
        }
    }

    /// The extension of its files, without the dot.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Forth => "fs",
            Self::Splash => "sc",
            Self::Shrek | Self::Nsg | Self::Slg | Self::Toll => self.name(),
        }
    }

    /// The language with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|language| language.name() == name)
    }

    /// The language with this [`extension`](Self::extension), in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|language| language.extension().eq_ignore_ascii_case(extension))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// What a source is given from outside. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The parameters of a Forth template or a Toll contract: each name, and its literal.
    pub defines: BTreeMap<String, String>,
    /// Writes a witness in the form that [`Policy::canonical_witness`] requires. It
    /// leaves the same stack and functions. A script's bytes do not change.
    pub canonical_witness: bool,
    /// The policy that a Toll contract must be spendable under; `None` is [`Policy::standard`]. It
    /// decides what is an error, and never the bytes.
    pub policy: Option<Policy>,
    /// What a bech32m address in a Toll contract must begin with; `None` allows any chain's.
    pub address_prefix: Option<String>,
}
