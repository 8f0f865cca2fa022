//! The report for people.

use std::io::{self, Write};

use tollscript::{
    analysis::{Bounds, FactRead, Gap, GapKind, NoBound, PresetCheck, Report, Role, WitnessNeeds},
    lang::printable,
};

use super::checked::Checked;
use crate::console::counted;

/// How many values of one witness are listed.
const SHOWN_VALUES: usize = 32;
/// How many kinds of witness are.
const SHOWN_WITNESSES: usize = 64;

pub(super) fn write(out: &mut impl Write, checked: &Checked) -> io::Result<()> {
    let report = &checked.report;
    let presets = report.presets.iter().map(|one| preset(checked, one));
    let sections = [
        ("presets", presets.collect()),
        (
            "policy",
            vec![checked.preset().unwrap_or("as given").to_owned()],
        ),
        ("reads", vec![facts(report)]),
        ("witness", witnesses(report)),
        (
            "bounds",
            report
                .bounds
                .map_or_else(no_bound, |found| bounds(checked, &found)),
        ),
        ("warnings", vec![tally(checked)]),
    ];
    for (title, lines) in sections {
        for (index, line) in lines.iter().enumerate() {
            writeln!(
                out,
                "{:<9} {}",
                if index == 0 { title } else { "" },
                printable(line)
            )?;
        }
    }
    Ok(())
}

fn preset(checked: &Checked, preset: &PresetCheck) -> String {
    let Some(refusal) = &preset.refusal else {
        return format!("{}: allowed", preset.name);
    };
    let why = checked.explain_refusal(preset.name, refusal);
    let place = why.location().map_or_else(
        || format!("offset {}", refusal.offset),
        |place| place.to_string(),
    );
    let reason = why.notes().first().map_or(why.message(), String::as_str);
    format!("{}: {} at {place}: {reason}", preset.name, refusal.kind)
}

fn facts(report: &Report) -> String {
    let word = |read: &FactRead| -> String {
        match (read.standard_field, read.field) {
            (Some(field), _) => field.to_string(),
            (None, Some(number)) => format!("{} {number}", read.opcode),
            (None, None) => read.opcode.to_string(),
        }
    };
    let words: Vec<String> = report.facts.iter().map(word).collect();
    let listed = if words.is_empty() {
        "no facts".to_owned()
    } else {
        words.join(", ")
    };
    let is_unseen = |gap: &Gap| -> bool {
        matches!(gap.kind, GapKind::HiddenFunction | GapKind::ChosenFunction)
    };
    if report.gaps.iter().any(is_unseen) {
        listed + ", apart from what unseen functions read"
    } else {
        listed
    }
}

fn witnesses(report: &Report) -> Vec<String> {
    let mut lines: Vec<String> = report
        .witnesses
        .iter()
        .take(SHOWN_WITNESSES)
        .flat_map(witness)
        .collect();
    match report.witnesses.len() {
        0 if report.gaps.is_empty() => lines.push("none is accepted".to_owned()),
        0 => lines.push("not known, as the check is incomplete".to_owned()),
        1..=SHOWN_WITNESSES => {}
        all => lines.push(format!(
            "and {} more, which --json lists",
            all - SHOWN_WITNESSES
        )),
    }
    lines
}

fn witness(needs: &WitnessNeeds) -> Vec<String> {
    let mut heading = counted(needs.values.len() as u64, "value");
    if needs.functions > 0 {
        heading += &format!(" and {}", counted(needs.functions as u64, "function"));
    }
    let mut lines = vec![format!(
        "{heading}, in {} or more",
        counted(needs.least_bytes, "byte")
    )];
    for (number, roles) in (1..).zip(&needs.values).take(SHOWN_VALUES) {
        let roles: Vec<&str> = roles.iter().copied().map(Role::meaning).collect();
        lines.push(format!(
            "  {number}. {}",
            if roles.is_empty() {
                "not used".into()
            } else {
                roles.join(", ")
            }
        ));
    }
    if needs.values.len() > SHOWN_VALUES {
        lines.push(format!("  and {} more", needs.values.len() - SHOWN_VALUES));
    }
    lines
}

fn bounds(checked: &Checked, bounds: &Bounds) -> Vec<String> {
    let policy = &checked.report.policy;
    let capped = |bound: u64, limit: u64| -> String {
        format!(
            "{bound}{}",
            if bound == limit {
                " (the policy's limit)"
            } else {
                ""
            }
        )
    };
    let mut lines = vec![
        format!(
            "gas at most {}, RAM at most {}",
            capped(bounds.gas, policy.max_gas),
            capped(bounds.ram, policy.max_ram)
        ),
        format!(
            "for any accepted spend with a witness of up to {}",
            counted(bounds.witness_bytes, "byte")
        ),
    ];
    let conditions = [
        bounds.answer_bytes.map(|most| {
            format!(
                "if no answer of the context is over {}",
                counted(most, "byte")
            )
        }),
        bounds.assumes_scheme.map(|name| {
            format!(
                "if signatures are {}",
                if bounds.assumes_ed25519 {
                    "Ed25519"
                } else {
                    name
                }
            )
        }),
        bounds
            .assumes_standard_fields
            .then(|| "if the fields are those of a standard transaction".to_owned()),
        bounds
            .only_given_functions
            .then(|| "if it calls only functions of the script and the given witness".to_owned()),
        (bounds.witness_bytes == policy.max_script_bytes).then(|| {
            "(--witness or --witness-bytes states a smaller size, for closer bounds)".to_owned()
        }),
    ];
    lines.extend(conditions.into_iter().flatten());
    lines
}

fn no_bound(reason: NoBound) -> Vec<String> {
    vec![format!("none: {reason}")]
}

fn tally(checked: &Checked) -> String {
    let report = &checked.report;
    match (report.warnings.len(), report.gaps.is_empty()) {
        (0, true) if checked.compiler_warnings() > 0 => {
            format!("{} from the compiler", checked.compiler_warnings())
        }
        (0, true) => "none".to_owned(),
        (count, true) => count.to_string(),
        (0, false) => "none so far, but the check is incomplete".to_owned(),
        (count, false) => format!("{count} so far, but the check is incomplete"),
    }
}
