//! What can be said of a script without running it: who allows it, what it needs, the most that it
//! costs, and its likely mistakes. `docs/check.md` has the details.

mod code;
mod cost;
mod diagnostics;
mod effort;
mod explore;
mod knowledge;
mod reach;
mod report;
mod shape;
mod terms;
mod warnings;

use std::{error::Error, fmt};

pub use report::{
    Bounds, FactRead, Gap, GapKind, NoBound, PresetCheck, Report, Role, WitnessNeeds,
};
pub use warnings::{Warning, WarningKind};

use self::{
    code::{Code, Place, Subject},
    explore::{Findings, explore},
    reach::live_offsets,
    shape::DIGEST_BYTES,
    warnings::{MAX_LISTED, Warnings},
};
use crate::consensus::{
    bytecode::gate,
    context::Facts,
    error::{Part, Rejection},
    opcode::Opcode,
    policy::{Policy, PolicyError},
    value::{CELL_RAM, Value},
};

/// What is stated of the spends that [`check`] reasons about. Start from the default and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// By default, the strictest preset that allows the script.
    pub policy: Option<Policy>,
    /// A witness's bytecode. It shows the bodies of hidden functions and the preimages of digests.
    /// Its other values do not matter, so a signature in it may be any 64 bytes.
    pub witness: Option<Vec<u8>>,
    /// The longest witness that the bounds cover. By default the length of `witness` or, without
    /// one, all that the policy allows.
    pub witness_bytes: Option<u64>,
    /// The largest answer to `id_of_caller`, `id2addr`, `pub2addr` or `tx_field` whose size the
    /// script leaves open: a binary of this many bytes, or a list of 16 more in RAM. By default 256.
    pub answer_bytes: u64,
    /// Set it if the context checks signatures by a scheme whose sizes are not Ed25519's.
    pub own_signature_scheme: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            policy: None,
            witness: None,
            witness_bytes: None,
            answer_bytes: 256,
            own_signature_scheme: false,
        }
    }
}

impl Options {
    /// Sets `answer_bytes` to the size of the largest answer that `facts` can give.
    pub fn cover_answers_of(&mut self, facts: &Facts) {
        let binaries = facts
            .caller
            .iter()
            .chain(facts.addresses.values())
            .map(|bytes| bytes.len() as u64);
        let size = |field: &Value| -> u64 {
            if field.is_list() {
                field.ram() - CELL_RAM
            } else {
                field.length()
            }
        };
        // A key's address is its digest.
        self.answer_bytes = binaries
            .chain(facts.fields.iter().map(size))
            .fold(DIGEST_BYTES as u64, u64::max);
    }
}

/// Why [`Options`] are refused. A fault of the script is no error: it is in the [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckError {
    /// The policy is invalid.
    Policy(PolicyError),
    /// The witness does not decode, or the policy refuses it.
    Witness(Rejection),
}

impl fmt::Display for CheckError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Policy(error) => error.fmt(out),
            Self::Witness(rejection) => rejection.fmt(out),
        }
    }
}

impl Error for CheckError {}

/// Analyses the bytecode `script`. Time and memory are linear in the code's length, plus a fixed
/// allowance for following paths; [`Report::gaps`] says if that ran out.
///
/// ```
/// use tollscript::{Opcode, analysis::{Options, Role, check}, bytecode::Builder};
///
/// let script = Builder::new().op(Opcode::TxHash).binary(&[7; 32]).op(Opcode::VerifySig).finish()?;
/// let mut options = Options::default();
/// options.witness_bytes = Some(69);
/// let report = check(&script, &options)?;
/// assert_eq!(report.witnesses[0].values, [[Role::Signature]]);
/// assert_eq!(Role::Signature.to_string(), "signature");
/// assert!(report.warnings.is_empty() && report.gaps.is_empty());
/// assert!(report.bounds?.gas > report.policy.signature_gas);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The policy or the witness in `options` is invalid.
pub fn check(script: &[u8], options: &Options) -> Result<Report, CheckError> {
    options
        .policy
        .as_ref()
        .map_or(Ok(()), Policy::validate)
        .map_err(CheckError::Policy)?;
    let mut widest = Policy::program();
    let stated_limit = options
        .policy
        .as_ref()
        .map_or(0, |policy| policy.max_script_bytes);
    widest.max_script_bytes = widest.max_script_bytes.max(stated_limit);
    let decoded = Code::new(Part::Script, script, &widest);
    let refusal = |policy: &Policy| -> Option<Rejection> {
        let too_large = gate::check_size(script, policy)
            .err()
            .map(|fault| fault.rejection(Part::Script, script, 0));
        too_large.or_else(|| {
            decoded
                .as_ref()
                .map_or_else(|fault| Some(*fault), |code| code.refusal(policy))
        })
    };
    let presets: Vec<PresetCheck> = Policy::PRESETS
        .iter()
        // It is for one format of transaction, so it is used only on request.
        .filter(|name| **name != "standard")
        .filter_map(|name| {
            Some(PresetCheck {
                name,
                refusal: refusal(&Policy::preset(name)?),
            })
        })
        .collect();
    let strictest = presets.iter().find(|preset| preset.refusal.is_none());
    let policy = options
        .policy
        .clone()
        .or_else(|| Policy::preset(strictest?.name))
        .unwrap_or(widest);

    let mut report = Report {
        presets,
        warnings: refusal(&policy).iter().map(Warning::refused).collect(),
        policy: policy.clone(),
        facts: Vec::new(),
        witnesses: Vec::new(),
        bounds: Err(NoBound::NeverAccepts),
        gaps: Vec::new(),
    };
    if let (Ok(script), true) = (decoded, report.warnings.is_empty()) {
        fill_in(
            &mut report,
            &subject(script, options, &policy).map_err(CheckError::Witness)?,
        );
    }
    Ok(report)
}

fn subject<'a>(
    script: Code<'a>,
    options: &'a Options,
    policy: &'a Policy,
) -> Result<Subject<'a>, Rejection> {
    let given = options.witness.as_deref();
    let witness = Code::new(Part::Witness, given.unwrap_or_default(), policy)?;
    witness.refusal(policy).map_or(Ok(()), Err)?;
    let stated = options
        .witness_bytes
        .or(given.map(|bytes| bytes.len() as u64));
    Ok(Subject {
        script,
        witness,
        has_witness: given.is_some(),
        policy,
        witness_bytes: stated.unwrap_or(u64::MAX).min(policy.max_script_bytes),
        answer_bytes: options.answer_bytes,
        ed25519: !options.own_signature_scheme,
    })
}

fn fill_in(report: &mut Report, subject: &Subject<'_>) {
    let mut findings = explore(subject);
    let live = live_offsets(&subject.script);
    if !findings.gaps.is_empty() {
        findings.facts.scan(&subject.script, &live);
        findings
            .facts
            .scan(&subject.witness, &live_offsets(&subject.witness));
    }
    report.facts = findings.facts.list();
    let gap = |kind: GapKind, place: Place| -> Gap {
        Gap {
            kind,
            part: place.part,
            offset: place.offset,
        }
    };
    report.gaps = findings
        .gaps
        .iter()
        .map(|(kind, place)| gap(*kind, *place))
        .collect();
    report.bounds = bounds(subject, &findings, report.gaps.first().copied());

    let warnings = Warnings::of(subject, &findings, &live);
    let mut witnesses: Vec<_> = findings.witnesses.into_iter().collect();
    witnesses.sort_by_key(|((values, _), _)| values.len());
    let left_out = warnings
        .first_left_out
        .or((witnesses.len() > MAX_LISTED).then_some(Place::START));
    report
        .gaps
        .extend(left_out.map(|place| gap(GapKind::TooManyToList, place)));
    report.warnings = warnings.list();
    for ((values, functions), least_bytes) in witnesses.into_iter().take(MAX_LISTED) {
        let values = values.into_iter().map(|roles| roles.list()).collect();
        report.witnesses.push(WitnessNeeds {
            values,
            functions,
            least_bytes,
        });
    }
}

/// `first_gap` is a hidden function only if there is no other kind.
fn bounds(
    subject: &Subject<'_>,
    findings: &Findings,
    first_gap: Option<Gap>,
) -> Result<Bounds, NoBound> {
    let is_excused =
        |gap: Gap| -> bool { gap.kind == GapKind::HiddenFunction && subject.has_witness };
    let checks_signatures =
        |code: &Code<'_>| -> bool { code.layout.opcodes.contains(Opcode::VerifySig) };
    match (findings.cost, first_gap) {
        (Some(cost), gap) if gap.is_none_or(is_excused) => Ok(Bounds {
            gas: cost.gas.min(subject.policy.max_gas),
            ram: cost.ram.min(subject.policy.max_ram),
            witness_bytes: subject.witness_bytes,
            answer_bytes: cost.assumes_answers.then_some(subject.answer_bytes),
            assumes_ed25519: subject.ed25519
                && (checks_signatures(&subject.script) || checks_signatures(&subject.witness)),
            only_given_functions: gap.is_some(),
        }),
        (_, Some(gap)) => Err(NoBound::Gap(gap)),
        (_, None) => Err(match findings.witnesses.values().min() {
            Some(&least_bytes) => NoBound::WitnessTooSmall { least_bytes },
            None => NoBound::NeverAccepts,
        }),
    }
}
