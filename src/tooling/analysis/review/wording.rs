//! What a warning says of its own case.

use crate::{
    consensus::{error::ErrorKind, opcode::Opcode},
    tooling::analysis::{
        code::{Place, Subject},
        findings::{DeadWay, Foregone, KeyFlaw, Reason, Suspicion, Way},
        reasoning::Wrap,
        values::Shape,
        warning::{Warning, WarningKind},
    },
};

const OWN_SCHEME: &str =
    "if the chain has signatures of its own, give `--scheme` or `--own-signature-scheme`";

pub(super) fn suspicion(place: Place, suspicion: Suspicion) -> Warning {
    use WarningKind as W;
    let plain = |kind: WarningKind| -> Warning { Warning::new(kind, place, kind.meaning()) };
    let says = |kind: WarningKind, message: &str| -> Warning { Warning::new(kind, place, message) };
    let pair = |kind: WarningKind, other: Place| -> Warning {
        plain(kind).beside(other, "the other signature is checked here")
    };
    match suspicion {
        Suspicion::Unsigned => plain(W::UnsignedPath),
        Suspicion::UnsignedIfPossible => says(
            W::UnsignedPath,
            "a path may accept with no valid signature; there are too many to tell apart",
        ),
        Suspicion::PartlyCovering => says(
            W::ReplayableSignature,
            "this signature's data does not hold the whole of `tx_hash`, so it can be replayed in other transactions",
        ),
        Suspicion::Replayable => plain(W::ReplayableSignature),
        Suspicion::Attestation => says(
            W::ReplayableSignature,
            "this signature does not cover `tx_hash`, though another on each of its paths does",
        )
        .into_note(),
        Suspicion::ChosenKey => plain(W::WitnessChosenKey),
        Suspicion::ChosenCall => plain(W::WitnessChosenCall),
        Suspicion::UndefinedCall => says(
            W::DefinitionAsGuard,
            "a path comes to this call without the function's definition, which does not stop a spender",
        ),
        Suspicion::InvalidKey(KeyFlaw::AnyoneSigns) => says(
            W::InvalidKey,
            "this key has small order, so anyone can sign for it",
        ),
        Suspicion::InvalidKey(KeyFlaw::NobodySigns) => says(
            W::InvalidKey,
            "this key is no point of the curve, so no signature is valid for it and its owner is locked out",
        ),
        Suspicion::InvalidKey(KeyFlaw::Size { has, needs }) => says(
            W::InvalidKey,
            &format!(
                "this key has {has} bytes and not {needs}, so its owner is locked out; {OWN_SCHEME}"
            ),
        ),
        Suspicion::DuplicateKey(other) => pair(W::DuplicateKey, other),
        Suspicion::KeysNotDistinct(other) => pair(W::KeysNotDistinct, other),
        Suspicion::KeyInTwoRoles(other) => pair(W::KeyInTwoRoles, other),
        Suspicion::FixedSignature => says(
            W::DeadBranch,
            "nobody can give a valid signature here: the value that is checked is a preimage or a leaf, \
            which was fixed before `tx_hash` was; it may have been left over",
        ),
        Suspicion::LooseJoin => plain(W::UncheckedJoin),
    }
}

pub(super) fn dropped(place: Place, opcode: Opcode) -> Warning {
    match opcode {
        Opcode::VerifySig => Warning::new(
            WarningKind::DroppedSignature,
            place,
            WarningKind::DroppedSignature.meaning(),
        ),
        Opcode::VerifyMerkle => Warning::new(
            WarningKind::DroppedTest,
            place,
            "this proof's flag decides nothing, so a spender can give any leaf",
        ),
        _ => Warning::new(
            WarningKind::DroppedTest,
            place,
            "this comparison's flag decides nothing, so a spend that fails it is accepted all the same",
        ),
    }
}

/// For a check in an operand of `or` that can never be the one that holds.
pub(super) fn dead_alternative(place: Place) -> Warning {
    let message = "no spend is accepted by way of this check: what it is a part of never holds, \
        so only the other side of an `or` can accept";
    Warning::new(WarningKind::DeadBranch, place, message)
}

pub(super) fn foregone(place: Place, foregone: Foregone) -> Warning {
    let how_often = |outcome: bool| -> &str { if outcome { "always" } else { "never" } };
    let message = match foregone {
        Foregone::Sizes(x, y) => {
            let mut message = format!(
                "this comparison is never true, as the sizes differ: it compares {} with {}",
                described(x),
                described(y)
            );
            let lengths = [x, y].map(Shape::byte_length);
            if matches!(
                lengths,
                [Some(32), Some(33 | 65)]
                    | [Some(33 | 65), Some(32)]
                    | [Some(64), Some(65..=73)]
                    | [Some(65..=73), Some(64)]
            ) {
                message += &format!("; {OWN_SCHEME}");
            }
            message
        }
        Foregone::Entry(entry, other) => format!(
            "this is never true for one entry of the table, as the sizes differ: it compares {} with {}",
            described(entry),
            described(other)
        ),
        Foregone::Address(address, other) => format!(
            "this comparison is never true, as the sizes differ: it compares {} of an address with {}; \
            if the chain has addresses of its own, give `--own-signature-scheme`",
            described(address),
            described(other)
        ),
        Foregone::Root(root) => format!(
            "this proof never holds, as the sizes differ: it compares a digest of 32 bytes with a root of {}",
            described(root)
        ),
        Foregone::Range { outcome, number } => {
            let range = match (number.number.low, number.number.high) {
                (low, high) if low == high => format!("always {low}"),
                (low, high) => format!("by its type from {low} to {high}"),
            };
            format!(
                "this comparison is {} true, as the number is {range}",
                how_often(outcome)
            )
        }
        Foregone::SameValue { outcome } => {
            format!(
                "this comparison is {} true, as it compares a value with itself",
                how_often(outcome)
            )
        }
    };
    Warning::new(WarningKind::ConstantComparison, place, message)
}

fn described(shape: Shape) -> String {
    match (shape.length.low, shape.length.high) {
        _ if !shape.may_be_binary => "a list".to_owned(),
        (0, i64::MAX) => "a binary".to_owned(),
        (4, 4) => "an int (4 bytes)".to_owned(),
        (8, 8) => "a long (8 bytes)".to_owned(),
        (1, 1) => "1 byte".to_owned(),
        (low, i64::MAX) => format!("{low} or more bytes"),
        (low, high) if low == high => format!("{low} bytes"),
        (low, high) => format!("{low} to {high} bytes"),
    }
}

pub(super) fn wrap(place: Place, wrap: Wrap) -> Warning {
    let message = match wrap {
        Wrap::Above => {
            "this can wrap above 4294967295, so a large value passes for a small one, and the verdict depends on it"
        }
        Wrap::Below => {
            "this can wrap below 0, so a shortfall passes for a large value, and the verdict depends on it"
        }
    };
    Warning::new(WarningKind::IntWraps, place, message)
}

pub(super) fn type_error(place: Place, opcode: Opcode) -> Warning {
    let message = format!(
        "`{opcode}` ( {} ) gets an operand of the wrong type in every run that comes here, so those spends are rejected",
        opcode.stack_picture()
    );
    Warning::new(WarningKind::TypeMismatch, place, message)
}

pub(super) fn dead_way(subject: &Subject<'_>, dead: &DeadWay) -> Warning {
    let (place, way) = match dead.way {
        Way::Branch(place, truth) => (
            place,
            format!("no spend for which this condition is {truth} is accepted"),
        ),
        Way::Called(start) => (
            start,
            "no spend that picks this function is accepted".to_owned(),
        ),
        Way::Signed(place, _) => (
            place,
            "no spend with a valid signature here is accepted".to_owned(),
        ),
    };
    let (cause, why) = match dead.reason {
        Reason::Sizes(cause) => (
            cause,
            "it needs a comparison of different sizes, which is never true".to_owned(),
        ),
        Reason::Fault(cause, kind) | Reason::Refused(cause, kind) => (cause, fault(subject, kind)),
    };
    let warning = Warning::new(WarningKind::DeadBranch, place, format!("{way}: {why}"));
    if cause == place || cause == subject.end() {
        warning
    } else {
        warning.beside(cause, "such a spend fails here")
    }
}

pub(super) fn never_accepts(subject: &Subject<'_>, place: Place, kind: ErrorKind) -> Warning {
    let never = WarningKind::NeverAccepts;
    let why = match kind {
        ErrorKind::BadSignature
        | ErrorKind::OutOfGas
        | ErrorKind::OutOfRam
        | ErrorKind::ScriptTooLarge => fault(subject, kind),
        _ => format!("a run that comes here ends as {kind}: {}", kind.meaning()),
    };
    Warning::new(never, place, format!("{}; {why}", never.meaning()))
}

fn fault(subject: &Subject<'_>, kind: ErrorKind) -> String {
    let policy = subject.policy;
    match kind {
        ErrorKind::UncleanStack => format!("a value is left over under the result ({kind})"),
        ErrorKind::OutOfGas => format!(
            "even the cheapest spend is over the limit of {} gas ({kind})",
            policy.max_gas
        ),
        ErrorKind::OutOfRam => format!(
            "even the smallest spend is over the limit of {} bytes of RAM ({kind})",
            policy.max_ram
        ),
        ErrorKind::ScriptTooLarge => format!(
            "even the shortest witness is over the limit of {} bytes ({kind})",
            policy.max_script_bytes
        ),
        ErrorKind::BadSignature => {
            format!("the signature or the key has the wrong size ({kind}); {OWN_SCHEME}")
        }
        ErrorKind::Failed | ErrorKind::FalseResult => {
            format!("what it requires never holds ({kind})")
        }
        _ => format!("{} ({kind})", kind.meaning()),
    }
}
