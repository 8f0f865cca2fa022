//! The report for programs. `docs/check.md` lists the keys.

use serde_json::{Value, json};
use tollscript::{
    Part,
    analysis::{Bounds, FactRead, Gap, PresetCheck, Warning, WitnessNeeds},
    lang::Diagnostic,
};

use super::checked::Checked;

pub(super) fn object(checked: &Checked) -> Value {
    let Checked {
        report,
        script,
        witness,
    } = checked;
    let gap = |gap: &Gap| -> Value {
        finding(&gap.explain(script, witness.as_ref()), gap.part, gap.offset)
    };
    let warning = |warning: &Warning| -> Value {
        let mut object = finding(
            &warning.explain(script, witness.as_ref()),
            warning.part,
            warning.offset,
        );
        object["is_note"] = warning.is_note.into();
        object
    };
    json!({
        "presets": Value::from_iter(report.presets.iter().map(|one| preset(checked, one))),
        "policy": checked.preset(),
        "facts": Value::from_iter(report.facts.iter().map(fact)),
        "witnesses": Value::from_iter(report.witnesses.iter().map(needs)),
        "bounds": report.bounds.ok().map(bounds),
        "no_bound": report.bounds.err().map(|why| json!({ "name": why.name(), "message": why.to_string() })),
        "warnings": Value::from_iter(report.warnings.iter().map(warning)),
        "gaps": Value::from_iter(report.gaps.iter().map(gap)),
    })
}

fn finding(diagnostic: &Diagnostic, part: Part, offset: usize) -> Value {
    let location = diagnostic.location();
    json!({
        "name": diagnostic.code(),
        "message": diagnostic.message(),
        "hint": diagnostic.hint(),
        "part": part.to_string(),
        "offset": offset,
        "file": location.map(|place| place.file().to_owned()),
        "line": location.map(|place| place.line()),
        "column": location.map(|place| place.column()),
    })
}

fn preset(checked: &Checked, preset: &PresetCheck) -> Value {
    let refusal = preset.refusal.map(|refusal| {
        finding(
            &checked.explain_refusal(preset.name, &refusal),
            refusal.part,
            refusal.offset,
        )
    });
    json!({ "name": preset.name, "allowed": refusal.is_none(), "refusal": refusal })
}

fn fact(read: &FactRead) -> Value {
    json!({ "word": read.opcode.word(), "field": read.field, "name": read.standard_field.map(|field| field.to_string()), "part": read.part.to_string(), "offset": read.offset })
}

fn needs(needs: &WitnessNeeds) -> Value {
    let values = needs
        .values
        .iter()
        .map(|roles| Value::from_iter(roles.iter().map(|role| role.name())));
    json!({ "values": Value::from_iter(values), "functions": needs.functions, "least_bytes": needs.least_bytes })
}

fn bounds(bounds: Bounds) -> Value {
    json!({
        "gas": bounds.gas,
        "ram": bounds.ram,
        "witness_bytes": bounds.witness_bytes,
        "answer_bytes": bounds.answer_bytes,
        "assumes_ed25519": bounds.assumes_ed25519,
        "assumes_scheme": bounds.assumes_scheme,
        "assumes_standard_fields": bounds.assumes_standard_fields,
        "only_given_functions": bounds.only_given_functions,
    })
}
