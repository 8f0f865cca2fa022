//! From bytecode to a report.

use super::{
    code::{Code, Place, Subject},
    explore::explore,
    findings::Findings,
    options::{CheckError, Options},
    reach::live_offsets,
    report::{Bounds, Gap, GapKind, NoBound, PresetCheck, Report, WitnessNeeds},
    review::review,
    warning::Warning,
};
use crate::consensus::{
    bytecode::gate,
    crypto::Scheme,
    error::{Part, Rejection},
    opcode::Opcode,
    policy::Policy,
};

/// A report lists this many kinds of witness.
const MAX_WITNESSES: usize = 4_096;

/// Analyses the bytecode `script`. Time and memory are linear in the code's length, plus a fixed
/// allowance for following paths; [`Report::gaps`] says if that ran out.
///
/// ```
/// use tollscript::{Opcode, analysis::{Options, Role, check}, bytecode::Builder};
///
/// let mut key = [0x66; 32];
/// key[0] = 0x58;
/// let script = Builder::new().op(Opcode::TxHash).binary(&key).op(Opcode::VerifySig).finish()?;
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
    let mut widest = Policy::program();
    if let Some(stated) = &options.policy {
        stated.validate().map_err(CheckError::Policy)?;
        widest.max_script_bytes = widest.max_script_bytes.max(stated.max_script_bytes);
    }
    let decoded = Code::new(Part::Script, script, &widest);
    let presets = check_presets(script, &decoded);
    let stated = options.policy.clone();
    let policy = stated.or_else(|| strictest(&presets)).unwrap_or(widest);
    let refusal = refusal(script, &decoded, &policy);

    let mut report = Report {
        presets,
        warnings: refusal.iter().map(Warning::refused).collect(),
        policy: policy.clone(),
        facts: Vec::new(),
        witnesses: Vec::new(),
        bounds: Err(NoBound::NeverAccepts),
        gaps: Vec::new(),
    };
    if let (Ok(script), None) = (decoded, refusal) {
        let subject = subject(script, options, &policy).map_err(CheckError::Witness)?;
        fill_in(&mut report, &subject);
    }
    Ok(report)
}

type Decoded<'a> = Result<Code<'a>, Rejection>;

/// As in a run, a script that is too large is refused for that, whatever else is wrong with it.
fn refusal(script: &[u8], decoded: &Decoded<'_>, policy: &Policy) -> Option<Rejection> {
    if let Err(fault) = gate::check_size(script, policy) {
        return Some(fault.rejection(Part::Script, script, 0));
    }
    match decoded {
        Ok(code) => code.breach(policy),
        Err(invalid) => Some(*invalid),
    }
}

fn check_presets(script: &[u8], decoded: &Decoded<'_>) -> Vec<PresetCheck> {
    let check = |name: &&'static str| -> Option<PresetCheck> {
        let refusal = refusal(script, decoded, &Policy::preset(name)?);
        Some(PresetCheck { name, refusal })
    };
    // `standard` is for one format of transaction, so it is used only on request.
    let names = Policy::PRESETS.iter().filter(|name| **name != "standard");
    names.filter_map(check).collect()
}

fn strictest(presets: &[PresetCheck]) -> Option<Policy> {
    let allowing = presets.iter().find(|preset| preset.refusal.is_none())?;
    Policy::preset(allowing.name)
}

fn subject<'a>(
    script: Code<'a>,
    options: &'a Options,
    policy: &'a Policy,
) -> Result<Subject<'a>, Rejection> {
    let given = options.witness.as_deref();
    let witness = match (given, &options.hidden_functions) {
        // No one witness needs to hold them all, so together they may be over the policy's size.
        (None, Some(functions)) if policy.functions => {
            Code::new(Part::Witness, functions, &Policy::program())?
        }
        _ => Code::new(Part::Witness, given.unwrap_or_default(), policy)?,
    };
    witness.breach(policy).map_or(Ok(()), Err)?;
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
        scheme: (!options.own_signature_scheme).then_some(policy.scheme),
        has_standard_fields: options.standard_fields.unwrap_or(policy.canonical_witness),
    })
}

fn fill_in(report: &mut Report, subject: &Subject<'_>) {
    let mut findings = explore(subject);
    let live = live_offsets(&subject.script);
    if !findings.is_complete() {
        findings.facts.scan(&subject.script, &live);
        findings
            .facts
            .scan(&subject.witness, &live_offsets(&subject.witness));
    }
    report.facts = findings.facts.list(subject.has_standard_fields);
    let gap = |(kind, place): (GapKind, Place)| -> Gap {
        Gap {
            kind,
            part: place.part,
            offset: place.offset,
        }
    };
    report.gaps = findings
        .gaps
        .iter()
        .map(|(kind, place)| gap((*kind, *place)))
        .collect();
    report.bounds = bounds(subject, &findings, report.gaps.first().copied());

    // These two leave the bounds as they are.
    let warnings = review(subject, &findings, &live);
    let has_more_witnesses = findings.witnesses.len() > MAX_WITNESSES;
    let left_out = warnings
        .first_left_out()
        .or(has_more_witnesses.then_some(Place::START));
    report
        .gaps
        .extend(left_out.map(|place| gap((GapKind::TooManyToList, place))));
    report.gaps.extend(
        findings
            .first_blurred
            .map(|place| gap((GapKind::MergedSizes, place))),
    );
    report.warnings = warnings.into_list();
    report.witnesses = witnesses(findings);
}

fn witnesses(findings: Findings) -> Vec<WitnessNeeds> {
    let mut kinds = Vec::from_iter(findings.witnesses);
    kinds.sort_by_key(|((values, _), _)| values.len());
    kinds.truncate(MAX_WITNESSES);
    let needs = kinds
        .into_iter()
        .map(|((values, functions), least_bytes)| WitnessNeeds {
            values: values.into_iter().map(|roles| roles.list()).collect(),
            functions,
            least_bytes,
        });
    needs.collect()
}

/// `first_gap` is a hidden function only if there is no other kind.
fn bounds(
    subject: &Subject<'_>,
    findings: &Findings,
    first_gap: Option<Gap>,
) -> Result<Bounds, NoBound> {
    let is_excused =
        |gap: Gap| -> bool { gap.kind == GapKind::HiddenFunction && subject.has_witness };
    let uses = |opcode: Opcode| -> bool {
        [&subject.script, &subject.witness]
            .iter()
            .any(|code| code.layout.opcodes().contains(opcode))
    };
    let scheme = subject.scheme.filter(|_| uses(Opcode::VerifySig));
    match (findings.cost, first_gap) {
        (Some(cost), gap) if gap.is_none_or(is_excused) => Ok(Bounds {
            gas: cost.gas.min(subject.policy.max_gas),
            ram: cost.ram.min(subject.policy.max_ram),
            witness_bytes: subject.witness_bytes,
            answer_bytes: cost.assumes_answers.then_some(subject.answer_bytes),
            assumes_ed25519: scheme == Some(Scheme::ED25519),
            assumes_scheme: scheme.map(Scheme::name),
            assumes_standard_fields: subject.has_standard_fields && uses(Opcode::TxField),
            only_given_functions: gap.is_some(),
        }),
        (_, Some(gap)) => Err(NoBound::Gap(gap)),
        (_, None) => Err(match findings.witnesses.values().min() {
            Some(&least_bytes) => NoBound::WitnessTooSmall { least_bytes },
            None => NoBound::NeverAccepts,
        }),
    }
}
