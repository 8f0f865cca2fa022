//! The words that the language itself gives a meaning.

use std::{collections::HashMap, sync::LazyLock};

use crate::consensus::opcode::Opcode::{self, *};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Opcode(Opcode),
    /// A built-in macro. Addresses are hashes of these bytes, so they never change.
    Macro(&'static [Opcode]),
    Int,
    Control(Control),
    Label,
    Hidden,
    Include,
}

/// A word of a conditional or a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Control {
    If,
    Else,
    Then,
    Begin,
    Until,
    While,
    Repeat,
}

/// The words that are not just an opcode under its own name.
const OTHERS: &[(&str, Keyword)] = &[
    ("if", Keyword::Control(Control::If)),
    ("else", Keyword::Control(Control::Else)),
    ("then", Keyword::Control(Control::Then)),
    ("=2", Keyword::Opcode(Eq)),
    ("ddup", Keyword::Opcode(TwoDup)),
    ("int", Keyword::Int),
    ("[", Keyword::Macro(&[Nil])),
    (",", Keyword::Macro(&[Swap, Cons])),
    ("]", Keyword::Macro(&[Swap, Cons, Reverse])),
    ("or_die", Keyword::Macro(&[Not, If, Fail, Then])),
    ("+!", Keyword::Macro(&[Dup, Fetch, Rot, Add, Swap, Store])),
    ("over", Keyword::Macro(&[TwoDup, Drop])),
    ("begin", Keyword::Control(Control::Begin)),
    ("until", Keyword::Control(Control::Until)),
    ("while", Keyword::Control(Control::While)),
    ("repeat", Keyword::Control(Control::Repeat)),
    ("label", Keyword::Label),
    ("hidden", Keyword::Hidden),
    ("include", Keyword::Include),
];

/// Words that came after the first release, when any name could already be a variable's. Each
/// counts only in a source that would not compile without it.
pub(super) const LATER_WORDS: &[(&str, &[Opcode])] = &[
    (">=", &[Lt, Not]),
    ("<=", &[Gt, Not]),
    ("!=", &[Eq, Not]),
    ("=", &[Eq]),
    ("nip", &[Swap, Drop]),
    ("verify_account_sig", &[Pub2Addr]),
];

pub(super) fn later_word(name: &str) -> Option<Keyword> {
    let (_, opcodes) = LATER_WORDS.iter().find(|(word, _)| *word == name)?;
    Some(Keyword::Macro(opcodes))
}

static KEYWORDS: LazyLock<HashMap<&str, Keyword>> = LazyLock::new(|| {
    let opcodes = Opcode::ALL
        .iter()
        .map(|opcode| (opcode.word(), Keyword::Opcode(*opcode)));
    opcodes.chain(OTHERS.iter().copied()).collect()
});

impl Keyword {
    pub(super) fn named(word: &str) -> Option<Self> {
        KEYWORDS.get(word).copied()
    }

    pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
        KEYWORDS.keys().copied().chain(["macro"])
    }

    /// A function may take the name of any word that we added, but Chalang's own words outrank it.
    pub(super) fn outranks_functions(self) -> bool {
        match self {
            Self::Opcode(opcode) => {
                opcode < Length && !(TotalCoins..=VerifyMerkle).contains(&opcode)
            }
            other => matches!(
                other,
                Self::Int | Self::Control(Control::If | Control::Else | Control::Then)
            ),
        }
    }
}
